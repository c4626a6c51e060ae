//! From an arithmetic expression to a linear sum. Each part that is not linear gets a variable and a propagator.
//!
//! ```text
//! 2 * (X + 3) - abs(Y - Z)      becomes      2 X - 1 A + 6      with      A = abs(B),  1 Y - 1 Z - 1 B = 0
//! ```

use smallvec::SmallVec;

use super::{Walk, operand};
use crate::constraints::{Network, Value};
use crate::machine::{Error, Posted};
use crate::solver::linear::{Linear, Relation, Terms};
use crate::solver::{Domain, Int, Kind, Operand, Space, post_member};
use crate::term::{Compound, Term, atoms};

/// The functions that are not linear, or not always, with their names and arities.
pub(super) const FUNCTIONS: [(Kind, crate::term::Atom, usize); 17] = [
    (Kind::Product, atoms::TIMES, 2),
    (Kind::Absolute, atoms::ABS, 1),
    (Kind::Quotient, atoms::QUOTIENT, 2),
    (Kind::FloorQuotient, atoms::DIV, 2),
    (Kind::Modulo, atoms::MOD, 2),
    (Kind::Remainder, atoms::REM, 2),
    (Kind::Power, atoms::CARET, 2),
    (Kind::Minimum, atoms::MIN, 2),
    (Kind::Maximum, atoms::MAX, 2),
    (Kind::And, atoms::BIT_AND, 2),
    (Kind::Or, atoms::BIT_OR, 2),
    (Kind::ExclusiveOr, atoms::XOR, 2),
    (Kind::ShiftLeft, atoms::SHIFT_LEFT, 2),
    (Kind::ShiftRight, atoms::LAMBDA, 2),
    (Kind::HighestBit, atoms::MSB, 1),
    (Kind::LowestBit, atoms::LSB, 1),
    (Kind::BitCount, atoms::POPCOUNT, 1),
];

/// A shift by a constant of no more than this is a product or a quotient.
const MOST_SHIFT: Int = Int::small(1 << 10);

enum Task {
    /// Adds this multiple of an expression to the newest sum.
    Add(Int, Term),
    /// Starts the sum for an argument.
    Open,
    /// Takes the sums of so many arguments, and adds this multiple of their function to the sum before them.
    Apply(Int, Kind, usize),
}

/// A sum in the making.
pub(super) struct Expression {
    terms: Terms<Value>,
    constant: Int,
    /// Where each sum that waits for an argument has its last term, and its constant.
    waiting: SmallVec<[(usize, Int); 4]>,
    /// Under reification: for each division, the truth value that says whether its divisor is not zero. Anywhere else
    /// a zero divisor simply fails.
    pub conditions: Option<Vec<Value>>,
}

impl Expression {
    pub fn new(is_reified: bool) -> Expression {
        Expression {
            terms: Terms::new(),
            constant: Int::ZERO,
            waiting: SmallVec::new(),
            conditions: is_reified.then(Vec::new),
        }
    }

    #[inline]
    pub fn add_value(&mut self, factor: Int, value: Value) {
        match value.value() {
            Some(known) => self.constant = self.constant + factor * known,
            None => self.terms.push((factor, value)),
        }
    }

    /// Adds `factor` times `expression`.
    #[inline]
    pub fn add(&mut self, network: &mut Network, factor: Int, expression: Term) -> Posted {
        match network.value_of(expression) {
            Some(value) => self.add_value(factor, value),
            None => self.add_compound(network, factor, expression)?,
        }
        Ok(())
    }

    fn add_compound(&mut self, network: &mut Network, factor: Int, whole: Term) -> Posted {
        let (mut walk, mut tasks) = (Walk::new(whole, "clpfd_expression"), SmallVec::<[Task; 16]>::new());
        tasks.push(Task::Add(factor, whole));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Add(factor, term) if let Some(value) = network.value_of(term) => self.add_value(factor, value),
                Task::Add(factor, term) => {
                    walk.step(network.store)?;
                    let compound = network.store.as_compound(term);
                    let is_known =
                        compound.map(|compound| self.take_apart(network, factor, compound, &mut tasks)).transpose()?;
                    if is_known != Some(true) {
                        return Err(not_an_expression(network, term).into());
                    }
                }
                Task::Open => self.waiting.push((self.terms.len(), std::mem::replace(&mut self.constant, Int::ZERO))),
                Task::Apply(factor, kind, arity) => self.apply(network, factor, kind, arity)?,
            }
        }
        Ok(())
    }

    /// Says whether `term` is a function at all.
    #[inline]
    fn take_apart(
        &mut self,
        network: &mut Network,
        factor: Int,
        term: Compound,
        tasks: &mut SmallVec<[Task; 16]>,
    ) -> Posted<bool> {
        let add = |factor, index| Task::Add(factor, term.argument(index));
        let small = |index| term.argument(index).as_small().map(Int::small);
        match (term.name(), term.arity()) {
            (atoms::PLUS, 2) => tasks.extend([add(factor, 1), add(factor, 0)]),
            (atoms::MINUS, 2) => tasks.extend([add(-factor, 1), add(factor, 0)]),
            (atoms::MINUS, 1) => tasks.push(add(-factor, 0)),
            (atoms::TIMES, 2) if let Some(known) = small(0) => tasks.push(add(factor * known, 1)),
            (atoms::TIMES, 2) if let Some(known) = small(1) => tasks.push(add(factor * known, 0)),
            (atoms::COMPLEMENT, 1) => {
                self.constant = self.constant - factor;
                tasks.push(add(-factor, 0));
            }
            (atoms::HASH | atoms::QUESTION, 1) => self.add_value(factor, operand(network, term.argument(0))?),
            (name, arity) => {
                let Some(&(kind, ..)) = FUNCTIONS.iter().find(|function| (function.1, function.2) == (name, arity))
                else {
                    return Ok(false);
                };
                tasks.push(Task::Apply(factor, kind, arity));
                (0..arity).rev().for_each(|index| tasks.extend([add(Int::ONE, index), Task::Open]));
            }
        }
        Ok(true)
    }

    /// Takes the newest sum off, as the equation which says that it is zero.
    fn close(&mut self) -> Linear<Value> {
        let (start, constant) = self.waiting.pop().expect("each argument has been opened");
        let constant = -std::mem::replace(&mut self.constant, constant);
        let mut sum = Linear { terms: self.terms.drain(start..).collect(), relation: Relation::Equal, constant };
        sum.collect_terms();
        sum
    }

    fn add_sum(&mut self, factor: Int, sum: Linear<Value>) {
        self.constant = self.constant - factor * sum.constant;
        self.terms.extend(sum.terms.into_iter().map(|(coefficient, value)| (factor * coefficient, value)));
    }

    fn apply(&mut self, network: &mut Network, factor: Int, mut kind: Kind, arity: usize) -> Posted {
        let mut last = self.close();
        let first = (arity == 2).then(|| self.close());
        let known = |sum: &Linear<Value>| sum.terms.is_empty().then(|| -sum.constant);
        if let (Kind::ShiftLeft | Kind::ShiftRight, Some(places)) = (kind, known(&last))
            && (Int::ZERO..=MOST_SHIFT).contains(&places)
        {
            last.constant = -Int::TWO.pow(places);
            kind = if kind == Kind::ShiftLeft { Kind::Product } else { Kind::FloorQuotient };
        }
        match (kind, first) {
            (Kind::Product, Some(first)) if let Some(multiple) = known(&last) => self.add_sum(factor * multiple, first),
            (Kind::Product, Some(first)) if let Some(multiple) = known(&first) => self.add_sum(factor * multiple, last),
            (_, first) => {
                let mut operands: SmallVec<[Value; 3]> = SmallVec::from_iter([network.auxiliary()]);
                operands.extend(first.map(|first| name_of(network, first)).transpose()?);
                let last = name_of(network, last)?;
                let divides = matches!(kind, Kind::Quotient | Kind::FloorQuotient | Kind::Modulo | Kind::Remainder);
                operands.push(if divides { self.divisor(network, last)? } else { last });
                network.post(kind, &operands);
                self.add_value(factor, operands[0]);
            }
        }
        Ok(())
    }

    /// Under reification a zero divisor makes the relation false, and must not fail. So the division gets 1 instead.
    fn divisor(&mut self, network: &mut Network, divisor: Value) -> Posted<Value> {
        let Some(conditions) = self.conditions.as_mut().filter(|_| divisor.contains(Int::ZERO)) else {
            return Ok(divisor);
        };
        let is_usable = super::reification::new_truth_value(network)?;
        post_member(network, is_usable, false, divisor, &Domain::interval(Int::ZERO, Int::ZERO));
        conditions.push(is_usable);
        let terms = Terms::from_iter([(Int::ONE, divisor), (Int::MINUS_ONE, is_usable)]);
        name_of(network, Linear { terms, relation: Relation::Equal, constant: Int::MINUS_ONE })
    }

    /// The constraint that the sum stands in `relation` to zero.
    #[inline]
    pub fn compared(&mut self, relation: Relation) -> Linear<Value> {
        Linear { terms: std::mem::take(&mut self.terms), relation, constant: -self.constant }
    }
}

/// An operand that is the sum of the terms less the constant.
fn name_of(network: &mut Network, mut sum: Linear<Value>) -> Posted<Value> {
    match sum.terms[..] {
        [] => Ok(network.constant(-sum.constant)),
        [(Int::ONE, value)] if sum.constant == Int::ZERO => Ok(value),
        _ => {
            let name = network.auxiliary();
            sum.terms.push((Int::MINUS_ONE, name));
            sum.post(network)?;
            Ok(name)
        }
    }
}

#[cold]
fn not_an_expression(network: &Network, term: Term) -> Error {
    let error = Error::domain("clpfd_expression", term);
    match network.store.arguments_of::<2>(term, atoms::SLASH) {
        Some(_) => error.with_note("constraints are over integers: divide with // or div"),
        None => error.with_note("a constraint takes integers, variables and integer functions of those"),
    }
}
