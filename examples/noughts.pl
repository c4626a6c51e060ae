% Noughts and crosses in windows, against an opponent that never loses.
%
%     prolog -g main examples/noughts.pl
%
% A window is a stream: tell/1 raises it, write/1 writes into it, and close/1 uncovers what lay beneath. The board is a
% list of nine squares, each x, o or, while it is free, its number.

main :-
    (   window -> true
    ;   format(user_error, 'This game needs a terminal.~n', []), halt(2)
    ),
    assign(board, window(3, 2, 17, 7, ' Board ', [bold])),
    assign(moves, window(23, 2, 28, 7, ' Moves ', [])),
    assign(keys, window(3, 11, 48, 2, ' Keys ', [fg(cyan)])),
    assign(result, window(31, 6, 16, 2, ' Game over ', [reverse])),
    say(keys, '1 to 9  put your cross on that square~nq       leave', []),
    open(moves),
    numlist(1, 9, Board),
    play(x, Board).

play(Player, Board) :-
    draw(Board),
    (   outcome(Board, Score) -> finish(Score)
    ;   choose(Player, Board, Square),
        select(Square, Board, Player, Next),
        name_of(Player, Name),
        say(moves, ' ~w take ~w.~n', [Name, Square]),
        opponent(Player, Opponent),
        play(Opponent, Next)
    ).

choose(x, Board, Square) :- repeat, key(Key), Square is Key - 0'0, memberchk(Square, Board), !.
choose(o, Board, Square) :- select(Square, Board, o, Next), integer(Square), three_in_line(o, Next), !.
choose(o, Board, Square) :- best(o, Board, _, Square).

name_of(x, 'You').
name_of(o, 'I').

% The screen

say(Window, Format, Arguments) :- tell(Window), format(Format, Arguments).

key(Key) :- wget0(Key), ( memberchk(Key, [0'q, -1]) -> halt ; true ).

draw(Board) :-
    tell(board),
    forall(between(0, 2, Row), draw_row(Row, Board)),
    forall(member(Line, [3, 5]), ( gotoxy(4, Line), write('---+---+---') )).

draw_row(Row, Board) :-
    findall(Square, ( between(1, 3, Column), Index is 3 * Row + Column, nth1(Index, Board, Square) ), Squares),
    gotoxy(4, 2 * Row + 2),
    format(' ~w | ~w | ~w', Squares).

finish(Score) :-
    verdict(Score, Verdict),
    say(result, ' ~w~n Press a key.', [Verdict]),
    key(_),
    close(result).

verdict(-1, 'You win.').
verdict(0, 'A draw.').
verdict(1, 'I win.').

% The game

opponent(x, o).
opponent(o, x).

% outcome(+Board, -Score): the game is over, and Score is what it is worth to o.
outcome(Board, 1) :- three_in_line(o, Board), !.
outcome(Board, -1) :- three_in_line(x, Board), !.
outcome(Board, 0) :- maplist(atom, Board).

three_in_line(P, [P,P,P, _,_,_, _,_,_]).
three_in_line(P, [_,_,_, P,P,P, _,_,_]).
three_in_line(P, [_,_,_, _,_,_, P,P,P]).
three_in_line(P, [P,_,_, P,_,_, P,_,_]).
three_in_line(P, [_,P,_, _,P,_, _,P,_]).
three_in_line(P, [_,_,P, _,_,P, _,_,P]).
three_in_line(P, [P,_,_, _,P,_, _,_,P]).
three_in_line(P, [_,_,P, _,P,_, P,_,_]).

% best(+Player, +Board, -Score, -Square): by minimax. o wants the highest score, and x the lowest.
best(o, Board, Score, Square) :- aggregate_all(max(S, Q), move(o, Board, Q, S), max(Score, Square)).
best(x, Board, Score, Square) :- aggregate_all(min(S, Q), move(x, Board, Q, S), min(Score, Square)).

move(Player, Board, Square, Score) :-
    select(Square, Board, Player, Next),
    integer(Square),
    worth(Player, Next, Score).

% worth(+Mover, +Board, -Score): many orders of moves lead to one board, so each is worked out only once.
:- dynamic known/2.

worth(_, Board, Score) :- ( known(Board, Score) ; outcome(Board, Score) ), !.
worth(Mover, Board, Score) :-
    opponent(Mover, Player),
    best(Player, Board, Score, _),
    assertz(known(Board, Score)).
