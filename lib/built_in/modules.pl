% The declarations that programs for other Prologs begin with. There is one name space, so imports and exports restrict
% nothing; private/1 and hide/1 are the way to keep a name local.

%! use_module(+Files): loads a file once; library(Name) needs no loading, and warns and fails if Name is not built in
use_module(Files) :-
    (   var(Files) -> $raise(instantiation_error, use_module(Files))
    ;   Files == [] -> true
    ;   Files = [First|Rest], \+ integer(First) -> use_module(First), use_module(Rest)
    ;   Files = library(Name) -> require_library(Name)
    ;   ensure_loaded(Files)
    ).

%! use_module(+File, +Imports)
use_module(File, _) :- use_module(File).

require_library(Name) :-
    (   var(Name) -> $raise(instantiation_error, use_module(library(Name)))
    ;   $library_module(Name, Module)
    ->  $grant_library(Module),
        ( Module == portray_text -> portray_text(true) ; true )
    ;   format(atom(Message), 'library(~q) is not part of HU-Prolog', [Name]),
        $warn(Message),
        fail
    ).

%! module(+Name, +Exports): declares the operators among Exports, which the rest of the file needs
module(Name, Exports) :-
    (   is_list(Exports) -> declare_exported_operators(Exports)
    ;   $not_a_list(Exports, module(Name, Exports))
    ).

declare_exported_operators([]).
declare_exported_operators([Export|Exports]) :-
    ( nonvar(Export), Export = op(Priority, Type, Name) -> op(Priority, Type, Name) ; true ),
    declare_exported_operators(Exports).

%! mode(+Declarations): has no effect
mode(_).
