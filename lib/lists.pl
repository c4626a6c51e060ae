% Joining, searching and rearranging lists.
%
% Several helpers take the tail as their first argument and the head beside it. Looking one cell ahead like this leaves
% no choice point at the last element.

%! append(?Front, ?Back, ?List)
append([], List, List).
append([X|Front], Back, [X|List]) :- append(Front, Back, List).

%! append(+Lists, ?List)
append(Lists, List) :-
    (   is_list(Lists) -> append_all(Lists, List)
    ;   $not_a_list(Lists, append(Lists, List))
    ).

append_all([], []).
append_all([Front|Lists], List) :-
    (   $cyclic_list(Front) -> $endless(append([Front|Lists], List))
    ;   append(Front, Back, List), append_all(Lists, Back)
    ).

%! prefix(?Front, ?List)
prefix(Front, List) :- append(Front, _, List).

%! member(?Element, ?List)
member(X, [Head|Tail]) :- member_from(Tail, Head, X).

member_from(_, X, X).
member_from([Head|Tail], _, X) :- member_from(Tail, Head, X).

%! last(?List, ?Last)
last(List, Last) :-
    (   $cyclic_list(List) -> $endless(last(List, Last))
    ;   List = [Head|Tail], last_from(Tail, Head, Last)
    ).

last_from([], Last, Last).
last_from([Head|Tail], _, Last) :- last_from(Tail, Head, Last).

%! nextto(?Left, ?Right, ?List)
nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Tail]) :- nextto(Left, Right, Tail).

%! same_length(?List1, ?List2)
same_length(Xs, Ys) :-
    (   \+ is_list(Xs), \+ is_list(Ys), ( $cyclic_list(Xs) ; $cyclic_list(Ys) ) -> $endless(same_length(Xs, Ys))
    ;   in_step(Xs, Ys)
    ).

in_step([], []).
in_step([_|Xs], [_|Ys]) :- in_step(Xs, Ys).

%! reverse(?List, ?Reversed)
reverse(List, Reversed) :-
    (   ( $cyclic_list(List) ; $cyclic_list(Reversed) ) -> $endless(reverse(List, Reversed))
    ;   % Fixing the length first makes the search finite when only Reversed is known.
        ( nonvar(Reversed) -> in_step(List, Reversed) ; true ),
        reverse_onto(List, [], Reversed)
    ).

reverse_onto([], Reversed, Reversed).
reverse_onto([X|Xs], Done, Reversed) :- reverse_onto(Xs, [X|Done], Reversed).

%! select(?Element, ?List, ?Rest)
select(X, [Head|Tail], Rest) :- select_from(Tail, Head, X, Rest).

select_from(Tail, X, X, Tail).
select_from([Next|Tail], Head, X, [Head|Rest]) :- select_from(Tail, Next, X, Rest).

%! selectchk(?Element, ?List, ?Rest): removes the first element that unifies
selectchk(X, List, Rest) :-
    (   $searches_for_ever(X, List) -> $endless(selectchk(X, List, Rest))
    ;   select(X, List, Rest0) -> Rest = Rest0
    ).

%! select(?Old, ?OldList, ?New, ?NewList): replaces one element
select(Old, [Head|Tail], New, NewList) :- replace_from(Tail, Head, Old, New, NewList).

replace_from(Tail, Old, Old, New, [New|Tail]).
replace_from([Next|Tail], Head, Old, New, [Head|Rest]) :- replace_from(Tail, Next, Old, New, Rest).

%! permutation(?List, ?Permutation)
permutation(List, Permutation) :-
    (   \+ $list_or_partial_list(List) -> $not_a_list(List, permutation(List, Permutation))
    ;   \+ $list_or_partial_list(Permutation) -> $not_a_list(Permutation, permutation(List, Permutation))
    ;   in_step(List, Permutation),
        permute_list(List, Permutation)
    ).

permute_list([], []).
permute_list([Head|Tail], [X|Permutation]) :-
    select_from(Tail, Head, X, Rest),
    permute_list(Rest, Permutation).

%! delete(+List, ?Pattern, -Rest): removes every element that unifies with Pattern, and binds nothing
delete(List, Pattern, Rest) :-
    (   $cyclic_list(List) -> $endless(delete(List, Pattern, Rest))
    ;   delete_each(List, Pattern, Rest)
    ).

delete_each([], _, []).
delete_each([X|Xs], Pattern, Rest) :-
    ( X \= Pattern -> Rest = [X|Rest1] ; Rest = Rest1 ),
    delete_each(Xs, Pattern, Rest1).

%! max_member(-Max, +List): in the order of compare/3
max_member(Max, List) :-
    (   $unfit_list(List) -> $refuse_list(List, max_member(Max, List))
    ;   List = [Head|Tail], extreme_member(Tail, >, Head, Max)
    ).

%! min_member(-Min, +List): in the order of compare/3
min_member(Min, List) :-
    (   $unfit_list(List) -> $refuse_list(List, min_member(Min, List))
    ;   List = [Head|Tail], extreme_member(Tail, <, Head, Min)
    ).

extreme_member([], _, Best, Best).
extreme_member([X|Xs], Wanted, Best0, Best) :-
    compare(Order, X, Best0),
    ( Order == Wanted -> Best1 = X ; Best1 = Best0 ),
    extreme_member(Xs, Wanted, Best1, Best).
