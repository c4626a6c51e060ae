% library(strings): nothing, because the predicates on strings are built in.
