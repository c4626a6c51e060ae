% A print queue in the recorded database, with counters in flags and global variables.
:- use_module(library(debug)).
:- initialization(main, main).

submit(Owner, Pages) :-
    flag(job_number, Id, Id + 1),
    (   Pages =< 2
    ->  recorda(queue, job(Id, Owner, Pages))
    ;   recordz(queue, job(Id, Owner, Pages))
    ),
    debug(queue, "submitted ~w", [Id]).

cancel(Owner) :-
    forall(recorded(queue, job(_, Owner, _), Ref), erase(Ref)).

serve :-
    recorded(queue, job(Id, Owner, Pages), Ref), !,
    erase(Ref),
    flag(pages, Before, Before + Pages),
    flag(longest, Longest, max(Longest, Pages)),
    nb_getval(log, Log),
    nb_setval(log, [Owner|Log]),
    format("job ~d for ~a starts at page ~d~n", [Id, Owner, Before]),
    serve.
serve.

count_solutions(Goal, Count) :-
    State = count(0),
    (   call(Goal), arg(1, State, N0), succ(N0, N), nb_setarg(1, State, N), fail
    ;   arg(1, State, Count)
    ).

main :-
    nb_setval(log, []),
    set_flag(job_number, 100),
    maplist(submit, [ann, bob, cy, bob, dee], [10, 1, 7, 30, 2]),
    count_solutions(recorded(queue, _), Waiting),
    format("~d waiting~n", [Waiting]),
    cancel(bob),
    at_halt(format("~w~n", [goodbye])),
    serve,
    get_flag(pages, Pages), flag(longest, Longest, Longest), b_getval(log, Log),
    assertion(\+ recorded(queue, _)),
    print(done(Pages, Longest, Log)), nl.
