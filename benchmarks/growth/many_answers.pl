% Fills one table with answers, each found from the one before it, and counts them.
% size 1000000, repeats 1, answer 1000000
% size 10000000, repeats 1, answer 10000000

:- table up_to/2.

benchmark(Size, Count) :- aggregate_all(count, up_to(Size, _), Count).

up_to(_, 1).
up_to(Size, N) :- up_to(Size, M), M < Size, N is M + 1.
