% Symbolic work: walking terms with functor/3 and arg/3, and rules that are told apart by their heads.
% size 8, repeats 1

benchmark(Size, Count) :- formula(Size, Formula), normal(Formula, Normal), rename(Normal, Renamed), leaves(Renamed, 0, Count).

formula(0, p(a, b)) :- !.
formula(N, no(and(imply(F, q), or(F, r)))) :- M is N - 1, formula(M, F).

normal(no(no(F)), G) :- !, normal(F, G).
normal(no(and(F, G)), or(F1, G1)) :- !, normal(no(F), F1), normal(no(G), G1).
normal(no(or(F, G)), and(F1, G1)) :- !, normal(no(F), F1), normal(no(G), G1).
normal(no(imply(F, G)), and(F1, G1)) :- !, normal(F, F1), normal(no(G), G1).
normal(imply(F, G), or(F1, G1)) :- !, normal(no(F), F1), normal(G, G1).
normal(and(F, G), and(F1, G1)) :- !, normal(F, F1), normal(G, G1).
normal(or(F, G), or(F1, G1)) :- !, normal(F, F1), normal(G, G1).
normal(F, F).

rename(Term, Term) :- var(Term), !.
rename(Term, New) :- atomic(Term), !, ( Term == q -> New = s ; New = Term ).
rename(Term, New) :- functor(Term, Name, Arity), functor(New, Name, Arity), rename_arguments(Arity, Term, New).

rename_arguments(0, _, _) :- !.
rename_arguments(N, Term, New) :- arg(N, Term, A), arg(N, New, B), rename(A, B), M is N - 1, rename_arguments(M, Term, New).

leaves(Term, Count0, Count) :- atomic(Term), !, Count is Count0 + 1.
leaves(Term, Count0, Count) :- Term =.. [_|Parts], leaves_of_all(Parts, Count0, Count).

leaves_of_all([], Count, Count).
leaves_of_all([Part|Parts], Count0, Count) :- leaves(Part, Count0, Count1), leaves_of_all(Parts, Count1, Count).
