//! `library(clpfd)`: from the terms of a constraint to the solver's propagators, and back. `lib/clpfd.pl` has the
//! constraints that are made of others.

pub mod domains;
mod expressions;
pub mod globals;
pub mod labelling;
mod reification;
pub mod relations;
pub mod residuals;

use crate::constraints::{Network, Value};
use crate::database::Library;
use crate::machine::{Builtin, Error, Result};
use crate::solver::{Int, Operand};
use crate::term::{Store, Term};

const fn exported(builtin: Builtin) -> Builtin {
    builtin.imported_from(Library::CLPFD)
}

/// The solver's operand for an integer or a variable.
#[inline]
fn operand(network: &mut Network, term: Term) -> Result<Value> {
    network.value_of(term).ok_or_else(|| Error::wrong_type("integer", term))
}

fn operands(network: &mut Network, terms: &[Term]) -> Result<Vec<Value>> {
    terms.iter().map(|&term| operand(network, term)).collect()
}

/// The value of `term`, if it is an integer.
#[inline]
fn as_integer(term: Term) -> Option<Int> {
    Value::of(term).filter(|_| !term.is_unbound()).map(Value::min)
}

fn integer(term: Term) -> Result<Int> {
    as_integer(term).ok_or_else(|| Error::wrong_type("integer", term))
}

/// Watches a walk over a term that may be cyclic, or may share its parts so that it stands for a huge tree.
struct Walk {
    root: Term,
    /// What an error calls such a term.
    domain: &'static str,
    steps: usize,
}

impl Walk {
    /// Nearly all terms are done before this many steps, and are spared the search for a cycle.
    const FEW_STEPS: usize = 1 << 12;

    fn new(root: Term, domain: &'static str) -> Walk {
        Walk { root, domain, steps: 0 }
    }

    #[inline]
    fn step(&mut self, store: &Store) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(Walk::FEW_STEPS) { self.check(store) } else { Ok(()) }
    }

    #[cold]
    fn check(&self, store: &Store) -> Result<()> {
        if self.steps == Walk::FEW_STEPS && store.is_cyclic(self.root) {
            return Err(self.unsuitable(self.root));
        }
        // Each step may have kept something, and this puts that under the limit of the stacks.
        store.allocate(Walk::FEW_STEPS);
        if store.alarm.is_interrupted() { Err(Error::interrupted_work()) } else { Ok(()) }
    }

    fn unsuitable(&self, part: Term) -> Error {
        if part.is_unbound() { Error::instantiation() } else { Error::domain(self.domain, part) }
    }
}
