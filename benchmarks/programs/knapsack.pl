% Dynamic programming through assert: the most valuable load of Size items, with a table of solved subproblems.
% size 60, repeats 12, answer worth(1066)

:- dynamic(solved/2).

benchmark(Size, worth(Value)) :- Capacity is Size * 8, best(Size, Capacity, Value), retractall(solved(_, _)).

% One integer is the key, so that a system which indexes only the first argument is at no disadvantage.
best(0, _, 0) :- !.
best(Item, Room, Value) :-
    Key is Room * 1000 + Item,
    (   solved(Key, Known)
    ->  Value = Known
    ;   choose(Item, Room, Value), assertz(solved(Key, Value))
    ).

choose(Item, Room, Value) :-
    Previous is Item - 1,
    best(Previous, Room, Without),
    Left is Room - (Item * 17 mod 41 + 3),
    (   Left >= 0
    ->  best(Previous, Left, Others), Value is max(Without, Others + Item * 29 mod 53 + 1)
    ;   Value = Without
    ).
