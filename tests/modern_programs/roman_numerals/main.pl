% An exercise with its tests: Roman numerals, in both directions.
:- use_module(library(plunit)).
:- initialization(main, main).

numeral(1000, "M"). numeral(900, "CM"). numeral(500, "D"). numeral(400, "CD").
numeral(100, "C").  numeral(90, "XC").  numeral(50, "L").  numeral(40, "XL").
numeral(10, "X").   numeral(9, "IX").   numeral(5, "V").   numeral(4, "IV").
numeral(1, "I").

roman(Number, Text) :-
    must_be(between(1, 3999), Number),
    phrase(letters(Number), Parts),
    atomics_to_string(Parts, Text).

letters(0) --> !.
letters(N) --> { numeral(V, S), V =< N, !, M is N - V }, [S], letters(M).

atomics_to_string(Parts, Text) :-
    with_output_to(string(Text), maplist(write, Parts)).

arabic("", 0) :- !.
arabic(Text, N) :- numeral(V, S), string_concat(S, Rest, Text), !, arabic(Rest, M), N is M + V.

pending :-
    current_prolog_flag(argv, Argv),
    memberchk('--all', Argv) -> true ; write("TEST IS PENDING\n"), fail.

:- begin_tests(roman).

test(one, condition(true)) :- roman(1, "I").
test(subtraction, true(Text == "MCMXCIV")) :- roman(1994, Text).
test(skipped, condition(pending)) :- roman(2, "III").
test(zero, error(type_error(_, 0))) :- must_be(positive_integer, 0).
test(too_large, throws(error(_, _))) :- roman(4000, _).
test(nonsense, fail) :- arabic("XQ", _).
test(fives, all(S == ["D", "L", "V"])) :- member(V, [500, 50, 5]), numeral(V, S).
test(round_trip, [forall(member(N, [4, 49, 3888])), true(M =:= N)]) :-
    roman(N, Text), arabic(Text, M),
    format("~w is ~s~n", [N, Text]).

:- end_tests(roman).

main :- ( run_tests -> writeln(passed) ; writeln(failed) ).
