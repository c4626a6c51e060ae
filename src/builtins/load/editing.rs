//! `edit/0,1`: the user's editor on a file or a predicate, and then `make/0`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::state::Loads;
use super::{context, find_source, make, opening};
use crate::builtins::database::listing::named;
use crate::builtins::system;
use crate::database::{NameSpace, Predicate};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Result, control};
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] =
    &[control!("edit", edit_file_at_hand).extension(), control!("edit", edit).meta(":").extension()];

/// A file, and perhaps a line in it.
type Target = (PathBuf, Option<u64>);

/// `edit`
fn edit_file_at_hand(machine: &mut Machine, []: [Term; 0]) -> Next {
    let Some(path) = machine.state::<Loads>().file_at_hand.clone() else {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Existence("file", machine.store.atom("loaded")));
        return Err(error.with_note("no file has been loaded; name one, as in edit(file('new.pl'))"));
    };
    open(machine, (path, None))
}

/// `edit(:What)`: a file, a predicate's name or indicator, or `file(Name)` for a file that need not exist.
fn edit(machine: &mut Machine, [what]: [Term; 1]) -> Next {
    let (space, what) = machine.strip_module(what, NameSpace::Program)?;
    let file = machine.store.atoms.intern("file");
    if let Some([name]) = machine.store.arguments_of(what, file) {
        let name = opening::file_name(machine, name)?;
        let path = find_source(machine, &name).unwrap_or_else(|| machine.streams.path(&name));
        return open(machine, (path, None));
    }
    if what.is_unbound() {
        return Err(Error::instantiation());
    }
    let target = match predicate_target(machine, space, what)? {
        Some(target) => Some(target),
        None => opening::file_name(machine, what).ok().and_then(|name| Some((file_named(machine, &name)?, None))),
    };
    let Some(target) = target else {
        let error = Error::new(ErrorNumber::CannotOpen, Formal::Existence("source_sink", what));
        return Err(error.with_note("it names no file, and no predicate from a file; edit(file(Name)) starts a file"));
    };
    open(machine, target)
}

/// The first clause of the predicate, or of the first among those with this name.
fn predicate_target(machine: &mut Machine, space: NameSpace, what: Term) -> Result<Option<Target>> {
    let has_arity = |name| machine.store.arguments_of(what, name).is_some_and(|[_, arity]| arity.as_small().is_some());
    if what.as_atom().is_none() && ![atoms::SLASH, atoms::QUOTIENT].into_iter().any(has_arity) {
        return Ok(None);
    }
    let mut predicates = named(machine, space, what)?;
    predicates.retain(|predicate| predicate.clause_count() > 0);
    if predicates.is_empty() {
        // It may be private to some module.
        for space in machine.database.modules().map(|(name, _)| NameSpace::Module(name)).collect::<Vec<_>>() {
            predicates.extend(named(machine, space, what)?);
        }
    }
    Ok(predicates.into_iter().filter_map(|predicate| start_of(machine, predicate)).min())
}

/// A clause from a saved state knows only its file.
fn start_of(machine: &mut Machine, predicate: Predicate) -> Option<Target> {
    let mut lines = predicate.clauses().filter_map(|clause| machine.database.line_of(clause));
    let written = lines.find_map(|start| Some((start.path?, Some(start.line))));
    written.or_else(|| Some((context::path_of(machine, predicate)?, None)))
}

/// The file that `consult/1` would read, or else a loaded one with this name in any folder.
fn file_named(machine: &mut Machine, name: &str) -> Option<PathBuf> {
    find_source(machine, name).or_else(|| {
        let mut loaded = machine.state::<Loads>().files.all.iter().map(|file| &file.path);
        loaded.find(|path| path.ends_with(name) || path.with_extension("").ends_with(name)).cloned()
    })
}

fn open(machine: &mut Machine, (path, line): Target) -> Next {
    // An absolute path cannot pass for an option.
    let path = std::path::absolute(&path).unwrap_or(path);
    let mut choices = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| system::variable(machine, name));
    let editor = choices.find(|editor| !editor.trim().is_empty()).unwrap_or_else(|| "vi".to_owned());
    // The variable may hold options, so the shell reads it. The name of the file reaches the editor as it is.
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(machine.streams.native(&format!("{editor} \"$@\""))).arg("sh");
    let status = system::run(machine, command.args(arguments(&editor, &path, line)))?;
    if matches!(status, 126 | 127) {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Existence("editor", machine.store.atom(&editor)));
        return Err(error.with_note("set VISUAL or EDITOR to the command of your editor"));
    }
    machine.state::<Loads>().file_at_hand = Some(path);
    make::make(machine, [])
}

/// Most editors take `+LINE FILE`.
fn arguments(editor: &str, path: &Path, line: Option<u64>) -> Vec<OsString> {
    let Some(line) = line else { return vec![path.into()] };
    let mut place = OsString::from(path);
    place.push(format!(":{line}"));
    match editor.split_whitespace().next().and_then(|program| program.rsplit('/').next()) {
        Some("code" | "codium") => vec!["--goto".into(), place],
        Some("subl" | "zed") => vec![place],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}
