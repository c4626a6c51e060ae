% A program in an older style, with the names that older libraries had.
:- use_module(library(lists)).
:- use_module(library(writef)).
:- use_module(library(quintus), [otherwise/0]).
:- initialization(main, main).

:- dynamic born/3.

load(File) :-
    seeing(Old), see(File),
    repeat,
    read(Term),
    ( Term == end_of_file -> ! ; assert(Term), fail ),
    seen, see(Old).

full_name(First, Name) :-
    born(First, Last, _),
    concat_atom([First, Last], ' ', Name).

generation(Year, Generation) :-
    (   Year < 1950 -> Generation = elder
    ;   Year < 1980 -> Generation = middle
    ;   otherwise -> Generation = young
    ).

show(First) :-
    full_name(First, Name), born(First, _, Year), generation(Year, Generation),
    writef('%15l%6r  %w\n', [Name, Year, Generation]).

recent(First) :- born(First, _, Year), Year > 1960.

ask(Question) :-
    write(Question), write(' (y/n)? '), ttyflush,
    get_single_char(Key), put(Key), nl,
    Key =:= 0'y.

main :-
    load('people.txt'),
    setof(F, L^Y^born(F, L, Y), People),
    checklist(show, People),
    sublist(recent, People, Recent),
    merge_set(Recent, [adam, zoe], Guests),
    ( ask('Show the guests') -> writef('Guests: %w\n', [Guests]) ; true ),
    ( ask('Show the years') -> forall(born(_, _, Year), writeln(Year)) ; writef('%r\n', ['-', 10]) ).
