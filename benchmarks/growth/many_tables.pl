% Makes a table for each number, and then reads them all.
% size 100000, repeats 1, answer 333338333350000
% size 1000000, repeats 1, answer 333333833333500000

:- table square/2.

benchmark(Size, Sum) :- sum(Size, 0, _), sum(Size, 0, Sum).

sum(0, Sum, Sum) :- !.
sum(N, Sum0, Sum) :- square(N, Square), Sum1 is Sum0 + Square, M is N - 1, sum(M, Sum1, Sum).

square(N, Square) :- Square is N * N.
