//! Structure sharing: skeletons, and the molecules that make terms of them.
//!
//! A *skeleton* is a compound term with variables, as a stored clause holds it. A *frame* is a run of heap cells, one
//! for each variable of that clause. Together they are a *molecule*, which takes three heap cells however large the
//! skeleton is.
//!
//! ```text
//! molecule, in the heap          skeleton, in a clause
//! +----------+                   +---------------+
//! | forward  |                   | clause        |  its owner, which the molecule keeps alive
//! | skeleton | -------+          | slots         |  which frame slots occur below here
//! | frame    | --+    +--------> | functor       |
//! +----------+   |               | pattern 1...n |
//!                v               +---------------+
//!       slot 0, slot 1, ...
//! ```
//!
//! `forward` is an unbound variable until someone wants a plain structure. Then one level is *unfolded* onto the
//! heap, and `forward` is bound to it with the ordinary trail.

use super::{Address, Compound, Functor, Numbering, Store, Tag, Term};

/// A cell of a stored clause: a ground term, a variable of the clause, or a skeleton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Pattern(Term);

/// A [`Pattern`], taken apart.
#[derive(Clone, Copy)]
pub enum Piece {
    /// An atom, a small integer or a shared ground term. It is a valid term as it stands.
    Ground(Term),
    Variable(Variable),
    Skeleton(Skeleton),
}

impl Pattern {
    #[inline(always)]
    pub const fn from_cell(cell: Term) -> Pattern {
        Pattern(cell)
    }

    #[inline(always)]
    pub const fn cell(self) -> Term {
        self.0
    }

    /// A bit for each slot that occurs in this pattern, as in [`Skeleton::slots`].
    #[inline]
    pub fn slots(self) -> u64 {
        match self.piece() {
            Piece::Ground(_) => 0,
            Piece::Variable(variable) => Skeleton::bit_of(variable.slot()),
            Piece::Skeleton(skeleton) => skeleton.slots(),
        }
    }

    #[inline(always)]
    pub fn piece(self) -> Piece {
        if self.0.is_reference() {
            Piece::Variable(Variable(self.0.bits()))
        } else if self.0.has_tag(Tag::Molecule) {
            Piece::Skeleton(Skeleton(self.0.untag(Tag::Molecule)))
        } else {
            Piece::Ground(self.0)
        }
    }

    /// Calls `visit` with the slot of each occurrence of a variable. This recurses, so the clause must be small.
    pub fn for_each_slot(self, visit: &mut impl FnMut(usize)) {
        match self.piece() {
            Piece::Ground(_) => {}
            Piece::Variable(variable) => visit(variable.slot()),
            Piece::Skeleton(skeleton) => (0..skeleton.functor().arity())
                .for_each(|index| skeleton.arguments().pattern(index).for_each_slot(visit)),
        }
    }

    /// The functor and the place of the arguments, if this is an atom or a compound term of either kind.
    #[inline]
    pub fn callable(self) -> Option<(Functor, Address)> {
        let address = self.0.address();
        match self.0.tag() {
            Tag::Structure | Tag::Molecule => Some((Functor::from_cell(address.get()), address.plus(1))),
            Tag::List => Some((Functor::LIST, address)),
            Tag::Atom => self.0.as_atom().map(|name| (Functor::new(name, 0), Address::NULL)),
            _ => None,
        }
    }
}

impl Address {
    /// The pattern `index` places after this address.
    #[inline(always)]
    pub fn pattern(self, index: usize) -> Pattern {
        Pattern(self.at(index))
    }
}

/// One occurrence of a variable in a stored clause.
///
/// ```text
/// | slot: 32 | argument: 24 | 000 | first | local | 000 |
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(u64);

impl Variable {
    const LOCAL: u64 = 8;
    const FIRST: u64 = 16;

    /// A variable that lives in the frame.
    pub fn in_frame(slot: usize) -> Variable {
        Variable((slot as u64) << 32)
    }

    /// A variable that first occurs as a whole argument of the head and never inside a structure. While the clause
    /// runs, it is just that argument. It needs its slot only where the clause is wanted as a term.
    pub fn local(slot: usize, argument: usize) -> Variable {
        Variable((slot as u64) << 32 | (argument as u64) << 8 | Variable::LOCAL)
    }

    /// This occurrence, marked as the first in the head: matching it needs no unification.
    pub fn first(self) -> Variable {
        Variable(self.0 | Variable::FIRST)
    }

    #[inline(always)]
    pub fn is_first(self) -> bool {
        self.0 & Variable::FIRST != 0
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The argument that a local variable stands for.
    #[inline(always)]
    pub fn argument(self) -> Option<usize> {
        (self.0 & Variable::LOCAL != 0).then_some((self.0 as u32 >> 8) as usize)
    }

    pub fn pattern(self) -> Pattern {
        Pattern(Term::from_bits(self.0))
    }
}

/// A compound term with variables, inside a stored clause. List cells have their functor spelled out here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Skeleton(Address);

impl Skeleton {
    /// The cells before the functor.
    pub const PREFIX: usize = 2;
    /// The bit in [`Skeleton::slots`] that stands for this slot and all higher ones.
    pub const HIGH_SLOTS: usize = 63;

    pub fn at(functor: Address) -> Skeleton {
        Skeleton(functor)
    }

    pub fn pattern(self) -> Pattern {
        Pattern(Term::pointer(Tag::Molecule, self.0))
    }

    #[inline(always)]
    pub fn functor(self) -> Functor {
        Functor::from_cell(self.0.get())
    }

    #[inline(always)]
    pub fn arguments(self) -> Address {
        self.0.plus(1)
    }

    /// The address of the clause that this is part of.
    pub fn owner(self) -> Address {
        self.0.minus(2).get().address()
    }

    /// What stands for `slot` in [`Skeleton::slots`].
    #[inline]
    pub fn bit_of(slot: usize) -> u64 {
        1 << slot.min(Skeleton::HIGH_SLOTS)
    }

    /// A bit for each frame slot that occurs in this skeleton.
    pub fn slots(self) -> u64 {
        self.0.minus(1).get().bits()
    }
}

#[derive(Clone, Copy)]
pub struct Molecule(Address);

impl Molecule {
    pub const SIZE: usize = 3;

    /// The molecule of a term that has the tag `Molecule`.
    #[inline(always)]
    pub fn of(term: Term) -> Molecule {
        Molecule(term.untag(Tag::Molecule))
    }

    /// Fills the three cells at `place`.
    #[inline(always)]
    pub fn write(place: Address, skeleton: Skeleton, frame: Address) -> Term {
        place.unbind();
        place.plus(1).set(Term::opaque(skeleton.0));
        place.plus(2).set(Term::reference(frame));
        Term::pointer(Tag::Molecule, place)
    }

    #[inline(always)]
    pub fn skeleton(self) -> Skeleton {
        Skeleton(self.0.at(1).untag(Tag::Integer))
    }

    #[inline(always)]
    pub fn frame(self) -> Address {
        self.0.at(2).untag(Tag::Reference)
    }

    /// The plain structure that this has been unfolded to.
    #[inline(always)]
    pub fn unfolded(self) -> Option<Term> {
        let forward = self.0.get();
        (!forward.is_reference()).then_some(forward)
    }
}

impl Store {
    /// The term that `pattern` stands for when its variables are in `frame`. This takes constant time and space, unless
    /// terms [are mutable](Store::is_mutable).
    #[inline(always)]
    pub fn instance(&self, pattern: Pattern, frame: Address) -> Term {
        match pattern.piece() {
            Piece::Variable(variable) => frame.at(variable.slot()),
            _ if self.is_mutable() && pattern.cell().is_compound() => self.build(pattern, |slot| frame.at(slot)),
            Piece::Ground(term) => term,
            Piece::Skeleton(skeleton) => Molecule::write(self.allocate(Molecule::SIZE), skeleton, frame),
        }
    }

    /// A term that shares no compound part with the compound `pattern`. `variable` gives the term of each slot.
    #[inline(never)]
    pub fn build(&self, pattern: Pattern, variable: impl Fn(usize) -> Term) -> Term {
        let begin = |pattern: Pattern| {
            let (functor, arguments) = pattern.callable().expect("the pattern is compound");
            let (term, place) = self.allocate_compound(functor);
            arguments.copy_to(place, functor.arity());
            term
        };
        // The new cells are their own queue: each holds a functor or a pattern until the scan reaches it.
        let mut next = self.top();
        let term = begin(pattern);
        while next < self.top() {
            match next.pattern(0).piece() {
                Piece::Variable(occurrence) => next.set(variable(occurrence.slot())),
                _ if next.get().is_compound() => next.set(begin(next.pattern(0))),
                _ => {}
            }
            next = next.plus(1);
        }
        term
    }

    /// An argument of a molecule, which is read where it stands if it can be.
    ///
    /// A second molecule for one compound argument would be an equal term, but another one. That shows in how a cyclic
    /// term is written, so such an argument is taken from the unfolded molecule.
    #[inline(always)]
    pub fn argument_of(&self, molecule: Molecule, index: usize) -> Term {
        let pattern = molecule.skeleton().arguments().pattern(index);
        match pattern.piece() {
            Piece::Skeleton(_) => Compound::of(self.unfold(molecule)).argument(index),
            _ => self.instance(pattern, molecule.frame()),
        }
    }

    /// The structure or list cell that a molecule stands for. Its arguments may be molecules again.
    #[inline(never)]
    pub fn unfold(&self, molecule: Molecule) -> Term {
        molecule.unfolded().unwrap_or_else(|| {
            let (skeleton, frame) = (molecule.skeleton(), molecule.frame());
            let functor = skeleton.functor();
            let (term, arguments) = self.allocate_compound(functor);
            for index in 0..functor.arity() {
                let pattern = skeleton.arguments().pattern(index);
                let argument = match (pattern.piece(), self.instance(pattern, frame)) {
                    // While a term is being copied, each of its variables holds a temporary number. Only the variable's
                    // own cell is put back afterwards, so the new structure must refer to that cell, and not take the
                    // number.
                    (Piece::Variable(variable), cell) if Numbering::number_of(cell).is_some() => {
                        Term::reference(frame.plus(variable.slot()))
                    }
                    (_, argument) => argument,
                };
                arguments.plus(index).set(argument);
            }
            self.bind_plain(Term::reference(molecule.0), term);
            term
        })
    }
}
