% The goals that stand for the attributes of variables.

%! copy_term(?Term, -Copy, -Goals): Copy has no attributes, and calling Goals gives it those of Term
copy_term(Term, Copy, Goals) :-
    findall(Plain, $copy_with_goals(Term, Plain), [Copy-Goals]).

%! frozen(?Term, -Goal): the conjunction of all that waits for the variables of Term, each goal once
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    attribute_chains(Attributed, Chains),
    term_variables(Attributed-Chains, Variables),
    copy_term(Variables, Variables, Goals),
    list_to_set(Goals, Distinct),
    list_conjunction(Distinct, Goal).

attribute_chains([], []).
attribute_chains([Variable|Variables], [Chain|Chains]) :-
    get_attrs(Variable, Chain),
    attribute_chains(Variables, Chains).

list_conjunction([], true).
list_conjunction([Goal|Goals], Conjunction) :-
    (   Goals == [] -> Conjunction = Goal
    ;   Conjunction = (Goal, Rest), list_conjunction(Goals, Rest)
    ).

%! $copy_with_goals(?Term, -Plain): a program's hook may change attributes, so the caller must backtrack over this
$copy_with_goals(Term, Plain) :-
    $residual_goals(Term, qualified, Goals),
    copy_term_nat(Term-Goals, Plain).

%! $residual_goals(?Term, +Style, -Goals): oldest variable first; in the style qualified, a waiting goal names its module
$residual_goals(Term, Style, Goals) :-
    term_attvars(Term, Unsorted),
    sort(Unsorted, Variables),
    variable_goals(Variables, Style, Goals, []),
    !.

variable_goals([], _, Goals, Goals).
variable_goals([Variable|Variables], Style, Goals, Rest) :-
    ( get_attrs(Variable, Chain) -> chain_goals(Chain, Variable, Style, Goals, Later) ; Goals = Later ),
    variable_goals(Variables, Style, Later, Rest).

chain_goals([], _, _, Goals, Goals).
chain_goals(att(Module, Value, Chain), Variable, Style, Goals, Rest) :-
    (   nonvar(Variable) -> Goals = Later
    ;   module_goals(Module, Value, Variable, Style, Goals, Later) -> true
    ;   Goals = [put_attr(Variable, Module, Value)|Later]
    ),
    chain_goals(Chain, Variable, Style, Later, Rest).

module_goals(freeze, Frozen, Variable, Style, Goals, Rest) :- !, frozen_goals(Frozen, Variable, Style, Goals, Rest).
module_goals(dif, Records, Variable, _, Goals, Rest) :- !, $dif_goals(Records, Variable, Rest, Goals).
module_goals(when, Records, Variable, Style, Goals, Rest) :- !, $when_goals(Records, Variable, Style, Rest, Goals).
module_goals(clpfd, _, Variable, Style, Goals, Rest) :-
    !,
    $constraint_goals(Variable, Constraints),
    constraint_goals(Constraints, Style, Goals, Rest).
module_goals(Module, _, Variable, _, Goals, Rest) :-
    ( $policy(has_modules) -> current_predicate(Module:(attribute_goals/3)) ; current_predicate(attribute_goals/3) ),
    call(Module:attribute_goals(Variable, Goals, Rest)).

constraint_goals([], _, Goals, Goals).
constraint_goals([Constraint|Constraints], Style, [Goal|Goals], Rest) :-
    ( Style == qualified, $policy(has_modules) -> Goal = clpfd:Constraint ; Goal = Constraint ),
    constraint_goals(Constraints, Style, Goals, Rest).

frozen_goals(Frozen, Variable, Style, Goals, Rest) :-
    (   nonvar(Frozen), Frozen = $and(Earlier, Later)
    ->  frozen_goals(Earlier, Variable, Style, Goals, Middle),
        frozen_goals(Later, Variable, Style, Middle, Rest)
    ;   $shown_goal(Style, Frozen, Goal),
        Goals = [freeze(Variable, Goal)|Rest]
    ).

%! $shown_goal(+Style, ?Goal, -Shown)
$shown_goal(Style, Goal, Shown) :- ( Style == qualified -> $culprit_goal(Goal, Shown) ; Shown = Goal ).

%! $first_member(?Element, +List): memberchk/2 where a hook may refuse an element
$first_member(Element, List) :- member(Element, List), !.
