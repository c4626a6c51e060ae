% library(format): nothing, because format/2 is built in.
