% library(gensym): numbered atoms.

%! gensym(+Base, -Atom): Base followed by 1, then 2, and so on; each Base has its own count
gensym(Base, Atom) :-
    (   compound(Atom), $policy(has_iso_errors) -> $wrong_type(atomic, Atom, gensym(Base, Atom))
    ;   atomic(Base)
    ->  atomic_list_concat(['$gensym ', Base], Key),
        ( nb_current(Key, Last) -> Next is Last + 1 ; Next = 1 ),
        nb_setval(Key, Next),
        atomic_list_concat([Base, Next], Atom)
    ;   $wrong_type(atomic, Base, gensym(Base, Atom))
    ).
