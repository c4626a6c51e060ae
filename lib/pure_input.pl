% library(pure_input): parsing a file or a stream with a grammar. The text is read as the grammar gets to it.
%: also stream_to_lazy_list/2

%! phrase_from_file(/:Body, +File)
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).

%! phrase_from_file(/:Body, +File, +Options): with the options of open/4
phrase_from_file(Body, File, Options) :-
    open(File, read, Stream, Options),
    call_cleanup($phrase_from_stream(Body, Stream), $close_input(Stream)).

%! $close_input(+Stream)
$close_input(Stream) :- close(Stream).

%! $phrase_from_stream(/:Body, +Stream)
$phrase_from_stream(Body, Stream) :- phrase_from_stream(Body, Stream).

%! phrase_from_stream(/:Body, +Stream)
% Nothing here holds on to the start of the list, so the collector frees the text that the grammar has passed.
phrase_from_stream(Body, Stream) :-
    stream_to_lazy_list(Stream, List),
    phrase(Body, List).

%! lazy_list_character_count(-Count, ?List, ?Rest): the number of characters before this place
lazy_list_character_count(Count, List, List) :-
    $lazy_list_place(List, Place),
    ( Place = place(_, _, _, Found) -> Count = Found ; Count = Place ).

%! lazy_list_location(-Location, ?List, ?Rest): file(Name, Line, Column, Count), or the same with stream/4
lazy_list_location(Location, List, List) :-
    $lazy_list_place(List, Place),
    (   Place = place(Stream, Line, Column, Count)
    ->  (   stream_property(Stream, file_name(Name)) -> Location = file(Name, Line, Column, Count)
        ;   Location = stream(Stream, Line, Column, Count)
        )
    ;   Location = Place
    ).

%! syntax_error(+Message, ?List, ?Rest): throws a syntax error for this place
syntax_error(Message, List, _) :-
    lazy_list_location(Location, List, _),
    throw(error(syntax_error(Message), Location)).
