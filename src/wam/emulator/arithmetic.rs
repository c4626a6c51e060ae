//! Arithmetic in the emulator: small integers in line, other numbers out of line, and anything else the slow way.

use super::{Flow, Processor};
use crate::database::Comparison;
use crate::machine::{Function, Machine, Operation};
use crate::term::{Boxed, Tag, Term};
use crate::wam::encoding::{Label, Register};

impl<const OCCURS_CHECK: bool> Processor<'_, OCCURS_CHECK> {
    /// The two terms, dereferenced. Most often they are small integers already.
    #[inline(always)]
    fn operands(left: Term, right: Term) -> (Term, Term, bool) {
        if left.both_small(right) {
            return (left, right, true);
        }
        let (left, right) = (left.dereference(), right.dereference());
        (left, right, left.both_small(right))
    }

    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        operation: Operation,
        to: &Register,
        left: &Register,
        right: Term,
        slow: &Label,
    ) -> Flow {
        let (left, right, are_small) = Self::operands(self.get(left), right);
        if are_small && let Some(value) = operation.on_small(left, right) {
            return self.set(to, value);
        }
        std::hint::cold_path();
        match self.lend(|machine| operate_on_boxes(machine, operation, left, right)) {
            Some(value) => self.set(to, value),
            None => self.slowly(slow),
        }
    }

    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        left: &Register,
        comparison: &Comparison,
        right: Term,
        otherwise: &Label,
        slow: &Label,
    ) -> Flow {
        let (left, right, _) = Self::operands(self.get(left), right);
        match self.machine.compare_numbers(left, right) {
            Some(ordering) => self.unless(comparison.holds(ordering), otherwise),
            None => self.slowly(slow),
        }
    }
}

#[inline(never)]
fn operate_on_boxes(machine: &Machine, operation: Operation, left: Term, right: Term) -> Option<Term> {
    let real = |term: Term| {
        if term.has_tag(Tag::Boxed) {
            Boxed::of(term).real()
        } else {
            term.is_small().then(|| term.small_value() as f64)
        }
    };
    let value = match (operation, real(left).zip(real(right)).filter(|_| !left.both_small(right))) {
        (Operation::Add, Some((left, right))) => left + right,
        (Operation::Subtract, Some((left, right))) => left - right,
        (Operation::Multiply, Some((left, right))) => left * right,
        _ => return machine.apply(Function::of(operation), left, right).ok(),
    };
    value.is_finite().then(|| machine.store.real(value))
}
