//! The libraries that a program must ask for. Their names are common words, or they have operators, so until its
//! `use_module/1` a program sees nothing of them.

use super::Database;
use crate::syntax::OperatorKind::{self, Fy, Xfx, Xfy, Yfx};
use crate::term::Functor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    Clpfd,
}

impl Library {
    /// The one that is `library(name)`.
    pub fn named(name: &str) -> Option<Library> {
        (name == Library::Clpfd.name()).then_some(Library::Clpfd)
    }

    pub fn name(self) -> &'static str {
        "clpfd"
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
        CLPFD.into_iter().flat_map(|(priority, kind, names)| names.iter().map(move |&name| (priority, kind, name)))
    }
}

impl Database {
    /// The library that a program must import to get this predicate.
    pub fn library_of(&self, functor: Functor) -> Option<Library> {
        self.importable.get(&functor).map(|&(library, _)| library)
    }

    pub fn exports_of(&self, library: Library) -> impl Iterator<Item = Functor> {
        self.importable.iter().filter(move |(_, (other, _))| *other == library).map(|(&functor, _)| functor)
    }
}
