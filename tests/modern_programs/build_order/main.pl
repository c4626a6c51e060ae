% In which order must the parts of a project be built, and what does a change affect?
:- use_module(library(ugraphs)).
:- initialization(main, main).

graph(File, Graph) :-
    read_file_to_terms(File, Terms, []),
    findall(Part, member(needs(Part, _), Terms), Parts),
    findall(Need-Part, ( member(needs(Part, Needs), Terms), member(Need, Needs) ), Edges),
    vertices_edges_to_ugraph(Parts, Edges, Graph).

stages([], []) :- !.
stages(Graph, [Ready|Stages]) :-
    transpose_ugraph(Graph, Reversed),
    findall(Part, member(Part-[], Reversed), Ready),
    Ready \== [],
    del_vertices(Graph, Ready, Rest),
    stages(Rest, Stages).

report(Graph) :-
    (   top_sort(Graph, Order)
    ->  format("order: ~w~n", [Order]),
        stages(Graph, Stages),
        forall(nth1(N, Stages, Stage), format("  stage ~d: ~w~n", [N, Stage]))
    ;   transitive_closure(Graph, Closure),
        findall(V, ( member(V-Reached, Closure), ord_memberchk(V, Reached) ), Cycle),
        format("cycle among ~w~n", [Cycle])
    ).

main :-
    graph('project.txt', Graph),
    report(Graph),
    reachable(parser, Graph, Affected),
    vertices(Graph, All),
    ord_subtract(All, Affected, Safe),
    neighbours(base, Graph, Users),
    format("a change to parser leaves ~w; base is used by ~w~n", [Safe, Users]),
    add_edges(Graph, [compiler-lexer], Tangled),
    report(Tangled).
