% library(nb_set): sets whose members stay on backtracking. Terms that are variants count as one member.
%
% A set is nb_set(Buckets, Size), a hash table that is changed in place. Each argument of Buckets is a list of members.

%! empty_nb_set(?Set)
empty_nb_set(Set) :-
    (   var(Set) -> empty_buckets(32, Buckets), duplicate_term(nb_set(Buckets, 0), Set)
    ;   Set = nb_set(_, 0)
    ).

empty_buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Lists),
    Buckets =.. [buckets|Lists].

%! add_nb_set(?Key, +Set)
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

%! add_nb_set(?Key, +Set, ?IsNew): with IsNew = false it only tests
add_nb_set(Key, Set, IsNew) :-
    (   \+ compound(Set) -> $wrong_type(compound, Set, add_nb_set(Key, Set, IsNew))
    ;   \+ acyclic_term(Key) -> $wrong_type(acyclic_term, Key, add_nb_set(Key, Set, IsNew))
    ;   Set = nb_set(Buckets, Size),
        bucket_number(Key, Buckets, Number),
        arg(Number, Buckets, Bucket),
        (   holds_variant(Bucket, Key) -> IsNew = false
        ;   IsNew = true,
            add_to_bucket(Number, Buckets, Key),
            NewSize is Size + 1,
            nb_setarg(2, Set, NewSize),
            functor(Buckets, _, Count),
            ( NewSize > Count -> spread_members(Set, Count) ; true )
        )
    ).

bucket_number(Key, Buckets, Number) :-
    term_hash(Key, Hash),
    ( var(Hash) -> copy_term_nat(Key, Copy), numbervars(Copy, 0, _), term_hash(Copy, Hash) ; true ),
    functor(Buckets, _, Count),
    Number is Hash rem Count + 1.

holds_variant([Member|Members], Key) :- ( Member =@= Key -> true ; holds_variant(Members, Key) ).

% nb_setarg/3 copies what it stores, so it gets only the new member, and the others are linked in behind that.
add_to_bucket(Number, Buckets, Key) :-
    arg(Number, Buckets, Others),
    nb_setarg(Number, Buckets, [Key]),
    arg(Number, Buckets, Bucket),
    nb_linkarg(2, Bucket, Others).

spread_members(Set, Count) :-
    nb_set_members(Set, Members),
    LargerCount is Count * 4,
    empty_buckets(LargerCount, Empty),
    nb_setarg(1, Set, Empty),
    arg(1, Set, Buckets),
    add_to_buckets(Members, Buckets).

add_to_buckets([], _).
add_to_buckets([Key|Keys], Buckets) :-
    bucket_number(Key, Buckets, Number),
    add_to_bucket(Number, Buckets, Key),
    add_to_buckets(Keys, Buckets).

nb_set_members(nb_set(Buckets, _), Members) :-
    Buckets =.. [_|Lists],
    append(Lists, Members).

%! size_nb_set(+Set, ?Size)
size_nb_set(nb_set(_, Size), Size).

%! nb_set_to_list(+Set, -List): in the order of compare/3
nb_set_to_list(Set, List) :-
    nb_set_members(Set, Members),
    sort(Members, List).

%! gen_nb_set(+Set, ?Key): each member in that order
gen_nb_set(Set, Key) :-
    nb_set_to_list(Set, List),
    member(Key, List).
