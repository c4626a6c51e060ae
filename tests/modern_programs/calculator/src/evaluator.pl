:- module(evaluator, [run/3]).
:- use_module(parser).
:- use_module(library(assoc)).
:- use_module(library(terms), [mapargs/3]).

run(Name <- E, Env0, Env) :-
    catch(( value(Env0, E, V), put_assoc(Name, Env0, V, Env) ),
          error(Formal, _),
          ( format("~w: ~p~n", [Name, Formal]), Env = Env0 )).

value(_, N, V), number(N) => V = N.
value(Env, id(X), V) => ( get_assoc(X, Env, V) -> true ; existence_error(variable, X) ).
value(Env, E, V) => mapargs(value(Env), E, Known), V is Known.
