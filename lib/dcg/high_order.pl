% library(dcg/high_order): non-terminals that repeat or choose other non-terminals.
%: needs use_module

%! sequence(3:Element, ?List, ?S0, ?S): any number of elements, the most first
sequence(Element, List, S0, S) :- adjacent_elements(List, Element, S0, S).

adjacent_elements([X|Xs], Element, S0, S) :-
    call(Element, X, S0, S1),
    adjacent_elements(Xs, Element, S1, S).
adjacent_elements([], _, S, S).

%! sequence(3:Element, /:Separator, ?List, ?S0, ?S): a separator commits to the elements before it, and to one more
sequence(Element, Separator, List, S0, S) :-
    (   nonvar(List) -> given_elements(List, Element, Separator, S0, S)
    ;   separated_elements(List, Element, Separator, S0, S)
    ).

%! sequence(/:Start, 3:Element, /:Separator, /:End, ?List, ?S0, ?S): the first way to read such a list
sequence(Start, Element, Separator, End, List, S0, S) :-
    call_dcg(Start, S0, S1),
    sequence(Element, Separator, List, S1, S2),
    call_dcg(End, S2, S3),
    !,
    S = S3.

separated_elements(List, Element, Separator, S0, S) :-
    (   call(Element, X, S0, S1)
    *-> (   call_dcg(Separator, S1, S2) -> !, List = [X|Xs], one_or_more_elements(Xs, Element, Separator, S2, S)
        ;   List = [X], S = S1
        )
    ;   List = [], S = S0
    ).

one_or_more_elements([X|Xs], Element, Separator, S0, S) :-
    call(Element, X, S0, S1),
    (   call_dcg(Separator, S1, S2) -> !, one_or_more_elements(Xs, Element, Separator, S2, S)
    ;   Xs = [], S = S1
    ).

given_elements([], _, _, S, S).
given_elements([X|Xs], Element, Separator, S0, S) :-
    call(Element, X, S0, S1),
    (   Xs == [] -> S = S1
    ;   call_dcg(Separator, S1, S2), sequence(Element, Separator, Xs, S2, S)
    ).

%! optional(/:Match, /:Default, ?S0, ?S): the first solution of Match, or else that of Default
optional(Match, Default, S0, S) :-
    ( call_dcg(Match, S0, S1) -> true ; call_dcg(Default, S0, S1) -> true ),
    S = S1.

%! foreach(:Generator, /:Element, ?S0, ?S): Element once for each solution of Generator
foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).

% findall/3 renames every variable. Those that Generator does not have are the caller's, and are unified back.

%! foreach(:Generator, /:Element, /:Separator, ?S0, ?S)
foreach(Generator, Element, Separator, S0, S) :-
    term_variables(Generator, Own),
    term_variables(Own-Element-Separator, All),
    append(Own, Shared, All),
    findall(instance(Shared, Element, Separator), Generator, Instances),
    each_instance(Instances, Shared, S0, S).

each_instance([], _, S, S).
each_instance([instance(Shared, Element, Separator)|Instances], Shared, S0, S) :-
    call_dcg(Element, S0, S1),
    (   Instances == [] -> S = S1
    ;   call_dcg(Separator, S1, S2), each_instance(Instances, Shared, S2, S)
    ).
