% library(rbtrees): maps as red-black trees, with keys in the order of compare/3.
%
% A tree is t(Nil, Root). A node is red(Left, Key, Value, Right) or black(Left, Key, Value, Right), and Nil, which
% stands for every empty subtree, is black('', _, _, ''). The root is black, no red node has a red child, and every path
% down from a node passes the same number of black ones.

%! rb_new(-Tree)
rb_new(t(Nil, Nil)) :- Nil = black('', _, _, '').

%! rb_empty(?Tree)
rb_empty(Tree) :- rb_new(Tree).

rb_root(Tree, Root) :- nonvar(Tree), Tree = t(_, Root), nonvar(Root).

not_rbtree(Term, Goal) :- ( $policy(has_iso_errors) -> $no_rule(rbtrees, Goal) ; $wrong_type(rbtree, Term, Goal) ).

% rb_parts(+Node, -Colour, -Left, -Key, -Value, -Right): fails for Nil.
rb_parts(red(Left, Key, Value, Right), red, Left, Key, Value, Right).
rb_parts(black(Left, Key, Value, Right), black, Left, Key, Value, Right) :- Left \== ''.

rb_node(red, Left, Key, Value, Right, red(Left, Key, Value, Right)).
rb_node(black, Left, Key, Value, Right, black(Left, Key, Value, Right)).

rb_blackened(red(Left, Key, Value, Right), black(Left, Key, Value, Right)).
rb_blackened(black(Left, Key, Value, Right), black(Left, Key, Value, Right)).

rb_is_nil(black(Left, _, _, _)) :- Left == ''.

% Looking up

%! rb_lookup(+Key, ?Value, +Tree)
rb_lookup(Key, Value, Tree) :-
    (   rb_root(Tree, Root) -> rb_find(Root, Key, Value)
    ;   not_rbtree(Tree, rb_lookup(Key, Value, Tree))
    ).

rb_find(red(Left, K, V, Right), Key, Value) :-
    compare(Order, Key, K),
    ( Order == '<' -> rb_find(Left, Key, Value) ; Order == '>' -> rb_find(Right, Key, Value) ; Value = V ).
rb_find(black(Left, K, V, Right), Key, Value) :-
    Left \== '',
    compare(Order, Key, K),
    ( Order == '<' -> rb_find(Left, Key, Value) ; Order == '>' -> rb_find(Right, Key, Value) ; Value = V ).

%! rb_in(?Key, ?Value, +Tree): each pair that unifies, by rising key
rb_in(Key, Value, Tree) :-
    (   rb_root(Tree, Root) -> ( ground(Key) -> rb_find(Root, Key, Value) ; rb_member(Root, Key, Value) )
    ;   not_rbtree(Tree, rb_in(Key, Value, Tree))
    ).

rb_member(Node, Key, Value) :-
    rb_parts(Node, _, Left, K, V, Right),
    (   rb_member(Left, Key, Value)
    ;   rb_is_nil(Right) -> Key = K, Value = V
    ;   ( Key = K, Value = V ; rb_member(Right, Key, Value) )
    ).

%! rb_min(+Tree, ?Key, ?Value)
rb_min(Tree, Key, Value) :-
    (   rb_root(Tree, Root) -> rb_first(Root, Key, Value)
    ;   not_rbtree(Tree, rb_min(Tree, Key, Value))
    ).

rb_first(Node, Key, Value) :-
    rb_parts(Node, _, Left, K, V, _),
    ( rb_is_nil(Left) -> Key = K, Value = V ; rb_first(Left, Key, Value) ).

%! rb_max(+Tree, ?Key, ?Value)
rb_max(Tree, Key, Value) :-
    (   rb_root(Tree, Root) -> rb_last(Root, Key, Value)
    ;   not_rbtree(Tree, rb_max(Tree, Key, Value))
    ).

rb_last(Node, Key, Value) :-
    rb_parts(Node, _, _, K, V, Right),
    ( rb_is_nil(Right) -> Key = K, Value = V ; rb_last(Right, Key, Value) ).

%! rb_next(+Tree, +Key, ?Next, ?Value): the pair after Key, which must be present
rb_next(Tree, Key, Next, Value) :-
    (   rb_root(Tree, Root) -> rb_after(Root, Key, none, Next, Value)
    ;   not_rbtree(Tree, rb_next(Tree, Key, Next, Value))
    ).

% Above is the nearest pair on the way down that has a larger key.
rb_after(Node, Key, Above, Next, Value) :-
    rb_parts(Node, _, Left, K, V, Right),
    compare(Order, Key, K),
    (   Order == '<' -> rb_after(Left, Key, K-V, Next, Value)
    ;   Order == '>' -> rb_after(Right, Key, Above, Next, Value)
    ;   rb_is_nil(Right) -> Above = Next-Value
    ;   rb_first(Right, Next, Value)
    ).

%! rb_previous(+Tree, +Key, ?Previous, ?Value)
rb_previous(Tree, Key, Previous, Value) :-
    (   rb_root(Tree, Root) -> rb_before(Root, Key, none, Previous, Value)
    ;   not_rbtree(Tree, rb_previous(Tree, Key, Previous, Value))
    ).

rb_before(Node, Key, Above, Previous, Value) :-
    rb_parts(Node, _, Left, K, V, Right),
    compare(Order, Key, K),
    (   Order == '<' -> rb_before(Left, Key, Above, Previous, Value)
    ;   Order == '>' -> rb_before(Right, Key, K-V, Previous, Value)
    ;   rb_is_nil(Left) -> Above = Previous-Value
    ;   rb_last(Left, Previous, Value)
    ).

% Changing values

%! rb_update(+Tree, +Key, ?New, -Updated): fails if Key is absent
rb_update(Tree, Key, New, Updated) :-
    (   rb_root(Tree, _) -> rb_replace(Tree, Key, _, New, Updated)
    ;   not_rbtree(Tree, rb_update(Tree, Key, New, Updated))
    ).

%! rb_update(+Tree, +Key, ?Old, ?New, -Updated)
rb_update(Tree, Key, Old, New, Updated) :-
    (   rb_root(Tree, _) -> rb_replace(Tree, Key, Old, New, Updated)
    ;   not_rbtree(Tree, rb_update(Tree, Key, Old, New, Updated))
    ).

%! rb_apply(+Tree, +Key, 2:Goal, -Updated): Goal makes the new value from the old
rb_apply(Tree, Key, Goal, Updated) :-
    (   rb_root(Tree, _) -> rb_replace(Tree, Key, Old, New, Updated), call(Goal, Old, New)
    ;   not_rbtree(Tree, rb_apply(Tree, Key, Goal, Updated))
    ).

%! rb_partial_map(+Tree, +Keys, 2:Goal, -Updated): rb_apply/4 for each of Keys, which must be an ordered set
rb_partial_map(Tree, Keys, Goal, Updated) :-
    (   rb_root(Tree, _) -> is_ordset(Keys), rb_apply_each(Keys, Goal, Tree, Updated)
    ;   not_rbtree(Tree, rb_partial_map(Tree, Keys, Goal, Updated))
    ).

rb_apply_each([], _, Tree, Tree).
rb_apply_each([Key|Keys], Goal, Tree, Updated) :-
    rb_apply(Tree, Key, Goal, Next),
    !,
    rb_apply_each(Keys, Goal, Next, Updated).

rb_replace(t(Nil, Root), Key, Old, New, t(Nil, Updated)) :- rb_replace_below(Root, Key, Old, New, Updated).

rb_replace_below(Node, Key, Old, New, Updated) :-
    rb_parts(Node, Colour, Left, K, V, Right),
    compare(Order, Key, K),
    (   Order == '<' -> rb_node(Colour, Left1, K, V, Right, Updated), rb_replace_below(Left, Key, Old, New, Left1)
    ;   Order == '>' -> rb_node(Colour, Left, K, V, Right1, Updated), rb_replace_below(Right, Key, Old, New, Right1)
    ;   Old = V, rb_node(Colour, Left, K, New, Right, Updated)
    ).

% Inserting

%! rb_insert(+Tree, +Key, ?Value, -Updated): replaces the value if Key is present
rb_insert(Tree, Key, Value, Updated) :-
    (   rb_root(Tree, _) -> rb_add(Tree, Key, Value, replace, Updated)
    ;   not_rbtree(Tree, rb_insert(Tree, Key, Value, Updated))
    ).

%! rb_insert_new(+Tree, +Key, ?Value, -Updated): fails if Key is present
rb_insert_new(Tree, Key, Value, Updated) :-
    (   rb_root(Tree, _) -> rb_add(Tree, Key, Value, refuse, Updated)
    ;   not_rbtree(Tree, rb_insert_new(Tree, Key, Value, Updated))
    ).

rb_add(t(Nil, Root), Key, Value, IfPresent, Updated) :-
    rb_add_below(Root, Nil, Key, Value, IfPresent, Grown, _),
    rb_blackened(Grown, Black),
    Updated = t(Nil, Black).

% rb_add_below(+Node, +Nil, +Key, ?Value, +IfPresent, -Grown, -State): State is reddened if Grown has just become red,
% clash if it is red with a red child, which its parent must mend, and otherwise sound.
rb_add_below(red(Left, K, V, Right), Nil, Key, Value, IfPresent, Grown, State) :-
    compare(Order, Key, K),
    (   Order == '<' -> Grown = red(Left1, K, V, Right), rb_add_below(Left, Nil, Key, Value, IfPresent, Left1, Child)
    ;   Order == '>' -> Grown = red(Left, K, V, Right1), rb_add_below(Right, Nil, Key, Value, IfPresent, Right1, Child)
    ;   IfPresent == replace, Grown = red(Left, K, Value, Right), Child = sound
    ),
    ( Child == reddened -> State = clash ; State = sound ).
rb_add_below(black(Left, K, V, Right), Nil, Key, Value, IfPresent, Grown, State) :-
    (   Left == '' -> Grown = red(Nil, Key, Value, Nil), State = reddened
    ;   compare(Order, Key, K),
        (   Order == '<'
        ->  rb_add_below(Left, Nil, Key, Value, IfPresent, Left1, Child),
            (   Child == clash -> rb_mend_left(Left1, K, V, Right, Grown, State)
            ;   Grown = black(Left1, K, V, Right), State = sound
            )
        ;   Order == '>'
        ->  rb_add_below(Right, Nil, Key, Value, IfPresent, Right1, Child),
            (   Child == clash -> rb_mend_right(Right1, K, V, Left, Grown, State)
            ;   Grown = black(Left, K, V, Right1), State = sound
            )
        ;   IfPresent == replace, Grown = black(Left, K, Value, Right), State = sound
        )
    ).

% A child of a black node has a clash. If the other child is red, they swap colours with their parent. If it is black,
% the middle one of the three nodes is rotated to the top.
rb_mend_left(red(A, K1, V1, B), K2, V2, Other, Mended, State) :-
    (   Other = red(C, K, V, D) -> Mended = red(black(A, K1, V1, B), K2, V2, black(C, K, V, D)), State = reddened
    ;   B = red(C, K, V, D) -> Mended = black(red(A, K1, V1, C), K, V, red(D, K2, V2, Other)), State = sound
    ;   Mended = black(A, K1, V1, red(B, K2, V2, Other)), State = sound
    ).

rb_mend_right(red(A, K2, V2, B), K1, V1, Other, Mended, State) :-
    (   Other = red(C, K, V, D) -> Mended = red(black(C, K, V, D), K1, V1, black(A, K2, V2, B)), State = reddened
    ;   A = red(C, K, V, D) -> Mended = black(red(Other, K1, V1, C), K, V, red(D, K2, V2, B)), State = sound
    ;   Mended = black(red(Other, K1, V1, A), K2, V2, B), State = sound
    ).

% Deleting

%! rb_delete(+Tree, +Key, -Smaller): fails if Key is absent
rb_delete(Tree, Key, Smaller) :-
    (   rb_root(Tree, _) -> rb_remove(Tree, Key, _, Smaller)
    ;   not_rbtree(Tree, rb_delete(Tree, Key, Smaller))
    ).

%! rb_delete(+Tree, +Key, ?Value, -Smaller)
rb_delete(Tree, Key, Value, Smaller) :-
    (   rb_root(Tree, _) -> rb_remove(Tree, Key, Value, Smaller)
    ;   not_rbtree(Tree, rb_delete(Tree, Key, Value, Smaller))
    ).

%! rb_del_min(+Tree, ?Key, ?Value, -Smaller)
rb_del_min(Tree, Key, Value, Smaller) :-
    (   rb_root(Tree, Root) -> rb_first(Root, Key, _), rb_remove(Tree, Key, Value, Smaller)
    ;   not_rbtree(Tree, rb_del_min(Tree, Key, Value, Smaller))
    ).

%! rb_del_max(+Tree, ?Key, ?Value, -Smaller)
rb_del_max(Tree, Key, Value, Smaller) :-
    (   rb_root(Tree, Root) -> rb_last(Root, Key, _), rb_remove(Tree, Key, Value, Smaller)
    ;   not_rbtree(Tree, rb_del_max(Tree, Key, Value, Smaller))
    ).

rb_remove(t(Nil, Root), Key, Value, Smaller) :-
    rb_remove_below(Root, Key, Value, Rest, _),
    Smaller = t(Nil, Rest).

% rb_remove_below(+Node, +Key, ?Value, -Rest, -Height): Height is lower if each path has lost a black node.
rb_remove_below(Node, Key, Value, Rest, Height) :-
    rb_parts(Node, Colour, Left, K, V, Right),
    compare(Order, Key, K),
    (   Order == '<'
    ->  rb_remove_below(Left, Key, Value, Left1, Side),
        rb_join_left(Side, Colour, Left1, K, V, Right, Rest, Height)
    ;   Order == '>'
    ->  rb_remove_below(Right, Key, Value, Right1, Side),
        rb_join_right(Side, Colour, Left, K, V, Right1, Rest, Height)
    ;   Value = V,
        (   rb_is_nil(Right) -> rb_lift_child(Left, Colour, Rest, Height)
        ;   rb_is_nil(Left) -> rb_lift_child(Right, Colour, Rest, Height)
        ;   rb_first(Right, NextKey, _),
            rb_remove_below(Right, NextKey, NextValue, Right1, Side),
            rb_join_right(Side, Colour, Left, NextKey, NextValue, Right1, Rest, Height)
        )
    ).

% An only child, which is red or Nil, takes the place of a parent of this Colour.
rb_lift_child(Child, Colour, Lifted, Height) :-
    (   Child = red(Left, Key, Value, Right) -> Lifted = black(Left, Key, Value, Right), Height = same
    ;   Lifted = Child, rb_height_without(Colour, Height)
    ).

rb_height_without(red, same).
rb_height_without(black, lower).

% rb_join_left(+LeftHeight, +Colour, +Left, +Key, +Value, +Right, -Node, -Height): a side that has become lower borrows
% a red node from the other. If that has none near its top, it becomes lower too.
rb_join_left(same, Colour, Left, K, V, Right, Node, same) :- rb_node(Colour, Left, K, V, Right, Node).
rb_join_left(lower, Colour, Left, K, V, Right, Node, Height) :-
    rb_parts(Right, Sibling, Near, RK, RV, Far),
    (   Sibling == red
    ->  rb_join_left(lower, red, Left, K, V, Near, Inner, _), Node = black(Inner, RK, RV, Far), Height = same
    ;   Far = red(A, FK, FV, B)
    ->  rb_node(Colour, black(Left, K, V, Near), RK, RV, black(A, FK, FV, B), Node), Height = same
    ;   Near = red(A, NK, NV, B)
    ->  rb_node(Colour, black(Left, K, V, A), NK, NV, black(B, RK, RV, Far), Node), Height = same
    ;   Node = black(Left, K, V, red(Near, RK, RV, Far)), rb_height_without(Colour, Height)
    ).

rb_join_right(same, Colour, Left, K, V, Right, Node, same) :- rb_node(Colour, Left, K, V, Right, Node).
rb_join_right(lower, Colour, Left, K, V, Right, Node, Height) :-
    rb_parts(Left, Sibling, Far, LK, LV, Near),
    (   Sibling == red
    ->  rb_join_right(lower, red, Near, K, V, Right, Inner, _), Node = black(Far, LK, LV, Inner), Height = same
    ;   Far = red(A, FK, FV, B)
    ->  rb_node(Colour, black(A, FK, FV, B), LK, LV, black(Near, K, V, Right), Node), Height = same
    ;   Near = red(A, NK, NV, B)
    ->  rb_node(Colour, black(Far, LK, LV, A), NK, NV, black(B, K, V, Right), Node), Height = same
    ;   Node = black(red(Far, LK, LV, Near), K, V, Right), rb_height_without(Colour, Height)
    ).

% Whole trees

%! rb_visit(+Tree, -Pairs): by rising key
rb_visit(Tree, Pairs) :-
    (   rb_root(Tree, Root) -> rb_pairs(Root, Pairs, [])
    ;   not_rbtree(Tree, rb_visit(Tree, Pairs))
    ).

%! rb_keys(+Tree, -Keys)
rb_keys(Tree, Keys) :-
    (   rb_root(Tree, Root) -> rb_pairs(Root, Pairs, []), pairs_keys(Pairs, Keys)
    ;   not_rbtree(Tree, rb_keys(Tree, Keys))
    ).

rb_pairs(Node, Pairs, Rest) :-
    (   rb_parts(Node, _, Left, Key, Value, Right)
    ->  rb_pairs(Left, Pairs, [Key-Value|More]), rb_pairs(Right, More, Rest)
    ;   Pairs = Rest
    ).

%! rb_size(+Tree, ?Size)
rb_size(Tree, Size) :-
    (   rb_root(Tree, Root) -> rb_count(Root, 0, Size)
    ;   not_rbtree(Tree, rb_size(Tree, Size))
    ).

rb_count(Node, Before, Count) :-
    (   rb_parts(Node, _, Left, _, _, Right)
    ->  WithNode is Before + 1, rb_count(Left, WithNode, WithLeft), rb_count(Right, WithLeft, Count)
    ;   Count = Before
    ).

%! rb_fold(3:Goal, +Tree, ?Start, ?End): foldl/4 over the pairs
rb_fold(Goal, Tree, Start, End) :-
    (   rb_root(Tree, Root) -> rb_pairs(Root, Pairs, []), foldl(Goal, Pairs, Start, End)
    ;   not_rbtree(Tree, rb_fold(Goal, Tree, Start, End))
    ).

%! rb_map(+Tree, 1:Goal): calls Goal on the value of each node, and then on those of its children
rb_map(Tree, Goal) :-
    (   rb_root(Tree, Root) -> rb_test_values(Root, Goal)
    ;   not_rbtree(Tree, rb_map(Tree, Goal))
    ).

rb_test_values(Node, Goal) :-
    (   rb_parts(Node, _, Left, _, Value, Right)
    ->  call(Goal, Value), rb_test_values(Left, Goal), rb_test_values(Right, Goal)
    ;   true
    ).

%! rb_map(+Tree, 2:Goal, -Mapped)
rb_map(Tree, Goal, Mapped) :-
    (   rb_root(Tree, Root) -> Tree = t(Nil, _), Mapped = t(Nil, NewRoot), rb_map_values(Root, Goal, NewRoot)
    ;   not_rbtree(Tree, rb_map(Tree, Goal, Mapped))
    ).

rb_map_values(Node, Goal, Mapped) :-
    (   rb_parts(Node, Colour, Left, Key, Value, Right)
    ->  rb_node(Colour, Left1, Key, Value1, Right1, Mapped),
        call(Goal, Value, Value1),
        rb_map_values(Left, Goal, Left1),
        rb_map_values(Right, Goal, Right1)
    ;   Mapped = Node
    ).

%! rb_clone(+Tree, -Clone, -Pairs): Clone has the keys of Tree with unbound values, and Pairs are its pairs
rb_clone(Tree, Clone, Pairs) :-
    (   rb_root(Tree, Root) -> Tree = t(Nil, _), Clone = t(Nil, Copy), rb_clone_below(Root, Copy, Pairs, [])
    ;   not_rbtree(Tree, rb_clone(Tree, Clone, Pairs))
    ).

rb_clone_below(Node, Copy, Pairs, Rest) :-
    (   rb_parts(Node, Colour, Left, Key, _, Right)
    ->  rb_node(Colour, Left1, Key, Value, Right1, Copy),
        rb_clone_below(Left, Left1, Pairs, [Key-Value|More]),
        rb_clone_below(Right, Right1, More, Rest)
    ;   Copy = Node, Pairs = Rest
    ).

%! list_to_rbtree(+Pairs, -Tree)
list_to_rbtree(Pairs, Tree) :-
    (   is_list(Pairs) -> sort(Pairs, Sorted), rb_build(Sorted, Tree, list_to_rbtree(Pairs, Tree))
    ;   $not_a_list(Pairs, list_to_rbtree(Pairs, Tree))
    ).

%! ord_list_to_rbtree(+Pairs, -Tree): Pairs are taken to be in order
ord_list_to_rbtree(Pairs, Tree) :-
    (   is_list(Pairs) -> rb_build(Pairs, Tree, ord_list_to_rbtree(Pairs, Tree))
    ;   $not_a_list(Pairs, ord_list_to_rbtree(Pairs, Tree))
    ).

% Halving fills every level but the lowest, so the tree is sound if that level alone is red.
rb_build(Pairs, Tree, Caller) :-
    (   member(Pair, Pairs), Pair \= _-_ -> $wrong_type(pair, Pair, Caller)
    ;   length(Pairs, Size),
        BlackLevels is msb(max(Size, 2)),
        rb_new(t(Nil, _)),
        rb_of_sorted(Size, BlackLevels, Nil, Pairs, [], Root),
        Tree = t(Nil, Root)
    ).

rb_of_sorted(Size, BlackLevels, Nil, Pairs, Rest, Node) :-
    (   Size =:= 0 -> Node = Nil, Rest = Pairs
    ;   LeftSize is (Size - 1) // 2,
        RightSize is Size - LeftSize - 1,
        Below is BlackLevels - 1,
        rb_of_sorted(LeftSize, Below, Nil, Pairs, [Key-Value|Middle], Left),
        ( BlackLevels > 0 -> Node = black(Left, Key, Value, Right) ; Node = red(Left, Key, Value, Right) ),
        rb_of_sorted(RightSize, Below, Nil, Middle, Rest, Right)
    ).

%! is_rbtree(?Term): Term is a tree with its keys in order and its colours right
is_rbtree(Term) :-
    rb_root(Term, Root),
    rb_is_sound(Root, black, _, Keys, []),
    is_ordset(Keys).

rb_is_sound(Node, ParentColour, Height, Keys, Rest) :-
    nonvar(Node),
    (   rb_is_nil(Node) -> Height = 0, Keys = Rest
    ;   rb_parts(Node, Colour, Left, Key, _, Right),
        rb_is_sound(Left, Colour, Below, Keys, [Key|More]),
        rb_is_sound(Right, Colour, Below, More, Rest),
        ( Colour == red -> ParentColour == black, Height = Below ; Height is Below + 1 )
    ).
