% Looks up each of Size facts by each of its three arguments. Building the indexes is part of the time.
% size 100000, repeats 1, answer 300000
% size 1000000, repeats 1, answer 3000000

:- dynamic(link/3).

prepare(Size) :- forall(between(1, Size, I), (key(2, I, B), key(3, I, C), assertz(link(I, B, C)))).

benchmark(Size, Found) :-
    aggregate_all(count, (between(1, 3, Position), between(1, Size, I), find(Position, I)), Found).

key(Position, I, Key) :- Key is I * 7 + Position.

find(1, I) :- link(I, _, _).
find(2, I) :- key(2, I, Key), link(I0, Key, _), I0 == I.
find(3, I) :- key(3, I, Key), link(I0, _, Key), I0 == I.
