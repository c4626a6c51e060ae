% Lists of Key-Value pairs.

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

%! pairs_keys(?Pairs, ?Keys)
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

%! pairs_values(?Pairs, ?Values)
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

%! map_list_to_pairs(:Goal, +Values, -Pairs): Goal gives the key of each value
map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).

%! transpose_pairs(+Pairs, -Transposed): swaps keys and values, and sorts by the new keys
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Swapped, Values, Keys),
    keysort(Swapped, Transposed).

%! group_pairs_by_key(+Pairs, -Groups): joins neighbours with identical keys into Key-Values
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_key(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

values_of_key(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Pairs1], Next == Key
    ->  Values = [Value|Values1],
        values_of_key(Pairs1, Key, Values1, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

%! clumped(+Items, -Counts): each run of identical items as Item-Count
clumped([], []).
clumped([Item|Items], [Item-Count|Counts]) :-
    run_of_item(Items, Item, 1, Count, Rest),
    clumped(Rest, Counts).

run_of_item(Items, Item, Count0, Count, Rest) :-
    (   Items = [Next|Items1], Next == Item
    ->  Count1 is Count0 + 1,
        run_of_item(Items1, Item, Count1, Count, Rest)
    ;   Count = Count0,
        Rest = Items
    ).
