% Tokenizes and parses a small imperative language with grammar rules, and counts the nodes of the syntax tree.
% size 200, repeats 50, answer parsed(8000,6801)

benchmark(Size, parsed(TokenCount, Nodes)) :-
    source(Size, Codes),
    phrase(tokens(Tokens), Codes),
    phrase(statements(Program), Tokens),
    length(Tokens, TokenCount),
    nodes(Program, 0, Nodes).

source(0, []) :- !.
source(Count, Codes) :-
    atom_codes('while (n < 1000) { total = total + n * (n - 17) / 3; if (limit < total) { n = 0; } n = n + 1; } ',
               Line),
    append(Line, Rest, Codes),
    Remaining is Count - 1,
    source(Remaining, Rest).

tokens(Tokens) --> [32], !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(integer(Value)) --> digit(First), digits(First, Value).
token(word(Word)) --> letter(First), letters(Rest), { atom_codes(Word, [First|Rest]) }.
token(Symbol) --> [Code], { char_code(Symbol, Code) }.

digits(Value0, Value) --> digit(Digit), !, { Value1 is Value0 * 10 + Digit }, digits(Value1, Value).
digits(Value, Value) --> [].

digit(Digit) --> [Code], { Code >= 0'0, Code =< 0'9, Digit is Code - 0'0 }.

letters([Code|Codes]) --> letter(Code), !, letters(Codes).
letters([]) --> [].

letter(Code) --> [Code], { Code >= 0'a, Code =< 0'z }.

statements(then(First, Rest)) --> statement(First), !, statements(Rest).
statements(done) --> [].

statement(while(Test, Body)) --> [word(while)], condition(Test), braces(Body).
statement(if(Test, Body)) --> [word(if)], condition(Test), braces(Body).
statement(assign(Name, Value)) --> [word(Name), (=)], expression(Value), [(;)].

condition(less(Left, Right)) --> ['('], expression(Left), [(<)], expression(Right), [')'].

braces(Body) --> ['{'], statements(Body), ['}'].

expression(Tree) --> product(First), more_products(First, Tree).

more_products(Left, Tree) --> [(+)], !, product(Right), more_products(Left + Right, Tree).
more_products(Left, Tree) --> [(-)], !, product(Right), more_products(Left - Right, Tree).
more_products(Tree, Tree) --> [].

product(Tree) --> factor(First), more_factors(First, Tree).

more_factors(Left, Tree) --> [(*)], !, factor(Right), more_factors(Left * Right, Tree).
more_factors(Left, Tree) --> [(/)], !, factor(Right), more_factors(Left / Right, Tree).
more_factors(Tree, Tree) --> [].

factor(Value) --> [integer(Value)].
factor(Name) --> [word(Name)].
factor(Tree) --> ['('], expression(Tree), [')'].

nodes(Leaf, Count0, Count) :- atomic(Leaf), !, Count is Count0 + 1.
nodes(Tree, Count0, Count) :-
    Tree =.. [_, Left, Right],
    Count1 is Count0 + 1,
    nodes(Left, Count1, Count2),
    nodes(Right, Count2, Count).
