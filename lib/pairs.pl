% library(pairs): lists of Key-Value pairs.

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
pairs_keys_values(Pairs, Keys, Values) :-
    (   ( $cyclic_list(Pairs) ; $cyclic_list(Keys) ; $cyclic_list(Values) )
    ->  $endless(pairs_keys_values(Pairs, Keys, Values))
    ;   split_pairs(Pairs, Keys, Values)
    ).

split_pairs([], [], []).
split_pairs([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- split_pairs(Pairs, Keys, Values).

%! pairs_keys(?Pairs, ?Keys)
pairs_keys(Pairs, Keys) :-
    (   $cyclic_list(Pairs) -> $endless(pairs_keys(Pairs, Keys))
    ;   keys_of(Pairs, Keys)
    ).

keys_of([], []).
keys_of([Key-_|Pairs], [Key|Keys]) :- keys_of(Pairs, Keys).

%! pairs_values(?Pairs, ?Values)
pairs_values(Pairs, Values) :-
    (   $cyclic_list(Pairs) -> $endless(pairs_values(Pairs, Values))
    ;   values_of(Pairs, Values)
    ).

values_of([], []).
values_of([_-Value|Pairs], [Value|Values]) :- values_of(Pairs, Values).

%! map_list_to_pairs(2:Goal, +Values, -Pairs): Goal gives the key of each value
map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).

%! transpose_pairs(+Pairs, -Transposed): swaps keys and values, and sorts by the new keys
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Swapped, Values, Keys),
    keysort(Swapped, Transposed).

%! group_pairs_by_key(+Pairs, -Groups): joins neighbours with identical keys into Key-Values
group_pairs_by_key(Pairs, Groups) :-
    (   $cyclic_list(Pairs) -> $endless(group_pairs_by_key(Pairs, Groups))
    ;   groups_of(Pairs, Groups)
    ).

groups_of([], []).
groups_of([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_key(Pairs, Key, Values, Rest),
    groups_of(Rest, Groups).

values_of_key(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Pairs1], Next == Key
    ->  Values = [Value|Values1],
        values_of_key(Pairs1, Key, Values1, Rest)
    ;   Values = [],
        Rest = Pairs
    ).
