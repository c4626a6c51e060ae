% The same orders as one array of nested objects, read whole.
% megabytes 100

:- use_module(library(http/json)).

benchmark(_, Total) :-
    open(input, read, Stream, [encoding(utf8)]), json_read(Stream, Orders), close(Stream),
    quantities(Orders, 0, Total).

quantities([], Total, Total).
quantities([json([_, quantity = Quantity|_])|Orders], Before, Total) :-
    Sum is Before + Quantity, quantities(Orders, Sum, Total).
