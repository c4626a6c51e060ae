% library(apply): calling a closure on the elements of lists, from left to right.
%
% The helpers take a list first, for indexing.

%! maplist(1:Goal, ?Xs)
maplist(Goal, Xs) :- map_1(Xs, Goal).

map_1([], _).
map_1([X|Xs], Goal) :-
    call(Goal, X),
    map_1(Xs, Goal).

%! maplist(2:Goal, ?Xs, ?Ys)
maplist(Goal, Xs, Ys) :- map_2(Xs, Ys, Goal).

map_2([], [], _).
map_2([X|Xs], [Y|Ys], Goal) :-
    call(Goal, X, Y),
    map_2(Xs, Ys, Goal).

%! maplist(3:Goal, ?Xs, ?Ys, ?Zs)
maplist(Goal, Xs, Ys, Zs) :- map_3(Xs, Ys, Zs, Goal).

map_3([], [], [], _).
map_3([X|Xs], [Y|Ys], [Z|Zs], Goal) :-
    call(Goal, X, Y, Z),
    map_3(Xs, Ys, Zs, Goal).

%! maplist(4:Goal, ?Xs, ?Ys, ?Zs, ?Us)
maplist(Goal, Xs, Ys, Zs, Us) :- map_4(Xs, Ys, Zs, Us, Goal).

map_4([], [], [], [], _).
map_4([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Goal) :-
    call(Goal, X, Y, Z, U),
    map_4(Xs, Ys, Zs, Us, Goal).

%! maplist(5:Goal, ?Xs, ?Ys, ?Zs, ?Us, ?Vs)
maplist(Goal, Xs, Ys, Zs, Us, Vs) :- map_5(Xs, Ys, Zs, Us, Vs, Goal).

map_5([], [], [], [], [], _).
map_5([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], Goal) :-
    call(Goal, X, Y, Z, U, V),
    map_5(Xs, Ys, Zs, Us, Vs, Goal).

%! maplist(6:Goal, ?Xs, ?Ys, ?Zs, ?Us, ?Vs, ?Ws)
maplist(Goal, Xs, Ys, Zs, Us, Vs, Ws) :- map_6(Xs, Ys, Zs, Us, Vs, Ws, Goal).

map_6([], [], [], [], [], [], _).
map_6([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], [W|Ws], Goal) :-
    call(Goal, X, Y, Z, U, V, W),
    map_6(Xs, Ys, Zs, Us, Vs, Ws, Goal).

%! foldl(3:Goal, ?Xs, ?Start, ?End)
foldl(Goal, Xs, Start, End) :- fold_1(Xs, Goal, Start, End).

fold_1([], _, End, End).
fold_1([X|Xs], Goal, Start, End) :-
    call(Goal, X, Start, Next),
    fold_1(Xs, Goal, Next, End).

%! foldl(4:Goal, ?Xs, ?Ys, ?Start, ?End)
foldl(Goal, Xs, Ys, Start, End) :- fold_2(Xs, Ys, Goal, Start, End).

fold_2([], [], _, End, End).
fold_2([X|Xs], [Y|Ys], Goal, Start, End) :-
    call(Goal, X, Y, Start, Next),
    fold_2(Xs, Ys, Goal, Next, End).

%! foldl(5:Goal, ?Xs, ?Ys, ?Zs, ?Start, ?End)
foldl(Goal, Xs, Ys, Zs, Start, End) :- fold_3(Xs, Ys, Zs, Goal, Start, End).

fold_3([], [], [], _, End, End).
fold_3([X|Xs], [Y|Ys], [Z|Zs], Goal, Start, End) :-
    call(Goal, X, Y, Z, Start, Next),
    fold_3(Xs, Ys, Zs, Goal, Next, End).

%! foldl(6:Goal, ?Xs, ?Ys, ?Zs, ?Us, ?Start, ?End)
foldl(Goal, Xs, Ys, Zs, Us, Start, End) :- fold_4(Xs, Ys, Zs, Us, Goal, Start, End).

fold_4([], [], [], [], _, End, End).
fold_4([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Goal, Start, End) :-
    call(Goal, X, Y, Z, U, Start, Next),
    fold_4(Xs, Ys, Zs, Us, Goal, Next, End).

%! scanl(3:Goal, ?Xs, ?Start, ?States): Start, and the state of foldl/4 after each element
scanl(Goal, Xs, Start, [Start|States]) :- scan_1(Xs, Goal, Start, States).

scan_1([], _, _, []).
scan_1([X|Xs], Goal, State, [Next|States]) :-
    call(Goal, X, State, Next),
    scan_1(Xs, Goal, Next, States).

%! scanl(4:Goal, ?Xs, ?Ys, ?Start, ?States)
scanl(Goal, Xs, Ys, Start, [Start|States]) :- scan_2(Xs, Ys, Goal, Start, States).

scan_2([], [], _, _, []).
scan_2([X|Xs], [Y|Ys], Goal, State, [Next|States]) :-
    call(Goal, X, Y, State, Next),
    scan_2(Xs, Ys, Goal, Next, States).

%! scanl(5:Goal, ?Xs, ?Ys, ?Zs, ?Start, ?States)
scanl(Goal, Xs, Ys, Zs, Start, [Start|States]) :- scan_3(Xs, Ys, Zs, Goal, Start, States).

scan_3([], [], [], _, _, []).
scan_3([X|Xs], [Y|Ys], [Z|Zs], Goal, State, [Next|States]) :-
    call(Goal, X, Y, Z, State, Next),
    scan_3(Xs, Ys, Zs, Goal, Next, States).

%! scanl(6:Goal, ?Xs, ?Ys, ?Zs, ?Us, ?Start, ?States)
scanl(Goal, Xs, Ys, Zs, Us, Start, [Start|States]) :- scan_4(Xs, Ys, Zs, Us, Goal, Start, States).

scan_4([], [], [], [], _, _, []).
scan_4([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Goal, State, [Next|States]) :-
    call(Goal, X, Y, Z, U, State, Next),
    scan_4(Xs, Ys, Zs, Us, Goal, Next, States).

%! include(1:Test, +List, -Included)
include(Test, List, Included) :- keep_passing(List, Test, Included).

keep_passing([], _, []).
keep_passing([X|Xs], Test, Kept) :-
    ( call(Test, X) -> Kept = [X|Kept1] ; Kept = Kept1 ),
    keep_passing(Xs, Test, Kept1).

%! exclude(1:Test, +List, -Rest)
exclude(Test, List, Rest) :- keep_failing(List, Test, Rest).

keep_failing([], _, []).
keep_failing([X|Xs], Test, Kept) :-
    ( call(Test, X) -> Kept = Kept1 ; Kept = [X|Kept1] ),
    keep_failing(Xs, Test, Kept1).

%! partition(1:Test, +List, -Included, -Excluded)
partition(Test, List, Included, Excluded) :- split_by_test(List, Test, Included, Excluded).

split_by_test([], _, [], []).
split_by_test([X|Xs], Test, Included, Excluded) :-
    (   call(Test, X) -> Included = [X|Included1], Excluded = Excluded1
    ;   Included = Included1, Excluded = [X|Excluded1]
    ),
    split_by_test(Xs, Test, Included1, Excluded1).

%! partition(2:Goal, +List, -Less, -Equal, -Greater): Goal gives <, = or > for each element
partition(Goal, List, Less, Equal, Greater) :- split_by_order(List, Goal, Less, Equal, Greater).

split_by_order([], _, [], [], []).
split_by_order([X|Xs], Goal, Less, Equal, Greater) :-
    call(Goal, X, Order),
    (   Order = '<' -> Less = [X|Rest], split_by_order(Xs, Goal, Rest, Equal, Greater)
    ;   Order = '=' -> Equal = [X|Rest], split_by_order(Xs, Goal, Less, Rest, Greater)
    ;   Order = '>' -> Greater = [X|Rest], split_by_order(Xs, Goal, Less, Equal, Rest)
    ;   $wrong_type(oneof(['<', '=', '>']), Order, partition(Goal, [X|Xs], Less, Equal, Greater))
    ).

%! convlist(2:Goal, +List, -Results): maplist/3 that skips the elements for which Goal fails
convlist(Goal, List, Results) :- map_or_skip(List, Goal, Results).

map_or_skip([], _, []).
map_or_skip([X|Xs], Goal, Results) :-
    ( call(Goal, X, Y) -> Results = [Y|Results1] ; Results = Results1 ),
    map_or_skip(Xs, Goal, Results1).
