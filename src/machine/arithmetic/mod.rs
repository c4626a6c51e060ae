//! Arithmetic: the functions, and the evaluation of expressions for `is/2`, `:=` and the comparisons.

mod evaluate;
mod functions;
mod integers;
mod iso_functions;
mod strict;

use rustc_hash::FxHashMap;

pub use evaluate::WaitingFunction;
pub use functions::cpu_seconds;
pub use strict::Stacks;

use super::{Error, Formal, Machine};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::term::{AtomTable, Functor, Number, Term};

/// Why a function has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The operand with this index is not of this type.
    Type(&'static str, usize),
    /// The operand with this index is an integer outside this domain.
    Domain(&'static str, usize),
    ZeroDivisor,
    Undefined,
    Overflow,
    /// The result would be an integer of more bits than are allowed.
    TooLarge,
}

type Value = Result<Number, Failure>;

/// The functions that the tiers compute in place, for small integers or for reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
    And,
    Or,
    ShiftLeft,
    ShiftRight,
    ExclusiveOr,
    Minimum,
    Maximum,
    Negate,
    Absolute,
    Complement,
    /// The integer part, as an integer.
    Truncate,
    /// The quotient as a real.
    Ratio,
    /// Like `Ratio`, but an integer if that of two integers is one.
    ExactRatio,
    SquareRoot,
    ToReal,
}

impl Arithmetic {
    /// The result for two small integers, if it is a small integer too. It is not yet wrapped to 32 bits.
    #[inline(always)]
    pub fn on_small(self, left: Term, right: Term) -> Option<Term> {
        // Sums and products work on the tagged words, so that the processor's overflow flag tells when they do not fit.
        let tag = Term::small(0).bits() as i64;
        let (word, scaled) = (left.bits() as i64, right.bits() as i64 - tag);
        let tagged = |word: i64| Term::from_bits(word as u64);
        let (left_value, right_value) = (left.small_value(), right.small_value());
        match self {
            Arithmetic::Add => word.checked_add(scaled).map(tagged),
            Arithmetic::Subtract => word.checked_sub(scaled).map(tagged),
            Arithmetic::Multiply => left_value.checked_mul(scaled).map(|product| tagged(product + tag)),
            Arithmetic::Quotient => Term::checked_small(left_value.checked_div(right_value)?),
            Arithmetic::Remainder => left_value.checked_rem(right_value).map(Term::small),
            Arithmetic::Modulo => integers::floored_remainder(left_value, right_value).map(Term::small),
            Arithmetic::And => Some(Term::from_bits(left.bits() & right.bits())),
            Arithmetic::Or => Some(Term::from_bits(left.bits() | right.bits())),
            Arithmetic::ShiftLeft if (0..32).contains(&right_value) => {
                Term::checked_small(left_value.checked_mul(1 << right_value)?)
            }
            Arithmetic::ShiftRight if (0..32).contains(&right_value) => Some(Term::small(left_value >> right_value)),
            Arithmetic::ExclusiveOr => Some(Term::small(left_value ^ right_value)),
            Arithmetic::Minimum => Some(Term::small(left_value.min(right_value))),
            Arithmetic::Maximum => Some(Term::small(left_value.max(right_value))),
            Arithmetic::Negate => Term::checked_small(-left_value),
            Arithmetic::Absolute => Term::checked_small(left_value.abs()),
            Arithmetic::Complement => Some(Term::small(!left_value)),
            Arithmetic::Truncate => Some(left),
            _ => None,
        }
    }
}

/// What a function makes of a real that is infinite or not a number.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Specials {
    /// It is an error as an operand, and as the result.
    Refused,
    /// It is an error as the result.
    Taken,
    Given,
}

pub struct Function {
    pub name: &'static str,
    pub arity: usize,
    /// A function of the library is absent from the classic dialect, and yields to a program's own under `:=`.
    pub in_library: bool,
    /// Whether it always gives the same value for the same operands, and has no effect.
    pub is_pure: bool,
    pub operation: Option<Arithmetic>,
    specials: Specials,
    /// Operands past the arity are zero.
    compute: fn(&Machine, &Number, &Number) -> Value,
}

impl std::fmt::Debug for Function {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.name, self.arity)
    }
}

impl Function {
    /// Every function that some dialect has.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = &'static Function> {
        functions::STANDARD.iter().chain(functions::LIBRARY).chain(iso_functions::FUNCTIONS)
    }

    /// A function that does this operation.
    pub fn of(operation: Arithmetic) -> &'static Function {
        let mut candidates = functions::STANDARD.iter().rev().chain(iso_functions::FUNCTIONS);
        candidates.find(|function| function.operation == Some(operation)).expect("every operation has a function")
    }
}

pub(super) fn table(policies: &'static Policies, atoms: &mut AtomTable) -> FxHashMap<Functor, &'static Function> {
    let common = functions::STANDARD.iter().chain(functions::LIBRARY).filter(|function| match function.name {
        functions::MAX_DEPTH => policies.max_depth.is_some(),
        name if policies.has_iso_functions => !iso_functions::LEFT_OUT.contains(&(name, function.arity)),
        _ => policies.has_library || !function.in_library,
    });
    // Of two functions with one functor, the later stays.
    let present = common.chain(iso_functions::FUNCTIONS.iter().filter(|_| policies.has_iso_functions));
    present.map(|function| (Functor::new(atoms.intern(function.name), function.arity), function)).collect()
}

#[inline]
fn finite(number: &Number) -> Result<(), Failure> {
    match number {
        Number::Real(value) if !value.is_finite() => {
            Err(if value.is_nan() { Failure::Undefined } else { Failure::Overflow })
        }
        _ => Ok(()),
    }
}

impl Failure {
    /// The error for a function that has failed like this on these operands.
    #[cold]
    fn error(self, operands: &[Term]) -> Error {
        match self {
            Failure::Type(kind, index) => Error::wrong_type(kind, operands[index]).numbered(ErrorNumber::BadOperand),
            Failure::Domain(domain, index) => Error::domain(domain, operands[index]).numbered(ErrorNumber::BadOperand),
            Failure::ZeroDivisor => Error::new(ErrorNumber::DivisionByZero, Formal::Evaluation("zero_divisor")),
            Failure::Undefined => Error::new(ErrorNumber::FloatingPoint, Formal::Evaluation("undefined")),
            Failure::Overflow => Error::new(ErrorNumber::FloatingPoint, Formal::Evaluation("float_overflow")),
            Failure::TooLarge => Error::new(ErrorNumber::MemoryFull, Formal::Resource("memory"))
                .with_note("an integer may have 2^27 bits, and take an eighth of --stack-limit"),
        }
    }
}

impl Machine {
    /// The standard or library function with this functor.
    #[inline]
    pub fn function(&self, functor: Functor) -> Option<&'static Function> {
        self.functions.get(&functor).copied()
    }

    /// A small integer as the dialect has it: the classic one wraps at 32 bits.
    #[inline(always)]
    pub fn wrapped(&self, value: Term) -> Term {
        if self.policies().wraps_integers { Term::small(value.small_value() as i32 as i64) } else { value }
    }

    /// Applies `function` to dereferenced operands. Those past its arity must be numbers, and are ignored.
    #[inline]
    pub fn apply(&self, function: &Function, left: Term, right: Term) -> Result<Term, Failure> {
        match function
            .operation
            .filter(|_| left.both_small(right))
            .and_then(|operation| operation.on_small(left, right))
        {
            Some(value) => Ok(self.wrapped(value)),
            None => self.apply_generally(function, left, right),
        }
    }

    fn apply_generally(&self, function: &Function, left: Term, right: Term) -> Result<Term, Failure> {
        let left = left.as_number().ok_or(Failure::Type("number", 0))?;
        let right = right.as_number().ok_or(Failure::Type("number", 1))?;
        let wraps = self.policies().wraps_integers;
        let result = (function.compute)(self, &left, &right).map_err(|failure| match failure {
            // Where an integer is due, an infinite real is reported as an overflow.
            Failure::Type("integer", index) => finite([&left, &right][index]).err().unwrap_or(failure),
            _ => failure,
        })?;
        if function.specials == Specials::Refused {
            finite(&left).and(finite(&right))?;
            // An integer that is too large for a real has become infinite on its way into a function of reals.
            if self.policies().has_special_reals && matches!(result, Number::Real(_)) {
                finite(&Number::Real(left.to_real())).and(finite(&Number::Real(right.to_real())))?;
            }
        }
        if function.specials != Specials::Given {
            finite(&result)?;
        }
        match result {
            Number::Integer(value) if wraps => Ok(Term::small(value as i32 as i64)),
            Number::Big(_) if wraps => Ok(Term::small(i32::MIN.into())),
            value => Ok(self.store.number(&value)),
        }
    }
}
