% library(csv): reading and writing rows of separated values. Rust splits and joins the text, a batch of rows at a time.
%
% The options are compiled into one term. Its separator stays unbound if the text is to tell it, and its arity until the
% first row has been read.
%
%     csv_options(Separator, Strip, IgnoreQuotes, Convert, Case, Functor, Arity, MatchArity, Header)

%! csv_options(-Compiled, +Options)
csv_options(Compiled, Options) :-
    (   is_list(Options) -> csv_compile(Options, Compiled)
    ;   $not_a_list(Options, csv_options(Compiled, Options))
    ).

csv_compile(Options, csv_options(Separator, Strip, IgnoreQuotes, Convert, Case, Functor, Arity, MatchArity, Header)) :-
    csv_setting(Options, separator, integer, _, Separator),
    csv_setting(Options, strip, boolean, false, Strip),
    csv_setting(Options, ignore_quotes, boolean, false, IgnoreQuotes),
    csv_setting(Options, convert, boolean, true, Convert),
    csv_setting(Options, case, oneof([down, preserve, up]), preserve, Case),
    csv_setting(Options, functor, atom, row, Functor),
    csv_setting(Options, arity, integer, _, Arity),
    csv_setting(Options, match_arity, boolean, true, MatchArity),
    csv_setting(Options, skip_header, atom, _, Header).

% csv_setting(+Options, +Name, +Type, ?Default, -Value): of two options with one name, the later counts.
csv_setting([], _, _, Value, Value).
csv_setting([Option|Options], Name, Type, Default, Value) :-
    (   functor(Option, Name, 1) -> arg(1, Option, Given), must_be(Type, Given)
    ;   Given = Default
    ),
    csv_setting(Options, Name, Type, Given, Value).

% csv_file_options(+File, +Options, -Compiled): a file whose name ends in .tsv has tabs.
csv_file_options(File, Options, Compiled) :-
    csv_options(Compiled, Options),
    arg(1, Compiled, Separator),
    (   var(Separator), atomic(File), downcase_atom(File, Name), sub_atom(Name, _, _, 0, '.tsv') -> Separator = 0'\t
    ;   true
    ).

%! $csv_open(+File, +Mode, +Options, -Stream): passes on the options that are for open/4
$csv_open(File, Mode, Options, Stream) :-
    csv_stream_options(Options, StreamOptions),
    open(File, Mode, Stream, StreamOptions).

csv_stream_options([], []).
csv_stream_options([Option|Options], Chosen) :-
    ( ( Option = encoding(_) ; Option = bom(_) ) -> Chosen = [Option|Rest] ; Chosen = Rest ),
    csv_stream_options(Options, Rest).

%! csv_read_file(+File, -Rows)
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

%! csv_read_file(+File, -Rows, +Options)
csv_read_file(File, Rows, Options) :-
    csv_file_options(File, Options, Compiled),
    setup_call_cleanup($csv_open(File, read, Options, Stream), $csv_read_all(Stream, Compiled, Rows), close(Stream)).

%! csv_read_stream(+Stream, -Rows, +Options)
csv_read_stream(Stream, Rows, Options) :-
    csv_options(Compiled, Options),
    $csv_read_all(Stream, Compiled, Rows).

%! $csv_read_all(+Stream, +Compiled, -Rows)
$csv_read_all(Stream, Compiled, Rows) :-
    $csv_start(Stream, Compiled, _),
    csv_batches(Stream, Compiled, Rows).

csv_batches(Stream, Compiled, Rows) :-
    csv_batch(Stream, Compiled, 1000, Count, Rows, Rest),
    ( Count == 0 -> Rest = [] ; csv_batches(Stream, Compiled, Rest) ).

% csv_batch(+Stream, +Compiled, +Most, -Count, -Rows, ?Tail): Count covers rows and empty lines; it is 0 at the end.
csv_batch(Stream, Compiled, Most, Count, Rows, Tail) :-
    (   Compiled = csv_options(_, _, _, _, Case, _, _, _, _), ( Case == up ; Case == down )
    ->  $csv_rows(Stream, Compiled, Most, Count, AsRead, []),
        csv_rows_in_case(AsRead, Case, Rows, Tail)
    ;   $csv_rows(Stream, Compiled, Most, Count, Rows, Tail)
    ).

csv_rows_in_case([], _, Tail, Tail).
csv_rows_in_case([AsRead|More], Case, [Row|Rows], Tail) :-
    AsRead =.. [Functor|Fields],
    csv_fields_in_case(Fields, Case, Changed),
    Row =.. [Functor|Changed],
    csv_rows_in_case(More, Case, Rows, Tail).

csv_fields_in_case([], _, []).
csv_fields_in_case([Field|Fields], Case, [Changed|More]) :-
    (   number(Field) -> Changed = Field
    ;   Case == up -> upcase_atom(Field, Changed)
    ;   downcase_atom(Field, Changed)
    ),
    csv_fields_in_case(Fields, Case, More).

%! csv_read_file_row(+File, -Row, +Options): each row in turn, and with line(Line) its number
csv_read_file_row(File, Row, Options) :-
    csv_file_options(File, Options, Compiled),
    ( memberchk(line(Line), Options) -> true ; true ),
    setup_call_cleanup(
        $csv_open(File, read, Options, Stream),
        $csv_read_each(Stream, Compiled, Line, Row),
        close(Stream)).

%! $csv_read_each(+Stream, +Compiled, ?Line, ?Row)
$csv_read_each(Stream, Compiled, Line, Row) :-
    $csv_start(Stream, Compiled, HeaderLines),
    csv_each_row(Stream, Compiled, HeaderLines, Line, Row).

% The loop recurses rather than fails, since the arity that the first row binds must last.
csv_each_row(Stream, Compiled, Before, Line, Row) :-
    csv_batch(Stream, Compiled, 1, 1, Rows, []),
    Number is Before + 1,
    (   Rows = [Row], Line = Number
    ;   csv_each_row(Stream, Compiled, Number, Line, Row)
    ).

%! csv_read_row(+Stream, -Row, +Compiled): Row is end_of_file after the last
csv_read_row(Stream, Row, Compiled) :-
    csv_batch(Stream, Compiled, 1, Count, Rows, []),
    (   Rows = [Found] -> Row = Found
    ;   Count == 0 -> Row = end_of_file
    ;   csv_read_row(Stream, Row, Compiled)
    ).

%! csv_write_file(+File, +Rows)
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

%! csv_write_file(+File, +Rows, +Options)
csv_write_file(File, Rows, Options) :-
    csv_file_options(File, Options, Compiled),
    setup_call_cleanup($csv_open(File, write, Options, Stream), $csv_write(Stream, Compiled, Rows), close(Stream)).

%! csv_write_stream(+Stream, +Rows, +Options)
csv_write_stream(Stream, Rows, Options) :-
    csv_options(Compiled, Options),
    $csv_write(Stream, Compiled, Rows).

%! csv(?Rows, ?Codes, ?Rest)
csv(Rows, Codes, Rest) :- csv(Rows, [], Codes, Rest).

%! csv(?Rows, +Options, ?Codes, ?Rest): generates the text if Rows is ground, and otherwise parses all of it
csv(Rows, Options, Codes, Rest) :-
    csv_options(Compiled, Options),
    (   ground(Rows) -> $csv_codes(Compiled, Rows, Codes, Rest)
    ;   $cyclic_list(Codes) -> $endless(csv(Rows, Options, Codes, Rest))
    ;   csv_reach_end(Codes),
        setup_call_cleanup($csv_open_codes(Codes, Stream), $csv_read_all(Stream, Compiled, Rows), close(Stream)),
        Rest = []
    ).

% The list of phrase_from_file/2 is read only as far as it has been unified.
csv_reach_end(Codes) :-
    (   Codes = [] -> true
    ;   Codes = [_|More] -> csv_reach_end(More)
    ;   true
    ).
