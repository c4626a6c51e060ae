//! How the library's Prolog raises errors, gives warnings and asks for policies.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Warning, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("$raise", raise).in_library(),
    det!("$warn", warn).in_library(),
    det!("$policy", policy).in_library(),
    det!("$no_matching_rule", no_matching_rule).in_library().only_if(|policies| policies.has_matching_rules),
];

/// `$raise(+Formal, +Goal)`: raises an ISO error as if `Goal` had, with the number that fits it best.
fn raise(machine: &mut Machine, [formal, goal]: [Term; 2]) -> Outcome {
    let compound = machine.callable(formal)?;
    let kind = compound.arguments().next().and_then(|kind| machine.atom_text(kind).ok());
    let number = match (machine.store.atoms.text(compound.name()), kind) {
        ("representation_error", Some("acyclic_term")) => ErrorNumber::CyclicTerm,
        ("evaluation_error", Some("zero_divisor")) => ErrorNumber::DivisionByZero,
        ("type_error", Some("evaluable")) => ErrorNumber::UndefinedFunction,
        ("existence_error", Some("source_sink")) => ErrorNumber::CannotOpen,
        ("existence_error", Some("stream")) => ErrorNumber::NotOpen,
        _ => ErrorNumber::BadArgument,
    };
    let error = Error::new(number, Formal::Term(formal)).in_goal(goal);
    let missing = compound.arguments().nth(1).filter(|_| number == ErrorNumber::CannotOpen);
    let library = missing.and_then(|missing| machine.store.arguments_of(missing, machine.store.atoms.find("library")?));
    match library.and_then(|[name]| machine.advice_on_left_out(machine.atom_text(name).ok()?)) {
        Some(advice) => Err(error.with_note(advice)),
        None => Err(error),
    }
}

/// `$no_matching_rule(+Goal)`: the last clause of a predicate with `=>` rules.
fn no_matching_rule(_: &mut Machine, [goal]: [Term; 1]) -> Outcome {
    Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("matching_rule", goal)).in_goal(goal))
}

/// `$policy(+Name)`: the dialect has this policy turned on.
fn policy(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    machine.policies().switch(machine.atom_text(name)?).ok_or_else(|| Error::domain("policy", name))
}

/// `$warn(+Text)`
fn warn(machine: &mut Machine, [text]: [Term; 1]) -> Outcome {
    let text = machine.atom_text(text)?.to_owned();
    machine.warn(Warning::Other, &text)?;
    Ok(true)
}
