//! Finding the text to load, and making it the current input.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::state::Loads;
use crate::builtins::text::list_text;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Result};
use crate::term::{Cyclic, Term, atoms};

/// A file that loads itself ends here, and not at the system's limit on open files or on memory.
const DEEPEST_NESTING: usize = 200;

/// No system has paths of more parts. A term with shared parts could stand for any number.
const MOST_PATH_PARTS: usize = 4096;

/// A source that has become the current input.
pub struct Opened {
    /// The name for messages.
    pub name: Rc<str>,
    pub path: Option<PathBuf>,
    /// Whether it is standard input.
    pub is_user: bool,
}

/// The name that a term gives a file to load: an atom or, with the library, codes or `Folder/File`.
pub fn file_name(machine: &Machine, file: Term) -> Result<String> {
    if !machine.policies().has_library {
        return machine.atom_text(file).map(str::to_owned);
    }
    if machine.store.is_cyclic(file) {
        return Err(Cyclic.into());
    }
    let (mut parts, mut pending) = (Vec::new(), vec![file]);
    while let Some(part) = pending.pop() {
        match machine.store.arguments_of(part, atoms::SLASH) {
            _ if parts.len() > MOST_PATH_PARTS => return Err(Error::domain("source_sink", file)),
            Some([folder, name]) => pending.extend([name, folder]),
            None if is_codes(machine, part) => parts.push(list_text(machine, part)?),
            None => parts.push(machine.name_text(part)?.to_owned()),
        }
    }
    Ok(parts.join("/"))
}

/// Whether a term is a file's name as a list of codes, and not a list of files.
pub fn is_codes(machine: &Machine, term: Term) -> bool {
    let first = machine.store.arguments_of(term, atoms::DOT).and_then(|[first, _]| first.as_small());
    first.is_some() && machine.policies().has_library
}

/// The file that `consult(name)` would read.
pub fn find_source(machine: &mut Machine, name: &str) -> Option<PathBuf> {
    let mut path = machine.streams.file_of(name).ok()??;
    if let (Ok(rest), Some(home)) = (path.strip_prefix("~"), std::env::var_os("HOME"))
        && machine.policies().has_library
    {
        path = Path::new(&home).join(rest);
    }
    let mut extended = path.clone().into_os_string();
    extended.push(".pl");
    let mut paths = [path, extended.into()];
    if machine.policies().files_own_predicates {
        paths.reverse();
    }
    search(machine, &paths)
}

/// Like [`find_source`], but adds no `.pl`.
pub fn find_exactly(machine: &mut Machine, name: &str) -> Option<PathBuf> {
    search(machine, &[machine.streams.path(name)])
}

fn search(machine: &mut Machine, paths: &[PathBuf]) -> Option<PathBuf> {
    let looks_beside = machine.policies().looks_beside_loading_file;
    let loading = machine.state::<Loads>().active.last().and_then(|load| load.path.as_deref());
    let folder = loading.and_then(Path::parent).filter(|_| looks_beside);
    let beside = folder.into_iter().flat_map(|folder| paths.iter().map(|path| folder.join(path)));
    beside.chain(paths.iter().cloned()).find(|path| path.metadata().is_ok_and(|found| !found.is_dir()))
}

/// Opens the file, standard stream or window that `name` leads to.
pub fn open(machine: &mut Machine, name: &str) -> Result<Opened> {
    let Some(literal) = machine.streams.file_of(name)? else {
        machine.streams.begin_load_stream(name)?;
        return Ok(Opened { name: name.into(), path: None, is_user: matches!(name, "user" | "stdin" | "user_input") });
    };
    let path = find_source(machine, name).unwrap_or(literal);
    open_file(machine, name, path)
}

pub fn open_file(machine: &mut Machine, name: &str, path: PathBuf) -> Result<Opened> {
    if machine.streams.load_depth() >= DEEPEST_NESTING {
        let note = format!("{DEEPEST_NESTING} loads are under way: does {name} load itself?");
        return Err(Error::new(ErrorNumber::TooManyFiles, Formal::Resource("nested_loads")).with_note(note));
    }
    machine.streams.begin_load(name, &path)?;
    Ok(Opened { name: path.to_string_lossy().into(), path: Some(path), is_user: false })
}

pub fn open_text(machine: &mut Machine, name: &str, text: &str) -> Opened {
    machine.streams.begin_load_text(name, text);
    Opened { name: name.into(), path: None, is_user: false }
}

/// Passes over a first line that starts with `#!`.
pub fn skip_script_line(machine: &mut Machine) -> Result<()> {
    let mut input = machine.streams.input()?;
    // Where text is bytes, a byte-order mark is still there.
    let is_script_line = |line: &str| line.strip_prefix("\u{ef}\u{bb}\u{bf}").unwrap_or(line).starts_with("#!");
    if matches!(input.peek_char()?, Some('#' | '\u{ef}')) && input.peek_line()?.is_some_and(is_script_line) {
        input.skip_past('\n')?;
    }
    Ok(())
}
