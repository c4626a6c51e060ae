% Real arithmetic: moves four bodies under gravity for Size steps, and gives the position of one in thousandths.
% size 2000, repeats 25, answer position(3767,-449)

benchmark(Size, position(Across, Up)) :-
    simulate(Size, [
        body(100.0, 0.0, 0.0, 0.0, 0.0), body(0.1, 4.0, 0.0, 0.0, 5.0),
        body(0.2, 0.0, 9.0, -3.3, 0.0), body(0.3, -16.0, 0.0, 0.0, -2.5)
    ], [_, body(_, X, Y, _, _)|_]),
    Across is truncate(X * 1000.0),
    Up is truncate(Y * 1000.0).

simulate(0, Bodies, Bodies) :- !.
simulate(Steps, Bodies0, Bodies) :-
    advance(Bodies0, Bodies0, 0.01, Bodies1),
    Remaining is Steps - 1,
    simulate(Remaining, Bodies1, Bodies).

advance([], _, _, []).
advance([body(Mass, X0, Y0, U0, V0)|Rest0], All, Tick, [body(Mass, X, Y, U, V)|Rest]) :-
    pull(All, X0, Y0, 0.0, 0.0, AccelerationX, AccelerationY),
    U is U0 + AccelerationX * Tick,
    V is V0 + AccelerationY * Tick,
    X is X0 + U * Tick,
    Y is Y0 + V * Tick,
    advance(Rest0, All, Tick, Rest).

% The softening term makes a body's pull on itself zero.
pull([], _, _, SumX, SumY, SumX, SumY).
pull([body(Mass, OtherX, OtherY, _, _)|Bodies], X, Y, SumX0, SumY0, SumX, SumY) :-
    DeltaX is OtherX - X,
    DeltaY is OtherY - Y,
    Square is DeltaX * DeltaX + DeltaY * DeltaY + 0.0001,
    Scale is Mass / (Square * sqrt(Square)),
    SumX1 is SumX0 + DeltaX * Scale,
    SumY1 is SumY0 + DeltaY * Scale,
    pull(Bodies, X, Y, SumX1, SumY1, SumX, SumY).
