//! Keys: one word that stands for the top of a term. Terms whose keys differ cannot unify.

use super::{Boxed, Functor, Molecule, Pattern, Tag, Term};

/// An atom or small integer itself, the functor of a compound term, or a hash of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Key(u64);

/// Adds a word to a running hash.
#[inline(always)]
pub fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Adds the last word to a hash for a table. The hashes of neighbouring integers, and of atoms that were made one
/// after the other, differ little in the low bits that choose their entries. So a program that works through such keys
/// in order stays in the processor's cache, however large the table is.
#[inline(always)]
pub fn mix_last(hash: u64, word: u64) -> u64 {
    const NEIGHBOURS: u64 = 63;
    const HIGH_HALF: u64 = u64::MAX << 32;
    let shift = if Term::from_bits(word).has_tag(Tag::Atom) { 32 } else { 3 };
    let (block, offset) = (mix(hash, word & !(NEIGHBOURS << shift)), word >> shift & NEIGHBOURS);
    block.wrapping_add(offset) ^ offset.wrapping_mul(0x9e37_79b9_7f4a_7c15) & HIGH_HALF
}

impl Key {
    /// The key of a variable, which admits every other.
    pub const ANY: Key = Key(0);
    pub const LIST: Key = Key::of_functor(Functor::LIST);

    pub const fn of_functor(functor: Functor) -> Key {
        Key(functor.cell().bits())
    }

    #[inline(always)]
    pub fn of(term: Term) -> Key {
        let term = term.dereference();
        if term.has_tag(Tag::Molecule) {
            return Key::of_functor(Molecule::of(term).skeleton().functor());
        }
        Key::of_pattern(Pattern::from_cell(term))
    }

    /// The key whose [`Key::bits`] a cell holds.
    #[inline(always)]
    pub fn from_cell(cell: Term) -> Key {
        Key(cell.bits())
    }

    #[inline(always)]
    pub fn of_pattern(pattern: Pattern) -> Key {
        Key::unless_boxed(pattern.cell()).unwrap_or_else(|| Key::of_box(Boxed::of(pattern.cell())))
    }

    /// The key of a pattern or a resolved term, unless that takes hashing.
    #[inline(always)]
    pub fn unless_boxed(cell: Term) -> Option<Key> {
        if cell.is_immediate() {
            Some(Key(cell.bits()))
        } else if cell.is_reference() {
            Some(Key::ANY)
        } else if cell.has_tag(Tag::List) {
            Some(Key::LIST)
        } else {
            (!cell.has_tag(Tag::Boxed)).then(|| Key(cell.address().get().bits()))
        }
    }

    #[cold]
    fn of_box(boxed: Boxed) -> Key {
        Key(boxed.telling_cells().fold(0, |hash, cell| mix(hash, cell.bits())) & !7 | Tag::Boxed as u64)
    }

    #[inline(always)]
    pub fn admits(self, other: Key) -> bool {
        self == other || self == Key::ANY || other == Key::ANY
    }

    /// The functor, if this is the key of a compound term.
    pub fn functor(self) -> Option<Functor> {
        let cell = Term::from_bits(self.0);
        Some(Functor::from_cell(cell)).filter(|functor| cell.has_tag(Tag::Atom) && functor.arity() > 0)
    }

    /// Whether this is a hash, which unequal boxes may share.
    pub fn is_hash(self) -> bool {
        Term::from_bits(self.0).has_tag(Tag::Boxed)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }
}
