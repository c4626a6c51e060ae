% library(varnumbers): from variables to '$VAR'(Number) terms, and back.

%! numbervars(?Term)
numbervars(Term) :- numbervars(Term, 0, _).

%! varnumbers(?Term, -Copy)
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

%! varnumbers(?Term, +Start, -Copy): Copy has a new variable for each number from Start on
varnumbers(Term, Start, Copy) :-
    (   cyclic_term(Term) -> $raise(domain_error(acyclic_term, Term), varnumbers(Term, Start, Copy))
    ;   Least is Start,
        replace_labels(Term, from(Least), Copy, _)
    ).

%! varnumbers_names(?Term, -Copy, -Names): every '$VAR'(Name) becomes a variable, and Names lists Name = Variable
varnumbers_names(Term, Copy, Names) :-
    (   cyclic_term(Term) -> $raise(domain_error(acyclic_term, Term), varnumbers_names(Term, Copy, Names))
    ;   replace_labels(Term, all, Copy, Names)
    ).

%! max_var_number(?Term, +Start, -Max): the greatest of Start and the numbers in Term
max_var_number(Term, Start, Max) :-
    (   cyclic_term(Term) -> $raise(domain_error(acyclic_term, Term), max_var_number(Term, Start, Max))
    ;   replace_labels(Term, integers, _, Labels),
        ( last(Labels, Greatest = _) -> Max is max(Start, Greatest) ; Max = Start )
    ).

% replace_labels(+Term, +Which, -Copy, -Labels): each occurrence first gets a variable of its own. Sorting then brings
% those with the same label together.
replace_labels(Term, Which, Copy, Labels) :-
    unlabel_term(Term, Which, Unlabelled, Occurrences, []),
    sort(1, '@=<', Occurrences, Sorted),
    join_labels(Sorted, Joined),
    Copy = Unlabelled,
    Labels = Joined.

unlabel_term(Term, Which, Copy, Occurrences, Rest) :-
    (   \+ compound(Term) -> Copy = Term, Occurrences = Rest
    ;   Term = '$VAR'(Label), is_wanted_label(Which, Label) -> Occurrences = [Label = Copy|Rest]
    ;   functor(Term, Name, Arity),
        functor(Copy, Name, Arity),
        unlabel_arguments(1, Arity, Term, Which, Copy, Occurrences, Rest)
    ).

unlabel_arguments(Index, Arity, Term, Which, Copy, Occurrences, Rest) :-
    arg(Index, Term, Old),
    arg(Index, Copy, New),
    (   Index =:= Arity -> unlabel_term(Old, Which, New, Occurrences, Rest)
    ;   unlabel_term(Old, Which, New, Occurrences, Middle),
        Next is Index + 1,
        unlabel_arguments(Next, Arity, Term, Which, Copy, Middle, Rest)
    ).

is_wanted_label(all, _).
is_wanted_label(integers, Label) :- integer(Label).
is_wanted_label(from(Least), Label) :- integer(Label), Label >= Least.

join_labels([], []).
join_labels([Label = Variable|Occurrences], Labels) :-
    (   Occurrences = [Next = Same|_], Next == Label -> Same = Variable, Labels = Rest
    ;   Labels = [Label = Variable|Rest]
    ),
    join_labels(Occurrences, Rest).
