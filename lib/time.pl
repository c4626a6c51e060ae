% library(time): time limits.
%: also call_with_time_limit/2
