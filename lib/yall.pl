% library(yall): lambda expressions: Parameters>>Body, Free/Parameters>>Body, and Free/Body.
%
% Each call works on a fresh copy of the lambda, so one call binds nothing for the next. Only the variables of Free are
% shared with the surrounding clause. Arguments beyond the parameters are added to Body.

%! >>(+Parameters, :Body)
'>>'(Parameters, Body) :- call_lambda(Parameters, Body, []).

%! >>(+Parameters, ::Body, ?A)
'>>'(Parameters, Body, A) :- call_lambda(Parameters, Body, [A]).

%! >>(+Parameters, ::Body, ?A, ?B)
'>>'(Parameters, Body, A, B) :- call_lambda(Parameters, Body, [A, B]).

%! >>(+Parameters, ::Body, ?A, ?B, ?C)
'>>'(Parameters, Body, A, B, C) :- call_lambda(Parameters, Body, [A, B, C]).

%! >>(+Parameters, ::Body, ?A, ?B, ?C, ?D)
'>>'(Parameters, Body, A, B, C, D) :- call_lambda(Parameters, Body, [A, B, C, D]).

%! >>(+Parameters, ::Body, ?A, ?B, ?C, ?D, ?E)
'>>'(Parameters, Body, A, B, C, D, E) :- call_lambda(Parameters, Body, [A, B, C, D, E]).

%! >>(+Parameters, ::Body, ?A, ?B, ?C, ?D, ?E, ?F)
'>>'(Parameters, Body, A, B, C, D, E, F) :- call_lambda(Parameters, Body, [A, B, C, D, E, F]).

%! >>(+Parameters, ::Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
'>>'(Parameters, Body, A, B, C, D, E, F, G) :- call_lambda(Parameters, Body, [A, B, C, D, E, F, G]).

call_lambda(Head, Body, Arguments) :-
    (   nonvar(Head), Head = Free/Parameters
    ->  $copy_lambda(Free, Parameters, Body, Fresh, Goal)
    ;   Parameters = Head,
        $copy_lambda([], Head, Body, Fresh, Goal)
    ),
    (   nonvar(Head), Head = Shared/_, var(Shared), $policy(has_iso_errors) -> $raise(instantiation_error, Head>>Body)
    ;   \+ is_list(Parameters) -> $not_a_list(Parameters, Head>>Body)
    ;   parameters_left_over(Parameters, Arguments)
    ->  $culprit_goal(Body, Culprit),
        $raise(domain_error(lambda_parameters, Head>>Culprit), Head>>Body)
    ;   append(Fresh, Extra, Arguments),
        ( Extra == [] -> call(Goal) ; apply(Goal, Extra) )
    ).

parameters_left_over([_|Parameters], Arguments) :-
    ( Arguments = [_|Rest] -> parameters_left_over(Parameters, Rest) ; true ).

%! /(+Free, :Body)
'/'(Free, Body) :- call_copy(Free, Body, []).

%! /(+Free, ::Body, ?A)
'/'(Free, Body, A) :- call_copy(Free, Body, [A]).

%! /(+Free, ::Body, ?A, ?B)
'/'(Free, Body, A, B) :- call_copy(Free, Body, [A, B]).

%! /(+Free, ::Body, ?A, ?B, ?C)
'/'(Free, Body, A, B, C) :- call_copy(Free, Body, [A, B, C]).

%! /(+Free, ::Body, ?A, ?B, ?C, ?D)
'/'(Free, Body, A, B, C, D) :- call_copy(Free, Body, [A, B, C, D]).

%! /(+Free, ::Body, ?A, ?B, ?C, ?D, ?E)
'/'(Free, Body, A, B, C, D, E) :- call_copy(Free, Body, [A, B, C, D, E]).

%! /(+Free, ::Body, ?A, ?B, ?C, ?D, ?E, ?F)
'/'(Free, Body, A, B, C, D, E, F) :- call_copy(Free, Body, [A, B, C, D, E, F]).

%! /(+Free, ::Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
'/'(Free, Body, A, B, C, D, E, F, G) :- call_copy(Free, Body, [A, B, C, D, E, F, G]).

call_copy(Free, Body, Arguments) :-
    (   is_free_part(Free) -> $copy_lambda(Free, [], Body, _, Goal), apply(Goal, Arguments)
    ;   $wrong_type(lambda_free, Free, Free/Body)
    ).

is_free_part(Free) :-
    nonvar(Free),
    ( Free == '{}' -> true ; Free = {_} ).

% --- Looking at a lambda without calling it.

%! is_lambda(?Term)
is_lambda(Term) :-
    lambda_parts(Term, Free, Parameters, Body),
    is_free_part(Free),
    is_list(Parameters),
    callable(Body).

lambda_parts(Lambda, Free, Parameters, Body) :-
    nonvar(Lambda),
    (   Lambda = Head>>Body
    ->  ( nonvar(Head), Head = Free/Parameters -> true ; Free = '{}', Parameters = Head )
    ;   Lambda = Free/Body,
        Parameters = []
    ).

%! lambda_calls(+Call, -Goal): Call is a lambda with its arguments added, such as >>([X], p(X), 1)
lambda_calls(Call, Goal) :-
    compound(Call),
    Call =.. [Name, Head, Body|Arguments],
    Lambda =.. [Name, Head, Body],
    lambda_calls(Lambda, Arguments, Goal).

%! lambda_calls(+Lambda, +Arguments, -Goal): what Lambda would call; Arguments is a list, or its length
lambda_calls(Lambda, Arguments, Goal) :-
    lambda_parts(Lambda, Free, Parameters, Body),
    Culprit = lambda_calls(Lambda, Arguments, Goal),
    ( integer(Arguments) -> length(Values, Arguments) ; Values = Arguments ),
    (   \+ is_list(Values) -> $not_a_list(Values, Culprit)
    ;   \+ is_list(Parameters) -> $not_a_list(Parameters, Culprit)
    ;   \+ callable(Body) -> $wrong_type(callable, Body, Culprit)
    ;   parameters_left_over(Parameters, Values) -> $raise(domain_error(lambda_parameters, Lambda), Culprit)
    ;   $copy_lambda(Free, Parameters, Body, Fresh, Closure),
        append(Fresh, Extra, Values),
        $add_arguments(Closure, Extra, Goal)
    ).
