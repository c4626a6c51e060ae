% Names such as data(towns), whose folders the program gives with file_search_path/2.

%! $without_alias(+File, -Name): each text or Folder/File that Alias(Inner) stands for
$without_alias(File, Name) :- name_for_alias(File, [], Name).

% An alias may be defined by itself, so no term is followed a second time on the way to one name.
name_for_alias(File, Followed, Name) :-
    (   compound(File), File =.. [Alias, Inner]
    ->  \+ memberchk(File, Followed),
        folder_of_alias(Alias, Folder),
        name_for_alias(Folder, [File|Followed], Plain),
        Name = Plain/Inner
    ;   Name = File
    ).

folder_of_alias(Alias, Folder) :- ask_program(file_search_path(Alias, Folder)).
folder_of_alias(library, Folder) :- ask_program(library_directory(Folder)).

ask_program(Goal) :-
    functor(Goal, Name, Arity),
    (   $policy(has_modules) -> current_predicate(user:(Name/Arity)), call(user:Goal)
    ;   current_predicate(Name/Arity), call(Goal)
    ).
