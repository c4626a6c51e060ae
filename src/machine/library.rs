//! The part of the library that is written in Prolog. Its text is built in, and a file is parsed when one of its
//! predicates is first called, with the standard operators and flags whatever the program has set.
//!
//! `lib/README.md` describes the files, and `build.rs` makes the tables of them and their public predicates.

use super::protection::is_protected;
use super::{Machine, Result};
use crate::database::{Database, Definition, End, Library, MetaArguments, NameSpace, Origin, Predefined};
use crate::dialect::{self, Policies};
use crate::syntax::{Operators, Quotes, ReadOptions, Reader, Reading};
use crate::term::{AtomTable, Functor};

/// A file of `lib/`.
struct File {
    path: &'static str,
    /// It is `library(name)`. Without a name it holds what other Prologs build in.
    name: Option<&'static str>,
    /// A program sees none of its predicates until it imports them.
    needs_import: bool,
    /// What it exports without defining it: `name/arity` and `library(name)`, separated by blanks.
    also: &'static str,
    text: &'static str,
}

/// A public predicate.
pub struct Export {
    pub name: &'static str,
    pub arity: usize,
    meta: MetaArguments,
    /// The number of its file.
    file: u16,
    /// The value of `has_swi_predicates` that its file is for, unless that is for both.
    only_if: Option<bool>,
    is_extension: bool,
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

impl File {
    fn library(&self) -> Option<Library> {
        self.name.map(Library)
    }
}

/// The built-in library with this name, such as `dcg/basics`.
pub fn library_named(name: &str) -> Option<Library> {
    FILES.iter().find(|file| file.name == Some(name))?.library()
}

/// The built-in library that is the module with this name, such as `dcg_basics`.
pub fn library_of_module(name: &str) -> Option<Library> {
    FILES.iter().filter_map(File::library).find(|library| library.is_module(name))
}

/// Whether the predicates of the file with this number are built in, and not part of a library, in other Prologs.
pub fn holds_built_ins(file: u16) -> bool {
    FILES[usize::from(file)].name.is_none()
}

impl Export {
    /// Where a program must import it from, if it must. A helper that is passed as a goal is always within reach.
    fn library(&self) -> Option<Library> {
        let file = &FILES[usize::from(self.file)];
        file.library().filter(|_| file.needs_import && !self.name.starts_with('$'))
    }
}

pub fn exports(policies: &Policies) -> impl Iterator<Item = &'static Export> {
    let is_for_dialect = |export: &&Export| export.only_if.is_none_or(|wanted| wanted == policies.has_swi_predicates);
    EXPORTS.iter().filter(|_| policies.has_library).filter(is_for_dialect)
}

pub(super) fn provide(policies: &'static Policies, atoms: &mut AtomTable, database: &mut Database) {
    for export @ &Export { name, arity, meta, file, is_extension, .. } in exports(policies) {
        let (definition, origin) = (Definition::Unloaded(file), Origin::Library);
        let is_protected = is_protected(policies, name, arity, origin);
        let predefined = Predefined { definition, origin, meta, is_protected, is_extension };
        database.provide(Functor::new(atoms.intern(name), arity), predefined, export.library());
    }
}

impl Machine {
    /// What `library` exports in this dialect.
    pub fn library_exports(&mut self, library: Library) -> Vec<Functor> {
        let file_of = |export: &Export| &FILES[usize::from(export.file)];
        let own = exports(self.policies()).filter(|export| file_of(export).library() == Some(library));
        let mut names: Vec<(&str, usize)> = own.map(|export| (export.name, export.arity)).collect();
        let mut functors = Vec::from_iter(self.database.exports_of(library));
        let file = FILES.iter().find(|file| file.library() == Some(library));
        for item in file.into_iter().flat_map(|file| file.also.split_whitespace()) {
            match item.strip_prefix("library(").and_then(|rest| rest.strip_suffix(')')) {
                Some(other) => functors.extend(self.library_exports(Library(other))),
                None => names.extend(item.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse().ok()?)))),
            }
        }
        for (name, arity) in names.into_iter().filter(|(name, _)| !name.starts_with('$')) {
            let functor = Functor::new(self.store.atoms.intern_original(name), arity);
            functors.extend(self.database.provided(functor).map(|_| functor));
        }
        functors
    }

    /// Reads the library file with this number. The registers and the heap stay as they are.
    #[cold]
    pub fn load_library(&mut self, file: u16) -> Result<()> {
        let file @ File { path, text: source, .. } = &FILES[usize::from(file)];
        let marks = ["$left", "$even", "$right"].into_iter().zip(self.policies().balance_marks.split(' '));
        let source = marks.fold(source.to_string(), |source, (place, mark)| source.replace(place, mark));
        let mut text = source.as_str();
        let policies = &dialect::DEFAULT;
        let mut operators = Operators::standard(policies, &mut self.store.atoms);
        for (priority, kind, name) in file.library().into_iter().flat_map(Library::operators) {
            operators
                .define(self.store.atoms.intern_original(name), priority, kind)
                .expect("none is a postfix operator");
        }
        let options =
            ReadOptions { operators: &operators, policies, quotes: Quotes::standard(policies), original_atoms: true };
        let (mut reader, mark) = (Reader::default(), self.store.mark());
        loop {
            match reader.read(&mut self.store, text, true, &options) {
                Reading::Term { term, consumed, .. } => {
                    let (head, body) = self.clause_parts(term)?;
                    let predicate = self.database.predicate_in(NameSpace::Library, head.functor);
                    self.database.add(&self.core.store, predicate, head, body, End::Back)?;
                    self.store.reset(mark);
                    text = &text[consumed..];
                }
                Reading::Error { error, .. } => {
                    unreachable!("{path}: syntax error before {:.40}", &text[error.offset..])
                }
                Reading::End { .. } | Reading::NeedMore => return Ok(()),
            }
        }
    }
}

#[cfg(test)]
mod tests;
