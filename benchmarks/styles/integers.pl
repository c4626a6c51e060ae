% Recursion on integers, with guards in place of cuts.
% size 18, repeats 1

benchmark(Size, [F, A, P, D]) :- fibonacci(Size, F), ackermann(2, 60, A), partitions(Size, Size, P), digit_sums(2000, 0, D).

fibonacci(N, N) :- N < 2.
fibonacci(N, F) :- N >= 2, A is N - 1, fibonacci(A, FA), B is N - 2, fibonacci(B, FB), F is FA + FB.

ackermann(0, N, A) :- A is N + 1.
ackermann(M, 0, A) :- M > 0, L is M - 1, ackermann(L, 1, A).
ackermann(M, N, A) :- M > 0, N > 0, K is N - 1, ackermann(M, K, B), L is M - 1, ackermann(L, B, A).

partitions(N, Most, P) :- N =< 0, ( N =:= 0, Most > 0 -> P = 1 ; P = 0 ).
partitions(N, Most, P) :- N > 0, Most =< 0, P = 0.
partitions(N, Most, P) :-
    N > 0, Most > 0, Rest is N - Most, partitions(Rest, Most, With), Less is Most - 1, partitions(N, Less, Without),
    P is With + Without.

digit_sums(0, Sum, Sum) :- !.
digit_sums(N, Sum0, Sum) :- digits(N, Sum0, Sum1), M is N - 1, digit_sums(M, Sum1, Sum).

digits(0, Sum, Sum) :- !.
digits(N, Sum0, Sum) :- Digit is N mod 10, Rest is N // 10, Sum1 is (Sum0 * 7 + Digit) mod 1009, digits(Rest, Sum1, Sum).
