% The first way to place Size queens, by first-fail labelling. The answer is a checksum of their rows.
% size 100, repeats 1, answer 557405

:- use_module(library(clpfd)).

benchmark(Size, Checksum) :-
    length(Queens, Size),
    Queens ins 1..Size,
    safe(Queens),
    labeling([ff], Queens),
    foldl(mix, Queens, 0, Checksum).

safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).

apart([], _, _).
apart([Other|Others], Queen, Distance) :-
    Queen #\= Other,
    abs(Queen - Other) #\= Distance,
    Next #= Distance + 1,
    apart(Others, Queen, Next).

mix(Row, Before, After) :- After is (Before * 31 + Row) mod 1000003.
