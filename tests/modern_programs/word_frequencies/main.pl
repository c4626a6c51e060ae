% Counts the words on standard input, and draws the commonest as bars.
:- use_module(library(readutil)).
:- use_module(library(ordsets)).
:- initialization(main, main).

stop_words(Set) :- list_to_ord_set([the, a, of, and, to, in, it, is], Set).

lines(Stream, Lines) :-
    read_line_to_string(Stream, Line),
    (   Line == end_of_file
    ->  Lines = []
    ;   Lines = [Line|Rest],
        lines(Stream, Rest)
    ).

words(Line, Words) :-
    string_lower(Line, Lower),
    normalize_space(string(Tidy), Lower),
    split_string(Tidy, " ", ".,;:!?\"", Parts),
    findall(Word, ( member(Part, Parts), Part \== "", atom_string(Word, Part) ), Words).

bar(Word-Count) :-
    format("~w~t~10|~t~d~3+ ~*c~n", [Word, Count, Count, 0'#]).

main :-
    prompt(_, ''),
    set_stream(user_input, encoding(utf8)),
    set_stream(user_output, encoding(utf8)),
    lines(user_input, Lines),
    maplist(words, Lines, Nested),
    append(Nested, All),
    stop_words(Stop),
    exclude({Stop}/[W]>>ord_memberchk(W, Stop), All, Words),
    msort(Words, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, Ranked),
    forall(limit(6, member(Pair, Ranked)), bar(Pair)),
    pairs_keys(Counts, Distinct),
    max_member([A, B]>>( atom_length(A, M), atom_length(B, N), M =< N ), Longest, Distinct),
    format("~`-t~20|~nlongest: ~w~n", [Longest]).
