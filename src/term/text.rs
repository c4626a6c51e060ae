//! Strings: boxes that hold text. Their length, and the place of any character, take constant time to find.
//!
//! ```text
//! | header | bytes: 32, characters: 32 | UTF-8, padded with zeros | marks | hash |
//! ```
//!
//! A short string has neither marks nor a hash. A long one has a *mark* for every [`STRIDE`]th character, which is its
//! offset, unless each character is one byte. All of it follows from the text, so equal strings have equal cells.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Address, BoxKind, Boxed, Resource, Store, Tag, Term, exhausted};

/// The characters between two marks, and the most bytes of a short string.
pub const STRIDE: usize = 64;
const WORD: usize = size_of::<Term>();

/// A string, in the heap or among the shared ground terms. It is valid for as long as its term is.
#[derive(Clone, Copy)]
pub struct Text(Address);

impl Text {
    pub(super) fn at(header: Address) -> Text {
        Text(header)
    }

    fn bytes(self) -> usize {
        (self.0.at(1).bits() >> 32) as usize
    }

    /// The number of characters.
    #[inline]
    pub fn length(self) -> usize {
        self.0.at(1).bits() as u32 as usize
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: `Store::string` has put so many bytes of UTF-8 there, and a box never changes.
        unsafe { std::str::from_utf8_unchecked(std::slice::from_raw_parts(self.0.plus(2).pointer(), self.bytes())) }
    }

    /// The offset in bytes of the character at `position`, which may be the end.
    #[inline]
    pub fn offset(self, position: usize) -> usize {
        let marks = self.0.plus(2 + self.bytes().div_ceil(WORD));
        offset_by_marks(self.as_str(), self.length(), position, |number| marks.at(number - 1).bits() as usize)
    }

    pub(super) fn cells_before_hash(self) -> usize {
        if self.bytes() > STRIDE { Boxed::size_for(self.0.get()) - 1 } else { 0 }
    }
}

/// The offsets of the characters at [`STRIDE`], at twice that, and so on up to the end. There are none if they equal
/// the positions.
pub fn marks(text: &str, length: usize) -> impl Iterator<Item = usize> {
    let offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
    offsets.step_by(STRIDE).skip(1).take(mark_count(text, length))
}

fn mark_count(text: &str, length: usize) -> usize {
    if length == text.len() { 0 } else { length / STRIDE }
}

/// The offset of the character at `position` in a text of `length` characters. `mark` gives its marks, from 1 on.
#[inline]
pub fn offset_by_marks(text: &str, length: usize, position: usize, mark: impl Fn(usize) -> usize) -> usize {
    if length == text.len() {
        return position;
    }
    let start = if position < STRIDE { 0 } else { mark(position / STRIDE) };
    text[start..].char_indices().nth(position % STRIDE).map_or(text.len(), |(offset, _)| start + offset)
}

impl Store {
    /// The text of an atom or a string.
    #[inline]
    pub fn text_of(&self, term: Term) -> Option<&str> {
        match term.as_atom() {
            Some(atom) => Some(self.atoms.text(atom)),
            // SAFETY: a string moves only in a collection, for which nothing may borrow the store.
            None => term.as_string().map(|text| unsafe { &*std::ptr::from_ref(text.as_str()) }),
        }
    }

    /// A new string.
    pub fn string(&self, text: &str) -> Term {
        let bytes = u32::try_from(text.len()).unwrap_or_else(|_| exhausted(Resource::Heap));
        let length = text.chars().count();
        let (words, is_long) = (text.len().div_ceil(WORD), text.len() > STRIDE);
        let size = 2 + words + mark_count(text, length) + usize::from(is_long);
        let place = self.allocate(size);
        place.set(Boxed::header(size - 1, BoxKind::String));
        place.plus(1).set(Term::from_bits(u64::from(bytes) << 32 | length as u64));
        let (whole, rest) = text.as_bytes().as_chunks::<WORD>();
        let padded = (!rest.is_empty()).then(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        let content = whole.iter().copied().chain(padded).map(u64::from_ne_bytes);
        let hash = is_long.then(|| FxBuildHasher.hash_one(text));
        let cells = content.chain(marks(text, length).map(|offset| offset as u64)).chain(hash);
        cells.enumerate().for_each(|(index, word)| place.plus(2 + index).set(Term::from_bits(word)));
        Term::pointer(Tag::Boxed, place)
    }
}

impl Term {
    /// The string that this is, or leads to.
    #[inline]
    pub fn as_string(self) -> Option<Text> {
        let term = self.dereference();
        (term.has_tag(Tag::Boxed) && Boxed::of(term).kind() == BoxKind::String).then(|| Text(term.untag(Tag::Boxed)))
    }
}
