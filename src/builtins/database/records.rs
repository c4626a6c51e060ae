//! The recorded database, and the values of `flag/3`.
//!
//! Both are kept as facts of system predicates, `'$record'(Key, Value)` and `'$flag'(Key, Value)`. So they have the
//! database's indexes, update views and references, and are part of a saved state, but no listing shows them.

use super::clauses::clauses_of;
use super::references::{self, Kind};
use crate::database::{Clause, End, Now, Predicate, Property};
use crate::machine::{Builtin, Error, Machine, Next, Outcome, Result, Step, control, det};
use crate::term::{Functor, Key, Number, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("recorda", record_first).extension(),
    det!("recorda", record_first_with_reference).extension(),
    det!("recordz", record_last).extension(),
    det!("recordz", record_last_with_reference).extension(),
    control!("recorded", recorded).extension(),
    control!("recorded", recorded_with_reference).extension(),
    det!("flag", flag).extension(),
    det!("get_flag", get_flag).extension(),
    det!("set_flag", set_flag).extension(),
];

pub(super) const RECORD: Functor = Functor::new(atoms::RECORD, 2);
const FLAG: Functor = Functor::new(atoms::FLAG, 2);

/// The predicate that holds the facts with this functor.
fn holder(machine: &mut Machine, functor: Functor) -> Predicate {
    let predicate = machine.database.predicate(functor);
    [Property::Dynamic, Property::System].into_iter().for_each(|property| predicate.set(property, true));
    predicate
}

/// A key is an atom or an integer. Of a compound term, only the name and the arity count.
fn key_of(machine: &Machine, key: Term) -> Result<Term> {
    match machine.store.callable(key) {
        Some(compound) => Ok(machine.store.most_general(compound.functor)),
        None if matches!(key.as_number(), Some(Number::Integer(_))) => Ok(key),
        None => Err(Error::wrong_type("key", key)),
    }
}

fn add(machine: &mut Machine, functor: Functor, [key, value]: [Term; 2], end: End) -> Result<Clause> {
    let fact = machine.callable(machine.store.compound(functor.name(), &[key_of(machine, key)?, value]))?;
    let predicate = holder(machine, functor);
    Ok(machine.database.add(&machine.core.store, predicate, fact, None, end)?)
}

/// `recorda(+Key, ?Value)`
fn record_first(machine: &mut Machine, entry: [Term; 2]) -> Outcome {
    add(machine, RECORD, entry, End::Front).map(|_| true)
}

/// `recordz(+Key, ?Value)`
fn record_last(machine: &mut Machine, entry: [Term; 2]) -> Outcome {
    add(machine, RECORD, entry, End::Back).map(|_| true)
}

/// `recorda(+Key, ?Value, -Reference)`
fn record_first_with_reference(machine: &mut Machine, [key, value, reference]: [Term; 3]) -> Outcome {
    references::to_new(machine, reference, |machine| add(machine, RECORD, [key, value], End::Front))
}

/// `recordz(+Key, ?Value, -Reference)`
fn record_last_with_reference(machine: &mut Machine, [key, value, reference]: [Term; 3]) -> Outcome {
    references::to_new(machine, reference, |machine| add(machine, RECORD, [key, value], End::Back))
}

/// The fact that `recorded/2` looks for.
fn wanted(machine: &Machine, key: Term, value: Term) -> Result<Term> {
    let key = if key.is_unbound() { key } else { key_of(machine, key)? };
    Ok(machine.store.compound(atoms::RECORD, &[key, value]))
}

/// `recorded(?Key, ?Value)`
fn recorded(machine: &mut Machine, [key, value]: [Term; 2]) -> Next {
    let (fact, predicate) = (wanted(machine, key, value)?, holder(machine, RECORD));
    clauses_of(machine, predicate, [fact, atoms::TRUE.into()])
}

/// `recorded(?Key, ?Value, ?Reference)`
fn recorded_with_reference(machine: &mut Machine, [key, value, reference]: [Term; 3]) -> Next {
    let (fact, predicate) = (wanted(machine, key, value)?, holder(machine, RECORD));
    if reference.is_unbound() {
        return clauses_of(machine, predicate, [fact, atoms::TRUE.into(), reference]);
    }
    let Some(clause) = references::referent_of_kind(machine, reference, Kind::Record)? else { return Ok(Step::Fail) };
    Ok(machine.unify(fact, references::parts_of(machine, clause)[0]).into())
}

/// The value of a flag, and the fact that holds it, unless it has never been set.
fn find_flag(machine: &mut Machine, key: Term) -> Result<(Term, Option<Clause>)> {
    let fact = machine.callable(machine.store.compound(atoms::FLAG, &[key_of(machine, key)?, Term::NIL]))?;
    fact.place.plus(1).set(machine.store.variable());
    let predicate = holder(machine, FLAG);
    let mut cursor = machine.database.select(&machine.core.store, predicate, fact.place);
    let mut candidates = std::iter::from_fn(|| cursor.take(Now, Key::of(fact.argument(0))));
    let found = candidates
        .find(|&clause| machine.store.on_trial(|| machine.unify_clause(clause, fact.place).is_some()).is_some());
    Ok((found.map_or(Term::small(0), |_| fact.argument(1)), found))
}

fn replace_flag(machine: &mut Machine, [key, value]: [Term; 2], old: Option<Clause>) -> Outcome {
    add(machine, FLAG, [key, value], End::Back)?;
    old.into_iter().for_each(|old| machine.database.remove(old));
    Ok(true)
}

/// `get_flag(+Key, -Value)`
fn get_flag(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let (found, _) = find_flag(machine, key)?;
    Ok(machine.unify(value, found))
}

/// `set_flag(+Key, +Value)`
fn set_flag(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let (_, fact) = find_flag(machine, key)?;
    if value.as_atom().is_none() && value.as_number().is_none() {
        return Err(Error::wrong_type("flag_value", value));
    }
    replace_flag(machine, [key, value], fact)
}

/// `flag(+Key, ?Old, +New)`: `New` is an atom or an arithmetic expression.
fn flag(machine: &mut Machine, [key, old, new]: [Term; 3]) -> Outcome {
    let (found, fact) = find_flag(machine, key)?;
    if !machine.unify(old, found) {
        return Ok(false);
    }
    let new = if new.as_atom().is_some() { new } else { machine.evaluate(new)? };
    replace_flag(machine, [key, new], fact)
}
