% library(apply_macros): nothing. The compiler treats the goals that maplist/2 and its like are given well without it.
