% Builds a list of Size records and drops 20 more for each one kept, so the collector meets a growing live heap.
% size 100000, repeats 1, answer 5000050000
% size 1000000, repeats 1, answer 500000500000

benchmark(Size, Sum) :- records(Size, [], Records), total(Records, 0, Sum).

records(0, Records, Records) :- !.
records(I, Records0, Records) :-
    copies(20, I, [], [Record|_]),
    Previous is I - 1,
    records(Previous, [Record|Records0], Records).

copies(0, _, Copies, Copies) :- !.
copies(Count, I, Copies0, Copies) :- Remaining is Count - 1, copies(Remaining, I, [record(I, Count)|Copies0], Copies).

total([], Sum, Sum).
total([record(I, _)|Records], Sum0, Sum) :- Sum1 is Sum0 + I, total(Records, Sum1, Sum).
