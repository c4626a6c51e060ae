//! Finding the text to load, and making it the current input.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::state::Loads;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Result};

/// A file that loads itself ends here, and not at the system's limit on open files or on memory.
const DEEPEST_NESTING: usize = 200;

/// A source that has become the current input.
pub struct Opened {
    /// The name for messages.
    pub name: Rc<str>,
    pub path: Option<PathBuf>,
    /// Whether it is standard input.
    pub is_user: bool,
}

/// The file that `consult(name)` would read.
pub fn find_source(machine: &mut Machine, name: &str) -> Option<PathBuf> {
    let path = machine.streams.file_of(name).ok()??;
    let mut extended = path.clone().into_os_string();
    extended.push(".pl");
    search(machine, &[path, extended.into()])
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
    if input.peek_char()? == Some('#') && input.peek_line()?.is_some_and(|line| line.starts_with("#!")) {
        input.skip_past('\n')?;
    }
    Ok(())
}
