% The parts of output that are written in Prolog.

%! $goal_output(:Goal, -Text): what the first solution of Goal writes, for a directive of format/2
$goal_output(Goal, Text) :- with_output_to(atom(Text), \+ \+ call(Goal)).

%! ttyflush
ttyflush :- flush_output(user_output).
