% library(solution_sequences): choosing among the solutions of a goal.

%! limit(+Count, :Goal): the first Count solutions of Goal
limit(Count, Goal) :-
    integer(Count),
    !,
    Count > 0,
    $counter(Counter),
    call(Goal),
    $count(Counter, Found),
    ( Found =:= Count -> ! ; true ).
limit(Count, Goal) :-
    (   ( Count == inf ; Count == infinite ) -> call(Goal)
    ;   $policy(has_swi_predicates), Value is Count, integer(Value) -> limit(Value, Goal)
    ;   $wrong_type(integer, Count, limit(Count, Goal))
    ).

%! offset(+Count, :Goal): the solutions of Goal after the first Count
offset(Count, Goal) :-
    (   integer(Count), Count < 0 -> $raise(domain_error(not_less_than_zero, Count), offset(Count, Goal))
    ;   integer(Count) -> call_nth(Goal, Number), Number > Count
    ;   $policy(has_swi_predicates), Value is Count, integer(Value) -> offset(Value, Goal)
    ;   $wrong_type(integer, Count, offset(Count, Goal))
    ).

%! call_nth(:Goal, ?Number): the solutions of Goal are numbered from 1
call_nth(Goal, Number) :-
    (   var(Number) -> $counter(Counter), call(Goal), $count(Counter, Number)
    ;   \+ integer(Number) -> $wrong_type(integer, Number, call_nth(Goal, Number))
    ;   Number < 1 -> $raise(domain_error(not_less_than_one, Number), call_nth(Goal, Number))
    ;   $counter(Counter), call(Goal), $count(Counter, Number) -> true
    ).

% --- Dropping solutions that have come before.

%! distinct(:Goal)
distinct(Goal) :- distinct(Goal, Goal).

%! distinct(?Witness, :Goal): the solutions for which Witness is no variant of what it was in an earlier one
distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    $counter(Seen),
    call(Goal),
    is_new_witness(Variables, Seen).

%! reduced(:Goal)
reduced(Goal) :- reduced(Goal, Goal, []).

%! reduced(?Witness, :Goal, +Options): like distinct/2, but forgets all witnesses whenever it has too many
reduced(Witness, Goal, Options) :-
    (   is_list(Options)
    ->  option(size_limit(Limit), Options, 10000),
        Most is Limit,
        term_variables(Witness, Variables),
        $counter(Seen),
        $counter(Size),
        call(Goal),
        is_new_witness(Variables, Seen),
        $count(Size, Count),
        ( Count > Most -> $keep(Seen, 0), $keep(Size, 0) ; true )
    ;   $not_a_list(Options, reduced(Witness, Goal, Options))
    ).

% Two solutions also differ if they leave different constraints.
is_new_witness(Witness, Seen) :-
    (   term_attvars(Witness, []) -> $add_variant(Seen, Witness)
    ;   copy_term(Witness, Plain, Constraints), $add_variant(Seen, Plain-Constraints)
    ).

% --- Ordering and grouping.

%! order_by(+Orders, :Goal): Orders is a list of asc(Key) and desc(Key), the most important first
order_by(Orders, Goal) :-
    (   \+ is_list(Orders) -> $not_a_list(Orders, order_by(Orders, Goal))
    ;   Orders == [] -> $raise(domain_error(non_empty_list, []), order_by(Orders, Goal))
    ;   member(Order, Orders), \+ ( nonvar(Order), order_key(Order, _, _) )
    ->  ( var(Order) -> Formal = instantiation_error ; Formal = domain_error(order_specifier, Order) ),
        $raise(Formal, order_by(Orders, Goal))
    ;   order_keys(Orders, Keys, Directions),
        term_variables(Goal, Variables),
        Row =.. [row, Variables|Keys],
        findall(Row, Goal, Rows),
        sort_by_columns(Directions, 2, Rows, Sorted),
        member(Row, Sorted)
    ).

order_key(asc(Key), Key, '@=<').
order_key(desc(Key), Key, '@>=').

order_keys([], [], []).
order_keys([Order|Orders], [Key|Keys], [Direction|Directions]) :-
    order_key(Order, Key, Direction),
    order_keys(Orders, Keys, Directions).

% sort/4 keeps the order of rows with equal keys, so the most important column is sorted last.
sort_by_columns([], _, Rows, Rows).
sort_by_columns([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_by_columns(Directions, Next, Rows, ByOthers),
    sort(Column, Direction, ByOthers, Sorted).

%! group_by(?By, ?Template, :Goal, -Bag): like bagof/3, but only the variables of By make groups
group_by(By, Template, Goal, Bag) :-
    $variables_beyond(Goal, By, Others),
    bagof(Template, Others^Goal, Bag).
