% library(solution_sequences): choosing among the solutions of a goal.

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
