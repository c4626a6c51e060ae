//! Declarations about predicates.

use rustc_hash::FxHashSet;

use crate::database::Property;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::term::{Cyclic, Functor, Revisits, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("dynamic", dynamic).in_library(),
    det!("discontiguous", discontiguous).in_library(),
    det!("multifile", multifile).in_library(),
];

/// `dynamic(+Indicators)`
fn dynamic(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Dynamic)
}

/// `discontiguous(+Indicators)`
fn discontiguous(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Discontiguous)
}

/// `multifile(+Indicators)`
fn multifile(machine: &mut Machine, [indicators]: [Term; 1]) -> Outcome {
    declare(machine, indicators, Property::Multifile)
}

/// Gives all the predicates the property, or none of them if there is an error.
fn declare(machine: &mut Machine, indicators: Term, property: Property) -> Outcome {
    let functors = indicated(machine, indicators)?;
    let predicates: Result<Vec<_>> = functors.into_iter().map(|functor| machine.changeable(functor)).collect();
    for predicate in predicates? {
        predicate.take_over();
        predicate.set(property, true);
    }
    Ok(true)
}

/// The functors in a list or a conjunction of `Name/Arity` and, for grammar rules, `Name//Arity`.
pub(super) fn indicated(machine: &Machine, indicators: Term) -> Result<Vec<Functor>> {
    if machine.store.is_cyclic(indicators) {
        return Err(Cyclic.into());
    }
    let (mut functors, mut pending) = (Vec::new(), vec![indicators]);
    let (mut revisits, mut seen) = (Revisits::new(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        if revisits.can_skip(machine.store.resolve(term), &mut seen) {
            continue;
        }
        let parts = |name| machine.store.arguments_of::<2>(term, name);
        if let Some([first, rest]) = parts(atoms::COMMA).or_else(|| parts(atoms::DOT)) {
            pending.extend([rest, first]);
        } else if let Some([_, inner]) = parts(atoms::COLON) {
            pending.push(inner);
        } else if let Some([name, arity]) = parts(atoms::SLASH).or_else(|| parts(atoms::QUOTIENT)) {
            let name = machine.store.arguments_of(name, atoms::COLON).map_or(name, |[_, name]| name);
            let hidden_arguments = if parts(atoms::QUOTIENT).is_some() { 2 } else { 0 };
            functors.push(machine.functor(machine.atom(name)?, machine.natural(arity)? + hidden_arguments)?);
        } else if term.dereference() != Term::NIL {
            return Err(Error::wrong_type("predicate_indicator", term));
        }
    }
    Ok(functors)
}
