% Checks a configuration, and reports through the message system.
:- initialization(main, main).

:- multifile prolog:message//1, user:message_hook/3, error:has_type/2.

error:has_type(port, X) :- integer(X), between(1, 65535, X).

prolog:message(config(unknown(Key, Known))) -->
    [ 'Unknown setting ~q.'-[Key], nl, 'Choose from:' ],
    choices(Known).
prolog:message(config(bad(Key, Type, Value))) -->
    [ '~w must be ~p, not ~q'-[Key, Type, Value] ].
prolog:message(config(checked(N))) -->
    [ 'Checked ~D settings'-[N] ].

choices([]) --> [].
choices([H|T]) --> [ ' ~w'-[H] ], choices(T).

user:message_hook(config(_), Kind, Lines) :-
    Kind \== silent,
    flag(Kind, N, N + 1),
    format(atom(Prefix), '[~w] ', [Kind]),
    print_message_lines(user_output, Prefix, Lines).

setting(host, atom).
setting(port, port).
setting(mode, oneof([fast, safe])).
setting(retries, list(nonneg)).

check(Key = Value) :-
    setting(Key, Type), !,
    (   is_of_type(Type, Value)
    ->  print_message(silent, config(fine(Key)))
    ;   print_message(error, config(bad(Key, Type, Value)))
    ).
check(Key = _) :-
    findall(K, setting(K, _), Known),
    print_message(warning, config(unknown(Key, Known))).

main :-
    Settings = [host = "localhost", port = 70000, mode = safe, colour = red, retries = [1, 2]],
    maplist(check, Settings),
    length(Settings, N),
    print_message(informational, config(checked(N))),
    print_message(warning, format("~w goes to standard error", [this])),
    flag(error, Errors, Errors),
    format("~d errors~n", [Errors]).
