% library(codesio): writing to a list of codes, and reading from one. The longer forms end the list in Tail.
%: also open_codes_stream/2

%! format_to_codes(+Template, ::Arguments, -Codes)
format_to_codes(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).

%! format_to_codes(+Template, ::Arguments, -Codes, ?Tail)
format_to_codes(Template, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Template, Arguments).

%! write_to_codes(?Term, -Codes)
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).

%! write_to_codes(?Term, -Codes, ?Tail)
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).

%! write_term_to_codes(?Term, -Codes, +Options)
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).

%! write_term_to_codes(?Term, -Codes, ?Tail, +Options)
write_term_to_codes(Term, Codes, Tail, Options) :- format(codes(Codes, Tail), '~W', [Term, Options]).

%! with_output_to_codes(:Goal, -Codes)
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).

%! with_output_to_codes(:Goal, -Codes, ?Tail)
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

%! with_output_to_codes(:Goal, -Stream, -Codes, ?Tail): Goal may name its output as Stream
with_output_to_codes(Goal, Stream, Codes, Tail) :- with_output_to(codes(Codes, Tail), (current_output(Stream), Goal)).

%! read_from_codes(+Codes, -Term)
read_from_codes(Codes, Term) :- read_term_from_atom(Codes, Term, []).

%! read_term_from_codes(+Codes, -Term, +Options)
read_term_from_codes(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).
