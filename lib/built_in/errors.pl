% The argument errors that the library raises.
%
% $raise/2 succeeds when the program's error/2 does, and that stands for the success of the faulty goal. So throughout
% the library, raising an error is the last thing that its branch does.

%! $wrong_type(+Type, ?Culprit, +Goal): Goal needs a Type where it has Culprit
$wrong_type(Type, Culprit, Goal) :-
    (   var(Culprit) -> $raise(instantiation_error, Goal)
    ;   $raise(type_error(Type, Culprit), Goal)
    ).

%! $not_a_list(?Culprit, +Goal): Goal needs a list where it has Culprit, which may be a partial list
$not_a_list(Culprit, Goal) :-
    (   $cyclic_list(Culprit) -> $endless(Goal)
    ;   $list_fault(Culprit, Formal), $raise(Formal, Goal)
    ).

%! $list_fault(?Culprit, -Formal): why Culprit is no list
$list_fault(Culprit, Formal) :-
    (   $list_or_partial_list(Culprit) -> Formal = instantiation_error
    ;   Formal = type_error(list, Culprit)
    ).

%! $refuse_list(?Culprit, +Goal): Goal has Culprit, for which $unfit_list/1 holds
$refuse_list(Culprit, Goal) :-
    (   $cyclic_list(Culprit) -> $endless(Goal)
    ;   $no_rule(lists, Goal)
    ).

%! $no_rule(+Library, +Goal): the error that SWI-Prolog has for Goal, since Library defines it by => rules there
$no_rule(Library, Goal) :- $raise(existence_error(matching_rule, Library:Goal), Goal).

%! $endless(+Goal): Goal would have to reach the end of a cyclic list
$endless(Goal) :- $raise(representation_error(acyclic_term), Goal).

%! $culprit_goal(?Goal, -Culprit): Goal as an error term names it
$culprit_goal(Goal, Culprit) :-
    ( $policy(has_modules), \+ subsumes_term(_:_, Goal) -> Culprit = user:Goal ; Culprit = Goal ).
