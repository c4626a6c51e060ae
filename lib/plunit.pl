% library(plunit): units of tests, and running them.
%
% Between begin_tests/1 and end_tests/1, the loader has each clause of test/1,2 turned into
%
%     '$test'(Number, Unit, Name, File:Line, Options) :- !, Body.
%
% So a test belongs to its file as any clause does, and its body runs as any code does. clause/2 finds its options
% without running it, and the call of that head joins their variables to those of the body.
%
% Where there are modules, each unit is one. The global variable '$test_units' lists the units, newest first, as
% unit(Name, Module, OuterModule, File:Line, Options).

% Declaring units and tests.

%! begin_tests(+Unit)
begin_tests(Unit) :- begin_tests(Unit, []).

%! begin_tests(+Unit, +Options): the rest of the file, up to end_tests/1, is this unit, in place of any of that name
begin_tests(Unit, Options) :-
    Goal = begin_tests(Unit, Options),
    (   \+ atom(Unit) -> $wrong_type(atom, Unit, Goal)
    ;   plunit_options_fault(Options, test_set_option, Formal) -> $raise(Formal, Goal)
    ;   $enter_test_unit(Unit, Module, Outer)
    ->  $place(Place),
        forget_test_unit(Unit, Place, Others),
        nb_setval('$test_units', [unit(Unit, Module, Outer, Place, Options)|Others]),
        in_test_module(Module, '$test'/5, Tests),
        dynamic(Tests),
        multifile(Tests)
    ;   $raise(permission_error(begin, unit_test, Unit), Goal)
    ).

%! end_tests(+Unit)
end_tests(Unit) :-
    (   \+ atom(Unit) -> $wrong_type(atom, Unit, end_tests(Unit))
    ;   $leave_test_unit(Unit, Open)
    ->  ( Open == Unit -> true ; $raise(context_error(plunit_close(Unit, Open)), end_tests(Unit)) )
    ;   $raise(context_error(plunit_close(Unit, -)), end_tests(Unit))
    ).

known_test_units(Units) :- ( nb_current('$test_units', Known) -> Units = Known ; Units = [] ).

in_test_module(Module, Term, Qualified) :- ( $policy(has_modules) -> Qualified = Module:Term ; Qualified = Term ).

% Where files own their clauses, loading one again has removed its tests by now, and any that are left are a clash.
forget_test_unit(Unit, File:_, Others) :-
    known_test_units(Units),
    (   selectchk(unit(Unit, Module, _, OldFile:OldLine, _), Units, Others)
    ->  in_test_module(Module, '$test'(_, Unit, _, _, _), Test),
        (   ( $policy(files_own_predicates) ; OldFile \== File ), \+ \+ clause(Test, _)
        ->  format(atom(Warning), 'this unit of tests replaces the unit ~q at ~w:~d', [Unit, OldFile, OldLine]),
            $warn(Warning)
        ;   true
        ),
        retractall(Test)
    ;   Others = Units
    ).

%! $expand_in_test_unit(+Unit, ?Term, -Clauses): what the loader takes in place of a Term that it has read in Unit
$expand_in_test_unit(Unit, Term, Clauses) :-
    (   test_setting(load(never)), \+ subsumes_term((:- end_tests(Unit)), Term) -> Clauses = []
    ;   expand_term(Term, Expanded),
        ( is_list(Expanded) -> Terms = Expanded ; Terms = [Expanded] ),
        test_clauses(Terms, Unit, Clauses)
    ).

test_clauses([], _, []).
test_clauses([Term|Terms], Unit, Clauses) :-
    (   nonvar(Term), Term = (Head :- Body), test_head(Head, Name, Given)
    ->  test_options(Given, Options),
        (   test_fault(Name, Options, Formal) -> Clauses = Rest, $raise(Formal, Head)
        ;   next_test_number(Number),
            $place(Place),
            Clauses = [('$test'(Number, Unit, Name, Place, Options) :- !, Body)|Rest]
        )
    ;   test_head(Term, Name, _) -> Clauses = Rest, $raise(existence_error(body, test(Name)), Term)
    ;   Clauses = [Term|Rest]
    ),
    test_clauses(Terms, Unit, Rest).

test_head(Head, Name, Options) :- nonvar(Head), ( Head = test(Name) -> Options = [] ; Head = test(Name, Options) ).

next_test_number(Number) :-
    ( nb_current('$test_count', Last) -> Number is Last + 1 ; Number = 1 ),
    nb_setval('$test_count', Number).

% A single option needs no list, and some have a short form.
test_options(Given, Options) :-
    (   is_list(Given) -> long_test_options(Given, Options)
    ;   $list_or_partial_list(Given) -> Options = Given
    ;   long_test_options([Given], Options)
    ).

long_test_options([], []).
long_test_options([Given|Givens], [Option|Options]) :-
    ( nonvar(Given), long_test_option(Given, Long) -> Option = Long ; Option = Given ),
    long_test_options(Givens, Options).

long_test_option(true, true(true)).
long_test_option(false, fail).
long_test_option(X = Y, true(X = Y)).
long_test_option(X == Y, true(X == Y)).
long_test_option(X =:= Y, true(X =:= Y)).
long_test_option(X =@= Y, true(X =@= Y)).
long_test_option(exception(Ball), throws(Ball)).
long_test_option(error(Formal), throws(error(Formal, _))).
long_test_option(error(Formal, Context), throws(error(Formal, Context))).

test_fault(Name, Options, Formal) :-
    (   var(Name) -> Formal = instantiation_error
    ;   plunit_options_fault(Options, test_option, Formal) -> true
    ;   append(_, [First|Later], Options), test_expectation(First), member(Second, Later), test_expectation(Second)
    ->  Formal = domain_error(compatible_test_options, [First, Second])
    ).

test_expectation(true(_)).
test_expectation(all(_)).
test_expectation(set(_)).
test_expectation(fail).
test_expectation(throws(_)).

% plunit_options_fault(?Options, +Domain, -Formal): Options is no list of options of this Domain, and Formal says why.
plunit_options_fault(Options, Domain, Formal) :-
    (   \+ is_list(Options) -> $list_fault(Options, Formal)
    ;   member(Option, Options), ( var(Option) ; \+ plunit_option(Domain, Option) )
    ->  ( var(Option) -> Formal = instantiation_error ; Formal = domain_error(plunit:Domain, Option) )
    ).

plunit_option(test_set_option, Option) :-
    memberchk(Option, [blocked(_), condition(_), setup(_), cleanup(_), sto(_), concurrent(_)]).
plunit_option(test_option, Option) :-
    (   ( Option = all(Comparison) ; Option = set(Comparison) ) -> compound(Comparison), functor(Comparison, _, 2)
    ;   test_expectation(Option) -> true
    ;   memberchk(Option, [nondet, forall(_), fixme(_)]) -> true
    ;   plunit_option(test_set_option, Option)
    ).
plunit_option(global_test_option, Option) :-
    ground(Option),
    (   Option = load(When) -> memberchk(When, [never, normal, always])
    ;   Option = run(When) -> memberchk(When, [manual, make, make(all)])
    ;   memberchk(Option, [silent(Value), sto(Value), cleanup(Value), concurrent(Value)]),
        memberchk(Value, [true, false])
    ).

%! set_test_options(+Options): load(never) and silent(true) count, until the next call
set_test_options(Options) :-
    (   plunit_options_fault(Options, global_test_option, Formal) -> $raise(Formal, set_test_options(Options))
    ;   nb_setval('$test_settings', Options)
    ).

test_setting(Option) :- nb_current('$test_settings', Options), memberchk(Option, Options).

%! load_test_files(+Options): loads the .plt file beside each loaded file
load_test_files(_) :-
    $test_files(Files),
    load_each_test_file(Files).

load_each_test_file([]).
load_each_test_file([Module:File|Files]) :-
    ( $policy(files_own_predicates) -> load_files(Module:File, [if(changed)]) ; ensure_loaded(File) ),
    load_each_test_file(Files).

% Running tests. Each run of a test is one solution of $test_verdict/2, so backtracking undoes what it has bound.

%! run_tests
run_tests :-
    known_test_units(Units),
    reverse(Units, Oldest),
    all_tests_of(Oldest, Selections),
    run_selected_tests(Selections).

all_tests_of([], []).
all_tests_of([Unit|Units], [Unit-_|Selections]) :- all_tests_of(Units, Selections).

%! run_tests(+Which): a Unit, Unit:Test, Unit:Tests or a list of those; fails if a test does
run_tests(Which) :-
    ( $list_or_partial_list(Which) -> Items = Which ; Items = [Which] ),
    known_test_units(Units),
    (   test_selection_fault(Items, Units, Formal) -> $raise(Formal, run_tests(Which))
    ;   test_selections(Items, Units, Selections),
        run_selected_tests(Selections)
    ).

test_selection_fault(Items, Units, Formal) :-
    (   \+ is_list(Items) -> Formal = instantiation_error
    ;   member(Item, Items),
        selected_test_names(Item, Unit, _),
        (   var(Unit) -> Formal = instantiation_error
        ;   \+ memberchk(unit(Unit, _, _, _, _), Units), Formal = existence_error(unit_test, Unit)
        )
    ->  true
    ).

% Names is a list, or unbound for all tests.
selected_test_names(Item, Unit, Names) :-
    (   nonvar(Item), Item = Unit:Tests -> ( is_list(Tests) -> Names = Tests ; Names = [Tests] )
    ;   Unit = Item
    ).

test_selections([], _, []).
test_selections([Item|Items], Units, [Unit-Names|Selections]) :-
    selected_test_names(Item, Name, Names),
    Unit = unit(Name, _, _, _, _),
    memberchk(Unit, Units),
    test_selections(Items, Units, Selections).

run_selected_tests(Selections) :-
    findall(Verdict, $test_verdict(Selections, Verdict), Verdicts),
    (   memberchk(failed, Verdicts) -> summarize_tests(Verdicts), fail
    ;   test_setting(silent(true)) -> true
    ;   summarize_tests(Verdicts)
    ).

%! $test_verdict(+Selections, -Verdict): runs the tests, with a solution for each
$test_verdict(Selections, Verdict) :-
    member(unit(Unit, Module, Outer, Place, Options)-Names, Selections),
    $inherit_predicates(Module, Outer),
    in_test_module(Module, '$test'(_, Unit, Name, _, _), Test),
    findall(Test, $selected_test(Test, Name, Names), Tests),
    Tests \== [],
    Subject = subject(Place, unit, Unit, []),
    (   memberchk(blocked(Reason), Options)
    ->  report_blocked_test(Subject, Reason), member(_, Tests), Verdict = blocked
    ;   test_obstacle(Options, Module, Subject, Obstacle),
        (   Obstacle \== none -> member(_, Tests), Verdict = Obstacle
        ;   member(Goal, Tests), verdict_on_test(Goal, Module, Verdict)
        ;   clean_up_test(Options, Module, Subject), fail
        )
    ).

%! $selected_test(?Test, ?Name, ?Names)
$selected_test(Test, Name, Names) :- clause(Test, _), \+ \+ ( var(Names) ; memberchk(Name, Names) ).

verdict_on_test(Goal, Module, Verdict) :-
    in_test_module(Module, '$test'(_, Unit, Name, Place, Options), Goal),
    Subject = subject(Place, test, Unit:Name, Values),
    (   memberchk(blocked(Reason), Options) -> Values = [], report_blocked_test(Subject, Reason), Verdict = blocked
    ;   memberchk(forall(Generator), Options)
    ->  term_variables(Generator, Values),
        catch(Module:Generator, Ball, true),
        (   var(Ball) -> run_one_test(Goal, Options, Module, Subject, Verdict)
        ;   report_test(Subject, 'failed in forall/1', [raised(Ball)]), Verdict = failed
        )
    ;   Values = [],
        run_one_test(Goal, Options, Module, Subject, Verdict)
    ).

run_one_test(Goal, Options, Module, Subject, Verdict) :-
    test_obstacle(Options, Module, Subject, Obstacle),
    (   Obstacle \== none -> Verdict = Obstacle
    ;   ( member(Expected, Options), test_expectation(Expected) -> true ; Expected = true(true) ),
        occur_check(Usual),
        ( memberchk(sto(finite_trees), Options) -> occur_check(on) ; true ),
        test_outcome(Expected, Goal, Outcome, Assertions),
        ( memberchk(sto(finite_trees), Options) -> occur_check(Usual) ; true ),
        test_faults(Expected, Outcome, Module, Faults),
        append(Assertions, Faults, Details),
        judge_test(Details, Outcome, Options, Subject, Verdict),
        clean_up_test(Options, Module, Subject)
    ).

% Runs the condition and the setup of a test or a unit. Obstacle is none, or the verdict on what cannot run.
test_obstacle(Options, Module, Subject, Obstacle) :-
    (   memberchk(condition(Condition), Options) -> first_test_outcome(Module:Condition, Met)
    ;   Met = succeeded(det)
    ),
    (   Met == failed -> Obstacle = skipped
    ;   Met = raised(_) -> report_test(Subject, 'has a faulty condition', [Met]), Obstacle = broken
    ;   memberchk(setup(Setup), Options)
    ->  first_test_outcome(Module:Setup, Outcome),
        (   Outcome = succeeded(_) -> Obstacle = none
        ;   report_test(Subject, 'could not be set up', [Outcome]), Obstacle = broken
        )
    ;   Obstacle = none
    ).

clean_up_test(Options, Module, Subject) :-
    (   memberchk(cleanup(Cleanup), Options), first_test_outcome(Module:Cleanup, Outcome), Outcome = raised(_)
    ->  report_test(Subject, 'could not be cleaned up', [Outcome])
    ;   true
    ).

% While '$running_test' is true, assertion/1 does not raise its error, but leaves it in '$failed_assertion' and lets the
% test go on. A test may run other tests, so both get their old values back.
test_outcome(Expected, Goal, Outcome, Assertions) :-
    ( nb_current('$running_test', WasRunning) -> true ; WasRunning = false ),
    ( nb_current('$failed_assertion', Earlier) -> true ; Earlier = [] ),
    b_setval('$running_test', true),
    nb_setval('$failed_assertion', []),
    (   ( Expected = all(Comparison) ; Expected = set(Comparison) )
    ->  arg(1, Comparison, Template),
        catch($test_attempt(all(Template), Goal, Outcome), Ball, Outcome = raised(Ball))
    ;   first_test_outcome(Goal, Outcome)
    ),
    nb_getval('$failed_assertion', Assertions),
    nb_setval('$failed_assertion', Earlier),
    b_setval('$running_test', WasRunning).

first_test_outcome(Goal, Outcome) :- catch($test_attempt(first, Goal, Outcome), Ball, Outcome = raised(Ball)).

%! $test_attempt(+Solutions, +Goal, -Outcome): answers(List), succeeded(det), succeeded(nondet) or failed
$test_attempt(all(Template), Goal, answers(Answers)) :- findall(Template, Goal, Answers).
$test_attempt(first, Goal, Outcome) :-
    (   call_cleanup(Goal, Done = true), ( Done == true -> Kind = det ; Kind = nondet ) -> Outcome = succeeded(Kind)
    ;   Outcome = failed
    ).

% test_faults(+Expected, +Outcome, +Module, -Details): Details are the lines of a report, and empty if all is well.
test_faults(true(Check), Outcome, Module, Details) :-
    (   Outcome = succeeded(_) -> test_check_faults(Check, Module, Details)
    ;   Details = [words(expected, success), Outcome]
    ).
test_faults(fail, Outcome, _, Details) :-
    ( Outcome == failed -> Details = [] ; Details = [words(expected, failure), Outcome] ).
test_faults(throws(Expected), Outcome, _, Details) :-
    (   Outcome = raised(Ball), subsumes_term(Expected, Ball) -> Details = []
    ;   Details = [term(expected, 'the exception ', Expected), Outcome]
    ).
test_faults(all(Comparison), Outcome, Module, Details) :- test_answer_faults(all, Comparison, Outcome, Module, Details).
test_faults(set(Comparison), Outcome, Module, Details) :- test_answer_faults(set, Comparison, Outcome, Module, Details).

test_check_faults(Check, Module, Details) :-
    first_test_outcome(Module:Check, Outcome),
    (   Outcome = succeeded(_) -> Details = []
    ;   Outcome = raised(_) -> Details = [term(check, '', Check), Outcome]
    ;   Check =.. [Name, Got, Expected], memberchk(Name, [=, ==, =:=, =@=])
    ->  Details = [term(expected, '', Expected), term(got, '', Got), words(compared, Name)]
    ;   Details = [term(expected, 'the success of ', Check), failed]
    ).

test_answer_faults(Kind, Comparison, Outcome, Module, Details) :-
    Comparison =.. [Name, _, Wanted],
    (   Outcome = answers(Answers)
    ->  (   Kind == set, is_list(Wanted) -> sort(Answers, Got), sort(Wanted, Expected)
        ;   Got = Answers, Expected = Wanted
        ),
        (   test_answers_agree(Got, Expected, Module:Name) -> Details = []
        ;   Details = [term(expected, '', Expected), term(got, '', Got), words(compared, Name)]
        )
    ;   Details = [term(expected, 'the answers ', Wanted), Outcome]
    ).

test_answers_agree([], [], _).
test_answers_agree([Got|Gots], [Expected|Expecteds], Relation) :-
    first_test_outcome(call(Relation, Got, Expected), Outcome),
    Outcome = succeeded(_),
    test_answers_agree(Gots, Expecteds, Relation).

judge_test(Details, Outcome, Options, Subject, Verdict) :-
    (   memberchk(fixme(Reason), Options)
    ->  Verdict = fixme,
        ( Details == [] -> News = 'passed, though it is marked fixme' ; News = 'is known to fail' ),
        note_test(Subject, News, [words(reason, Reason)])
    ;   Details \== [] -> Verdict = failed, report_test(Subject, failed, Details)
    ;   Verdict = passed,
        (   Outcome == succeeded(nondet), \+ memberchk(nondet, Options)
        ->  report_test(Subject, 'passed, but left a choice point', [])
        ;   true
        )
    ).

% The report.

report_blocked_test(Subject, Reason) :- note_test(Subject, 'is blocked', [words(reason, Reason)]).

note_test(Subject, News, Details) :- ( test_setting(silent(true)) -> true ; report_test(Subject, News, Details) ).

report_test(subject(File:Line, Kind, Name, Values), News, Details) :-
    ( Name = Unit:Test -> Title = '~w:~w'-[Unit, Test] ; Title = '~w'-[Name] ),
    ( Values == [] -> All = Details ; All = [term(for, '', Values)|Details] ),
    test_detail_lines(All, Lines),
    print_message_lines(user_error, '', ['~w:~d: ~w '-[File, Line, Kind], Title, ' ~w'-[News]|Lines]).

test_detail_lines([], []).
test_detail_lines([Detail|Details], Lines) :-
    test_detail(Detail, Lines, Rest),
    test_detail_lines(Details, Rest).

test_detail(words(Label, Words), [nl, '    ~w:~t~14|~w'-[Label, Words]|Rest], Rest).
test_detail(term(Label, Words, Term), Lines, Rest) :-
    ( acyclic_term(Term) -> Shown = '~p'-[Term] ; Shown = '~W'-[Term, [quoted(true), max_depth(10)]] ),
    test_detail(words(Label, Words), Lines, [Shown|Rest]).
test_detail(failed, Lines, Rest) :- test_detail(words(got, failure), Lines, Rest).
test_detail(succeeded(_), Lines, Rest) :- test_detail(words(got, success), Lines, Rest).
test_detail(raised(Ball), Lines, Rest) :-
    test_detail(term(got, 'the exception ', Ball), Lines, Explanation),
    (   Ball = error(_, _), $error_texts(Ball, [Cause|_]) -> test_detail(words(cause, Cause), Explanation, Rest)
    ;   Explanation = Rest
    ).
test_detail(assertion(Goal, Reason), Lines, Rest) :-
    test_detail(term(asserted, '', Goal), Lines, Outcome),
    ( Reason == fail -> test_detail(failed, Outcome, Rest) ; test_detail(raised(Reason), Outcome, Rest) ).

summarize_tests(Verdicts) :-
    msort(Verdicts, Sorted),
    clumped(Sorted, Counts),
    Kinds = [passed-passed, failed-failed, blocked-blocked, skipped-skipped, fixme-'to be fixed', broken-'not set up'],
    test_count_texts(Kinds, Counts, Texts),
    atomic_list_concat(Texts, ', ', Summary),
    print_message_lines(user_error, '', ['Tests: ~w'-[Summary]]).

test_count_texts([], _, []).
test_count_texts([Verdict-Words|Kinds], Counts, Texts) :-
    (   ( memberchk(Verdict-Count, Counts) ; memberchk(Verdict, [passed, failed, blocked]), Count = 0 )
    ->  format(atom(Text), '~d ~w', [Count, Words]),
        Texts = [Text|Rest]
    ;   Texts = Rest
    ),
    test_count_texts(Kinds, Counts, Rest).
