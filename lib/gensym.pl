% library(gensym): numbered atoms.
%
% The count of each base is a global variable. So that all can be reset, their keys form a chain: '$gensym' holds the
% newest, and a second variable for each key holds the one before it.

%! gensym(+Base, -Atom): Base followed by 1, then 2, and so on; each Base has its own count
gensym(Base, Atom) :-
    (   compound(Atom), $policy(has_iso_errors) -> $wrong_type(atomic, Atom, gensym(Base, Atom))
    ;   atomic(Base)
    ->  count_key(Base, Key),
        ( nb_current(Key, Last) -> Next is Last + 1 ; chain_count_key(Key), Next = 1 ),
        nb_setval(Key, Next),
        atomic_list_concat([Base, Next], Atom)
    ;   $wrong_type(atomic, Base, gensym(Base, Atom))
    ).

%! reset_gensym(+Base)
reset_gensym(Base) :-
    (   atomic(Base) -> count_key(Base, Key), ( nb_current(Key, _) -> nb_setval(Key, 0) ; true )
    ;   $wrong_type(atomic, Base, reset_gensym(Base))
    ).

%! reset_gensym: for every base
reset_gensym :- reset_counts_from('$gensym').

count_key(Base, Key) :- atomic_list_concat(['$gensym ', Base], Key).

link_key(Key, Link) :- atom_concat('$before ', Key, Link).

chain_count_key(Key) :-
    ( nb_current('$gensym', Older) -> link_key(Key, Link), nb_setval(Link, Older) ; true ),
    nb_setval('$gensym', Key).

reset_counts_from(Link) :-
    (   nb_current(Link, Key) -> nb_setval(Key, 0), link_key(Key, Older), reset_counts_from(Older)
    ;   true
    ).
