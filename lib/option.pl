% library(option): lists of options, each Name(Value) or Name = Value.
%
% An option is looked up by its name and arity alone. So only the first with that name counts, whatever its value, and
% one that is written Name(Value) comes before any Name = Value.

%! option(?Option, +Options)
option(Option, Options) :-
    (   var(Option) -> $raise(instantiation_error, option(Option, Options))
    ;   is_list(Options) -> given_option(Option, Options, Given), Option = Given
    ;   $policy(has_iso_errors) -> $no_rule(swi_option, option(Option, Options))
    ;   $not_a_list(Options, option(Option, Options))
    ).

%! option(?Option, +Options, ?Default)
option(Option, Options, Default) :-
    (   var(Option) -> $raise(instantiation_error, option(Option, Options, Default))
    ;   given_option(Option, Options, Given) -> Option = Given
    ;   compound(Option) -> arg(1, Option, Default)
    ;   $wrong_type(compound, Option, option(Option, Options, Default))
    ).

given_option(Option, Options, Given) :-
    functor(Option, Name, Arity),
    functor(Given, Name, Arity),
    (   memberchk(Given, Options) -> true
    ;   Arity =:= 1, arg(1, Given, Value), memberchk(Name = Value, Options)
    ).

%! select_option(?Option, +Options, -Rest)
select_option(Option, Options, Rest) :-
    (   var(Option) -> $raise(instantiation_error, select_option(Option, Options, Rest))
    ;   taken_option(Option, Options, Given, Others), Option = Given, Rest = Others
    ).

%! select_option(?Option, +Options, -Rest, ?Default)
select_option(Option, Options, Rest, Default) :-
    (   var(Option) -> $raise(instantiation_error, select_option(Option, Options, Rest, Default))
    ;   taken_option(Option, Options, Given, Others) -> Option = Given, Rest = Others
    ;   compound(Option) -> arg(1, Option, Default), Rest = Options
    ;   $wrong_type(compound, Option, select_option(Option, Options, Rest, Default))
    ).

taken_option(Option, Options, Given, Rest) :-
    functor(Option, Name, Arity),
    functor(Given, Name, Arity),
    (   selectchk(Given, Options, Rest) -> true
    ;   Arity =:= 1, arg(1, Given, Value), selectchk(Name = Value, Options, Rest)
    ).

%! merge_options(+New, +Old, -Merged): sorted unless one list is empty, and all written as Name(Value)
merge_options(New, Old, Merged) :-
    Goal = merge_options(New, Old, Merged),
    (   member(Options, [New, Old]), \+ is_list(Options) -> $not_a_list(Options, Goal)
    ;   member(Options, [New, Old]), member(Option, Options), var(Option) -> $raise(instantiation_error, Goal)
    ;   plain_options(New, PlainNew),
        plain_options(Old, PlainOld),
        (   ( New == [] ; Old == [] ) -> append(PlainNew, PlainOld, Merged)
        ;   sort(PlainNew, SortedNew),
            sort(PlainOld, SortedOld),
            override_options(SortedNew, SortedOld, Result),
            Merged = Result
        )
    ).

plain_options([], []).
plain_options([Option|Options], [Plain|Plains]) :-
    ( Option = (Name = Value) -> Plain =.. [Name, Value] ; Plain = Option ),
    plain_options(Options, Plains).

override_options(News, Olds, Merged) :-
    (   News = [New|LaterNews], Olds = [Old|LaterOlds]
    ->  functor(New, NewName, NewArity),
        functor(Old, OldName, OldArity),
        compare(Order, NewName/NewArity, OldName/OldArity),
        (   Order == '<' -> Merged = [New|Rest], override_options(LaterNews, Olds, Rest)
        ;   Order == '>' -> Merged = [Old|Rest], override_options(News, LaterOlds, Rest)
        ;   Merged = [New|Rest], override_options(LaterNews, LaterOlds, Rest)
        )
    ;   append(News, Olds, Merged)
    ).

%! meta_options(1:IsGoal, ::Options, -Qualified): adds the module to the values of the options whose names pass IsGoal
meta_options(IsGoal, Options, Qualified) :-
    ( $policy(has_modules) -> strip_module(Options, Module, Plain) ; Plain = Options ),
    (   \+ is_list(Plain) -> $not_a_list(Plain, meta_options(IsGoal, Options, Qualified))
    ;   $policy(has_modules) -> qualify_options(Plain, IsGoal, Module, Qualified)
    ;   Qualified = Plain
    ).

qualify_options([], _, _, []).
qualify_options([Option|Options], IsGoal, Module, [Qualified|Rest]) :-
    (   nonvar(Option),
        option_with_value(Option, Name, Value, Module:Value, Changed),
        \+ subsumes_term(_:_, Value),
        call(IsGoal, Name)
    ->  Qualified = Changed
    ;   Qualified = Option
    ),
    qualify_options(Options, IsGoal, Module, Rest).

% option_with_value(+Option, -Name, -Value, ?NewValue, -NewOption): both options are written in the same way.
option_with_value(Option, Name, Value, NewValue, NewOption) :-
    (   Option = (Name = Value) -> NewOption = (Name = NewValue)
    ;   Option =.. [Name, Value], NewOption =.. [Name, NewValue]
    ).
