% The won positions of a game in which a move takes a square from a heap: negation, with a table for each position.
% size 20000, repeats 1, answer 19090

:- table wins/1.

benchmark(Size, Count) :- aggregate_all(count, ( between(1, Size, Heap), wins(Heap) ), Count).

wins(Heap) :- Most is truncate(sqrt(Heap)), between(1, Most, Root), Rest is Heap - Root * Root, tnot(wins(Rest)).
