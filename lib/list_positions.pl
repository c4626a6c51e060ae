% The elements of a list by their position, counted from 0 or from 1.

%! nth0(?Index, ?List, ?Element)
nth0(Index, List, X) :-
    (   integer(Index) -> Index >= 0, element_at(Index, List, X)
    ;   var(Index) -> List = [Head|Tail], each_element(Tail, Head, 0, Index, X)
    ;   $wrong_type(integer, Index, nth0(Index, List, X))
    ).

%! nth1(?Index, ?List, ?Element)
nth1(Index, List, X) :-
    (   integer(Index) -> Index > 0, Skip is Index - 1, element_at(Skip, List, X)
    ;   var(Index) -> List = [Head|Tail], each_element(Tail, Head, 1, Index, X)
    ;   $wrong_type(integer, Index, nth1(Index, List, X))
    ).

%! nth0(?Index, ?List, ?Element, ?Rest): Rest is List without that element
nth0(Index, List, X, Rest) :-
    (   integer(Index), Index >= 0 -> removal_at(Index, List, X, Rest)
    ;   var(Index) -> List = [Head|Tail], each_removal(Tail, Head, 0, Index, X, Rest)
    ;   no_position(nonneg, Index, nth0(Index, List, X, Rest))
    ).

%! nth1(?Index, ?List, ?Element, ?Rest): Rest is List without that element
nth1(Index, List, X, Rest) :-
    (   integer(Index), Index > 0 -> Skip is Index - 1, removal_at(Skip, List, X, Rest)
    ;   var(Index) -> List = [Head|Tail], each_removal(Tail, Head, 1, Index, X, Rest)
    ;   no_position(positive_integer, Index, nth1(Index, List, X, Rest))
    ).

no_position(Type, Index, Goal) :-
    (   $policy(has_iso_errors) -> $wrong_type(Type, Index, Goal)
    ;   \+ integer(Index), $wrong_type(integer, Index, Goal)
    ).

element_at(Skip, [Head|Tail], X) :-
    (   Skip =:= 0 -> X = Head
    ;   Next is Skip - 1, element_at(Next, Tail, X)
    ).

each_element(_, X, Index, Index, X).
each_element([Head|Tail], _, Here, Index, X) :-
    Next is Here + 1,
    each_element(Tail, Head, Next, Index, X).

removal_at(Skip, [Head|Tail], X, Rest) :-
    (   Skip =:= 0 -> X = Head, Rest = Tail
    ;   Next is Skip - 1, Rest = [Head|Rest1], removal_at(Next, Tail, X, Rest1)
    ).

each_removal(Tail, X, Index, Index, X, Tail).
each_removal([Second|Tail], Head, Here, Index, X, [Head|Rest]) :-
    Next is Here + 1,
    each_removal(Tail, Second, Next, Index, X, Rest).
