% A stack machine with a state record of ten fields counts the Collatz steps of the numbers up to Size.
% size 300, repeats 3, answer halted(14167,240506)

benchmark(Size, halted(Total, Cycles)) :-
    program(Code),
    run(state(1, [], Size, 0, 0, false, 0, 0, 0, running), Code, state(_, _, _, _, Total, _, Cycles, _, _, _)).

program(code(
    load(a), store(b),                                                  % 1: the next start value
    load(b), push(1), equal, branch(27),                                % 3: has it reached 1?
    load(c), push(1), add, store(c),                                    % 7: count a step
    load(b), even, branch(21),                                          % 11
    load(b), push(3), multiply, push(1), add, store(b), jump(3),        % 14: odd
    load(b), push(2), divide, store(b), jump(3), stop,                  % 21: even
    load(a), push(-1), add, store(a),                                   % 27: count down
    load(a), push(0), equal, branch(26), jump(1))).

run(State, _, State) :- arg(10, State, stopped), !.
run(state(Counter, Stack, A, B, C, Flag, Cycles0, Loads, Jumps, Mode), Code, Final) :-
    arg(Counter, Code, Instruction),
    Next is Counter + 1,
    Cycles is Cycles0 + 1,
    step(Instruction, state(Next, Stack, A, B, C, Flag, Cycles, Loads, Jumps, Mode), State),
    run(State, Code, Final).

step(push(X), state(P, S, A, B, C, F, N, L, J, M), state(P, [X|S], A, B, C, F, N, L, J, M)).
step(load(Register), state(P, S, A, B, C, F, N, L0, J, M), state(P, [X|S], A, B, C, F, N, L, J, M)) :-
    fetch(Register, A, B, C, X),
    L is L0 + 1.
step(store(Register), State0, State) :- store(Register, State0, State).
step(add, state(P, [Y, X|S], A, B, C, F, N, L, J, M), state(P, [Z|S], A, B, C, F, N, L, J, M)) :- Z is X + Y.
step(multiply, state(P, [Y, X|S], A, B, C, F, N, L, J, M), state(P, [Z|S], A, B, C, F, N, L, J, M)) :- Z is X * Y.
step(divide, state(P, [Y, X|S], A, B, C, F, N, L, J, M), state(P, [Z|S], A, B, C, F, N, L, J, M)) :- Z is X // Y.
step(equal, state(P, [Y, X|S], A, B, C, _, N, L, J, M), state(P, S, A, B, C, F, N, L, J, M)) :-
    ( X =:= Y -> F = true ; F = false ).
step(even, state(P, [X|S], A, B, C, _, N, L, J, M), state(P, S, A, B, C, F, N, L, J, M)) :-
    ( X mod 2 =:= 0 -> F = true ; F = false ).
step(branch(Target), State0, State) :- ( arg(6, State0, true) -> step(jump(Target), State0, State) ; State = State0 ).
step(jump(P), state(_, S, A, B, C, F, N, L, J0, M), state(P, S, A, B, C, F, N, L, J, M)) :- J is J0 + 1.
step(stop, state(P, S, A, B, C, F, N, L, J, _), state(P, S, A, B, C, F, N, L, J, stopped)).

fetch(a, A, _, _, A).
fetch(b, _, B, _, B).
fetch(c, _, _, C, C).

store(a, state(P, [A|S], _, B, C, F, N, L, J, M), state(P, S, A, B, C, F, N, L, J, M)).
store(b, state(P, [B|S], A, _, C, F, N, L, J, M), state(P, S, A, B, C, F, N, L, J, M)).
store(c, state(P, [C|S], A, B, _, F, N, L, J, M), state(P, S, A, B, C, F, N, L, J, M)).
