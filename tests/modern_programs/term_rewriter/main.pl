% Differentiates and simplifies expressions, and learns the results as clauses.
:- use_module(library(occurs)).
:- use_module(library(terms)).
:- use_module(library(varnumbers)).
:- use_module(library(listing)).
:- initialization(main, main).

:- op(700, xfx, ~>).
:- dynamic known/2.

term_expansion(Left ~> Right, rule(Left, Right)).

0 + X ~> X.
X + 0 ~> X.
1 * X ~> X.
X * 1 ~> X.
0 * _ ~> 0.
_ * 0 ~> 0.
X ^ 1 ~> X.

d(E, X, 0) :- free_of_term(X, E), !.
d(X, X, 1) :- !.
d(U + V, X, DU + DV) :- d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- d(U, X, DU), d(V, X, DV).
d(U ^ N, X, N * U ^ M * DU) :- succ(M, N), d(U, X, DU).
d(sin(U), X, cos(U) * DU) :- d(U, X, DU).

simplify(E0, E) :-
    (   compound(E0)
    ->  compound_name_arguments(E0, Name, Arguments0),
        maplist(simplify, Arguments0, Arguments),
        compound_name_arguments(E1, Name, Arguments),
        ( rule(E1, E) -> true ; E = E1 )
    ;   E = E0
    ).

learn(Text) :-
    term_string(E, Text),
    d(E, x, Raw), simplify(Raw, D),
    occurrences_of_term(x, D, Count),
    aggregate_all(count, sub_term(_, Raw), Size),
    format("~w: ~W (~d x, from ~d nodes)~n", [E, D, [spacing(next_argument)], Count, Size]),
    mapsubterms([x, '$VAR'(0)]>>true, known(E, D), Numbered),
    varnumbers(Numbered, Clause),
    assertz(Clause).

main :-
    maplist(learn, ["x^2 + 3*x", "sin(x*y)", "x * sin(x)^3"]),
    listing(known/2),
    portray_clause((slope(F, S) :- known(F, S), \+ S = 0 ; S = "flat")).
