% library(between): nothing, because between/3 is built in.
