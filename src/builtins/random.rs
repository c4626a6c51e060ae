//! Random numbers. These and the functions `random/1` and `random_float` draw from one sequence.

use crate::database::TypeTest;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::term::{Boxed, Number, Term, atoms, mix};

pub const BUILTINS: &[Builtin] = &[
    det!("random", random).in_library(),
    det!("random", random_below).in_library(),
    det!("random_between", random_between).in_library(),
    det!("set_random", set_random).in_library(),
    det!("getrand", getrand).extension(),
    det!("setrand", setrand).extension(),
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
    let is_real = matches!((&from, &to), (Number::Real(_), _) | (_, Number::Real(_)));
    let span = machine.store.compound(atoms::MINUS, &[high, low]);
    if from.compare(&to).is_ge() {
        if !machine.policies().has_iso_errors {
            return Err(Error::domain("above_lower_bound", high));
        }
        if !is_real {
            return Err(Error::domain("not_less_than_one", machine.evaluate(span)?));
        }
    }
    let offset = if is_real {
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

/// `set_random(+Option)`: `seed(Integer)`, `seed(random)` for a sequence that nobody can foresee, or `state(State)`.
fn set_random(machine: &mut Machine, [option]: [Term; 1]) -> Outcome {
    let compound = machine.callable(option)?;
    match (machine.store.atoms.text(compound.name()), compound.arity()) {
        ("seed", 1) => *machine.random.get_mut() = seeded(machine, compound.argument(0))?,
        ("state", 1) => return setrand(machine, [compound.argument(0)]),
        _ => return Err(Error::domain("random_option", option)),
    }
    Ok(true)
}

fn seeded(machine: &Machine, seed: Term) -> Result<fastrand::Rng> {
    let bits = match seed.as_number() {
        Some(Number::Integer(value)) => value as u64,
        Some(Number::Big(_)) => Boxed::of(seed.dereference()).cells().fold(0, |bits, cell| mix(bits, cell.bits())),
        _ if matches!(machine.atom_text(seed), Ok("random")) => return Ok(fastrand::Rng::new()),
        _ => return Err(Error::wrong_type(machine.either("integer", "seed"), seed)),
    };
    Ok(fastrand::Rng::with_seed(bits))
}

/// A state is an integer with this bit above the generator's 64, so that a seed is not taken for one.
const STATE_MARK: u128 = 1 << 64;

/// `getrand(-State)`
fn getrand(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    let bits = STATE_MARK | u128::from(machine.random.get_mut().get_seed());
    Ok(machine.unify(state, machine.store.number(&Number::Big(bits.into()))))
}

/// `setrand(+State)`
fn setrand(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    let bits = state.as_number().and_then(|number| u128::try_from(number.to_big()?).ok());
    let seed = bits.and_then(|bits| u64::try_from(bits ^ STATE_MARK).ok());
    machine.random.get_mut().seed(seed.ok_or_else(|| Error::wrong_type("state", state))?);
    Ok(true)
}
