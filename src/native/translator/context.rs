//! What is known at one point of one path through the machine code. A line is translated once for each context that it
//! is often reached in, up to a few, so a test that an earlier one has settled is left out.

use crate::native::assembler::Fpr;
use crate::native::program::Registers;
use crate::term::{Boxed, Tag, Term};
use crate::wam::Register;

/// What a register holds. All but the first two are bound, and need no dereferencing or unfolding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    Anything,
    /// An unbound variable that is younger than the newest choice point. No other `Fresh` register has it.
    Fresh,
    Bound,
    Small,
    Atom,
    List,
    Structure,
    Real,
    /// A finite real in an [`Fpr`], which has no box yet. The register itself holds nothing.
    Unboxed,
    Constant(Term),
}

impl Known {
    pub fn is_bound(self) -> bool {
        !matches!(self, Known::Anything | Known::Fresh)
    }

    /// Only the type, if it is a constant.
    pub fn kind(self) -> Known {
        match self {
            Known::Constant(term) if term.has_tag(Tag::Boxed) && Boxed::of(term).real().is_some() => Known::Real,
            Known::Constant(term) => Known::of_tag(term.tag()),
            _ => self,
        }
    }

    pub fn of_tag(tag: Tag) -> Known {
        match tag {
            Tag::Integer => Known::Small,
            Tag::Atom => Known::Atom,
            Tag::List => Known::List,
            Tag::Structure => Known::Structure,
            _ => Known::Bound,
        }
    }

    pub fn tag(self) -> Option<Tag> {
        match self.kind() {
            Known::Fresh => Some(Tag::Reference),
            Known::Small => Some(Tag::Integer),
            Known::Atom => Some(Tag::Atom),
            Known::List => Some(Tag::List),
            Known::Structure => Some(Tag::Structure),
            Known::Real | Known::Unboxed => Some(Tag::Boxed),
            _ => None,
        }
    }

    /// The most that holds of both, once a real that only one has unboxed is boxed.
    fn common(self, other: Known) -> Known {
        let boxed = |known: Known| if known == Known::Unboxed { Known::Real } else { known.kind() };
        match () {
            () if self == other => self,
            () if boxed(self) == boxed(other) => boxed(self),
            () if self.is_bound() && other.is_bound() => Known::Bound,
            () => Known::Anything,
        }
    }
}

/// The frame on top of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Top {
    Either,
    ChoicePoint,
    Environment,
}

/// Nothing is known of the registers from this one on.
const TRACKED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TypeContext {
    registers: [Known; TRACKED],
    pub top: Top,
    /// The line that backtracking goes on at.
    pub alternative: Option<usize>,
}

impl TypeContext {
    pub const EMPTY: TypeContext =
        TypeContext { registers: [Known::Anything; TRACKED], top: Top::Either, alternative: None };

    pub fn get(&self, register: Register) -> Known {
        self.registers.get(usize::from(register.0)).copied().unwrap_or(Known::Anything)
    }

    pub fn set(&mut self, register: Register, known: Known) {
        self.registers.get_mut(usize::from(register.0)).into_iter().for_each(|place| *place = known);
    }

    pub fn tracks(register: Register) -> bool {
        usize::from(register.0) < TRACKED
    }

    /// Where the register keeps an unboxed real, if it can.
    pub fn fpr(register: Register) -> Option<Fpr> {
        (usize::from(register.0) < Fpr::PINNED).then(|| Fpr::pinned(register.0.into()))
    }

    pub fn unboxed(&self) -> impl Iterator<Item = Register> + use<> {
        let bits = (0..Fpr::PINNED)
            .filter(|&index| self.registers[index] == Known::Unboxed)
            .fold(0u16, |bits, index| bits | 1 << index);
        (0..16 - bits.leading_zeros() as u8).filter(move |index| bits >> index & 1 == 1).map(Register)
    }

    pub fn change_all(&mut self, change: impl Fn(Register, Known) -> Known) {
        (0..).zip(&mut self.registers).for_each(|(index, known)| *known = change(Register(index), *known));
    }

    pub fn keep_only(&mut self, live: Registers) {
        self.change_all(|register, known| if live.has(register) { known } else { Known::Anything });
    }

    /// To be called when any variable may have been bound, or has become older than the newest choice point.
    pub fn forget_fresh(&mut self) {
        self.change_all(|_, known| if known == Known::Fresh { Known::Anything } else { known });
    }

    /// The most that holds in both contexts.
    pub fn common(&self, other: &TypeContext) -> TypeContext {
        TypeContext {
            registers: std::array::from_fn(|index| self.registers[index].common(other.registers[index])),
            top: if self.top == other.top { self.top } else { Top::Either },
            alternative: self.alternative.filter(|_| self.alternative == other.alternative),
        }
    }
}
