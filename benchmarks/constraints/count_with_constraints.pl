% The loop of count_with_is.pl, with constraints on integers that are known.
% size 20000000, repeats 1, answer 200000010000000

:- use_module(library(clpfd)).

benchmark(Size, Sum) :- count(Size, 0, Sum).

count(0, Sum, Sum).
count(N, Sum0, Sum) :- N #> 0, Sum1 #= Sum0 + N, M #= N - 1, count(M, Sum1, Sum).
