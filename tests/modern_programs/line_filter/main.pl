#!/usr/bin/env swipl
% Prints the lines of files that contain a word.
:- use_module(library(main)).
:- use_module(library(option)).
:- initialization(main, main).

opt_type(ignore_case, ignore_case, boolean).
opt_type(i, ignore_case, boolean).
opt_type(n, numbers, boolean).
opt_type(max, max, natural).
opt_type(label, label, atom).

opt_help(ignore_case, "Treat capitals as small letters").
opt_help(numbers, "Show line numbers").
opt_help(max, "Stop after so many lines of a file").

main(Argv) :-
    argv_options(Argv, [Word|Files], Options),
    print(Options), nl,
    maplist(search(Word, Options), Files).

search(Word, Options, File) :-
    option(max(Max), Options, infinite),
    setup_call_cleanup(
        open(File, read, In),
        forall(limit(Max, ( call_nth(line(In, Line), N), matches(Word, Line, Options) )),
               show(File, N, Line, Options)),
        close(In)).

line(In, Line) :-
    repeat,
    read_line_to_string(In, Line0),
    ( Line0 == end_of_file -> !, fail ; Line = Line0 ).

matches(Word, Line, Options) :-
    option(ignore_case(true), Options), !,
    sub_atom_icasechk(Line, _, Word).
matches(Word, Line, _) :-
    once(sub_string(Line, _, _, _, Word)).

show(File, N, Line, Options) :-
    file_name_extension(Base, _, File),
    option(label(Label), Options, ''),
    ( option(numbers(true), Options) -> format(atom(Place), "~w:~d", [Base, N]) ; Place = Base ),
    format("~w~w: ~s~n", [Label, Place, Line]).
