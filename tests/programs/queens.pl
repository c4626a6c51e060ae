% N queens: count the solutions for small boards and draw the first one for eight.

:- use_module(library(lists)).

queens(N, Queens) :-
    numlist(1, N, Columns),
    place(Columns, [], Queens).

place([], Queens, Queens).
place(Free, Placed, Queens) :-
    select(Q, Free, Rest),
    \+ attacks(Q, Placed),
    place(Rest, [Q|Placed], Queens).

attacks(Q, Placed) :-
    nth1(Distance, Placed, Other),
    abs(Q - Other) =:= Distance.

mirror(N, Queens, Mirrored) :-
    maplist({N}/[Q,M]>>(M is N + 1 - Q), Queens, Mirrored).

% One representative of each pair of mirror images.
canonical(N, Queens, Canonical) :-
    mirror(N, Queens, Mirrored),
    min_member(Canonical, [Queens, Mirrored]).

draw(Queens) :-
    length(Queens, N),
    forall(member(Q, Queens), draw_row(N, Q)).

draw_row(N, Q) :-
    findall(Cell, (between(1, N, C), ( C =:= Q -> Cell = 'Q' ; Cell = '.' )), Cells),
    atomic_list_concat(Cells, ' ', Row),
    writeln(Row).

report(N) :-
    findall(Qs, queens(N, Qs), All),
    length(All, Count),
    aggregate_all(set(C), (member(Qs, All), canonical(N, Qs, C)), Distinct),
    length(Distinct, Pairs),
    format("~d queens: ~d solutions, ~d up to mirroring~n", [N, Count, Pairs]).

main :-
    forall(between(1, 7, N), report(N)),
    once(queens(8, Queens)),
    print(Queens), nl,
    draw(Queens).
