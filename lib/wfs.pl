% library(wfs): the well-founded semantics, which are a part of tabling.
%: also library(tabling)
