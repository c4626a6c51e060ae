% Constraints at sizes that would overflow a native stack or fill the heap, if anything were kept that need not be.

:- use_module(library(clpfd)).

% large(Name, Size) succeeds.
large(deep_sum, Size) :- nested(Size, +, X, Sum), Sum #= Size + 7, X == 7.
large(deep_function, Size) :- nested(Size, max, X, Greatest), Y #= Greatest, X = 5, Y == 5.
large(deep_formula, Size) :- nested(Size, #/\, X #> 3, Formula), Truth #<==> Formula, X = 2, Truth == 0.
large(deep_domain, Size) :- nested(Size, \/, 5, Domain), X in Domain, X #> 1, X == 5.
large(long_chain, Size) :-
    length(Xs, Size), Xs = [First|Rest], foldl(successor, Rest, First, Last),
    copy_term(First-Last, Copy-LastCopy), copy_term(First, _, Goals), Goals = [_|_],
    First = 1, Last == Size, LastCopy = 0, Copy =:= 1 - Size.
large(many_aliases, Size) :- length(Xs, Size), maplist(#<(Y), Xs), Xs = [X|Rest], maplist(=(X), Rest), X = 3, fd_sup(Y, 2).
large(labelling, Size) :- length(Xs, Size), Xs ins 0..9, label(Xs), sum(Xs, #=, 0).

nested(0, _, Term, Term) :- !.
nested(Depth, Name, Inner, Term) :- Next =.. [Name, Inner, 1], Less is Depth - 1, nested(Less, Name, Next, Term).

successor(Next, Previous, Next) :- Next #= Previous + 1.

% steady(Name, Size) keeps nothing of its earlier steps.
steady(creep, Size) :- X in 0..Size, \+ ( X #> Y, Y #> X ).
steady(relay, Size) :- relay(Size, _).
steady(search, Size) :- X in 1..Size, X mod Size #= Y, Y #\= 1, labeling([enum], [X]), X =:= Size.

% Each variable is tied to the next before it gets its value.
relay(0, _) :- !.
relay(Count, X) :- X #> Next, X = Count, Less is Count - 1, relay(Less, Next).

% endless(Name) takes more and more memory.
endless(shared_sum) :- doubled(60, +, X, Sum), Sum #= X.
endless(shared_formula) :- doubled(60, #\/, _ #> 0, Formula), call(Formula).
endless(posting) :- X #> 0, post_for_ever(X).

doubled(0, _, Term, Term) :- !.
doubled(Depth, Name, Part, Term) :- Next =.. [Name, Part, Part], Less is Depth - 1, doubled(Less, Name, Next, Term).

post_for_ever(X) :- X #\= _, post_for_ever(X).
