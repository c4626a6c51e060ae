% library(readutil): reading whole lines, streams and files.
%: also read_line_to_codes/2 read_line_to_string/2
