% Bank accounts in the database, with exceptions and transactions that roll back.

:- use_module(library(error)).
:- dynamic balance/2.

open_account(Amount, Id) :-
    gensym(account, Id),
    assertz(balance(Id, Amount)).

change(Id, Delta) :-
    ( retract(balance(Id, Old)) -> true ; throw(error(existence_error(account, Id), change/2)) ),
    New is Old + Delta,
    assertz(balance(Id, New)),
    (   New >= 0 -> true
    ;   Missing is -New, throw(overdrawn(Id, Missing))
    ).

transfer(From, To, Amount) :-
    must_be(positive_integer, Amount),
    change(To, Amount),
    change(From, -Amount).

share(From, Recipients, Amount) :-
    length(Recipients, Count),
    Each is Amount // Count,
    forall(member(To, Recipients), transfer(From, To, Each)).

atomically(Goal) :-
    findall(balance(Id, B), balance(Id, B), Snapshot),
    catch(Goal, Error, (restore(Snapshot), throw(Error))).

restore(Snapshot) :-
    retractall(balance(_, _)),
    maplist(assertz, Snapshot).

attempt(Goal) :-
    format("~q: ", [Goal]),
    catch(setup_call_cleanup(true, (atomically(Goal), writeln(ok)), count_attempt), Error, describe(Error)).

count_attempt :-
    nb_getval(attempts, N),
    M is N + 1,
    nb_setval(attempts, M).

describe(overdrawn(Id, Missing)) :- format("~w lacks ~2d~n", [Id, Missing]).
describe(error(Formal, _)) :- format("refused, ~q~n", [Formal]).

main :-
    nb_setval(attempts, 0),
    maplist(open_account, [10000, 2550, 0], [A, B, C]),
    maplist(attempt, [ transfer(A, B, 1999),
                       transfer(C, A, 5),
                       transfer(A, nobody, 100),
                       transfer(A, B, -3),
                       transfer(A, B, lots),
                       share(B, [A, C], 4000),
                       share(B, [A, C], 1000),
                       share(A, [], 10) ]),
    setof(Id-Cents, balance(Id, Cents), Accounts),
    forall(member(Id-Cents, Accounts), format("~w~t~2d~18|~n", [Id, Cents])),
    aggregate_all(sum(Cents), balance(_, Cents), Total),
    assertion(Total =:= 12550),
    nb_getval(attempts, Attempts),
    format("~d attempts, total ~2d~n", [Attempts, Total]).
