% Inserts pseudo-random keys into a red-black tree, and measures the tree.
% size 10000, repeats 8, answer tree(10000,18)

benchmark(Size, tree(Keys, Height)) :- grow(Size, 1, leaf, Tree), shape(Tree, Keys, Height).

grow(0, _, Tree, Tree) :- !.
grow(Count, Seed, Tree0, Tree) :-
    Key is Seed * 48271 mod 1000003,
    insert(Tree0, Key, node(_, Left, Root, Right)),
    Remaining is Count - 1,
    grow(Remaining, Key, node(black, Left, Root, Right), Tree).

insert(leaf, Key, node(red, leaf, Key, leaf)).
insert(node(Colour, Left, Root, Right), Key, Tree) :-
    compare(Order, Key, Root),
    descend(Order, Colour, Left, Root, Right, Key, Tree).

descend(<, Colour, Left0, Root, Right, Key, Tree) :-
    insert(Left0, Key, Left),
    balance(Colour, Left, Root, Right, Tree).
descend(=, Colour, Left, Root, Right, _, node(Colour, Left, Root, Right)).
descend(>, Colour, Left, Root, Right0, Key, Tree) :-
    insert(Right0, Key, Right),
    balance(Colour, Left, Root, Right, Tree).

balance(black, Left, Root, Right, Tree) :-
    two_reds(Left, Root, Right, A, X, B, Y, C, Z, D), !,
    Tree = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(Colour, Left, Root, Right, node(Colour, Left, Root, Right)).

two_reds(node(red, node(red, A, X, B), Y, C), Z, D, A, X, B, Y, C, Z, D).
two_reds(node(red, A, X, node(red, B, Y, C)), Z, D, A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, node(red, B, Y, C), Z, D), A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, B, Y, node(red, C, Z, D)), A, X, B, Y, C, Z, D).

shape(leaf, 0, 0).
shape(node(_, Left, _, Right), Keys, Height) :-
    shape(Left, LeftKeys, LeftHeight),
    shape(Right, RightKeys, RightHeight),
    Keys is LeftKeys + RightKeys + 1,
    Height is max(LeftHeight, RightHeight) + 1.
