% All pairs of places that are joined in a sparse graph with cycles: one large table, by left recursion.
% size 800, repeats 1, answer 640000

:- dynamic(link/2).
:- table reaches/2.

prepare(Size) :-
    forall(( between(1, Size, From), member(Factor, [1, 7]) ), ( To is From * Factor mod Size + 1, assertz(link(From, To)) )).

benchmark(_, Count) :- aggregate_all(count, reaches(_, _), Count).

reaches(From, To) :- reaches(From, Via), link(Via, To).
reaches(From, To) :- link(From, To).
