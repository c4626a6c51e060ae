% library(error): type checks, and raising the errors of ISO Prolog.

%! type_error(+Type, ?Culprit)
type_error(Type, Culprit) :- $raise(type_error(Type, Culprit), type_error(Type, Culprit)).

%! domain_error(+Domain, ?Culprit)
domain_error(Domain, Culprit) :- $raise(domain_error(Domain, Culprit), domain_error(Domain, Culprit)).

%! existence_error(+Kind, ?Culprit)
existence_error(Kind, Culprit) :- $raise(existence_error(Kind, Culprit), existence_error(Kind, Culprit)).

%! instantiation_error(?Culprit)
instantiation_error(Culprit) :- $raise(instantiation_error, instantiation_error(Culprit)).

%! must_be(+Type, ?Term): an error unless Term is of Type
must_be(Type, Term) :-
    (   type_fault(Type, Term, Formal) -> $raise(Formal, must_be(Type, Term))
    ;   true
    ).

% type_fault(?Type, ?Term, -Formal): Term is not of Type, and Formal says why.
type_fault(Type, Term, Formal) :-
    (   var(Type) -> Formal = instantiation_error
    ;   Type = list(ElementType)
    ->  (   is_list(Term) -> member(Element, Term), type_fault(ElementType, Element, Formal)
        ;   $list_or_partial_list(Term) -> Formal = instantiation_error
        ;   Formal = type_error(Type, Term)
        )
    ;   type_verdict(Type, Term, Verdict) -> Verdict == no, type_complaint(Type, Term, Formal)
    ;   Formal = existence_error(type, Type)
    ).

% type_verdict(+Type, ?Term, -Verdict): fails for an unknown type.
type_verdict(any, _, yes).
type_verdict(var, X, V) :- ( var(X) -> V = yes ; V = no ).
type_verdict(nonvar, X, V) :- ( nonvar(X) -> V = yes ; V = no ).
type_verdict(ground, X, V) :- ( ground(X) -> V = yes ; V = no ).
type_verdict(atom, X, V) :- ( atom(X) -> V = yes ; V = no ).
type_verdict(atomic, X, V) :- ( atomic(X) -> V = yes ; V = no ).
type_verdict(callable, X, V) :- ( callable(X) -> V = yes ; V = no ).
type_verdict(compound, X, V) :- ( compound(X) -> V = yes ; V = no ).
type_verdict(number, X, V) :- ( number(X) -> V = yes ; V = no ).
type_verdict(float, X, V) :- ( float(X) -> V = yes ; V = no ).
type_verdict(integer, X, V) :- ( integer(X) -> V = yes ; V = no ).
type_verdict(nonneg, X, V) :- ( integer(X), X >= 0 -> V = yes ; V = no ).
type_verdict(positive_integer, X, V) :- ( integer(X), X > 0 -> V = yes ; V = no ).
type_verdict(negative_integer, X, V) :- ( integer(X), X < 0 -> V = yes ; V = no ).
type_verdict(boolean, X, V) :- ( ( X == true ; X == false ) -> V = yes ; V = no ).
type_verdict(char, X, V) :- ( atom(X), atom_length(X, 1) -> V = yes ; V = no ).
type_verdict(code, X, V) :- type_verdict(between(0, 0x10FFFF), X, V).
type_verdict(chars, X, V) :- ( type_fault(list(char), X, _) -> V = no ; V = yes ).
type_verdict(codes, X, V) :- ( type_fault(list(code), X, _) -> V = no ; V = yes ).
type_verdict(string, X, V) :- $policy(has_strings), ( string(X) -> V = yes ; V = no ).
type_verdict(text, X, V) :-
    $policy(has_strings),
    ( ( atom(X) ; string(X) ; type_verdict(chars, X, yes) ; type_verdict(codes, X, yes) ) -> V = yes ; V = no ).
type_verdict(pair, X, V) :- ( nonvar(X), X = _-_ -> V = yes ; V = no ).
type_verdict(list, X, V) :- ( is_list(X) -> V = yes ; V = no ).
type_verdict(proper_list, X, V) :- type_verdict(list, X, V).
type_verdict(list_or_partial_list, X, V) :- ( $list_or_partial_list(X) -> V = yes ; V = no ).
type_verdict(oneof(Choices), X, V) :- ( nonvar(X), \+ \+ memberchk(X, Choices) -> V = yes ; V = no ).
type_verdict(between(Low, High), X, V) :-
    (   ( integer(X) ; float(X), ( float(Low) ; float(High) ) ),
        X >= Low,
        ( High == inf ; High == infinite ; X =< High )
    ->  V = yes
    ;   V = no
    ).

type_complaint(var, Term, uninstantiation_error(Term)) :- !.
type_complaint(_, Term, instantiation_error) :- var(Term), !.
type_complaint(ground, _, instantiation_error) :- !.
type_complaint(Type, Term, Formal) :- memberchk(Type, [list, proper_list]), !, $list_fault(Term, Formal).
type_complaint(chars, Term, Formal) :- !, type_fault(list(char), Term, Formal).
type_complaint(codes, Term, Formal) :- !, type_fault(list(code), Term, Formal).
type_complaint(Type, Term, type_error(Type, Term)).
