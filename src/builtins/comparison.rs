//! Unifying and comparing terms.

use std::cmp::Ordering;

use super::attributes::with_attributes;
use crate::database::Comparison;
use crate::machine::{Builtin, Error, Intrinsic, Machine, Outcome, Ties, det};
use crate::term::{Term, atoms};

/// The row for a comparison by the order of terms.
macro_rules! by_order {
    ($name:literal, $comparison:expr) => {{
        fn test(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
            let ties = if machine.policies().has_iso_order { Ties::Break } else { Ties::Keep };
            Ok($comparison.holds(machine.compare(left, right, ties)))
        }
        det!($name, test).intrinsic(Intrinsic::Order($comparison))
    }};
}

pub const BUILTINS: &[Builtin] = &[
    det!("=", unify),
    det!("\\=", not_unifiable),
    det!("unify_with_occurs_check", unify_with_occurs_check).in_library(),
    det!("==", identical::<true>),
    det!("\\==", identical::<false>),
    det!("=@=", variants::<true>).in_library(),
    det!("\\=@=", variants::<false>).in_library(),
    det!("subsumes_term", subsumes_term).in_library(),
    by_order!("@<", Comparison::LESS),
    by_order!("@=<", Comparison::AT_MOST),
    by_order!("@>", Comparison::GREATER),
    by_order!("@>=", Comparison::AT_LEAST),
    by_order!("@=", Comparison::EQUAL),
    by_order!("@\\=", Comparison::UNEQUAL),
    det!("compare", compare).in_library().intrinsic(Intrinsic::Compare),
];

fn unify(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.unify(left, right))
}

fn not_unifiable(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    let with_hooks = || Error::instead(negated_unification(machine, left, right));
    machine.unifiable_without_hooks(left, right).map(|unifies| !unifies).ok_or_else(with_hooks)
}

/// The goal `\+ Left = Right`.
fn negated_unification(machine: &Machine, left: Term, right: Term) -> Term {
    machine.store.compound(atoms::NEGATION, &[machine.store.compound(atoms::UNIFY, &[left, right])])
}

fn unify_with_occurs_check(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.unify_with_occurs_check(left, right))
}

fn identical<const EXPECTED: bool>(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.identical(left, right) == EXPECTED)
}

/// `?Left =@= ?Right`: the attributes of their variables must be variants too.
fn variants<const EXPECTED: bool>(machine: &mut Machine, terms: [Term; 2]) -> Outcome {
    let [left, right] =
        if machine.has_attributes() { terms.map(|term| with_attributes(&machine.store, term)) } else { terms };
    Ok(machine.are_variants(left, right) == EXPECTED)
}

/// `subsumes_term(?General, ?Specific)`: they unify, and the variables of `Specific` stay unbound and distinct.
fn subsumes_term(machine: &mut Machine, [general, specific]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    let variables = store.variables(specific);
    let stays_distinct = |variable: &Term| {
        let is_unbound = variable.is_unbound();
        if is_unbound {
            store.bind(variable.dereference(), Term::NIL);
        }
        is_unbound
    };
    let subsumes = store.tentatively(|| machine.unify(general, specific) && variables.iter().all(stays_distinct));
    // The hooks of the variables that this would bind may still refuse.
    if subsumes && machine.has_attributes() && machine.unifiable_without_hooks(general, specific).is_none() {
        return Err(Error::instead(
            store.compound(atoms::NEGATION, &[negated_unification(machine, general, specific)]),
        ));
    }
    Ok(subsumes)
}

/// `compare(?Order, ?Left, ?Right)`
fn compare(machine: &mut Machine, [order, left, right]: [Term; 3]) -> Outcome {
    if !order.is_unbound() && !matches!(machine.atom(order)?, atoms::LESS | atoms::UNIFY | atoms::GREATER) {
        return Err(Error::domain("order", order));
    }
    let symbol = match machine.compare(left, right, Ties::Break) {
        Ordering::Less => atoms::LESS,
        Ordering::Equal => atoms::UNIFY,
        Ordering::Greater => atoms::GREATER,
    };
    Ok(machine.unify(order, symbol.into()))
}
