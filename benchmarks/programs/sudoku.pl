% Finds every way to fill a sudoku of which about Size cells are blank, by backtracking over the cells in order.
% size 50, repeats 1, answer solutions(1928,7050)

benchmark(Size, solutions(Count, Sum)) :-
    findall(Cell, (between(0, 80, Index), cell(Index, Size, Cell)), Cells),
    blanks(Cells, Cells, Blanks),
    findall(Digit, (fill(Blanks), Blanks = [Digit-_|_]), Digits),
    length(Digits, Count),
    sum_list(Digits, Sum).

% The clues are taken from a grid whose rows are shifts of one another.
cell(Index, BlankCount, cell(Row, Column, Box, Digit)) :-
    Row is Index // 9,
    Column is Index mod 9,
    Box is Row // 3 * 3 + Column // 3,
    ( Index * 37 mod 83 < BlankCount -> true ; Digit is (Row * 3 + Row // 3 + Column) mod 9 + 1 ).

blanks([], _, []).
blanks([cell(Row, Column, Box, Digit)|Rest], Cells, Blanks) :-
    (   var(Digit)
    ->  peers(Cells, Row, Column, Box, Peers), Blanks = [Digit-Peers|Others]
    ;   Blanks = Others
    ),
    blanks(Rest, Cells, Others).

peers([], _, _, _, []).
peers([cell(R, C, B, Digit)|Cells], Row, Column, Box, Peers) :-
    ( ( R =:= Row ; C =:= Column ; B =:= Box ) -> Peers = [Digit|Others] ; Peers = Others ),
    peers(Cells, Row, Column, Box, Others).

fill([]).
fill([Digit-Peers|Blanks]) :- digit(Candidate), unused(Peers, Candidate), Digit = Candidate, fill(Blanks).

unused([], _).
unused([Peer|Peers], Digit) :- Peer \== Digit, unused(Peers, Digit).

digit(1). digit(2). digit(3). digit(4). digit(5). digit(6). digit(7). digit(8). digit(9).
