% A table of orders, read whole: numbers, dates, quoted fields and many distinct texts.
% megabytes 100

:- use_module(library(csv)).

benchmark(_, Total) :- csv_read_file(input, [_|Rows]), quantities(Rows, 0, Total).

quantities([], Total, Total).
quantities([Row|Rows], Before, Total) :- arg(6, Row, Quantity), Sum is Before + Quantity, quantities(Rows, Sum, Total).
