//! Evaluating an expression in SWI-Prolog's order: the operands from the right, and only then the function.
//!
//! The order shows in which of two errors is raised: `foo(_)` is an instantiation error here, since its operand comes
//! first. Nothing in such an expression calls Prolog, so two plain stacks suffice.

use super::iso_functions::{Rounding, modular_power};
use super::{Failure, Machine};
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Result};
use crate::term::{Compound, CycleGuard, Functor, Number, Term, View, atoms};

enum Task {
    Evaluate(Term),
    /// Its operands are the last values, with the first on top.
    Apply(Functor),
    /// The operand of a `roundtoward/2` has its value, and this was the rounding outside it.
    Restore(Rounding),
}

/// The stacks of an evaluation, which are kept for the next.
#[derive(Default)]
pub struct Stacks {
    tasks: Vec<Task>,
    values: Vec<Term>,
}

impl Machine {
    pub(super) fn evaluate_strictly(&mut self, expression: Term) -> Result<Term> {
        let mut stacks = std::mem::take(&mut self.strict_evaluation);
        let value = self.run_tasks(expression, &mut stacks);
        if value.is_ok() && stacks.tasks.capacity() <= 1 << 10 {
            self.strict_evaluation = stacks;
        }
        value
    }

    fn run_tasks(&self, expression: Term, Stacks { tasks, values }: &mut Stacks) -> Result<Term> {
        let (mut guard, mut rounding) = (CycleGuard::new(expression), Rounding::Nearest);
        tasks.push(Task::Evaluate(expression));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(term) if term.dereference().is_number() => values.push(term.dereference()),
                Task::Evaluate(term) => match self.store.callable(term) {
                    Some(compound) if compound.functor != Functor::LIST => {
                        if compound.arity() > 0 {
                            guard
                                .enter(&self.store, compound)
                                .map_err(|_| Error::wrong_type("expression", expression))?;
                        }
                        // With shared parts, even a small expression may take for ever.
                        if guard.found_sharing() && self.alarm.is_interrupted() {
                            return Err(Error::interrupted_work());
                        }
                        if let Some(inner) = self.rounding_of(compound)? {
                            tasks.push(Task::Restore(std::mem::replace(&mut rounding, inner)));
                            tasks.push(Task::Evaluate(compound.argument(0)));
                        } else {
                            tasks.push(Task::Apply(compound.functor));
                            tasks.extend(compound.arguments().map(Task::Evaluate));
                        }
                    }
                    _ => values.push(self.character_code(term)?),
                },
                Task::Apply(functor) => {
                    let first = values.len() - functor.arity();
                    values[first..].reverse();
                    let value = self.apply_functor(functor, &values[first..], rounding)?;
                    values.truncate(first);
                    values.push(value);
                }
                Task::Restore(outer) => rounding = outer,
            }
        }
        Ok(values.pop().expect("the tasks of an expression leave one value"))
    }

    /// The rounding that `compound` asks for, if it is a `roundtoward/2`.
    #[inline]
    fn rounding_of(&self, compound: Compound) -> Result<Option<Rounding>> {
        if compound.functor != Functor::new(atoms::ROUND_TOWARD, 2) {
            return Ok(None);
        }
        let mode = compound.argument(1);
        Rounding::from_name(self.atom_text(mode)?).map(Some).ok_or_else(|| Error::domain("round", mode))
    }

    /// The value of a string or a list that has one character.
    fn character_code(&self, text: Term) -> Result<Term> {
        let not_one = || Error::wrong_type("[]", text).numbered(ErrorNumber::BadOperand);
        let character = match self.store.view(text) {
            View::String(string) => string.as_str().parse().map_err(|_| not_one())?,
            View::Compound(cell) => {
                let element = cell.argument(0);
                let by_code = || char::from_u32(element.as_small()?.try_into().ok()?);
                let character = self.atom_text(element).map_or_else(|_| by_code(), |name| name.parse().ok());
                let character = character.ok_or_else(|| Error::wrong_type("character", element))?;
                (cell.argument(1).dereference() == Term::NIL).then_some(character).ok_or_else(not_one)?
            }
            _ => return Err(not_one()),
        };
        Ok(Term::small(u32::from(character).into()))
    }

    fn apply_functor(&self, functor: Functor, operands: &[Term], rounding: Rounding) -> Result<Term> {
        let operand = |index: usize| operands.get(index).copied().unwrap_or(Term::small(0));
        let number = |index| operand(index).as_number().expect("every value is a number");
        let failed = |failure: Failure| failure.error(operands);
        let Some(function) = self.function(functor) else {
            if functor != Functor::new(atoms::MODULAR_POWER, 3) {
                return Err(self.not_a_function(functor));
            }
            let power = modular_power(self, [&number(0), &number(1), &number(2)]);
            return Ok(self.store.number(&power.map_err(failed)?));
        };
        let value = self.apply(function, operand(0), operand(1)).map_err(failed)?;
        Ok(match (rounding != Rounding::Nearest).then(|| value.as_number()).flatten() {
            Some(Number::Real(nearest)) => self.store.real(rounding.apply(function, [&number(0), &number(1)], nearest)),
            _ => value,
        })
    }

    #[cold]
    fn not_a_function(&self, functor: Functor) -> Error {
        let culprit = if functor == Functor::new(atoms::NIL, 0) { Term::NIL } else { self.store.indicator(functor) };
        let error = Error::wrong_type("evaluable", culprit).numbered(ErrorNumber::UndefinedFunction);
        match self.store.atoms.text(functor.name()) {
            "rdiv" | "rational" | "rationalize" | "numerator" | "denominator" => {
                error.with_note(crate::syntax::left_out("rational numbers"))
            }
            _ => error,
        }
    }
}
