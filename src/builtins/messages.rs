//! How the library's Prolog raises errors and gives warnings.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Warning, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[det!("$raise", raise).in_library(), det!("$warn", warn).in_library()];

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
    Err(Error::new(number, Formal::Term(formal)).in_goal(goal))
}

/// `$warn(+Text)`
fn warn(machine: &mut Machine, [text]: [Term; 1]) -> Outcome {
    let text = machine.atom_text(text)?.to_owned();
    machine.warn(Warning::Other, &text)?;
    Ok(true)
}
