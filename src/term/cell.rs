//! The cell: one 64-bit word whose low three bits say what the rest means.
//!
//! ```text
//! reference   address            000    an unbound variable is a cell that refers to itself
//! structure   address            001 -> functor, argument 1, ..., argument n
//! list        address            010 -> head, tail
//! atom        index | 0       00000011
//! attributed  address            100 -> itself or its value, attributes
//! boxed       address            101 -> header, raw words       a real, a big integer or a string
//! molecule    address            110 -> forward, skeleton, frame
//! integer     61 bits            111
//! ```
//!
//! The words that are no terms share the atom's tag, and differ from it in the rest of their low byte:
//!
//! ```text
//! functor     index | arity   00001011    at the start of a structure
//! numbered    number          00010011    in a variable's cell, while its term is being copied
//! box header  size | kind     00011011    at the start of a box
//! barrier     address         00100011    the choice point that a cut goes back to
//! ```

use super::{Address, Atom, atoms};

/// A term, or a reference that leads to one. Equality is that of the words, not of the terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Term(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    Reference = 0,
    Structure = 1,
    List = 2,
    Atom = 3,
    /// It differs from `Reference` in one bit, so that one test finds both kinds of variable.
    Attributed = 4,
    Boxed = 5,
    Molecule = 6,
    Integer = 7,
}

/// The low byte of a word that is neither a term nor a functor. The other 56 bits are its payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Internal {
    Numbered = 0b0001_0011,
    BoxHeader = 0b0001_1011,
    Barrier = 0b0010_0011,
    /// What the `checked` build writes over freed memory.
    Poison = 0b0010_1011,
}

const TAG_MASK: u64 = 7;

impl Term {
    pub const NIL: Term = Term::atom(atoms::NIL);
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Term {
        Term(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn pointer(tag: Tag, address: Address) -> Term {
        Term(address.bits() as u64 + tag as u64)
    }

    #[inline(always)]
    pub const fn reference(address: Address) -> Term {
        Term::pointer(Tag::Reference, address)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Term {
        Term((atom.index() as u64) << 32 | Tag::Atom as u64)
    }

    /// An integer that is known to fit into 61 bits.
    #[inline(always)]
    pub const fn small(value: i64) -> Term {
        Term((value << 3) as u64 | Tag::Integer as u64)
    }

    #[inline(always)]
    pub const fn checked_small(value: i64) -> Option<Term> {
        if value << 3 >> 3 == value { Some(Term::small(value)) } else { None }
    }

    /// A size, a count or a position.
    #[inline(always)]
    pub const fn count(value: usize) -> Term {
        Term::small(value as i64)
    }

    /// An address dressed as an integer, so that the collector leaves it alone. [`Term::address`] gives it back.
    #[inline(always)]
    pub const fn opaque(address: Address) -> Term {
        Term::pointer(Tag::Integer, address)
    }

    #[inline(always)]
    pub const fn internal(kind: Internal, payload: usize) -> Term {
        Term((payload as u64) << 8 | kind as u64)
    }

    #[inline(always)]
    pub const fn is_internal(self, kind: Internal) -> bool {
        self.0 as u8 == kind as u8
    }

    /// What [`Term::internal`] was given.
    #[inline(always)]
    pub const fn payload(self) -> usize {
        (self.0 >> 8) as usize
    }

    /// The atom in a cell that is an atom or a functor.
    #[inline(always)]
    pub fn name(self) -> Option<Atom> {
        (self.0 as u8 & !8 == Tag::Atom as u8).then(|| Functor(self.0).name())
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Reference,
            1 => Tag::Structure,
            2 => Tag::List,
            3 => Tag::Atom,
            4 => Tag::Attributed,
            5 => Tag::Boxed,
            6 => Tag::Molecule,
            _ => Tag::Integer,
        }
    }

    #[inline(always)]
    pub const fn has_tag(self, tag: Tag) -> bool {
        self.0.wrapping_sub(tag as u64) & TAG_MASK == 0
    }

    /// After [`Term::dereference`], this means an unbound variable, with or without attributes.
    #[inline(always)]
    pub const fn is_reference(self) -> bool {
        self.0 & 3 == 0
    }

    #[inline(always)]
    pub const fn is_attributed(self) -> bool {
        self.has_tag(Tag::Attributed)
    }

    /// An atom or a small integer: a term that equals another exactly when their words are equal. This holds for the
    /// words that are no terms too, so the collector leaves those alone.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 3 == 3
    }

    #[inline(always)]
    pub const fn is_small(self) -> bool {
        self.has_tag(Tag::Integer)
    }

    #[inline(always)]
    pub const fn both_small(self, other: Term) -> bool {
        Term(self.0 & other.0).is_small()
    }

    /// A structure, a list cell or a molecule.
    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        (1 << Tag::Structure as u8 | 1 << Tag::List as u8 | 1 << Tag::Molecule as u8) >> (self.0 & TAG_MASK) & 1 == 1
    }

    /// The value of a term that is known to be a small integer.
    #[inline(always)]
    pub const fn small_value(self) -> i64 {
        self.0 as i64 >> 3
    }

    /// The value of a term that [`Term::count`] made.
    #[inline(always)]
    pub const fn count_value(self) -> usize {
        self.small_value() as usize
    }

    #[inline(always)]
    pub const fn address(self) -> Address {
        Address::from_bits((self.0 & !TAG_MASK) as usize)
    }

    /// [`Term::address`] for a known tag, which the processor can fold into the access.
    #[inline(always)]
    pub const fn untag(self, tag: Tag) -> Address {
        Address::from_bits(self.0.wrapping_sub(tag as u64) as usize)
    }

    /// Follows references to a term that is none, or to an unbound variable. The result may be a molecule.
    #[inline(always)]
    pub fn dereference(self) -> Term {
        let mut term = self;
        while term.is_reference() {
            let next = term.address().get();
            if next == term {
                break;
            }
            term = next;
        }
        term
    }

    /// Whether this is, or leads to, an unbound variable.
    #[inline(always)]
    pub fn is_unbound(self) -> bool {
        self.dereference().is_reference()
    }

    /// The atom that this is, or leads to.
    #[inline]
    pub fn as_atom(self) -> Option<Atom> {
        let term = self.dereference();
        term.has_tag(Tag::Atom).then(|| Functor(term.0).name())
    }

    /// The small integer that this is, or leads to.
    #[inline]
    pub fn as_small(self) -> Option<i64> {
        let term = self.dereference();
        term.is_small().then(|| term.small_value())
    }
}

impl From<Atom> for Term {
    #[inline(always)]
    fn from(atom: Atom) -> Term {
        Term::atom(atom)
    }
}

/// A name with an arity. It needs no table: both fit into its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Functor(u64);

impl Functor {
    /// The bit by which a functor without arguments differs from its atom.
    pub const MARK: u64 = 8;
    /// The bits by which any functor does.
    pub const ARITY_BITS: u64 = 0xffff_ff00 | Functor::MARK;
    /// The greatest arity that the cell has room for.
    pub const MOST_ARGUMENTS: usize = (1 << 24) - 1;
    /// `'.'/2`. No structure has this functor: such a term is always a list cell.
    pub const LIST: Functor = Functor::new(atoms::DOT, 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        Functor(Term::atom(name).0 | (arity as u64) << 8 | Functor::MARK)
    }

    #[inline(always)]
    pub const fn from_cell(cell: Term) -> Functor {
        Functor(cell.0)
    }

    #[inline(always)]
    pub const fn cell(self) -> Term {
        Term(self.0)
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }
}
