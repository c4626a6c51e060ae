//! Cutting the cycles of a term, so that it can be written: `X = f(X)` becomes `S`, where `S = f(S)`.

use rustc_hash::FxHashMap;

use super::{Address, Compound, Store, Term};

/// A part of a term that contains itself.
pub struct Cycle {
    /// The part as it is.
    pub original: Term,
    /// The new variable that stands for it.
    pub variable: Term,
    /// The part, with such variables in place of the cycles inside it.
    pub value: Term,
}

#[derive(Clone, Copy)]
enum Visit {
    /// Its arguments are being visited, and this variable stands for it if one of them has led back to it.
    Open(Option<Term>),
    Copied(Term),
}

impl Store {
    /// A copy of `term` that has no cycles and shares its variables, and the parts that were cut out, innermost first.
    pub fn cut_cycles(&self, term: Term) -> (Term, Vec<Cycle>) {
        let (mut visits, mut cycles) = (FxHashMap::<Address, Visit>::default(), Vec::new());
        // Each open term has the place where its arguments start among the copies.
        let (mut open, mut copies, mut next) = (Vec::<(Term, usize)>::new(), Vec::new(), term);
        loop {
            let part = self.resolve(next);
            if !part.is_compound() || !self.holds(part) {
                copies.push(part);
            } else if let Some(visit) = visits.get_mut(&part.address()) {
                copies.push(match visit {
                    Visit::Open(variable) => *variable.get_or_insert_with(|| self.variable()),
                    Visit::Copied(copy) => *copy,
                });
            } else {
                visits.insert(part.address(), Visit::Open(None));
                open.push((part, copies.len()));
            }
            next = loop {
                let Some(&(original, start)) = open.last() else { return (copies[0], cycles) };
                let compound = Compound::of(original);
                if copies.len() - start < compound.arity() {
                    break compound.argument(copies.len() - start);
                }
                let mut copy = self.compound(compound.name(), &copies[start..]);
                if let Visit::Open(Some(variable)) = visits[&original.address()] {
                    cycles.push(Cycle { original, variable, value: std::mem::replace(&mut copy, variable) });
                }
                visits.insert(original.address(), Visit::Copied(copy));
                open.pop();
                copies.truncate(start);
                copies.push(copy);
            };
        }
    }
}
