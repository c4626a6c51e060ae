//! The table of functions. A result that is not a finite number is caught by the caller.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::Specials::Given;
use super::integers::{self, allow, binary, bits, divide, operand};
use super::{Arithmetic, Failure, Function, Machine, Specials, Value};
use crate::term::Number::{self, Integer, Real};

const fn standard(name: &'static str, arity: usize, compute: fn(&Machine, &Number, &Number) -> Value) -> Function {
    Function { name, arity, in_library: false, is_pure: true, operation: None, specials: Specials::Refused, compute }
}

pub const fn library(name: &'static str, arity: usize, compute: fn(&Machine, &Number, &Number) -> Value) -> Function {
    Function { in_library: true, ..standard(name, arity, compute) }
}

impl Function {
    pub(super) const fn with_specials(self, specials: Specials) -> Function {
        Function { specials, ..self }
    }

    pub(super) const fn impure(self) -> Function {
        Function { is_pure: false, ..self }
    }

    pub(super) const fn by(self, operation: Arithmetic) -> Function {
        self.in_place(operation).with_specials(Specials::Taken)
    }

    /// Like [`Function::by`], for a function that says for itself what it makes of special reals.
    pub(super) const fn in_place(self, operation: Arithmetic) -> Function {
        Function { operation: Some(operation), ..self }
    }
}

pub const MAX_DEPTH: &str = "maxdepth";

pub static STANDARD: &[Function] = &[
    standard("maxint", 0, |_, _, _| Ok(Integer(i32::MAX.into()))),
    standard("minint", 0, |_, _, _| Ok(Integer(i32::MIN.into()))),
    standard("maxarity", 0, |machine, _, _| Ok(Integer(machine.policies().max_arity as i64))),
    standard(MAX_DEPTH, 0, |machine, _, _| Ok(Integer(machine.policies().max_depth.unwrap_or_default()))),
    standard("e", 0, |machine, _, _| Ok(Real(machine.policies().e))),
    standard("pi", 0, |machine, _, _| Ok(Real(machine.policies().pi))),
    standard("-", 1, |_, x, _| negate(x)).with_specials(Given).in_place(Arithmetic::Negate),
    standard("/", 1, |_, x, _| Ok(Integer((!truth(x, 0)?).into()))),
    standard("~", 1, complement).in_place(Arithmetic::Complement),
    standard("random", 1, |machine, x, _| integers::random(machine, x)).impure(),
    standard("real", 1, |_, x, _| real(x, |x| x)).in_place(Arithmetic::ToReal),
    standard("entier", 1, |_, x, _| rounded(x, f64::floor)),
    standard("exp", 1, |_, x, _| real(x, f64::exp)),
    standard("ln", 1, |_, x, _| logarithm(x, f64::ln).map(Real)),
    standard("log10", 1, |_, x, _| logarithm(x, f64::log10).map(Real)),
    standard("sqrt", 1, |_, x, _| real(x, f64::sqrt)).in_place(Arithmetic::SquareRoot),
    standard("sin", 1, |_, x, _| real(x, f64::sin)),
    standard("cos", 1, |_, x, _| real(x, f64::cos)),
    standard("tan", 1, |_, x, _| real(x, f64::tan)),
    standard("asin", 1, |_, x, _| real(x, f64::asin)),
    standard("acos", 1, |_, x, _| real(x, f64::acos)),
    standard("atan", 1, |_, x, _| real(x, f64::atan)),
    standard("floor", 1, |_, x, _| real(x, f64::floor)),
    standard("ceil", 1, |_, x, _| real(x, f64::ceil)),
    standard("+", 2, |_, x, y| mixed(x, y, |x, y| x + y, i64::checked_add, |x, y| x + y)).by(Arithmetic::Add),
    standard("-", 2, |_, x, y| mixed(x, y, |x, y| x - y, i64::checked_sub, |x, y| x - y)).by(Arithmetic::Subtract),
    standard("*", 2, multiply).by(Arithmetic::Multiply),
    standard("/", 2, ratio).in_place(Arithmetic::Ratio),
    standard("**", 2, |_, x, y| Ok(Real(x.to_real().powf(y.to_real())))),
    standard("//", 2, |_, x, y| divide(x, y, i64::checked_div, |x, y| x / y)).by(Arithmetic::Quotient),
    standard("mod", 2, remainder).by(Arithmetic::Remainder),
    standard("<<", 2, |machine, x, y| integers::shift(machine, x, y, true)).by(Arithmetic::ShiftLeft),
    standard(">>", 2, |machine, x, y| integers::shift(machine, x, y, false)).by(Arithmetic::ShiftRight),
    standard("&", 2, and).by(Arithmetic::And),
    standard("\\", 2, or).by(Arithmetic::Or),
    standard("&&", 2, |_, x, y| Ok(Integer((truth(x, 0)? & truth(y, 1)?).into()))),
    standard("\\\\", 2, |_, x, y| Ok(Integer((truth(x, 0)? | truth(y, 1)?).into()))),
];

pub static LIBRARY: &[Function] = &[
    library("epsilon", 0, |_, _, _| Ok(Real(f64::EPSILON))),
    library("inf", 0, |_, _, _| Ok(Real(f64::MAX))),
    library("cputime", 0, |_, _, _| Ok(Real(cpu_seconds()))).impure(),
    library("random_float", 0, |machine, _, _| Ok(Real(machine.random.borrow_mut().f64()))).impure(),
    library("+", 1, |_, x, _| Ok(x.clone())).with_specials(Given),
    library("\\", 1, complement).in_place(Arithmetic::Complement),
    library("abs", 1, |_, x, _| if x.to_real().is_sign_negative() { negate(x) } else { Ok(x.clone()) })
        .with_specials(Given)
        .in_place(Arithmetic::Absolute),
    library("sign", 1, sign),
    library("msb", 1, highest_bit),
    library("truncate", 1, |_, x, _| rounded(x, f64::trunc)).with_specials(Given).in_place(Arithmetic::Truncate),
    library("round", 1, |_, x, _| rounded(x, f64::round)).with_specials(Given),
    library("integer", 1, |_, x, _| rounded(x, f64::round)).with_specials(Given),
    library("ceiling", 1, |_, x, _| rounded(x, f64::ceil)).with_specials(Given),
    library("float", 1, |_, x, _| real(x, |x| x)).in_place(Arithmetic::ToReal),
    library("float_integer_part", 1, |_, x, _| Ok(if let Real(x) = x { Real(x.trunc()) } else { x.clone() })),
    library("float_fractional_part", 1, |_, x, _| Ok(if let Real(x) = x { Real(x.fract()) } else { Integer(0) })),
    library("log", 1, |_, x, _| logarithm(x, f64::ln).map(Real)),
    library("log2", 1, |_, x, _| logarithm(x, f64::log2).map(Real)),
    library("log", 2, |_, base, x| Ok(Real(logarithm(x, f64::ln)? / logarithm(base, f64::ln)?))),
    library("atan2", 2, |_, y, x| Ok(Real(y.to_real().atan2(x.to_real())))),
    library("min", 2, |_, x, y| Ok(if x.compare(y).is_le() { x } else { y }.clone())).in_place(Arithmetic::Minimum),
    library("max", 2, |_, x, y| Ok(if x.compare(y).is_ge() { x } else { y }.clone())).in_place(Arithmetic::Maximum),
    library("rem", 2, remainder).by(Arithmetic::Remainder),
    library("div", 2, |_, x, y| divide(x, y, |x, y| (y > 0).then(|| x.div_euclid(y)), integers::floored_quotient)),
    library("gcd", 2, |_, x, y| binary(x, y, |_, _| None, integers::greatest_common_divisor)),
    library("^", 2, power),
    library("/\\", 2, and).by(Arithmetic::And),
    library("\\/", 2, or).by(Arithmetic::Or),
    library("xor", 2, |_, x, y| binary(x, y, |x, y| Some(x ^ y), |x, y| x ^ y)).in_place(Arithmetic::ExclusiveOr),
];

/// The processor time that the process has used.
pub fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

pub fn is_real(number: &Number) -> bool {
    matches!(number, Real(_))
}

pub fn real(x: &Number, function: fn(f64) -> f64) -> Value {
    Ok(Real(function(x.to_real())))
}

/// An operation that gives an integer for two integers, and a real otherwise.
#[inline]
fn mixed(
    x: &Number,
    y: &Number,
    reals: fn(f64, f64) -> f64,
    small: fn(i64, i64) -> Option<i64>,
    big: fn(IBig, IBig) -> IBig,
) -> Value {
    if is_real(x) || is_real(y) { Ok(Real(reals(x.to_real(), y.to_real()))) } else { binary(x, y, small, big) }
}

pub fn negate(x: &Number) -> Value {
    mixed(x, x, |x, _| -x, |x, _| x.checked_neg(), |x, _| -x)
}

fn multiply(machine: &Machine, x: &Number, y: &Number) -> Value {
    allow(machine, bits(x) + bits(y))?;
    mixed(x, y, |x, y| x * y, i64::checked_mul, |x, y| x * y)
}

pub fn ratio(_: &Machine, x: &Number, y: &Number) -> Value {
    if y.to_real() == 0.0 {
        return Err(Failure::ZeroDivisor);
    }
    if is_real(x) || is_real(y) || bits(x).max(bits(y)) <= f64::MANTISSA_DIGITS as usize {
        return Ok(Real(x.to_real() / y.to_real()));
    }
    Ok(Real(integers::nearest_ratio(operand(x, 0)?, operand(y, 1)?)))
}

fn remainder(_: &Machine, x: &Number, y: &Number) -> Value {
    divide(x, y, i64::checked_rem, |x, y| x % y)
}

fn power(machine: &Machine, x: &Number, y: &Number) -> Value {
    if is_real(x) || is_real(y) { Ok(Real(x.to_real().powf(y.to_real()))) } else { integers::power(machine, x, y) }
}

fn and(_: &Machine, x: &Number, y: &Number) -> Value {
    binary(x, y, |x, y| Some(x & y), |x, y| x & y)
}

fn or(_: &Machine, x: &Number, y: &Number) -> Value {
    binary(x, y, |x, y| Some(x | y), |x, y| x | y)
}

fn complement(_: &Machine, x: &Number, _: &Number) -> Value {
    binary(x, x, |x, _| Some(!x), |x, _| !x)
}

fn truth(x: &Number, index: usize) -> Result<bool, Failure> {
    Ok(operand(x, index)? != IBig::ZERO)
}

fn sign(_: &Machine, x: &Number, _: &Number) -> Value {
    let sign = x.compare(&Integer(0));
    Ok(match x {
        Real(_) if sign == Ordering::Equal => x.clone(),
        Real(_) => Real((sign as i8).into()),
        _ => Integer(sign as i64),
    })
}

fn highest_bit(_: &Machine, x: &Number, _: &Number) -> Value {
    let is_positive = operand(x, 0)? > IBig::ZERO;
    is_positive.then(|| Integer(bits(x) as i64 - 1)).ok_or(Failure::Type("not_less_than_one", 0))
}

pub fn rounded(x: &Number, round: fn(f64) -> f64) -> Value {
    Ok(match x {
        Real(x) if x.is_finite() => Number::floor_of(round(*x)),
        _ => x.clone(),
    })
}

fn logarithm(x: &Number, function: fn(f64) -> f64) -> Result<f64, Failure> {
    if x.to_real() <= 0.0 {
        return Err(Failure::Undefined);
    }
    // An integer beyond the range of reals is scaled into it first.
    let excess = bits(x).saturating_sub(1000);
    let scaled = if excess == 0 { x.to_real() } else { Number::from(operand(x, 0)? >> excess).to_real() };
    Ok(function(scaled) + excess as f64 * function(2.0))
}
