% library(backcomp): names that SWI-Prolog once had for predicates that are now called otherwise.

%! concat(?Start, ?End, ?Whole)
concat(Start, End, Whole) :- atom_concat(Start, End, Whole).

%! concat_atom(?Parts, ?Whole): a list of two parts can also be found from Whole
concat_atom(Parts, Whole) :-
    (   \+ ground(Parts), Parts = [Start, End] -> atom_concat(Start, End, Whole)
    ;   atomic_list_concat(Parts, Whole)
    ).

%! concat_atom(?Parts, +Separator, ?Whole)
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).

%! checklist(1:Test, ?List)
checklist(Test, List) :- maplist(Test, List).

%! sublist(1:Test, +List, -Included)
sublist(Test, List, Included) :- include(Test, List, Included).

%! merge_set(+Set1, +Set2, -Union)
merge_set(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).

%! merge(+Sorted1, +Sorted2, -Merged): keeps duplicates
merge([], List, List).
merge([X|Xs], List, Merged) :- merge_with_first(List, X, Xs, Merged).

merge_with_first([], X, Xs, [X|Xs]).
merge_with_first([Y|Ys], X, Xs, [Least|Merged]) :-
    (   X @=< Y -> Least = X, merge(Xs, [Y|Ys], Merged)
    ;   Least = Y, merge_with_first(Ys, X, Xs, Merged)
    ).

%! flush
flush :- flush_output.
