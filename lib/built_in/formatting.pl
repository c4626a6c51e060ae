% The goals that format/2 calls for its directives.

%! $goal_output(:Goal, -Text): what the first solution of Goal writes
$goal_output(Goal, Text) :- with_output_to(atom(Text), \+ \+ call(Goal)).
