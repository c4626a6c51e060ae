% library(occurs): finding and counting the subterms of a term.
%
% The names with "term" look for subterms that unify, and those with "var" for subterms that are identical.

%! sub_term(?Part, ?Term): Term itself first, then the subterms of its arguments from left to right
sub_term(Part, Term) :-
    (   compound(Term) -> ( Part = Term ; functor(Term, _, Arity), part_of_arguments(1, Arity, Term, Part) )
    ;   Part = Term
    ).

part_of_arguments(Index, Arity, Term, Part) :-
    arg(Index, Term, Argument),
    (   Index =:= Arity -> sub_term(Part, Argument)
    ;   sub_term(Part, Argument)
    ;   Next is Index + 1, part_of_arguments(Next, Arity, Term, Part)
    ).

% A search that finds nothing in a cyclic term would never end.
finite_sub_term(Part, Term, Goal) :-
    (   cyclic_term(Term) -> $endless(Goal)
    ;   sub_term(Part, Term)
    ).

%! sub_var(?Part, ?Term): succeeds once for each occurrence
sub_var(Part, Term) :-
    finite_sub_term(Found, Term, sub_var(Part, Term)),
    Found == Part.

%! contains_term(?Part, ?Term): unifies Part with the first subterm that fits
contains_term(Part, Term) :- finite_sub_term(Part, Term, contains_term(Part, Term)), !.

%! contains_var(?Part, ?Term)
contains_var(Part, Term) :- sub_var(Part, Term), !.

%! free_of_term(?Part, ?Term)
free_of_term(Part, Term) :- \+ contains_term(Part, Term).

%! free_of_var(?Part, ?Term)
free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! occurrences_of_term(?Part, ?Term, -Count)
occurrences_of_term(Part, Term, Count) :-
    $counter(Counter),
    (   finite_sub_term(Part, Term, occurrences_of_term(Part, Term, Count)), $count(Counter, _), fail
    ;   arg(1, Counter, Count)
    ).

%! occurrences_of_var(?Part, ?Term, -Count)
occurrences_of_var(Part, Term, Count) :-
    $counter(Counter),
    (   sub_var(Part, Term), $count(Counter, _), fail
    ;   arg(1, Counter, Count)
    ).

%! sub_term_shared_variables(?Part, ?Term, -Variables): those of Part that Term also has outside one occurrence of Part
sub_term_shared_variables(Part, Term, Variables) :-
    (   cyclic_term(Term) -> $endless(sub_term_shared_variables(Part, Term, Variables))
    ;   parts_beside([Term], Part, Others),
        $variables_beyond(Part, Others, Own),
        $variables_beyond(Part, Own, Variables)
    ).

% parts_beside(+Terms, ?Part, -Others): Others has all that Terms have, but for the first occurrence of Part.
parts_beside([], _, []).
parts_beside([Term|Terms], Part, Others) :-
    (   Term == Part -> Others = Terms
    ;   compound(Term) -> Term =.. [_|Arguments], append(Arguments, Terms, Pending), parts_beside(Pending, Part, Others)
    ;   Others = [Term|Rest], parts_beside(Terms, Part, Rest)
    ).
