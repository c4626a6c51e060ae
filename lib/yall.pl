% library(yall): lambda expressions: Parameters>>Body, and Free/Parameters>>Body.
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
    ;   parameters_left_over(Parameters, Arguments) -> $culprit_goal(Body, Culprit), $raise(domain_error(lambda_parameters, Head>>Culprit), Head>>Body)
    ;   append(Fresh, Extra, Arguments),
        ( Extra == [] -> call(Goal) ; apply(Goal, Extra) )
    ).

parameters_left_over([_|Parameters], Arguments) :-
    ( Arguments = [_|Rest] -> parameters_left_over(Parameters, Rest) ; true ).
