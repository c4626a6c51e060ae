//! Loading where files own their predicates: the steps that the library's `load_files/2` is made of, and what a
//! program can ask about its files.

use std::path::{Path, PathBuf};

use super::session::{begin, begin_file};
use super::state::{self, Loads, Manner};
use super::{find_source, opening};
use crate::database::{NameSpace, Predicate};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, control, det};
use crate::term::{Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    for_owners(det!("$source_path", source_path)),
    for_owners(control!("$load_into", load_into)),
    for_owners(control!("$include", include)),
    for_owners(det!("$is_loaded", is_loaded)),
    for_owners(det!("$has_changed", has_changed)),
    det!("$hook_modules", hook_modules).in_library(),
    for_owners(det!("$module_of_file", module_of_file)),
    for_owners(control!("source_file", source_file)),
    for_owners(control!("prolog_load_context", load_context)),
    for_owners(det!("style_check", style_check)),
];

const fn for_owners(builtin: Builtin) -> Builtin {
    builtin.in_library().only_if(|policies| policies.files_own_predicates)
}

pub(super) fn path_atom(machine: &mut Machine, path: &Path) -> Term {
    machine.core.store.atom(&machine.streams.text_of(path.as_os_str()))
}

fn canonical(machine: &Machine, path: Term) -> Option<PathBuf> {
    machine.streams.file_of(machine.atom_text(path).ok()?).ok()??.canonicalize().ok()
}

/// `$source_path(+Name, -Path)`: the file that a text or `Folder/File` means, or the name of a stream such as `user`.
fn source_path(machine: &mut Machine, [file, path]: [Term; 2]) -> Outcome {
    let name = opening::file_name(machine, file)?;
    let found = match find_source(machine, &name) {
        Some(found) => path_atom(machine, &found),
        None if machine.streams.file_of(&name)?.is_none() => machine.store.atom(&name),
        None => return Ok(false),
    };
    Ok(machine.unify(path, found))
}

fn load(machine: &mut Machine, path: Term, manner: Manner, space: NameSpace) -> Next {
    let name = machine.atom_text(path)?.to_owned();
    if let Some(path) = machine.streams.file_of(&name)? {
        return begin_file(machine, path, manner, space);
    }
    let opened = opening::open(machine, &name)?;
    begin(machine, opened, manner, space)
}

/// `$load_into(+Module, +Path)`
fn load_into(machine: &mut Machine, [module, path]: [Term; 2]) -> Next {
    let space = machine.space_named(machine.atom(module)?);
    load(machine, path, Manner::Add, space)
}

/// `$include(+Path)`
fn include(machine: &mut Machine, [path]: [Term; 1]) -> Next {
    if machine.state::<Loads>().active.is_empty() {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Permission("include", "source_sink", path));
        return Err(error.with_note("`include` works only as a directive in a file"));
    }
    load(machine, path, Manner::Include, machine.source_module.space)
}

/// `$is_loaded(+Path)`: if so, whatever is running counts as having asked for the file.
fn is_loaded(machine: &mut Machine, [path]: [Term; 1]) -> Outcome {
    let path = canonical(machine, path);
    let files = &machine.state::<Loads>().files;
    let loaded = path.filter(|path| files.find(path).is_some_and(|file| files.all[file].is_loaded()));
    Ok(loaded.map(|path| state::request(machine, &path)).is_some())
}

/// `$has_changed(+Path)`: the file, or one that it includes, is not what it was when it was loaded.
fn has_changed(machine: &mut Machine, [path]: [Term; 1]) -> Outcome {
    let path = canonical(machine, path);
    let files = &machine.state::<Loads>().files;
    Ok(path.and_then(|path| files.find(&path)).is_some_and(|file| files.all[file].has_changed()))
}

/// `$hook_modules(+Module, +Name, -Modules)`: those of `Module`, `user` and `system` that have clauses for `Name/2`.
/// A module without a hook of its own sees that of `user`, which must not run twice. A check runs no hook.
fn hook_modules(machine: &mut Machine, [module, name, modules]: [Term; 3]) -> Outcome {
    let own = machine.space_named(machine.atom(module)?);
    let system = NameSpace::Module(machine.store.atoms.intern_original("system"));
    let (functor, mut hooks, mut names) = (Functor::new(machine.atom(name)?, 2), Vec::new(), Vec::new());
    for space in [own, NameSpace::Program, system] {
        let hook = machine.database.mentioned(space, functor).map(Predicate::original);
        if let Some(hook) =
            hook.filter(|hook| hook.clause_count() > 0 && !hooks.contains(hook) && !machine.is_checking())
        {
            hooks.push(hook);
            names.push(Term::from(space.name()));
        }
    }
    Ok(machine.unify(modules, machine.store.list(names)))
}

/// `$module_of_file(+Path, -Module)`: the file declares this module.
fn module_of_file(machine: &mut Machine, [path, module]: [Term; 2]) -> Outcome {
    let Some(path) = canonical(machine, path) else { return Ok(false) };
    let found = machine.database.modules().find(|(_, known)| known.file.as_ref() == Some(&path));
    Ok(found.is_some_and(|(name, _)| machine.unify(module, name.into())))
}

/// `source_file(?File)`
fn source_file(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    let loaded = machine.state::<Loads>().files.all.iter().filter(|known| known.is_loaded());
    let paths: Vec<PathBuf> = loaded.map(|known| known.path.clone()).collect();
    let paths: Vec<Term> = paths.iter().map(|path| path_atom(machine, path)).collect();
    machine.unify_each(file, paths)
}

/// The path of the file that the first clause of `predicate` is written in.
pub(super) fn path_of(machine: &mut Machine, predicate: Predicate) -> Option<PathBuf> {
    let files = &machine.state::<Loads>().files;
    Some(files.all[files.owner(predicate.clauses().next()?.source.get())?].path.clone())
}

/// [`path_of`], as an atom.
pub fn file_of(machine: &mut Machine, predicate: Predicate) -> Option<Term> {
    path_of(machine, predicate).map(|path| path_atom(machine, &path))
}

/// While something is being loaded: its canonical path, if it is a file. An included file is part of the outer one.
pub fn file_being_loaded(machine: &mut Machine) -> Option<Option<PathBuf>> {
    let loads = machine.state::<Loads>();
    let owner = loads.unit()?.stretch.and_then(|stretch| stretch.owner);
    Some(owner.map(|file| loads.files.all[file].path.clone()))
}

/// `prolog_load_context(?Key, ?Value)`
fn load_context(machine: &mut Machine, [key, value]: [Term; 2]) -> Next {
    let source = file_being_loaded(machine).flatten();
    let file = machine.state::<Loads>().active.last().and_then(|load| load.path.as_ref()?.canonicalize().ok());
    let paths = [
        ("source", source.as_deref()),
        ("file", file.as_deref()),
        ("directory", file.as_deref().and_then(Path::parent)),
    ];
    let mut entries =
        vec![("module", machine.source_module.space.name().into()), ("dialect", machine.store.atom("swi"))];
    entries.extend(paths.into_iter().filter_map(|(name, path)| Some((name, path_atom(machine, path?)))));
    let pair = |(name, found)| {
        let name = machine.store.atom(name);
        machine.store.cons(name, found)
    };
    let pairs: Vec<Term> = entries.into_iter().map(pair).collect();
    machine.unify_each(machine.store.cons(key, value), pairs)
}

/// `style_check(+Change)`: `+Name` turns a warning on, `-Name` turns it off, and `?(Name)` says whether it is on.
fn style_check(machine: &mut Machine, [changes]: [Term; 1]) -> Outcome {
    for change in machine.one_or_list(changes)? {
        let signed = machine.store.as_compound(change).filter(|signed| signed.arity() == 1);
        let signed = signed.ok_or_else(|| Error::wrong_type("style_check", change))?;
        let name = machine.atom_text(signed.argument(0))?.to_owned();
        let leniency = &mut machine.state::<Loads>().leniency;
        let is_off = match name.as_str() {
            "singleton" => &mut leniency.singletons,
            "discontiguous" => &mut leniency.scattered_clauses,
            // SWI-Prolog has these warnings too. Here they are always off.
            "no_effect" | "var_branches" | "charset" | "atom" | "dollar" | "string" => &mut true,
            _ => return Err(Error::domain("style_name", signed.argument(0))),
        };
        match signed.name() {
            sign @ (atoms::PLUS | atoms::MINUS) => *is_off = sign == atoms::MINUS,
            _ if *is_off => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}
