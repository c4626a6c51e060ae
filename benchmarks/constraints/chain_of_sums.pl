% Size variables, of which half are steps and half their running sums. The last sum is then pinned, which decides all.
% size 100000, repeats 1, answer 450000

:- use_module(library(clpfd)).

benchmark(Size, Total) :-
    Count is Size // 2,
    length(Steps, Count),
    Steps ins 0..9,
    foldl(add, Steps, 0, Last),
    Last #>= 9 * Count,
    sum_list(Steps, Total).

add(Step, Before, After) :- After #= Before + Step.
