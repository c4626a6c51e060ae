//! The goals that are done in place.
//!
//! ```text
//! X is A * B + 1      Apply * t (A, B) slow   ApplyConstant + X (t, 1) slow   Escape slow
//! ```
//!
//! Whatever goes wrong in any step, the escape runs the whole goal afresh. That is safe because only the last step of
//! a goal has an effect.

use super::Flattener;
use crate::database::{Comparison, Inline, TypeTest};
use crate::machine::{Construct, Evaluation, Function};
use crate::term::{Address, Pattern, Piece, Term};
use crate::wam::form::{Escape, EscapeTask, Few, Kind, Operand, Operation, Place, Variable};

/// Whether a goal is done in place, and backtracking takes back all that it does.
pub fn has_no_effect(goal: Construct) -> bool {
    matches!(goal, Construct::Inline(inline, ..) if inline != Inline::Assign)
}

fn small_constant(operand: Operand) -> Option<i32> {
    let Operand::Constant(constant) = operand else { return None };
    i32::try_from(constant.as_small()?).ok().filter(|&value| value != i32::MIN)
}

impl Flattener<'_> {
    /// Runs `emit`, and then gives the `slow` exits that it has made an escape that runs `goal`, as `task` says.
    pub(super) fn escapable(
        &mut self,
        goal: Pattern,
        task: EscapeTask,
        otherwise: Place,
        emit: impl FnOnce(&mut Self, Place),
    ) {
        let (slow, start, values_before) =
            (self.alternatives.new_place(), self.operations.len(), self.path.values.clone());
        emit(self, slow);
        if !self.operations[start..].iter().any(|operation| operation.slow == slow || operation.otherwise == slow) {
            return;
        }
        let mut slots = Few::new();
        goal.for_each_slot(&mut |slot| slots.push(slot));
        slots.sort_unstable();
        slots.dedup();
        let before: Vec<(usize, Operand)> =
            slots.iter().filter_map(|&slot| Some((slot, values_before[slot]?))).collect();
        let is_new = |value| !values_before.contains(&Some(value));
        let after = slots.iter().filter_map(|&slot| match self.path.values[slot]? {
            value @ Operand::Variable(variable) if is_new(value) => Some((slot, variable)),
            _ => None,
        });
        let after: Vec<(usize, Variable)> = after.collect();
        let inputs: Few<Variable> = before
            .iter()
            .filter_map(|&(_, value)| if let Operand::Variable(variable) = value { Some(variable) } else { None })
            .collect();
        let outputs: Few<Variable> = after.iter().map(|&(_, variable)| variable).collect();
        let escape = Kind::Escape(Box::new(Escape { task, before, after }));
        self.emit(Operation::new(escape, &inputs, &outputs).or(otherwise).or_slowly(slow));
        // The built-in may raise an error, and the program's `error/2` may then succeed and leave choices. In a
        // condition, the escape cuts those. Anywhere else they stay.
        self.path.has_choices |= otherwise == Place::FAIL;
    }

    /// An inline goal. A test or a unification that fails goes to `otherwise`; other goals that fail backtrack.
    pub(super) fn inline(&mut self, inline: Inline, patterns: Address, otherwise: Place, slow: Place) {
        let pattern = |index| patterns.pattern(index);
        let test = |flattener: &mut Self, kind, count| {
            let inputs: Few<Variable> = (0..count).map(|index| flattener.term(pattern(index))).collect();
            let slow = if inline == Inline::NotUnifiable { slow } else { Place::FAIL };
            flattener.emit(Operation::new(kind, &inputs, &[]).or(otherwise).or_slowly(slow));
        };
        match inline {
            Inline::Unify => self.unify(pattern(0), pattern(1), otherwise),
            Inline::NotUnifiable => test(self, Kind::NotUnifiable, 2),
            Inline::Identical | Inline::NotIdentical => test(self, Kind::Identical(inline == Inline::Identical), 2),
            Inline::Test(type_test) => test(self, Kind::Test(type_test), 1),
            Inline::Compare(comparison) => {
                self.compare(patterns, comparison, self.machine.evaluation_of_comparisons(), otherwise, slow)
            }
            Inline::Constrain(comparison) => self.constrain(patterns, comparison, otherwise, slow),
            Inline::Is => {
                let value = self.number(pattern(1), Evaluation::Strict, slow);
                self.unify_with(value, pattern(0));
            }
            Inline::Assign => self.assign(pattern(0), pattern(1), slow),
            Inline::Argument => {
                let inputs = [self.term(pattern(0)), self.term(pattern(1))];
                let argument = self.produce(Kind::Argument, &inputs, slow);
                self.unify_with(argument, pattern(2));
            }
            Inline::Functor if self.unset_slot(pattern(1)).is_some() || self.unset_slot(pattern(2)).is_some() => {
                let (whole, parts) = (self.term(pattern(0)), [self.variable(), self.variable()]);
                self.emit(Operation::new(Kind::Decompose, &[whole], &parts).or_slowly(slow));
                (0..2).for_each(|index| self.unify_with(parts[index], pattern(index + 1)));
            }
            Inline::Functor => {
                let inputs = [0, 1, 2].map(|index| self.term(pattern(index)));
                self.emit(Operation::new(Kind::Functor, &inputs, &[]).or_slowly(slow));
            }
        }
    }

    /// A constraint whose variables are integers is a comparison. Where a failure backtracks, one side of an equation
    /// may also be a variable that gets the value of the other.
    fn constrain(&mut self, sides: Address, comparison: Comparison, otherwise: Place, slow: Place) {
        let [left, right] = [0, 1].map(|index| sides.pattern(index));
        let is_variable = |side: Pattern| matches!(side.piece(), Piece::Variable(_));
        let is_turned = self.unset_slot(right).is_some() || !is_variable(left);
        let (result, expression) = if is_turned { (right, left) } else { (left, right) };
        if comparison != Comparison::EQUAL || otherwise != Place::FAIL || !is_variable(result) {
            return self.compare(sides, comparison, Evaluation::Constraint, otherwise, slow);
        }
        let value = self.number(expression, Evaluation::Constraint, slow);
        if !self.take_as_value(result, value) {
            let result = self.term(result);
            self.emit(Operation::new(Kind::Test(TypeTest::VARIABLE.or(TypeTest::INTEGER)), &[result], &[]).or(slow));
            self.emit(Operation::new(Kind::Unify, &[result, value], &[]));
        }
    }

    fn compare(
        &mut self,
        sides: Address,
        comparison: Comparison,
        evaluation: Evaluation,
        otherwise: Place,
        slow: Place,
    ) {
        let [left, right] = [0, 1].map(|index| self.expression(sides.pattern(index), evaluation, slow));
        let operation = match (small_constant(left), small_constant(right)) {
            (_, Some(right)) => {
                Operation::new(Kind::CompareConstant(comparison, right), &[self.in_variable(left)], &[])
            }
            (Some(left), _) => {
                Operation::new(Kind::CompareConstant(comparison.mirrored(), left), &[self.in_variable(right)], &[])
            }
            _ => Operation::new(Kind::Compare(comparison), &[self.in_variable(left), self.in_variable(right)], &[]),
        };
        self.emit(operation.or(otherwise).or_slowly(slow));
    }

    fn assign(&mut self, target: Pattern, expression: Pattern, slow: Place) {
        let value = self.number(expression, Evaluation::Extended, slow);
        if let Some((name, _)) = target.callable() {
            let variable = self.machine.function_definition(name);
            self.emit(Operation::new(Kind::SetGlobal(variable), &[value], &[]).or_slowly(slow));
        } else if !self.take_as_value(target, value) {
            // In `X := 1`, `X` may be bound to `count` by now, which makes this an assignment to a global variable.
            // Only the unbound case is done in place.
            let target = self.term(target);
            self.emit(Operation::new(Kind::Test(TypeTest::VARIABLE), &[target], &[]).or(slow));
            self.emit(Operation::new(Kind::Unify, &[target, value], &[]));
        }
    }

    /// The value of an expression, which is sure to be a number.
    fn number(&mut self, expression: Pattern, evaluation: Evaluation, slow: Place) -> Variable {
        let value = self.expression(expression, evaluation, slow);
        let variable = self.in_variable(value);
        let is_checked = !matches!(expression.piece(), Piece::Variable(_)) || small_constant(value).is_some();
        if is_checked { variable } else { self.produce(Kind::Number, &[variable], slow) }
    }

    /// The value of an expression. That of a variable is its term, which whoever takes it must check.
    fn expression(&mut self, pattern: Pattern, evaluation: Evaluation, slow: Place) -> Operand {
        if evaluation == Evaluation::Constraint && matches!(pattern.piece(), Piece::Variable(_)) {
            let term = self.term(pattern);
            self.emit(Operation::new(Kind::Test(TypeTest::INTEGER), &[term], &[]).or(slow));
            return Operand::Variable(term);
        }
        let Some((functor, operands)) = pattern.callable() else { return self.operand(pattern) };
        let Some(function) = self.machine.function_in(evaluation, functor) else {
            let variable = self.machine.function_definition(functor);
            return Operand::Variable(self.produce(Kind::GetGlobal(variable), &[], slow));
        };
        if evaluation == Evaluation::Extended && function.in_library {
            let replacement = self.machine.function_definition(functor);
            self.emit(Operation::new(Kind::Unreplaced(replacement), &[], &[]).or_slowly(slow));
        }
        let unused = Operand::Constant(Term::small(0));
        let [left, right] = [0, 1].map(|index| {
            if index < functor.arity() { self.expression(operands.pattern(index), evaluation, slow) } else { unused }
        });
        self.apply(function, left, right, slow)
    }

    fn apply(&mut self, function: &'static Function, left: Operand, right: Operand, slow: Place) -> Operand {
        if let (Some(operation), Some(left), Some(right)) =
            (function.operation, small_constant(left), small_constant(right))
            && let Some(value) = operation.on_small(Term::small(left.into()), Term::small(right.into()))
        {
            return Operand::Constant(self.machine.wrapped(value));
        }
        use crate::machine::Arithmetic::{Add, Modulo, Multiply, Quotient, Remainder, Subtract};
        let (kind, operands) = match (function.operation, small_constant(left), small_constant(right)) {
            (Some(Add | Multiply), _, Some(constant))
            | (Some(Subtract), _, Some(constant @ (..=-1 | 1..)))
            | (Some(Quotient | Remainder | Modulo), _, Some(constant @ 2..)) => {
                (Kind::ApplyConstant(function, constant), vec![left])
            }
            (Some(Add | Multiply), Some(constant), _) => (Kind::ApplyConstant(function, constant), vec![right]),
            _ => (Kind::Apply(function), vec![left, right]),
        };
        let inputs: Few<Variable> = operands.into_iter().map(|operand| self.in_variable(operand)).collect();
        let value = self.produce(kind, &inputs, slow);
        let needs_wrap = self.machine.policies().wraps_integers
            && matches!(function.operation, Some(Add | Subtract | Multiply | Quotient));
        Operand::Variable(if needs_wrap { self.produce(Kind::Wrap, &[value], Place::FAIL) } else { value })
    }
}
