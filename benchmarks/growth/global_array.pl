% Fills the global array v(I), and reads it back.
% size 100000, repeats 1, answer 10000100000
% size 1000000, repeats 1, answer 1000001000000

benchmark(Size, Sum) :- forall(between(1, Size, I), v(I) := 2 * I), total(Size, 0, Sum).

total(0, Sum, Sum) :- !.
total(I, Sum0, Sum) :- Sum1 := Sum0 + v(I), Previous is I - 1, total(Previous, Sum1, Sum).
