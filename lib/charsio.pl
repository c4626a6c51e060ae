% library(charsio): the older names for library(codesio), from a time when a list of codes was called "chars".

%! format_to_chars(+Template, ::Arguments, -Codes)
format_to_chars(Template, Arguments, Codes) :- format_to_codes(Template, Arguments, Codes).

%! format_to_chars(+Template, ::Arguments, -Codes, ?Tail)
format_to_chars(Template, Arguments, Codes, Tail) :- format_to_codes(Template, Arguments, Codes, Tail).

%! write_to_chars(?Term, -Codes)
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

%! write_to_chars(?Term, -Codes, ?Tail)
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).

%! atom_to_chars(?Atom, ?Codes)
atom_to_chars(Atom, Codes) :- atom_codes(Atom, Codes).

%! atom_to_chars(+Atom, -Codes, ?Tail)
atom_to_chars(Atom, Codes, Tail) :- atom_codes(Atom, Own), append(Own, Tail, Codes).

%! number_to_chars(?Number, ?Codes)
number_to_chars(Number, Codes) :- number_codes(Number, Codes).

%! number_to_chars(+Number, -Codes, ?Tail)
number_to_chars(Number, Codes, Tail) :- number_codes(Number, Own), append(Own, Tail, Codes).

%! with_output_to_chars(:Goal, -Codes)
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

%! with_output_to_chars(:Goal, -Codes, ?Tail)
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).

%! with_output_to_chars(:Goal, -Stream, -Codes, ?Tail)
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).

%! read_from_chars(+Codes, -Term)
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).

%! read_term_from_chars(+Codes, -Term, +Options)
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).

%! open_chars_stream(+Codes, -Stream)
open_chars_stream(Codes, Stream) :- open_codes_stream(Codes, Stream).
