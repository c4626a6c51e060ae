% endless(Name) takes more and more memory. churn(Name, I) makes something and drops it again.

endless(recursion) :- deeper(0).
endless(choices) :- choices.
endless(list) :- longer([]).
endless(findall) :- findall(X, between(1, inf, X), _).
endless(length) :- length(_, 10000000000).
endless(numlist) :- numlist(1, 10000000000, List), length(List, _).
endless(power) :- _ is 10 ^ (10 ^ 10).
endless(shift) :- _ is 1 << (1 << 40).
endless(catches) :- catches.
endless(atom_doubling) :- doubling(ab).
endless(padding) :- format(atom(_), '~t~10000000000|', []).
endless(shared_text) :- shared(60, a, Term), term_to_atom(Term, _).
endless(capture) :- long_atom(Atom), with_output_to(atom(_), (repeat, write(Atom), fail)).
endless(line) :- open('/dev/zero', read, Stream), read_line_to_codes(Stream, _).
endless(clause) :- see('/dev/zero'), read(_).
endless(facts) :- between(1, inf, I), assertz(fact(I)), fail.
endless(indexed_facts) :- between(1, inf, I), assertz(fact(f(I, [I]))), fact(f(I, _)), fail.
endless(predicates) :- between(1, inf, I), atom_concat(p, I, Name), assertz(Name), fail.
endless(atoms) :- long_atom(Atom), atoms(0, Atom, []).
endless(short_atoms) :- atoms(0, a, []).
endless(globals) :- numlist(1, 1000, List), between(1, inf, I), atom_concat(k, I, Key), nb_setval(Key, List), fail.

deeper(N) :- M is N + 1, deeper(M), deeper(M).
choices :- ( choices ; true ).
longer(List) :- longer([x | List]).
catches :- catch(catches, never, true).
doubling(Atom) :- atom_concat(Atom, Atom, Longer), doubling(Longer).
shared(0, Term, Term) :- !.
shared(N, Part, Term) :- M is N - 1, shared(M, f(Part, Part), Term).
long_atom(Atom) :- format(atom(Atom), '~`xt~1000|', []).
atoms(I, Stem, Kept) :- atom_concat(Stem, I, Atom), J is I + 1, atoms(J, Stem, [Atom | Kept]).

churn(atoms, I) :- atom_concat(a, I, _).
churn(clauses, I) :- assertz((fact(I) :- fact(_), true)), retract((fact(I) :- _)).
churn(ground_terms, I) :- assertz(fact(f(g(I), [I, 1.5]))), retract(fact(_)).
churn(globals, I) :- level := `f(I), nb_setval(key, f(I)).
churn(code, I) :- assertz((rule(X) :- X > I)), compile(rule/1), \+ rule(0), retractall(rule(_)).
churn(passed_goals, I) :-
    assertz((rule(L) :- findall(X, (member(X, L), X > I), []))), compile(rule/1), rule([0]), retractall(rule(_)).
churn(predicates, I) :- atom_concat(p, I, Name), assertz((Name :- I > 0)), compile(Name/0), Name, abolish(Name/0).

by_failure(Name, Count) :- forall(between(1, Count, I), churn(Name, I)).
by_recursion(_, 0) :- !.
by_recursion(Name, I) :- churn(Name, I), !, J is I - 1, by_recursion(Name, J).

% Writes the most kilobytes that the process has had in memory.
peak_memory :-
    open('/proc/self/status', read, Stream),
    repeat, read_line_to_codes(Stream, Line), append("VmHWM:", Rest, Line), !,
    close(Stream), format('~s~n', [Rest]).
