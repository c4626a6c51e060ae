% library(readutil): reading whole lines, streams and files.
%: also read_line_to_codes/2 read_line_to_codes/3 read_line_to_string/2 read_stream_to_codes/2 read_stream_to_codes/3
%: also read_file_to_string/3

%! read_file_to_codes(+File, -Codes, +Options)
read_file_to_codes(File, Codes, Options) :-
    $with_file(File, Options, Stream, read_stream_to_codes(Stream, Read, Tail)),
    requested_tail(Options, Tail),
    Codes = Read.

%! read_file_to_terms(+File, -Terms, +Options)
read_file_to_terms(File, Terms, Options) :-
    $with_file(File, Options, Stream, $read_terms(Stream, Options, Read, Tail)),
    requested_tail(Options, Tail),
    Terms = Read.

requested_tail(Options, Tail) :- ( memberchk(tail(Given), Options) -> Tail = Given ; Tail = [] ).

%! $read_terms(+Stream, +Options, -Terms, ?Tail)
$read_terms(Stream, Options, Terms, Tail) :-
    options_named(Options, [syntax_errors, double_quotes, back_quotes, module], ReadOptions),
    read_remaining_terms(Stream, ReadOptions, Terms, Tail).

read_remaining_terms(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file -> Terms = Tail
    ;   Terms = [Term|Rest], read_remaining_terms(Stream, Options, Rest, Tail)
    ).

%! $with_file(+File, +Options, -Stream, :Goal): finds and opens File as Options say, and closes it after Goal
$with_file(File, Options, Stream, Goal) :-
    must_be(list, Options),
    options_named(Options, [extensions, file_type, file_errors, relative_to, expand], SearchOptions),
    options_named(Options, [type, encoding, bom], OpenOptions),
    absolute_file_name(File, Path, [access(read)|SearchOptions]),
    setup_call_cleanup(open(Path, read, Stream, OpenOptions), Goal, close(Stream)).

options_named([], _, []).
options_named([Option|Options], Names, Named) :-
    ( nonvar(Option), Option = (Name = Value), atom(Name) -> Plain =.. [Name, Value] ; Plain = Option ),
    functor(Plain, Key, _),
    ( memberchk(Key, Names) -> Named = [Plain|Rest] ; Named = Rest ),
    options_named(Options, Names, Rest).
