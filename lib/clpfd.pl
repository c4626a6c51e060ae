% library(clpfd): the constraints that are made of others, and labelling towards an optimum.
%: needs use_module

%! chain(+Variables, +Relation): each stands in Relation to the next
chain(Variables, Relation) :-
    (   \+ is_list(Variables) -> $not_a_list(Variables, chain(Variables, Relation))
    ;   member(Culprit, Variables), nonvar(Culprit), \+ integer(Culprit)
    ->  $wrong_type(integer, Culprit, chain(Variables, Relation))
    ;   var(Relation) -> $raise(instantiation_error, chain(Variables, Relation))
    ;   \+ memberchk(Relation, [#=, #=<, #>=, #<, #>])
    ->  $raise(domain_error(chain_relation, Relation), chain(Variables, Relation))
    ;   Variables = [First|Rest] -> chain_links(Rest, First, Relation)
    ;   true
    ).

chain_links([], _, _).
chain_links([Next|Rest], Previous, Relation) :-
    sum([Previous], Relation, Next),
    chain_links(Rest, Next, Relation).

%! zcompare(?Order, ?X, ?Y): compare/3 as a constraint
zcompare(Order, X, Y) :-
    (   integer(X), integer(Y) -> compare(Found, X, Y), Order = Found
    ;   member(Culprit, [X, Y]), nonvar(Culprit), \+ integer(Culprit)
    ->  $wrong_type(integer, Culprit, zcompare(Order, X, Y))
    ;   nonvar(Order) -> order_holds(Order, X, Y)
    ;   X #< Y #<==> Less,
        X #= Y #<==> Equal,
        X #> Y #<==> Greater,
        Less + Equal + Greater #= 1,
        Sign #= Greater - Less,
        $order_of_sign(Sign, Order)
    ).

order_holds(<, X, Y) :- X #< Y.
order_holds(=, X, Y) :- X #= Y.
order_holds(>, X, Y) :- X #> Y.

%! $order_of_sign(?Sign, ?Order): whichever is bound first decides the other
$order_of_sign(Sign, Order) :-
    (   nonvar(Sign) -> compare(Found, Sign, 0), Order = Found
    ;   nonvar(Order) -> order_holds(Order, Sign, 0)
    ;   when(( nonvar(Sign) ; nonvar(Order) ), $order_of_sign(Sign, Order))
    ).

%! global_cardinality(+Variables, +Pairs): for each pair Key-Count, so many of Variables are Key; none is anything else
global_cardinality(Variables, Pairs) :- global_cardinality(Variables, Pairs, []).

%! global_cardinality(+Variables, +Pairs, +Options): consistency(value), and cost(Cost, Matrix)
global_cardinality(Variables, Pairs, Options) :-
    Goal = global_cardinality(Variables, Pairs, Options),
    (   \+ is_list(Options) -> $not_a_list(Options, Goal)
    ;   ( has_option(consistency(Wanted), Options), Wanted == value -> Consistency = value ; Consistency = domain ),
        as_goal($cardinalities(Variables, Pairs, Consistency), Goal),
        (   has_option(cost(Cost, Matrix), Options)
        ->  (   is_list(Matrix)
            ->  pairs_keys(Pairs, Keys),
                key_costs(Variables, Matrix, Keys, Costs),
                sum(Costs, #=, Cost)
            ;   $not_a_list(Matrix, Goal)
            )
        ;   true
        )
    ).

has_option(Option, Options) :- member(Given, Options), nonvar(Given), Given = Option, !.

% as_goal(:Helper, +Goal): an error of Helper is one of Goal.
as_goal(Helper, Goal) :- catch(Helper, error(Formal, _), $raise(Formal, Goal)).

key_costs([], [], _, []).
key_costs([Variable|Variables], [Row|Rows], Keys, [Cost|Costs]) :-
    element(Place, Keys, Variable),
    element(Place, Row, Cost),
    key_costs(Variables, Rows, Keys, Costs).

%! cumulative(+Tasks): with a limit of 1
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

%! cumulative(+Tasks, +Options): each task is task(Start, Duration, End, Use, Name); the one option is limit(Integer)
cumulative(Tasks, Options) :-
    Goal = cumulative(Tasks, Options),
    (   \+ is_list(Tasks) -> $not_a_list(Tasks, Goal)
    ;   \+ is_list(Options) -> $not_a_list(Options, Goal)
    ;   ( Options == [] -> Limit = 1 ; Options = [limit(Limit)] )
    ->  task_rows(Tasks, Rows),
        as_goal($cumulative(Rows, Limit), Goal)
    ;   $raise(domain_error(cumulative_options_empty_or_limit, Options), Goal)
    ).

task_rows([], []).
task_rows([task(Start, Duration, End, Use, _)|Tasks], [[Start, Duration, End, Use]|Rows]) :- task_rows(Tasks, Rows).

%! disjoint2(+Rectangles): each is a term of any name with the arguments X, Width, Y and Height
disjoint2(Rectangles) :-
    (   \+ is_list(Rectangles) -> $not_a_list(Rectangles, disjoint2(Rectangles))
    ;   member(Culprit, Rectangles), var(Culprit) -> $raise(instantiation_error, disjoint2(Rectangles))
    ;   rectangle_sides(Rectangles, Sides),
        rectangles_apart(Sides)
    ).

rectangle_sides([], []).
rectangle_sides([Rectangle|Rectangles], [side(X, Right)-side(Y, Top)|Sides]) :-
    Rectangle =.. [_, X, Width, Y, Height],
    Right #= #(X) + #(Width),
    Top #= #(Y) + #(Height),
    rectangle_sides(Rectangles, Sides).

rectangles_apart([]).
rectangles_apart([Rectangle|Others]) :-
    rectangle_avoids(Others, Rectangle),
    rectangles_apart(Others).

% If one starts within the other along either axis, they must be apart along the other axis.
rectangle_avoids([], _).
rectangle_avoids([OtherAcross-OtherUp|Others], Across-Up) :-
    sides_meet(Across, OtherAcross, StartsAcross, ApartAcross),
    sides_meet(Up, OtherUp, StartsUp, ApartUp),
    StartsAcross #==> ApartUp,
    StartsUp #==> ApartAcross,
    rectangle_avoids(Others, Across-Up).

sides_meet(side(From, To), side(OtherFrom, OtherTo), StartsWithin, Apart) :-
    To #=< OtherFrom #<==> Before,
    OtherTo #=< From #<==> After,
    Before #\/ After #<==> Apart,
    From #=< OtherFrom #/\ #\ Before #\/ OtherFrom #=< From #/\ #\ After #<==> StartsWithin.

%! automaton(+Signature, +Nodes, +Arcs): the automaton accepts the list Signature
automaton(Signature, Nodes, Arcs) :- automaton(_, _, Signature, Nodes, Arcs, [], [], _).

%! automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals): with counters
automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    (   member(Culprit, [Signature, Nodes, Arcs, Counters, Initials]), \+ is_list(Culprit)
    ->  $not_a_list(Culprit, automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals))
    ;   ( var(Sequence) -> Sequence = Signature ; true ),
        empty_assoc(None),
        arc_rows(Arcs, Counters, 1, Rows, Updates, None-0, Numbers),
        node_domain(Nodes, source, Sources, Numbers, MoreNumbers),
        node_domain(Nodes, sink, Sinks, MoreNumbers, _),
        Start in Sources,
        automaton_steps(Signature, Start, End, Counters, Steps, Choices),
        End in Sinks,
        tuples_in(Steps, Rows),
        (   Counters == [] -> Finals = Initials
        ;   counter_steps(Choices, Sequence, Template-Counters-Updates, Initials, Finals)
        )
    ).

% A row is [From, Label, To] by the numbers of the nodes. With counters it has the number of its arc before that.
arc_rows([], _, _, [], [], Numbers, Numbers).
arc_rows([Arc|Arcs], Counters, Count, [Row|Rows], [Update|Updates], Numbers0, Numbers) :-
    nonvar(Arc),
    ( Arc = arc(From, Label, To) -> Update = Counters ; Arc = arc(From, Label, To, Update) ),
    node_number(From, Origin, Numbers0, Numbers1),
    node_number(To, Target, Numbers1, Numbers2),
    ( Counters == [] -> Row = [Origin, Label, Target] ; Row = [Count, Origin, Label, Target] ),
    Next is Count + 1,
    arc_rows(Arcs, Counters, Next, Rows, Updates, Numbers2, Numbers).

node_number(Node, Number, Known-Count, Numbers) :-
    (   get_assoc(Node, Known, Number) -> Numbers = Known-Count
    ;   Number = Count, Next is Count + 1, put_assoc(Node, Known, Number, More), Numbers = More-Next
    ).

node_domain([], _, 1..0, Numbers, Numbers).
node_domain([Node|Nodes], Role, Domain, Numbers0, Numbers) :-
    (   compound(Node), Node =.. [Role, Name]
    ->  node_number(Name, Number, Numbers0, Numbers1), Domain = Number \/ Rest
    ;   Numbers1 = Numbers0, Domain = Rest
    ),
    node_domain(Nodes, Role, Rest, Numbers1, Numbers).

automaton_steps([], End, End, _, [], []).
automaton_steps([Label|Labels], From, End, Counters, [Step|Steps], [Choice|Choices]) :-
    ( Counters == [] -> Step = [From, Label, To] ; Step = [Choice, From, Label, To] ),
    automaton_steps(Labels, To, End, Counters, Steps, Choices).

% After each step, a counter is the element, at the number of the arc that was taken, of what each arc makes of it.
counter_steps([], [], _, Values, Values).
counter_steps([Choice|Choices], [Item|Items], Rules, Values, Finals) :-
    copy_term_nat(Rules, Item-Values-Updates),
    transpose(Updates, Columns),
    next_counters(Columns, Choice, Nexts),
    counter_steps(Choices, Items, Rules, Nexts, Finals).

next_counters([], _, []).
next_counters([Expressions|Columns], Choice, [Next|Nexts]) :-
    expression_values(Expressions, Values),
    element(Choice, Values, Next),
    next_counters(Columns, Choice, Nexts).

expression_values([], []).
expression_values([Expression|Expressions], [Value|Values]) :-
    Value #= Expression,
    expression_values(Expressions, Values).

%! transpose(+Rows, ?Columns)
transpose(Rows, Columns) :-
    (   \+ is_list(Rows) -> $not_a_list(Rows, transpose(Rows, Columns))
    ;   member(Culprit, Rows), \+ is_list(Culprit) -> $not_a_list(Culprit, transpose(Rows, Columns))
    ;   Rows = [First|_] -> transposed(First, Rows, Columns)
    ;   Columns = []
    ).

transposed([], Rows, []) :- all_empty(Rows).
transposed([_|Rest], Rows, [Column|Columns]) :-
    heads_and_tails(Rows, Column, Tails),
    transposed(Rest, Tails, Columns).

all_empty([]).
all_empty([[]|Rows]) :- all_empty(Rows).

heads_and_tails([], [], []).
heads_and_tails([[Head|Tail]|Rows], [Head|Heads], [Tail|Tails]) :- heads_and_tails(Rows, Heads, Tails).

%! $label_best_first(+Objectives, +Options, +Variables): all solutions, in the order of the first objective, then the next
$label_best_first([], Options, Variables) :- labeling(Options, Variables).
$label_best_first([Objective|Objectives], Options, Variables) :-
    ( Objective = min(Expression) -> Cost #= Expression ; Objective = max(Expression), Cost #= -Expression ),
    least_cost_first(Cost, Objectives, Options, Variables).

least_cost_first(Cost, Objectives, Options, Variables) :-
    $minimum(Options, Variables, Cost, Least),
    (   Cost = Least, $label_best_first(Objectives, Options, Variables)
    ;   Cost #> Least, least_cost_first(Cost, Objectives, Options, Variables)
    ).
