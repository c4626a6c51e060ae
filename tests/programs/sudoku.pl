% Sudoku without constraints: always fill the cell that has the fewest candidates.

puzzle(['53..7....',
        '6..195...',
        '.98....6.',
        '8...6...3',
        '4..8.3..1',
        '7...2...6',
        '.6....28.',
        '...419..5',
        '....8..79']).

parse_row(Atom, Row) :-
    atom_chars(Atom, Chars),
    maplist(parse_cell, Chars, Row).

parse_cell(Char, Cell) :- ignore(char_type(Char, digit(Cell))).

transpose([[]|_], []) :- !.
transpose(Rows, [Column|Columns]) :-
    maplist([[H|T], H, T]>>true, Rows, Column, Rests),
    transpose(Rests, Columns).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|R1], [D,E,F|R2], [G,H,I|R3]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([R1, R2, R3|Rows], Boxes).

contains(Cell, Unit) :- member(Other, Unit), Other == Cell, !.

with_peers(Units, Cell, Cell-Peers) :-
    include(contains(Cell), Units, Own),
    append(Own, Peers).

candidates(_-Peers, Digits) :-
    exclude(var, Peers, Used),
    numlist(1, 9, All),
    subtract(All, Used, Digits).

freedom(Open, Count) :-
    candidates(Open, Digits),
    length(Digits, Count).

fill([]) :- !.
fill(Open) :-
    map_list_to_pairs(freedom, Open, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, [Cell-Peers|Rest]),
    candidates(Cell-Peers, Digits),
    member(Cell, Digits),
    fill(Rest).

main :-
    puzzle(Lines),
    maplist(parse_row, Lines, Rows),
    transpose(Rows, Columns),
    once(boxes(Rows, Boxes)),
    append([Rows, Columns, Boxes], Units),
    term_variables(Rows, Cells),
    length(Cells, Blanks),
    format("~d blanks~n", [Blanks]),
    maplist(with_peers(Units), Cells, Open),
    once(fill(Open)),
    forall(member(Row, Rows), format("~d ~d ~d | ~d ~d ~d | ~d ~d ~d~n", Row)),
    ( maplist(is_set, Units) -> writeln(valid) ; writeln(invalid) ).
