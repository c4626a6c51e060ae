//! The functions that ISO Prolog and SWI-Prolog add to HU-Prolog's, or give another meaning.

use std::cmp::Ordering;
use std::time::SystemTime;

use dashu_int::IBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

use super::Specials::{Given, Taken};
use super::functions::{is_real, library, negate, ratio, real, rounded};
use super::integers::{self, allow, bits, divide, operand};
use super::{Arithmetic, Failure, Function, Machine, Value, finite};
use crate::term::Number::{self, Integer, Real};

/// HU-Prolog's functions that other Prologs lack.
pub const LEFT_OUT: [(&str, usize); 12] = [
    ("&", 2),
    ("\\", 2),
    ("~", 1),
    ("&&", 2),
    ("\\\\", 2),
    ("/", 1),
    ("entier", 1),
    ("real", 1),
    ("ln", 1),
    ("maxint", 0),
    ("minint", 0),
    ("maxarity", 0),
];

// Rust's library lacks some of these, and computes the others less exactly.
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
    safe fn erf(x: f64) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut libc::c_int) -> f64;
    safe fn nextafter(x: f64, towards: f64) -> f64;
}

pub static FUNCTIONS: &[Function] = &[
    library("mod", 2, modulo).by(Arithmetic::Modulo),
    library("/", 2, quotient).by(Arithmetic::ExactRatio),
    library("**", 2, power),
    library("^", 2, power),
    library("inf", 0, |_, _, _| Ok(Real(f64::INFINITY))).with_specials(Given),
    library("nan", 0, |_, _, _| Ok(Real(f64::NAN))).with_specials(Given),
    library("max_tagged_integer", 0, |_, _, _| Ok(Integer((1 << 60) - 1))),
    library("min_tagged_integer", 0, |_, _, _| Ok(Integer(-(1 << 60)))),
    library("max_integer", 0, |_, _, _| Ok(Integer(i64::MAX))),
    library("min_integer", 0, |_, _, _| Ok(Integer(i64::MIN))),
    library("realtime", 0, |_, _, _| Ok(Integer(seconds_since_1970()))).impure(),
    library("random", 1, random).impure(),
    library("eval", 1, |_, x, _| Ok(x.clone())).with_specials(Given),
    library("floor", 1, |_, x, _| rounded(x, f64::floor)).with_specials(Given),
    library("ceil", 1, |_, x, _| rounded(x, f64::ceil)).with_specials(Given),
    library("trunc", 1, |_, x, _| rounded(x, f64::trunc)).with_specials(Given).in_place(Arithmetic::Truncate),
    library("sign", 1, sign).with_specials(Given),
    library("float_fractional_part", 1, fractional_part).with_specials(Taken),
    library("min", 2, |_, x, y| Ok(extreme(x, y, Ordering::Less))).with_specials(Given).in_place(Arithmetic::Minimum),
    library("max", 2, |_, x, y| Ok(extreme(x, y, Ordering::Greater)))
        .with_specials(Given)
        .in_place(Arithmetic::Maximum),
    library("copysign", 2, copy_sign).with_specials(Given),
    library("nexttoward", 2, |_, x, y| Ok(Real(nextafter(as_real(x)?, y.to_real())))),
    library("log", 1, |_, x, _| logarithm(x, f64::ln)),
    library("log10", 1, |_, x, _| logarithm(x, f64::log10)),
    library("atan", 1, |_, x, _| Ok(Real(as_real(x)?.atan()))),
    library("atan", 2, angle),
    library("atan2", 2, angle),
    library("cot", 1, |_, x, _| if x.to_real() == 0.0 { Err(Failure::Undefined) } else { real(x, |x| 1.0 / x.tan()) }),
    library("acot", 1, |_, x, _| real(x, |x| (1.0 / x).atan())),
    library("sinh", 1, |_, x, _| Ok(Real(as_real(x)?.sinh()))),
    library("cosh", 1, |_, x, _| Ok(Real(as_real(x)?.cosh()))),
    library("tanh", 1, |_, x, _| Ok(Real(as_real(x)?.tanh()))),
    library("asinh", 1, |_, x, _| Ok(Real(asinh(as_real(x)?)))),
    library("acosh", 1, |_, x, _| Ok(Real(acosh(as_real(x)?)))),
    library("atanh", 1, |_, x, _| Ok(Real(atanh(as_real(x)?)))),
    library("erf", 1, |_, x, _| Ok(Real(erf(as_real(x)?)))),
    // C's `erfc` is more exact for large operands, but would print other digits than SWI-Prolog does.
    library("erfc", 1, |_, x, _| Ok(Real(1.0 - erf(as_real(x)?)))),
    library("lgamma", 1, |_, x, _| real(x, |x| if x > 0.0 { lgamma_r(x, &mut 0) } else { f64::INFINITY })),
    library("lcm", 2, least_common_multiple),
    library("msb", 1, |_, x, _| at_least(1, x, 0).map(|x| count(x.bit_len() - 1))),
    library("lsb", 1, |_, x, _| at_least(1, x, 0).map(|x| count(x.trailing_zeros().unwrap_or(0)))),
    library("popcount", 1, |_, x, _| at_least(0, x, 0).map(|x| count(x.unsigned_abs().count_ones()))),
    library("getbit", 2, bit),
];

fn seconds_since_1970() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)
}

fn count(value: usize) -> Number {
    Integer(value as i64)
}

/// The nearest real, which must be finite.
fn as_real(x: &Number) -> Result<f64, Failure> {
    finite(&Real(x.to_real())).map(|()| x.to_real())
}

/// The operand with this index, which must be an integer from 0 or from 1 on.
fn at_least(least: u8, x: &Number, index: usize) -> Result<IBig, Failure> {
    let domain = if least == 0 { "not_less_than_zero" } else { "not_less_than_one" };
    Some(operand(x, index)?).filter(|value| *value >= least.into()).ok_or(Failure::Domain(domain, index))
}

fn modulo(_: &Machine, x: &Number, y: &Number) -> Value {
    divide(x, y, integers::floored_remainder, |x, y| {
        let rest = x % &y;
        if rest != IBig::ZERO && rest.sign() != y.sign() { rest + y } else { rest }
    })
}

/// An integer if the division of two integers leaves nothing over.
fn quotient(machine: &Machine, x: &Number, y: &Number) -> Value {
    match (x, y) {
        (Integer(x), Integer(y)) if x.checked_rem(*y) == Some(0) => return Ok(Integer(x / y)),
        (Integer(_), Integer(..-1 | 1..)) => {}
        (_, Real(y)) if y.is_infinite() && !is_real(x) => return Ok(Integer(0)),
        (Real(x), Real(y)) if x.is_infinite() && y.is_nan() => return Err(Failure::Overflow),
        _ if y.to_real() == 0.0 => {
            as_real(x)?;
            return Err(if x.to_real() == 0.0 && (is_real(x) || is_real(y)) {
                Failure::Undefined
            } else {
                Failure::ZeroDivisor
            });
        }
        _ => {
            let division = x.to_big().zip(y.to_big()).map(|(x, y)| x.div_rem(y));
            if let Some((whole, _)) = division.filter(|(_, rest)| *rest == IBig::ZERO) {
                return Ok(whole.into());
            }
        }
    }
    let to_real = |number: &Number| if is_real(number) { Ok(number.clone()) } else { as_real(number).map(Real) };
    ratio(machine, &to_real(x)?, &to_real(y)?)
}

fn power(machine: &Machine, x: &Number, y: &Number) -> Value {
    if !is_real(x) && !is_real(y) {
        return integers::power(machine, x, y);
    }
    let (base, exponent) = (as_real(x)?, as_real(y)?);
    if base == 0.0 && exponent < 0.0 { Err(Failure::ZeroDivisor) } else { Ok(Real(base.powf(exponent))) }
}

/// `powm(Base, Exponent, Modulus)`
pub fn modular_power(machine: &Machine, [base, exponent, modulus]: [&Number; 3]) -> Value {
    // A step for each bit of the exponent multiplies numbers of the size of the modulus, and cannot be interrupted.
    allow(machine, bits(exponent).saturating_mul(bits(modulus)) / 4)?;
    let (base, exponent, modulus) = (at_least(0, base, 0)?, at_least(0, exponent, 1)?, at_least(1, modulus, 2)?);
    if modulus == IBig::ONE {
        return Ok(Integer(0));
    }
    let ring = ConstDivisor::new(modulus.unsigned_abs());
    Ok(IBig::from(ring.reduce(base).pow(&exponent.unsigned_abs()).residue()).into())
}

fn random(machine: &Machine, limit: &Number, _: &Number) -> Value {
    let limit = match limit {
        Real(whole) if whole.fract() == 0.0 => Number::floor_of(*whole),
        _ => limit.clone(),
    };
    at_least(1, &limit, 0).and_then(|_| integers::random(machine, &limit))
}

fn sign(_: &Machine, x: &Number, _: &Number) -> Value {
    let sign = x.compare(&Integer(0)) as i8;
    Ok(match x {
        _ if x.is_nan() => x.clone(),
        Real(_) => Real(sign.into()),
        _ => Integer(sign.into()),
    })
}

fn fractional_part(_: &Machine, x: &Number, _: &Number) -> Value {
    Ok(match x {
        Real(x) => Real(if x.is_infinite() { 0.0 } else { x.fract() }.copysign(*x)),
        _ => Integer(0),
    })
}

/// The operand that lies further in the direction `wanted`. Of two equal ones it is the real, but `-0.0` is below 0.
fn extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    let is_positive = |number: &Number| number.to_real().is_sign_positive();
    let order = x.compare(y).then(is_positive(x).cmp(&is_positive(y)));
    let takes_first = y.is_nan() || !x.is_nan() && (order == wanted || order.is_eq() && is_real(x));
    if takes_first { x } else { y }.clone()
}

fn copy_sign(_: &Machine, x: &Number, y: &Number) -> Value {
    if x.to_real().is_sign_negative() == y.to_real().is_sign_negative() { Ok(x.clone()) } else { negate(x) }
}

fn logarithm(x: &Number, function: fn(f64) -> f64) -> Value {
    let x = as_real(x)?;
    if x > 0.0 { Ok(Real(function(x))) } else { Err(Failure::Undefined) }
}

fn angle(_: &Machine, y: &Number, x: &Number) -> Value {
    Ok(Real(as_real(y)?.atan2(as_real(x)?)))
}

fn least_common_multiple(machine: &Machine, x: &Number, y: &Number) -> Value {
    allow(machine, bits(x) + bits(y))?;
    integers::binary(
        x,
        y,
        |_, _| None,
        |x, y| match integers::greatest_common_divisor(x.clone(), y.clone()) {
            divisor if divisor == IBig::ZERO => divisor,
            divisor => (x / divisor * y).unsigned_abs().into(),
        },
    )
}

fn bit(_: &Machine, x: &Number, position: &Number) -> Value {
    operand(x, 0)?;
    let (position, x) = (at_least(0, position, 1)?, at_least(0, x, 0)?);
    Ok(Integer(usize::try_from(position).is_ok_and(|position| x.bit(position)).into()))
}

/// Which way `roundtoward/2` rounds a result that no real holds exactly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    Up,
    Down,
    ToZero,
}

impl Rounding {
    pub fn from_name(name: &str) -> Option<Rounding> {
        Some(match name {
            "to_nearest" => Rounding::Nearest,
            "to_positive" => Rounding::Up,
            "to_negative" => Rounding::Down,
            "to_zero" => Rounding::ToZero,
            _ => return None,
        })
    }

    /// The result of a function, given the `nearest` real. Only the operations whose error can be computed exactly
    /// are rounded in another direction.
    pub fn apply(self, function: &Function, [x, y]: [&Number; 2], nearest: f64) -> f64 {
        let (left, right) = (x.to_real(), y.to_real());
        let error_of_sum = |right: f64| (left - (nearest - (nearest - left))) + (right - (nearest - left));
        let error = match (function.name, function.arity) {
            ("+", 2) => error_of_sum(right),
            ("-", 2) => error_of_sum(-right),
            ("*", 2) => left.mul_add(right, -nearest),
            ("/", 2) => (-nearest).mul_add(right, left) * right.signum(),
            ("sqrt", 1) => (-nearest).mul_add(nearest, left),
            ("float", 1) => (x.compare(&Real(nearest)) as i8).into(),
            _ => 0.0,
        };
        let is_up = self == Rounding::Up || self == Rounding::ToZero && nearest < 0.0;
        match self {
            Rounding::Nearest => nearest,
            _ if is_up && error > 0.0 => nearest.next_up(),
            _ if !is_up && error < 0.0 => nearest.next_down(),
            _ => nearest,
        }
    }
}
