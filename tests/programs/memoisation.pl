% Memoisation with assert: Fibonacci numbers, Collatz chains, coin change and edit distance.

:- dynamic known/1.

memo(Goal) :- known(Goal), !.
memo(Goal) :- once(Goal), assertz(known(Goal)).

:- dynamic fib_cache/2.

fib(N, N) :- N < 2, !.
fib(N, F) :- fib_cache(N, F), !.
fib(N, F) :-
    A is N - 1, B is N - 2,
    fib(A, FA), fib(B, FB),
    F is FA + FB,
    assertz(fib_cache(N, F)).

:- dynamic chain_cache/2.

chain(1, 1) :- !.
chain(N, Length) :- chain_cache(N, Length), !.
chain(N, Length) :-
    ( N mod 2 =:= 0 -> Next is N // 2 ; Next is 3 * N + 1 ),
    chain(Next, Rest),
    succ(Rest, Length),
    asserta(chain_cache(N, Length)).

ways(0, _, 1) :- !.
ways(Amount, Coins, 0) :- ( Amount < 0 ; Coins == [] ), !.
ways(Amount, [Coin|Coins], Ways) :-
    Left is Amount - Coin,
    memo(ways(Left, [Coin|Coins], With)),
    memo(ways(Amount, Coins, Without)),
    Ways is With + Without.

distance([], Ys, D) :- length(Ys, D).
distance([X|Xs], [], D) :- length([X|Xs], D).
distance([X|Xs], [Y|Ys], D) :-
    memo(distance(Xs, [Y|Ys], Delete)),
    memo(distance([X|Xs], Ys, Insert)),
    memo(distance(Xs, Ys, Replace)),
    ( X == Y -> Cost = 0 ; Cost = 1 ),
    D is min(Replace + Cost, min(Delete, Insert) + 1).

main :-
    forall(member(N, [10, 90, 200]), (fib(N, F), format("fib(~d) = ~D~n", [N, F]))),
    aggregate_all(max(L, S), (between(1, 3000, S), chain(S, L)), max(Longest, Start)),
    format("longest chain up to 3000: ~d steps from ~d~n", [Longest, Start]),
    ways(100, [50,20,10,5,2,1], Ways),
    format("ways to change a euro: ~d~n", [Ways]),
    retractall(known(_)),
    forall(member(A-B, [kitten-sitting, prolog-epilogue]),
           ( atom_chars(A, As), atom_chars(B, Bs), distance(As, Bs, D),
             format("~w -> ~w: ~d edits~n", [A, B, D]) )),
    aggregate_all(count, known(_), Entries),
    format("~d table entries~n", [Entries]).
