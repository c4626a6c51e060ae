% An interpreter in three modules, found through a search path.
:- prolog_load_context(directory, Here),
   directory_file_path(Here, src, Source),
   asserta(user:file_search_path(calc, Source)).

:- use_module(calc(lexer)).
:- use_module(calc(parser), [parse/2]).
:- use_module(calc(evaluator), [run/3 as execute]).
:- initialization(main, main).

main :-
    absolute_file_name(calc('../session'), File, [extensions([calc]), access(read)]),
    read_file_to_codes(File, Codes, []),
    tokens(Codes, Tokens),
    parse(Tokens, Program),
    empty_assoc(Empty),
    foldl(execute, Program, Empty, Variables),
    forall(gen_assoc(Name, Variables, Value), format("~w = ~w~n", [Name, Value])).
