% Plans a day of lectures so that it ends as early as it can, with library(clpfd).
%
%     prolog -g main examples/timetable.pl

:- use_module(library(clpfd)).

% lecture(Subject, Hours, Teacher, Year)
lecture(logic, 2, ada, first).
lecture(algebra, 2, emmy, first).
lecture(programming, 1, grace, first).
lecture(compilers, 3, grace, second).
lecture(databases, 2, ada, second).
lecture(topology, 2, emmy, third).
lecture(proofs, 1, ada, third).
lecture(seminar, 1, grace, third).

rooms(2).
before(logic, programming).
before(proofs, seminar).
not_before(emmy, 10).

main :-
    findall(slot(Subject, _, Hours), lecture(Subject, Hours, _, _), Slots),
    once(timetable(Slots, End)),
    sort(2, @=<, Slots, Sorted),
    forall(member(Slot, Sorted), show(Slot)),
    format('The day ends at ~d.~n', [End]).

timetable(Slots, End) :-
    End in 8..20,
    maplist(within_day(End), Slots, Starts, Tasks),
    rooms(Rooms),
    cumulative(Tasks, [limit(Rooms)]),
    findall(Subjects, one_at_a_time(Subjects), Groups),
    maplist(apart(Slots), Groups),
    findall(Earlier-Later, before(Earlier, Later), Orders),
    maplist(ordered(Slots), Orders),
    labeling([min, min(End)], [End|Starts]).

within_day(End, slot(Subject, Start, Hours), Start, task(Start, Hours, _, 1, Subject)) :-
    lecture(Subject, _, Teacher, _),
    ( not_before(Teacher, Hour) -> Start #>= Hour ; Start #>= 8 ),
    Start + Hours #=< End.

% Neither a teacher nor a year can be in two lectures at once.
one_at_a_time(Subjects) :- bagof(Subject, Hours^Year^lecture(Subject, Hours, _, Year), Subjects).
one_at_a_time(Subjects) :- bagof(Subject, Hours^Teacher^lecture(Subject, Hours, Teacher, _), Subjects).

apart(Slots, Subjects) :-
    maplist(time_of(Slots), Subjects, Starts, Durations),
    serialized(Starts, Durations).

ordered(Slots, Earlier-Later) :-
    time_of(Slots, Earlier, Start, Hours),
    time_of(Slots, Later, Next, _),
    Start + Hours #=< Next.

time_of(Slots, Subject, Start, Hours) :- memberchk(slot(Subject, Start, Hours), Slots).

show(slot(Subject, Start, Hours)) :-
    lecture(Subject, _, Teacher, Year),
    End is Start + Hours,
    format('~t~d~2|-~d~t~7|~w~t~20|~w, ~w year~n', [Start, End, Subject, Teacher, Year]).
