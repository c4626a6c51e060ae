% What a package needs and why, before and after its dependencies change.
%
% It shows tabling. The packages need each other in a circle and `needs/2` is left-recursive, so without tables no
% question would ever be answered.
%
%     prolog -g main examples/dependencies.pl

:- dynamic uses/2 as incremental.
:- table needs/2 as incremental.
:- table chain(_, _, lattice(shorter/3)) as incremental.

uses(editor, toolkit).
uses(editor, spelling).
uses(toolkit, fonts).
uses(toolkit, runtime).
uses(fonts, shaping).
uses(shaping, fonts).
uses(spelling, runtime).

% needs(?Package, ?Other): directly, or through any number of others.
needs(Package, Other) :- needs(Package, Between), uses(Between, Other).
needs(Package, Other) :- uses(Package, Other).

% chain(?Package, ?Other, -Packages): a shortest reason why the one needs the other.
chain(Package, Other, [Package, Other]) :- uses(Package, Other).
chain(Package, Other, [Package|Rest]) :- uses(Package, Next), chain(Next, Other, Rest).

shorter(One, Other, Shorter) :-
    length(One, OneLength), length(Other, OtherLength),
    ( OneLength =< OtherLength -> Shorter = One ; Shorter = Other ).

report :-
    show('The editor needs', Other, needs(editor, Other)),
    show('These need themselves', Package, needs(Package, Package)),
    chain(editor, shaping, Chain), atomic_list_concat(Chain, ' -> ', Reason),
    format('Why shaping: ~w~n', [Reason]).

show(Title, Package, Goal) :-
    setof(Package, Goal, Packages), atomic_list_concat(Packages, ', ', Names),
    format('~w: ~w~n', [Title, Names]).

main :-
    report,
    format('Now the editor uses fonts itself, and the runtime uses spelling.~n'),
    assertz(uses(editor, fonts)), assertz(uses(runtime, spelling)),
    report.
