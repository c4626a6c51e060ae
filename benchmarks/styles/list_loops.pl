% The list predicates that a first course writes by hand.
% size 400, repeats 1

benchmark(Size, Sum) :-
    scrambled(Size, List), quick(List, Sorted, []), insertion(List, [], Sorted), backwards(Sorted, Reversed),
    sieve(Reversed, Kept), total(Kept, 0, Sum), rotate(2000, queue(List, []), _).

scrambled(0, []) :- !.
scrambled(N, [X|Xs]) :- X is N * 7919 mod 1013 + 2, M is N - 1, scrambled(M, Xs).

quick([], Rest, Rest).
quick([X|Xs], Sorted, Rest) :- split(Xs, X, Low, High), quick(Low, Sorted, [X|Middle]), quick(High, Middle, Rest).

split([], _, [], []).
split([X|Xs], Pivot, [X|Low], High) :- X =< Pivot, !, split(Xs, Pivot, Low, High).
split([X|Xs], Pivot, Low, [X|High]) :- split(Xs, Pivot, Low, High).

insertion([], Sorted, Sorted).
insertion([X|Xs], Done, Sorted) :- insert(Done, X, More), insertion(Xs, More, Sorted).

insert([Y|Ys], X, [Y|Zs]) :- X > Y, !, insert(Ys, X, Zs).
insert(Ys, X, [X|Ys]).

backwards([], []).
backwards([X|Xs], Reversed) :- backwards(Xs, Front), join(Front, [X], Reversed).

join([], List, List).
join([X|Xs], List, [X|Ys]) :- join(Xs, List, Ys).

sieve([], []).
sieve([X|Xs], [X|Kept]) :- without(Xs, X, Rest), sieve(Rest, Kept).

without([], _, []).
without([Y|Ys], X, Rest) :- ( X mod Y =:= 0 -> Rest = Rest1 ; Rest = [Y|Rest1] ), without(Ys, X, Rest1).

total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, total(Xs, Sum1, Sum).

rotate(0, Queue, Queue) :- !.
rotate(N, Queue0, Queue) :- pop(Queue0, X, queue(Front, Back)), M is N - 1, rotate(M, queue(Front, [X|Back]), Queue).

pop(queue([X|Front], Back), X, queue(Front, Back)) :- !.
pop(queue([], Back), X, Queue) :- pop(queue(Back, []), X, Queue).
