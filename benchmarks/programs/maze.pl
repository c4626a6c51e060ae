% Searches a grid with walls breadth first, layer by layer, with if-then-else and negation.
% size 60, repeats 25, answer reached(2854,119)

benchmark(Size, reached(Cells, Depth)) :- explore([at(1, 1)], [], Size, 0, Cells, 0, Depth).

explore(Layer, Previous, Size, Cells0, Cells, Depth0, Depth) :-
    (   Layer == []
    ->  Cells = Cells0, Depth = Depth0
    ;   expand(Layer, Previous, Size, [], Next),
        length(Layer, Width),
        Cells1 is Cells0 + Width,
        Depth1 is Depth0 + 1,
        explore(Next, Layer, Size, Cells1, Cells, Depth1, Depth)
    ).

expand([], _, _, Next, Next).
expand([Cell|Cells], Previous, Size, Next0, Next) :-
    visit([north, east, south, west], Cell, Previous, Size, Next0, Next1),
    expand(Cells, Previous, Size, Next1, Next).

% A grid is bipartite, so a neighbour that was seen before is in the previous layer or in the next.
visit([], _, _, _, Next, Next).
visit([Direction|Directions], Cell, Previous, Size, Next0, Next) :-
    move(Direction, Cell, Neighbour),
    (   inside(Neighbour, Size), \+ wall(Neighbour), \+ among(Neighbour, Previous), \+ among(Neighbour, Next0)
    ->  Next1 = [Neighbour|Next0]
    ;   Next1 = Next0
    ),
    visit(Directions, Cell, Previous, Size, Next1, Next).

move(north, at(X, Y0), at(X, Y)) :- Y is Y0 - 1.
move(east, at(X0, Y), at(X, Y)) :- X is X0 + 1.
move(south, at(X, Y0), at(X, Y)) :- Y is Y0 + 1.
move(west, at(X0, Y), at(X, Y)) :- X is X0 - 1.

inside(at(X, Y), Size) :- X >= 1, X =< Size, Y >= 1, Y =< Size.

wall(at(X, Y)) :- X + Y > 6, (X * X * 31 + Y * Y * 17 + X * Y * 7) mod 101 < 22.

among(Cell, [First|Rest]) :- ( Cell = First -> true ; among(Cell, Rest) ).
