% library(terms): comparing, hashing and walking terms.
