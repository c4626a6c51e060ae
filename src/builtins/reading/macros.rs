//! `$macro/2`: facts that rewrite each term as it is read.

use rustc_hash::FxHashSet;

use crate::database::Predicate;
use crate::machine::Machine;
use crate::term::{Compound, Key, Term};

/// Rewrites a term that has just been read, innermost subterm first. Nothing else refers to it, so its arguments are
/// replaced in place.
#[cold]
pub fn apply_macros(machine: &mut Machine, macros: Predicate, term: Term) -> Term {
    let variables: FxHashSet<Term> = machine.store.variables(term).into_iter().collect();
    let mut open: Vec<(Term, Compound, usize)> = Vec::new();
    let mut next = term;
    loop {
        while let Some(compound) = machine.store.as_compound(next) {
            open.push((next, compound, 0));
            next = compound.argument(0);
        }
        next = loop {
            let replacement = replacement(machine, macros, next, &variables);
            let Some((parent, compound, index)) = open.last_mut() else { return replacement.unwrap_or(next) };
            if let Some(replacement) = replacement {
                compound.place.plus(*index).set(replacement);
            }
            *index += 1;
            if *index < compound.arity() {
                break compound.argument(*index);
            }
            next = *parent;
            open.pop();
        };
    }
}

/// What the first fact that matches `term` makes of it. A match binds none of the `variables` that were read.
fn replacement(machine: &mut Machine, macros: Predicate, term: Term, variables: &FxHashSet<Term>) -> Option<Term> {
    if term.is_unbound() {
        return None;
    }
    let (before, boundary) = (machine.store.mark(), machine.store.boundary());
    let (_, arguments) = machine.store.allocate_compound(macros.functor);
    arguments.set(term);
    arguments.plus(1).unbind();
    let mut cursor = machine.database.select(&machine.store, macros, arguments);
    let mark = machine.store.mark();
    machine.store.set_boundary(mark.heap);
    let found = std::iter::from_fn(|| cursor.take(Key::of(term))).filter(|clause| clause.is_fact()).any(|fact| {
        let matches = machine.unify_head(fact, arguments).is_some()
            && !mark.trail.cells(machine.store.trail_top().above(mark.trail)).any(|bound| variables.contains(&bound));
        if !matches {
            machine.store.reset(mark);
        }
        matches
    });
    machine.store.set_boundary(boundary);
    if !found {
        machine.store.reset(before);
    }
    found.then(|| arguments.at(1))
}
