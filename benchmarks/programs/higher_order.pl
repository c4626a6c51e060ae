% Multiplies matrices and filters lists with maplist, call/N and folds. GNU Prolog has no foldl, so the fold is here.
% size 30, repeats 20, answer sums(104948436,59704820)

benchmark(Size, sums(Total, Even)) :-
    findall(Index, between(1, Size, Index), Indices),
    maplist(row(Indices), Indices, Matrix),
    times_transposed(Matrix, Matrix, Square),
    times_transposed(Square, Matrix, Cube),
    fold(fold(add), Cube, 0, Total),
    maplist(keep(compose(remainder(2), same(0))), Cube, Kept),
    fold(fold(add), Kept, 0, Even).

row(Columns, Row, Entries) :- maplist(entry(Row), Columns, Entries).

entry(Row, Column, Entry) :- Entry is (Row * Row + 3 * Column) mod 11.

times_transposed(Left, Right, Product) :- maplist(product_row(Right), Left, Product).

product_row(Columns, Row, Entries) :- maplist(dot(Row), Columns, Entries).

dot(Xs, Ys, Sum) :- maplist(multiply, Xs, Ys, Products), fold(add, Products, 0, Sum).

fold(Step, Items, Start, Result) :- fold_items(Items, Step, Start, Result).

fold_items([], _, Result, Result).
fold_items([Item|Items], Step, Value0, Result) :-
    call(Step, Item, Value0, Value),
    fold_items(Items, Step, Value, Result).

keep(Test, Items, Kept) :- fold(keep_one(Test), Items, Kept, []).

keep_one(Test, Item, Kept, Rest) :- ( call(Test, Item) -> Kept = [Item|Rest] ; Kept = Rest ).

compose(Function, Test, X) :- call(Function, X, Y), call(Test, Y).

add(X, Y, Z) :- Z is X + Y.
multiply(X, Y, Z) :- Z is X * Y.
remainder(Divisor, X, Y) :- Y is X mod Divisor.
same(X, X).
