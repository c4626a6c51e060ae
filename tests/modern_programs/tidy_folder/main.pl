% Sorts the files of a folder into subfolders by extension, and shows the tree.
:- use_module(library(filesex)).
:- initialization(main, main).

create(Name-Text) :-
    setup_call_cleanup(open(Name, write, Out), format(Out, "~s~n", [Text]), close(Out)).

tidy(File) :-
    file_name_extension(_, Extension, File),
    ( Extension == '' -> Folder = other ; downcase_atom(Extension, Folder) ),
    ( exists_directory(Folder) -> true ; make_directory(Folder) ),
    directory_file_path(Folder, File, Target),
    rename_file(File, Target).

children(Folder, Paths) :-
    directory_files(Folder, Entries),
    subtract(Entries, ['.', '..'], Names),
    msort(Names, Sorted),
    maplist(directory_file_path(Folder), Sorted, Paths).

show(Depth, Path) :-
    file_base_name(Path, Name),
    tab(Depth * 2),
    (   exists_directory(Path)
    ->  format("~w/~n", [Name]),
        children(Path, Paths),
        Deeper is Depth + 1,
        maplist(show(Deeper), Paths)
    ;   size_file(Path, Size),
        format("~w~t~20|~t~d~4+~n", [Name, Size])
    ).

remove(Path) :- exists_file(Path), !, delete_file(Path).
remove(Path) :- children(Path, Paths), maplist(remove, Paths), delete_directory(Path).

main :-
    make_directory(inbox),
    setup_call_cleanup(
        working_directory(Old, inbox),
        ( maplist(create, ['a.txt'-"alpha", 'b.TXT'-"be", 'c.tar.gz'-"packed", 'README'-"read me", '.keep'-""]),
          expand_file_name(*, Files),
          maplist(tidy, Files) ),
        working_directory(_, Old)),
    show(0, inbox),
    expand_file_name('inbox/*/[a-c].*', Found),
    print(Found), nl,
    catch(delete_directory(inbox), error(Formal, _), ( print(Formal), nl )),
    remove(inbox).
