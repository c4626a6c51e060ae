% Loading files that own their predicates, and importing what their modules export.

%! consult(::Files)
consult(Files) :- load_files(Files, []).

%! reconsult(::Files)
reconsult(Files) :- load_files(Files, []).

%! compile(::Files)
compile(Files) :- load_files(Files, []).

%! .(::File, +Files)
[File|Files] :-
    strip_module(File, Module, First),
    load_files(Module:[First|Files], []).

%! ensure_loaded(::Files)
ensure_loaded(Files) :- load_files(Files, [if(not_loaded)]).

%! include(+File)
include(File) :-
    (   source_path(File, Path) -> $include(Path)
    ;   $raise(existence_error(source_sink, File), include(File))
    ).

%! load_files(::Files)
load_files(Files) :- load_files(Files, []).

%! load_files(::Files, +Options): if(true), if(changed), if(not_loaded) or if(exists); imports/1; reexport/1
load_files(Qualified, Options) :-
    strip_module(Qualified, Module, Files),
    (   \+ is_list(Options) -> $not_a_list(Options, load_files(Files, Options))
    ;   \+ acyclic_term(Files) -> $endless(load_files(Files, Options))
    ;   \+ ground(Files) -> $raise(instantiation_error, load_files(Files, Options))
    ;   Files == [] -> true
    ;   Files = [First|Rest], \+ integer(First) -> load_files(Module:First, Options), load_files(Module:Rest, Options)
    ;   load_option(if(Condition), Options, true),
        load_option(imports(Imports), Options, all),
        load_option(reexport(Reexport), Options, false),
        load_file(Files, Module, Condition, Imports, Reexport)
    ).

load_option(Option, Options, Default) :- ( memberchk(Option, Options) -> true ; arg(1, Option, Default) ).

load_file(File, Module, Condition, Imports, Reexport) :-
    (   File = library(Name), $library_module(Name, Own)
    ->  $import(Module, Own, Imports, Reexport),
        ( Own == portray_text -> portray_text(true) ; true )
    ;   source_path(File, Path)
    ->  (   Condition \== true, Condition \== exists, $is_loaded(Path), \+ ( Condition == changed, $has_changed(Path) )
        ->  true
        ;   $load_into(Module, Path)
        ),
        ( $module_of_file(Path, Own) -> $import(Module, Own, Imports, Reexport) ; true )
    ;   Condition == exists -> true
    ;   $raise(existence_error(source_sink, File), load_files(File))
    ).

%! exists_source(+File)
exists_source(File) :-
    (   \+ acyclic_term(File) -> $endless(exists_source(File))
    ;   \+ ground(File) -> $raise(instantiation_error, exists_source(File))
    ;   File = library(Name), $library_module(Name, _) -> true
    ;   source_path(File, Path), exists_file(Path) -> true
    ).

% source_path(+File, -Path): File is a name, Folder/File, or Alias(File) for the folders of file_search_path/2.
source_path(File, Path) :-
    without_alias(File, 20, Name),
    catch($source_path(Name, Path), error(Formal, _), $raise(Formal, load_files(File))).

% An alias may be defined by itself, so only so many are followed.
without_alias(File, Depth, Name) :-
    (   compound(File), File =.. [Alias, Inner]
    ->  Depth > 0,
        Deeper is Depth - 1,
        search_folder(Alias, Folder),
        without_alias(Folder, Deeper, Plain),
        Name = Plain/Inner
    ;   compound(File), File \= _/_, File \= [_|_] -> fail
    ;   Name = File
    ).

search_folder(Alias, Folder) :-
    current_predicate(user:(file_search_path/2)),
    user:file_search_path(Alias, Folder).
search_folder(library, Folder) :-
    current_predicate(user:(library_directory/1)),
    user:library_directory(Folder).

%! source_file(::Head, ?File)
source_file(Head, File) :- predicate_property(Head, file(File)).

