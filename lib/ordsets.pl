% library(ordsets): sets as lists in the order of compare/3, without duplicates. The operations on two sets are written in Rust.
%: also ord_disjoint/2 ord_intersection/3 ord_memberchk/2 ord_subset/2 ord_subtract/3 ord_union/3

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
