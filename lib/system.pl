% library(system): nothing, because what it has elsewhere is built in or left out.
