% Queries over football results, in the manner of SQL.
:- use_module(library(aggregate)).
:- use_module(library(solution_sequences)).
:- initialization(main, main).

match(1, rovers, united, 2, 1).  match(1, city, athletic, 0, 0).
match(2, united, city, 3, 3).    match(2, athletic, rovers, 1, 4).
match(3, rovers, city, 0, 1).    match(3, united, athletic, 2, 0).
match(4, united, rovers, 1, 1).  match(4, athletic, city, 2, 1).

played(Round, Team, For, Against) :- match(Round, Team, _, For, Against).
played(Round, Team, For, Against) :- match(Round, _, Team, Against, For).

points(For, Against, Points) :-
    compare(Order, For, Against),
    memberchk(Order-Points, [(>)-3, (=)-1, (<)-0]).

standing(Team, Points, Difference) :-
    aggregate(t(sum(P), sum(F - A)), Round^( played(Round, Team, F, A), points(F, A, P) ), t(Points, Difference)).

query(Title, Template, Goal) :-
    findall(Template, Goal, Rows),
    format("~w: ~p~n", [Title, Rows]).

main :-
    forall(call_nth(order_by([desc(P), desc(D)], standing(T, P, D)), Rank),
           format("~d. ~w~t~14|~t~d~3+~t~d~4+~n", [Rank, T, P, D])),
    query(winners, W, distinct(W, ( played(_, W, F1, A1), F1 > A1 ))),
    query('second page', R2-H2, limit(2, offset(2, match(R2, H2, _, _, _)))),
    query(goals, T3-Gs, group_by(T3, G3, played(_, T3, G3, _), Gs)),
    query(wildest, Max, aggregate_all(max(N4, H4-V4), ( match(_, H4, V4, F4, A4), N4 is F4 + A4 ), Max)),
    query(scores, N5, aggregate_all(count, F5-A5, match(_, _, _, F5, A5), N5)),
    query(batches, Batch, findnsols(3, H6, match(_, H6, _, _, _), Batch)),
    (   foreach(member(Round, [1, 2, 3, 4]), played(Round, city, _, _))
    ->  writeln('city never missed a round')
    ;   true
    ).
