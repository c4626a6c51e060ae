//! Templates for arithmetic on small integers and on reals. A real stays unboxed for as long as only these use it.
//!
//! The word of a small integer is eight times its value, plus 7. So sums and products are made of the words, and the
//! processor's overflow says when they do not fit.

use super::context::{Known, TypeContext};
use super::selection::Shape;
use super::{Course, Translator, home};
use crate::database::Comparison;
use crate::machine::Arithmetic;
use crate::native::assembler::WordOperator::{self, *};
use crate::native::assembler::{Condition, Fpr, Gpr, Location, MacroOp, RealOperator};
use crate::native::profile::Case;
use crate::native::program::Input;
use crate::term::{Boxed, Tag, Term};
use crate::wam::Register;

const TAG: i64 = Tag::Integer as i64;
const SPARES: [Gpr; 2] = [Gpr::FIRST, Gpr::SECOND];

/// The kind of number that the code for an operand is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Numeric {
    Small,
    Real,
}

impl Translator<'_> {
    /// The kinds of the operands, or else where the trace goes: to the emulator if it has seen no such numbers, and to
    /// this line again for each kind if it has seen both.
    fn kinds<const N: usize>(&mut self, inputs: [Input; N]) -> Result<[Numeric; N], Course> {
        let mut kinds = [Numeric::Small; N];
        for (operand, input) in inputs.into_iter().enumerate() {
            let [smalls, reals] = [Case::Small, Case::Real].map(|case| self.seen(operand).count(&[case]));
            kinds[operand] = match (self.known(input).kind(), input) {
                (Known::Small, _) => Numeric::Small,
                (Known::Real | Known::Unboxed, _) => Numeric::Real,
                (Known::Anything | Known::Bound, Input::Register(register)) if smalls + reals > 0 => {
                    if smalls > 0 && reals > 0 && self.can_learn_of(register) {
                        let examined = self.examine(register, operand, Gpr::FIRST);
                        return Err(self
                            .select(examined, &[(Shape::SMALL, smalls), (Shape::Real, reals)], |_, _| Course::Again));
                    }
                    if smalls >= reals { Numeric::Small } else { Numeric::Real }
                }
                _ => return Err(self.delegate()),
            };
        }
        Ok(kinds)
    }

    /// The word of an operand that must be a small integer.
    fn small(&mut self, input: Input, operand: usize) -> Location {
        match (self.known(input), input) {
            (Known::Constant(constant), _) => constant.into(),
            (Known::Small, _) | (_, Input::Constant(_)) => self.location(input),
            (_, Input::Register(register)) => {
                let examined = self.examine(register, operand, SPARES[operand]);
                self.expect(examined, Shape::SMALL).into()
            }
        }
    }

    /// The value of an operand as a real. With `is_exact`, an integer that might be rounded is a miss.
    fn real(&mut self, input: Input, operand: usize, kind: Numeric, is_exact: bool) -> Fpr {
        let (spare, real) = (SPARES[operand], [Fpr::FIRST, Fpr::SECOND][operand]);
        match (self.known(input), input) {
            (Known::Unboxed, Input::Register(register)) => {
                return TypeContext::fpr(register).expect("an unboxed real has a register");
            }
            (Known::Constant(constant), _)
                if let Some(value) = constant.as_small().and_then(|value| i32::try_from(value).ok()) =>
            {
                self.code.emit(MacroOp::LoadReal(real, (f64::from(value).to_bits() as i64).into()))
            }
            (_, Input::Register(register)) if kind == Numeric::Real => {
                let examined = self.examine(register, operand, spare);
                let boxed = self.expect(examined, Shape::Real);
                self.code.emit(MacroOp::LoadReal(real, boxed.part(Tag::Boxed, 1).into()));
            }
            _ => {
                let word = self.small(input, operand);
                self.code.set(spare, word);
                self.code.compute(ShiftRight, spare, 3);
                if is_exact {
                    self.code.offset(Gpr::TEMPORARY, spare.plus(i32::MAX as usize));
                    self.code.compute(ShiftRightUnsigned, Gpr::TEMPORARY, 32);
                    self.miss_if(Condition::unequal(Gpr::TEMPORARY, 0));
                }
                self.code.emit(MacroOp::IntegerToReal(real, spare));
            }
        }
        real
    }

    /// Like [`Translator::real`], with a miss for an infinity or a NaN.
    fn finite_real(&mut self, input: Input, operand: usize, kind: Numeric) -> Fpr {
        let real = self.real(input, operand, kind, true);
        let is_finite = match self.known(input) {
            Known::Constant(constant) if kind == Numeric::Real => {
                Boxed::of(constant).real().is_some_and(f64::is_finite)
            }
            known => kind == Numeric::Small || known == Known::Unboxed,
        };
        if !is_finite {
            self.miss_if(Condition::Finite(real, false));
        }
        real
    }

    pub(super) fn compare(&mut self, left: Register, comparison: Comparison, right: Input) -> Course {
        let left = Input::Register(left);
        let condition = match self.kinds([left, right]) {
            Err(course) => return course,
            Ok([Numeric::Small, Numeric::Small]) => match (self.small(left, 0), self.small(right, 1)) {
                (Location::Constant(left), Location::Constant(right)) => {
                    return if comparison.holds_between(left, right) {
                        self.next()
                    } else {
                        self.go_to(self.line().otherwise)
                    };
                }
                (left, right) => Condition::signed(left, comparison, right),
            },
            Ok(kinds) => {
                Condition::Reals(self.finite_real(left, 0, kinds[0]), comparison, self.finite_real(right, 1, kinds[1]))
            }
        };
        self.decide_by(condition)
    }

    pub(super) fn number(&mut self, to: Register, from: Register) -> Course {
        if self.context.get(from) == Known::Unboxed {
            self.copy(to, Input::Register(from));
            return self.next();
        }
        let (shape, known) = match self.kinds([Input::Register(from)]) {
            Err(course) => return course,
            Ok([Numeric::Small]) => (Shape::SMALL, Known::Small),
            Ok([Numeric::Real]) => (Shape::Real, Known::Real),
        };
        let examined = self.examine(from, 0, Gpr::FIRST);
        let number = self.expect(examined, shape);
        self.output(to, number, known);
        self.next()
    }

    pub(super) fn wrap(&mut self, to: Register, from: Register) -> Course {
        match self.context.get(from).kind() {
            Known::Small => {
                self.code.set(Gpr::FIRST, home(from));
                self.wrap_word(Gpr::FIRST);
                self.output(to, Gpr::FIRST, Known::Small);
            }
            Known::Real | Known::Unboxed => self.copy(to, Input::Register(from)),
            _ => {
                let is_other = self.code.label();
                self.code.set(Gpr::FIRST, home(from));
                self.code.branch(Condition::lacks_tag(Gpr::FIRST, Tag::Integer), is_other);
                self.wrap_word(Gpr::FIRST);
                self.code.bind(is_other);
                self.output(to, Gpr::FIRST, Known::Bound);
            }
        }
        self.next()
    }

    /// Wraps a small integer to 32 bits.
    fn wrap_word(&mut self, word: Gpr) {
        self.code.compute(ShiftLeft, word, 64 - 32 - 3);
        self.code.compute(ShiftRight, word, 64 - 32 - 3);
    }

    pub(super) fn operate(&mut self, operation: Arithmetic, to: Register, left: Register, right: Input) -> Course {
        use Arithmetic as A;
        let inputs = [Input::Register(left), right];
        let kinds = match self.kinds(inputs) {
            Ok(kinds) => kinds,
            Err(course) => return course,
        };
        let are_small = kinds == [Numeric::Small; 2];
        match operation {
            A::Ratio | A::SquareRoot | A::ToReal => self.on_reals(operation, to, inputs, kinds),
            A::ExactRatio if are_small => return self.delegate(),
            _ if are_small => self.on_integers(operation, to, inputs),
            A::Add | A::Subtract | A::Multiply | A::ExactRatio | A::Negate | A::Absolute => {
                self.on_reals(operation, to, inputs, kinds)
            }
            A::Truncate => {
                let real = self.real(inputs[0], 0, kinds[0], false);
                self.code.emit(MacroOp::RealToInteger(Gpr::FIRST, real));
                self.checked(Multiply, Gpr::FIRST, 8);
                self.code.compute(Or, Gpr::FIRST, TAG);
                self.output(to, Gpr::FIRST, Known::Small);
            }
            _ => return self.delegate(),
        }
        self.next()
    }

    fn on_reals(&mut self, operation: Arithmetic, to: Register, inputs: [Input; 2], kinds: [Numeric; 2]) {
        use Arithmetic as A;
        let (result, is_ratio) = (Fpr::FIRST, matches!(operation, A::Ratio | A::ExactRatio));
        let left = self.real(inputs[0], 0, kinds[0], is_ratio);
        let mut binary = |operator| {
            // An operand that is not finite makes a result that is not, unless it is a divisor.
            let right = if is_ratio {
                self.finite_real(inputs[1], 1, kinds[1])
            } else {
                self.real(inputs[1], 1, kinds[1], false)
            };
            self.copy_real(result, left);
            self.code.emit(MacroOp::ComputeReal(operator, result, right));
        };
        match operation {
            A::Add => binary(RealOperator::Add),
            A::Subtract => binary(RealOperator::Subtract),
            A::Multiply => binary(RealOperator::Multiply),
            A::Ratio | A::ExactRatio => binary(RealOperator::Divide),
            A::SquareRoot => self.code.emit(MacroOp::ComputeReal(RealOperator::SquareRoot, result, left)),
            A::Negate | A::Absolute => {
                let (operator, mask) = if operation == A::Negate { (ExclusiveOr, i64::MIN) } else { (And, i64::MAX) };
                self.code.emit(MacroOp::StoreReal(Gpr::FIRST.into(), left));
                self.code.compute(operator, Gpr::FIRST, mask);
                self.code.emit(MacroOp::LoadReal(result, Gpr::FIRST.into()));
            }
            _ => self.copy_real(result, left),
        }
        self.miss_if(Condition::Finite(result, false));
        let Some(real) = TypeContext::fpr(to) else { return self.put_real(to, result) };
        self.copy_real(real, result);
        self.context.set(to, Known::Unboxed);
    }

    fn copy_real(&mut self, to: Fpr, from: Fpr) {
        if to != from {
            self.code.emit(MacroOp::ComputeReal(RealOperator::Copy, to, from));
        }
    }

    fn checked(&mut self, operator: WordOperator, to: Gpr, operand: impl Into<Location>) {
        let miss = self.miss_label();
        self.code.emit(MacroOp::Checked(operator, to, operand.into(), miss));
    }

    /// Eight times the value of a small integer. It may take `SECOND`.
    fn scaled(&mut self, word: Location) -> Location {
        let Location::Constant(word) = word else {
            let word = self.code.in_register(word, Gpr::SECOND);
            self.code.offset(Gpr::SECOND, word.plus(0).shifted(-TAG as i32));
            return Gpr::SECOND.into();
        };
        (word - TAG).into()
    }

    fn on_integers(&mut self, operation: Arithmetic, to: Register, inputs: [Input; 2]) {
        use Arithmetic as A;
        let (left, right) = (self.small(inputs[0], 0), self.small(inputs[1], 1));
        let is_division = matches!(operation, A::Quotient | A::Remainder | A::Modulo);
        // The result is made in its own register if a miss would not need what that holds.
        let result = match home(to) {
            Location::Register(pinned) if !self.line().live.has(to) && !is_division => pinned,
            _ => Gpr::FIRST,
        };
        self.code.set(result, left);
        match operation {
            A::Add | A::Subtract => {
                let right = self.scaled(right);
                self.checked(if operation == A::Add { Add } else { Subtract }, result, right);
            }
            A::Multiply => {
                let right = self.scaled(right);
                self.code.compute(ShiftRight, result, 3);
                self.checked(Multiply, result, right);
                self.code.compute(Or, result, TAG);
            }
            A::Quotient | A::Remainder | A::Modulo => self.divide(operation, right),
            A::And => self.code.compute(And, result, right),
            A::Or => self.code.compute(Or, result, right),
            A::ExclusiveOr => {
                self.code.compute(ExclusiveOr, result, right);
                self.code.compute(Or, result, TAG);
            }
            A::ShiftLeft | A::ShiftRight => self.shift(operation, result, right),
            A::Minimum | A::Maximum => {
                let (right, worse) = (
                    self.code.in_register(right, Gpr::SECOND),
                    if operation == A::Minimum { Comparison::GREATER } else { Comparison::LESS },
                );
                self.code.emit(MacroOp::MoveIf(result, right, Condition::signed(result, worse, right)));
            }
            A::Complement => self.code.compute(ExclusiveOr, result, !TAG),
            A::Negate | A::Absolute => {
                let (negated, comparison) = (Gpr::SECOND, Comparison::GREATER);
                self.code.set(negated, result);
                self.code.compute(ExclusiveOr, negated, !TAG);
                self.checked(Add, negated, 8);
                if operation == A::Negate {
                    self.code.set(result, negated)
                } else {
                    self.code.emit(MacroOp::MoveIf(result, negated, Condition::signed(negated, comparison, result)))
                }
            }
            A::Truncate => {}
            A::Ratio | A::ExactRatio | A::SquareRoot | A::ToReal => unreachable!("these give reals"),
        }
        // The compiler has put a `Wrap` after the others that may need one.
        if self.machine.policies().wraps_integers && matches!(operation, A::ShiftLeft | A::Negate | A::Absolute) {
            self.wrap_word(result);
        }
        self.output(to, result, Known::Small);
    }

    fn shift(&mut self, operation: Arithmetic, word: Gpr, count: Location) {
        let (places, limit) = (Gpr::SECOND, if self.machine.policies().wraps_integers { 32 } else { 60 });
        let count = match count {
            Location::Constant(count) if (0..limit).contains(&(count >> 3)) => Location::Constant(count >> 3),
            _ => {
                self.code.set(places, count);
                self.code.compute(ShiftRight, places, 3);
                self.miss_if(Condition::unsigned(places, Comparison::AT_LEAST, limit));
                places.into()
            }
        };
        if operation == Arithmetic::ShiftRight {
            self.code.compute(ShiftRight, word, count);
        } else {
            self.code.compute(Subtract, word, TAG);
            if let Location::Constant(count) = count {
                self.checked(Multiply, word, 1 << count);
            } else {
                self.code.set(Gpr::TEMPORARY, places);
                self.code.set(Gpr::SECOND, 1);
                self.code.compute(ShiftLeft, Gpr::SECOND, Gpr::TEMPORARY);
                self.checked(Multiply, word, Gpr::SECOND);
            }
        }
        self.code.compute(Or, word, TAG);
    }

    /// Divides the small integer in `FIRST`, and leaves the result there.
    fn divide(&mut self, operation: Arithmetic, divisor: Location) {
        let Some(value) =
            (if let Location::Constant(word) = divisor { Term::from_bits(word as u64).as_small() } else { None })
                .filter(|value| (2..1 << 27).contains(value))
        else {
            return self.divide_generally(operation, divisor);
        };
        let (is_negative, done) = (self.code.label(), self.code.label());
        self.code.branch(Condition::signed(Gpr::FIRST, Comparison::LESS, 0), is_negative);
        self.aside(is_negative, |translator| {
            translator.divide_generally(operation, divisor);
            translator.code.jump(done);
        });
        match (value.count_ones(), operation) {
            (1, Arithmetic::Quotient) => {
                self.code.compute(ShiftRight, Gpr::FIRST, i64::from(value.ilog2()));
                self.code.compute(Or, Gpr::FIRST, TAG);
            }
            (1, _) => self.code.compute(And, Gpr::FIRST, 8 * value - 1),
            _ => self.divide_by_reciprocal(operation, value),
        }
        self.code.bind(done);
    }

    /// For a divisor that is no power of two. The word is divided by eight times the divisor, which drops the tag. The
    /// reciprocal has 64 significant bits, and so the quotient is exact for any word below 2^63.
    fn divide_by_reciprocal(&mut self, operation: Arithmetic, divisor: i64) {
        let (places, dividend) = ((8 * divisor).ilog2(), home(Register::SCRATCH));
        if operation != Arithmetic::Quotient {
            self.code.set(dividend, Gpr::FIRST);
        }
        self.code.emit(MacroOp::MultiplyHigh(((1u128 << (64 + places)) / (8 * divisor) as u128 + 1) as u64));
        if operation == Arithmetic::Quotient {
            self.code.compute(ShiftRightUnsigned, Gpr::SECOND, i64::from(places) - 3);
            self.code.compute(Or, Gpr::SECOND, TAG);
            return self.code.set(Gpr::FIRST, Gpr::SECOND);
        }
        self.code.compute(ShiftRightUnsigned, Gpr::SECOND, i64::from(places));
        self.code.compute(Multiply, Gpr::SECOND, 8 * divisor);
        self.code.set(Gpr::FIRST, dividend);
        self.code.compute(Subtract, Gpr::FIRST, Gpr::SECOND);
    }

    fn divide_generally(&mut self, operation: Arithmetic, word: Location) {
        let (quotient, remainder, divisor) = (Gpr::FIRST, Gpr::SECOND, Gpr::TEMPORARY);
        self.code.set(divisor, word);
        self.code.compute(ShiftRight, divisor, 3);
        // Zero is an error, and the quotient by -1 may not be small.
        self.code.offset(Gpr::SECOND, divisor.plus(1));
        self.miss_if(Condition::unsigned(Gpr::SECOND, Comparison::AT_MOST, 1));
        self.code.compute(ShiftRight, Gpr::FIRST, 3);
        self.code.emit(MacroOp::Divide);
        if operation == Arithmetic::Modulo {
            let is_right = self.code.label();
            self.code.branch(Condition::equal(remainder, 0), is_right);
            self.code.set(quotient, remainder);
            self.code.compute(ExclusiveOr, quotient, divisor);
            self.code.branch(Condition::signed(quotient, Comparison::AT_LEAST, 0), is_right);
            self.code.compute(Add, remainder, divisor);
            self.code.bind(is_right);
        }
        self.code.set(Gpr::FIRST, if operation == Arithmetic::Quotient { quotient } else { remainder });
        self.code.compute(ShiftLeft, Gpr::FIRST, 3);
        self.code.compute(Or, Gpr::FIRST, TAG);
    }
}
