% library(json): reading and writing JSON. All of its predicates are in Rust.
%: needs use_module
