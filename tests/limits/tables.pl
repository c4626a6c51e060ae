% Tables that are large, many, deep or without end.

:- table up_to/2, square/2, down/1, round/2, suffix/2, nest/2, wins/1.

% large(Name, Size) succeeds.
large(answers, Size) :- Count is 10 * Size, aggregate_all(count, up_to(Count, _), Count).
large(tables, Size) :- forall(between(1, Size, N), square(N, _)).
large(nested_tables, Size) :- down(Size).
large(one_component, Size) :- findall(X, round(Size-0, X), [found]).
large(long_call, Size) :- numlist(1, Size, List), suffix(List, Size).
large(deep_answer, Size) :- nest(Size, Term), ground(Term).
large(negations, Size) :- findall(Delays, call_delays(wins(Size-0), Delays), [wins(_)]).

up_to(Count, N) :- between(1, Count, N).
square(N, Square) :- Square is N * N.
down(N) :- ( N =:= 0 -> true ; M is N - 1, down(M) ).
round(Size-N, X) :- M is (N + 1) mod Size, round(Size-M, X).
round(_-0, found).
suffix([], 0).
suffix([_|Rest], Length) :- suffix(Rest, Less), Length is Less + 1.
nest(N, Term) :- ( N =:= 0 -> Term = leaf ; M is N - 1, nest(M, Inner), Term = f(Inner, N) ).
wins(Size-N) :- M is (N + 1) mod Size, tnot(wins(Size-M)).

:- table natural/1, tree/1, above/1, best(max).

% endless(Name) fills the tables.
endless(numbers) :- natural(_).
endless(terms) :- tree(_).
endless(calls) :- above(0).
endless(improvements) :- best(_).

natural(0).
natural(N) :- natural(M), N is M + 1.
tree(leaf).
tree(node(Tree, _)) :- tree(Tree).
above(N) :- M is N + 1, above(M).
best(0).
best(N) :- best(M), N is M + 1.

% These have no tables.
left(X, Y) :- left(X, Z), edge(Z, Y).
mutual(X, Y) :- X = Start, other(Start, Z), edge(Z, Y).
other(X, Y) :- mutual(X, Z), edge(Z, Y).
right(X, Y) :- edge(X, Z), right(Z, W), edge(W, Y).
edge(a, a).
