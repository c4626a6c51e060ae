% library(debug): assertions, and messages that are switched on by topic.
%
% The global variable '$debug_topics' lists Topic-Streams, newest first. A topic without streams is switched off.

%! assertion(:Goal): an error unless Goal succeeds; binds nothing
assertion(Goal) :-
    (   assertion_fault(Goal, Reason)
    ->  $culprit_goal(Goal, Culprit),
        (   nb_current('$running_test', true) -> fail_running_test(Goal, Reason)
        ;   $raise(assertion_error(Reason, Culprit), assertion(Goal))
        )
    ;   true
    ).

% assertion_fault(:Goal, -Reason): Reason is fail, or the ball that Goal threw.
assertion_fault(Goal, Reason) :-
    ( catch(Goal, Reason, true) -> nonvar(Reason) ; Reason = fail ).

% The test goes on, and library(plunit) reports its first failed assertion afterwards. A time limit must still end it.
fail_running_test(Goal, Reason) :-
    (   Reason == time_limit_exceeded -> throw(Reason)
    ;   nb_getval('$failed_assertion', [])
    ->  ( Goal = _:Plain -> true ; Plain = Goal ),
        nb_setval('$failed_assertion', [assertion(Plain, Reason)])
    ;   true
    ).

%! debug(?Topic): switches on the topics that unify; Topic > Output sends them to a stream, or to the end of a file
debug(Request) :-
    (   nonvar(Request), Request = (Topic > Output) -> debug_stream(Output, Stream)
    ;   Topic = Request, Stream = user_error
    ),
    ( nonvar(Topic), streams_of_topic(Topic, Old) -> union(Old, [Stream], Streams) ; Streams = [Stream] ),
    set_debug_topic(Topic, Streams).

debug_stream(Output, Stream) :- ( is_stream(Output) -> Stream = Output ; open(Output, append, Stream) ).

%! nodebug(?Topic): switches off the topics that unify; Topic > Stream does so for one stream
nodebug(Request) :-
    (   nonvar(Request), Request = (Topic > Stream)
    ->  ( streams_of_topic(Topic, Old) -> delete(Old, Stream, Streams), set_debug_topic(Topic, Streams) ; true )
    ;   set_debug_topic(Request, [])
    ).

set_debug_topic(Topic, Streams) :-
    ( nonvar(Topic), nb_current('$debug_topics', Old) -> other_debug_topics(Old, Topic, Others) ; Others = [] ),
    nb_setval('$debug_topics', [Topic-Streams|Others]).

% What debug(_) has asked for stays, for all topics without an entry of their own.
other_debug_topics([], _, []).
other_debug_topics([Other-Streams|Entries], Topic, Others) :-
    ( ( var(Other) ; Other \= Topic ) -> Others = [Other-Streams|Rest] ; Others = Rest ),
    other_debug_topics(Entries, Topic, Rest).

streams_of_topic(Topic, Streams) :-
    nb_current('$debug_topics', Entries),
    member(Known-Found, Entries),
    \+ Known \= Topic,
    !,
    Streams = Found.

%! debugging(?Topic): Topic is switched on
debugging(Topic) :-
    (   ground(Topic) -> streams_of_topic(Topic, [_|_])
    ;   nb_current('$debug_topics', Newest),
        copy_term(Newest, Copy),
        reverse(Copy, Oldest),
        member(Topic-[_|_], Oldest)
    ).

%! debug(?Topic, +Format, ?Arguments): writes a line as format/2 does, if Topic is switched on
debug(Topic, Format, Arguments) :-
    (   streams_of_topic(Topic, Streams)
    ->  \+ ( member(Stream, Streams), \+ print_message_lines(Stream, kind(debug(Topic)), [Format-Arguments]) )
    ;   true
    ).
