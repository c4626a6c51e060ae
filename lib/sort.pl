% library(sort): merge sort with the caller's comparison.

%! predsort(3:Compare, +List, -Sorted): Compare(Order, A, B) gives <, > or =; of equal elements the first is kept
predsort(Compare, List, Sorted) :-
    (   is_list(List)
    ->  length(List, Length),
        ( Length =:= 0 -> Result = [] ; sort_prefix(Length, List, Compare, Result, _) ),
        Sorted = Result
    ;   $policy(has_iso_errors), atomic(List) -> $raise(existence_error(type, List), predsort(Compare, List, Sorted))
    ;   $not_a_list(List, predsort(Compare, List, Sorted))
    ).

% sort_prefix(+Length, +List, :Compare, -Sorted, -Rest): sorts the first Length elements, at least one.
sort_prefix(Length, List, Compare, Sorted, Rest) :-
    (   Length =:= 1
    ->  List = [X|Rest],
        Sorted = [X]
    ;   LeftLength is Length // 2,
        RightLength is Length - LeftLength,
        sort_prefix(LeftLength, List, Compare, [X|Xs], Middle),
        sort_prefix(RightLength, Middle, Compare, Right, Rest),
        merge_with_left(Right, X, Xs, Compare, Sorted)
    ).

% The run that did not advance is passed as its head and its tail.
merge_with_left([], X, Xs, _, [X|Xs]).
merge_with_left([Y|Ys], X, Xs, Compare, Merged) :- merge_heads(X, Xs, Y, Ys, Compare, Merged).

merge_with_right([], Y, Ys, _, [Y|Ys]).
merge_with_right([X|Xs], Y, Ys, Compare, Merged) :- merge_heads(X, Xs, Y, Ys, Compare, Merged).

merge_heads(X, Xs, Y, Ys, Compare, Merged) :-
    call(Compare, Order, X, Y),
    (   Order = '<' -> !, Merged = [X|Rest], merge_with_right(Xs, Y, Ys, Compare, Rest)
    ;   Order = '>' -> !, Merged = [Y|Rest], merge_with_left(Ys, X, Xs, Compare, Rest)
    ;   Order = '=' -> !, merge_with_left(Ys, X, Xs, Compare, Merged)
    ).
