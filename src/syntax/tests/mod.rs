//! Tests of reading and writing, through the module's public face.

mod reading;
mod round_trip;
mod writing;

use super::*;
use crate::dialect::{self, Policies};
use crate::term::{Store, Term};

struct Bench {
    store: Store,
    operators: Operators,
    reader: Reader,
    policies: &'static Policies,
}

impl Bench {
    fn new(policies: &'static Policies) -> Bench {
        let mut store = Store::new(1 << 25, 0).unwrap();
        let operators = Operators::standard(policies, &mut store.atoms);
        Bench { store, operators, reader: Reader::default(), policies }
    }

    fn declare(&mut self, priority: u16, kind: &str, names: &[&str]) {
        for name in names {
            let kind = OperatorKind::from_name(kind).unwrap();
            self.operators.define(self.store.atoms.intern(name), priority, kind).unwrap();
        }
    }

    fn read(&mut self, text: &str, complete: bool) -> Reading {
        let (operators, policies) = (&self.operators, self.policies);
        let options = ReadOptions { operators, policies, quotes: Quotes::standard(policies), original_atoms: false };
        self.reader.read(&mut self.store, text, complete, &options)
    }

    /// The term that `text` spells, without a dot.
    fn term(&mut self, text: &str) -> Term {
        match self.read(&format!("{text} ."), true) {
            Reading::Term { term, .. } => term,
            other => panic!("{text}: {other:?}"),
        }
    }

    fn text(&self, term: Term, options: &WriteOptions) -> String {
        let mut out = String::new();
        write_term(&mut out, &self.store, &self.operators, term, options).unwrap();
        out
    }

    fn quoted(&self, style: Style) -> WriteOptions {
        WriteOptions { quoted: true, style, ..WriteOptions::new(self.policies) }
    }

    /// Reads the first text of each pair, and expects it to be written as the second.
    fn check(&mut self, options: &WriteOptions, pairs: &[(&str, &str)]) {
        for (source, expected) in pairs {
            let term = self.term(source);
            assert_eq!(self.text(term, options), *expected, "{source}");
        }
    }

    fn check_shapes(&mut self, pairs: &[(&str, &str)]) {
        self.check(&WriteOptions { ignore_ops: true, ..self.quoted(Style::Iso) }, pairs);
    }
}
