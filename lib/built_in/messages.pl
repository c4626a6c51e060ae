% Messages that a program prints, words in its own way, or takes over with message_hook/3.
%
% A message is first turned into a list of *lines*, whose items are Format-Arguments, Format, ansi(Style, Format,
% Arguments), url(Place), nl, flush and at_same_line.

%! print_message(+Kind, ?Message)
print_message(Kind, Message) :-
    (   var(Kind) -> $raise(instantiation_error, print_message(Kind, Message))
    ;   \+ \+ ( lines_of_message(Message, Lines), deliver_message(Kind, Message, Lines) )
    ).

deliver_message(Kind, Message, Lines) :-
    (   nonvar(Message), predicate_property(message_hook(_, _, _), defined), call(message_hook, Message, Kind, Lines)
    ->  true
    ;   ( Kind == silent ; Lines == [] ) -> true
    ;   Kind == warning -> text_of_message('', '    ', Lines, Text), $warn(Text)
    ;   Kind == error
    ->  ( $place(File:Line) -> append(Lines, [nl, 'at ~w:~d'-[File, Line]], All) ; All = Lines ),
        print_message_lines(user_error, kind(error), All)
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

lines_of_message(Message, Lines) :-
    (   nonvar(Message), worded_by_program(message(Message, Own, [])) -> Lines = Own
    ;   subsumes_term(format(_, _), Message) -> Message = format(Format, Arguments), Lines = [Format-Arguments]
    ;   subsumes_term(error(_, _), Message), Message = error(Formal, _), nonvar(Formal)
    ->  (   worded_by_program(error_message(Formal, Own, [])) -> Lines = Own
        ;   $error_texts(Message, Texts), texts_as_message_lines(Texts, Lines)
        )
    ;   Lines = ['unknown message: ~W'-[Message, [quoted(true), numbervars(true), max_depth(12)]]]
    ).

% Without clauses of its own, prolog:message/3 would stand for a message/3 in user, which means something else.
worded_by_program(Rule) :-
    $policy(has_modules),
    predicate_property(prolog:Rule, defined),
    \+ predicate_property(prolog:Rule, imported_from(_)),
    call(prolog:Rule).

texts_as_message_lines([Text|Texts], ['~w'-[Text]|Lines]) :-
    ( Texts == [] -> Lines = [] ; Lines = [nl|Rest], texts_as_message_lines(Texts, Rest) ).

%! print_message_lines(+Stream, +Prefix, +Lines): Prefix starts each line, and may be Format-Arguments or kind(Kind)
print_message_lines(Stream, Prefix, Lines) :-
    (   var(Prefix) -> $raise(instantiation_error, print_message_lines(Stream, Prefix, Lines))
    ;   \+ is_list(Lines) -> $not_a_list(Lines, print_message_lines(Stream, Prefix, Lines))
    ;   message_prefixes(Prefix, First, Later),
        (   Lines = [Start|_], Start == at_same_line -> text_of_message('', Later, Lines, Text)
        ;   text_of_message(First, Later, Lines, Text),
            format(Stream, '~N', [])
        ),
        write(Stream, Text),
        ( last(Lines, Last), Last == flush -> true ; nl(Stream) ),
        flush_output(Stream)
    ).

message_prefixes(Prefix, First, Later) :-
    (   Prefix \= kind(_) -> First = Prefix, Later = Prefix
    ;   Prefix == kind(error) -> First = 'ERROR: ', Later = '    '
    ;   Prefix == kind(warning) -> First = 'WARNING: ', Later = '    '
    ;   \+ \+ memberchk(Prefix, [kind(informational), kind(information), kind(debug(_))]) -> First = '% ', Later = '% '
    ;   First = '', Later = ''
    ).

text_of_message(First, Later, Lines, Text) :- with_output_to(atom(Text), $write_message([First|Lines], Later)).

%! $write_message(+Lines, +Prefix): writes all but the last line break
$write_message([], _).
$write_message([Item|Items], Prefix) :-
    (   var(Item) -> print(Item)
    ;   Item == nl -> ( Items == [] -> true ; nl, write_message_item(Prefix) )
    ;   write_message_item(Item)
    ),
    $write_message(Items, Prefix).

write_message_item(Item) :-
    (   ( Item == flush ; Item == at_same_line ) -> true
    ;   ( Item = Format-Arguments ; Item = ansi(_, Format, Arguments) ) -> format_in_message(Format, Arguments)
    ;   Item = url(Place) -> write(Place)
    ;   Item = url(_, Label) -> write(Label)
    ;   format_in_message(Item, [])
    ).

% A message often reports an error. A slip in its format must not put another error in the place of that one.
format_in_message(Format, Arguments) :-
    catch($format_message(Format, Arguments), error(_, _), Is = faulty),
    (   Is == faulty
    ->  Options = [quoted(true), max_depth(12)],
        format('[cannot format ~W with ~W]', [Format, Options, Arguments, Options])
    ;   true
    ).

%! $format_message(+Format, ?Arguments): the library's format/2, whatever the program has made of that name
$format_message(Format, Arguments) :- format(Format, Arguments).
