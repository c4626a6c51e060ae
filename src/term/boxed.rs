//! Boxes: the atomic terms that do not fit into a cell. Only the header says what a box holds, so code that needs a
//! number asks for one, and does not go by the tag.
//!
//! ```text
//! real          header (1 word, real),     the 64 bits
//! big integer   header (n words, sign),    n words of magnitude, least significant first
//! string        header (n words, string),  see `text.rs`
//! ```

use dashu_int::{IBig, Sign, UBig};

use super::{Address, Internal, Number, Tag, Term, Text, View};

/// A box, in the heap or among the shared ground terms.
#[derive(Clone, Copy)]
pub struct Boxed(Address);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxKind {
    Real,
    PositiveInteger,
    NegativeInteger,
    String,
}

impl BoxKind {
    pub const ALL: [BoxKind; 4] = [BoxKind::Real, BoxKind::PositiveInteger, BoxKind::NegativeInteger, BoxKind::String];

    #[inline(always)]
    pub fn is_number(self) -> bool {
        self != BoxKind::String
    }
}

impl Boxed {
    /// The payload of a header is the number of raw words, above so many bits for the kind.
    pub const KIND_BITS: usize = 2;
    pub const REAL_HEADER: Term = Boxed::header(1, BoxKind::Real);

    pub(super) const fn header(words: usize, kind: BoxKind) -> Term {
        Term::internal(Internal::BoxHeader, words << Boxed::KIND_BITS | kind as usize)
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
        let kind = if sign == Sign::Negative { BoxKind::NegativeInteger } else { BoxKind::PositiveInteger };
        let place = allocate(words.len() + 1);
        place.set(Boxed::header(words.len(), kind));
        Address::of(words.as_ptr()).move_to(place.plus(1), words.len());
        Term::pointer(Tag::Boxed, place)
    }

    #[inline(always)]
    pub fn kind(self) -> BoxKind {
        match self.0.get().payload() % (1 << Boxed::KIND_BITS) {
            0 => BoxKind::Real,
            1 => BoxKind::PositiveInteger,
            2 => BoxKind::NegativeInteger,
            _ => BoxKind::String,
        }
    }

    /// The number of cells, the header included.
    #[inline(always)]
    pub fn size(self) -> usize {
        Boxed::size_for(self.0.get())
    }

    #[inline(always)]
    pub(super) fn size_for(header: Term) -> usize {
        (header.payload() >> Boxed::KIND_BITS) + 1
    }

    /// The header and the raw words.
    pub fn cells(self) -> impl ExactSizeIterator<Item = Term> + Clone {
        self.0.cells(self.size())
    }

    #[inline(always)]
    pub fn real(self) -> Option<f64> {
        (self.0.get() == Boxed::REAL_HEADER).then(|| f64::from_bits(self.0.at(1).bits()))
    }

    pub fn view(self) -> View {
        let integer = |sign| {
            // SAFETY: these are the raw words of the box, which nothing changes while they are copied.
            let words = unsafe { std::slice::from_raw_parts(self.0.plus(1).pointer::<u64>(), self.size() - 1) };
            View::Number(IBig::from_parts(sign, UBig::from_words(words)).into())
        };
        match self.kind() {
            BoxKind::Real => View::Number(Number::Real(f64::from_bits(self.0.at(1).bits()))),
            BoxKind::PositiveInteger => integer(Sign::Positive),
            BoxKind::NegativeInteger => integer(Sign::Negative),
            BoxKind::String => View::String(Text::at(self.0)),
        }
    }

    #[inline]
    pub fn number(self) -> Option<Number> {
        if let View::Number(number) = self.view() { Some(number) } else { None }
    }

    /// The cells that a hash of the box needs. Those of a long string do not grow with it.
    pub fn telling_cells(self) -> impl Iterator<Item = Term> {
        let skipped = if self.kind() == BoxKind::String { Text::at(self.0).cells_before_hash() } else { 0 };
        self.0.plus(skipped).cells(self.size() - skipped)
    }

    pub fn equals(self, other: Boxed) -> bool {
        self.cells().eq(other.cells())
    }
}
