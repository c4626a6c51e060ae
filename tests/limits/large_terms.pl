% Puts a large term through every operation. check(Shape, Length, Depth) names each operation that goes wrong.

check(Shape, Length, Depth) :-
    shape(Shape, Length, Depth, Term),
    forall(clause(holds(Name, _, _), _), try(Name, Shape, Term)).

try(Name, Shape, Term) :-
    ( catch(holds(Name, Shape, Term), error(_, Error), true) -> true ; Error = failed ),
    ( var(Error) -> true ; writeln(Name : Error) ),
    abolish(p/1), abolish(q/0).

shape(list, Length, _, List) :- numlist(1, Length, List).
shape(variables, _, Depth, List) :- length(List, Depth).
shape(Shape, _, Depth, Term) :- level(Shape, Leaf, _, _), nest(Depth, Shape, Leaf, Term).

% level(?Shape, -Leaf, ?Inner, -Outer)
level(first, _, X, f(X, a)).
level(middle, a, X, f(a, X, b)).
level(last, _, X, f(a, X)).
level(heads, [], X, [X]).
level(braces, a, X, {X}).
level(left_sum, 0, X, X + 1).
level(right_sum, 0, X, 1 + X).
level(prefix, 0, X, -(X)).
level(left_conjunction, true, X, (X, yes)).
level(right_conjunction, true, X, (yes, X)).
level(disjunction, true, X, (no ; X)).
level(condition, true, X, (X -> yes ; no)).
level(negation, true, X, \+ X).

yes.
no :- fail.

nest(0, _, Term, Term) :- !.
nest(Depth, Shape, Inner, Term) :- level(Shape, _, Inner, Outer), !, Rest is Depth - 1, nest(Rest, Shape, Outer, Term).

is_expression(Shape) :- memberchk(Shape, [left_sum, right_sum, prefix]).
is_goal(Shape) :- memberchk(Shape, [left_conjunction, right_conjunction, disjunction, condition, negation]).

holds(compare, _, T) :- copy_term(T, C), T =@= C, subsumes_term(C, T), T = C, T == C, compare(=, T, C), sort([T, C], [_]).
holds(occurs_check, _, T) :- unify_with_occurs_check(_, T), \+ unify_with_occurs_check(X, f(T, X)).
holds(variables, _, T) :- term_variables(T, Vs), length(Vs, N), numbervars(T, 0, N), ground(T).
holds(findall, _, T) :- findall(T, true, [C]), C =@= T.
holds(setof, _, T) :- setof(X, X = T, [C]), C == T.
holds(throw, _, T) :- catch(throw(T), C, true), C =@= T.
holds(global, _, T) :- nb_setval(key, T), nb_getval(key, C), nb_setval(key, 0), C =@= T.
holds(collect, _, T) :- findall(T, true, [C]), garbage_collect, C =@= T.
holds(write_and_read, _, T) :- tell(text), writeq(T), write(' .'), told, see(text), read(C), seen, C =@= T.
holds(message, _, T) :- catch(atom_length(f(T), _), error(type_error(_, _), _), true).
holds(head, _, T) :- assert(p(T)), p(A), A =@= T, p(A), compile(p/1), p(B), B =@= T, p(B), retract(p(C)), C =@= T.
holds(body_argument, _, T) :- assert((p(X) :- X = T)), p(A), A =@= T, compile(p/1), garbage_collect, p(B), B =@= T.
holds(listing, _, T) :- assert(p(T)), tell(text), listing(p), told, abolish(p/1), consult(text), p(C), C =@= T.
holds(save, _, T) :- assert(p(T)), save(state), abolish(p/1), restore(state), p(C), C =@= T.
holds(evaluate, Shape, T) :- is_expression(Shape) -> V is T, V := T, T =:= V ; true.
holds(body_expression, Shape, T) :-
    is_expression(Shape) -> V is T, assert((p(X) :- X is T, T >= X)), p(V), compile(p/1), p(V) ; true.
holds(call, Shape, T) :- is_goal(Shape) -> call(T) ; true.
holds(body, Shape, T) :- is_goal(Shape) -> assert((q :- T)), q, compile(q/0), q, clause(q, C), C == T ; true.
holds(lists, Shape, T) :-
    Shape == list -> length(T, N), reverse(T, R), msort(R, T), append(T, [0], L), last(L, 0), nth1(N, T, N) ; true.
