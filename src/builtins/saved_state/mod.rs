//! Saved states: `save/1` and `restore/1`. The format is described in `docs/saved-states.md`.
//!
//! A file is read, checked and decoded to an [`Image`] before anything of the running state is touched.

mod bytes;
mod file;
mod image;
mod modules;
mod restore;
mod save;
mod terms;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use file::{Refusal, StateFailure};
use image::Image;
use rustc_hash::FxHashMap;

use crate::database::RootSet;
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, State, Step, control, det};
use crate::stream::StreamError;
use crate::term::{Atom, Term};

// `restore/1` may change the occurs check, which a `det!` built-in must not.
pub const BUILTINS: &[Builtin] = &[det!("save", save).addition(), control!("restore", restore).addition()];

/// The hidden and private atoms of the state that this run last saved to each file, with the checksum of its body.
/// Restoring it gives back these very atoms, so that the program which does so can go on calling its private
/// predicates.
#[derive(Default)]
struct Saved(FxHashMap<PathBuf, (u32, Vec<(usize, Atom)>)>);

impl State for Saved {
    fn report(&self, roots: &mut RootSet) {
        self.0.values().flat_map(|(_, atoms)| atoms).for_each(|&(_, atom)| roots.atom(atom));
    }
}

/// The name that a term gives, and the file that this leads to.
fn locate(machine: &Machine, file: Term) -> Result<(String, PathBuf)> {
    let name = machine.name_text(file)?;
    let path = machine.streams.file_of(name)?.ok_or_else(|| Box::new(StreamError::NotSeekable(name.into())))?;
    Ok((name.to_owned(), path))
}

/// The dialect of the state in a file, unless that cannot be restored anyway.
pub fn dialect_of(path: &Path) -> Option<&'static Policies> {
    // A pipe is never looked into, since that would consume it.
    let (_, body) = file::read(File::open(Some(path).filter(|path| path.is_file())?).ok()?).ok()?;
    bytes::Decoder(&body).choice(&image::DIALECTS).ok()
}

/// `save(+File)`
fn save(machine: &mut Machine, [file]: [Term; 1]) -> Outcome {
    let (name, path) = locate(machine, file)?;
    let (body, atoms) = save::encode(machine)?;
    file::write(&path, &body).map_err(|failure| match failure {
        StateFailure::Create(cause) => Box::new(StreamError::CannotCreate(name, cause)),
        StateFailure::Write(cause) => Box::new(StreamError::Io(name, cause)),
    })?;
    let hidden: Vec<_> =
        atoms.into_iter().enumerate().filter(|&(_, atom)| !machine.store.atoms.is_original(atom)).collect();
    if !hidden.is_empty() {
        machine.state::<Saved>().0.insert(path, (crc32fast::hash(&body), hidden));
    }
    Ok(true)
}

/// `restore(+File)`
fn restore(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    let (name, path) = locate(machine, file)?;
    let wrong_file =
        |note: String| Error::new(ErrorNumber::NotASavedState, Formal::Domain("saved_state", file)).with_note(note);
    let damaged = || {
        Error::new(ErrorNumber::DamagedState, Formal::Domain("saved_state", file))
            .with_note(format!("{name} is damaged or cut short"))
    };
    let unreadable = |cause: io::Error| Error::from(Box::new(StreamError::CannotOpen(name.clone(), cause)));
    let (version, body) = file::read(File::open(&path).map_err(unreadable)?).map_err(|refusal| match refusal {
        Refusal::NotAState => wrong_file(format!("{name} was not written by save/1")),
        Refusal::OtherVersion(version) => {
            wrong_file(format!("{name} has format {version}, and this release reads formats up to {}", file::VERSION))
        }
        Refusal::Damaged => damaged(),
        Refusal::Unreadable(cause) => unreadable(cause),
    })?;
    let image = Image::decode(version, &body).map_err(|_| damaged())?;
    if image.policies != machine.policies() {
        let with = if image.policies.name.is_some() { "with" } else { "without" };
        let option = image.policies.name.or(machine.policies().name).unwrap_or_default();
        return Err(wrong_file(format!("{name} was saved {with} --{option}, and must be restored {with} it")));
    }
    let (saved, checksum) = (&machine.state::<Saved>().0, crc32fast::hash(&body));
    let known = saved.values().find(|(other, _)| *other == checksum).map(|(_, atoms)| atoms.clone());
    // Making room for the values may collect garbage, after which an error still finds its goal in the registers.
    machine.set_arguments(&[file.dereference()]);
    restore::install(machine, &image, &known.unwrap_or_default())?;
    Ok(Step::Proceed)
}
