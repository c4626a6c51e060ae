% Loops over reals: Newton's method, the trapezoid rule and a pendulum.
% size 300, repeats 1

benchmark(Size, Area-Angle) :- Step is 1 / Size, area(0, Size, Step, 0.0, Area), swing(Size, 1.0, 0.0, Angle).

area(I, Size, Step, Sum0, Sum) :-
    (   I >= Size -> Sum = Sum0
    ;   X is I * Step, root(1 + X * X, Y), Sum1 is Sum0 + Y * Step, J is I + 1, area(J, Size, Step, Sum1, Sum)
    ).

root(Expression, Root) :- Square is Expression, improve(Square, Square, Root).

improve(Square, Guess, Root) :- Error is Guess * Guess - Square, Error * Error < 1.0e-12, !, Root = Guess.
improve(Square, Guess, Root) :- Better is (Guess + Square / Guess) * 0.5, improve(Square, Better, Root).

swing(0, Angle, _, Angle) :- !.
swing(N, Angle, Speed, Last) :-
    Speed1 is Speed - 0.01 * Angle + Angle * Angle * Angle / 600, Angle1 is Angle + 0.01 * Speed1,
    Angle1 * Angle1 + Speed1 * Speed1 =< 9.0, M is N - 1, swing(M, Angle1, Speed1, Last).
