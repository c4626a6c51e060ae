% library(filesex): joining and splitting paths.
%: also directory_file_path/3
