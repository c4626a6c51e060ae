% library(dif): dif/2: two terms must never become identical.
%
% While they could still unify, a record dif(Decided, X, Y) waits on each variable that unifying them would bind or bind
% another to. The attribute is the list of a variable's records, newest first. Decided is bound once they cannot unify.

%! dif(?X, ?Y)
dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  Bindings \== [],
        watched_variables(Bindings, Variables),
        add_record(Variables, dif(_, X, Y))
    ;   true
    ).

% watched_variables(+Bindings, -Variables): oldest first.
watched_variables(Bindings, Variables) :-
    binding_variables(Bindings, Unsorted),
    sort(Unsorted, Variables).

binding_variables([], []).
binding_variables([Variable = Value|Bindings], [Variable|Variables]) :-
    ( var(Value) -> Variables = [Value|Rest] ; Variables = Rest ),
    binding_variables(Bindings, Rest).

add_record([], _).
add_record([Variable|Variables], Record) :-
    ( get_attr(Variable, dif, Records) -> true ; Records = [] ),
    put_attr(Variable, dif, [Record|Records]),
    add_record(Variables, Record).

%! $wake_dif(+Records, ?Value): a variable with these records has been bound
$wake_dif([], _).
$wake_dif([Record|Records], Value) :-
    Record = dif(Decided, X, Y),
    % Where one side is a constant now, a variable on the other side has the record already.
    (   atomic(Value), ( atomic(X) -> \+ compound(Y) ; var(X), atomic(Y) ) -> X \== Y
    ;   nonvar(Decided) -> true
    ;   review_record(Record)
    ),
    $wake_dif(Records, Value).

review_record(Record) :-
    Record = dif(Decided, X, Y),
    (   unifiable(X, Y, Bindings)
    ->  Bindings \== [],
        watched_variables(Bindings, Variables),
        without_record(Variables, Decided, New),
        add_record(New, Record)
    ;   Decided = true,
        term_variables(X-Y, Variables),
        drop_decided(Variables)
    ).

% without_record(+Variables, +Decided, -New): those that the record with this variable does not wait on yet.
without_record([], _, []).
without_record([Variable|Variables], Decided, New) :-
    ( get_attr(Variable, dif, Records), has_record(Records, Decided) -> New = Rest ; New = [Variable|Rest] ),
    without_record(Variables, Decided, Rest).

has_record([dif(Other, _, _)|Records], Decided) :- ( Other == Decided -> true ; has_record(Records, Decided) ).

drop_decided([]).
drop_decided([Variable|Variables]) :-
    (   get_attr(Variable, dif, Records)
    ->  undecided(Records, Left),
        ( Left == [] -> del_attr(Variable, dif) ; put_attr(Variable, dif, Left) )
    ;   true
    ),
    drop_decided(Variables).

undecided([], []).
undecided([Record|Records], Left) :-
    ( Record = dif(Decided, _, _), var(Decided) -> Left = [Record|Rest] ; Left = Rest ),
    undecided(Records, Rest).

%! $dif_goals(+Records, +Variable, ?Rest, -Goals): a record is shown with the oldest variable that it waits on
$dif_goals([], _, Goals, Goals).
$dif_goals([dif(Decided, X, Y)|Records], Variable, Rest, Goals) :-
    (   var(Decided), unifiable(X, Y, Bindings), watched_variables(Bindings, [Oldest|_]), Oldest == Variable
    ->  simplest_dif(Bindings, X, Y, Goal), Later = [Goal|Rest]
    ;   Later = Rest
    ),
    $dif_goals(Records, Variable, Later, Goals).

simplest_dif(Bindings, X, Y, Goal) :-
    (   var(X) -> Goal = dif(X, Y)
    ;   Bindings = [Variable = Value] -> Goal = dif(Variable, Value)
    ;   sides(Bindings, [], Variables, [], Values),
        Left =.. [f|Variables],
        Right =.. [f|Values],
        Goal = dif(Left, Right)
    ).

sides([], Variables, Variables, Values, Values).
sides([Variable = Value|Bindings], Variables0, Variables, Values0, Values) :-
    sides(Bindings, [Variable|Variables0], Variables, [Value|Values0], Values).
