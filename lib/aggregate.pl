% library(aggregate): counting, summing and picking among all the solutions of a goal.

%! aggregate_all(+Operation, :Goal, -Result): count, sum/1, max/1,2, min/1,2, bag/1, set/1, or a term of several
aggregate_all(Operation, Goal, Result) :-
    (   var(Operation) -> $raise(instantiation_error, aggregate_all(Operation, Goal, Result))
    ;   \+ callable(Goal) -> $wrong_type(callable, Goal, aggregate_all(Operation, Goal, Result))
    ;   Operation == count -> count_solutions(Goal, Result)
    ;   aggregate_template(Operation, Template)
    ->  findall(Template, Goal, Values),
        aggregate_values(Operation, Values, Result)
    ;   Operation =.. [Name, First|Others],
        aggregate_templates([First|Others], Templates)
    ->  findall(Templates, Goal, Rows),
        aggregate_columns([First|Others], Rows, Results),
        Result =.. [Name|Results]
    ;   $policy(has_iso_errors)
    ->  $raise(domain_error(aggregate_template, Operation), aggregate_all(Operation, Goal, Result))
    ;   $raise(type_error(aggregate_template, Operation), aggregate_all(Operation, Goal, Result))
    ).

% Counting collects nothing, so it runs in constant space.
count_solutions(Goal, Count) :-
    $counter(Counter),
    (   call(Goal), $count(Counter, _), fail
    ;   $count(Counter, Next), Count is Next - 1
    ).

% aggregate_template(+Operation, -Template): what Operation needs from each solution.
aggregate_template(count, 1).
aggregate_template(sum(Value), Value).
aggregate_template(bag(Value), Value).
aggregate_template(set(Value), Value).
aggregate_template(max(Value), Value).
aggregate_template(min(Value), Value).
aggregate_template(max(Value, Witness), Value-Witness).
aggregate_template(min(Value, Witness), Value-Witness).

aggregate_templates([], []).
aggregate_templates([Operation|Operations], [Template|Templates]) :-
    nonvar(Operation),
    aggregate_template(Operation, Template),
    aggregate_templates(Operations, Templates).

aggregate_values(count, Values, Count) :- sum_list(Values, Count).
aggregate_values(sum(_), Values, Sum) :- sum_list(Values, Sum).
aggregate_values(bag(_), Values, Values).
aggregate_values(set(_), Values, Set) :- sort(Values, Set).
aggregate_values(max(_), [First|Values], Max) :- Start is First, max_list([Start|Values], Max).
aggregate_values(min(_), [First|Values], Min) :- Start is First, min_list([Start|Values], Min).
aggregate_values(max(_, _), Pairs, max(Max, Witness)) :- extreme_pair(Pairs, >, Max-Witness).
aggregate_values(min(_, _), Pairs, min(Min, Witness)) :- extreme_pair(Pairs, <, Min-Witness).

aggregate_columns([], _, []).
aggregate_columns([Operation|Operations], Rows, [Result|Results]) :-
    split_first_column(Rows, Values, Rests),
    aggregate_values(Operation, Values, Result),
    aggregate_columns(Operations, Rests, Results).

split_first_column([], [], []).
split_first_column([[Value|Rest]|Rows], [Value|Values], [Rest|Rests]) :- split_first_column(Rows, Values, Rests).

% extreme_pair(+Pairs, +Order, -Best): the first pair whose evaluated key no other key beats in the direction Order.
extreme_pair([Expression-Witness|Pairs], Order, Best) :-
    key_value(Expression, Value),
    extreme_pair_from(Pairs, Order, Value, Witness, Best).

extreme_pair_from([], _, Value, Witness, Value-Witness).
extreme_pair_from([Expression-Witness|Pairs], Order, Value0, Witness0, Best) :-
    key_value(Expression, Value),
    (   number_beats(Order, Value, Value0) -> extreme_pair_from(Pairs, Order, Value, Witness, Best)
    ;   extreme_pair_from(Pairs, Order, Value0, Witness0, Best)
    ).

key_value(Key, Value) :-
    (   number(Key) -> Value = Key
    ;   $policy(has_iso_errors) -> $wrong_type(number, Key, aggregate_all(_, _, _))
    ;   Value is Key
    ).

number_beats(>, X, Y) :- X > Y.
number_beats(<, X, Y) :- X < Y.
