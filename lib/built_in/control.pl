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

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery): the same as catch/3
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
