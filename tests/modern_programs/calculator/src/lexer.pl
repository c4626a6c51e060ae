:- module(lexer, [tokens/2]).
:- use_module(library(dcg/basics)).

tokens(Codes, Tokens) :- phrase(tokens(Tokens), Codes).

tokens(Ts) --> blanks, "#", !, string_without("\n", _), tokens(Ts).
tokens([T|Ts]) --> blanks, token(T), !, tokens(Ts).
tokens([]) --> blanks.

token(P) --> [C], { memberchk(C, `+-*/()=;`), char_code(P, C) }.
token(num(N)) --> number(N).
token(id(Name)) --> [C], { code_type(C, csymf) }, rest(Cs), { atom_codes(Name, [C|Cs]) }.

rest([C|Cs]) --> [C], { code_type(C, csym) }, !, rest(Cs).
rest([]) --> [].
