% library(error): type checks, and raising the errors of ISO Prolog.

%! type_error(+Type, ?Culprit)
type_error(Type, Culprit) :- $raise(type_error(Type, Culprit), type_error(Type, Culprit)).

%! domain_error(+Domain, ?Culprit)
domain_error(Domain, Culprit) :- $raise(domain_error(Domain, Culprit), domain_error(Domain, Culprit)).

%! existence_error(+Kind, ?Culprit)
existence_error(Kind, Culprit) :- $raise(existence_error(Kind, Culprit), existence_error(Kind, Culprit)).

%! existence_error(+Kind, ?Culprit, ?Place)
existence_error(Kind, Culprit, Place) :-
    $raise(existence_error(Kind, Culprit, Place), existence_error(Kind, Culprit, Place)).

%! permission_error(+Action, +Kind, ?Culprit)
permission_error(Action, Kind, Culprit) :-
    $raise(permission_error(Action, Kind, Culprit), permission_error(Action, Kind, Culprit)).

%! instantiation_error(?Culprit)
instantiation_error(Culprit) :- $raise(instantiation_error, instantiation_error(Culprit)).

%! uninstantiation_error(+Culprit)
uninstantiation_error(Culprit) :- $raise(uninstantiation_error(Culprit), uninstantiation_error(Culprit)).

%! representation_error(+Limit)
representation_error(Limit) :- $raise(representation_error(Limit), representation_error(Limit)).

%! resource_error(+Resource)
resource_error(Resource) :- $raise(resource_error(Resource), resource_error(Resource)).

%! syntax_error(+Reason)
syntax_error(Reason) :- $raise(syntax_error(Reason), syntax_error(Reason)).

%! must_be(+Type, ?Term): an error unless Term is of Type
must_be(Type, Term) :-
    (   conforms(Type, Term) -> true
    ;   type_fault(Type, Term, Formal), $raise(Formal, must_be(Type, Term))
    ).

%! is_of_type(+Type, ?Term): fails for an unknown type
is_of_type(Type, Term) :-
    (   var(Type) -> $raise(instantiation_error, is_of_type(Type, Term))
    ;   conforms(Type, Term)
    ).

% --- The types.

conforms(Type, Term) :-
    nonvar(Type),
    (   type_verdict(Type, Term, Verdict), Verdict == yes -> true
    ;   has_own_types, call(error:has_type(Type, Term)) -> true
    ).

% A program adds types by clauses for error:has_type/2.
has_own_types :- $policy(has_modules), current_predicate(error:has_type/2).

is_known_type(Type) :-
    (   \+ \+ type_verdict(Type, _, _) -> true
    ;   has_own_types, \+ \+ clause(error:has_type(Type, _), _)
    ).

% type_verdict(+Type, ?Term, -Verdict): fails for a type that is not built in.
type_verdict(any, _, yes).
type_verdict(var, X, V) :- ( var(X) -> V = yes ; V = no ).
type_verdict(nonvar, X, V) :- ( nonvar(X) -> V = yes ; V = no ).
type_verdict(ground, X, V) :- ( ground(X) -> V = yes ; V = no ).
type_verdict(cyclic, X, V) :- ( cyclic_term(X) -> V = yes ; V = no ).
type_verdict(acyclic, X, V) :- ( acyclic_term(X) -> V = yes ; V = no ).
type_verdict(atom, X, V) :- ( atom(X) -> V = yes ; V = no ).
type_verdict(symbol, X, V) :- type_verdict(atom, X, V).
type_verdict(atomic, X, V) :- ( atomic(X) -> V = yes ; V = no ).
type_verdict(constant, X, V) :- type_verdict(atomic, X, V).
type_verdict(callable, X, V) :- ( callable(X) -> V = yes ; V = no ).
type_verdict(compound, X, V) :- ( compound(X) -> V = yes ; V = no ).
type_verdict(number, X, V) :- ( number(X) -> V = yes ; V = no ).
type_verdict(float, X, V) :- ( float(X) -> V = yes ; V = no ).
type_verdict(integer, X, V) :- ( integer(X) -> V = yes ; V = no ).
type_verdict(rational, X, V) :- type_verdict(integer, X, V).
type_verdict(nonneg, X, V) :- ( integer(X), X >= 0 -> V = yes ; V = no ).
type_verdict(positive_integer, X, V) :- ( integer(X), X > 0 -> V = yes ; V = no ).
type_verdict(negative_integer, X, V) :- ( integer(X), X < 0 -> V = yes ; V = no ).
type_verdict(between(Low, High), X, V) :-
    (   ( integer(X) ; float(X), ( \+ integer(Low) ; float(High) ) ),
        X >= Low,
        ( High == inf ; High == infinite ; X =< High )
    ->  V = yes
    ;   V = no
    ).
type_verdict(boolean, X, V) :- ( ( X == true ; X == false ) -> V = yes ; V = no ).
type_verdict(oneof(Choices), X, V) :- ( ground(X), \+ \+ memberchk(X, Choices) -> V = yes ; V = no ).
type_verdict(char, X, V) :- ( atom(X), atom_length(X, 1) -> V = yes ; V = no ).
type_verdict(code, X, V) :- type_verdict(between(0, 0x10FFFF), X, V).
type_verdict(chars, X, V) :- type_verdict(list(char), X, V).
type_verdict(codes, X, V) :- type_verdict(list(code), X, V).
type_verdict(string, X, V) :- $policy(has_strings), ( string(X) -> V = yes ; V = no ).
type_verdict(text, X, V) :-
    ( member(Type, [atom, string, chars, codes]), type_verdict(Type, X, Verdict), Verdict == yes -> V = yes ; V = no ).
type_verdict(pair, X, V) :- ( nonvar(X), X = _-_ -> V = yes ; V = no ).
type_verdict(list, X, V) :- ( is_list(X) -> V = yes ; V = no ).
type_verdict(proper_list, X, V) :- type_verdict(list, X, V).
type_verdict(list(Type), X, V) :- ( is_list(X), all_conform(X, Type) -> V = yes ; V = no ).
type_verdict(list_or_partial_list, X, V) :- ( $list_or_partial_list(X) -> V = yes ; V = no ).
type_verdict(stream, X, V) :- ( nonvar(X), is_stream(X) -> V = yes ; V = no ).
type_verdict(encoding, X, V) :-
    type_verdict(oneof([octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, wchar_t]), X, V).
type_verdict(dict, _, no).
type_verdict(type, X, V) :- ( ground(X), is_known_type(X) -> V = yes ; V = no ).

all_conform([], _).
all_conform([X|Xs], Type) :-
    conforms(Type, X),
    all_conform(Xs, Type).

% --- Why a term is not of a type.

type_fault(Type, Term, Formal) :-
    (   var(Type) -> Formal = instantiation_error
    ;   \+ is_known_type(Type) -> Formal = existence_error(type, Type)
    ;   particular_fault(Type, Term, Particular) -> Formal = Particular
    ;   var(Term) -> Formal = instantiation_error
    ;   Formal = type_error(Type, Term)
    ).

particular_fault(var, Term, uninstantiation_error(Term)).
particular_fault(ground, _, instantiation_error).
particular_fault(cyclic, Term, domain_error(cyclic_term, Term)).
particular_fault(acyclic, Term, domain_error(acyclic_term, Term)).
particular_fault(list, Term, Formal) :- $list_fault(Term, Formal).
particular_fault(list_or_partial_list, Term, type_error(list, Term)).
particular_fault(chars, Term, Formal) :- type_fault(list(char), Term, Formal).
particular_fault(codes, Term, Formal) :- type_fault(list(code), Term, Formal).
particular_fault(list(Type), Term, Formal) :-
    (   is_list(Term) -> member(X, Term), \+ conforms(Type, X), type_fault(Type, X, Formal)
    ;   $list_or_partial_list(Term), Formal = instantiation_error
    ).
particular_fault(Type, Term, instantiation_error) :-
    memberchk(Type, [oneof(_), rational, stream, string, text]),
    \+ ground(Term).
