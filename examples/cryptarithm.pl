% Solves sums of words, in which each letter stands for a digit of its own, with library(clpfd).
%
%     prolog -g main examples/cryptarithm.pl

:- use_module(library(clpfd)).

main :- forall(puzzle(Words, Total), solve(Words, Total)).

puzzle([send, more], money).
puzzle([forty, ten, ten], sixty).
puzzle([saturn, uranus, neptune, pluto], planets).

solve(Words, Total) :-
    letter_digits([Total|Words], Digits),
    pairs_values(Digits, Variables),
    Variables ins 0..9,
    all_different(Variables),
    maplist(word_value(Digits), [Total|Words], [Sum|Values]),
    sum(Values, #=, Sum),
    labeling([ff], Variables),
    atomic_list_concat(Words, ' + ', Question),
    atomic_list_concat(Values, ' + ', Answer),
    format('~w = ~w~n~w = ~w~n', [Question, Total, Answer, Sum]).

% letter_digits(+Words, -Digits): a pair Letter-Variable for each letter that occurs.
letter_digits(Words, Digits) :-
    setof(Letter, Word^Letters^(member(Word, Words), atom_chars(Word, Letters), member(Letter, Letters)), Alphabet),
    pairs_keys(Digits, Alphabet).

% A number does not start with a zero.
word_value(Digits, Word, Value) :-
    atom_chars(Word, [First|Rest]),
    memberchk(First-Leading, Digits),
    Leading #\= 0,
    foldl(append_digit(Digits), Rest, Leading, Expression),
    Value #= Expression.

append_digit(Digits, Letter, Before, 10 * Before + Digit) :- memberchk(Letter-Digit, Digits).
