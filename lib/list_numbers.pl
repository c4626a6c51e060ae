% Lists of numbers. Elements are evaluated as by is/2.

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
