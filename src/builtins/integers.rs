//! Sums that work in any direction.

use crate::database::TypeTest;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::term::{Atom, Term, atoms};

pub const BUILTINS: &[Builtin] = &[det!("succ", succ).in_library(), det!("plus", plus).in_library()];

const ONE: Term = Term::small(1);

/// `succ(?Number, ?Next)`
fn succ(machine: &mut Machine, [number, next]: [Term; 2]) -> Outcome {
    for term in [number, next].into_iter().filter(|term| !term.is_unbound()) {
        require(TypeTest::INTEGER, "integer", term)?;
        if term.dereference().compare_numbers(Term::small(0)).is_some_and(|order| order.is_lt()) {
            return Err(Error::domain("not_less_than_zero", term));
        }
    }
    match (number.is_unbound(), next.is_unbound()) {
        (true, true) => Err(Error::instantiation()),
        (true, false) => Ok(next.as_small() != Some(0) && is(machine, number, atoms::MINUS, [next, ONE])?),
        (false, _) => is(machine, next, atoms::PLUS, [number, ONE]),
    }
}

/// `plus(?Left, ?Right, ?Sum)`
fn plus(machine: &mut Machine, terms @ [left, right, sum]: [Term; 3]) -> Outcome {
    for term in terms.into_iter().filter(|term| !term.is_unbound()) {
        require(
            if machine.policies().has_swi_predicates { TypeTest::INTEGER } else { TypeTest::NUMBER },
            "integer",
            term,
        )?;
    }
    match terms.map(Term::is_unbound) {
        [false, false, _] => is(machine, sum, atoms::PLUS, [left, right]),
        [false, true, false] => is(machine, right, atoms::MINUS, [sum, left]),
        [true, false, false] => is(machine, left, atoms::MINUS, [sum, right]),
        _ => Err(Error::instantiation()),
    }
}

fn require(test: TypeTest, kind: &'static str, term: Term) -> Result<()> {
    if test.holds(term) { Ok(()) } else { Err(Error::wrong_type(kind, term)) }
}

/// Unifies `result` with the sum or the difference of two numbers.
fn is(machine: &mut Machine, result: Term, operator: Atom, operands: [Term; 2]) -> Outcome {
    let value = match operands.map(Term::as_small) {
        [Some(left), Some(right)] => {
            machine.store.integer(if operator == atoms::PLUS { left + right } else { left - right })
        }
        _ => machine.evaluate(machine.store.compound(operator, &operands))?,
    };
    Ok(machine.unify(result, value))
}
