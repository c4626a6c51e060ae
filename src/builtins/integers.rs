//! Sums that work in any direction, and operations on integers that have two results.

use dashu_int::IBig;
use dashu_int::ops::DivRem;

use crate::database::TypeTest;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::term::{Atom, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("succ", succ).in_library(),
    det!("plus", plus).in_library(),
    det!("divmod", divmod).extension(),
    det!("nth_integer_root_and_remainder", root_and_remainder).extension(),
];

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

fn any_integer(term: Term) -> Result<IBig> {
    term.as_number().and_then(|number| number.to_big()).ok_or_else(|| Error::wrong_type("integer", term))
}

fn unify_integer(machine: &Machine, term: Term, value: IBig) -> bool {
    machine.unify(term, machine.store.number(&value.into()))
}

/// `divmod(+Dividend, +Divisor, -Quotient, -Remainder)`: the quotient is rounded down.
fn divmod(machine: &mut Machine, [dividend, divisor, quotient, remainder]: [Term; 4]) -> Outcome {
    let (dividend, divisor) = (any_integer(dividend)?, any_integer(divisor)?);
    if divisor.is_zero() {
        return Err(Error::new(ErrorNumber::DivisionByZero, Formal::Evaluation("zero_divisor")));
    }
    let (mut times, mut rest) = dividend.div_rem(&divisor);
    if !rest.is_zero() && rest.sign() != divisor.sign() {
        (times, rest) = (times - 1, rest + divisor);
    }
    Ok(unify_integer(machine, quotient, times) && unify_integer(machine, remainder, rest))
}

/// `nth_integer_root_and_remainder(+Degree, +Integer, -Root, -Remainder)`: the root is rounded towards zero.
fn root_and_remainder(machine: &mut Machine, [degree, integer, root, remainder]: [Term; 4]) -> Outcome {
    let exponent = usize::try_from(machine.integer(degree)?).ok().filter(|&exponent| exponent > 0);
    let (exponent, value) =
        (exponent.ok_or_else(|| Error::domain("not_less_than_one", degree))?, any_integer(integer)?);
    if value < IBig::ZERO && exponent % 2 == 0 {
        return Err(Error::new(ErrorNumber::FloatingPoint, Formal::Evaluation("undefined")));
    }
    // `dashu_int` takes the higher roots of 0 to be 1.
    let base = if value.is_zero() { IBig::ZERO } else { value.nth_root(exponent) };
    let rest = value - base.pow(exponent);
    Ok(unify_integer(machine, root, base) && unify_integer(machine, remainder, rest))
}
