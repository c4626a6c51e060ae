% Sums up a CSV file by region, and writes the result as a table and as CSV.
:- use_module(library(csv)).
:- use_module(library(aggregate)).
:- initialization(main, main).

:- dynamic sale/4.

load(File) :-
    csv_read_file(File, [_Header|Rows], [functor(sale), arity(4), strip(true)]),
    maplist(assertz, Rows).

revenue(Region, Product, Revenue) :-
    sale(Region, Product, Units, Price),
    Revenue is Units * Price.

summary(row(Region, Orders, Total, Best)) :-
    aggregate(r(count, sum(R), max(R, P)), revenue(Region, P, R), r(Orders, Total, max(_, Best))).

rule :- format("~`=t~48|~n").

print_row(row(Region, Orders, Total, Best)) :-
    format("~w~t~10|~t~d~6+~t~2f~12+  ~w~n", [Region, Orders, Total, Best]).

main :-
    load('sales.csv'),
    findall(Row, summary(Row), Rows),
    sort(3, @>=, Rows, Ranked),
    rule, maplist(print_row, Ranked), rule,
    tmp_file(report, File),
    csv_write_file(File, [row(region, orders, total, best)|Ranked], [separator(0';)]),
    size_file(File, Size),
    csv_read_file(File, Back, [separator(0';)]),
    delete_file(File),
    last(Back, Last),
    format("~d bytes, ending in ~q~n", [Size, Last]),
    phrase(csv([row('a "quoted" word', 'x,y', 1.5)]), Codes),
    append(Line, `\r\n`, Codes),
    format("~s~n", [Line]).
