% Using modules, and the declarations that ask nothing of this system.

%! use_module(::Files)
use_module(Files) :- load_files(Files, [if(not_loaded)]).

%! use_module(::File, +Imports)
use_module(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports)]).

%! reexport(::Files)
reexport(Files) :- load_files(Files, [if(not_loaded), reexport(true)]).

%! reexport(::File, +Imports)
reexport(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).

%! mode(+Declarations): has no effect
mode(_).

%! public(+Indicators): has no effect, since every predicate can be called by way of its module
public(_).

%! non_terminal(+Indicators): has no effect; expand_term/2 puts it before the clause of a grammar rule
non_terminal(_).
