% Puzzles that are solved by choosing and checking: a sum in letters, a magic square and the colours of a map.
% size 1, repeats 1

benchmark(_, done) :- ( sum(_), fail ; square(_), fail ; colours(_), fail ; true ).

digit(0). digit(1). digit(2). digit(3). digit(4). digit(5). digit(6). digit(7). digit(8). digit(9).

sum([T, W, O, F, U, R]) :-
    digit(O), digit(R), O =\= R, column(0, O, R, C1),
    digit(W), W =\= O, W =\= R, digit(U), U =\= W, U =\= O, U =\= R, column(C1, W, U, C2),
    digit(T), T > 0, T =\= W, T =\= O, T =\= U, T =\= R, column(C2, T, O, F), F > 0.

column(In, Digit, Result, Out) :- Total is In + Digit + Digit, Result is Total mod 10, Out is Total // 10.

take(X, [X|Rest], Rest).
take(X, [Y|Ys], [Y|Rest]) :- take(X, Ys, Rest).

square([A, B, C, D, E, F]) :-
    take(A, [1, 2, 3, 4, 5, 6, 7, 8, 9], L1), take(B, L1, L2), take(C, L2, L3), A + B + C =:= 15,
    take(D, L3, L4), take(E, L4, L5), take(F, L5, L6), D + E + F =:= 15, apart(L6, A, 1).

apart([], _, _).
apart([X|Xs], Y, Distance) :- X =\= Y + Distance, Y =\= X + Distance, Next is Distance + 1, apart(Xs, Y, Next).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

colours(Map) :- Map = [land(a, _, _), land(b, _, _), land(c, _, _), land(d, _, _)],
    among(land(_, red, hill), Map), among(land(_, blue, _), Map), beside(land(_, _, lake), land(_, green, _), Map),
    beside(land(_, _, wood), land(_, blue, _), Map).

beside(X, Y, [X, Y|_]).
beside(X, Y, [Y, X|_]).
beside(X, Y, [_|Rest]) :- beside(X, Y, Rest).
