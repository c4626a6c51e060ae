% library(aggregate): counting, summing and picking among the solutions of a goal.
%
% An operation is count, sum/1, max/1,2, min/1,2, bag/1, set/1, or any other compound term with these as its arguments.
% Its template is what it needs from each solution. The predicates differ in how they collect the templates.

%! aggregate_all(+Operation, :Goal, -Result)
aggregate_all(Operation, Goal, Result) :-
    (   var(Operation) -> $raise(instantiation_error, aggregate_all(Operation, Goal, Result))
    ;   \+ callable(Goal) -> $wrong_type(callable, Goal, aggregate_all(Operation, Goal, Result))
    ;   is_running_operation(Operation) -> $counter(State), run_operation(Operation, Goal, State, Result)
    ;   operation_template(Operation, Template)
    ->  all_templates(Template, Goal, Values),
        operation_result(Operation, Values, Result)
    ;   refuse_operation(Operation, aggregate_all(Operation, Goal, Result))
    ).

%! aggregate_all(+Operation, ?Discriminator, :Goal, -Result): solutions count once if they agree in Discriminator too
aggregate_all(Operation, Discriminator, Goal, Result) :-
    (   operation_template(Operation, Template)
    ->  all_templates(Discriminator-Template, Goal, Pairs),
        sort(Pairs, Distinct),
        pairs_values(Distinct, Values),
        operation_result(Operation, Values, Result)
    ;   refuse_operation(Operation, aggregate_all(Operation, Discriminator, Goal, Result))
    ).

%! aggregate(+Operation, ^:Goal, -Result): one result for each group of bagof/3
aggregate(Operation, Goal, Result) :-
    (   operation_template(Operation, Template)
    ->  bagof(Template, Goal, Values),
        operation_result(Operation, Values, Result)
    ;   refuse_operation(Operation, aggregate(Operation, Goal, Result))
    ).

%! aggregate(+Operation, ?Discriminator, ^:Goal, -Result)
aggregate(Operation, Discriminator, Goal, Result) :-
    (   operation_template(Operation, Template)
    ->  setof(Discriminator-Template, Goal, Pairs),
        pairs_values(Pairs, Values),
        operation_result(Operation, Values, Result)
    ;   refuse_operation(Operation, aggregate(Operation, Discriminator, Goal, Result))
    ).

% Like findall/3, but Goal may start with Variables^. With all its variables quantified, bagof/3 makes one group.
all_templates(Template, Goal, Values) :-
    (   \+ is_quantified_goal(Goal) -> findall(Template, Goal, Values)
    ;   bagof(Template, Goal^Goal, Bag) -> Values = Bag
    ;   Values = []
    ).

is_quantified_goal(Goal) :-
    nonvar(Goal),
    ( Goal = _:Inner -> nonvar(Inner), Inner = _^_ ; Goal = _^_ ).

% --- Operations that need only their result so far, and so run in constant space.

is_running_operation(count).
is_running_operation(sum(_)).
is_running_operation(max(_)).
is_running_operation(min(_)).
is_running_operation(max(_, _)).
is_running_operation(min(_, _)).

run_operation(count, Goal, State, Count) :-
    (   call(Goal), $count(State, _), fail
    ;   arg(1, State, Count)
    ).
run_operation(sum(Value), Goal, State, Sum) :-
    (   call(Goal), arg(1, State, Sum0), Sum1 is Sum0 + Value, $keep(State, Sum1), fail
    ;   arg(1, State, Sum)
    ).
run_operation(max(Value), Goal, State, Max) :-
    $keep(State, none),
    (   call(Goal),
        arg(1, State, Max0),
        ( Max0 == none -> Max1 is Value ; Max1 is max(Max0, Value) ),
        $keep(State, Max1),
        fail
    ;   arg(1, State, Last), Last \== none, Max = Last
    ).
run_operation(min(Value), Goal, State, Min) :-
    $keep(State, none),
    (   call(Goal),
        arg(1, State, Min0),
        ( Min0 == none -> Min1 is Value ; Min1 is min(Min0, Value) ),
        $keep(State, Min1),
        fail
    ;   arg(1, State, Last), Last \== none, Min = Last
    ).
run_operation(max(Key, Witness), Goal, State, max(Max, Best)) :- run_extreme(>, Key, Witness, Goal, State, Max-Best).
run_operation(min(Key, Witness), Goal, State, min(Min, Best)) :- run_extreme(<, Key, Witness, Goal, State, Min-Best).

run_extreme(Order, Key, Witness, Goal, State, Best) :-
    (   call(Goal),
        key_value(Key, Value),
        ( arg(1, State, Value0-_) -> number_beats(Order, Value, Value0) ; true ),
        $keep(State, Value-Witness),
        fail
    ;   arg(1, State, Best)
    ).

key_value(Key, Value) :-
    (   number(Key) -> Value = Key
    ;   $policy(has_iso_errors) -> $wrong_type(number, Key, aggregate_all(_, _, _))
    ;   Value is Key
    ).

number_beats(>, X, Y) :- X > Y.
number_beats(<, X, Y) :- X < Y.

% --- Operations on a list of templates.

% operation_template(?Operation, -Template): fails if Operation is none.
operation_template(Operation, Template) :-
    nonvar(Operation),
    (   simple_template(Operation, Simple) -> Template = Simple
    ;   Operation =.. [_, First|Others],
        simple_templates([First|Others], Template)
    ).

simple_template(count, 1).
simple_template(sum(Value), Value).
simple_template(bag(Value), Value).
simple_template(set(Value), Value).
simple_template(max(Value), Value).
simple_template(min(Value), Value).
simple_template(max(Value, Witness), Value-Witness).
simple_template(min(Value, Witness), Value-Witness).

simple_templates([], []).
simple_templates([Operation|Operations], [Template|Templates]) :-
    nonvar(Operation),
    simple_template(Operation, Template),
    simple_templates(Operations, Templates).

refuse_operation(Operation, Goal) :-
    (   \+ $policy(has_iso_errors) -> $wrong_type(aggregate_template, Operation, Goal)
    ;   faulty_operation(Operation, Culprit),
        (   callable(Culprit) -> $raise(domain_error(aggregate_template, Culprit), Goal)
        ;   $wrong_type(aggregate_template, Culprit, Goal)
        )
    ).

faulty_operation(Operation, Culprit) :-
    (   compound(Operation)
    ->  Operation =.. [_|Parts],
        ( member(Culprit, Parts), \+ ( nonvar(Culprit), simple_template(Culprit, _) ) -> true )
    ;   Culprit = Operation
    ).

operation_result(Operation, Values, Result) :-
    (   simple_template(Operation, _) -> simple_result(Operation, Values, Result)
    ;   Operation =.. [Name|Operations],
        column_results(Operations, Values, Results),
        Result =.. [Name|Results]
    ).

simple_result(count, Values, Count) :- sum_list(Values, Count).
simple_result(sum(_), Values, Sum) :- sum_list(Values, Sum).
simple_result(bag(_), Values, Values).
simple_result(set(_), Values, Set) :- sort(Values, Sorted), Set = Sorted.
simple_result(max(_), [First|Values], Max) :- Start is First, max_list([Start|Values], Max).
simple_result(min(_), [First|Values], Min) :- Start is First, min_list([Start|Values], Min).
simple_result(max(_, _), Pairs, max(Max, Witness)) :- extreme_pair(Pairs, >, Max-Witness).
simple_result(min(_, _), Pairs, min(Min, Witness)) :- extreme_pair(Pairs, <, Min-Witness).

column_results([], _, []).
column_results([Operation|Operations], Rows, [Result|Results]) :-
    split_first_column(Rows, Values, Rests),
    simple_result(Operation, Values, Result),
    column_results(Operations, Rests, Results).

split_first_column([], [], []).
split_first_column([[Value|Rest]|Rows], [Value|Values], [Rest|Rests]) :- split_first_column(Rows, Values, Rests).

% extreme_pair(+Pairs, +Order, -Best): the first pair whose evaluated key no other key beats in the direction Order.
extreme_pair([Key-Witness|Pairs], Order, Best) :-
    Value is Key,
    extreme_pair_from(Pairs, Order, Value, Witness, Best).

extreme_pair_from([], _, Value, Witness, Value-Witness).
extreme_pair_from([Key-Witness|Pairs], Order, Value0, Witness0, Best) :-
    Value is Key,
    (   number_beats(Order, Value, Value0) -> extreme_pair_from(Pairs, Order, Value, Witness, Best)
    ;   extreme_pair_from(Pairs, Order, Value0, Witness0, Best)
    ).

% --- Quantifiers.

%! foreach(:Generator, :Goal): the conjunction of one copy of Goal for each solution of Generator
foreach(Generator, Goal) :-
    $variables_beyond(Goal, Generator, Shared),
    $variables_beyond(Goal, Shared, Generated),
    findall(Generated, Generator, Rows),
    hollow_out(Goal, Generated, 8, Skeleton, Holes-Parts, []-[]),
    $variables_beyond(Skeleton, Generated, Fixed),
    copy_term_nat(Generated-Fixed-Skeleton, Pattern),
    Holes = Parts,
    call_for_rows(Rows, Fixed, Pattern).

call_for_rows([], _, _).
call_for_rows([Row|Rows], Fixed, Pattern) :-
    copy_term(Pattern, Row-Fixed-Goal),
    call(Goal),
    call_for_rows(Rows, Fixed, Pattern).

% A goal such as arg(I, Array, I) may hold a large term that is the same in every copy. Skeleton has a hole, which is a
% new variable, for each part near the top that has no Generated variable. So copying it takes little time.
hollow_out(Term, Generated, Depth, Skeleton, Holes-Parts, Rest) :-
    (   ( \+ compound(Term) ; Depth =:= 0 ) -> Skeleton = Term, Rest = Holes-Parts
    ;   $variables_beyond(Generated, Term, Absent), Absent == Generated
    ->  Rest = LaterHoles-LaterParts,
        Holes = [Skeleton|LaterHoles],
        Parts = [Term|LaterParts]
    ;   Term =.. [Name|Arguments],
        Deeper is Depth - 1,
        hollow_out_all(Arguments, Generated, Deeper, Skeletons, Holes-Parts, Rest),
        Skeleton =.. [Name|Skeletons]
    ).

hollow_out_all([], _, _, [], Rest, Rest).
hollow_out_all([Term|Terms], Generated, Depth, [Skeleton|Skeletons], Found, Rest) :-
    hollow_out(Term, Generated, Depth, Skeleton, Found, Middle),
    hollow_out_all(Terms, Generated, Depth, Skeletons, Middle, Rest).

%! free_variables(?Goal, ?Bound, +Known, -Free): puts before Known the other variables of Goal that nothing binds
free_variables(Goal, Bound, Known, Free) :-
    (   cyclic_term(Goal) -> $endless(free_variables(Goal, Bound, Known, Free))
    ;   unquantified_variables(Goal, Occurrences, []),
        $variables_beyond(Occurrences, Bound-Known, New),
        append(New, Known, Free)
    ).

unquantified_variables(Term, Variables, Rest) :-
    (   var(Term) -> Variables = [Term|Rest]
    ;   ( atomic(Term) ; Term = (\+ _) ; Term = not(_) ) -> Variables = Rest
    ;   quantifier_scope(Term, Bound, Scope)
    ->  unquantified_variables(Scope, Inner, []),
        $variables_beyond(Inner, Bound, Free),
        append(Free, Rest, Variables)
    ;   Term =.. [_|Arguments],
        unquantified_in_all(Arguments, Variables, Rest)
    ).

unquantified_in_all([], Rest, Rest).
unquantified_in_all([Term|Terms], Variables, Rest) :-
    unquantified_variables(Term, Variables, Middle),
    unquantified_in_all(Terms, Middle, Rest).

quantifier_scope(Bound^Goal, Bound, Goal).
quantifier_scope(bagof(Bound, Goal, Bag), Bound, Goal-Bag).
quantifier_scope(setof(Bound, Goal, Set), Bound, Goal-Set).
