% library(random): random choices. They follow set_random/1.
%: also getrand/1 random/1 random/3 random_between/3 setrand/1

%! maybe: succeeds half of the time
maybe :- random_between(0, 1, 0).

%! maybe(+Probability)
maybe(Probability) :-
    (   is_probability(Probability) -> happens(Probability)
    ;   $wrong_type(between(0.0, 1.0), Probability, maybe(Probability))
    ).

is_probability(Term) :- number(Term), Term >= 0, Term =< 1.

happens(Probability) :- random(X), X < Probability.

%! maybe(+Chances, +Total): succeeds in Chances of Total cases
maybe(Chances, Total) :-
    (   member(Count, [Chances, Total]), \+ is_natural_count(Count)
    ->  $wrong_type(nonneg, Count, maybe(Chances, Total))
    ;   Chances > Total -> $raise(domain_error(not_less_than_zero, Total-Chances), maybe(Chances, Total))
    ;   Total =:= 0 -> $raise(domain_error(not_less_than_one, Total), maybe(Chances, Total))
    ;   random_between(1, Total, Case), Case =< Chances
    ).

is_natural_count(Term) :- integer(Term), Term >= 0.

%! random_perm2(?A, ?B, ?X, ?Y): X and Y are A and B, in either order
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

% --- Choosing from a list.

%! random_member(-Element, +List): fails for the empty list
random_member(X, List) :-
    (   is_list(List)
    ->  length(List, Length),
        Length > 0,
        random_between(1, Length, Index),
        nth1(Index, List, X)
    ;   $not_a_list(List, random_member(X, List))
    ).

%! random_select(?Element, ?List, ?Rest): removes a random element, or inserts one at a random place
random_select(X, List, Rest) :-
    (   is_list(List) -> length(List, Length), select_any(Length, X, List, Rest)
    ;   \+ $list_or_partial_list(List) -> $not_a_list(List, random_select(X, List, Rest))
    ;   is_list(Rest) -> length([X|Rest], Length), select_any(Length, X, List, Rest)
    ;   $not_a_list(Rest, random_select(X, List, Rest))
    ).

select_any(Length, X, List, Rest) :-
    random_between(1, Length, Index),
    nth1(Index, List, X, Rest).

%! random_subseq(?List, ?Chosen, ?Rest): deals the elements of List out to two lists, or weaves two lists together
random_subseq(List, Chosen, Rest) :-
    (   is_list(List) -> deal_randomly(List, Chosen, Rest)
    ;   is_list(Chosen), is_list(Rest)
    ->  length(Chosen, ChosenLength),
        length(Rest, RestLength),
        Length is ChosenLength + RestLength,
        weave_randomly(ChosenLength, Length, Chosen, Rest, List)
    ;   $not_a_list(List, random_subseq(List, Chosen, Rest))
    ).

deal_randomly([], [], []).
deal_randomly([X|Xs], Chosen, Rest) :-
    (   maybe -> Chosen = [X|Later], deal_randomly(Xs, Later, Rest)
    ;   Rest = [X|Later], deal_randomly(Xs, Chosen, Later)
    ).

% Each list gives the next element in proportion to what it has left, so that every outcome is equally likely.
weave_randomly(Left, Length, Xs, Ys, Woven) :-
    (   random_between(1, Length, Case)
    ->  Woven = [Next|Later],
        Shorter is Length - 1,
        (   Case =< Left -> Xs = [Next|Xs1], Left1 is Left - 1, weave_randomly(Left1, Shorter, Xs1, Ys, Later)
        ;   Ys = [Next|Ys1], weave_randomly(Left, Shorter, Xs, Ys1, Later)
        )
    ;   Woven = []
    ).

%! random_permutation(?List, ?Permutation): one of the two must be a list
random_permutation(List, Permutation) :-
    (   is_list(List) -> shuffle_list(List, Permutation)
    ;   is_list(Permutation) -> shuffle_list(Permutation, List)
    ;   $not_a_list(List, random_permutation(List, Permutation))
    ).

shuffle_list(List, Shuffled) :-
    add_random_keys(List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

add_random_keys([], []).
add_random_keys([X|Xs], [Key-X|Pairs]) :-
    Key is random_float,
    add_random_keys(Xs, Pairs).

% --- Choosing from a range of integers.

%! random_numlist(+Probability, +Low, +High, -Integers): each of Low to High is there with that probability
random_numlist(Probability, Low, High, Integers) :-
    Goal = random_numlist(Probability, Low, High, Integers),
    (   \+ is_probability(Probability) -> $wrong_type(between(0.0, 1.0), Probability, Goal)
    ;   member(Bound, [Low, High]), \+ integer(Bound) -> $wrong_type(integer, Bound, Goal)
    ;   some_integers(Low, High, Probability, Integers)
    ).

some_integers(Low, High, Probability, Integers) :-
    (   Low > High -> Integers = []
    ;   ( happens(Probability) -> Integers = [Low|Rest] ; Integers = Rest ),
        Next is Low + 1,
        some_integers(Next, High, Probability, Rest)
    ).

%! randset(+Count, +High, -Set): Count different integers from 1 to High, in order
randset(Count, High, Set) :- draw_integers(Count, High, Set, randset(Count, High, Set)).

%! randseq(+Count, +High, -Integers): the same in a random order
randseq(Count, High, Integers) :-
    draw_integers(Count, High, Set, randseq(Count, High, Integers)),
    ( is_list(Set) -> shuffle_list(Set, Integers) ; true ).

draw_integers(Count, Expression, Set, Goal) :-
    High is Expression,
    (   \+ is_natural_count(Count) -> $wrong_type(nonneg, Count, Goal)
    ;   \+ integer(High) -> $wrong_type(integer, High, Goal)
    ;   Count =< High,
        ( Count * 4 < High -> draw_until_distinct(Count, High, [], Drawn) ; draw_in_turn(Count, High, [], Drawn) ),
        Set = Drawn
    ).

% When few integers are wanted, a draw seldom repeats an earlier one, so a few rounds are enough.
draw_until_distinct(Count, High, Set0, Set) :-
    length(Set0, Length),
    Missing is Count - Length,
    (   Missing =:= 0 -> Set = Set0
    ;   draw_more(Missing, High, Set0, Drawn),
        sort(Drawn, Set1),
        draw_until_distinct(Count, High, Set1, Set)
    ).

draw_more(Count, High, Drawn0, Drawn) :-
    (   Count =:= 0 -> Drawn = Drawn0
    ;   random_between(1, High, X), Fewer is Count - 1, draw_more(Fewer, High, [X|Drawn0], Drawn)
    ).

% When many are wanted, each gets its chance, from High down.
draw_in_turn(Count, High, Set0, Set) :-
    (   Count =:= 0 -> Set = Set0
    ;   random_between(1, High, Case),
        Lower is High - 1,
        (   Case =< Count -> Fewer is Count - 1, draw_in_turn(Fewer, Lower, [High|Set0], Set)
        ;   draw_in_turn(Count, Lower, Set0, Set)
        )
    ).
