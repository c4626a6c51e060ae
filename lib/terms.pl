% library(terms): comparing, hashing and walking terms.
%: also cyclic_term/1 term_hash/2 term_hash/4 term_size/2 term_subsumer/3 term_variables/3

%! variant(?Left, ?Right): an older name of =@=/2
variant(Left, Right) :- Left =@= Right.

%! subsumes_chk(?General, ?Specific): an older name of subsumes_term/2
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! subsumes(?General, ?Specific): unifies them, if that binds nothing in Specific
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! term_factorized(?Term, -Skeleton, -Equations): a Variable = Value for each compound term that occurs twice
term_factorized(Term, Skeleton, Equations) :-
    $factorize(Term, Skeleton, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Equations).

%! same_functor(?Left, ?Right)
same_functor(Left, Right) :- same_functor(Left, Right, _, _).

%! same_functor(?Left, ?Right, ?Arity)
same_functor(Left, Right, Arity) :- same_functor(Left, Right, _, Arity).

%! same_functor(?Left, ?Right, ?Name, ?Arity)
same_functor(Left, Right, Name, Arity) :-
    (   nonvar(Left) -> functor(Left, Name, Arity), functor(Right, Name, Arity)
    ;   functor(Right, Name, Arity), functor(Left, Name, Arity)
    ).

%! mapargs(2:Goal, ?Old, ?New): maplist/3 for the arguments of two terms with the same functor
mapargs(Goal, Old, New) :-
    same_functor(Old, New),
    Old =.. [_|OldArguments],
    New =.. [_|NewArguments],
    maplist(Goal, OldArguments, NewArguments).

% --- Walking from the top down. The walk offers each subterm to the goal, and enters only those for which that fails.

%! mapsubterms(2:Goal, ?Old, ?New): Goal is not offered variables
mapsubterms(Goal, Old, New) :-
    (   cyclic_term(Old) -> $endless(mapsubterms(Goal, Old, New))
    ;   visit_term(Old, New, map(Goal), none, _)
    ).

%! mapsubterms_var(2:Goal, ?Old, ?New)
mapsubterms_var(Goal, Old, New) :-
    (   cyclic_term(Old) -> $endless(mapsubterms_var(Goal, Old, New))
    ;   visit_term(Old, New, map_all(Goal), none, _)
    ).

%! foldsubterms(3:Goal, ?Term, ?Start, ?End)
foldsubterms(Goal, Term, Start, End) :-
    (   cyclic_term(Term) -> $endless(foldsubterms(Goal, Term, Start, End))
    ;   visit_term(Term, _, fold(Goal), Start, End)
    ).

%! foldsubterms(4:Goal, ?Old, ?New, ?Start, ?End)
foldsubterms(Goal, Old, New, Start, End) :-
    (   cyclic_term(Old) -> $endless(foldsubterms(Goal, Old, New, Start, End))
    ;   visit_term(Old, New, map_and_fold(Goal), Start, End)
    ).

offer_term(map(Goal), Old, New, State, State) :- nonvar(Old), call(Goal, Old, New).
offer_term(map_all(Goal), Old, New, State, State) :- call(Goal, Old, New).
offer_term(fold(Goal), Term, _, Start, End) :- call(Goal, Term, Start, End).
offer_term(map_and_fold(Goal), Old, New, Start, End) :- call(Goal, Old, New, Start, End).

% The parts of a list are its elements, and not its tails.
visit_term(Old, New, Visitor, Start, End) :-
    (   offer_term(Visitor, Old, New, Start, End) -> true
    ;   \+ compound(Old) -> New = Old, End = Start
    ;   is_list(Old) -> visit_elements(Old, New, Visitor, Start, End)
    ;   Old = [_|_] -> visit_cells(Old, New, Visitor, Start, End)
    ;   Old =.. [Name|OldArguments],
        functor(Old, _, Arity),
        functor(New, Name, Arity),
        New =.. [_|NewArguments],
        visit_elements(OldArguments, NewArguments, Visitor, Start, End)
    ).

visit_elements([], [], _, End, End).
visit_elements([Old|Olds], [New|News], Visitor, Start, End) :-
    visit_term(Old, New, Visitor, Start, Next),
    visit_elements(Olds, News, Visitor, Next, End).

% Cells that do not end in [] are no list. Nor are their tails, which is not worth finding out again for each.
visit_cells([Old|OldTail], [New|NewTail], Visitor, Start, End) :-
    visit_term(Old, New, Visitor, Start, Next),
    (   \+ ( nonvar(OldTail), OldTail = [_|_] ) -> visit_term(OldTail, NewTail, Visitor, Next, End)
    ;   offer_term(Visitor, OldTail, NewTail, Next, End) -> true
    ;   visit_cells(OldTail, NewTail, Visitor, Next, End)
    ).
