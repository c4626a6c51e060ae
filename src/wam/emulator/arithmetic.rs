//! Arithmetic in the emulator: small integers in line, other numbers out of line, and anything else the slow way.

use super::{Flow, Processor};
use crate::database::Comparison;
use crate::machine::{Function, Machine, Operation};
use crate::term::{Boxed, Tag, Term};
use crate::wam::encoding::{Divisor, Label, Register};

impl<const OCCURS_CHECK: bool> Processor<'_, OCCURS_CHECK> {
    /// The term, dereferenced, and whether it is a small integer. Most often it is one already, or refers to one.
    #[inline(always)]
    fn operand(term: Term) -> (Term, bool) {
        if term.is_small() {
            return (term, true);
        }
        let term = term.dereference();
        (term, term.is_small())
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
        let ((left, is_small), (right, is_also_small)) = (Self::operand(self.get(left)), Self::operand(right));
        if is_small
            && is_also_small
            && let Some(value) = operation.on_small(left, right)
        {
            return self.set(to, value);
        }
        std::hint::cold_path();
        match self.lend(|machine| operate_on_boxes(machine, operation, left, right)) {
            Some(value) => self.set(to, value),
            None => self.slowly(slow),
        }
    }

    /// `operate` for a quotient or a remainder by a constant.
    #[inline(always)]
    pub(super) fn divide(
        &mut self,
        operation: Operation,
        to: &Register,
        left: &Register,
        right: &Divisor,
        slow: &Label,
    ) -> Flow {
        let (term, is_small) = Self::operand(self.get(left));
        if is_small && let Ok(dividend) = u32::try_from(term.small_value()) {
            let quotient = right.divide(dividend);
            let remainder = i64::from(dividend) - quotient * i64::from(right.value);
            return self.set(to, Term::small(if operation == Operation::Quotient { quotient } else { remainder }));
        }
        self.operate(operation, to, left, Term::small(right.value.into()), slow)
    }

    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        left: &Register,
        comparison: Comparison,
        right: Term,
        otherwise: &Label,
        slow: &Label,
    ) -> Flow {
        let ((left, is_small), (right, is_also_small)) = (Self::operand(self.get(left)), Self::operand(right));
        if is_small && is_also_small {
            return self.unless(comparison.holds_for_small(left, right), otherwise);
        }
        std::hint::cold_path();
        match self.lend(|machine| machine.compare_numbers(left, right)) {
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
