% Huffman coding: build the tree for a text, encode the text and decode it again.

frequencies(Chars, Counts) :-
    msort(Chars, Sorted),
    clumped(Sorted, Counts).

huffman_tree(Counts, Tree) :-
    maplist([Char-N, N-leaf(Char)]>>true, Counts, Leaves),
    keysort(Leaves, Forest),
    combine(Forest, Tree).

combine([_-Tree], Tree) :- !.
combine([W1-T1, W2-T2|Rest], Tree) :-
    W is W1 + W2,
    partition(no_heavier(W), Rest, Lighter, Heavier),
    append([Lighter, [W-node(T1, T2)], Heavier], Forest),
    combine(Forest, Tree).

no_heavier(Limit, Weight-_) :- Weight =< Limit.

% The same grammar writes and reads the code of a character.
code(leaf(Char), Char) --> [].
code(node(Left, _), Char) --> [0], code(Left, Char).
code(node(_, Right), Char) --> [1], code(Right, Char).

message(_, []) --> [].
message(Tree, [Char|Chars]) --> code(Tree, Char), !, message(Tree, Chars).

entropy(Counts, Bits) :-
    pairs_values(Counts, Ns),
    sumlist(Ns, Total),
    foldl(add_information(Total), Ns, 0, Bits).

add_information(Total, N, Sum0, Sum) :-
    P is N / Total,
    Sum is Sum0 - P * log(P) / log(2).

print_code(Tree, Char-Count) :-
    once(phrase(code(Tree, Char), Bits)),
    atomic_list_concat(Bits, Code),
    format("~q~t~5|~t~d~3+  ~w~n", [Char, Count, Code]).

main :-
    atom_chars('she sells sea shells by the sea shore', Chars),
    frequencies(Chars, Counts),
    huffman_tree(Counts, Tree),
    sort(2, @>=, Counts, ByCount),
    maplist(print_code(Tree), ByCount),
    once(phrase(message(Tree, Chars), Bits)),
    length(Chars, Size),
    length(Bits, Length),
    entropy(Counts, Entropy),
    format("~d bits, ~3f for each character, entropy ~3f~n", [Length, Length / Size, Entropy]),
    phrase(message(Tree, Decoded), Bits),
    atom_chars(Text, Decoded),
    writeq(Text), nl.
