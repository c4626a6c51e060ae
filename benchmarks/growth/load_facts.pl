% Consults a file of Size facts.
% size 100000, repeats 1, answer 100000
% size 1000000, repeats 1, answer 1000000

prepare(Size) :-
    open('facts.pl', write, Stream),
    forall(between(1, Size, I), (Group is I mod 1000, format(Stream, 'part(~d, name~d, box(~d)).~n', [I, Group, I]))),
    close(Stream).

benchmark(Size, Count) :-
    consult('facts.pl'),
    part(Size, name0, box(Size)),
    predicate_property(part(_, _, _), number_of_clauses(Count)).
