% Infers the types of a functional program by unification, with an occurs check and polymorphic definitions.
% size 100, repeats 300, answer typed(11)

benchmark(Size, typed(Depth)) :-
    nested(Size, Body),
    definitions(Definitions),
    primitives(Primitives),
    define(Definitions, Primitives, Environment),
    type(Body, Environment, Type),
    depth(Type, Depth).

primitives([
    nil-poly(seq(_)), cons-poly(fn(A, fn(seq(A), seq(A)))), head-poly(fn(seq(B), B)), tail-poly(fn(seq(C), seq(C))),
    empty-poly(fn(seq(_), bool)), plus-poly(fn(int, fn(int, int)))]).

definitions([
    compose = lambda(f, lambda(g, lambda(x, ap(f, ap(g, x))))),
    fold = lambda(f, lambda(z, lambda(xs,
        if(ap(empty, xs), z, ap(f, ap(head, xs), ap(ap(fold, f, z), ap(tail, xs))))))),
    map = lambda(f, ap(fold, ap(compose, cons, f), nil)),
    single = lambda(x, ap(cons, x, nil)),
    twice = lambda(f, ap(compose, f, f))]).

nested(0, ap(map, ap(twice, ap(plus, 1)), ap(single, 0))) :- !.
nested(Count, ap(map, Function, Inner)) :-
    ( Count mod 10 =:= 0 -> Function = single ; Function = ap(twice, ap(compose, head, single)) ),
    Remaining is Count - 1,
    nested(Remaining, Inner).

define([], Environment, Environment).
define([Name = Body|Definitions], Environment0, Environment) :-
    type(Body, [Name-mono(Own)|Environment0], Type),
    unify(Own, Type),
    define(Definitions, [Name-poly(Type)|Environment0], Environment).

type(Number, _, int) :- integer(Number), !.
type(Name, Environment, Type) :- atom(Name), !, look_up(Environment, Name, Scheme), instantiate(Scheme, Type).
type(lambda(Name, Body), Environment, fn(From, To)) :- type(Body, [Name-mono(From)|Environment], To).
type(ap(Function, Argument), Environment, Type) :-
    type(Function, Environment, FunctionType),
    type(Argument, Environment, ArgumentType),
    unify(FunctionType, fn(ArgumentType, Type)).
type(ap(Function, First, Second), Environment, Type) :- type(ap(ap(Function, First), Second), Environment, Type).
type(if(Test, Then, Else), Environment, Type) :-
    type(Test, Environment, TestType),
    unify(TestType, bool),
    type(Then, Environment, Type),
    type(Else, Environment, ElseType),
    unify(Type, ElseType).

look_up([Name-Scheme|_], Name, Scheme) :- !.
look_up([_|Environment], Name, Scheme) :- look_up(Environment, Name, Scheme).

instantiate(mono(Type), Type).
instantiate(poly(Scheme), Type) :- copy_term(Scheme, Type).

unify(X, Y) :- var(X), !, ( X == Y -> true ; absent(Y, X), X = Y ).
unify(X, Y) :- var(Y), !, absent(X, Y), Y = X.
unify(int, int).
unify(bool, bool).
unify(seq(X), seq(Y)) :- unify(X, Y).
unify(fn(From1, To1), fn(From2, To2)) :- unify(From1, From2), unify(To1, To2).

absent(Type, Variable) :- var(Type), !, Type \== Variable.
absent(int, _).
absent(bool, _).
absent(seq(Type), Variable) :- absent(Type, Variable).
absent(fn(From, To), Variable) :- absent(From, Variable), absent(To, Variable).

depth(int, 0).
depth(seq(Type), Depth) :- depth(Type, Inner), Depth is Inner + 1.
