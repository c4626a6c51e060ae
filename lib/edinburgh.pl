% library(edinburgh): what programs for DEC-10 Prolog and C-Prolog expect.

%! unknown(?Old, ?New): gets and sets the flag unknown, whose value error is called trace here
unknown(Old, New) :-
    current_prolog_flag(unknown, Before),
    unknown_action(Before, Old),
    unknown_action(After, New),
    !,
    set_prolog_flag(unknown, After).

unknown_action(error, trace).
unknown_action(fail, fail).
unknown_action(warning, warning).
