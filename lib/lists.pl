% library(lists): joining, searching and rearranging lists.
%
% Several helpers take the tail as their first argument and the head beside it. Looking one cell ahead like this leaves
% no choice point at the last element.
%: also flatten/2 memberchk/2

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

%! proper_length(?List, -Length): fails unless List is a list
proper_length(List, Length) :-
    is_list(List),
    length(List, Count),
    Length = Count.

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

%! selectchk(?Old, ?OldList, ?New, ?NewList): the first solution of select/4
selectchk(Old, OldList, New, NewList) :-
    (   $searches_for_ever(Old, OldList) -> $endless(selectchk(Old, OldList, New, NewList))
    ;   select(Old, OldList, New, NewList) -> true
    ).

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

%! max_member(2:AtMost, -Max, +List): AtMost is an order such as @=<; the first of equal elements wins
max_member(AtMost, Max, List) :-
    (   $unfit_list(List) -> $refuse_list(List, max_member(AtMost, Max, List))
    ;   List = [Head|Tail], greatest_by(Tail, AtMost, Head, Max)
    ).

greatest_by([], _, Max, Max).
greatest_by([X|Xs], AtMost, Max0, Max) :-
    ( call(AtMost, X, Max0) -> Max1 = Max0 ; Max1 = X ),
    greatest_by(Xs, AtMost, Max1, Max).

%! min_member(2:AtMost, -Min, +List)
min_member(AtMost, Min, List) :-
    (   $unfit_list(List) -> $refuse_list(List, min_member(AtMost, Min, List))
    ;   List = [Head|Tail], least_by(Tail, AtMost, Head, Min)
    ).

least_by([], _, Min, Min).
least_by([X|Xs], AtMost, Min0, Min) :-
    ( call(AtMost, Min0, X) -> Min1 = Min0 ; Min1 = X ),
    least_by(Xs, AtMost, Min1, Min).

%! clumped(+Items, -Counts): each run of identical items as Item-Count
clumped(Items, Counts) :-
    (   $cyclic_list(Items) -> $endless(clumped(Items, Counts))
    ;   runs_of(Items, Counts)
    ).

runs_of([], []).
runs_of([Item|Items], [Item-Count|Counts]) :-
    run_of_item(Items, Item, 1, Count, Rest),
    runs_of(Rest, Counts).

run_of_item(Items, Item, Count0, Count, Rest) :-
    (   Items = [Next|Items1], Next == Item
    ->  Count1 is Count0 + 1,
        run_of_item(Items1, Item, Count1, Count, Rest)
    ;   Count = Count0,
        Rest = Items
    ).

% --- The elements of a list by their position, counted from 0 or from 1.

%! nth0(?Index, ?List, ?Element)
nth0(Index, List, X) :-
    (   integer(Index) -> Index >= 0, element_at(Index, List, X)
    ;   var(Index) -> List = [Head|Tail], each_element(Tail, Head, 0, Index, X)
    ;   $wrong_type(integer, Index, nth0(Index, List, X))
    ).

%! nth1(?Index, ?List, ?Element)
nth1(Index, List, X) :-
    (   integer(Index) -> Index > 0, Skip is Index - 1, element_at(Skip, List, X)
    ;   var(Index) -> List = [Head|Tail], each_element(Tail, Head, 1, Index, X)
    ;   $wrong_type(integer, Index, nth1(Index, List, X))
    ).

%! nth0(?Index, ?List, ?Element, ?Rest): Rest is List without that element
nth0(Index, List, X, Rest) :-
    (   integer(Index), Index >= 0 -> removal_at(Index, List, X, Rest)
    ;   var(Index) -> List = [Head|Tail], each_removal(Tail, Head, 0, Index, X, Rest)
    ;   no_position(nonneg, Index, nth0(Index, List, X, Rest))
    ).

%! nth1(?Index, ?List, ?Element, ?Rest): Rest is List without that element
nth1(Index, List, X, Rest) :-
    (   integer(Index), Index > 0 -> Skip is Index - 1, removal_at(Skip, List, X, Rest)
    ;   var(Index) -> List = [Head|Tail], each_removal(Tail, Head, 1, Index, X, Rest)
    ;   no_position(positive_integer, Index, nth1(Index, List, X, Rest))
    ).

no_position(Type, Index, Goal) :-
    (   $policy(has_iso_errors) -> $wrong_type(Type, Index, Goal)
    ;   \+ integer(Index), $wrong_type(integer, Index, Goal)
    ).

element_at(Skip, [Head|Tail], X) :-
    (   Skip =:= 0 -> X = Head
    ;   Next is Skip - 1, element_at(Next, Tail, X)
    ).

each_element(_, X, Index, Index, X).
each_element([Head|Tail], _, Here, Index, X) :-
    Next is Here + 1,
    each_element(Tail, Head, Next, Index, X).

removal_at(Skip, [Head|Tail], X, Rest) :-
    (   Skip =:= 0 -> X = Head, Rest = Tail
    ;   Next is Skip - 1, Rest = [Head|Rest1], removal_at(Next, Tail, X, Rest1)
    ).

each_removal(Tail, X, Index, Index, X, Tail).
each_removal([Second|Tail], Head, Here, Index, X, [Head|Rest]) :-
    Next is Here + 1,
    each_removal(Tail, Second, Next, Index, X, Rest).

% --- Unordered lists as sets. Membership is by unification, as in memberchk/2; duplicates are by identity.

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

% --- Lists of numbers. Elements are evaluated as by is/2.

%! sum_list(+Numbers, -Sum)
sum_list(Numbers, Sum) :-
    (   $unfit_list(Numbers) -> $refuse_list(Numbers, sum_list(Numbers, Sum))
    ;   sum_from(Numbers, 0, Sum)
    ).

%! sumlist(+Numbers, -Sum): the older name of sum_list/2
sumlist(Numbers, Sum) :-
    (   $unfit_list(Numbers) -> $refuse_list(Numbers, sumlist(Numbers, Sum))
    ;   sum_from(Numbers, 0, Sum)
    ).

sum_from([], Sum, Sum).
sum_from([X|Xs], Sum0, Sum) :-
    Sum1 is Sum0 + X,
    sum_from(Xs, Sum1, Sum).

%! max_list(+Numbers, -Max): fails for the empty list
max_list(Numbers, Max) :-
    (   $unfit_list(Numbers) -> $refuse_list(Numbers, max_list(Numbers, Max))
    ;   Numbers = [X|Xs], max_from(Xs, X, Max)
    ).

max_from([], Max, Max).
max_from([X|Xs], Max0, Max) :-
    Max1 is max(Max0, X),
    max_from(Xs, Max1, Max).

%! min_list(+Numbers, -Min): fails for the empty list
min_list(Numbers, Min) :-
    (   $unfit_list(Numbers) -> $refuse_list(Numbers, min_list(Numbers, Min))
    ;   Numbers = [X|Xs], min_from(Xs, X, Min)
    ).

min_from([], Min, Min).
min_from([X|Xs], Min0, Min) :-
    Min1 is min(Min0, X),
    min_from(Xs, Min1, Min).

%! numlist(+Low, +High, -Integers): fails if High is below Low
numlist(Low, High, Integers) :-
    (   \+ integer(Low) -> $wrong_type(integer, Low, numlist(Low, High, Integers))
    ;   \+ integer(High) -> $wrong_type(integer, High, numlist(Low, High, Integers))
    ;   Low =< High,
        integers_up_to(Low, High, Integers)
    ).

integers_up_to(Low, High, [Low|Integers]) :-
    (   Low =:= High -> Integers = []
    ;   Next is Low + 1, integers_up_to(Next, High, Integers)
    ).
