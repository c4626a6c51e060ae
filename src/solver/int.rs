//! The solver's numbers: integers of any size, and the two infinities, in one word that is freely copied.
//!
//! ```text
//! i64::MIN     -2^62 - n           -2^60 ... 2^60 - 1      2^62 + n            i64::MAX
//! infimum      large, negative     small: the value        large, positive     supremum
//! ```
//!
//! A large integer is the number `n` of an entry in a table that belongs to the thread. Each value has one entry, so
//! equal integers have equal words. The table is emptied by [`Int::release`], and no large `Int` may be kept past that.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Int(i64);

/// Small integers are those of a cell.
const SMALL: i64 = 1 << 60;
const LARGE: i64 = 1 << 62;
/// The most bits of one integer, as in `is/2`, and of all that are in the table.
const MOST_BITS: usize = 1 << 27;
const MOST_BITS_IN_ALL: usize = 1 << 32;

#[derive(Default)]
struct Table {
    values: Vec<IBig>,
    numbers: FxHashMap<IBig, i64>,
    bits: usize,
    has_overflowed: bool,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
    static IS_TABLE_USED: Cell<bool> = const { Cell::new(false) };
}

fn with_table<T>(work: impl FnOnce(&mut Table) -> T) -> T {
    IS_TABLE_USED.set(true);
    TABLE.with_borrow_mut(work)
}

/// A result was too large to compute, and an infinity has stood in for it. Nothing that followed from it can be
/// trusted.
#[derive(Debug, PartialEq, Eq)]
pub struct Overflow;

impl Int {
    pub const INF: Int = Int(i64::MIN);
    pub const SUP: Int = Int(i64::MAX);
    pub const ZERO: Int = Int(0);
    pub const ONE: Int = Int(1);
    pub const MINUS_ONE: Int = Int(-1);
    pub const TWO: Int = Int(2);

    /// An integer that is known to fit into 61 bits.
    #[inline(always)]
    pub const fn small(value: i64) -> Int {
        debug_assert!(Int(value).is_small());
        Int(value)
    }

    #[inline(always)]
    pub const fn count(value: usize) -> Int {
        Int::small(value as i64)
    }

    #[inline(always)]
    const fn is_small(self) -> bool {
        (self.0.wrapping_add(SMALL) as u64) < 2 * SMALL as u64
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(self.0)
    }

    /// The value of an integer that is known to be small.
    #[inline(always)]
    pub fn small_value(self) -> i64 {
        debug_assert!(self.is_small());
        self.0
    }

    /// The value of a small integer. For any other, this is a number of more than 60 bits.
    #[inline(always)]
    pub fn word(self) -> i64 {
        self.0
    }

    /// The value of an integer that is known to be a size or a position.
    #[inline(always)]
    pub fn index(self) -> usize {
        debug_assert!((0..SMALL).contains(&self.0));
        self.0 as usize
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self != Int::INF && self != Int::SUP
    }

    /// Empties the table of large integers, and says whether all results since the last time were right.
    #[inline(always)]
    pub fn release() -> Result<(), Overflow> {
        #[cold]
        fn release_table() -> Result<(), Overflow> {
            IS_TABLE_USED.set(false);
            if TABLE.take().has_overflowed { Err(Overflow) } else { Ok(()) }
        }
        if IS_TABLE_USED.get() { release_table() } else { Ok(()) }
    }

    /// The value of a finite integer.
    pub fn to_big(self) -> IBig {
        match self.as_small() {
            Some(value) => IBig::from(value),
            None => with_table(|table| table.values[(self.0.abs() - LARGE) as usize].clone()),
        }
    }

    fn infinity(is_negative: bool) -> Int {
        if is_negative { Int::INF } else { Int::SUP }
    }

    #[cold]
    fn overflow(is_negative: bool) -> Int {
        with_table(|table| table.has_overflowed = true);
        Int::infinity(is_negative)
    }

    /// The number of bits in the magnitude of a finite integer.
    pub fn bits(self) -> usize {
        self.to_big().unsigned_abs().bit_len()
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    #[inline(always)]
    pub fn abs(self) -> Int {
        if self.is_negative() { -self } else { self }
    }

    pub fn is_even(self) -> bool {
        self.modulo(Int::TWO) == Int::ZERO
    }

    /// The quotient by a divisor that is not zero, rounded down. A finite number over an infinite one gives zero.
    #[inline(always)]
    pub fn div_floor(self, divisor: Int) -> Int {
        match divisor.0 {
            1 => self,
            _ if self.is_small() && divisor.is_small() => {
                let (quotient, remainder) = (self.0 / divisor.0, self.0 % divisor.0);
                Int::from(quotient - i64::from(remainder != 0 && (remainder < 0) != divisor.is_negative()))
            }
            _ => self.divide_slowly(divisor),
        }
    }

    #[cold]
    fn divide_slowly(self, divisor: Int) -> Int {
        match () {
            _ if !self.is_finite() => Int::infinity(self.is_negative() != divisor.is_negative()),
            _ if !divisor.is_finite() => Int::ZERO,
            _ if divisor.is_negative() => (-self).div_floor(-divisor),
            _ => self.to_big().div_euclid(divisor.to_big()).into(),
        }
    }

    #[inline(always)]
    pub fn div_ceil(self, divisor: Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// The quotient, rounded towards zero.
    pub fn quotient(self, divisor: Int) -> Int {
        if self.is_negative() == divisor.is_negative() { self.div_floor(divisor) } else { self.div_ceil(divisor) }
    }

    /// The remainder of finite integers that has the sign of the divisor.
    pub fn modulo(self, divisor: Int) -> Int {
        self - self.div_floor(divisor) * divisor
    }

    /// The quotient of finite integers, if it leaves no remainder.
    #[inline(always)]
    pub fn div_exact(self, divisor: Int) -> Option<Int> {
        Some(self.div_floor(divisor)).filter(|&quotient| quotient * divisor == self)
    }

    /// The greatest common divisor of finite integers, which is zero only for two zeros.
    pub fn gcd(self, other: Int) -> Int {
        let (Some(mut one), Some(mut other)) = (self.as_small(), other.as_small()) else {
            return IBig::from(self.to_big().gcd(other.to_big())).into();
        };
        while other != 0 {
            (one, other) = (other, one % other);
        }
        Int::from(one.abs())
    }

    /// A finite integer to a power that is finite and not negative.
    pub fn pow(self, exponent: Int) -> Int {
        let is_negative = self.is_negative() && !exponent.is_even();
        match self.0 {
            _ if exponent == Int::ZERO => Int::ONE,
            -1..=1 => {
                if is_negative {
                    self
                } else {
                    self.abs()
                }
            }
            _ if Int::count(self.bits() - 1) * exponent > Int::count(MOST_BITS) => Int::overflow(is_negative),
            _ => self.to_big().pow(exponent.index()).into(),
        }
    }

    /// The greatest integer whose power by a positive `degree` is not above this one, which must not be negative.
    pub fn root(self, degree: Int) -> Int {
        match self.as_small() {
            Some(value) if degree == Int::TWO => Int(value.isqrt()),
            _ if self == Int::SUP || self == Int::ZERO => self,
            _ if degree >= Int::count(self.bits()) => Int::ONE,
            _ => self.to_big().nth_root(degree.index()).into(),
        }
    }

    /// The greatest exponent with which a finite `base` of two or more is not above this positive integer.
    pub fn log(self, base: Int) -> Int {
        let magnitude = |int: Int| -> UBig { int.to_big().unsigned_abs() };
        if self == Int::SUP { self } else { Int::count(magnitude(self).ilog(&magnitude(base))) }
    }

    #[cold]
    fn add_slowly(self, other: Int) -> Int {
        match () {
            _ if !self.is_finite() => self,
            _ if !other.is_finite() => other,
            _ => (self.to_big() + other.to_big()).into(),
        }
    }

    #[cold]
    fn negate_slowly(self) -> Int {
        if self.is_finite() { (-self.to_big()).into() } else { Int::infinity(self.is_positive()) }
    }

    #[cold]
    fn multiply_slowly(self, other: Int) -> Int {
        let is_negative = self.is_negative() != other.is_negative();
        match self.as_small().zip(other.as_small()).and_then(|(one, other)| one.checked_mul(other)) {
            Some(product) => product.into(),
            None if self == Int::ZERO || other == Int::ZERO => Int::ZERO,
            None if !self.is_finite() || !other.is_finite() => Int::infinity(is_negative),
            None if self.bits() + other.bits() > MOST_BITS + 1 => Int::overflow(is_negative),
            None => (self.to_big() * other.to_big()).into(),
        }
    }

    #[cold]
    fn compare_slowly(self, other: Int) -> Ordering {
        if self.is_finite() && other.is_finite() { self.to_big().cmp(&other.to_big()) } else { self.0.cmp(&other.0) }
    }

    /// Whether the words of two integers are in the order of their values. Only two large ones can differ in that.
    #[inline(always)]
    fn orders_as_word(self, other: Int) -> bool {
        other.is_small() || self.is_small()
    }
}

impl From<i64> for Int {
    #[inline(always)]
    fn from(value: i64) -> Int {
        if Int(value).is_small() { Int(value) } else { IBig::from(value).into() }
    }
}

impl From<bool> for Int {
    #[inline(always)]
    fn from(truth: bool) -> Int {
        Int(truth.into())
    }
}

impl From<IBig> for Int {
    fn from(value: IBig) -> Int {
        if let Some(small) = i64::try_from(&value).ok().map(Int).filter(|int| int.is_small()) {
            return small;
        }
        let (is_negative, bits) = (value < IBig::ZERO, 64 * value.as_sign_words().1.len());
        let number = with_table(|table| match table.numbers.get(&value) {
            Some(&number) => Some(number),
            None if table.bits + bits > MOST_BITS_IN_ALL => None,
            None => {
                let number = LARGE + table.values.len() as i64;
                table.bits += bits;
                table.values.push(value.clone());
                table.numbers.insert(value, number);
                Some(number)
            }
        });
        number.map_or_else(|| Int::overflow(is_negative), |number| Int(if is_negative { -number } else { number }))
    }
}

/// Whether three words are all small integers, in one comparison.
#[inline(always)]
fn are_small(words: [i64; 3]) -> bool {
    let [first, second, third] = words.map(|word| word.wrapping_add(SMALL) as u64);
    first | second | third < 2 * SMALL as u64
}

impl Add for Int {
    type Output = Int;

    /// Of two infinities, the first stays.
    #[inline(always)]
    fn add(self, other: Int) -> Int {
        let sum = self.0.wrapping_add(other.0);
        if are_small([self.0, other.0, sum]) { Int(sum) } else { self.add_slowly(other) }
    }
}

impl Sub for Int {
    type Output = Int;

    #[inline(always)]
    fn sub(self, other: Int) -> Int {
        let difference = self.0.wrapping_sub(other.0);
        if are_small([self.0, other.0, difference]) { Int(difference) } else { self.add_slowly(other.negate_slowly()) }
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline(always)]
    fn neg(self) -> Int {
        if self.0.unsigned_abs() < SMALL as u64 { Int(-self.0) } else { self.negate_slowly() }
    }
}

impl Mul for Int {
    type Output = Int;

    /// Zero times an infinity is zero.
    #[inline(always)]
    fn mul(self, other: Int) -> Int {
        const FACTOR: i64 = 1 << 29;
        let are_short = (self.0.wrapping_add(FACTOR) | other.0.wrapping_add(FACTOR)) as u64 >> 30 == 0;
        if are_short { Int(self.0 * other.0) } else { self.multiply_slowly(other) }
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Int) -> Ordering {
        if self.orders_as_word(*other) { self.0.cmp(&other.0) } else { self.compare_slowly(*other) }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline(always)]
    fn lt(&self, other: &Int) -> bool {
        if self.orders_as_word(*other) { self.0 < other.0 } else { self.compare_slowly(*other).is_lt() }
    }

    #[inline(always)]
    fn le(&self, other: &Int) -> bool {
        !other.lt(self)
    }

    #[inline(always)]
    fn gt(&self, other: &Int) -> bool {
        other.lt(self)
    }

    #[inline(always)]
    fn ge(&self, other: &Int) -> bool {
        !self.lt(other)
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Int::INF => formatter.write_str("inf"),
            Int::SUP => formatter.write_str("sup"),
            _ => write!(formatter, "{}", self.to_big()),
        }
    }
}
