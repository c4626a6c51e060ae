% library(http/json): SWI-Prolog's name for library(json).
%: also library(json)
