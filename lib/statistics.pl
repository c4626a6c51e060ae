% library(statistics): the time that a goal takes.
%: also statistics/0

%! time(:Goal): reports the time taken on user_error, at each solution or at failure
% It catches nothing, because a catch/3 here would hide errors from the program's error/2.
time(Goal) :-
    statistics(cputime, Processor),
    get_time(Wall),
    (   call(Goal)
    *-> report_time_since(Processor, Wall)
    ;   report_time_since(Processor, Wall),
        fail
    ).

report_time_since(Processor0, Wall0) :-
    statistics(cputime, Processor1),
    get_time(Wall1),
    Processor is Processor1 - Processor0,
    Wall is Wall1 - Wall0,
    format(user_error, '% ~3f CPU in ~3f seconds~n', [Processor, Wall]).
