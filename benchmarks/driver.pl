% The Prolog half of `run`, which appends this file to each workload.

% Writes the answer of each repeat on a line, between two stops.
measure(Size, Repeats) :-
    stop_at(started),
    (   between(1, Repeats, _), write_answer(Size), fail
    ;   stop_at(finished)
    ).

write_answer(Size) :- benchmark(Size, Answer), !, write(Answer), nl.

% Waits for a character, so that `run` can read the clock and the memory of a process that is standing still.
stop_at(Mark) :- write(Mark), nl, flush_output, get_char(_).
