% library(quintus): what programs for Quintus Prolog expect.

%! otherwise: the condition of a last branch
otherwise.

%! abs(+Expression, -Size)
abs(Expression, Size) :- Size is abs(Expression).

%! simple(?Term): Term is no compound
simple(Term) :- \+ compound(Term).
