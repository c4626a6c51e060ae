% The puzzle of the water jugs, by three kinds of search.
:- use_module(library(nb_set)).
:- use_module(library(time)).
:- initialization(main, main).

capacities([8, 5, 3]).

pour(State0, From > To, State) :-
    capacities(Capacities),
    nth1(From, State0, A), A > 0,
    nth1(To, State0, B), From \== To,
    nth1(To, Capacities, Capacity),
    Amount is min(A, Capacity - B), Amount > 0,
    findall(V, ( nth1(I, State0, V0),
                 ( I == From -> V is V0 - Amount ; I == To -> V is V0 + Amount ; V = V0 ) ), State).

breadth_first([Goal-Moves|_], _, Goal, Plan) :- !, reverse(Moves, Plan).
breadth_first([State-Moves|Queue], Seen, Goal, Plan) :-
    findall(Next-[Move|Moves], ( pour(State, Move, Next), add_nb_set(Next, Seen, true) ), New),
    append(Queue, New, Longer),
    breadth_first(Longer, Seen, Goal, Plan).

:- table distance(_, min).
distance([8, 0, 0], 0).
distance(State, N) :- distance(Before, M), pour(Before, _, State), N is M + 1.

:- dynamic edge/2.

wander(Goal, Goal).
wander(State, Goal) :- edge(State, Next), wander(Next, Goal).

main :-
    empty_nb_set(Seen),
    breadth_first([[8, 0, 0]-[]], Seen, [4, 4, 0], Plan),
    size_nb_set(Seen, Size),
    format("~p after ~d states~n", [Plan, Size]),
    aggregate_all(bag(N), distance(_, N), Distances),
    msort(Distances, Sorted), clumped(Sorted, Layers),
    print(Layers), nl,
    forall(( distance(S, _), pour(S, _, T) ), assertz(edge(S, T))),
    call_with_depth_limit(wander([8, 0, 0], [2, 3, 3]), 9, Result),
    writeln(Result),
    catch(call_with_time_limit(0.2, ( repeat, fail )), time_limit_exceeded, writeln('gave up')).
