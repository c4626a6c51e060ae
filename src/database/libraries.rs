//! The built-in libraries. A program must ask for those whose names are common words, or that have operators: until its
//! `use_module/1` it sees nothing of them.

use super::Database;
use crate::syntax::OperatorKind::{self, Fy, Xfx, Xfy, Yfx};
use crate::term::Functor;

/// The built-in `library(Name)`, by that name, such as `dcg/basics`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Library(pub &'static str);

impl Library {
    pub const CLPFD: Library = Library("clpfd");

    /// The name of its module, such as `dcg_basics`.
    pub fn module(self) -> String {
        self.0.replace('/', "_")
    }

    /// Whether `name` is [that of its module](Library::module).
    pub fn is_module(self, name: &str) -> bool {
        self.0.bytes().map(|byte| if byte == b'/' { b'_' } else { byte }).eq(name.bytes())
    }

    /// The operators that it exports.
    pub fn operators(self) -> impl Iterator<Item = (u16, OperatorKind, &'static str)> {
        const CLPFD: [(u16, OperatorKind, &[&str]); 9] = [
            (760, Yfx, &["#<==>"]),
            (750, Xfy, &["#==>"]),
            (750, Yfx, &["#<=="]),
            (740, Yfx, &["#\\/"]),
            (730, Yfx, &["#\\"]),
            (720, Yfx, &["#/\\"]),
            (710, Fy, &["#\\"]),
            (700, Xfx, &["#=", "#\\=", "#<", "#>", "#=<", "#>=", "in", "ins"]),
            (450, Xfx, &[".."]),
        ];
        let table: &[_] = if self == Library::CLPFD { &CLPFD } else { &[] };
        table.iter().flat_map(|&(priority, kind, names)| names.iter().map(move |&name| (priority, kind, name)))
    }
}

impl Database {
    /// The library that a program must import to get this predicate.
    pub fn library_of(&self, functor: Functor) -> Option<Library> {
        self.importable.get(&functor).map(|&(library, _)| library)
    }

    /// All that a program gets only by importing it.
    #[cfg(test)]
    pub fn importable(&self) -> impl Iterator<Item = Functor> {
        self.importable.keys().copied()
    }

    /// What a program gets only by importing `library`.
    pub fn exports_of(&self, library: Library) -> impl Iterator<Item = Functor> {
        self.importable.iter().filter(move |(_, (other, _))| *other == library).map(|(&functor, _)| functor)
    }
}
