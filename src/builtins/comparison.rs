//! Unifying and comparing terms.

use std::cmp::Ordering;

use crate::machine::{Builtin, Error, Machine, Outcome, Ties, det};
use crate::term::{Term, atoms};

/// The row for a comparison by the order of terms.
macro_rules! by_order {
    ($name:literal, $holds:ident) => {{
        fn test(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
            let ties = if machine.policies().has_iso_order { Ties::Break } else { Ties::Keep };
            Ok(machine.compare(left, right, ties).$holds())
        }
        det!($name, test)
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
    by_order!("@<", is_lt),
    by_order!("@=<", is_le),
    by_order!("@>", is_gt),
    by_order!("@>=", is_ge),
    by_order!("@=", is_eq),
    by_order!("@\\=", is_ne),
    det!("compare", compare).in_library(),
];

fn unify(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.unify(left, right))
}

fn not_unifiable(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    let negation = || machine.store.compound(atoms::NEGATION, &[machine.store.compound(atoms::UNIFY, &[left, right])]);
    machine.unifiable_without_hooks(left, right).map(|unifies| !unifies).ok_or_else(|| Error::instead(negation()))
}

fn unify_with_occurs_check(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.unify_with_occurs_check(left, right))
}

fn identical<const EXPECTED: bool>(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.identical(left, right) == EXPECTED)
}

fn variants<const EXPECTED: bool>(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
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
    Ok(store.tentatively(|| machine.unify(general, specific) && variables.iter().all(stays_distinct)))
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
