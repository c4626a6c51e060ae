% library(when): when/2: a goal that waits for a condition.
%
% A record when(Done, Condition, Goal) waits on each variable whose binding could make Condition hold. The attribute is
% the list of a variable's records, newest first. The first such binding marks the record as done, and either calls Goal
% or makes a new record for what is left of the condition.

%! when(+Condition, :Goal): Condition is made of nonvar/1, ground/1, ?=/2, commas and semicolons
when(Condition, Goal) :-
    (   \+ acyclic_condition(Condition, 1000) -> $endless(when(Condition, Goal))
    ;   remaining(Condition, Left),
        (   fault_in(Left, Formal) -> $raise(Formal, when(Condition, Goal))
        ;   call_or_wait(Left, Goal)
        )
    ).

% What a condition tests may be cyclic, so the whole of it is searched only if its connectives go very deep.
acyclic_condition(Condition, Depth) :-
    (   nonvar(Condition), ( Condition = (First, Second) ; Condition = (First ; Second) )
    ->  (   Depth =:= 0 -> acyclic_term(Condition)
        ;   Deeper is Depth - 1, acyclic_condition(First, Deeper), acyclic_condition(Second, Deeper)
        )
    ;   true
    ).


% remaining(+Condition, -Left): Left is true if Condition holds. In it, $ground(Term, Variables) has the variables of
% Term that were unbound at the last look, and fault(Formal) stands for a part that is no condition.
remaining(Condition, Left) :- var(Condition), !, Left = fault(instantiation_error).
remaining(nonvar(X), Left) :- !, ( nonvar(X) -> Left = true ; Left = nonvar(X) ).
remaining(ground(Term), Left) :- !, remaining_variables([Term], Term, Left).
remaining($ground(Term, Variables), Left) :- !, remaining_variables(Variables, Term, Left).
remaining(?=(X, Y), Left) :- !, ( ?=(X, Y) -> Left = true ; Left = ?=(X, Y) ).
remaining((First, Second), Left) :-
    !,
    remaining(First, One),
    remaining(Second, Other),
    ( One == true -> Left = Other ; Other == true -> Left = One ; Left = (One, Other) ).
remaining((First ; Second), Left) :-
    !,
    remaining(First, One),
    (   One == true -> Left = true
    ;   remaining(Second, Other), ( Other == true -> Left = true ; Left = (One ; Other) )
    ).
remaining(Other, fault(domain_error(when_condition, Other))).

remaining_variables([], _, true).
remaining_variables([Part|Parts], Term, Left) :-
    (   var(Part) -> Left = $ground(Term, [Part|Parts])
    ;   term_variables(Part, Inner), append(Inner, Parts, All), remaining_variables(All, Term, Left)
    ).

fault_in(fault(Formal), Formal).
fault_in((First, Second), Formal) :- ( fault_in(First, Formal) ; fault_in(Second, Formal) ).
fault_in((First ; Second), Formal) :- ( fault_in(First, Formal) ; fault_in(Second, Formal) ).

call_or_wait(Left, Goal) :-
    (   Left == true -> call(Goal)
    ;   triggers(Left, Variables), wait_on(Variables, when(_, Left, Goal))
    ).

% triggers(+Left, -Variables): oldest first.
triggers(Left, Variables) :- triggers(Left, Unsorted, []), sort(Unsorted, Variables).

triggers(nonvar(X), [X|Rest], Rest).
triggers($ground(_, [X|_]), [X|Rest], Rest).
triggers(?=(X, Y), Variables, Rest) :- unifiable(X, Y, Bindings), binding_sides(Bindings, Variables, Rest).
triggers((First, _), Variables, Rest) :- triggers(First, Variables, Rest).
triggers((First ; Second), Variables, Rest) :- triggers(First, Variables, Middle), triggers(Second, Middle, Rest).

binding_sides([], Rest, Rest).
binding_sides([Variable = Value|Bindings], [Variable|Variables], Rest) :-
    ( var(Value) -> Variables = [Value|Later] ; Variables = Later ),
    binding_sides(Bindings, Later, Rest).

wait_on([], _).
wait_on([Variable|Variables], Record) :-
    ( get_attr(Variable, when, All) -> from_first_waiting(All, Records) ; Records = [] ),
    put_attr(Variable, when, [Record|Records]),
    wait_on(Variables, Record).

from_first_waiting(All, Records) :-
    ( All = [when(Done, _, _)|Older], nonvar(Done) -> from_first_waiting(Older, Records) ; Records = All ).

%! $wake_when(+Records, ?Value): a variable with these records has been bound
$wake_when(Records, Value) :-
    reverse(Records, Oldest),
    (   var(Value)
    ->  ( get_attr(Value, when, Own) -> append(Own, Records, All) ; All = Records ),
        put_attr(Value, when, All),
        call_those_that_hold(Oldest)
    ;   renew(Oldest)
    ).

call_those_that_hold([]).
call_those_that_hold([when(Done, Condition, Goal)|Records]) :-
    ( var(Done), remaining(Condition, Left), Left == true -> Done = true, call(Goal) ; true ),
    call_those_that_hold(Records).

renew([]).
renew([when(Done, Condition, Goal)|Records]) :-
    (   nonvar(Done) -> renew(Records)
    ;   Done = true,
        remaining(Condition, Left),
        ( Records == [] -> call_or_wait(Left, Goal) ; call_or_wait(Left, Goal), renew(Records) )
    ).

%! $when_goals(+Records, +Variable, +Style, ?Rest, -Goals): a record is shown with the oldest variable that it waits on
$when_goals([], _, _, Goals, Goals).
$when_goals([when(Done, Left, Goal)|Records], Variable, Style, Rest, Goals) :-
    (   var(Done), triggers(Left, [Oldest|_]), Oldest == Variable, \+ shown_later(Records, Done)
    ->  as_condition(Left, Condition),
        $shown_goal(Style, Goal, Shown),
        Later = [when(Condition, Shown)|Rest]
    ;   Later = Rest
    ),
    $when_goals(Records, Variable, Style, Later, Goals).

% A variable has a record twice if two that it waited on have been unified.
shown_later(Records, Done) :- member(when(Other, _, _), Records), Other == Done.

as_condition($ground(Term, _), ground(Term)) :- !.
as_condition((First, Second), (One, Other)) :- !, as_condition(First, One), as_condition(Second, Other).
as_condition((First ; Second), (One ; Other)) :- !, as_condition(First, One), as_condition(Second, Other).
as_condition(Condition, Condition).
