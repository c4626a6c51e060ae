//! Integer operations of any size. Each works on machine words while the result fits.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};

use super::{Failure, Machine, Value};
use crate::term::Number;

/// One operation on a larger integer could take minutes, and could not be interrupted.
const MOST_BITS: usize = 1 << 27;

/// Applies `small` or, where that overflows, `big`. Both operands must be integers.
#[inline]
pub fn binary(left: &Number, right: &Number, small: fn(i64, i64) -> Option<i64>, big: fn(IBig, IBig) -> IBig) -> Value {
    if let (Number::Integer(left), Number::Integer(right)) = (left, right)
        && let Some(value) = small(*left, *right)
    {
        return Ok(Number::Integer(value));
    }
    Ok(big(operand(left, 0)?, operand(right, 1)?).into())
}

pub fn operand(number: &Number, index: usize) -> Result<IBig, Failure> {
    number.to_big().ok_or(Failure::Type("integer", index))
}

/// Like [`binary`], for a right operand that must not be zero.
pub fn divide(left: &Number, right: &Number, small: fn(i64, i64) -> Option<i64>, big: fn(IBig, IBig) -> IBig) -> Value {
    if *right == Number::Integer(0) {
        return Err(operand(left, 0).err().unwrap_or(Failure::ZeroDivisor));
    }
    binary(left, right, small, big)
}

/// The remainder with the sign of the divisor.
#[inline(always)]
pub fn floored_remainder(left: i64, right: i64) -> Option<i64> {
    left.checked_rem(right).map(|rest| if rest != 0 && rest ^ right < 0 { rest + right } else { rest })
}

pub fn floored_quotient(left: IBig, right: IBig) -> IBig {
    let remainder = &left % &right;
    let is_inexact_and_negative = remainder != IBig::ZERO && remainder.sign() != right.sign();
    left / right - IBig::from(is_inexact_and_negative)
}

/// The real nearest to `left / right`, for integers that reals cannot hold exactly, or at all.
pub fn nearest_ratio(left: IBig, right: IBig) -> f64 {
    let sign = if left.sign() == right.sign() { 1.0 } else { -1.0 };
    let (left, right) = (left.unsigned_abs(), right.unsigned_abs());
    // A quotient of 64 bits or so, whose last says whether anything remained, rounds as the exact one does.
    let exponent = left.bit_len() as isize - right.bit_len() as isize - 64;
    let places = exponent.unsigned_abs();
    let (quotient, remainder) =
        if exponent < 0 { (left << places).div_rem(right) } else { left.div_rem(right << places) };
    let mantissa = Number::from(IBig::from(quotient | u8::from(!remainder.is_zero()))).to_real();
    // In two steps, because the power of two alone may be out of range.
    let exponent = exponent.clamp(-2000, 2000) as i32;
    sign * mantissa * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}

pub fn greatest_common_divisor(left: IBig, right: IBig) -> IBig {
    if left == IBig::ZERO && right == IBig::ZERO { left } else { left.gcd(right).into() }
}

/// The number of bits in the magnitude of an integer, or 0 for a real.
pub fn bits(number: &Number) -> usize {
    match number {
        Number::Integer(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
        Number::Big(value) => value.unsigned_abs().bit_len(),
        Number::Real(_) => 0,
    }
}

/// Refuses a result of about this many bits if it is too large to compute, or to keep within the stack limit.
pub fn allow(machine: &Machine, bits: usize) -> Result<(), Failure> {
    if bits <= MOST_BITS.min(machine.settings.stack_limit) { Ok(()) } else { Err(Failure::TooLarge) }
}

/// `value` times two to the power of `count`, rounded down.
pub fn shift(machine: &Machine, value: &Number, count: &Number, leftwards: bool) -> Value {
    let (big, mut count) = (operand(value, 0)?, operand(count, 1)?);
    if machine.policies().wraps_integers {
        count &= IBig::from(31);
    }
    let leftwards = leftwards == (count >= IBig::ZERO);
    let places = usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX);
    if !leftwards || big == IBig::ZERO {
        return Ok((big >> places.min(bits(value) + 1)).into());
    }
    allow(machine, places.saturating_add(bits(value)))?;
    Ok((big << places).into())
}

pub fn power(machine: &Machine, base: &Number, exponent: &Number) -> Value {
    let (big, exponent) = (operand(base, 0)?, operand(exponent, 1)?);
    let is_negative = exponent < IBig::ZERO;
    match *base {
        Number::Integer(0) if is_negative => Err(Failure::ZeroDivisor),
        Number::Integer(0) => Ok(Number::Integer((exponent == IBig::ZERO).into())),
        Number::Integer(unit @ (1 | -1)) => Ok(Number::Integer(if exponent.unsigned_abs().bit(0) { unit } else { 1 })),
        _ if is_negative => Ok(Number::Real(base.to_real().powf(Number::from(exponent).to_real()))),
        _ => {
            let exponent = usize::try_from(exponent).map_err(|_| Failure::TooLarge)?;
            allow(machine, exponent.saturating_mul(bits(base) - 1))?;
            Ok(big.pow(exponent).into())
        }
    }
}

/// An integer from 0 up to, but not including, `limit`.
pub fn random(machine: &Machine, limit: &Number) -> Value {
    let (big, mut random) = (operand(limit, 0)?, machine.random.borrow_mut());
    match *limit {
        _ if big <= IBig::ZERO => Err(Failure::Type("positive_integer", 0)),
        Number::Integer(limit) => Ok(Number::Integer(random.i64(0..limit))),
        // With two words to spare, the bias of the remainder is beyond measuring.
        _ => {
            let words: Vec<u64> = (0..bits(limit) / 64 + 3).map(|_| random.u64(..)).collect();
            Ok((IBig::from(dashu_int::UBig::from_words(&words)) % big).into())
        }
    }
}
