% Dijkstra's algorithm, with association lists for the graph and for the settled towns.

:- use_module(library(assoc)).
:- use_module(library(pairs)).

road(berlin, hamburg, 289).
road(berlin, leipzig, 190).
road(berlin, dresden, 193).
road(berlin, hannover, 286).
road(hamburg, hannover, 151).
road(leipzig, dresden, 121).
road(leipzig, nuernberg, 283).
road(hannover, koeln, 294).
road(hannover, frankfurt, 350).
road(koeln, frankfurt, 191).
road(frankfurt, nuernberg, 224).
road(nuernberg, muenchen, 170).
road(westerland, kampen, 6).

edge(A, B, Km) :- road(A, B, Km) ; road(B, A, Km).

graph(Graph) :-
    findall(Town-Edges, bagof(Next-Km, edge(Town, Next, Km), Edges), Pairs),
    list_to_assoc(Pairs, Graph).

dijkstra(Graph, Start, Settled) :-
    empty_assoc(Empty),
    settle([0-[Start]], Graph, Empty, Settled).

settle([], _, Settled, Settled).
settle([Km-[Town|Path]|Frontier], Graph, Settled0, Settled) :-
    (   get_assoc(Town, Settled0, _)
    ->  settle(Frontier, Graph, Settled0, Settled)
    ;   put_assoc(Town, Settled0, Km-[Town|Path], Settled1),
        get_assoc(Town, Graph, Edges),
        foldl(extend(Km, [Town|Path]), Edges, Frontier, Longer),
        keysort(Longer, Sorted),
        settle(Sorted, Graph, Settled1, Settled)
    ).

extend(Km, Path, Next-Step, Frontier, [Total-[Next|Path]|Frontier]) :-
    Total is Km + Step.

print_route(Town-(Km-Backwards)) :-
    reverse(Backwards, Path),
    atomic_list_concat(Path, ' > ', Route),
    format("~w~t~12|~t~d km~8+  ~w~n", [Town, Km, Route]).

main :-
    graph(Graph),
    dijkstra(Graph, hamburg, Settled),
    assoc_to_list(Settled, Routes),
    maplist(print_route, Routes),
    assoc_to_keys(Graph, Towns),
    pairs_keys(Routes, Reached),
    subtract(Towns, Reached, Unreachable),
    format("Unreachable: ~w~n", [Unreachable]).
