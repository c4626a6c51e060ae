% Predicates that call a goal and steer its solutions.

%! once(:Goal)
once(Goal) :- call(Goal), !.

%! ignore(:Goal)
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(:Condition, :Action)
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

%! apply(::Closure, +Arguments)
apply(Closure, Arguments) :-
    (   \+ callable(Closure) -> $wrong_type(callable, Closure, apply(Closure, Arguments))
    ;   \+ is_list(Arguments) -> $not_a_list(Arguments, apply(Closure, Arguments))
    ;   $add_arguments(Closure, Arguments, Goal),
        call(Goal)
    ).

%! $add_arguments(+Closure, +Arguments, -Goal)
$add_arguments(Closure, Arguments, Goal) :-
    (   Closure = Module:Plain
    ->  (   callable(Plain) -> Goal = Module:Extended, $add_arguments(Plain, Arguments, Extended)
        ;   $wrong_type(callable, Plain, apply(Closure, Arguments))
        )
    ;   Closure =.. Parts,
        append(Parts, Arguments, AllParts),
        Goal =.. AllParts
    ).

%! limit(+Count, :Goal): the first Count solutions of Goal
limit(Count, Goal) :-
    integer(Count),
    !,
    Count > 0,
    $counter(Counter),
    call(Goal),
    $count(Counter, Found),
    ( Found =:= Count -> ! ; true ).
limit(Count, Goal) :-
    (   ( Count == inf ; Count == infinite ) -> call(Goal)
    ;   $policy(has_swi_predicates), Value is Count, integer(Value) -> limit(Value, Goal)
    ;   $wrong_type(integer, Count, limit(Count, Goal))
    ).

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
