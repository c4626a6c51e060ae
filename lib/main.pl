% library(main): the options on a script's command line. main/0 is in Rust, since it must know its caller's module.
%
% A program declares its options with opt_type(Flag, Name, Type), and describes them with opt_help/2 and opt_meta/2.
% Parser is parser(Module, Settings), with the module of those declarations.

%! argv_options(::Words, -Arguments, -Options)
argv_options(Words, Arguments, Options) :- argv_options(Words, Arguments, Options, [on_error(halt(1))]).

%! argv_options(::Words, -Arguments, -Options, +Settings): on_error/1 and options_after_arguments/1
argv_options(Qualified, Arguments, Options, Settings) :-
    script_module(Qualified, Module, Words),
    Goal = argv_options(Words, Arguments, Options, Settings),
    (   \+ is_list(Words) -> $not_a_list(Words, Goal)
    ;   \+ is_list(Settings) -> $not_a_list(Settings, Goal)
    ;   member(Word, Words), \+ atomic(Word) -> $wrong_type(atomic, Word, Goal)
    ;   \+ script_declares(Module, opt_type(_, _, _))
    ->  undeclared_options(Words, Found, Parsed), Arguments-Options = Found-Parsed
    ;   Words = [Word], declared_flags(Module, Declared), help_flags(Declared, Flags), member(Flag, Flags),
        flag_as_written(Flag, Word)
    ->  argv_usage(Module:debug), halt(0)
    ;   declared_options(Words, parser(Module, Settings), Found, Parsed), Arguments-Options = Found-Parsed
    ).

script_module(Qualified, Module, Plain) :-
    (   $policy(has_modules) -> strip_module(Qualified, Module, Plain)
    ;   Module = user, ( subsumes_term(user:_, Qualified) -> Qualified = _:Plain ; Plain = Qualified )
    ).

script_declares(Module, Fact) :-
    functor(Fact, Name, Arity),
    functor(Head, Name, Arity),
    ( $policy(has_modules) -> predicate_property(Module:Head, defined) ; predicate_property(Head, defined) ),
    !,
    call(Module:Fact).

declared_flags(Module, Pairs) :-
    (   script_declares(Module, opt_type(_, _, _)) -> findall(Name-Flag, Module:opt_type(Flag, Name, _), Pairs)
    ;   Pairs = []
    ).

% The flags that ask for help are those that the program has not taken for itself.
help_flags(Declared, Free) :- pairs_values(Declared, Taken), subtract([h, ?, help], Taken, Free).

flag_as_written(Flag, Word) :- ( atom_length(Flag, 1) -> atom_concat(-, Flag, Word) ; atom_concat(--, Flag, Word) ).

% long_option(+Word, -Text, -Flag, -Attached): Word is --Text, and Attached is value(Value) or none.
long_option(Word, Text, Flag, Attached) :-
    sub_atom(Word, 0, 2, _, --),
    sub_atom(Word, 2, _, 0, Text),
    (   sub_atom(Text, Before, 1, After, =)
    ->  sub_atom(Text, 0, Before, _, Written), sub_atom(Text, _, After, 0, Value), Attached = value(Value)
    ;   Written = Text, Attached = none
    ),
    atomic_list_concat(Parts, -, Written),
    atomic_list_concat(Parts, '_', Flag).

% Without declarations, only long options count, and their values are numbers where they look like them.

undeclared_options([], [], []).
undeclared_options([Word|Words], Arguments, Options) :-
    (   Word == (--) -> Arguments = Words, Options = []
    ;   long_option(Word, Text, Flag, Attached)
    ->  undeclared_option(Attached, Text, Flag, Option),
        Options = [Option|Rest],
        undeclared_options(Words, Arguments, Rest)
    ;   Arguments = [Word|Rest],
        undeclared_options(Words, Rest, Options)
    ).

undeclared_option(value(Text), _, Flag, Option) :-
    ( atom_number(Text, Number) -> Option =.. [Flag, Number] ; Option =.. [Flag, Text] ).
undeclared_option(none, Text, Flag, Option) :-
    ( atom_concat('no-', _, Text) -> atom_concat(no_, Name, Flag), Option =.. [Name, false] ; Option =.. [Flag, true] ).

% With declarations.

declared_options([], _, [], []).
declared_options([Word|Words], Parser, Arguments, Options) :-
    (   Word == (--) -> Arguments = Words, Options = []
    ;   long_option(Word, Text, Flag, Attached)
    ->  declared_long_option(Attached, Text, Flag, Parser, Option, Words, Later),
        Options = [Option|Rest],
        declared_options(Later, Parser, Arguments, Rest)
    ;   atom_chars(Word, [-, Letter|Letters])
    ->  short_options([Letter|Letters], Parser, Options, Rest, Words, Later),
        declared_options(Later, Parser, Arguments, Rest)
    ;   Parser = parser(_, Settings), memberchk(options_after_arguments(false), Settings)
    ->  Arguments = [Word|Words], Options = []
    ;   Arguments = [Word|Rest],
        declared_options(Words, Parser, Rest, Options)
    ).

declared_long_option(Attached, Text, Flag, Parser, Option, Words, Later) :-
    Parser = parser(Module, _),
    (   script_declares(Module, opt_type(Flag, Name, Type))
    ->  (   Attached = value(Given) -> Later = Words, option_value(Type, Given, Text, Parser, Value)
        ;   switch_value(Type, Value) -> Later = Words
        ;   next_option_value(Words, Type, Flag, Parser, Value, Later)
        )
    ;   Attached == none,
        ( atom_concat(no_, Positive, Flag) ; atom_concat(no, Positive, Flag) ),
        script_declares(Module, opt_type(Positive, Name, Type)),
        switch_value(Type, Usual)
    ->  Later = Words, ( Usual == true -> Value = false ; Value = true )
    ;   refuse_option(unknown_option(Module:Flag), Parser)
    ),
    Option =.. [Name, Value].

% Switches may share a word, as in -vq. The first letter that needs a value takes the rest of the word, or the next one.
short_options([], _, Options, Options, Words, Words).
short_options([Flag|Letters], Parser, [Option|Options], Rest, Words, Later) :-
    Parser = parser(Module, _),
    (   script_declares(Module, opt_type(Flag, Name, Type)) -> true
    ;   refuse_option(unknown_option(Module:Flag), Parser)
    ),
    Option =.. [Name, Value],
    (   switch_value(Type, Value) -> short_options(Letters, Parser, Options, Rest, Words, Later)
    ;   Letters == [] -> Options = Rest, next_option_value(Words, Type, Flag, Parser, Value, Later)
    ;   Options = Rest, Later = Words, atom_chars(Given, Letters), option_value(Type, Given, Flag, Parser, Value)
    ).

switch_value(boolean, true).
switch_value(boolean(Value), Value).

next_option_value([], Type, Flag, Parser, _, _) :- refuse_option(missing_value(Flag, Type), Parser).
next_option_value([Given|Words], Type, Flag, Parser, Value, Words) :- option_value(Type, Given, Flag, Parser, Value).

option_value(Type, Word, Flag, Parser, Value) :-
    atom_concat(Word, '', Given),
    (   Type = file(Access), Given \== (-), \+ access_file(Given, Access)
    ->  refuse_option(access_file(Given, Access), Parser)
    ;   typed_option_value(Type, Given, Typed) -> Value = Typed
    ;   refuse_option(value_type(Flag, Type, Given), Parser)
    ).

typed_option_value(boolean, Text, Value) :-
    (   memberchk(Text, [true, 'True', 'TRUE', on, 'On', '1']) -> Value = true
    ;   memberchk(Text, [false, 'False', 'FALSE', off, 'Off', '0']), Value = false
    ).
typed_option_value(boolean(_), Text, Value) :- typed_option_value(boolean, Text, Value).
typed_option_value(number, Text, Value) :- atom_number(Text, Value).
typed_option_value(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
typed_option_value(nonneg, Text, Value) :- typed_option_value(integer, Text, Value), Value >= 0.
typed_option_value(natural, Text, Value) :- typed_option_value(integer, Text, Value), Value >= 1.
typed_option_value(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
typed_option_value(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> Type = float ; Type = integer ),
    typed_option_value(Type, Text, Value),
    Value >= Low,
    Value =< High.
typed_option_value(atom, Text, Text).
typed_option_value(oneof(Atoms), Text, Text) :- memberchk(Text, Atoms).
typed_option_value(string, Text, Value) :-
    ( $policy(has_strings) -> atom_string(Text, Value) ; atom_codes(Text, Value) ).
typed_option_value(file, Text, Text).
typed_option_value(file(_), Text, Text).
typed_option_value(term, Text, Value) :- atom_to_term(Text, Value, _).
typed_option_value(term(Options), Text, Value) :-
    atom_to_term(Text, Term, Names),
    ( memberchk(variable_names(_), Options) -> Value = Term-Names ; Value = Term ).
typed_option_value('|'(Either, Or), Text, Value) :- typed_option_value((Either ; Or), Text, Value).
typed_option_value((Either ; Or), Text, Value) :-
    ( typed_option_value(Either, Text, Value) ; typed_option_value(Or, Text, Value) ).

refuse_option(Fault, parser(_, Settings)) :-
    (   memberchk(on_error(halt(Status)), Settings)
    ->  option_complaint(Fault, Format, Arguments),
        print_message_lines(user_error, kind(error), [Format-Arguments]),
        halt(Status)
    ;   throw(error(opt_error(Fault), _))
    ).

option_complaint(unknown_option(_:Flag), 'there is no option ~w; --help lists the options', [Word]) :-
    flag_as_written(Flag, Word).
option_complaint(missing_value(Flag, Type), 'the option ~w needs a value of the type ~w', [Word, Type]) :-
    flag_as_written(Flag, Word).
option_complaint(value_type(Text, Type, Given), 'the option ~w needs a value of the type ~w, not ~w', Arguments) :-
    atomic_list_concat([Flag|_], =, Text),
    flag_as_written(Flag, Word),
    Arguments = [Word, Type, Given].
option_complaint(access_file(File, Access), 'the file ~w does not allow the access ~w', [File, Access]).

% The description of the options.

%! argv_usage(::Kind): describes the declared options on user_error, with the prefix of this kind of message
argv_usage(Qualified) :-
    script_module(Qualified, Module, Kind),
    script_command(Command),
    ( script_declares(Module, opt_help(help(usage), Usage)) -> true ; Usage = ' [options]' ),
    option_rows(Module, Rows),
    widest_option_row(Rows, 0, Widest),
    Column is min(Widest, 30) + 2,
    usage_part(Module, header, Lines, [nl], ['Usage: ~w'-[Command]|AfterCommand]),
    usage_text(Usage, AfterCommand, [nl, nl|AfterUsage]),
    usage_part(Module, description, AfterUsage, [nl, nl], ['Options:', nl|Table]),
    option_table(Rows, Column, Table, AfterTable),
    usage_part(Module, footer, AfterTable, [nl], []),
    ( Kind == silent -> true ; print_message_lines(user_error, kind(Kind), Lines) ).

% The command line without the script's own arguments.
script_command(Command) :-
    argc(Count),
    current_prolog_flag(argv, Arguments),
    length(Arguments, Own),
    command_words(0, Count - Own, Words),
    atomic_list_concat(Words, ' ', Command).

command_words(Index, Count, Words) :-
    (   Index < Count -> argv(Word, Index), Next is Index + 1, Words = [Word|Rest], command_words(Next, Count, Rest)
    ;   Words = []
    ).

usage_part(Module, Part, Lines, Gap, Rest) :-
    (   script_declares(Module, opt_help(help(Part), Text)) -> append(Gap, Rest, After), usage_text(Text, Lines, After)
    ;   Lines = Rest
    ).

% A help text may also be given as the lines of a message.
usage_text(Text, Lines, Rest) :-
    (   Text = [Code|_], \+ integer(Code) -> append(Text, Rest, Lines)
    ;   is_list(Text) -> Lines = ['~s'-[Text]|Rest]
    ;   Lines = ['~w'-[Text]|Rest]
    ).

% Each row is Flags-Help, in the order of the declarations.
option_rows(Module, Rows) :-
    declared_flags(Module, Declared),
    pairs_keys(Declared, Repeated),
    list_to_set(Repeated, Names),
    declared_option_rows(Names, Module, Own),
    help_flags(Declared, Free),
    ( Free == [] -> Rows = Own ; flags_in_usage(Free, '', Flags), Rows = [Flags-'Show this description'|Own] ).

declared_option_rows([], _, []).
declared_option_rows([Name|Names], Module, [Flags-Help|Rows]) :-
    findall(Flag, Module:opt_type(Flag, Name, _), Own),
    option_placeholder(Module, Name, Placeholder),
    flags_in_usage(Own, Placeholder, Flags),
    ( script_declares(Module, opt_help(Name, Help)) -> true ; Help = '' ),
    declared_option_rows(Names, Module, Rows).

option_placeholder(Module, Name, Placeholder) :-
    script_declares(Module, opt_type(_, Name, Type)),
    !,
    (   switch_value(Type, _) -> Placeholder = ''
    ;   script_declares(Module, opt_meta(Name, Meta))
    ->  ( is_list(Meta) -> atom_codes(Placeholder, Meta) ; Placeholder = Meta )
    ;   functor(Type, Kind, _), \+ memberchk(Kind, [;, '|']) -> upcase_atom(Kind, Placeholder)
    ;   Placeholder = 'VALUE'
    ).

flags_in_usage([Flag|Flags], Placeholder, Text) :-
    flag_as_written(Flag, Word),
    ( Placeholder == '' -> Joint = '' ; atom_length(Flag, 1) -> Joint = ' ' ; Joint = (=) ),
    ( Flags == [] -> More = [] ; flags_in_usage(Flags, Placeholder, Rest), More = [', ', Rest] ),
    atomic_list_concat([Word, Joint, Placeholder|More], Text).

widest_option_row([], Widest, Widest).
widest_option_row([Flags-_|Rows], Known, Widest) :-
    atom_length(Flags, Width),
    Wider is max(Known, Width),
    widest_option_row(Rows, Wider, Widest).

option_table([], _, Lines, Lines).
option_table([Flags-Help|Rows], Column, ['~w'-[Flags]|Lines], Rest) :-
    usage_text(Help, Items, []),
    with_output_to(atom(Text), $write_message(Items, '')),
    atomic_list_concat(Parts, ' ', Text),
    delete(Parts, '', Words),
    atom_length(Flags, Used),
    wrapped_help(Words, Column, Used, Lines, [nl|More]),
    option_table(Rows, Column, More, Rest).

% Used is the length of the line so far. The words start at Column, and go on there when a line is full.
wrapped_help([], _, _, Lines, Lines).
wrapped_help([Word|Words], Column, Used, Lines, Rest) :-
    atom_length(Word, Length),
    Start is max(Column, Used + 1),
    (   Start > Column, Start + Length > 79 -> Lines = [nl|More], wrapped_help([Word|Words], Column, 0, More, Rest)
    ;   Blanks is Start - Used,
        End is Start + Length,
        Lines = ['~*c~w'-[Blanks, 0'\s, Word]|More],
        wrapped_help(Words, Column, End, More, Rest)
    ).
