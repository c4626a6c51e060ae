% library(debug): assertions.

%! assertion(:Goal): an error unless Goal succeeds; binds nothing
assertion(Goal) :-
    (   assertion_fault(Goal, Reason) -> $culprit_goal(Goal, Culprit), $raise(assertion_error(Reason, Culprit), assertion(Goal))
    ;   true
    ).

% assertion_fault(:Goal, -Reason): Reason is fail, or the ball that Goal threw.
assertion_fault(Goal, Reason) :-
    ( catch(Goal, Reason, true) -> nonvar(Reason) ; Reason = fail ).
