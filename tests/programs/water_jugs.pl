% The water jug puzzle, solved by breadth-first search with an ordered set of visited states.

:- use_module(library(ordsets)).

% move(+Capacities, +State, -Action, -Next)
move(Caps, State, fill(I), Next) :-
    nth1(I, Caps, Cap),
    set_level(I, State, Cap, Next).
move(_, State, empty(I), Next) :-
    nth1(I, State, Level),
    Level > 0,
    set_level(I, State, 0, Next).
move(Caps, State, pour(I, J), Next) :-
    nth1(I, State, From),
    nth1(J, State, To),
    I \== J,
    nth1(J, Caps, Cap),
    Amount is min(From, Cap - To),
    Amount > 0,
    NewFrom is From - Amount,
    NewTo is To + Amount,
    set_level(I, State, NewFrom, Half),
    set_level(J, Half, NewTo, Next).

set_level(I, State, Level, Next) :-
    nth1(I, State, _, Others),
    nth1(I, Next, Level, Others).

solve(Caps, Target, Plan) :-
    same_length(Caps, Start),
    maplist(=(0), Start),
    bfs([Start-[]], [Start], Caps, Target, Reversed),
    reverse(Reversed, Plan).

bfs([State-Path|_], _, _, Target, Path) :-
    memberchk(Target, State), !.
bfs([State-Path|Queue], Seen, Caps, Target, Plan) :-
    findall(Next-[Action-Next|Path],
            ( move(Caps, State, Action, Next), \+ ord_memberchk(Next, Seen) ),
            Children),
    pairs_keys(Children, States),
    list_to_ord_set(States, New),
    ord_union(Seen, New, Seen1),
    append(Queue, Children, Queue1),
    bfs(Queue1, Seen1, Caps, Target, Plan).

puzzle(Caps, Target) :-
    format("Jugs ~w, wanted: ~d litres~n", [Caps, Target]),
    (   solve(Caps, Target, Plan)
    ->  forall(nth1(N, Plan, Action-State), format("~t~d~4|. ~w~t~18|~w~n", [N, Action, State]))
    ;   writeln('  impossible')
    ).

main :-
    puzzle([3,5], 4),
    puzzle([4,6], 5),
    puzzle([6,10,15], 13).
