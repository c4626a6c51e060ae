% A counting loop in plain arithmetic: the yardstick for count_with_constraints.pl.
% size 20000000, repeats 1, answer 200000010000000

benchmark(Size, Sum) :- count(Size, 0, Sum).

count(0, Sum, Sum).
count(N, Sum0, Sum) :- N > 0, Sum1 is Sum0 + N, M is N - 1, count(M, Sum1, Sum).
