% library(writef): the formatted output of Edinburgh Prolog. A directive that is unknown, or that finds no argument, is
% written as it stands.

%! writef(+Template)
writef(Template) :- writef(Template, []).

%! writef(+Template, +Arguments)
writef(Template, Arguments) :-
    (   var(Arguments) -> $raise(instantiation_error, writef(Template, Arguments))
    ;   format(codes(Codes), '~s', [Template]),
        write_template(Codes, Arguments)
    ).

%! swritef(-Text, +Template)
swritef(Text, Template) :- swritef(Text, Template, []).

%! swritef(-Text, +Template, +Arguments): Text is a string, or an atom where there are none
swritef(Text, Template, Arguments) :-
    ( $policy(has_strings) -> Sink = string(Text) ; Sink = atom(Text) ),
    with_output_to(Sink, $writef(Template, Arguments)).

%! $writef(+Template, +Arguments): the library's writef/2, even if the program has one of its own
$writef(Template, Arguments) :- writef(Template, Arguments).

write_template([], _).
write_template([Code|Codes], Arguments) :-
    (   Code =:= 0'%, writef_directive(Codes, Rest, Arguments, Left) -> write_template(Rest, Left)
    ;   Code =:= 0'\\, writef_escape(Codes, Rest, Escaped) -> put_code(Escaped), write_template(Rest, Arguments)
    ;   put_code(Code), write_template(Codes, Arguments)
    ).

writef_escape([Code|Codes], Rest, Escaped) :-
    (   memberchk(Code-Meant, [0'n-10, 0'l-10, 0'r-10, 0't-9, 0'%-0'%, 0'\\-0'\\]) -> Escaped = Meant, Rest = Codes
    ;   writef_number([Code|Codes], Rest, Escaped)
    ).

% writef_number(+Codes, -Rest, -Number): from one to three digits.
writef_number(Codes, Rest, Number) :-
    member(Digits, [[_, _, _], [_, _], [_]]),
    append(Digits, Rest, Codes),
    \+ ( member(Digit, Digits), \+ code_type(Digit, digit) ),
    !,
    number_codes(Number, Digits).

writef_directive([Code|Codes], Rest, Arguments, Left) :-
    (   writef_number([Code|Codes], [Letter|Rest], Width)
    ->  Arguments = [Term|Left], write_in_column(Letter, Width, Term)
    ;   Rest = Codes, writef_letter(Code, Arguments, Left)
    ).

writef_letter(0'w, [Term|Left], Left) :- write(Term).
writef_letter(0'q, [Term|Left], Left) :- writeq(Term).
writef_letter(0'p, [Term|Left], Left) :- print(Term).
writef_letter(0't, [Term|Left], Left) :- print(Term).
writef_letter(0'd, [Term|Left], Left) :- write_canonical(Term).
writef_letter(0's, [Text|Left], Left) :- is_list(Text), format('~s', [Text]).
writef_letter(0'n, [Code|Left], Left) :- ( atom(Code) -> put_char(Code) ; put_code(Code) ).
writef_letter(0'r, [Term, Count|Left], Left) :- Times is Count, ( between(1, Times, _), write(Term), fail ; true ).
writef_letter(0'f, Left, Left) :- flush_output.

% However long the text is, a column keeps a space on each side where it would be filled.
write_in_column(Letter, Width, Term) :-
    ( is_code_list(Term) -> Codes = Term ; write_to_codes(Term, Codes) ),
    length(Codes, Length),
    Room is Width - Length,
    (   memberchk(Letter, "lL") -> Before = 0, After is max(Room, 1)
    ;   memberchk(Letter, "rR") -> Before is max(Room, 1), After = 0
    ;   memberchk(Letter, "cC"), After is max(Room, 2) // 2, Before is max(Room, 2) - After
    ),
    format('~*c~s~*c', [Before, 32, Codes, After, 32]).

is_code_list(Term) :-
    is_list(Term),
    \+ ( member(Code, Term), \+ ( integer(Code), Code >= 0, Code =< 0x10FFFF ) ).
