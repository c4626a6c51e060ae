% library(tabling): tabling is built in. A program asks for it by this name if it would not see it otherwise.
%: also table/1 untable/1 tnot/1 undefined/0 call_delays/2
%: also abolish_all_tables/0 abolish_table_subgoals/1 current_table/2
