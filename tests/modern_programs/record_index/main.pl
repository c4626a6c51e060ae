% Indexes a file of terms by position, and runs a checksum over it in binary.
:- use_module(library(codesio)).
:- use_module(library(assoc)).
:- initialization(main, main).

element(h, "Hydrogen", 1.008).
element(he, "Helium", 4.0026).
element(li, "Lithium", 6.94).
element(c, "Carbon", 12.011).

store(File) :-
    open(File, write, Out),
    set_stream(Out, alias(store)),
    forall(element(S, N, W), write_term(store, e(S, N, W), [quoted(true), fullstop(true), nl(true)])),
    close(store).

index(In, Pairs) :-
    stream_property(In, position(Position)),
    read_term(In, Term, []),
    (   Term = e(Symbol, _, _)
    ->  Pairs = [Symbol-Position|Rest],
        index(In, Rest)
    ;   Pairs = []
    ).

fetch(In, Index, Symbol) :-
    (   get_assoc(Symbol, Index, Position)
    ->  set_stream_position(In, Position),
        read(In, e(_, Name, Weight)),
        format_to_codes("~a: ~s, ~3e", [Symbol, Name, Weight], Codes),
        format("~s~n", [Codes])
    ;   max_assoc(Index, Last, _),
        format("no ~a; the last is ~a~n", [Symbol, Last])
    ).

adler(Byte, A0-B0, A-B) :- A is (A0 + Byte) mod 65521, B is (B0 + A) mod 65521.

main :-
    tmp_file(elements, File),
    store(File),
    open(File, read, In),
    call_cleanup(( index(In, Pairs), list_to_assoc(Pairs, Index), maplist(fetch(In, Index), [li, h, xe, c]) ),
                 close(In)),
    ( is_stream(In) -> writeln(open) ; writeln(closed) ),
    read_file_to_codes(File, Bytes, [type(binary)]),
    foldl(adler, Bytes, 1-0, A-B),
    format("checksum ~|~`0t~16r~8+~n", [B << 16 \/ A]).
