% Lines such as `Game 7: 3 red, 12 green; 5 blue at x=-40, y=17`, parsed by a grammar that reads its file lazily.
% megabytes 20

:- use_module(library(pure_input)).
:- use_module(library(dcg/basics)).

benchmark(_, Total) :- phrase_from_file(games(0, Total), input).

games(Total, Total) --> eos, !.
games(Before, Total) -->
    "Game ", integer(_), ":", draws(Before, Sum), " at x=", integer(X), ", y=", integer(Y), blanks,
    { Next is Sum + X + Y },
    games(Next, Total).

draws(Before, Total) -->
    whites, integer(Count), whites, string_without([0',, 0';, 32], _),
    { Sum is Before + Count },
    ( ( "," ; ";" ) -> draws(Sum, Total) ; { Total = Sum } ).
