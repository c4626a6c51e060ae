//! The part of the library that is written in Prolog. Its text is built in, and a file is parsed when one of its
//! predicates is first called, with the standard operators and flags whatever the program has set.
//!
//! The files of `lib/modern/` are for the dialect with SWI-Prolog's predicates. There, each takes the place of the file
//! in `lib/` that has the same name. All are written in the default dialect's syntax.

use super::protection::is_protected;
use super::{Machine, Result};
use crate::database::{Database, Definition, End, Library, MetaArguments, NameSpace, Origin, Predefined};
use crate::dialect::{self, Policies};
use crate::syntax::{Operators, Quotes, ReadOptions, Reader, Reading};
use crate::term::{AtomTable, Functor};

/// A public predicate.
pub struct Export {
    pub name: &'static str,
    pub arity: usize,
    meta: MetaArguments,
    /// The number of its file.
    file: u16,
    /// The value of `has_swi_predicates` that its file is for, unless that is for both.
    only_if: Option<bool>,
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// What `use_module(library(Name))` accepts, beside a [`Library`]. All of this is there without being asked for.
const LIBRARY_NAMES: [&str; 28] = [
    "aggregate",
    "apply",
    "apply_macros",
    "assoc",
    "between",
    "dcgs",
    "debug",
    "dif",
    "error",
    "format",
    "gensym",
    "listing",
    "lists",
    "ordsets",
    "pairs",
    "random",
    "readutil",
    "solution_sequences",
    "sort",
    "statistics",
    "strings",
    "system",
    "tabling",
    "terms",
    "time",
    "wfs",
    "when",
    "yall",
];

pub fn is_library_name(name: &str) -> bool {
    LIBRARY_NAMES.contains(&name) || Library::named(name).is_some()
}

/// The library that the file with this number belongs to, if a program must import that.
fn library_of(file: u16) -> Option<Library> {
    Library::named(FILES[usize::from(file)].0.strip_prefix("lib/")?.strip_suffix(".pl")?)
}

impl Export {
    /// Where a program must import it from, if it must. A helper that is passed as a goal is always within reach.
    pub fn library(&self) -> Option<Library> {
        library_of(self.file).filter(|_| !self.name.starts_with('$'))
    }
}

/// Whether the predicates of the file with this number are built in, and not part of a library, in other Prologs.
pub fn holds_built_ins(file: u16) -> bool {
    let (name, _) = FILES[usize::from(file)];
    name.starts_with("lib/modern/") || matches!(name, "lib/attributes.pl" | "lib/control.pl" | "lib/solutions.pl")
}

/// Whether the file with this number came after the first release.
fn holds_extensions(file: u16) -> bool {
    matches!(FILES[usize::from(file)].0, "lib/attributes.pl" | "lib/dif.pl" | "lib/when.pl")
}

/// The extensions that `use_module(library(Name))` asks for.
pub fn exports_of_library(name: &str) -> impl Iterator<Item = &'static Export> + use<> {
    let path = format!("lib/{name}.pl");
    EXPORTS.iter().filter(move |export| FILES[usize::from(export.file)].0 == path && holds_extensions(export.file))
}

pub fn exports(policies: &Policies) -> impl Iterator<Item = &'static Export> {
    let is_for_dialect = |export: &&Export| export.only_if.is_none_or(|wanted| wanted == policies.has_swi_predicates);
    EXPORTS.iter().filter(|_| policies.has_library).filter(is_for_dialect)
}

pub(super) fn provide(policies: &'static Policies, atoms: &mut AtomTable, database: &mut Database) {
    for export @ &Export { name, arity, meta, file, .. } in exports(policies) {
        let (definition, origin) = (Definition::Unloaded(file), Origin::Library);
        let (is_protected, is_extension) =
            (is_protected(policies, name, arity, origin), holds_extensions(file) && !name.starts_with('$'));
        let predefined = Predefined { definition, origin, meta, is_protected, is_extension };
        database.provide(Functor::new(atoms.intern(name), arity), predefined, export.library());
    }
}

impl Machine {
    /// Reads the library file with this number. The registers and the heap stay as they are.
    #[cold]
    pub fn load_library(&mut self, file: u16) -> Result<()> {
        let (name, source) = FILES[usize::from(file)];
        let marks = ["$left", "$even", "$right"].into_iter().zip(self.policies().balance_marks.split(' '));
        let source = marks.fold(source.to_owned(), |source, (place, mark)| source.replace(place, mark));
        let mut text = source.as_str();
        let policies = &dialect::DEFAULT;
        let mut operators = Operators::standard(policies, &mut self.store.atoms);
        for (priority, kind, name) in library_of(file).into_iter().flat_map(Library::operators) {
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
                    unreachable!("{name}: syntax error before {:.40}", &text[error.offset..])
                }
                Reading::End { .. } | Reading::NeedMore => return Ok(()),
            }
        }
    }
}
