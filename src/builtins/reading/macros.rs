//! `$macro/2`: facts that rewrite each term as it is read.

use rustc_hash::FxHashSet;

use crate::database::{Now, Predicate};
use crate::machine::Machine;
use crate::term::{Compound, Key, Term, TrailEntry};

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
    let before = machine.store.mark();
    let (_, arguments) = machine.store.allocate_compound(macros.functor);
    arguments.set(term);
    arguments.plus(1).unbind();
    let mut cursor = machine.database.select(&machine.core.store, macros, arguments);
    let (store, start) = (&machine.store, machine.store.trail_top());
    let binds_a_variable =
        || TrailEntry::between(start, store.trail_top()).any(|entry| variables.contains(&Term::reference(entry.cell)));
    let mut facts = std::iter::from_fn(|| cursor.take(Now, Key::of(term))).filter(|clause| clause.is_fact());
    let found = facts
        .any(|fact| store.on_trial(|| machine.unify_head(fact, arguments).is_some() && !binds_a_variable()).is_some());
    if !found {
        machine.store.reset(before);
    }
    found.then(|| arguments.at(1))
}
