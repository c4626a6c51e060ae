% A crane moves crates between stacks, one at a time or several at once.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(pio)).
:- use_module(library(clpfd), [transpose/2]).
:- initialization(main, main).

plan(Stacks, Moves) -->
    sequence(row, Rows), labels, "\n",
    sequence(move, Moves), eos,
    { transpose(Rows, Columns), maplist(exclude(==(air)), Columns, Stacks) }.

row([C|Cs]) --> cell(C), ( " " -> row(Cs) ; "\n", { Cs = [] } ).

cell(Crate) --> "[", [Code], "]", { char_code(Crate, Code) }.
cell(air) --> " . ".

labels --> whites, integer(_), !, labels.
labels --> whites, eol.

move(move(N, From, To)) -->
    "move ", integer(N), " from ", integer(From), " to ", integer(To), blanks.

step(Crane, move(N, From, To), Stacks0, Stacks) :-
    nth1(From, Stacks0, Source, Others0),
    length(Lifted, N),
    append(Lifted, Left, Source),
    nth1(From, Stacks1, Left, Others0),
    call(Crane, Lifted, Dropped),
    nth1(To, Stacks1, Target, Others1),
    append(Dropped, Target, Higher),
    nth1(To, Stacks, Higher, Others1).

tops(Stacks, Word) :-
    convlist([[Top|_], Top]>>true, Stacks, Tops),
    atomic_list_concat(Tops, Word).

main :-
    phrase_from_file(plan(Stacks, Moves), 'input.txt'),
    print(Stacks), nl,
    forall(member(Name-Crane, [single-reverse, bulk-(=)]),
           ( foldl(step(Crane), Moves, Stacks, Final),
             tops(Final, Word),
             format("~w: ~a~n", [Name, Word])
           )).
