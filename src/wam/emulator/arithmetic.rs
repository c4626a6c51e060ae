//! Arithmetic in the emulator: small integers first, then reals, and other numbers out of line.

use super::{Flow, Processor};
use crate::database::Comparison;
use crate::machine::{Arithmetic, Function};
use crate::term::{Boxed, Tag, Term};
use crate::wam::encoding::{Divisor, Label, Register};

/// The term, or what it refers to. That is enough to find nearly every small integer, and needs no loop.
#[inline(always)]
fn operand(term: Term) -> Term {
    if term.is_reference() { term.address().get() } else { term }
}

/// The values of two dereferenced terms as reals, if each is a real or an integer that a real holds exactly.
#[inline(always)]
fn reals(left: Term, right: Term) -> Option<(f64, f64)> {
    Some((real(left)?, real(right)?))
}

#[inline(always)]
fn real(term: Term) -> Option<f64> {
    if term.has_tag(Tag::Boxed) {
        return Boxed::of(term).real();
    }
    i32::try_from(term.small_value()).ok().filter(|_| term.is_small()).map(f64::from)
}

impl<const IS_FAST: bool> Processor<'_, IS_FAST> {
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        operation: Arithmetic,
        to: &Register,
        left: &Register,
        right: Term,
        slow: &Label,
    ) -> Flow {
        let (left, right) = (operand(self.get(left)), operand(right));
        let value = match left.both_small(right).then(|| operation.on_small(left, right)).flatten() {
            Some(value) => value,
            None => self.operate_generally(operation, left, right, slow)?,
        };
        self.set(to, value);
        Ok(())
    }

    #[inline(always)]
    fn operate_generally(&mut self, operation: Arithmetic, left: Term, right: Term, slow: &Label) -> Flow<Term> {
        std::hint::cold_path();
        if let Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply = operation
            && !left.both_small(right)
            && let Some((left, right)) = reals(left, right)
        {
            let real = if operation == Arithmetic::Add {
                left + right
            } else if operation == Arithmetic::Subtract {
                left - right
            } else {
                left * right
            };
            if real.is_finite() {
                return Ok(Boxed::write_real(self.take(2), real));
            }
        }
        self.be_general()?;
        let (left, right) = (left.dereference(), right.dereference());
        let value = self.with_machine(|machine| machine.apply(Function::of(operation), left, right).ok())?;
        self.easy(value, slow)
    }

    /// `operate` for a quotient or a remainder by a constant.
    #[inline(always)]
    pub(super) fn divide(
        &mut self,
        operation: Arithmetic,
        to: &Register,
        left: &Register,
        right: &Divisor,
        slow: &Label,
    ) -> Flow {
        let term = operand(self.get(left));
        if let Some(dividend) = u32::try_from(term.small_value()).ok().filter(|_| term.is_small()) {
            let quotient = right.divide(dividend);
            let remainder = i64::from(dividend) - quotient * i64::from(right.value);
            self.set(to, Term::small(if operation == Arithmetic::Quotient { quotient } else { remainder }));
            return Ok(());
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
        let (left, right) = (operand(self.get(left)), operand(right));
        if left.both_small(right) {
            // The words of small integers are in the order of their values.
            return self.unless(comparison.holds_between(left.bits() as i64, right.bits() as i64), otherwise);
        }
        self.be_general()?;
        let (left, right) = (left.dereference(), right.dereference());
        if let Some((left, right)) = reals(left, right) {
            return self.unless(comparison.holds_between(left, right), otherwise);
        }
        let ordering = self.with_machine(|_| left.compare_numbers(right))?;
        self.unless(comparison.holds(self.easy(ordering, slow)?), otherwise)
    }
}
