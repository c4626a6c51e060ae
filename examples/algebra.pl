% Symbolic algebra with `:=`.
%
%     prolog -g main examples/algebra.pl
%
% `:=` computes what it can and lets the rest stand for itself, so `2 * 3 + x` is `6 + x`. Any predicate is a function
% too: `d(E, x)` calls d/3, whose first argument is the result. Arguments arrive unevaluated.

main :-
    formula := x ^ 3 + 2 * x ^ 2 + 7,
    show(formula),
    show(d(formula, x)),
    show(d(d(formula, x), x)),
    show(at(d(formula, x), x = 2)),
    show(d(x * sin(x), x)),
    show(d(exp(a * x ^ 2), x)),
    show(root(x ^ 2 - 2, x = 1)).

show(Expression) :-
    Value := Expression,
    write_term(Expression, []), write('  =  '), write_term(Value, []), nl.

% d(Expression, X): the derivative.
d(Derivative, Expression, X) :-
    Value := Expression,
    Derivative := slope(Value, X).

slope(1, X, X) :- !.
slope(0, U, _) :- atomic(U), !.
slope(D, U + V, X) :- D := sum(slope(U, X), slope(V, X)).
slope(D, U - V, X) :- D := sum(slope(U, X), product(-1, slope(V, X))).
slope(D, U * V, X) :- D := sum(product(slope(U, X), V), product(U, slope(V, X))).
slope(D, U ^ N, X) :- number(N), D := product(product(N, power(U, N - 1)), slope(U, X)).
slope(D, sin(U), X) :- D := product(slope(U, X), cos(U)).
slope(D, cos(U), X) :- D := product(product(-1, slope(U, X)), sin(U)).
slope(D, exp(U), X) :- D := product(slope(U, X), exp(U)).

% sum(A, B), product(A, B) and power(A, B) are like +, * and ^, but leave out what changes nothing.
sum(Sum, A, B) :- U := A, V := B, tidy(U + V, Sum).
product(Product, A, B) :- U := A, V := B, tidy(U * V, Product).
power(Power, A, B) :- U := A, V := B, tidy(U ^ V, Power).

tidy(0 + U, U).
tidy(U + 0, U).
tidy(0 * _, 0).
tidy(_ * 0, 0).
tidy(1 * U, U).
tidy(U * 1, U).
tidy(M * (N * U), Product) :- number(N), Product := product(product(N, M), U).
tidy(U ^ 1, U).
tidy(Expression, Value) :- Value := Expression.

% at(Expression, X = Point): the value at one point. For a moment, X is a global variable.
at(Value, Expression, X = Point) :-
    Formula := Expression,
    X := Point,
    Value := Formula,
    abolish(X, 1).

% root(Expression, X = Guess): a zero near Guess, by Newton's method.
root(Root, Expression, X = Guess) :-
    Step := at(Expression / d(Expression, X), X = Guess),
    Better := Guess - Step,
    (   abs(Step) < 1.0e-12 -> Root = Better
    ;   Root := root(Expression, X = Better)
    ).
