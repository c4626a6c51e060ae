% library(assoc): association lists: AVL trees with keys in the order of compare/3.
%
% A tree is t, the empty one, or t(Key, Value, Balance, Left, Right). Balance names the side that is one level taller:
% $left, $right, or $even for neither. The loader of the library puts the dialect's words in place of these three.

%! empty_assoc(?Assoc)
empty_assoc(t).

assoc_root(Term) :-
    nonvar(Term),
    ( Term = t(_, _, _, _, _) -> true ; Term == t ).

% SWI-Prolog checks the type only in get_assoc/3. Elsewhere it finds no rule for the term, or no clause.
not_assoc(Term, Goal) :-
    (   ( var(Term) ; \+ $policy(has_iso_errors) ) -> $wrong_type(assoc, Term, Goal)
    ;   functor(Goal, Name, Arity),
        (   Name/Arity == get_assoc/3 -> $wrong_type(btree, Term, Goal)
        ;   \+ sub_atom(Name, 0, _, _, assoc_to), Name \== del_min_assoc, Name \== del_max_assoc,
            $no_rule(assoc, Goal)
        )
    ).

%! get_assoc(+Key, +Assoc, ?Value)
get_assoc(Key, Assoc, Value) :-
    (   assoc_root(Assoc) -> tree_lookup(Assoc, Key, Value)
    ;   not_assoc(Assoc, get_assoc(Key, Assoc, Value))
    ).

tree_lookup(t(Here, Stored, _, Left, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order == '<' -> tree_lookup(Left, Key, Value)
    ;   Order == '>' -> tree_lookup(Right, Key, Value)
    ;   Value = Stored
    ).

%! get_assoc(+Key, +Assoc, ?Old, -Updated, ?New): fails if Key is absent
get_assoc(Key, Assoc, Old, Updated, New) :-
    (   assoc_root(Assoc) -> tree_lookup(Assoc, Key, Old), put_assoc(Key, Assoc, New, Updated)
    ;   not_assoc(Assoc, get_assoc(Key, Assoc, Old, Updated, New))
    ).

%! gen_assoc(?Key, +Assoc, ?Value): each pair in turn, by rising key
gen_assoc(Key, Assoc, Value) :-
    (   \+ assoc_root(Assoc) -> not_assoc(Assoc, gen_assoc(Key, Assoc, Value))
    ;   ground(Key) -> tree_lookup(Assoc, Key, Value)
    ;   tree_member(Assoc, Key, Value)
    ).

tree_member(t(Here, Stored, _, Left, Right), Key, Value) :-
    (   tree_member(Left, Key, Value)
    ;   Right == t -> Key = Here, Value = Stored
    ;   ( Key = Here, Value = Stored ; tree_member(Right, Key, Value) )
    ).

%! min_assoc(+Assoc, ?Key, ?Value)
min_assoc(Assoc, Key, Value) :-
    (   assoc_root(Assoc) -> tree_first(Assoc, Key, Value)
    ;   not_assoc(Assoc, min_assoc(Assoc, Key, Value))
    ).

tree_first(t(Here, Stored, _, Left, _), Key, Value) :-
    ( Left == t -> Key = Here, Value = Stored ; tree_first(Left, Key, Value) ).

%! max_assoc(+Assoc, ?Key, ?Value)
max_assoc(Assoc, Key, Value) :-
    (   assoc_root(Assoc) -> tree_last(Assoc, Key, Value)
    ;   not_assoc(Assoc, max_assoc(Assoc, Key, Value))
    ).

tree_last(t(Here, Stored, _, _, Right), Key, Value) :-
    ( Right == t -> Key = Here, Value = Stored ; tree_last(Right, Key, Value) ).

%! assoc_to_list(+Assoc, -Pairs): by rising key
assoc_to_list(Assoc, Pairs) :-
    (   assoc_root(Assoc) -> tree_pairs(Assoc, Pairs, [])
    ;   not_assoc(Assoc, assoc_to_list(Assoc, Pairs))
    ).

%! assoc_to_keys(+Assoc, -Keys)
assoc_to_keys(Assoc, Keys) :-
    (   assoc_root(Assoc) -> tree_pairs(Assoc, Pairs, []), pairs_keys(Pairs, Keys)
    ;   not_assoc(Assoc, assoc_to_keys(Assoc, Keys))
    ).

%! assoc_to_values(+Assoc, -Values)
assoc_to_values(Assoc, Values) :-
    (   assoc_root(Assoc) -> tree_pairs(Assoc, Pairs, []), pairs_values(Pairs, Values)
    ;   not_assoc(Assoc, assoc_to_values(Assoc, Values))
    ).

tree_pairs(t, Pairs, Pairs).
tree_pairs(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    tree_pairs(Left, Pairs, [Key-Value|Middle]),
    tree_pairs(Right, Middle, Rest).

%! map_assoc(1:Goal, +Assoc): calls Goal on each value, by rising key
map_assoc(Goal, Assoc) :-
    (   assoc_root(Assoc) -> assoc_to_values(Assoc, Values), maplist(Goal, Values)
    ;   not_assoc(Assoc, map_assoc(Goal, Assoc))
    ).

%! map_assoc(2:Goal, +Assoc, ?Mapped)
map_assoc(Goal, Assoc, Mapped) :-
    (   assoc_root(Assoc) -> tree_map(Assoc, Goal, Mapped)
    ;   not_assoc(Assoc, map_assoc(Goal, Assoc, Mapped))
    ).

tree_map(t, _, t).
tree_map(t(Key, Value, Balance, Left, Right), Goal, t(Key, Value1, Balance, Left1, Right1)) :-
    tree_map(Left, Goal, Left1),
    call(Goal, Value, Value1),
    tree_map(Right, Goal, Right1).

%! is_assoc(?Term): Term is a tree with its keys in order and its balances right
is_assoc(Term) :-
    tree_height(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

tree_height(Tree, Height) :-
    assoc_root(Tree),
    (   Tree = t(_, _, Balance, Left, Right)
    ->  tree_height(Left, LeftHeight),
        tree_height(Right, RightHeight),
        Lead is LeftHeight - RightHeight,
        ( Lead =:= 0 -> Balance == ($even) ; Lead =:= 1 -> Balance == ($left) ; Lead =:= -1, Balance == ($right) ),
        Height is max(LeftHeight, RightHeight) + 1
    ;   Height = 0
    ).

%! ord_list_to_assoc(+Pairs, -Assoc): an error unless the keys rise
ord_list_to_assoc(Pairs, Assoc) :-
    (   is_list(Pairs), pairs_keys(Pairs, Keys), is_ordset(Keys)
    ->  length(Pairs, Size), tree_of_sorted(Size, Pairs, [], Assoc, _)
    ;   \+ is_list(Pairs), $list_or_partial_list(Pairs) -> $raise(instantiation_error, ord_list_to_assoc(Pairs, Assoc))
    ;   $raise(domain_error(key_ordered_pairs, Pairs), ord_list_to_assoc(Pairs, Assoc))
    ).

%! list_to_assoc(+Pairs, -Assoc): an error if a key occurs twice
list_to_assoc(Pairs, Assoc) :-
    (   \+ is_list(Pairs) -> $not_a_list(Pairs, list_to_assoc(Pairs, Assoc))
    ;   member(Pair, Pairs), ( var(Pair) ; Pair \= _-_ ) -> $wrong_type(pair, Pair, list_to_assoc(Pairs, Assoc))
    ;   sort(1, '@<', Pairs, Sorted),
        length(Pairs, Size),
        (   length(Sorted, Size) -> tree_of_sorted(Size, Sorted, [], Assoc, _)
        ;   $raise(domain_error(unique_key_pairs, Pairs), list_to_assoc(Pairs, Assoc))
        )
    ).

% tree_of_sorted(+Size, +Pairs, -Rest, -Tree, -Height): the left side gets the odd pair, so it is never the lower one.
tree_of_sorted(Size, Pairs, Rest, Tree, Height) :-
    (   Size =:= 0
    ->  Rest = Pairs, Tree = t, Height = 0
    ;   LeftSize is Size // 2,
        RightSize is Size - LeftSize - 1,
        tree_of_sorted(LeftSize, Pairs, [Key-Value|Middle], Left, LeftHeight),
        tree_of_sorted(RightSize, Middle, Rest, Right, RightHeight),
        ( LeftHeight =:= RightHeight -> Balance = ($even) ; Balance = ($left) ),
        Height is LeftHeight + 1,
        Tree = t(Key, Value, Balance, Left, Right)
    ).

%! put_assoc(+Key, +Assoc, ?Value, -Updated)
put_assoc(Key, Assoc, Value, Updated) :-
    (   assoc_root(Assoc) -> tree_insert(Assoc, Key, Value, Tree, _), Updated = Tree
    ;   not_assoc(Assoc, put_assoc(Key, Assoc, Value, Updated))
    ).

% tree_insert(+Tree, +Key, ?Value, -Updated, -Height): Height is taller or same.
tree_insert(t, Key, Value, t(Key, Value, $even, t, t), taller).
tree_insert(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    compare(Order, Key, K),
    (   Order == '<'
    ->  tree_insert(Left, Key, Value, Left1, Side),
        (   Side == same -> Tree = t(K, V, Balance, Left1, Right), Height = same
        ;   tilt_left(Balance, K, V, Left1, Right, Tree), height_after_growth(Balance, Height)
        )
    ;   Order == '>'
    ->  tree_insert(Right, Key, Value, Right1, Side),
        (   Side == same -> Tree = t(K, V, Balance, Left, Right1), Height = same
        ;   tilt_right(Balance, K, V, Left, Right1, Tree), height_after_growth(Balance, Height)
        )
    ;   Tree = t(K, Value, Balance, Left, Right), Height = same
    ).

% When one side grows, the tree grows only if it was even.
height_after_growth(Balance, Height) :- ( Balance == ($even) -> Height = taller ; Height = same ).

%! del_assoc(+Key, +Assoc, ?Value, -Smaller): fails if Key is absent
del_assoc(Key, Assoc, Value, Smaller) :-
    (   assoc_root(Assoc) -> tree_delete(Assoc, Key, Value, Tree, _), Smaller = Tree
    ;   not_assoc(Assoc, del_assoc(Key, Assoc, Value, Smaller))
    ).

%! del_min_assoc(+Assoc, ?Key, ?Value, -Smaller)
del_min_assoc(Assoc, Key, Value, Smaller) :-
    (   assoc_root(Assoc) -> tree_first(Assoc, Key, _), del_assoc(Key, Assoc, Value, Smaller)
    ;   not_assoc(Assoc, del_min_assoc(Assoc, Key, Value, Smaller))
    ).

%! del_max_assoc(+Assoc, ?Key, ?Value, -Smaller)
del_max_assoc(Assoc, Key, Value, Smaller) :-
    (   assoc_root(Assoc) -> tree_last(Assoc, Key, _), del_assoc(Key, Assoc, Value, Smaller)
    ;   not_assoc(Assoc, del_max_assoc(Assoc, Key, Value, Smaller))
    ).

% tree_delete(+Tree, +Key, ?Value, -Smaller, -Height): Height is lower or same.
tree_delete(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    compare(Order, Key, K),
    (   Order == '<'
    ->  tree_delete(Left, Key, Value, Left1, Side),
        after_left_removal(Side, K, V, Balance, Left1, Right, Tree, Height)
    ;   Order == '>'
    ->  tree_delete(Right, Key, Value, Right1, Side),
        after_right_removal(Side, K, V, Balance, Left, Right1, Tree, Height)
    ;   Value = V,
        (   Right == t -> Tree = Left, Height = lower
        ;   Balance == ($right)
        ->  tree_first(Right, NextKey, _),
            tree_delete(Right, NextKey, NextValue, Right1, Side),
            after_right_removal(Side, NextKey, NextValue, Balance, Left, Right1, Tree, Height)
        ;   tree_last(Left, LastKey, _),
            tree_delete(Left, LastKey, LastValue, Left1, Side),
            after_left_removal(Side, LastKey, LastValue, Balance, Left1, Right, Tree, Height)
        )
    ).

after_left_removal(same, K, V, Balance, Left, Right, t(K, V, Balance, Left, Right), same).
after_left_removal(lower, K, V, Balance, Left, Right, Tree, Height) :-
    tilt_right(Balance, K, V, Left, Right, Tree),
    height_after_removal(Tree, Height).

after_right_removal(same, K, V, Balance, Left, Right, t(K, V, Balance, Left, Right), same).
after_right_removal(lower, K, V, Balance, Left, Right, Tree, Height) :-
    tilt_left(Balance, K, V, Left, Right, Tree),
    height_after_removal(Tree, Height).

% When one side shrinks, the tree shrinks only if it ends up even.
height_after_removal(t(_, _, Balance, _, _), Height) :- ( Balance == ($even) -> Height = lower ; Height = same ).

% tilt_left(+OldBalance, +Key, +Value, +Left, +Right, -Tree): the left side has gained a level on the right side.
tilt_left($right, K, V, Left, Right, t(K, V, $even, Left, Right)).
tilt_left($even, K, V, Left, Right, t(K, V, $left, Left, Right)).
tilt_left($left, K, V, t(LK, LV, Balance, A, B), C, Tree) :- rotate_right(Balance, A, LK, LV, B, K, V, C, Tree).

tilt_right($left, K, V, Left, Right, t(K, V, $even, Left, Right)).
tilt_right($even, K, V, Left, Right, t(K, V, $right, Left, Right)).
tilt_right($right, K, V, A, t(RK, RV, Balance, B, C), Tree) :- rotate_left(Balance, A, K, V, B, RK, RV, C, Tree).

% The rotations take the balance of the child that is too tall, then three subtrees and two pairs in key order.
rotate_right($left, A, K1, V1, B, K2, V2, C, t(K1, V1, $even, A, t(K2, V2, $even, B, C))).
rotate_right($even, A, K1, V1, B, K2, V2, C, t(K1, V1, $right, A, t(K2, V2, $left, B, C))).
rotate_right($right, A, K1, V1, B, K2, V2, C, Tree) :- lift_middle(B, A, K1, V1, K2, V2, C, Tree).

rotate_left($right, A, K1, V1, B, K2, V2, C, t(K2, V2, $even, t(K1, V1, $even, A, B), C)).
rotate_left($even, A, K1, V1, B, K2, V2, C, t(K2, V2, $left, t(K1, V1, $right, A, B), C)).
rotate_left($left, A, K1, V1, B, K2, V2, C, Tree) :- lift_middle(B, A, K1, V1, K2, V2, C, Tree).

lift_middle(t(K, V, Balance, B1, B2), A, K1, V1, K2, V2, C, Tree) :-
    balances_after_lift(Balance, LeftBalance, RightBalance),
    Tree = t(K, V, $even, t(K1, V1, LeftBalance, A, B1), t(K2, V2, RightBalance, B2, C)).

balances_after_lift($left, $even, $right).
balances_after_lift($even, $even, $even).
balances_after_lift($right, $left, $even).
