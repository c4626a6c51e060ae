:- module(account, [open_account/1, close_account/1, deposit/2, withdraw/2, balance/2]).
:- use_module(library(error)).
:- use_module(library(gensym)).

:- dynamic balance/2.

open_account(Id) :- gensym(account_, Id), assertz(balance(Id, 0)).

close_account(Id) :- retractall(balance(Id, _)).

deposit(Id, Amount) :- must_be(positive_integer, Amount), change(Id, Amount).

withdraw(Id, Amount) :- must_be(positive_integer, Amount), Change is -Amount, change(Id, Change).

change(Id, Change) :-
    (   clause(balance(Id, Old), true, Ref) -> true ; existence_error(account, Id) ),
    New is Old + Change,
    (   New >= 0 -> true ; permission_error(overdraw, account, Id) ),
    erase(Ref),
    assertz(balance(Id, New)).
