% Makes Size atoms and keeps them all, and then adds up their lengths.
% size 100000, repeats 1, answer 888895
% size 1000000, repeats 1, answer 9888896

benchmark(Size, Letters) :- atoms(Size, Atoms), letters(Atoms, 0, Letters).

atoms(0, []) :- !.
atoms(I, [Atom|Atoms]) :- atom_concat(item, I, Atom), Previous is I - 1, atoms(Previous, Atoms).

letters([], Sum, Sum).
letters([Atom|Atoms], Sum0, Sum) :- atom_length(Atom, Length), Sum1 is Sum0 + Length, letters(Atoms, Sum1, Sum).
