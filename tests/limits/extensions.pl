% Coroutines, assignment and continuations. Mentioning them changes how all else runs, so they have their own file.

% loop(Name, Count) is determinate, and keeps nothing of its earlier steps. The term that it changes is older than a
% choice point, so each step is a candidate for the trail.
loop(stream, Count) :- !, freeze(List, consume(List)), ( produce(Count, List) -> true ; fail ).
loop(shift, Count) :- !, resume(count_down(Count)).
loop(Name, Count) :- State = state(0), ( steps(Name, Count, State) -> true ; fail ).

steps(_, 0, _) :- !.
steps(Name, I, State) :- step(Name, I, State), J is I - 1, steps(Name, J, State).

step(setarg, I, State) :- setarg(1, State, I).
step(cut_setarg, I, State) :- member(X, [I, other]), setarg(1, State, f(X)), !.
step(nb_setarg, I, State) :- nb_setarg(1, State, f(I)).
step(nb_linkarg, I, State) :- nb_linkarg(1, State, f(I)).
step(b_setval, I, _) :- b_setval(last, f(I)).
step(freeze, I, _) :- freeze(X, Y = X), X = I, Y == I.
step(dif, I, _) :- dif(f(X, _), f(0, 0)), X = I.

produce(0, List) :- !, List = [].
produce(I, [I|Rest]) :- J is I - 1, produce(J, Rest).
consume([]).
consume([_|Rest]) :- freeze(Rest, consume(Rest)).

count_down(0) :- !.
count_down(I) :- shift(I), J is I - 1, count_down(J).
resume(Goal) :- reset(Goal, _, Rest), ( Rest == 0 -> true ; resume(Rest) ).

% endless(Name) takes more and more memory.
endless(wakes) :- wakes.
endless(shifts) :- reset(shifts, _, Rest), call(Rest).
endless(nb_setarg) :- State = state([]), repeat, duplicate_term(State, Copy), nb_setarg(1, State, State-Copy), fail.
endless(within_itself) :- Part = catch(Parts, never, true), Parts = [Part], call_continuation(Parts).
endless(frozen_within_itself) :- Goals = '$and'(Goals, true), put_attr(X, freeze, Goals), X = 1.

wakes :- freeze(X, (wakes, wakes)), X = 1.
shifts :- shift(a), reset(shifts, _, Rest), call(Rest), shifts.
