% library(pio): another name for library(pure_input).
%: also library(pure_input)
