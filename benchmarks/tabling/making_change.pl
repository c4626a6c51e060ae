% The fewest coins for an amount: dynamic programming, with a small table for each amount and the mode `min`.
% size 60000, repeats 1, answer 300

:- table coins(_, min).

benchmark(Size, Count) :- coins(Size, Count).

coins(0, 0).
coins(Amount, Count) :-
    member(Coin, [1, 2, 5, 10, 20, 50, 100, 200]), Coin =< Amount,
    Rest is Amount - Coin, coins(Rest, Fewer), Count is Fewer + 1.
