//! The finite-domain solver: integers with infinities, domains, and a propagator for each kind of constraint.
//!
//! It knows no terms. A propagator looks at its operands through [`Operand`] and narrows them through a [`Space`],
//! which keeps the domains, wakes propagators and takes changes back. `constraints/` has the space that lies in the
//! heap, and the tests here have one of their own.
//!
//! Every propagator removes only values that are in no solution of its constraint, and fails if all its operands are
//! fixed and are no solution. Between those two, each removes about as much as SWI-Prolog's does, and on purpose no
//! more: first-fail labelling goes by the sizes of the domains, so a stronger one would find another solution first.

mod distinct;
mod division;
mod domain;
mod flow;
mod functions;
mod graph;
mod int;
mod kind;
pub mod linear;
mod logic;
mod powers;
mod scheduling;
mod sequences;
#[cfg(test)]
mod tests;
mod window;

use std::hash::Hash;

pub use domain::Domain;
pub use int::{Int, Overflow};
pub use kind::{Cost, Event, Kind, is_entailed, propagate, propagate_value};
pub use logic::{Connective, post_member};
pub use window::Window;

/// What a constraint is about: a variable or an integer. An integer is a variable with one value.
pub trait Operand: Copy + Eq + Hash {
    /// The least and the greatest value.
    fn bounds(self) -> (Int, Int);
    fn contains(self, value: Int) -> bool;
    fn domain(self) -> Domain;
    /// The number of values, which may be [`Int::SUP`].
    fn size(self) -> Int;

    /// The domain, if it is narrow enough for that form.
    fn window(self) -> Option<Window>;

    #[inline(always)]
    fn min(self) -> Int {
        self.bounds().0
    }

    #[inline(always)]
    fn max(self) -> Int {
        self.bounds().1
    }

    /// The value, once only one is left.
    #[inline(always)]
    fn value(self) -> Option<Int> {
        let (min, max) = self.bounds();
        (min == max).then_some(min)
    }

    #[inline(always)]
    fn is_fixed(self) -> bool {
        self.value().is_some()
    }

    /// The least and the greatest value of `factor` times this.
    #[inline(always)]
    fn scaled(self, factor: Int) -> (Int, Int) {
        let (min, max) = self.bounds();
        match factor {
            Int::ONE => (min, max),
            _ if factor.is_negative() => (factor * max, factor * min),
            _ => (factor * min, factor * max),
        }
    }
}

/// Why propagation has ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// There is no solution.
    Failure,
    /// The argument of a function is below one, and so outside its domain.
    BelowOne,
    BelowZero,
}

pub type Narrowed = Result<(), Stop>;
pub type Propagated = Result<Status, Stop>;

/// What becomes of a propagator that has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It waits for its operands to change.
    Waiting,
    /// It may be able to remove more right now.
    Unfinished,
    /// Its constraint holds whatever values are chosen, or other propagators have taken it over.
    Entailed,
}

/// Where the variables live. A change that leaves a domain empty is a failure.
pub trait Space {
    type Operand: Operand;

    fn constant(&mut self, value: Int) -> Self::Operand;
    /// Keeps the values from `low` to `high`.
    fn confine(&mut self, operand: Self::Operand, low: Int, high: Int) -> Narrowed;
    fn remove(&mut self, operand: Self::Operand, value: Int) -> Narrowed;
    /// Keeps the values that are in `domain`.
    fn restrict(&mut self, operand: Self::Operand, domain: &Domain) -> Narrowed;
    /// Gives an operand whose domain is `old` the part `new` of that.
    fn narrow_window(&mut self, operand: Self::Operand, old: Window, new: Window) -> Narrowed;
    /// Makes two operands one, before the next propagator runs.
    fn equate(&mut self, one: Self::Operand, other: Self::Operand);
    /// Adds a propagator, which will run at least once.
    fn post(&mut self, kind: Kind, operands: &[Self::Operand]);
    /// The integers that the running propagator keeps beside its operands. Only a table has any.
    fn memory(&self) -> &[Self::Operand];
    /// Replaces those, until backtracking.
    fn remember(&mut self, integers: &[Self::Operand]);

    #[inline(always)]
    fn fix(&mut self, operand: Self::Operand, value: Int) -> Narrowed {
        self.confine(operand, value, value)
    }

    #[inline(always)]
    fn at_least(&mut self, operand: Self::Operand, low: Int) -> Narrowed {
        self.confine(operand, low, Int::SUP)
    }

    #[inline(always)]
    fn at_most(&mut self, operand: Self::Operand, high: Int) -> Narrowed {
        self.confine(operand, Int::INF, high)
    }
}

#[inline(always)]
pub fn require(holds: bool) -> Narrowed {
    if holds { Ok(()) } else { Err(Stop::Failure) }
}

/// The status of a propagator that has nothing left to do once these operands are fixed.
fn entailed_if_fixed<O: Operand>(operands: &[O]) -> Status {
    if operands.iter().all(|operand| operand.is_fixed()) { Status::Entailed } else { Status::Waiting }
}
