#!/usr/bin/env prolog
% A filter that lists the most frequent words of its input: ten of them, or as many as its argument says.
%
%     examples/word_count.pl 5 < LICENSE

:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments),
    (   wanted(Arguments, Wanted) -> count_lines, report(Wanted)
    ;   format(user_error, 'usage: word_count.pl [NUMBER] < TEXT~n', []), halt(2)
    ).

wanted([], 10).
wanted([Argument], Wanted) :- atom_number(Argument, Wanted), integer(Wanted).

% A selector that is a variable gives the default: a word that has no count of its own has occurred 0 times.
:- occurrences(_) := 0.

count_lines :-
    read_line_to_codes(user_input, Line),
    (   Line == end_of_file -> true
    ;   forall(word_in(Line, Word), occurrences(Word) := occurrences(Word) + 1),
        count_lines
    ).

word_in(Line, Word) :-
    downcase_atom(Line, Text),
    re_groups('\\p{Letter}+', Text, [Word]).

% The global variable is an ordinary predicate, with its value first.
report(Wanted) :-
    findall(Count-Word, ( occurrences(Count, Word), Count > 0 ), Pairs),
    sort(2, @<, Pairs, ByWord),
    sort(1, @>=, ByWord, ByCount),
    forall(limit(Wanted, member(Count-Word, ByCount)), format('~t~d~7| ~w~n', [Count, Word])).
