//! The built-ins that the interpreter does in place, straight from the skeletons of their arguments.

use crate::database::{Comparison, Inline, Predicate};
use crate::machine::{Arithmetic, Core, Evaluation, Machine};
use crate::term::{Address, Functor, Pattern, Piece, Term, atoms};

/// Where the variables of a running clause are.
#[derive(Clone, Copy)]
pub struct ClauseVariables {
    pub frame: Address,
    pub locals: Address,
}

const SUM: Functor = Functor::new(atoms::PLUS, 2);
const DIFFERENCE: Functor = Functor::new(atoms::MINUS, 2);

impl ClauseVariables {
    /// The term that an argument of a goal stands for.
    #[inline(always)]
    pub fn term(self, machine: &Machine, pattern: Pattern) -> Term {
        match pattern.piece() {
            Piece::Variable(variable) if let Some(index) = variable.argument() => self.locals.at(index),
            _ => machine.store.instance(pattern, self.frame),
        }
    }

    #[inline(always)]
    pub fn load_arguments(self, machine: &Machine, patterns: Address, predicate: Predicate) {
        for index in 0..predicate.functor.arity() {
            machine.registers.plus(index).set(self.term(machine, patterns.pattern(index)));
        }
    }

    /// Whether an inline goal succeeds, or `None`, with nothing done, if it takes the built-in to say.
    #[inline(always)]
    pub fn attempt(self, machine: &mut Machine, inline: Inline, patterns: Address) -> Option<bool> {
        let term = |machine: &Machine, index| self.term(machine, patterns.pattern(index));
        match inline {
            Inline::Unify => Some(machine.unify(term(machine, 0), term(machine, 1))),
            Inline::Test(test) => Some(test.holds(term(machine, 0))),
            Inline::Is => {
                let value = self.number(machine, patterns.pattern(1), Evaluation::Strict)?;
                Some(machine.unify(term(machine, 0), value))
            }
            Inline::Compare(comparison) => {
                let left = self.number(machine, patterns.pattern(0), Evaluation::Extended)?;
                let right = self.number(machine, patterns.pattern(1), Evaluation::Extended)?;
                left.compare_numbers(right).map(|ordering| comparison.holds(ordering))
            }
            _ => self.attempt_rare(machine, inline, patterns),
        }
    }

    #[inline(never)]
    fn attempt_rare(self, machine: &mut Machine, inline: Inline, patterns: Address) -> Option<bool> {
        let term = |machine: &Machine, index| self.term(machine, patterns.pattern(index));
        match inline {
            Inline::NotUnifiable => machine.unifiable_without_hooks(term(machine, 0), term(machine, 1)).map(|it| !it),
            Inline::Identical => Some(machine.identical(term(machine, 0), term(machine, 1))),
            Inline::NotIdentical => Some(!machine.identical(term(machine, 0), term(machine, 1))),
            Inline::Argument => {
                let argument = Core::argument_at(term(machine, 0), machine.store.resolve(term(machine, 1)))?;
                Some(machine.unify(term(machine, 2), argument))
            }
            Inline::Constrain(comparison) => self.constrain(machine, comparison, patterns),
            Inline::Functor => machine.unify_functor([0, 1, 2].map(|index| term(machine, index))),
            _ => {
                let (target, value) =
                    (term(machine, 0), self.number(machine, patterns.pattern(1), Evaluation::Extended)?);
                let Some(name) = target.as_atom() else {
                    return target.is_unbound().then(|| machine.unify(target, value));
                };
                let cell =
                    machine.function_definition(Functor::new(name, 0)).value_cell().filter(|_| value.is_small())?;
                cell.set(value);
                Some(true)
            }
        }
    }

    fn constrain(self, machine: &mut Machine, comparison: Comparison, patterns: Address) -> Option<bool> {
        let sides = [0, 1].map(|index| patterns.pattern(index));
        match sides.map(|side| self.number(machine, side, Evaluation::Constraint)) {
            [Some(left), Some(right)] => left.compare_numbers(right).map(|ordering| comparison.holds(ordering)),
            [None, None] => None,
            [left, right] => {
                let other = sides[usize::from(left.is_some())];
                let is_result = comparison == Comparison::EQUAL && matches!(other.piece(), Piece::Variable(_));
                let result = is_result.then(|| self.term(machine, other)).filter(|result| result.is_unbound())?;
                Some(machine.unify(result, left.or(right)?))
            }
        }
    }

    /// The value of a simple expression, if it is a number and nothing is amiss.
    #[inline(always)]
    fn number(self, machine: &mut Machine, pattern: Pattern, evaluation: Evaluation) -> Option<Term> {
        let value = match pattern.piece() {
            Piece::Variable(_) => self.term(machine, pattern).dereference(),
            Piece::Ground(term) if term.is_small() => term,
            _ => return self.compute(machine, pattern, evaluation),
        };
        (value.is_small() || evaluation != Evaluation::Constraint && value.is_number()).then_some(value)
    }

    fn compute(self, machine: &mut Machine, pattern: Pattern, evaluation: Evaluation) -> Option<Term> {
        let Some((functor, operands)) = pattern.callable() else { return Some(pattern.cell()) };
        let mut operand = |index| {
            if index < functor.arity() {
                self.number(machine, operands.pattern(index), evaluation)
            } else {
                Some(Term::small(0))
            }
        };
        let (left, right) = (operand(0)?, operand(1)?);
        let commonest = match functor {
            SUM if left.both_small(right) => Arithmetic::Add.on_small(left, right),
            DIFFERENCE if left.both_small(right) => Arithmetic::Subtract.on_small(left, right),
            _ => None,
        };
        if let Some(value) = commonest {
            return Some(machine.wrapped(value));
        }
        match machine.function_in(evaluation, functor) {
            Some(function)
                if function.in_library && evaluation == Evaluation::Extended && machine.has_own_function(functor) =>
            {
                None
            }
            Some(function) => machine.apply(function, left, right).ok(),
            None => {
                machine.function_definition(functor).value_cell().map(Address::get).filter(|value| value.is_small())
            }
        }
    }
}
