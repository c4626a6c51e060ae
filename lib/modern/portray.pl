% Writing a term whose parts the program's portray/1 may write in its own way.

%! $write_portrayed(+Stream, ?Term, +Options): each part that portray/1 takes becomes a variable, named by its text
$write_portrayed(Stream, Term, Options) :-
    portrayed(Term, Copy, Names, []),
    append(Options, [$portrayed(Names)], Plain),
    $write_unportrayed(Stream, Copy, Plain).

portrayed(Term, Copy, Names, Rest) :-
    (   var(Term) -> Copy = Term, Names = Rest
    ;   with_output_to(atom(Text), \+ \+ user:portray(Term)) -> Names = [Text = Copy|Rest]
    ;   Term = [_|_] -> portrayed_elements(Term, Copy, Names, Rest)
    ;   Term =.. [Name|Arguments],
        portrayed_elements(Arguments, Copies, Names, Rest),
        Copy =.. [Name|Copies]
    ).

portrayed_elements(List, Copy, Names, Rest) :-
    (   List == [] -> Copy = [], Names = Rest
    ;   nonvar(List), List = [Head|Tail]
    ->  Copy = [HeadCopy|TailCopy],
        portrayed(Head, HeadCopy, Names, More),
        portrayed_elements(Tail, TailCopy, More, Rest)
    ;   portrayed(List, Copy, Names, Rest)
    ).

%! $output_of(:Goal, -Text): what Goal writes, whether or not it succeeds
$output_of(Goal, Text) :- with_output_to(string(Text), \+ \+ ( call(Goal) -> true ; true )).
