% library(ugraphs): directed graphs as lists of Vertex-Neighbours. The list is in the order of its vertices, and each
% Neighbours is an ordered set. An edge is From-To.

%! vertices(+Graph, -Vertices)
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

%! edges(+Graph, -Edges)
edges(Graph, Edges) :- graph_edges(Graph, Edges).

graph_edges([], []).
graph_edges([Vertex-Neighbours|Graph], Edges) :-
    edges_from(Neighbours, Vertex, Edges, Rest),
    graph_edges(Graph, Rest).

edges_from([], _, Edges, Edges).
edges_from([To|Neighbours], From, [From-To|Edges], Rest) :- edges_from(Neighbours, From, Edges, Rest).

%! neighbours(+Vertex, +Graph, -Neighbours): fails if Vertex is absent
neighbours(Vertex, Graph, Neighbours) :-
    (   $cyclic_list(Graph) -> $endless(neighbours(Vertex, Graph, Neighbours))
    ;   listed_neighbours(Graph, Vertex, Neighbours)
    ).

listed_neighbours([Here-Own|Graph], Vertex, Neighbours) :-
    ( Here == Vertex -> Neighbours = Own ; listed_neighbours(Graph, Vertex, Neighbours) ).

%! neighbors(+Vertex, +Graph, -Neighbours)
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

% Building and editing

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph): the ends of Edges need not be among Vertices
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    (   \+ is_list(Edges) -> $not_a_list(Edges, vertices_edges_to_ugraph(Vertices, Edges, Graph))
    ;   sort(Edges, EdgeSet),
        pairs_keys_values(EdgeSet, Sources, Targets),
        append(Sources, Targets, Ends),
        append(Vertices, Ends, All),
        sort(All, VertexSet),
        attach_edges(VertexSet, EdgeSet, Graph)
    ).

attach_edges([], _, []).
attach_edges([Vertex|Vertices], Edges, [Vertex-Neighbours|Graph]) :-
    leading_targets(Edges, Vertex, Neighbours, Rest),
    attach_edges(Vertices, Rest, Graph).

leading_targets(Edges, Vertex, Targets, Rest) :-
    (   Edges = [From-To|Others], From == Vertex -> Targets = [To|More], leading_targets(Others, Vertex, More, Rest)
    ;   Targets = [], Rest = Edges
    ).

%! add_vertices(+Graph, +Vertices, -Larger)
add_vertices(Graph, Vertices, Larger) :-
    sort(Vertices, VertexSet),
    attach_edges(VertexSet, [], Added),
    ugraph_union(Graph, Added, Larger).

%! add_edges(+Graph, +Edges, -Larger)
add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

%! ugraph_union(+Graph1, +Graph2, -Union)
ugraph_union([], Graph, Graph).
ugraph_union([Entry|Graph1], Graph2, Union) :- union_with_entry(Graph2, Entry, Graph1, Union).

union_with_entry([], Entry, Graph, [Entry|Graph]).
union_with_entry([Entry2|Graph2], Entry1, Graph1, [Entry|Union]) :-
    Entry1 = Vertex1-Neighbours1,
    Entry2 = Vertex2-Neighbours2,
    compare(Order, Vertex1, Vertex2),
    (   Order == '<' -> Entry = Entry1, union_with_entry(Graph1, Entry2, Graph2, Union)
    ;   Order == '>' -> Entry = Entry2, union_with_entry(Graph2, Entry1, Graph1, Union)
    ;   ord_union(Neighbours1, Neighbours2, Neighbours), Entry = Vertex1-Neighbours, ugraph_union(Graph1, Graph2, Union)
    ).

%! del_vertices(+Graph, +Vertices, -Smaller): the edges to and from them go too
del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, VertexSet),
    attach_edges(VertexSet, [], Entries),
    list_to_assoc(Entries, Unwanted),
    entries_without(Graph, Unwanted, Smaller).

entries_without([], _, []).
entries_without([Vertex-Neighbours|Graph], Unwanted, Smaller) :-
    (   get_assoc(Vertex, Unwanted, _) -> Smaller = Rest
    ;   vertices_outside(Neighbours, Unwanted, Kept), Smaller = [Vertex-Kept|Rest]
    ),
    entries_without(Graph, Unwanted, Rest).

vertices_outside([], _, []).
vertices_outside([Vertex|Vertices], Assoc, Outside) :-
    ( get_assoc(Vertex, Assoc, _) -> Outside = Rest ; Outside = [Vertex|Rest] ),
    vertices_outside(Vertices, Assoc, Rest).

%! del_edges(+Graph, +Edges, -Smaller)
del_edges(Graph, Edges, Smaller) :-
    vertices_edges_to_ugraph([], Edges, Unwanted),
    graph_index(Unwanted, Index),
    subtract_neighbours(Graph, Index, Smaller).

subtract_neighbours([], _, []).
subtract_neighbours([Vertex-Neighbours|Graph], Index, [Vertex-Kept|Smaller]) :-
    ( get_assoc(Vertex, Index, Unwanted) -> ord_subtract(Neighbours, Unwanted, Kept) ; Kept = Neighbours ),
    subtract_neighbours(Graph, Index, Smaller).

% graph_index(+Graph, -Index): an assoc from each vertex to its neighbours. Programs often write a graph by hand, so
% this does not rely on its order.
graph_index(Graph, Index) :-
    sort(1, '@<', Graph, Entries),
    ord_list_to_assoc(Entries, Index).

% neighbours_of_all(+Vertices, +Index, -Neighbours): the ordered set of all that one edge leads to.
neighbours_of_all(Vertices, Index, Neighbours) :-
    gather_neighbours(Vertices, Index, All),
    sort(All, Neighbours).

gather_neighbours([], _, []).
gather_neighbours([Vertex|Vertices], Index, All) :-
    ( get_assoc(Vertex, Index, Neighbours) -> append(Neighbours, Rest, All) ; All = Rest ),
    gather_neighbours(Vertices, Index, Rest).

% Graphs made from graphs

%! transpose_ugraph(+Graph, -Transposed): turns each edge round
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Turned),
    vertices_edges_to_ugraph(Vertices, Turned, Transposed).

%! complement(+Graph, -Complement): has the edges between different vertices that Graph lacks
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    missing_edges(Graph, Vertices, Complement).

missing_edges([], _, []).
missing_edges([Vertex-Neighbours|Graph], Vertices, [Vertex-Missing|Complement]) :-
    ord_add_element(Neighbours, Vertex, Present),
    ord_subtract(Vertices, Present, Missing),
    missing_edges(Graph, Vertices, Complement).

%! compose(+Graph1, +Graph2, -Composed): has an edge for each edge of Graph1 that one of Graph2 continues
compose(Graph1, Graph2, Composed) :-
    vertices(Graph2, Vertices),
    add_vertices(Graph1, Vertices, Whole),
    graph_index(Graph2, Index),
    continue_edges(Whole, Index, Composed).

continue_edges([], _, []).
continue_edges([Vertex-Neighbours|Graph], Index, [Vertex-Further|Composed]) :-
    neighbours_of_all(Neighbours, Index, Further),
    continue_edges(Graph, Index, Composed).

%! connect_ugraph(+Graph, -Start, -Connected): adds a first vertex, with an edge to every other
connect_ugraph([], 0, []).
connect_ugraph([First-Neighbours|Graph], Start, [Start-Vertices, First-Neighbours|Graph]) :-
    (   var(First) -> $raise(instantiation_error, connect_ugraph([First-Neighbours|Graph], Start, _))
    ;   ( number(First) -> Start is First - 1 ; Start = 0 ),
        vertices([First-Neighbours|Graph], Vertices)
    ).

% Paths

%! reachable(+Vertex, +Graph, -Vertices): Vertex and all that its paths lead to; fails if one of them is absent
reachable(Vertex, Graph, Vertices) :-
    graph_index(Graph, Index),
    reached_from([Vertex], Index, Reached),
    vertices_outside(Reached, Index, []),
    Vertices = Reached.

%! transitive_closure(+Graph, -Closure): has an edge for each path of Graph
transitive_closure(Graph, Closure) :-
    graph_index(Graph, Index),
    close_entries(Graph, Index, Closure).

close_entries([], _, []).
close_entries([Vertex-Neighbours|Graph], Index, [Vertex-Reached|Closure]) :-
    reached_from(Neighbours, Index, Reached),
    close_entries(Graph, Index, Closure).

reached_from(Starts, Index, Reached) :-
    empty_assoc(Seen),
    search_breadth_first(Starts, Index, Seen, Reached).

search_breadth_first(Frontier, Index, Seen, Reached) :-
    (   Frontier == [] -> assoc_to_keys(Seen, Reached)
    ;   mark_vertices(Frontier, Seen, Seen1),
        neighbours_of_all(Frontier, Index, Neighbours),
        vertices_outside(Neighbours, Seen1, Next),
        search_breadth_first(Next, Index, Seen1, Reached)
    ).

mark_vertices([], Seen, Seen).
mark_vertices([Vertex|Vertices], Seen, All) :-
    put_assoc(Vertex, Seen, seen, Seen1),
    mark_vertices(Vertices, Seen1, All).

%! top_sort(+Graph, -Sorted): each vertex comes before its neighbours; fails if Graph has a cycle
top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

% A vertex is ready when every edge that leads to it has been passed. Waiting counts the other edges for each vertex
% that is not ready. The one that became ready last goes first, which gives the order that SWI-Prolog has.

%! top_sort(+Graph, ?Tail, -Sorted)
top_sort(Graph, Tail, Sorted) :-
    pairs_keys_values(Graph, Vertices, NeighbourLists),
    append(NeighbourLists, Targets),
    msort(Targets, SortedTargets),
    clumped(SortedTargets, Counts),
    ord_list_to_assoc(Counts, Waiting),
    vertices_outside(Vertices, Waiting, Ready),
    graph_index(Graph, Index),
    take_ready(Ready, Index, Waiting, Sorted, Tail).

take_ready([], _, Waiting, Tail, Tail) :- empty_assoc(Waiting).
take_ready([Vertex|Ready], Index, Waiting, [Vertex|Sorted], Tail) :-
    get_assoc(Vertex, Index, Neighbours),
    pass_edges(Neighbours, Ready, Ready1, Waiting, Waiting1),
    take_ready(Ready1, Index, Waiting1, Sorted, Tail).

pass_edges([], Ready, Ready, Waiting, Waiting).
pass_edges([Target|Targets], Ready0, Ready, Waiting0, Waiting) :-
    get_assoc(Target, Waiting0, Count),
    (   Count =:= 1 -> del_assoc(Target, Waiting0, _, Waiting1), Ready1 = [Target|Ready0]
    ;   Fewer is Count - 1, put_assoc(Target, Waiting0, Fewer, Waiting1), Ready1 = Ready0
    ),
    pass_edges(Targets, Ready1, Ready, Waiting1, Waiting).
