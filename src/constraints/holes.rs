//! Which integers between the bounds of a variable are in its domain.
//!
//! ```text
//! none      -1                                     every bit is set
//! a word    bits, with their base in the next cell of the record
//! bits   -> | base | word | word | ...             60 values a word, changed in place
//! ranges -> | []   | low | high | low | ...        for a wide domain; replaced as a whole
//! ```
//!
//! A bound that moves leaves these as they are, so what they say of integers outside the bounds does not count. Every
//! integer that a function here is given must lie within the bounds.

use super::variable::{int_in, int_term};
use super::{allocate, structure};
use crate::solver::{Domain, Int, Window};
use crate::term::{Address, Compound, Store, Tag, Term};

const WORD: usize = Window::WIDTH;
const MOST_WORDS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Holes {
    None,
    Bits(Bits),
    Ranges(Ranges),
}

#[derive(Clone, Copy)]
pub(super) struct Bits {
    base: i64,
    words: Address,
}

#[derive(Clone, Copy)]
pub(super) struct Ranges(Term);

impl Bits {
    /// The number of the word for `value`, and that of its bit.
    #[inline(always)]
    fn locate(self, value: Int) -> (usize, usize) {
        let distance = (value.small_value() - self.base) as usize;
        if distance < WORD { (0, distance) } else { (distance / WORD, distance % WORD) }
    }

    #[inline(always)]
    fn word(self, index: usize) -> u64 {
        self.words.at(index).small_value() as u64
    }

    #[inline(always)]
    fn value(self, index: usize, bit: u32) -> Int {
        Int::small(self.base + (index * WORD) as i64 + i64::from(bit))
    }

    /// Each word with its number, less the bits outside the bounds.
    #[inline(always)]
    fn words_between(self, min: Int, max: Int) -> impl Iterator<Item = (usize, u64)> {
        let ((first, low), (last, high)) = (self.locate(min), self.locate(max));
        (first..last + 1).map(move |index| {
            let above_min = if index == first { u64::MAX << low } else { u64::MAX };
            (index, self.word(index) & above_min & if index == last { (2 << high) - 1 } else { u64::MAX })
        })
    }

    #[inline(always)]
    pub fn clear(self, store: &Store, value: Int) {
        let (index, bit) = self.locate(value);
        store.overwrite(self.words.plus(index), Term::small((self.word(index) & !(1 << bit)) as i64));
    }
}

impl Ranges {
    fn count(self) -> usize {
        Compound::of(self.0).arity() / 2
    }

    fn get(self, index: usize) -> (Int, Int) {
        let place = Compound::of(self.0).place.plus(1 + 2 * index);
        (int_in(place.get()), int_in(place.at(1)))
    }

    /// The number of the first range that does not end below `value`.
    fn first_reaching(self, value: Int) -> usize {
        let (mut low, mut high) = (0, self.count() - 1);
        while low < high {
            let middle = (low + high) / 2;
            if self.get(middle).1 < value { low = middle + 1 } else { high = middle }
        }
        low
    }
}

impl Holes {
    pub const NONE: Term = Term::small(-1);

    #[inline(always)]
    pub fn is_word(cell: Term) -> bool {
        cell.is_small() && cell != Holes::NONE
    }

    /// Those that this cell of a record holds.
    #[inline(always)]
    pub fn at(place: Address) -> Holes {
        let cell = match place.get() {
            Holes::NONE => return Holes::None,
            word if word.is_small() => return Holes::Bits(Bits { base: place.at(1).small_value(), words: place }),
            cell => cell,
        };
        let place = cell.untag(Tag::Structure).plus(1);
        match place.get() {
            Term::NIL => Holes::Ranges(Ranges(cell)),
            base => Holes::Bits(Bits { base: base.small_value(), words: place.plus(1) }),
        }
    }

    /// The cell for a domain that is too wide for one word.
    pub fn cell_for(store: &Store, domain: &Domain) -> Term {
        let ranges @ &[(min, _), .., (_, max)] = domain.ranges() else { return Holes::NONE };
        let width = min.as_small().zip(max.as_small()).map(|(min, max)| (max - min) as usize);
        let Some(count) = width.map(|width| width / WORD + 1).filter(|&count| count <= MOST_WORDS) else {
            let ends = ranges.iter().flat_map(|&(low, high)| [int_term(store, low), int_term(store, high)]);
            return structure(store, Vec::from_iter([Term::NIL].into_iter().chain(ends)).into_iter());
        };
        let (cell, place) = allocate(store, 1 + count);
        let bits = Bits { base: min.small_value(), words: place.plus(1) };
        place.set(Term::small(bits.base));
        (0..count).for_each(|index| bits.words.plus(index).set_singly(Term::small(0)));
        for &(low, high) in ranges {
            let ((first, low), (last, high)) = (bits.locate(low), bits.locate(high));
            for index in first..last + 1 {
                let (low, high) = (if index == first { low } else { 0 }, if index == last { high } else { WORD - 1 });
                bits.words.plus(index).set(Term::small((bits.word(index) | ((2 << high) - (1 << low))) as i64));
            }
        }
        cell
    }

    /// What they leave of `all`, which is the whole range between the bounds.
    #[inline(always)]
    pub fn cut_out_of(self, all: Window) -> Window {
        match self {
            Holes::None => all,
            Holes::Bits(bits) => {
                let (index, bit) = bits.locate(Int::small(all.base));
                let next = if all.bits >> (WORD - bit) == 0 { 0 } else { bits.word(index + 1) << (WORD - bit) };
                Window { bits: all.bits & (bits.word(index) >> bit | next), ..all }
            }
            Holes::Ranges(_) => self.window_of_ranges(all),
        }
    }

    #[inline(never)]
    fn window_of_ranges(self, all: Window) -> Window {
        all.bounds().and_then(|(min, max)| Window::of(&self.domain(min, max))).unwrap_or(all)
    }

    /// Whether `value` lies in no hole.
    #[inline(always)]
    pub fn spare(self, value: Int) -> bool {
        match self {
            Holes::None => true,
            Holes::Bits(bits) => {
                let (index, bit) = bits.locate(value);
                bits.word(index) >> bit & 1 == 1
            }
            Holes::Ranges(ranges) => ranges.get(ranges.first_reaching(value)).0 <= value,
        }
    }

    /// The least value that is not below `low`. The upper bound is one, so the search ends there at the latest.
    #[inline(always)]
    pub fn first_from(self, low: Int) -> Int {
        match self {
            Holes::None => low,
            Holes::Bits(bits) => {
                let (mut index, bit) = bits.locate(low);
                let mut word = bits.word(index) & u64::MAX << bit;
                while word == 0 {
                    index += 1;
                    word = bits.word(index);
                }
                bits.value(index, word.trailing_zeros())
            }
            Holes::Ranges(ranges) => ranges.get(ranges.first_reaching(low)).0.max(low),
        }
    }

    #[inline(always)]
    pub fn last_up_to(self, high: Int) -> Int {
        match self {
            Holes::None => high,
            Holes::Bits(bits) => {
                let (mut index, bit) = bits.locate(high);
                let mut word = bits.word(index) & ((2 << bit) - 1);
                while word == 0 {
                    index -= 1;
                    word = bits.word(index);
                }
                bits.value(index, word.ilog2())
            }
            Holes::Ranges(ranges) => {
                let index = ranges.first_reaching(high);
                if ranges.get(index).0 <= high { high } else { ranges.get(index - 1).1 }
            }
        }
    }

    #[inline]
    pub fn domain(self, min: Int, max: Int) -> Domain {
        let mut domain = Domain::default();
        match self {
            Holes::None => domain.push(min, max),
            Holes::Bits(bits) => {
                for (index, mut word) in bits.words_between(min, max) {
                    while word != 0 {
                        // Adding the lowest bit carries through the run of ones that it starts.
                        let (start, carried) = (word.trailing_zeros(), word + (word & word.wrapping_neg()));
                        domain.push(bits.value(index, start), bits.value(index, carried.trailing_zeros() - 1));
                        word &= carried;
                    }
                }
            }
            Holes::Ranges(ranges) => {
                let within = (ranges.first_reaching(min)..=ranges.first_reaching(max)).map(|index| ranges.get(index));
                within.for_each(|(low, high)| domain.push(low.max(min), high.min(max)));
            }
        }
        domain
    }

    #[inline]
    pub fn size(self, min: Int, max: Int) -> Int {
        match self {
            Holes::None => max - min + Int::ONE,
            Holes::Bits(bits) => {
                Int::count(bits.words_between(min, max).map(|(_, word)| word.count_ones() as usize).sum())
            }
            Holes::Ranges(_) => self.domain(min, max).size(),
        }
    }
}
