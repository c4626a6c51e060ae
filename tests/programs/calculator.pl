% A calculator with variables: a tokenizer and a parser as grammars, and an evaluator.

tokens(Ts) --> [C], { code_type(C, space) }, !, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].

token(num(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(id(Name)) --> letter(L), letters(Ls), { atom_codes(Name, [L|Ls]) }.
token(Symbol) --> [C], { char_code(Symbol, C), sub_atom('+-*/()=', _, 1, _, Symbol) }.

digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].
digit(D) --> [D], { between(0'0, 0'9, D) }.

letters([L|Ls]) --> letter(L), !, letters(Ls).
letters([]) --> [].
letter(L) --> [L], { code_type(L, lower) }.

statement(let(Name, E)) --> [id(Name), =], !, expr(E).
statement(show(E)) --> expr(E).

expr(E) --> term(T), expr_rest(T, E).
expr_rest(A, E) --> [+], !, term(B), expr_rest(A + B, E).
expr_rest(A, E) --> [-], !, term(B), expr_rest(A - B, E).
expr_rest(E, E) --> [].

term(T) --> factor(F), term_rest(F, T).
term_rest(A, T) --> [*], !, factor(B), term_rest(A * B, T).
term_rest(A, T) --> [/], !, factor(B), term_rest(A // B, T).
term_rest(T, T) --> [].

factor(N) --> [num(N)].
factor(Name) --> [id(Name)].
factor(0 - F) --> [-], factor(F).
factor(E) --> ['('], expr(E), [')'].

eval(_, N, N) :- number(N), !.
eval(Env, Name, V) :-
    atom(Name), !,
    ( memberchk(Name = V, Env) -> true ; throw(unbound(Name)) ).
eval(Env, E, V) :-
    E =.. [Op|Args],
    maplist(eval(Env), Args, Values),
    Ground =.. [Op|Values],
    V is Ground.

execute(let(Name, E), Env, [Name = V|Env]) :-
    eval(Env, E, V),
    format("  ~w is now ~d~n", [Name, V]).
execute(show(E), Env, Env) :-
    eval(Env, E, V),
    format("  ~w = ~d~n", [E, V]).

run_line(Line, Env0, Env) :-
    format("> ~w~n", [Line]),
    atom_codes(Line, Codes),
    (   phrase(tokens(Tokens), Codes), phrase(statement(S), Tokens)
    ->  catch(execute(S, Env0, Env), Error, (complain(Error), Env = Env0))
    ;   complain(syntax), Env = Env0
    ).

complain(syntax) :- writeln('  I cannot read that').
complain(unbound(Name)) :- format("  ~w has no value~n", [Name]).
complain(error(evaluation_error(What), _)) :- format("  arithmetic error: ~w~n", [What]).

main :-
    Lines = ['1 + 2 * 3', '(1 + 2) * 3', 'width = 10 - 4 - 3', 'area = width * width', 'area / -2',
             'height + 1', '7 / (width - 3)', '2 +', '3 ? 4', '123456789012 * 987654321098'],
    foldl(run_line, Lines, [], Env),
    msort(Env, Sorted),
    writeln(Sorted).
