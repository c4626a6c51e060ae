% Runs the tests that stand beside a module.
:- use_module(account).
:- initialization(main, main).

main :-
    load_test_files([]),
    forall(member(Unit, [account, broken]),
           (   run_tests(Unit)
           ->  format("~w: ok~n", [Unit])
           ;   format("~w: FAILED~n", [Unit])
           )).
