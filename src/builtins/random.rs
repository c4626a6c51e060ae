//! Random numbers. These and the functions `random/1` and `random_float` draw from one sequence.

use crate::database::TypeTest;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::term::{Number, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("random", random).in_library(),
    det!("random", random_below).in_library(),
    det!("random_between", random_between).in_library(),
    det!("set_random", set_random).in_library(),
];

/// `random(-Real)`
fn random(machine: &mut Machine, [result]: [Term; 1]) -> Outcome {
    let value = machine.random.get_mut().f64();
    Ok(machine.unify(result, machine.store.real(value)))
}

/// `random(+Low, +High, -Number)`: below `High`, and an integer if both bounds are.
fn random_below(machine: &mut Machine, [low, high, result]: [Term; 3]) -> Outcome {
    let number = |term: Term| term.as_number().ok_or_else(|| Error::wrong_type("number", term));
    let (from, to) = (number(low)?, number(high)?);
    if from.compare(&to).is_ge() {
        if machine.policies().has_iso_errors {
            let span = machine.evaluate(machine.store.compound(atoms::MINUS, &[high, low]))?;
            return Err(Error::domain("not_less_than_one", span));
        }
        return Err(Error::domain("above_lower_bound", high));
    }
    let span = machine.store.compound(atoms::MINUS, &[high, low]);
    let offset = if matches!((from, to), (Number::Real(_), _) | (_, Number::Real(_))) {
        let fraction = machine.random.get_mut().f64();
        machine.store.compound(atoms::TIMES, &[span, machine.store.real(fraction)])
    } else {
        drawn_below(machine, span)
    };
    let value = sum(machine, low, offset)?;
    Ok(machine.unify(result, value))
}

/// `random_between(+Low, +High, -Integer)`: fails if there is none.
fn random_between(machine: &mut Machine, [low, high, result]: [Term; 3]) -> Outcome {
    if let Some(culprit) = [low, high].into_iter().find(|&bound| !TypeTest::INTEGER.holds(bound)) {
        return Err(Error::wrong_type("integer", culprit));
    }
    if low.dereference().compare_numbers(high.dereference()).is_some_and(|order| order.is_gt()) {
        return Ok(false);
    }
    let value = match low.as_small().zip(high.as_small()) {
        Some((low, high)) => Term::small(machine.random.get_mut().i64(low..=high)),
        None => {
            let span = sum(machine, machine.store.compound(atoms::MINUS, &[high, low]), Term::small(1))?;
            let offset = drawn_below(machine, span);
            sum(machine, low, offset)?
        }
    };
    Ok(machine.unify(result, value))
}

/// The expression `random(Limit)`, which copes with integers of any size.
fn drawn_below(machine: &mut Machine, limit: Term) -> Term {
    let name = machine.store.atoms.intern_original("random");
    machine.store.compound(name, &[limit])
}

fn sum(machine: &mut Machine, left: Term, right: Term) -> Result<Term> {
    machine.evaluate(machine.store.compound(atoms::PLUS, &[left, right]))
}

/// `set_random(seed(+Seed))`: `Seed` is an integer, or `random` for a sequence that nobody can foresee.
fn set_random(machine: &mut Machine, [option]: [Term; 1]) -> Outcome {
    let compound = machine.callable(option)?;
    if (machine.store.atoms.text(compound.name()), compound.arity()) != ("seed", 1) {
        return Err(Error::domain("random_option", option));
    }
    let seed = compound.argument(0);
    *machine.random.get_mut() = match machine.atom_text(seed) {
        Ok("random") => fastrand::Rng::new(),
        _ => fastrand::Rng::with_seed(machine.integer(seed)? as u64),
    };
    Ok(true)
}
