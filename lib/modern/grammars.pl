% Grammar rules, and the expansion of terms and goals, with the clauses that SWI-Prolog makes of them.
%
% A non-terminal gets two more arguments: the list before it (S0) and the list after it (S). Caller is the goal that an
% error is reported for.

%! phrase(/:Body, ?List)
phrase(Body, List) :- run_grammar(Body, List, [], phrase(Body, List)).

%! phrase(/:Body, ?List, ?Rest)
phrase(Body, List, Rest) :- run_grammar(Body, List, Rest, phrase(Body, List, Rest)).

run_grammar(Qualified, List, Rest, Caller) :-
    strip_module(Qualified, Module, Body),
    (   var(Body) -> $raise(instantiation_error, Caller)
    ;   \+ starts_like_list(List, 8) -> $wrong_type(list, List, Caller)
    ;   \+ starts_like_list(Rest, 8) -> $wrong_type(list, Rest, Caller)
    ;   run_body(Body, Module, List, Rest, Caller)
    ).

%! call_dcg(/:Body, ?State0, ?State): phrase/3 for states that need not be lists
call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body),
    (   var(Body) -> $raise(instantiation_error, call_dcg(Qualified, State0, State))
    ;   run_body(Body, Module, State0, State, call_dcg(Qualified, State0, State))
    ).

% A grammar may pass a separator for each token that it reads, so the simplest bodies are run without a translation.
run_body(Body, Module, Before, After, Caller) :-
    (   is_list(Body) -> append(Body, After, Before)
    ;   string(Body) -> string_codes(Body, Codes), append(Codes, After, Before)
    ;   callable(Body), \+ needs_translation(Body) -> call(Module:Body, Before, After)
    ;   grammar_body(Body, S0, S, Caller, Goal),
        S0 = Before,
        S = After,
        call(Module:Goal)
    ).

needs_translation('|'(_, _)).
needs_translation((_ *-> _)).
needs_translation(_:_).
needs_translation(Body) :- reserved_in_grammars(Body).

% Only the first cells are checked: a full check would make a grammar that calls phrase/3 quadratic.
starts_like_list(Term, Cells) :-
    (   ( var(Term) ; Term == [] ; Cells =:= 0 ) -> true
    ;   Term = [_|Rest], Fewer is Cells - 1, starts_like_list(Rest, Fewer)
    ).

%! expand_term(?Term, -Expanded): applies term_expansion/2, translates grammar rules, and applies goal_expansion/2
expand_term(Term, Expanded) :-
    prolog_load_context(module, Module),
    (   var(Term) -> Result = Term
    ;   $hook_modules(Module, term_expansion, Owners),
        rewrite_term(Owners, Term, Rewritten),
        ( is_list(Rewritten) -> Terms = Rewritten ; Terms = [Rewritten] ),
        finish_terms(Terms, Module, expand_term(Term, Expanded), Clauses),
        ( Clauses = [Only], \+ is_list(Rewritten) -> Result = Only ; Result = Clauses )
    ),
    Expanded = Result.

% Each module's hook gets what the one before it has made: a term, or each term of a list.
rewrite_term([], Term, Term).
rewrite_term([Owner|Owners], Term, Rewritten) :-
    ( nonvar(Term), call(Owner:term_expansion(Term, Next)) -> true ; Next = Term ),
    (   Owners \== [], is_list(Next) -> rewrite_terms(Next, Owners, Rewritten)
    ;   rewrite_term(Owners, Next, Rewritten)
    ).

rewrite_terms([], _, []).
rewrite_terms([Term|Terms], Owners, All) :-
    rewrite_term(Owners, Term, Rewritten),
    ( is_list(Rewritten) -> append(Rewritten, Rest, All) ; All = [Rewritten|Rest] ),
    rewrite_terms(Terms, Owners, Rest).

finish_terms([], _, _, []).
finish_terms([Term|Terms], Module, Caller, Clauses) :-
    (   nonvar(Term), Term = (Left --> Body)
    ->  grammar_rule(Left, Body, Caller, Clause, Indicator),
        Clauses = [(:- non_terminal(Module:Indicator)), Finished|Rest]
    ;   Clause = Term,
        Clauses = [Finished|Rest]
    ),
    (   $hook_modules(Module, goal_expansion, [_|_]) -> expand_clause(Clause, Module, Finished)
    ;   Finished = Clause
    ),
    finish_terms(Terms, Module, Caller, Rest).

expand_clause(Clause, Module, Expanded) :-
    (   var(Clause) -> Expanded = Clause
    ;   Clause = (Head :- Body) -> Expanded = (Head :- New), expand_body(Body, Module, [], New)
    ;   Clause = (:- Body) -> Expanded = (:- New), expand_body(Body, Module, [], New)
    ;   Clause = '=>'(Left, Body)
    ->  Expanded = '=>'(NewLeft, New),
        expand_guard(Left, Module, NewLeft),
        expand_body(Body, Module, [], New)
    ;   Expanded = Clause
    ).

expand_guard(Left, Module, Expanded) :-
    (   nonvar(Left), Left = (Head, Guard) -> Expanded = (Head, New), expand_body(Guard, Module, [], New)
    ;   Expanded = Left
    ).

%! expand_goal(?Goal, -Expanded): applies goal_expansion/2, to the goals inside Goal too
expand_goal(Goal, Expanded) :-
    prolog_load_context(module, Module),
    expand_body(Goal, Module, [], New),
    Expanded = New.

% Earlier holds the goals that this one has come from. A hook may give one of them again, which then stays as it is.
expand_body(Goal, Module, Earlier, Expanded) :-
    (   \+ callable(Goal) -> Expanded = Goal
    ;   Goal = Other:Inner, atom(Other) -> Expanded = Other:New, expand_body(Inner, Other, Earlier, New)
    ;   \+ ( member(Old, Earlier), Old =@= Goal ),
        $hook_modules(Module, goal_expansion, Owners),
        member(Owner, Owners),
        call(Owner:goal_expansion(Goal, Next)),
        Next \== Goal
    ->  expand_body(Next, Module, [Goal|Earlier], Expanded)
    ;   Goal = (Either ; Or), \+ is_conditional(Either)
    ->  expand_body(Either, Module, Earlier, First),
        expand_body(Or, Module, Earlier, Second),
        ( is_conditional(First) -> Expanded = (First, true ; Second) ; Expanded = (First ; Second) )
    ;   Goal \= _:_, predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Goal =.. [Name|Arguments],
        Declaration =.. [_|Marks],
        expand_arguments(Marks, Arguments, Module, Earlier, NewArguments),
        Expanded =.. [Name|NewArguments]
    ;   Expanded = Goal
    ).

% If the left side of a disjunction expanded to one of these, the right side would become its else branch.
is_conditional(Goal) :- nonvar(Goal), ( Goal = (_ -> _) -> true ; Goal = (_ *-> _) ).

expand_arguments([], [], _, _, []).
expand_arguments([Mark|Marks], [Argument|Arguments], Module, Earlier, [New|News]) :-
    expand_argument(Mark, Argument, Module, Earlier, New),
    expand_arguments(Marks, Arguments, Module, Earlier, News).

expand_argument(Mark, Argument, Module, Earlier, New) :-
    (   Mark == (^), nonvar(Argument), Argument = Variables^Goal
    ->  New = Variables^Inner,
        expand_argument(^, Goal, Module, Earlier, Inner)
    ;   ( Mark == 0 ; Mark == (^) ) -> expand_body(Argument, Module, Earlier, New)
    ;   New = Argument
    ).

%! dcg_translate_rule(+Rule, -Clause): fails for a term that is no grammar rule
dcg_translate_rule(Rule, Clause) :-
    Rule = (Left --> Body),
    grammar_rule(Left, Body, dcg_translate_rule(Rule, Clause), Translated, _),
    Clause = Translated.

grammar_rule(Left, Body, Caller, (Head :- Goal), Indicator) :-
    (   nonvar(Left), Left = (Name, PushBack)
    ->  Goal = (Parse, Push),
        grammar_head(Name, S0, S, Caller, Head, Indicator),
        grammar_body(Body, S0, Middle, Caller, Parse),
        (   callable(PushBack), PushBack \= [_|_], PushBack \== [] -> grammar_body(PushBack, S, Middle, Caller, Push)
        ;   terminals(PushBack, S, Middle, Caller, Push)
        )
    ;   grammar_head(Left, S0, S, Caller, Head, Indicator),
        grammar_body(Body, S0, S, Caller, Goal)
    ).

grammar_head(Name, S0, S, Caller, Head, Indicator) :-
    (   \+ callable(Name) -> $wrong_type(callable, Name, Caller)
    ;   Name = Module:Plain
    ->  Head = Module:PlainHead,
        Indicator = Module:PlainIndicator,
        grammar_head(Plain, S0, S, Caller, PlainHead, PlainIndicator)
    ;   reserved_in_grammars(Name) -> $raise(permission_error(define, dcg_nonterminal, Name), Caller)
    ;   $add_arguments(Name, [S0, S], Head),
        functor(Head, Functor, Arity),
        Indicator = Functor/Arity
    ).

reserved_in_grammars([]).
reserved_in_grammars([_|_]).
reserved_in_grammars(!).
reserved_in_grammars({_}).
reserved_in_grammars((_, _)).
reserved_in_grammars((_ ; _)).
reserved_in_grammars((_ -> _)).
reserved_in_grammars(\+ _).

grammar_body(Body, S0, S, Caller, Goal) :-
    (   var(Body) -> Goal = phrase(Body, S0, S)
    ;   grammar_construct(Body, S0, S, Caller, Translated) -> Goal = Translated
    ;   ( string(Body) ; Body = [_|_] ) -> terminals(Body, S0, S, Caller, Goal)
    ;   callable(Body) -> $add_arguments(Body, [S0, S], Goal)
    ;   $wrong_type(callable, Body, Caller)
    ).

terminals(Terminals, S0, S, Caller, Goal) :-
    (   string(Terminals) -> string_codes(Terminals, Codes), terminals(Codes, S0, S, Caller, Goal)
    ;   is_list(Terminals) -> append(Terminals, S, List), Goal = (S0 = List)
    ;   $list_or_partial_list(Terminals) -> Goal = lists:append(Terminals, S, S0)
    ;   $wrong_type(list_or_partial_list, Terminals, Caller)
    ).

grammar_construct([], S0, S, _, S0 = S).
grammar_construct(!, S0, S, _, (!, S = S0)).
grammar_construct({Goal}, S0, S, _, (Goal, S = S0)).
grammar_construct(\+ Body, S0, S, Caller, (\+ Goal, S = S0)) :- grammar_body(Body, S0, _, Caller, Goal).
grammar_construct((First, Second), S0, S, Caller, (Goal1, Goal2)) :-
    grammar_body(First, S0, Middle, Caller, Goal1),
    grammar_body(Second, Middle, S, Caller, Goal2).
grammar_construct((Either ; Or), S0, S, Caller, (Goal1 ; Goal2)) :-
    grammar_body(Either, S0, S, Caller, Goal1),
    grammar_body(Or, S0, S, Caller, Goal2).
grammar_construct('|'(Either, Or), S0, S, Caller, Goal) :- grammar_body((Either ; Or), S0, S, Caller, Goal).
grammar_construct((If -> Then), S0, S, Caller, (Goal1 -> Goal2)) :-
    grammar_body(If, S0, Middle, Caller, Goal1),
    grammar_body(Then, Middle, S, Caller, Goal2).
grammar_construct((If *-> Then), S0, S, Caller, (Goal1 *-> Goal2)) :-
    grammar_body(If, S0, Middle, Caller, Goal1),
    grammar_body(Then, Middle, S, Caller, Goal2).
grammar_construct(Module:Body, S0, S, Caller, Module:Goal) :- grammar_body(Body, S0, S, Caller, Goal).
