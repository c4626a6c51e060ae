//! How the library's Prolog raises errors, words them, gives warnings and asks for policies.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Warning, det};
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("$raise", raise).in_library(),
    det!("$warn", warn).in_library(),
    det!("$error_texts", error_texts).in_library(),
    det!("$place", place).in_library(),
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

/// `$error_texts(+Error, -Lines)`: an `error/2` term in words, as atoms, with the cause first.
fn error_texts(machine: &mut Machine, [error, lines]: [Term; 2]) -> Outcome {
    let Some([formal, context]) = machine.store.arguments_of(error, atoms::ERROR) else { return Ok(false) };
    let texts: Vec<Term> =
        machine.error_in_words(formal, context).iter().map(|text| machine.store.atom(text)).collect();
    Ok(machine.unify(lines, machine.store.list(texts)))
}

/// `$place(-File:Line)`: where the term stands that is being loaded. Fails if there is none.
fn place(machine: &mut Machine, [place]: [Term; 1]) -> Outcome {
    let Some((file, line)) = machine.place.clone() else { return Ok(false) };
    let parts = [machine.store.atom(&file), Term::count(line as usize)];
    Ok(machine.unify(place, machine.store.compound(atoms::COLON, &parts)))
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
