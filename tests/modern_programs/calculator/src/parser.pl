:- module(parser, [parse/2, op(700, xfx, <-)]).
:- use_module(library(dcg/high_order)).
:- table sum//1, product//1.

parse(Tokens, Program) :- once(phrase(sequence(statement, [;], Program), Tokens)).

statement(Name <- E) --> [id(Name), =], sum(E).

sum(E) --> sum(A), [Op], { memberchk(Op, [+, -]) }, product(B), { E =.. [Op, A, B] }.
sum(E) --> product(E).

product(E) --> product(A), [Op], { memberchk(Op, [*, /]) }, factor(B), { E =.. [Op, A, B] }.
product(E) --> factor(E).

factor(N) --> [num(N)].
factor(id(X)) --> [id(X)].
factor(E) --> ['('], sum(E), [')'].
