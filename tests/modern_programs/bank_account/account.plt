:- use_module(account).

:- begin_tests(account, [setup(writeln(opening)), cleanup(writeln(closing))]).

test(starts_empty, [setup(open_account(A)), cleanup(close_account(A)), B == 0]) :-
    balance(A, B).
test(adds_up, [setup(open_account(A)), cleanup(close_account(A))]) :-
    maplist(deposit(A), [10, 20]), withdraw(A, 5),
    balance(A, B), assertion(B == 25).
test(overdraft, [setup(open_account(A)), error(permission_error(overdraw, account, A))]) :-
    withdraw(A, 1).
test(unknown, error(existence_error(account, nobody), _)) :- deposit(nobody, 1).
test(private, [nondet]) :- open_account(A), account:change(A, 3), member(B, [3, 4]), balance(A, B).
test(interest, blocked('not decided yet')) :- fail.

:- end_tests(account).

:- begin_tests(broken).
test(wrong, B == 1) :- open_account(A), balance(A, B).
:- end_tests(broken).
