% library(random): random choices from lists. They follow set_random/1.
%: also random/1 random/3 random_between/3

%! random_member(-Element, +List): fails for the empty list
random_member(X, List) :-
    (   is_list(List)
    ->  length(List, Length),
        Length > 0,
        random_between(1, Length, Index),
        nth1(Index, List, X)
    ;   $not_a_list(List, random_member(X, List))
    ).

%! random_permutation(?List, ?Permutation): one of the two must be a list
random_permutation(List, Permutation) :-
    (   is_list(List) -> shuffle_list(List, Permutation)
    ;   is_list(Permutation) -> shuffle_list(Permutation, List)
    ;   $not_a_list(List, random_permutation(List, Permutation))
    ).

shuffle_list(List, Shuffled) :-
    add_random_keys(List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

add_random_keys([], []).
add_random_keys([X|Xs], [Key-X|Pairs]) :-
    Key is random_float,
    add_random_keys(Xs, Pairs).
