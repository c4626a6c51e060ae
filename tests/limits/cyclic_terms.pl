% Each operation on each cyclic term finishes or raises error 13. check/0 names those that raise another.

check :- forall((clause(cyclic(_), Shape), clause(operation(T, U), Goal), cyclic(T, Shape), cyclic(U, Shape)), try(Goal)).

cyclic(Term, Shape) :- copy_term(Shape, Copy), Copy = (Term = _), Copy.

try(Goal) :- catch(ignore(Goal), error(_, context(Where, Number)), ( Number == 13 -> true ; writeln(Where : Number) )).

cyclic(X) :- X = f(X).
cyclic(X) :- X = f(X, X, _).
cyclic(X) :- X = [X | X].
cyclic(X) :- X = [97, 98 | X].
cyclic(X) :- X = X + 1.
cyclic(X) :- X = (X, X).

operation(T, U) :- T = U.
operation(T, U) :- T \= U.
operation(T, U) :- T == U.
operation(T, U) :- compare(_, T, U).
operation(T, U) :- T =@= U.
operation(T, U) :- subsumes_term(T, U).
operation(T, U) :- unify_with_occurs_check(f(_, T), f(U, U)).
operation(T, U) :- sort([T, U, T], _).
operation(T, U) :- setof(X, member(X, [T, U]), _).
operation(T, U) :- bagof(X, member(X - _, [T - U]), _).
operation(T, _) :- copy_term(T, _).
operation(T, _) :- ground(T).
operation(T, _) :- term_variables(T, _).
operation(T, _) :- numbervars(T, 0, _).
operation(T, _) :- findall(T, true, _).
operation(T, _) :- catch(throw(ball(T)), ball(_), true).
operation(T, _) :- assert(fact(T)).
operation(T, _) :- assert((rule :- T)).
operation(T, _) :- nb_setval(key, T), nb_getval(key, _), save(state).
operation(T, _) :- value := `T.
operation(T, U) :- garbage_collect, T = U.
operation(T, _) :- term_to_atom(T, _).
operation(T, _) :- with_output_to(atom(_), portray_clause(T)).
operation(T, _) :- format(atom(_), '~w ~q ~k', [T, T, T]).
operation(T, _) :- is_list(T).
operation(T, _) :- T = _ + _, _ is T.
operation(T, _) :- T = _ + _, T < 1.
operation(T, _) :- T = [_ | _], length(T, _).
operation(T, _) :- T = [_ | _], msort(T, _).
operation(T, _) :- T = [_ | _], _ =.. [f | T].
operation(T, _) :- T = [97 | _], name(_, T).
operation(T, _) :- T = [97 | _], atom_codes(_, T).
