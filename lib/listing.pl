% library(listing): clauses as text.
%: also listing/0 listing/1 portray_clause/1 portray_clause/2 portray_clause/3
