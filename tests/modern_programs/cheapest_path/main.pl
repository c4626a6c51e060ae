% Dijkstra's algorithm on a grid of digits, each the cost of entering its cell.
:- use_module(library(heaps)).
:- use_module(library(rbtrees)).
:- initialization(main, main).

grid(File, Grid) :-
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", "", Lines),
    findall((X-Y)-Cost,
            ( nth0(Y, Lines, Line), string_chars(Line, Chars),
              nth0(X, Chars, Char), char_type(Char, digit(Cost)) ),
            Cells),
    list_to_rbtree(Cells, Grid).

neighbour(X-Y, X1-Y1) :-
    member(DX-DY, [1-0, 0-1, -1-0, 0-(-1)]),
    plus(X, DX, X1), plus(Y, DY, Y1).

search(Heap0, Seen0, Grid, Goal, Result) :-
    get_from_heap(Heap0, Cost, [Here|Way], Heap1),
    (   Here == Goal
    ->  rb_size(Seen0, Visited),
        Result = found(Cost, [Here|Way], Visited)
    ;   rb_insert_new(Seen0, Here, Cost, Seen)
    ->  findall(Total-[Next, Here|Way],
                ( neighbour(Here, Next), rb_lookup(Next, Step, Grid), Total is Cost + Step ),
                Steps),
        foldl([P-K, H0, H]>>add_to_heap(H0, P, K, H), Steps, Heap1, Heap),
        search(Heap, Seen, Grid, Goal, Result)
    ;   search(Heap1, Seen0, Grid, Goal, Result)
    ).

draw(Grid, Way, Width) :-
    forall(order_by([asc(Y), asc(X)], rb_in(X-Y, Cost, Grid)),
           ( ( memberchk(X-Y, Way) -> write(Cost) ; write('.') ),
             ( X =:= Width -> nl ; true ) )).

main :-
    grid('input.txt', Grid),
    rb_max(Grid, Goal, _),
    singleton_heap(Heap, 0, [0-0]),
    rb_empty(Seen),
    search(Heap, Seen, Grid, Goal, found(Cost, Way, Visited)),
    Goal = Width-_,
    draw(Grid, Way, Width),
    rb_fold([_-V, S0, S]>>(S is S0 + V), Grid, 0, All),
    format("cost ~d of ~d, after ~d cells~n", [Cost, All, Visited]).
