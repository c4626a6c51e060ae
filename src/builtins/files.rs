//! Files and folders: asking about them, making, moving and deleting them, and the working folder.

use std::ffi::CString;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::file_names::{absolute, name_of_file};
use super::system::variable;
use super::text::{any_text, atom_list};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::stream::StreamError;
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("exists_file", exists_file).in_library(),
    det!("delete_file", delete_file).in_library(),
    det!("exists_directory", exists_directory).extension(),
    det!("access_file", access_file).extension(),
    det!("size_file", size_file).extension(),
    det!("time_file", time_file).extension(),
    det!("rename_file", rename_file).extension(),
    det!("make_directory", make_directory).extension(),
    det!("delete_directory", delete_directory).extension(),
    det!("directory_files", directory_files).extension(),
    det!("working_directory", working_directory).extension(),
    det!("tmp_file", tmp_file).extension(),
];

/// What a built-in was about to do, and to what kind of thing, in the words of its error terms.
#[derive(Clone, Copy)]
struct Attempt(&'static str, &'static str);

impl Attempt {
    /// Applies `operation` to the path that `file` names.
    fn on<T>(self, machine: &Machine, file: Term, operation: impl FnOnce(&Path) -> io::Result<T>) -> Result<T> {
        let name = name_of_file(machine, file)?;
        operation(&machine.streams.path(&name)).map_err(|cause| self.error(file, name, cause))
    }

    fn error(self, file: Term, name: String, cause: io::Error) -> Error {
        let Attempt(action, kind) = self;
        let formal = match cause.kind() {
            // SWI-Prolog has an existence error for a file that is in the way, too.
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::AlreadyExists => Formal::Existence(kind, file),
            _ => Formal::Permission(action, kind, file),
        };
        Error::new(ErrorNumber::CannotOpen, formal).with_note(StreamError::CannotOpen(name, cause).to_string())
    }
}

fn path_of(machine: &Machine, file: Term) -> Result<PathBuf> {
    Ok(machine.streams.path(&name_of_file(machine, file)?))
}

/// `exists_file(+File)`
fn exists_file(machine: &mut Machine, [file]: [Term; 1]) -> Outcome {
    Ok(path_of(machine, file)?.is_file())
}

/// `exists_directory(+Folder)`
fn exists_directory(machine: &mut Machine, [folder]: [Term; 1]) -> Outcome {
    Ok(path_of(machine, folder)?.is_dir())
}

/// What a program wants to do with a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Nothing,
    Exist,
    Read,
    Write,
    Execute,
    Search,
}

impl Access {
    pub fn named(machine: &Machine, mode: Term) -> Result<Access> {
        Ok(match machine.atom_text(mode)? {
            "none" => Access::Nothing,
            "exist" => Access::Exist,
            "read" => Access::Read,
            "write" | "append" => Access::Write,
            "execute" => Access::Execute,
            "search" => Access::Search,
            _ => return Err(Error::domain("io_mode", mode)),
        })
    }

    pub fn is_granted(self, path: &Path) -> bool {
        match self {
            Access::Nothing => true,
            Access::Exist => path.exists(),
            Access::Read => is_permitted(path, libc::R_OK),
            Access::Write if path.exists() => is_permitted(path, libc::W_OK),
            Access::Write => is_permitted(&path.with_file_name("."), libc::W_OK),
            Access::Execute => is_permitted(path, libc::X_OK),
            Access::Search => path.is_dir() && is_permitted(path, libc::X_OK),
        }
    }
}

fn is_permitted(path: &Path, mode: libc::c_int) -> bool {
    // SAFETY: the argument is a valid C string.
    CString::new(path.as_os_str().as_bytes()).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), mode) } == 0)
}

/// `access_file(+File, +Mode)`
fn access_file(machine: &mut Machine, [file, mode]: [Term; 2]) -> Outcome {
    Ok(Access::named(machine, mode)?.is_granted(&path_of(machine, file)?))
}

fn metadata(machine: &Machine, action: &'static str, file: Term) -> Result<Metadata> {
    Attempt(action, "file").on(machine, file, |path| path.metadata())
}

/// `size_file(+File, -Bytes)`
fn size_file(machine: &mut Machine, [file, size]: [Term; 2]) -> Outcome {
    let bytes = metadata(machine, "size", file)?.len();
    Ok(machine.unify(size, machine.store.integer(bytes as i64)))
}

/// `time_file(+File, -Stamp)`: when it was last changed.
fn time_file(machine: &mut Machine, [file, stamp]: [Term; 2]) -> Outcome {
    let found = metadata(machine, "time", file)?;
    Ok(machine.unify(stamp, machine.store.real(found.mtime() as f64 + found.mtime_nsec() as f64 / 1e9)))
}

/// `delete_file(+File)`
fn delete_file(machine: &mut Machine, [file]: [Term; 1]) -> Outcome {
    Attempt("delete", "file").on(machine, file, |path| fs::remove_file(path)).map(|()| true)
}

/// `rename_file(+Old, +New)`
fn rename_file(machine: &mut Machine, [old, new]: [Term; 2]) -> Outcome {
    let (from, to) = (name_of_file(machine, old)?, name_of_file(machine, new)?);
    let outcome = fs::rename(machine.streams.path(&from), machine.streams.path(&to));
    outcome.map(|()| true).map_err(|cause| Attempt("rename", "file").error(old, format!("{from} to {to}"), cause))
}

/// `make_directory(+Folder)`
fn make_directory(machine: &mut Machine, [folder]: [Term; 1]) -> Outcome {
    Attempt("create", "directory").on(machine, folder, |path| fs::create_dir(path)).map(|()| true)
}

/// `delete_directory(+Folder)`
fn delete_directory(machine: &mut Machine, [folder]: [Term; 1]) -> Outcome {
    Attempt("delete", "directory").on(machine, folder, |path| fs::remove_dir(path)).map(|()| true)
}

/// The names in a folder: `.` and `..`, and then the others in order.
pub fn entries(machine: &Machine, folder: &Path) -> io::Result<Vec<String>> {
    let mut names = vec![".".to_owned(), "..".to_owned()];
    for entry in fs::read_dir(folder)? {
        names.push(machine.streams.text_of(&entry?.file_name()));
    }
    names[2..].sort_unstable();
    Ok(names)
}

/// `directory_files(+Folder, -Names)`
fn directory_files(machine: &mut Machine, [folder, list]: [Term; 2]) -> Outcome {
    let kind = if path_of(machine, folder)?.exists() { "directory" } else { "file" };
    let names = Attempt("read", kind).on(machine, folder, |path| entries(machine, path))?;
    let names = atom_list(machine, names.iter().map(String::as_str));
    Ok(machine.unify(list, names))
}

/// `working_directory(-Old, +New)`
fn working_directory(machine: &mut Machine, [old, new]: [Term; 2]) -> Outcome {
    // The folder may have been deleted, and a program must still be able to leave it.
    let present = absolute(machine, "").unwrap_or_else(|_| "./".into());
    let present = machine.store.atom(&present);
    if !machine.unify(old, present) {
        return Ok(false);
    }
    let new = new.dereference();
    if new != present {
        let name = name_of_file(machine, new)?;
        let folder = machine.streams.path(&absolute(machine, &name)?);
        // Looking at `.` in it fails for whatever reason entering it would.
        folder.join(".").metadata().map_err(|cause| Attempt("chdir", "directory").error(new, name, cause))?;
        machine.streams.set_folder(folder);
    }
    Ok(true)
}

/// `tmp_file(+Word, -File)`: the name is random, so that nobody can put a file or a link there beforehand.
fn tmp_file(machine: &mut Machine, [word, file]: [Term; 2]) -> Outcome {
    let folder = variable(machine, "TMPDIR").filter(|folder| !folder.is_empty()).unwrap_or_else(|| "/tmp".into());
    let word = any_text(machine, word)?.replace(['/', '\0'], "_");
    let name = absolute(machine, &format!("{folder}/prolog_{word}_{:016x}", fastrand::Rng::new().u64(..)))?;
    let path = machine.streams.path(&name);
    machine.streams.delete_at_end(path);
    let name = machine.store.atom(&name);
    Ok(machine.unify(file, name))
}
