% Size jobs in chains of five share three machines, and are started as early as they can be.
% size 60, repeats 1, answer 59

:- use_module(library(clpfd)).

benchmark(Size, Finish) :-
    numlist(1, Size, Numbers),
    Horizon is 2 * Size,
    maplist(job(Horizon), Numbers, Starts, Tasks),
    chains(Tasks),
    cumulative(Tasks, [limit(3)]),
    labeling([min], Starts),
    max_list(Starts, Finish).

job(Horizon, Number, Start, task(Start, Duration, _, 1, Number)) :-
    Start in 0..Horizon,
    Duration is 1 + Number * Number mod 5.

chains([_]).
chains([task(_, _, End, _, Number), Next|Tasks]) :-
    Next = task(Start, _, _, _, _),
    ( Number mod 5 =:= 0 -> true ; End #=< Start ),
    chains([Next|Tasks]).
