% An expert system that finds out why a house plant is ailing, and explains itself.
%
%     prolog -g main examples/expert.pl
%
% The rules are ordinary clauses, and Prolog is the inference engine. No proof tree is passed around: when you answer
% `why`, ancestors/1 gives the calls that led to the question, and those are the reasons.

% The knowledge

cause(overwatering) :- state(rotting_roots), observed(soil_wet).
cause(thirst) :- state(wilting), observed(soil_dry).
cause(spider_mites) :- observed(leaves_yellow), observed(fine_webs).
cause(shade) :- observed(stems_leggy).

state(rotting_roots) :- state(wilting), observed(leaves_yellow).
state(wilting) :- observed(leaves_limp).

advice(overwatering, 'Repot it in dry soil, and water less.').
advice(thirst, 'Stand the pot in water for an hour.').
advice(spider_mites, 'Rinse the leaves, and keep the air moist.').
advice(shade, 'Move it nearer to a window.').

wording(overwatering, 'it gets too much water').
wording(thirst, 'it gets too little water').
wording(spider_mites, 'it has spider mites').
wording(shade, 'it gets too little light').
wording(rotting_roots, 'its roots are rotting').
wording(wilting, 'it is wilting').

question(leaves_limp, 'Do the leaves hang limp?').
question(leaves_yellow, 'Are they turning yellow?').
question(soil_wet, 'Is the soil wet?').
question(soil_dry, 'Is the soil dry?').
question(fine_webs, 'Are there fine webs under the leaves?').
question(stems_leggy, 'Are the stems long and pale?').

% The consultation

:- dynamic answered/2.

main :-
    retractall(answered(_, _)),
    format('Answer yes, no or why.~n'),
    (   cause(Cause)
    ->  wording(Cause, Wording),
        advice(Cause, Advice),
        format('I think ~w. ~w~n', [Wording, Advice])
    ;   format('I cannot tell what ails it.~n')
    ).

% observed(+Sign): the user has seen Sign. Each question is put only once.
observed(Sign) :-
    (   answered(Sign, Answer) -> true
    ;   inquire(Sign, Answer), assertz(answered(Sign, Answer))
    ),
    Answer == yes.

inquire(Sign, Answer) :-
    question(Sign, Question),
    repeat,
    format('~w ', [Question]),
    read_line_to_codes(user_input, Line),
    understood(Line, Answer),
    !.

% understood(+Line, -Answer): fails if the question is to be put again.
understood([0'y|_], yes) :- !.
understood([0'n|_], no) :- !.
understood(end_of_file, no) :- !.
understood([0'w|_], _) :- !, explain, fail.
understood(_, _) :- format('Please answer yes, no or why.~n'), fail.

explain :-
    ancestors(Calls),
    forall(( member(Call, Calls), hypothesis(Call, Wording) ),
           format('  to find out whether ~w~n', [Wording])).

hypothesis(state(State), Wording) :- wording(State, Wording).
hypothesis(cause(Cause), Wording) :- wording(Cause, Wording).
