% Which predicates there are.

%! current_predicate(?Name, ::Head): current_predicate/1, with a head in place of the arity
current_predicate(Name, Qualified) :-
    (   nonvar(Qualified), Qualified = Module:Head
    ->  ( $policy(has_modules) -> Indicator = Module:(Name/Arity) ; Indicator = Name/Arity )
    ;   Head = Qualified, Indicator = Name/Arity
    ),
    (   var(Head) -> current_predicate(Indicator), functor(Head, Name, Arity)
    ;   callable(Head) -> functor(Head, Name, Arity), current_predicate(Indicator)
    ;   $wrong_type(callable, Head, current_predicate(Name, Qualified))
    ).
