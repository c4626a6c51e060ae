//! Numbers as values. An integer that fits into a cell is never boxed, so equal numbers always have equal words.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use super::{Boxed, Tag, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// Never a value that an `i64` could hold.
    Big(IBig),
    /// Finite, unless the dialect has special reals.
    Real(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Integer)
    }
}

/// The conversion of `dashu_int` rounds some values the wrong way, so the processor does the rounding here.
fn nearest_real(value: &IBig) -> f64 {
    let magnitude = value.unsigned_abs();
    let dropped = magnitude.bit_len().saturating_sub(64);
    // The leading 64 bits round as the whole does if the last of them says whether anything was dropped.
    let is_inexact = magnitude.trailing_zeros().is_some_and(|zeros| zeros < dropped);
    let leading = u64::try_from(magnitude >> dropped).expect("at most 64 bits are left") | u64::from(is_inexact);
    leading as f64 * 2f64.powi(dropped.min(2000) as i32) * if *value < IBig::ZERO { -1.0 } else { 1.0 }
}

impl Number {
    /// The nearest real, which is infinite for an integer beyond the range of reals.
    #[inline]
    pub fn to_real(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => nearest_real(value),
            Number::Real(value) => *value,
        }
    }

    /// The value of an integer of either size.
    pub fn to_big(&self) -> Option<IBig> {
        match self {
            Number::Integer(value) => Some(IBig::from(*value)),
            Number::Big(value) => Some(value.clone()),
            Number::Real(_) => None,
        }
    }

    /// The greatest integer that is not above `value`, which must be finite.
    pub fn floor_of(value: f64) -> Number {
        let value = value.floor();
        if value.abs() < 9e18 {
            return Number::Integer(value as i64);
        }
        let exponent = (value.to_bits() >> 52 & 0x7ff) as usize - 1075;
        let magnitude = IBig::from(value.to_bits() & ((1 << 52) - 1) | 1 << 52) << exponent;
        Number::from(if value < 0.0 { -magnitude } else { magnitude })
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Number::Real(real) if real.is_nan())
    }

    /// Compares by exact value, so that the order is transitive even where reals cannot tell integers apart. A real
    /// that is not a number comes first.
    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(right),
            _ if self.is_nan() || other.is_nan() => other.is_nan().cmp(&self.is_nan()),
            (Number::Real(left), Number::Real(right)) => left.partial_cmp(right).unwrap_or(Ordering::Equal),
            (_, Number::Real(real)) if real.is_infinite() => 0f64.total_cmp(real),
            (Number::Real(_), _) => other.compare(self).reverse(),
            (_, Number::Real(real)) => {
                let fraction = if real.fract() == 0.0 { Ordering::Equal } else { Ordering::Less };
                self.compare(&Number::floor_of(*real)).then(fraction)
            }
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl Term {
    /// Whether this dereferenced term is a number.
    #[inline(always)]
    pub fn is_number(self) -> bool {
        self.is_small() || self.has_tag(Tag::Boxed) && Boxed::of(self).kind().is_number()
    }
    /// How two dereferenced terms compare, if both are numbers that have an order.
    #[inline(always)]
    pub fn compare_numbers(self, other: Term) -> Option<Ordering> {
        // The words of small integers are in the order of their values.
        if self.both_small(other) {
            Some((self.bits() as i64).cmp(&(other.bits() as i64)))
        } else {
            self.compare_boxed(other)
        }
    }

    #[inline(never)]
    fn compare_boxed(self, other: Term) -> Option<Ordering> {
        let real = |term: Term| if term.has_tag(Tag::Boxed) { Boxed::of(term).real() } else { None };
        match real(self).zip(real(other)) {
            Some((left, right)) => left.partial_cmp(&right),
            None => {
                let (left, right) = (self.as_number()?, other.as_number()?);
                (!left.is_nan() && !right.is_nan()).then(|| left.compare(&right))
            }
        }
    }

    /// The number that this is, or leads to.
    #[inline]
    pub fn as_number(self) -> Option<Number> {
        let term = self.dereference();
        match term.tag() {
            Tag::Integer => Some(Number::Integer(term.small_value())),
            Tag::Boxed => Boxed::of(term).number(),
            _ => None,
        }
    }
}
