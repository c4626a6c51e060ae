% Fills a queue of Size facts, and drains it from the front.
% size 100000, repeats 1, answer 5000050000
% size 1000000, repeats 1, answer 500000500000

:- dynamic(waiting/1).

benchmark(Size, Sum) :- forall(between(1, Size, I), assertz(waiting(I))), drain(0, Sum).

drain(Sum0, Sum) :- retract(waiting(I)), !, Sum1 is Sum0 + I, drain(Sum1, Sum).
drain(Sum, Sum).
