% Sets as lists in the order of compare/3, without duplicates.
%
% Each operation on two sets is one pass over both. Its *_with helper holds the head of the first set, and its *_step
% helper acts on the comparison of the two heads.

%! list_to_ord_set(+List, -Set)
list_to_ord_set(List, Set) :-
    (   is_list(List) -> sort(List, Set)
    ;   $not_a_list(List, list_to_ord_set(List, Set))
    ).

%! ord_empty(?Set)
ord_empty([]).

%! ord_memberchk(?Element, +Set): by identity, not by unification
ord_memberchk(X, [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == '>' -> ord_memberchk(X, Ys) ; Order == '=' ).

%! ord_add_element(+Set, ?Element, -Larger)
ord_add_element(Set, X, Larger) :- union_with(Set, X, [], Larger).

%! ord_insert(+Set, ?Element, -Larger): the older name of ord_add_element/3
ord_insert(Set, X, Larger) :- union_with(Set, X, [], Larger).

%! ord_del_element(+Set, ?Element, -Smaller)
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).

%! ord_union(+Sets, -Union)
ord_union(Sets, Union) :-
    (   is_list(Sets) -> append(Sets, Elements), sort(Elements, Union)
    ;   $not_a_list(Sets, ord_union(Sets, Union))
    ).

%! ord_union(+Set1, +Set2, -Union)
ord_union([], Set, Set).
ord_union([X|Xs], Set, Union) :- union_with(Set, X, Xs, Union).

union_with([], X, Xs, [X|Xs]).
union_with([Y|Ys], X, Xs, Union) :-
    compare(Order, X, Y),
    union_step(Order, X, Xs, Y, Ys, Union).

union_step(<, X, Xs, Y, Ys, [X|Union]) :- union_with(Xs, Y, Ys, Union).
union_step(=, X, Xs, _, Ys, [X|Union]) :- ord_union(Xs, Ys, Union).
union_step(>, X, Xs, Y, Ys, [Y|Union]) :- union_with(Ys, X, Xs, Union).

%! ord_intersection(+Set1, +Set2, -Common)
ord_intersection([], _, []).
ord_intersection([X|Xs], Set, Common) :- intersection_with(Set, X, Xs, Common).

intersection_with([], _, _, []).
intersection_with([Y|Ys], X, Xs, Common) :-
    compare(Order, X, Y),
    intersection_step(Order, X, Xs, Y, Ys, Common).

intersection_step(<, _, Xs, Y, Ys, Common) :- intersection_with(Xs, Y, Ys, Common).
intersection_step(=, X, Xs, _, Ys, [X|Common]) :- ord_intersection(Xs, Ys, Common).
intersection_step(>, X, Xs, _, Ys, Common) :- intersection_with(Ys, X, Xs, Common).

%! ord_subtract(+Set, +Unwanted, -Rest)
ord_subtract([], _, []).
ord_subtract([X|Xs], Unwanted, Rest) :- subtract_with(Unwanted, X, Xs, Rest).

subtract_with([], X, Xs, [X|Xs]).
subtract_with([Y|Ys], X, Xs, Rest) :-
    compare(Order, X, Y),
    subtract_step(Order, X, Xs, Y, Ys, Rest).

subtract_step(<, X, Xs, Y, Ys, [X|Rest]) :- ord_subtract(Xs, [Y|Ys], Rest).
subtract_step(=, _, Xs, _, Ys, Rest) :- ord_subtract(Xs, Ys, Rest).
subtract_step(>, X, Xs, _, Ys, Rest) :- subtract_with(Ys, X, Xs, Rest).

%! ord_subset(+Subset, +Set)
ord_subset(Subset, Set) :- ord_subtract(Subset, Set, []).

%! ord_disjoint(+Set1, +Set2)
ord_disjoint(Set1, Set2) :- ord_intersection(Set1, Set2, []).
