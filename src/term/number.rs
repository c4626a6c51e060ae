//! Numbers as values, and the boxes that hold those that do not fit into a cell.
//!
//! ```text
//! real          header (1 word, real),     the 64 bits
//! big integer   header (n words, sign),    n words of magnitude, least significant first
//! ```
//!
//! An integer that fits into a cell is never boxed, so equal numbers always have equal words.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig};

use super::{Address, Tag, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// Never a value that an `i64` could hold.
    Big(IBig),
    /// Always finite.
    Real(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Integer)
    }
}

impl Number {
    /// The nearest real, which is infinite for an integer beyond the range of reals.
    #[inline]
    pub fn to_real(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => value.to_f64().value(),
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

    /// Compares by exact value, so that the order is transitive even where reals cannot tell integers apart.
    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(right),
            (Number::Real(left), Number::Real(right)) => left.partial_cmp(right).unwrap_or(Ordering::Equal),
            (Number::Real(_), _) => other.compare(self).reverse(),
            (_, Number::Real(real)) => {
                let fraction = if real.fract() == 0.0 { Ordering::Equal } else { Ordering::Less };
                self.compare(&Number::floor_of(*real)).then(fraction)
            }
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

/// A boxed number, in the heap or among the shared ground terms.
#[derive(Clone, Copy)]
pub struct Boxed(Address);

const REAL: u64 = 0;
const POSITIVE: u64 = 1;
const NEGATIVE: u64 = 2;

impl Boxed {
    const REAL_HEADER: Term = Boxed::header(1, REAL);

    const fn header(words: usize, kind: u64) -> Term {
        Term::small((words as i64) << 2 | kind as i64)
    }

    /// The box of a term that has the tag `Boxed`.
    #[inline(always)]
    pub fn of(term: Term) -> Boxed {
        Boxed(term.untag(Tag::Boxed))
    }

    /// Fills the two cells at `place`.
    #[inline(always)]
    pub fn write_real(place: Address, value: f64) -> Term {
        place.set(Boxed::REAL_HEADER);
        place.plus(1).set(Term::from_bits(value.to_bits()));
        Term::pointer(Tag::Boxed, place)
    }

    /// Boxes an integer in cells that `allocate` provides.
    pub(super) fn write_integer(value: &IBig, allocate: impl FnOnce(usize) -> Address) -> Term {
        let (sign, words) = value.as_sign_words();
        let place = allocate(words.len() + 1);
        place.set(Boxed::header(words.len(), if sign == Sign::Negative { NEGATIVE } else { POSITIVE }));
        for (index, &word) in words.iter().enumerate() {
            place.plus(index + 1).set(Term::from_bits(word));
        }
        Term::pointer(Tag::Boxed, place)
    }

    /// The number of cells, the header included.
    #[inline(always)]
    pub fn size(self) -> usize {
        Boxed::size_for(self.0.get())
    }

    #[inline(always)]
    pub(super) fn size_for(header: Term) -> usize {
        (header.count_value() >> 2) + 1
    }

    /// The header and the raw words.
    pub fn cells(self) -> impl ExactSizeIterator<Item = Term> + Clone {
        self.0.cells(self.size())
    }

    #[inline(always)]
    pub fn real(self) -> Option<f64> {
        (self.0.get() == Boxed::REAL_HEADER).then(|| f64::from_bits(self.0.at(1).bits()))
    }

    pub fn value(self) -> Number {
        if let Some(real) = self.real() {
            return Number::Real(real);
        }
        let words: Vec<u64> = self.cells().skip(1).map(Term::bits).collect();
        let sign = if self.0.get().count_value() as u64 & 3 == NEGATIVE { Sign::Negative } else { Sign::Positive };
        Number::from(IBig::from_parts(sign, UBig::from_words(&words)))
    }

    pub fn equals(self, other: Boxed) -> bool {
        self.cells().eq(other.cells())
    }
}

impl Term {
    /// The number that this is, or leads to.
    #[inline]
    pub fn as_number(self) -> Option<Number> {
        let term = self.dereference();
        match term.tag() {
            Tag::Integer => Some(Number::Integer(term.small_value())),
            Tag::Boxed => Some(Boxed::of(term).value()),
            _ => None,
        }
    }
}
