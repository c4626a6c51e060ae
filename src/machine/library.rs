//! The part of the library that is written in Prolog. Its text is built in, and a file is parsed when one of its
//! predicates is first called, with the standard operators and flags whatever the program has set.

use super::{Machine, Result};
use crate::database::{Database, Definition, End, NameSpace, Origin, Predefined};
use crate::dialect::{self, Policies};
use crate::syntax::{DoubleQuotes, Operators, ReadOptions, Reader, Reading};
use crate::term::{AtomTable, Functor};

include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub(super) fn provide(policies: &'static Policies, atoms: &mut AtomTable, database: &mut Database) {
    for &(name, arity, file) in EXPORTS.iter().filter(|_| policies.has_library) {
        let predefined = Predefined { definition: Definition::Unloaded(file), origin: Origin::Library };
        database.provide(Functor::new(atoms.intern(name), arity), predefined);
    }
}

impl Machine {
    /// Reads the library file with this number. The registers and the heap stay as they are.
    #[cold]
    pub fn load_library(&mut self, file: u16) -> Result<()> {
        let (name, mut text) = FILES[usize::from(file)];
        let policies = &dialect::DEFAULT;
        let operators = Operators::standard(policies, &mut self.store.atoms);
        let options =
            ReadOptions { operators: &operators, policies, double_quotes: DoubleQuotes::Codes, original_atoms: true };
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
