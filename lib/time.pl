% library(time): time limits and alarms.
%: also alarm/3 alarm/4 call_with_time_limit/2 remove_alarm/1
