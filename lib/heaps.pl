% library(heaps): priority queues as pairing heaps. The least priority in the order of compare/3 comes out first.
%
% A heap is heap(Tree, Size). A tree is nil, or t(Key, Priority, Subtrees) where no subtree has a lesser priority.
% Programs print the order in which equal priorities come out, so trees are linked just as in SWI-Prolog.

%! empty_heap(?Heap)
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! heap_size(+Heap, ?Size)
heap_size(heap(_, Size), Size).

%! add_to_heap(+Heap, +Priority, ?Key, -Larger)
add_to_heap(heap(Tree, Size), Priority, Key, Larger) :-
    NewSize is Size + 1,
    link_trees(Tree, t(Key, Priority, []), Linked),
    Larger = heap(Linked, NewSize).

%! merge_heaps(+Heap1, +Heap2, -Merged)
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), Merged) :-
    Size is Size1 + Size2,
    ( Tree2 == nil -> Linked = Tree1 ; link_trees(Tree1, Tree2, Linked) ),
    Merged = heap(Linked, Size).

% link_trees(+First, +Second, -Linked): Second is not nil, and comes on top if the priorities are equal.
link_trees(First, Second, Linked) :- ( First == nil -> Linked = Second ; link_roots(First, Second, Linked) ).

link_roots(First, Second, Linked) :-
    First = t(Key1, Priority1, Subtrees1),
    Second = t(Key2, Priority2, Subtrees2),
    (   Priority1 @< Priority2 -> Linked = t(Key1, Priority1, [Second|Subtrees1])
    ;   Linked = t(Key2, Priority2, [First|Subtrees2])
    ).

%! get_from_heap(+Heap, ?Priority, ?Key, -Smaller): takes the entry with the least priority
get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, Smaller) :-
    NewSize is Size - 1,
    link_subtrees(Subtrees, Tree),
    Smaller = heap(Tree, NewSize).

% Neighbours are linked in pairs, and then the pairs from the last to the first. That keeps the next removals cheap.
link_subtrees([], nil).
link_subtrees([Tree|Trees], Linked) :- link_in_pairs(Trees, Tree, Linked).

link_in_pairs([], Tree, Tree).
link_in_pairs([Second|Trees], First, Linked) :-
    link_roots(First, Second, Pair),
    (   Trees == [] -> Linked = Pair
    ;   link_subtrees(Trees, Rest), link_roots(Pair, Rest, Linked)
    ).

%! min_of_heap(+Heap, ?Priority, ?Key)
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%! min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2): the first two entries
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Smaller),
    min_of_heap(Smaller, Priority2, Key2).

%! delete_from_heap(+Heap, ?Priority, ?Key, -Smaller): takes the first entry that unifies
delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, FirstPriority, FirstKey, Rest),
    (   FirstPriority = Priority, FirstKey = Key -> Smaller = Rest
    ;   delete_from_heap(Rest, Priority, Key, Others),
        add_to_heap(Others, FirstPriority, FirstKey, Smaller)
    ).

%! list_to_heap(+Pairs, -Heap): each pair is Priority-Key
list_to_heap(Pairs, Heap) :-
    (   $cyclic_list(Pairs) -> $endless(list_to_heap(Pairs, Heap))
    ;   add_pairs_to_heap(Pairs, heap(nil, 0), Heap)
    ).

add_pairs_to_heap([], Heap, Heap).
add_pairs_to_heap([Priority-Key|Pairs], Heap, Full) :-
    add_to_heap(Heap, Priority, Key, Larger),
    add_pairs_to_heap(Pairs, Larger, Full).

%! heap_to_list(+Heap, -Pairs): in the order in which they would come out
heap_to_list(Heap, Pairs) :-
    (   empty_heap(Heap) -> Pairs = []
    ;   get_from_heap(Heap, Priority, Key, Smaller),
        Pairs = [Priority-Key|Rest],
        heap_to_list(Smaller, Rest)
    ).

%! is_heap(?Term)
is_heap(Term) :-
    nonvar(Term),
    Term = heap(Tree, Size),
    integer(Size),
    (   Tree == nil -> Size =:= 0
    ;   Size > 0, nonvar(Tree), Tree = t(_, Priority, _), are_heap_trees([Tree], Priority)
    ).

are_heap_trees([], _).
are_heap_trees([Tree|Trees], Least) :-
    nonvar(Tree),
    Tree = t(_, Priority, Subtrees),
    Least @=< Priority,
    is_list(Subtrees),
    are_heap_trees(Subtrees, Priority),
    are_heap_trees(Trees, Least).
