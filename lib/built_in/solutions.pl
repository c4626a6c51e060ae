% bagof/3 and setof/3: the solutions of a goal, grouped by the bindings of its free variables.

%! bagof(?Template, ^:Goal, -Bag)
bagof(Template, Goal, Bag) :-
    strip_quantifiers(Goal, Plain, Quantified),
    (   nonvar(Bag), \+ $list_or_partial_list(Bag), $policy(has_iso_errors)
    ->  $wrong_type(list, Bag, bagof(Template, Goal, Bag))
    ;   callable(Plain) -> solution_group(Template, Quantified, Plain, Bag)
    ;   $wrong_type(callable, Plain, bagof(Template, Goal, Bag))
    ).

%! setof(?Template, ^:Goal, -Set)
setof(Template, Goal, Set) :-
    strip_quantifiers(Goal, Plain, Quantified),
    (   nonvar(Set), \+ $list_or_partial_list(Set), $policy(has_iso_errors)
    ->  $wrong_type(list, Set, setof(Template, Goal, Set))
    ;   callable(Plain) -> solution_group(Template, Quantified, Plain, Bag), sort(Bag, Set)
    ;   $wrong_type(callable, Plain, setof(Template, Goal, Set))
    ).

strip_quantifiers(Goal, Plain, Quantified) :-
    (   var(Goal) -> Plain = Goal, Quantified = []
    ;   Goal = Variables^Inner -> Quantified = [Variables|More], strip_quantifiers(Inner, Plain, More)
    ;   Goal = Module:Inner
    ->  strip_quantifiers(Inner, Rest, Quantified),
        ( $policy(has_modules) -> Plain = Module:Rest ; Plain = Rest )
    ;   Plain = Goal, Quantified = []
    ).

solution_group(Template, Quantified, Goal, Bag) :-
    $variables_beyond(Goal, Template-Quantified, Free),
    (   Free == []
    ->  findall(Template, Goal, Solutions),
        Solutions = [_|_],
        Bag = Solutions
    ;   findall(Free-Template, Goal, Pairs),
        share_witness_variables(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

% Unifies the nth variable of every witness with the nth of Shared. Witnesses that were variants are then identical,
% and sorting brings them together.
share_witness_variables([], _).
share_witness_variables([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Variables),
    append(Variables, _, Shared),
    share_witness_variables(Pairs, Shared).
