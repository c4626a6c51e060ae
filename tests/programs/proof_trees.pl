% A meta-interpreter that builds proof trees, with iterative deepening for a left-recursive program.

:- op(750, xfx, because).
:- dynamic parent/2, ancestor/2, sibling/2, cousin/2.

parent(ada, ben).
parent(ada, cleo).
parent(ben, dan).
parent(cleo, eve).
parent(eve, finn).

ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y).

sibling(X, Y) :- parent(P, X), parent(P, Y), X \== Y.

cousin(X, Y) :- parent(A, X), parent(B, Y), sibling(A, B).

% prove(+Goal, +Depth, -Proofs)
prove(true, _, []) :- !.
prove((A, B), Depth, Proofs) :- !,
    prove(A, Depth, PA),
    prove(B, Depth, PB),
    append(PA, PB, Proofs).
prove(Goal, _, [Goal because builtin]) :-
    predicate_property(Goal, built_in), !,
    call(Goal).
prove(Goal, Depth, [Goal because Proofs]) :-
    Depth > 0,
    Deeper is Depth - 1,
    clause(Goal, Body),
    prove(Body, Deeper, Proofs).

deepen(Goal, Depth, Proof) :-
    between(1, 6, Depth),
    prove(Goal, Depth, [Proof]), !.

print_proof(Indent, Goal because Reason) :-
    tab(Indent),
    (   Reason == builtin -> format("~q holds~n", [Goal])
    ;   Reason == [] -> format("~q is a fact~n", [Goal])
    ;   format("~q because~n", [Goal]),
        Next is Indent + 2,
        maplist(print_proof(Next), Reason)
    ).

explain(Goal) :-
    (   deepen(Goal, Depth, Proof)
    ->  format("Proved at depth ~d:~n", [Depth]),
        print_proof(2, Proof)
    ;   \+ \+ ( numbervars(Goal, 0, _), format("No proof of ~p~n", [Goal]) )
    ).

main :-
    explain(ancestor(ada, finn)),
    explain(cousin(dan, _)),
    explain(ancestor(finn, _)),
    forall(setof(D, P^prove(ancestor(A, D), 5, P), Ds), format("~w: ~w~n", [A, Ds])).
