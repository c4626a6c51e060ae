% library(dcgs): nothing, because grammar rules are built in.
