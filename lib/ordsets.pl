% library(ordsets): sets as lists in the order of compare/3, without duplicates.
% The operations on two sets are written in Rust.
%: also ord_disjoint/2 ord_intersection/3 ord_memberchk/2 ord_subset/2 ord_subtract/3 ord_symdiff/3 ord_union/3

%! list_to_ord_set(+List, -Set)
list_to_ord_set(List, Set) :-
    (   is_list(List) -> sort(List, Set)
    ;   $not_a_list(List, list_to_ord_set(List, Set))
    ).

%! ord_empty(?Set)
ord_empty([]).

%! ord_add_element(+Set, ?Element, -Larger)
ord_add_element(Set, X, Larger) :- ord_union([X], Set, Larger).

%! ord_insert(+Set, ?Element, -Larger): the older name of ord_add_element/3
ord_insert(Set, X, Larger) :- ord_union([X], Set, Larger).

%! ord_del_element(+Set, ?Element, -Smaller)
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).

%! ord_union(+Sets, -Union)
ord_union(Sets, Union) :-
    (   is_list(Sets) -> append(Sets, Elements), sort(Elements, Union)
    ;   $policy(has_iso_errors), acyclic_term(Sets) -> $no_rule(ordsets, ord_union(Sets, Union))
    ;   $not_a_list(Sets, ord_union(Sets, Union))
    ).

%! ord_union(+Set1, +Set2, -Union, -New): New has the elements that only Set2 has
ord_union(Set1, Set2, Union, New) :-
    ord_union(Set1, Set2, Union),
    ord_subtract(Set2, Set1, New).

%! ord_intersection(+Sets, -Common): fails if there are no sets
ord_intersection(Sets, Common) :-
    (   \+ is_list(Sets) -> $not_a_list(Sets, ord_intersection(Sets, Common))
    ;   member(Set, Sets), \+ is_list(Set) -> $not_a_list(Set, ord_intersection(Sets, Common))
    ;   Sets = [First|Others], intersect_each(Others, First, Common)
    ).

intersect_each([], Common, Common).
intersect_each([Set|Sets], SoFar, Common) :-
    ord_intersection(SoFar, Set, Next),
    intersect_each(Sets, Next, Common).

%! ord_intersection(+Set1, +Set2, -Common, -Others): Others has the elements that only Set2 has
ord_intersection(Set1, Set2, Common, Others) :-
    ord_intersection(Set1, Set2, Common),
    ord_subtract(Set2, Set1, Others).

%! ord_intersect(+Set1, +Set2): they have an element in common
ord_intersect(Set1, Set2) :- Set1 = [_|_], Set2 = [_|_], \+ ord_disjoint(Set1, Set2).

%! ord_intersect(+Set1, +Set2, -Common): the older name of ord_intersection/3
ord_intersect(Set1, Set2, Common) :- ord_intersection(Set1, Set2, Common).

%! ord_seteq(+Set1, +Set2)
ord_seteq(Set1, Set2) :- Set1 == Set2.

%! ord_selectchk(?Element, ?Set, ?Rest): Set has Element, and Rest has the others; one of the two must be given
ord_selectchk(X, Set, Rest) :-
    (   $cyclic_list(Set) -> $endless(ord_selectchk(X, Set, Rest))
    ;   nonvar(Set) -> select_in_order(Set, X, Rest)
    ;   var(Rest) -> $raise(instantiation_error, ord_selectchk(X, Set, Rest))
    ;   \+ ord_memberchk(X, Rest), ord_add_element(Rest, X, Set)
    ).

select_in_order([First|Set], X, Rest) :-
    (   First @< X -> Rest = [First|Others], select_in_order(Set, X, Others)
    ;   X = First, Rest = Set
    ).

%! is_ordset(?Term)
is_ordset(Term) :-
    is_list(Term),
    ( Term = [First|Rest] -> rises_from(Rest, First) ; true ).

rises_from([], _).
rises_from([Next|Rest], Previous) :- Previous @< Next, rises_from(Rest, Next).
