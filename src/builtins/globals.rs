//! Terms that are kept under a key. They have nothing to do with the variables of `:=`.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Step, control, det};
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("nb_setval", nb_setval).in_library(),
    det!("nb_getval", nb_getval).in_library(),
    control!("nb_current", nb_current).in_library(),
    det!("nb_linkval", nb_linkval).extension(),
    det!("b_setval", b_setval).extension(),
    det!("b_getval", nb_getval).extension(),
];

/// `nb_linkval(+Key, ?Value)`
fn nb_linkval(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    machine.link_global(machine.atom(key)?, value);
    Ok(true)
}

/// `b_setval(+Key, ?Value)`
fn b_setval(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    machine.assign_global(machine.atom(key)?, value);
    Ok(true)
}

/// `nb_setval(+Key, +Value)`
fn nb_setval(machine: &mut Machine, [key, value]: [Term; 2]) -> Next {
    let key = machine.atom(key)?;
    if let Err(error) = machine.set_global(key, value) {
        // The error shows the goal in the registers, whose terms the collection has not kept.
        machine.set_arguments(&[key.into(), machine.store.variable()]);
        return Err(error);
    }
    Ok(Step::Proceed)
}

/// `nb_getval(+Key, -Value)`
fn nb_getval(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let found = machine.globals.get(machine.atom(key)?);
    Ok(machine
        .unify(value, found.ok_or_else(|| Error::new(ErrorNumber::BadArgument, Formal::Existence("variable", key)))?))
}

/// `nb_current(?Key, ?Value)`: enumerates by name, without the library's own keys, which start with `$`.
fn nb_current(machine: &mut Machine, [key, value]: [Term; 2]) -> Next {
    if !key.is_unbound() {
        if machine.policies().has_iso_errors {
            machine.atom(key)?;
        }
        let found = key.as_atom().and_then(|key| machine.globals.get(key));
        return Ok(found.is_some_and(|found| machine.unify(value, found)).into());
    }
    let store = &machine.store;
    let mut entries: Vec<_> =
        machine.globals.iter().filter(|&(key, _)| !store.atoms.text(key).starts_with('$')).collect();
    entries.sort_by_key(|&(key, _)| store.atoms.text(key));
    let pairs: Vec<Term> =
        entries.into_iter().map(|(key, value)| store.compound(atoms::MINUS, &[key.into(), value])).collect();
    machine.unify_each(machine.store.compound(atoms::MINUS, &[key, value]), pairs)
}
