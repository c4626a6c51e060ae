//! A narrow domain as the bits of one word. Most domains are such, and what takes a loop over ranges is then a shift.

use super::{Domain, Int};

/// Bit `n` stands for `base + n`. All of its values are small integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub base: i64,
    pub bits: u64,
}

impl Window {
    /// The most values from the least to the greatest. The bits then fit into a small integer, beside its sign.
    pub const WIDTH: usize = 60;

    /// The integers from `min` to `max`, unless they are too many.
    #[inline(always)]
    pub fn interval(min: Int, max: Int) -> Option<Window> {
        let (base, max) = (min.as_small()?, max.as_small()?);
        (max - base < Window::WIDTH as i64).then(|| Window { base, bits: (2 << (max - base)) - 1 })
    }

    pub fn of(domain: &Domain) -> Option<Window> {
        let (min, max) = domain.bounds()?;
        let all = Window::interval(min, max)?;
        Some(Window { bits: domain.ranges().iter().fold(0, |bits, &range| bits | all.within(range).bits), ..all })
    }

    #[inline(always)]
    pub fn bounds(self) -> Option<(Int, Int)> {
        let value = |bit: u32| Int::small(self.base + i64::from(bit));
        (self.bits != 0).then(|| (value(self.bits.trailing_zeros()), value(self.bits.ilog2())))
    }

    /// Its values from one that it has a bit for up to another.
    #[inline(always)]
    pub fn within(self, (low, high): (Int, Int)) -> Window {
        let bit = |value: Int| 1 << (value.small_value() - self.base);
        Window { bits: self.bits & (2 * bit(high) - bit(low)), ..self }
    }

    /// It less a value that it has a bit for.
    #[inline(always)]
    pub fn without(self, value: Int) -> Window {
        Window { bits: self.bits & !(1 << (value.small_value() - self.base)), ..self }
    }

    /// The bits that it would have with another base, as far as a word reaches.
    #[inline(always)]
    pub fn bits_from(self, base: i64) -> u64 {
        let distance = self.base.abs_diff(base).min(64) as u32;
        if self.base < base { self.bits.unbounded_shr(distance) } else { self.bits.unbounded_shl(distance) }
    }

    /// Those of its values that are `sign` times one of `other`, plus `offset`. `sign` is 1 or -1.
    #[inline(always)]
    pub fn among(self, sign: Int, other: Window, offset: i64) -> Window {
        let image = match sign {
            Int::ONE => Window { base: other.base + offset, ..other },
            _ => Window { base: offset - other.base - 63, bits: other.bits.reverse_bits() },
        };
        Window { bits: self.bits & image.bits_from(self.base), ..self }
    }
}
