% Grammar rules and term expansion.
%
% A non-terminal gets two more arguments: the list before it (S0) and the list after it (S). A translated body never
% unifies S ahead of a cut or a goal in braces, so a rule behaves the same whether or not its caller has bound S.
% Caller is the goal that an error is reported for.

%! phrase(/:Body, ?List)
phrase(Body, List) :- run_grammar(Body, List, [], phrase(Body, List)).

%! phrase(/:Body, ?List, ?Rest)
phrase(Body, List, Rest) :- run_grammar(Body, List, Rest, phrase(Body, List, Rest)).

run_grammar(Body, List, Rest, Caller) :-
    (   \+ callable(Body) -> $wrong_type(callable, Body, Caller)
    ;   \+ starts_like_list(List) -> $wrong_type(list, List, Caller)
    ;   \+ starts_like_list(Rest) -> $wrong_type(list, Rest, Caller)
    ;   run_body(Body, List, Rest, Caller)
    ).

%! call_dcg(/:Body, ?State0, ?State): phrase/3 for states that need not be lists
call_dcg(Body, State0, State) :-
    (   callable(Body) -> run_body(Body, State0, State, call_dcg(Body, State0, State))
    ;   $wrong_type(callable, Body, call_dcg(Body, State0, State))
    ).

% A grammar may pass a separator for each token that it reads, so the simplest bodies are run without a translation.
run_body(Body, S0, S, Caller) :-
    (   is_list(Body) -> append(Body, S, S0)
    ;   needs_translation(Body) -> grammar_body(Body, S0, S, Caller, Goal), call(Goal)
    ;   call(Body, S0, S)
    ).

needs_translation('|'(_, _)).
needs_translation((_ *-> _)).
needs_translation(_:_).
needs_translation({}).
needs_translation(Body) :- reserved_in_grammars(Body).

% Only the first cell is checked: a full check would make a grammar that calls phrase/3 quadratic.
starts_like_list(Term) :- ( Term = [] ; Term = [_|_] ).

%! expand_term(?Term, -Expanded): applies the program's term_expansion/2, then translates grammar rules
expand_term(Term, Expanded) :-
    Caller = expand_term(Term, Expanded),
    (   nonvar(Term),
        $hook_modules(user, term_expansion, [_|_]),
        call(term_expansion, Term, Rewritten)
    ->  (   is_list(Rewritten) -> translate_rules(Rewritten, Caller, Result)
        ;   translate_if_rule(Rewritten, Caller, Result)
        )
    ;   translate_if_rule(Term, Caller, Result)
    ),
    Expanded = Result.

%! dcg_translate_rule(+Rule, -Clause): fails for a term that is no grammar rule
dcg_translate_rule(Rule, Clause) :-
    Rule = (Head --> Body),
    grammar_rule(Head, Body, dcg_translate_rule(Rule, Clause), Translated),
    Clause = Translated.

translate_rules([], _, []).
translate_rules([Term|Terms], Caller, [Clause|Clauses]) :-
    translate_if_rule(Term, Caller, Clause),
    translate_rules(Terms, Caller, Clauses).

translate_if_rule(Term, Caller, Clause) :-
    (   nonvar(Term), Term = (Head --> Body) -> grammar_rule(Head, Body, Caller, Clause)
    ;   Clause = Term
    ).

% If error/2 excuses a bad head, the rule expands to no clauses.
grammar_rule(Left, Body, Caller, Clause) :-
    ( nonvar(Left), Left = (Name, PushBack) -> true ; Name = Left, PushBack = [] ),
    (   \+ callable(Name) -> Clause = [], $wrong_type(callable, Name, Caller)
    ;   reserved_in_grammars(Name) -> Clause = [], $raise(permission_error(define, dcg_nonterminal, Name), Caller)
    ;   \+ is_list(PushBack) -> Clause = [], $not_a_list(PushBack, Caller)
    ;   $add_arguments(Name, [S0, S], Head),
        Clause = (Head :- Goal),
        (   PushBack == [] -> rule_body(Body, S0, S, Caller, Goal)
        ;   rule_body(Body, S0, Middle, Caller, Parse),
            append(PushBack, Middle, Pushed),
            Goal = (Parse, S = Pushed)
        )
    ).

reserved_in_grammars([]).
reserved_in_grammars([_|_]).
reserved_in_grammars(!).
reserved_in_grammars({_}).
reserved_in_grammars((_, _)).
reserved_in_grammars((_ ; _)).
reserved_in_grammars((_ -> _)).
reserved_in_grammars(\+ _).

% Leading terminals go into the head of the clause, where indexing sees them.
rule_body(Body, S0, S, Caller, Goal) :-
    (   is_list(Body) -> append(Body, S, S0), Goal = true
    ;   nonvar(Body), Body = (First, Second), is_list(First)
    ->  append(First, Middle, S0),
        rule_body(Second, Middle, S, Caller, Goal)
    ;   grammar_body(Body, S0, S, Caller, Goal)
    ).

% grammar_body(?Body, ?S0, ?S, +Caller, -Goal): binds neither S0 nor S.
grammar_body(Body, S0, S, Caller, Goal) :-
    (   var(Body) -> Goal = phrase(Body, S0, S)
    ;   grammar_construct(Body, S0, S, Caller, Translated) -> Goal = Translated
    ;   consumes_nothing(Body, S0, Caller, Test) -> Goal = (Test, S0 = S)
    ;   callable(Body) -> $add_arguments(Body, [S0, S], Goal)
    ;   Goal = fail, $wrong_type(callable, Body, Caller)
    ).

grammar_construct([], S0, S, _, S0 = S).
grammar_construct([X|Xs], S0, S, Caller, Goal) :-
    (   is_list(Xs) -> append([X|Xs], S, List), Goal = (S0 = List)
    ;   Goal = fail, $not_a_list([X|Xs], Caller)
    ).
grammar_construct((First, Second), S0, S, Caller, (Goal1, Goal2)) :-
    (   nonvar(First), consumes_nothing(First, S0, Caller, Goal1) -> Middle = S0
    ;   grammar_body(First, S0, Middle, Caller, Goal1)
    ),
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
grammar_construct(_:Body, S0, S, Caller, Goal) :- grammar_body(Body, S0, S, Caller, Goal).

consumes_nothing(!, _, _, !).
consumes_nothing({}, _, _, true).
consumes_nothing({Goal}, _, _, Test) :- ( var(Goal) -> Test = call(Goal) ; Test = Goal ).
consumes_nothing(\+ Body, S0, Caller, \+ Goal) :- grammar_body(Body, S0, _, Caller, Goal).
