% The part of library(readutil) that needs strings.

%! read_file_to_string(+File, -String, +Options)
read_file_to_string(File, String, Options) :-
    (   is_list(Options), memberchk(type(Type), Options), Type == binary
    ->  $with_file(File, Options, Stream, read_stream_to_codes(Stream, Codes)),
        string_codes(Read, Codes)
    ;   $with_file(File, Options, Stream, read_string(Stream, _, Read))
    ),
    String = Read.
