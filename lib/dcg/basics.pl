% library(dcg/basics): non-terminals for the numbers, words and layout of a text that is a list of codes.
%: needs use_module
%
% S0 is the list before a non-terminal, and S the list after it. Each loop has a fast path for as long as the next cell
% is there and holds a code. That path decides by tests alone, which compile without a choice point. Whatever else comes
% goes to a general loop that unifies: the end, a character, or the unbound tail of a lazy or unfinished list.

% class_run(+Class, ?Codes)//: the general loop, which takes as many codes of Class as Codes has room for.
class_run(Class, Codes, S0, S) :-
    (   S0 = [Code|S1], Codes = [Code|Rest], in_class(Code, Class) -> class_run(Class, Rest, S1, S)
    ;   Codes = [], S = S0
    ).

in_class(Code, Class) :-
    (   Class = none_of(Stops) -> \+ memberchk(Code, Stops)
    ;   Class = given(Type) -> nonvar(Code), code_type(Code, Type)
    ;   Class == visible -> ( var(Code) -> code_type(Code, graph) ; code_type(Code, print), \+ code_type(Code, space) )
    ;   Class == name -> continues_name(Code)
    ;   code_type(Code, Class)
    ).

% Layout

%! blank(?S0, ?S): one space, tab or line end
blank([Code|S], S) :-
    (   integer(Code), Code >= 0, Code < 128 -> ( Code =:= 32 -> true ; Code >= 9, Code =< 13 )
    ;   in_class(Code, given(space))
    ).

%! blanks(?S0, ?S)
blanks(S0, S) :-
    (   compound(S0)
    ->  S0 = [Code|S1],
        (   integer(Code), Code > 32, Code < 128 -> S = S0
        ;   Code == 32 -> blanks(S1, S)
        ;   Code == 10 -> blanks(S1, S)
        ;   blank(S0, _) -> blanks(S1, S)
        ;   S = S0
        )
    ;   class_run(given(space), _, S0, S)
    ).

%! white(?S0, ?S): one space or tab
white([Code|S], S) :-
    (   integer(Code) -> ( Code =:= 32 -> true ; Code =:= 9 )
    ;   in_class(Code, given(white))
    ).

%! whites(?S0, ?S)
whites(S0, S) :-
    (   compound(S0)
    ->  S0 = [Code|S1],
        (   Code == 32 -> whites(S1, S)
        ;   Code == 9 -> whites(S1, S)
        ;   integer(Code) -> S = S0
        ;   class_run(given(white), _, S0, S)
        )
    ;   class_run(given(white), _, S0, S)
    ).

%! blanks_to_nl(?S0, ?S): blanks up to and including a line end, or up to the end of the input
blanks_to_nl(S0, S) :-
    (   S0 = [Code|S1] -> ( Code = 10 -> S = S1 ; blank(S0, _), blanks_to_nl(S1, S) )
    ;   eos(S0, S)
    ).

%! eol(?S0, ?S): a line end, or the end of the input
eol(S0, S) :-
    (   compound(S0) -> S0 = [Code|S1], line_end_from(Code, S1, S)
    ;   S0 = [Code|S1] -> line_end_from(Code, S1, S)
    ;   eos(S0, S)
    ).

line_end_from(Code, S0, S) :- ( Code == 13 -> S0 = [10|S] ; Code = 10, S = S0 ).

%! eos(?S0, ?S)
eos([], []).

%! remainder(?Codes, ?S0, ?S)
remainder(Codes, Codes, []).

% Words

%! nonblank(?Code, ?S0, ?S): one visible character
nonblank(Code, [Code|S], S) :- ( integer(Code), Code < 127 -> Code > 32 ; in_class(Code, visible) ).

%! nonblanks(?Codes, ?S0, ?S)
nonblanks(Codes, S0, S) :-
    (   compound(S0), var(Codes)
    ->  S0 = [Code|S1],
        (   integer(Code), Code < 127
        ->  ( Code > 32 -> Codes = [Code|Rest], nonblanks(Rest, S1, S) ; Codes = [], S = S0 )
        ;   class_run(visible, Codes, S0, S)
        )
    ;   class_run(visible, Codes, S0, S)
    ).

%! string(?Codes, ?S0, ?S): any codes, the fewest first
string([], S, S).
string([Code|Codes], [Code|S0], S) :- string(Codes, S0, S).

%! string_without(+Stops, ?Codes, ?S0, ?S): all the codes before the first that is among Stops, a list or a string
string_without(Stops, Codes, S0, S) :-
    (   compound(Stops) -> until_listed(Stops, Codes, S0, S)
    ;   $policy(has_strings), string(Stops) -> string_codes(Stops, List), until_listed(List, Codes, S0, S)
    ;   class_run(none_of(Stops), Codes, S0, S)
    ).

% Most grammars stop at no more than three codes, and comparing with each costs less than searching the list.
until_listed(Stops, Codes, S0, S) :-
    (   three_stops(Stops, A, B, C), integer(A), integer(B), integer(C) -> until_any(A, B, C, Codes, S0, S)
    ;   class_run(none_of(Stops), Codes, S0, S)
    ).

three_stops([A|Others], A, B, C) :-
    (   Others == [] -> B = A, C = A
    ;   nonvar(Others), Others = [B|Last], ( Last == [] -> C = B ; nonvar(Last), Last = [C|End], End == [] )
    ).

until_any(A, B, C, Codes, S0, S) :-
    (   compound(S0), var(Codes)
    ->  S0 = [Code|S1],
        (   integer(Code)
        ->  (   Code =\= A, Code =\= B, Code =\= C -> Codes = [Code|Rest], until_any(A, B, C, Rest, S1, S)
            ;   Codes = [], S = S0
            )
        ;   class_run(none_of([A, B, C]), Codes, S0, S)
        )
    ;   class_run(none_of([A, B, C]), Codes, S0, S)
    ).

%! alpha_to_lower(?Lower, ?S0, ?S): one letter of either case
alpha_to_lower(Lower, [Code|S], S) :-
    (   integer(Code), Code < 128
    ->  (   Code >= 0'a -> Code =< 0'z, Lower = Code
        ;   Code >= 0'A, Code =< 0'Z, ( Lower == Code -> true ; Lower is Code + 32 )
        )
    ;   var(Code) -> Lower = Code
    ;   code_type(Code, alpha),
        (   Lower == Code -> true
        ;   code_type(Code, upper(Small)) -> Lower = Small
        ;   atom(Code) -> char_code(Code, Lower)
        ;   Lower = Code
        )
    ).

%! prolog_var_name(?Name, ?S0, ?S)
prolog_var_name(Name, [First|S0], S) :-
    ( First == 0'_ -> true ; First == '_' -> true ; code_type(First, upper) -> true ),
    class_run(name, Rest, S0, S),
    atom_codes(Read, [First|Rest]),
    Name = Read.

continues_name(Code) :-
    ( $policy(has_swi_predicates) -> code_type(Code, prolog_identifier_continue) ; code_type(Code, csym) ).

%! atom(+Term, ?S0, ?S): the text that write/1 makes of Term
atom(Term, S0, S) :-
    (   var(Term) -> $raise(instantiation_error, atom(Term, S0, S))
    ;   format(codes(S0, S), '~w', [Term])
    ).

% Numbers

%! digit(?Code, ?S0, ?S)
digit(Code, [Code|S], S) :- ( integer(Code) -> Code >= 0'0, Code =< 0'9 ; code_type(Code, digit) ).

%! digits(?Codes, ?S0, ?S)
digits(Codes, S0, S) :-
    (   compound(S0), var(Codes)
    ->  S0 = [Code|S1],
        (   integer(Code)
        ->  ( Code >= 0'0, Code =< 0'9 -> Codes = [Code|Rest], digits(Rest, S1, S) ; Codes = [], S = S0 )
        ;   class_run(digit, Codes, S0, S)
        )
    ;   class_run(digit, Codes, S0, S)
    ).

%! integer(?Integer, ?S0, ?S): reads digits with an optional sign, or matches the text of a given Integer
integer(Integer, S0, S) :-
    (   var(Integer)
    ->  S0 = [Code|S1],
        (   Code == 0'- -> unsigned_integer(Size, S1, S), Integer is -Size
        ;   Code == 0'+ -> unsigned_integer(Integer, S1, S)
        ;   unsigned_integer(Integer, S0, S)
        )
    ;   format(codes(S0, S), '~d', [Integer])
    ).

unsigned_integer(Integer, S0, S) :-
    S0 = [Code|S1],
    (   integer(Code) -> Code >= 0'0, Code =< 0'9, First is Code - 0'0, further_digits(First, Integer, S1, S)
    ;   digits([Digit|Digits], S0, S), number_codes(Integer, [Digit|Digits])
    ).

% further_digits(+SoFar, -Integer)//: adding digits one by one to a big integer would take quadratic time, so those that
% do not fit into a cell are converted together.
further_digits(SoFar, Integer, S0, S) :-
    (   compound(S0), SoFar < 100000000000000000
    ->  S0 = [Code|S1],
        (   integer(Code)
        ->  (   Code >= 0'0, Code =< 0'9 -> Next is SoFar * 10 + Code - 0'0, further_digits(Next, Integer, S1, S)
            ;   Integer = SoFar, S = S0
            )
        ;   further_digits_together(SoFar, Integer, S0, S)
        )
    ;   further_digits_together(SoFar, Integer, S0, S)
    ).

further_digits_together(SoFar, Integer, S0, S) :-
    class_run(digit, Digits, S0, S),
    (   Digits == [] -> Integer = SoFar
    ;   number_codes(Low, Digits), length(Digits, Count), Integer is SoFar * 10 ^ Count + Low
    ).

%! number(?Number, ?S0, ?S): reads an integer with an optional fraction and exponent, or matches the text of a Number
number(Number, S0, S) :-
    (   var(Number)
    ->  S0 = [Code|S1],
        (   Code == 0'- -> unsigned_number(Size, S1, S), Number is -Size
        ;   Code == 0'+ -> unsigned_number(Number, S1, S)
        ;   unsigned_number(Number, S0, S)
        )
    ;   number(Number) -> number_codes(Number, Codes), append(Codes, S, S0)
    ;   $wrong_type(number, Number, number(Number, S0, S))
    ).

%! float(?Real, ?S0, ?S): a number that is no integer
float(Real, S0, S) :-
    number(Real, S0, S),
    float(Real).

unsigned_number(Number, S0, S) :-
    unsigned_integer(Whole, S0, S1),
    (   compound(S1)
    ->  S1 = [Code|S2],
        (   integer(Code), Code =\= 0'., Code =\= 0'e, Code =\= 0'E -> Number = Whole, S = S1
        ;   Code == 0'., exact_fraction(S2, Whole, 1, Real, S3) -> Number = Real, S = S3
        ;   fraction_and_exponent(Whole, Number, S1, S)
        )
    ;   fraction_and_exponent(Whole, Number, S1, S)
    ).

% exact_fraction(+S0, +Digits, +Scale, -Real, -S): if a real holds both Digits and Scale exactly, dividing them rounds
% as the reader does. Fails for any other fraction, and before an exponent.
exact_fraction([Code|S0], Digits, Scale, Real, S) :-
    integer(Code),
    (   Code >= 0'0, Code =< 0'9
    ->  Digits < 900000000000000,
        Scale < 900000000000000,
        MoreDigits is Digits * 10 + Code - 0'0,
        LargerScale is Scale * 10,
        nonvar(S0),
        exact_fraction(S0, MoreDigits, LargerScale, Real, S)
    ;   Scale > 1, Code =\= 0'e, Code =\= 0'E,
        Real is float(Digits) / Scale,
        S = [Code|S0]
    ).

fraction_and_exponent(Whole, Number, S0, S) :-
    ( S0 = [0'.|S1], digits([Digit|Digits], S1, S2) -> Fraction = [Digit|Digits] ; Fraction = [], S2 = S0 ),
    (   S2 = [Mark|S3], ( Mark == 0'e ; Mark == 0'E )
    ->  integer(Exponent, S3, S),
        real_of_parts(Whole, Fraction, Exponent, Number)
    ;   S = S2,
        ( Fraction == [] -> Number = Whole ; real_of_parts(Whole, Fraction, 0, Number) )
    ).

real_of_parts(Whole, Fraction, Exponent, Real) :-
    format(codes(Codes), '~d.~s0e~d', [Whole, Fraction, Exponent]),
    number_codes(Real, Codes).

%! xdigit(?Weight, ?S0, ?S): one hexadecimal digit
xdigit(Weight, [Code|S], S) :-
    (   integer(Code)
    ->  (   Code =< 0'9 -> Code >= 0'0, Weight is Code - 0'0
        ;   Code >= 0'a -> Code =< 0'f, Weight is Code - 0'a + 10
        ;   Code >= 0'A, Code =< 0'F, Weight is Code - 0'A + 10
        )
    ;   nonvar(Code) -> code_type(Code, xdigit(Weight))
    ;   between(0, 15, Weight), ( Weight < 10 -> Code is 0'0 + Weight ; Code is 0'a + Weight - 10 )
    ).

%! xdigits(?Weights, ?S0, ?S)
xdigits(Weights, S0, S) :-
    (   Weights = [Weight|Rest], xdigit(Weight, S0, S1) -> xdigits(Rest, S1, S)
    ;   Weights = [], S = S0
    ).

%! xinteger(?Integer, ?S0, ?S): integer//1 in hexadecimal
xinteger(Integer, S0, S) :-
    (   integer(Integer) -> format(codes(S0, S), '~16r', [Integer])
    ;   S0 = [Code|S1],
        (   Code == 0'- -> unsigned_hexadecimal(Size, S1, S), Integer is -Size
        ;   Code == 0'+ -> unsigned_hexadecimal(Integer, S1, S)
        ;   unsigned_hexadecimal(Integer, S0, S)
        )
    ).

unsigned_hexadecimal(Integer, S0, S) :-
    xdigits([Weight|Weights], S0, S),
    hexadecimal_value(Weights, Weight, Integer).

hexadecimal_value([], Integer, Integer).
hexadecimal_value([Weight|Weights], SoFar, Integer) :-
    Next is SoFar * 16 + Weight,
    hexadecimal_value(Weights, Next, Integer).
