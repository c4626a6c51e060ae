% Unordered lists as sets. Membership is by unification, as in memberchk/2; duplicates are by identity.

%! subtract(+Set, +Unwanted, -Rest)
subtract(Set, Unwanted, Rest) :-
    (   $unfit_list(Set) -> $refuse_list(Set, subtract(Set, Unwanted, Rest))
    ;   subtract_each(Set, Unwanted, Rest)
    ).

subtract_each([], _, []).
subtract_each([X|Xs], Unwanted, Rest) :-
    ( memberchk(X, Unwanted) -> Rest = Rest1 ; Rest = [X|Rest1] ),
    subtract_each(Xs, Unwanted, Rest1).

%! union(+Set1, +Set2, -Union): the elements of Set1 that Set2 lacks, followed by Set2
union(Set1, Set2, Union) :-
    (   $unfit_list(Set1) -> $refuse_list(Set1, union(Set1, Set2, Union))
    ;   add_each(Set1, Set2, Union)
    ).

add_each([], Set, Set).
add_each([X|Xs], Set, Union) :-
    ( memberchk(X, Set) -> Union = Union1 ; Union = [X|Union1] ),
    add_each(Xs, Set, Union1).

%! intersection(+Set1, +Set2, -Common)
intersection(Set1, Set2, Common) :-
    (   $unfit_list(Set1) -> $refuse_list(Set1, intersection(Set1, Set2, Common))
    ;   keep_each(Set1, Set2, Common)
    ).

keep_each([], _, []).
keep_each([X|Xs], Set, Common) :-
    ( memberchk(X, Set) -> Common = [X|Common1] ; Common = Common1 ),
    keep_each(Xs, Set, Common1).

%! subset(+Subset, +Set): a test; it does not generate subsets
subset(Subset, Set) :-
    (   $unfit_list(Subset) -> $refuse_list(Subset, subset(Subset, Set))
    ;   find_each(Subset, Set)
    ).

find_each([], _) :- !.
find_each([X|Xs], Set) :-
    memberchk(X, Set),
    find_each(Xs, Set).

%! is_set(?Term): a list with no two identical elements
is_set(Term) :-
    is_list(Term),
    sort(Term, Distinct),
    same_length(Term, Distinct).

%! list_to_set(+List, -Set): keeps the first of identical elements
list_to_set(List, Set) :-
    (   is_list(List)
    ->  number_elements(List, 0, Numbered),
        sort(2, '@<', Numbered, Distinct),
        keysort(Distinct, InOrder),
        pairs_values(InOrder, Set)
    ;   $not_a_list(List, list_to_set(List, Set))
    ).

number_elements([], _, []).
number_elements([X|Xs], Position, [Position-X|Numbered]) :-
    Next is Position + 1,
    number_elements(Xs, Next, Numbered).
