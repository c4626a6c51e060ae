% A ticket machine, made of a module with private state and a library that is loaded on demand.
%
%     cd examples/tickets && prolog -g main main.pl

% The module. Between private/1 and hide/1, `issued` and `waiting` are atoms that no other code can name.

:- private([issued, waiting]).
:- dynamic waiting/2.
:- issued := 0.

% take_ticket(+Customer, -Number)
take_ticket(Customer, Number) :-
    issued := issued + 1,
    Number := issued,
    assertz(waiting(Number, Customer)).

% next_ticket(-Customer, -Number): calls up those who wait, one for each solution.
next_ticket(Customer, Number) :-
    retract(waiting(Number, Customer)).

:- hide([issued, waiting]).

% The library. The first call of an undefined Name/Arity loads the file library/Name.Arity.

unknown(Goal) :-
    functor(Goal, Name, Arity),
    ensure(library, Name, Arity),
    format('(loaded ~w/~w)~n', [Name, Arity]),
    call(Goal).

% The program. Its own `issued` has nothing to do with the module's.

main :-
    issued := 1987,
    forall(member(Customer, ['Ada', 'Kurt', 'Emmy', 'Alan']), take_ticket(Customer, _)),
    forall(next_ticket(Customer, Number), announce(Customer, Number)),
    Year := issued,
    roman(Year, Numeral),
    format('Serving you since ~w.~n', [Numeral]).

announce(Customer, Number) :-
    ordinal(Number, Ordinal),
    format('~w is ~w.~n', [Customer, Ordinal]).
