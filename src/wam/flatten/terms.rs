//! Flattening terms: one operation for each level of a skeleton, with a variable for each subterm.
//!
//! ```text
//! unify T with f(X, g(Y))     Match f/2 T (X, t)   Match g/1 t (Y)       outermost first
//! build f(X, g(Y))            Build g/1 t (Y)      Build f/2 T (X, t)    innermost first
//! ```
//!
//! Where terms [are mutable](crate::term::Store::is_mutable), a ground term is copied, and a new variable is made by an
//! operation of its own and not as a part of a `Build` or a `Match`.

use super::{Flattener, HeadUnification};
use crate::database::{Predicate, TypeTest};
use crate::machine::Captures;
use crate::term::{self, Address, Atom, Functor, Pattern, Piece, Skeleton};
use crate::wam::form::{Few, Kind, Operand, Operation, Place, Variable};

/// The widest structure that one `Match` takes.
const WIDEST_MATCH: usize = 4;
/// A wider ground term in a head is unified as a whole, and a wider skeleton would run out of registers anyway.
pub const WIDEST_READ: usize = 200;

impl Flattener<'_> {
    /// The slot of `pattern`, if it is a variable that has no value yet.
    pub(super) fn unset_slot(&self, pattern: Pattern) -> Option<usize> {
        let Piece::Variable(variable) = pattern.piece() else { return None };
        Some(variable.slot()).filter(|&slot| self.path.values[slot].is_none())
    }

    pub(super) fn has_values(&self, pattern: Pattern) -> bool {
        let mut all = true;
        pattern.for_each_slot(&mut |slot| all &= self.path.values[slot].is_some());
        all
    }

    /// If `pattern` is a variable that has no value yet, `term` becomes its value, at no cost.
    pub(super) fn take_as_value(&mut self, pattern: Pattern, term: Variable) -> bool {
        self.unset_slot(pattern).map(|slot| self.path.values[slot] = Some(Operand::Variable(term))).is_some()
    }

    pub(super) fn in_variable(&mut self, operand: Operand) -> Variable {
        match operand {
            Operand::Variable(variable) => variable,
            Operand::Constant(constant) => self.produce(Kind::Constant(constant), &[], Place::FAIL),
        }
    }

    /// The term that `pattern` stands for, built if need be.
    pub(super) fn operand(&mut self, pattern: Pattern) -> Operand {
        match pattern.piece() {
            Piece::Ground(constant) if constant.is_compound() && self.machine.store.is_mutable() => {
                Operand::Variable(self.produce(Kind::Duplicate(constant), &[], Place::FAIL))
            }
            Piece::Ground(constant) => Operand::Constant(constant),
            Piece::Skeleton(skeleton) => Operand::Variable(self.build(skeleton)),
            Piece::Variable(variable) => self.path.values[variable.slot()].unwrap_or_else(|| {
                let new = Operand::Variable(self.produce(Kind::NewVariable, &[], Place::FAIL));
                *self.path.values[variable.slot()].insert(new)
            }),
        }
    }

    pub(super) fn term(&mut self, pattern: Pattern) -> Variable {
        let operand = self.operand(pattern);
        self.in_variable(operand)
    }

    /// [`Flattener::row`] for the call `goal`, with auxiliary predicates for the goals that it passes.
    pub(super) fn arguments(
        &mut self,
        goal: Pattern,
        callee: Predicate,
        patterns: Address,
    ) -> (Vec<Operand>, Vec<Variable>) {
        let count = callee.functor.arity();
        let outlined: Few<_> = (0..count).map(|index| self.outline(goal, callee, patterns, index)).collect();
        if outlined.iter().all(Option::is_none) {
            return self.row(patterns, count);
        }
        let operand = |(index, outlined): (usize, Option<(Atom, Captures)>)| match outlined {
            None => self.operand(patterns.pattern(index)),
            Some((name, captures)) if captures.slots.is_empty() => Operand::Constant(name.into()),
            Some((name, captures)) => {
                let parts: Vec<Variable> =
                    captures.slots.iter().map(|&slot| self.term(term::Variable::in_frame(slot).pattern())).collect();
                Operand::Variable(self.produce(
                    Kind::Build(Functor::new(name, parts.len()), parts.clone()),
                    &parts,
                    Place::FAIL,
                ))
            }
        };
        (outlined.into_iter().enumerate().map(operand).collect(), Vec::new())
    }

    fn outline(
        &mut self,
        goal: Pattern,
        callee: Predicate,
        patterns: Address,
        index: usize,
    ) -> Option<(Atom, Captures)> {
        let passed = self.machine.passed_goal(self.clause.predicate.space, callee, patterns, index)?;
        let captures = passed.captures(self.clause, goal, |slot| self.path.values[slot].is_some())?;
        let made = self.alternatives.auxiliaries().entry((passed.key(), captures.clone()));
        Some((*made.or_insert_with(|| self.machine.outline(self.clause, passed, &captures)), captures))
    }

    /// The operands for the arguments of a call or a structure, and the new variables among them, which the operation
    /// that takes them must make.
    fn row(&mut self, patterns: Address, count: usize) -> (Vec<Operand>, Vec<Variable>) {
        // Variables are ordered by age, so they are made in the order in which they are written, as in the interpreter.
        let is_open_skeleton = |&index: &usize| {
            matches!(patterns.pattern(index).piece(), Piece::Skeleton(_)) && !self.has_values(patterns.pattern(index))
        };
        let early = (0..count).rfind(is_open_skeleton).map_or(0, |index| index + 1);
        let mut fresh = Vec::new();
        let operands = (0..count).map(|index| {
            if index >= early && self.unset_slot(patterns.pattern(index)).is_some() {
                let new = self.variable();
                self.take_as_value(patterns.pattern(index), new);
                fresh.push(new);
            }
            self.operand(patterns.pattern(index))
        });
        (operands.collect(), fresh)
    }

    fn build(&mut self, skeleton: Skeleton) -> Variable {
        let (patterns, arity) = (skeleton.arguments(), skeleton.functor().arity());
        let (operands, fresh) = match self.machine.store.is_mutable() {
            true => ((0..arity).map(|index| self.operand(patterns.pattern(index))).collect(), Vec::new()),
            false => self.row(patterns, arity),
        };
        let parts: Vec<Variable> = operands.into_iter().map(|operand| self.in_variable(operand)).collect();
        let inputs: Few<Variable> = parts.iter().copied().filter(|part| !fresh.contains(part)).collect();
        let outputs: Few<Variable> = [self.variable()].into_iter().chain(fresh).collect();
        self.emit(Operation::new(Kind::Build(skeleton.functor(), parts), &inputs, &outputs));
        outputs[0]
    }

    /// Takes the arguments of a term that has `functor`, and pairs them with their patterns.
    pub(super) fn read(&mut self, term: Variable, functor: Functor, patterns: Address) -> Few<(Variable, Pattern)> {
        let parts: Few<Variable> = (0..functor.arity()).map(|_| self.variable()).collect();
        self.emit(Operation::new(Kind::Read(functor), &[term], &parts));
        parts.into_iter().enumerate().map(|(index, part)| (part, patterns.pattern(index))).collect()
    }

    pub(super) fn unify_operands(&mut self, left: Operand, right: Operand, otherwise: Place) {
        let operation = match (left, right) {
            _ if left == right => return,
            (other, Operand::Constant(constant)) | (Operand::Constant(constant), other) if constant.is_immediate() => {
                Operation::new(Kind::UnifyConstant(constant), &[self.in_variable(other)], &[])
            }
            _ => Operation::new(Kind::Unify, &[self.in_variable(left), self.in_variable(right)], &[]),
        };
        self.emit(operation.or(otherwise));
    }

    /// Unifies `term` with `pattern`, and backtracks if that fails.
    pub(super) fn unify_with(&mut self, term: Variable, pattern: Pattern) {
        let nested = match pattern.piece() {
            _ if self.take_as_value(pattern, term) => return,
            Piece::Skeleton(skeleton)
                if skeleton.functor().arity() <= WIDEST_MATCH && !self.machine.store.is_mutable() =>
            {
                self.match_level(term, skeleton)
            }
            Piece::Skeleton(skeleton) => return self.in_two_streams(term, skeleton),
            _ => {
                let value = self.operand(pattern);
                return self.unify_operands(Operand::Variable(term), value, Place::FAIL);
            }
        };
        nested.into_iter().for_each(|(part, pattern)| self.unify_with(part, pattern));
    }

    /// Unifies `term` with a skeleton by building it whole if `term` is unbound, and by reading otherwise.
    pub(super) fn in_two_streams(&mut self, term: Variable, skeleton: Skeleton) {
        let fork = self.fork();
        self.emit(Operation::new(Kind::Test(TypeTest::VARIABLE), &[term], &[]).or(fork.place));
        let built = self.build(skeleton);
        self.emit(Operation::new(Kind::Unify, &[term, built], &[]));
        self.join(fork, false, |flattener| {
            let nested = if skeleton.functor().arity() <= WIDEST_MATCH {
                flattener.match_level(term, skeleton)
            } else {
                let opened = flattener.produce(Kind::Open(skeleton.functor()), &[term], Place::FAIL);
                flattener.read(opened, skeleton.functor(), skeleton.arguments())
            };
            nested.into_iter().for_each(|(part, pattern)| flattener.unify_with(part, pattern));
        });
    }

    /// Unifies an argument of the head. If it is likely to be unbound, a nested term is better built in one go.
    pub(super) fn unify_argument(&mut self, HeadUnification { term, pattern, is_likely_bound }: HeadUnification) {
        let is_variable =
            |skeleton: Skeleton, index| matches!(skeleton.arguments().pattern(index).piece(), Piece::Variable(_));
        match pattern.piece() {
            Piece::Skeleton(skeleton)
                if !is_likely_bound && !(0..skeleton.functor().arity()).all(|index| is_variable(skeleton, index)) =>
            {
                self.in_two_streams(term, skeleton);
            }
            _ => self.unify_with(term, pattern),
        }
    }

    /// Emits the `Match` for the top of a skeleton, and returns the arguments that are still to be unified.
    fn match_level(&mut self, term: Variable, skeleton: Skeleton) -> Few<(Variable, Pattern)> {
        let (mut parts, mut inputs, mut outputs, mut nested) =
            (Vec::new(), Few::from_slice(&[term]), Few::new(), Few::new());
        for pattern in (0..skeleton.functor().arity()).map(|index| skeleton.arguments().pattern(index)) {
            let must_wait = self.may_wake() && !nested.is_empty();
            if !must_wait
                && let Piece::Variable(variable) = pattern.piece()
                && let Some(Operand::Variable(value)) = self.path.values[variable.slot()]
                && !outputs.contains(&value)
            {
                inputs.push(value);
                parts.push(value);
                continue;
            }
            let part = self.variable();
            if must_wait || !self.take_as_value(pattern, part) {
                nested.push((part, pattern));
            }
            outputs.push(part);
            parts.push(part);
        }
        self.emit(Operation::new(Kind::Match(skeleton.functor(), parts), &inputs, &outputs));
        nested
    }

    /// The goal `left = right`. Unless `otherwise` is `FAIL`, a failure goes there and leaves no bindings.
    pub(super) fn unify(&mut self, left: Pattern, right: Pattern, otherwise: Place) {
        // The side that is evaluated first is the one that costs nothing, or else the one that must be built anyway.
        let is_cheap = |pattern: Pattern| !matches!(pattern.piece(), Piece::Skeleton(_));
        let swap = self.unset_slot(left).is_some() || !is_cheap(left) && self.unset_slot(right).is_none();
        let (first, second) = if swap { (right, left) } else { (left, right) };
        let value = self.operand(first);
        if let Some(slot) = self.unset_slot(second) {
            self.path.values[slot] = Some(value);
        } else if otherwise == Place::FAIL && !is_cheap(second) {
            let term = self.in_variable(value);
            self.unify_with(term, second);
        } else {
            let other = self.operand(second);
            self.unify_operands(value, other, otherwise);
        }
    }
}
