//! Formulas over constraints. Each part of a formula is given a truth value, which is an integer where that is known.
//!
//! ```text
//! X #< 3 #\/ (B #/\ Y #= 2)      becomes      1 = P or Q,   P = (X < 3),   Q = B and R,   R = (Y = 2)
//! ```

use super::expressions::Expression;
use super::relations::{compare, compared};
use super::{Walk, as_integer, domains, globals, operand};
use crate::constraints::{Network, Value};
use crate::database::Comparison;
use crate::machine::{Machine, Outcome, Posted};
use crate::solver::linear::{Linear, Relation, Terms};
use crate::solver::{Connective, Domain, Int, Operand, Space, post_member};
use crate::term::{Atom, Compound, Store, Term, atoms};

/// The connectives with their names. `#<==` is `#==>` turned round.
pub(super) const CONNECTIVES: [(Connective, Atom); 5] = [
    (Connective::And, atoms::FD_AND),
    (Connective::Or, atoms::FD_OR),
    (Connective::ExclusiveOr, atoms::FD_NOT),
    (Connective::Equivalent, atoms::FD_EQUIVALENT),
    (Connective::Implies, atoms::FD_IMPLIES),
];

/// `?P #<==> ?Q`, and the other connectives with two operands.
pub(super) fn connective<const NAME: usize>(machine: &mut Machine, parts: [Term; 2]) -> Outcome {
    make_true(machine, machine.store.compound(Atom::from_index(NAME as u32), &parts))
}

/// `#\ ?P`
pub(super) fn negation(machine: &mut Machine, parts: [Term; 1]) -> Outcome {
    make_true(machine, machine.store.compound(atoms::FD_NOT, &parts))
}

fn make_true(machine: &mut Machine, whole: Term) -> Outcome {
    machine.constrain(|network| {
        if let Some((variable, values)) = alternative_values(network.store, whole) {
            let variable = operand(network, variable)?;
            return Ok(network.restrict(variable, &values)?);
        }
        let truth = network.constant(Int::ONE);
        let mut formula =
            Formula { network, walk: Walk::new(whole, "clpfd_reifiable_expression"), parts: Default::default() };
        let mut next = Some((whole, truth));
        while let Some((part, truth)) = next {
            formula.reify(part, truth)?;
            next = formula.parts.pop();
        }
        Ok(())
    })
}

/// The variable and the values of a formula such as `X #= 1 #\/ X #= 5 #\/ X #= 7`.
fn alternative_values(store: &Store, formula: Term) -> Option<(Term, Domain)> {
    const MOST_VALUES: usize = 1000;
    let equation = |term: Term| match store.arguments_of(term, atoms::FD_EQUAL)? {
        [variable, value] | [value, variable] if variable.is_unbound() => {
            Some((variable.dereference(), as_integer(value)?))
        }
        _ => None,
    };
    let (mut rest, mut equations) = (formula, Vec::new());
    while let Some([earlier, last]) = store.arguments_of(rest, atoms::FD_OR).filter(|_| equations.len() < MOST_VALUES) {
        equations.push(equation(last)?);
        rest = earlier;
    }
    let (variable, first) = equation(rest)?;
    let values = equations.iter().map(|&(_, value)| value).chain([first]);
    equations.iter().all(|&(other, _)| other == variable).then(|| (variable, values.collect()))
}

pub(super) fn new_truth_value(network: &mut Network) -> Posted<Value> {
    let truth = network.auxiliary();
    network.confine(truth, Int::ZERO, Int::ONE)?;
    Ok(truth)
}

/// Makes `truth` say whether at least so many of `parts` are true.
fn at_least(network: &mut Network, truth: Value, count: usize, parts: &[Value]) -> Posted {
    let terms: Terms<Value> = parts.iter().map(|&part| (Int::MINUS_ONE, part)).collect();
    Ok(Linear { terms, relation: Relation::AtMost, constant: -Int::count(count) }.reify(network, truth)?)
}

struct Formula<'a, 'b> {
    network: &'a mut Network<'b>,
    walk: Walk,
    /// The parts that are still to be looked at, each with its truth value. The leftmost is last.
    parts: smallvec::SmallVec<[(Term, Value); 4]>,
}

impl Formula<'_, '_> {
    /// The truth value that `part` is, unless it is a compound term.
    fn given_truth(&mut self, part: Term) -> Posted<Option<Value>> {
        if self.network.store.as_compound(part).is_some() {
            return Ok(None);
        }
        let is_truth = part.is_unbound() || matches!(part.as_small(), Some(0 | 1));
        let truth = self.network.value_of(part).filter(|_| is_truth).ok_or_else(|| self.walk.unsuitable(part))?;
        self.network.confine(truth, Int::ZERO, Int::ONE)?;
        Ok(Some(truth))
    }

    fn truth_of(&mut self, part: Term) -> Posted<Value> {
        if let Some(truth) = self.given_truth(part)? {
            return Ok(truth);
        }
        let truth = new_truth_value(self.network)?;
        self.parts.push((part, truth));
        Ok(truth)
    }

    fn reify(&mut self, part: Term, truth: Value) -> Posted {
        self.walk.step(self.network.store)?;
        let Some(compound) = self.network.store.as_compound(part) else {
            let given = self.truth_of(part)?;
            self.network.equate(given, truth);
            return Ok(());
        };
        let argument = |index| compound.argument(index);
        match (compound.name(), compound.arity()) {
            (name, 2) if let Some(comparison) = Comparison::of_constraint(name) => {
                self.comparison(compound, comparison, truth)
            }
            (name, 2) if let Some(&(connective, _)) = CONNECTIVES.iter().find(|&&(_, other)| other == name) => {
                self.connect(connective, [argument(0), argument(1)], truth)
            }
            (atoms::FD_FOLLOWS, 2) => self.connect(Connective::Implies, [argument(1), argument(0)], truth),
            (atoms::FD_NOT, 1) => self.negate(argument(0), truth),
            (atoms::IN, 2) => {
                let variable = operand(self.network, argument(0))?;
                post_member(self.network, truth, true, variable, &domains::domain(self.network.store, argument(1))?);
                Ok(())
            }
            (atoms::TUPLES_IN, 2) => self.tuples_in(argument(0), argument(1), truth),
            (atoms::HASH | atoms::QUESTION, 1) => {
                operand(self.network, argument(0))?;
                self.reify(argument(0), truth)
            }
            _ => Err(self.walk.unsuitable(part).into()),
        }
    }

    fn comparison(&mut self, sides: Compound, comparison: Comparison, truth: Value) -> Posted {
        let (network, [left, right]) = (&mut *self.network, [0, 1].map(|index| sides.argument(index)));
        if truth.value() == Some(Int::ONE) {
            return compare(network, left, comparison, right);
        }
        let mut difference = Expression::new(true);
        difference.add(network, Int::ONE, left)?;
        difference.add(network, Int::MINUS_ONE, right)?;
        let sum = compared(&mut difference, comparison);
        let Some(mut conditions) = difference.conditions.filter(|conditions| !conditions.is_empty()) else {
            return Ok(sum.reify(network, truth)?);
        };
        let holds = new_truth_value(network)?;
        sum.reify(network, holds)?;
        conditions.push(holds);
        at_least(network, truth, conditions.len(), &conditions)
    }

    fn negate(&mut self, part: Term, truth: Value) -> Posted {
        match truth.value() {
            Some(known) => self.parts.push((part, self.network.constant(Int::ONE - known))),
            None => {
                let opposite = self.truth_of(part)?;
                Connective::Not.post(self.network, [truth, opposite, opposite]);
            }
        }
        Ok(())
    }

    fn connect(&mut self, connective: Connective, [p, q]: [Term; 2], truth: Value) -> Posted {
        let shared = match (connective, truth.value()) {
            (Connective::And, Some(Int::ONE)) | (Connective::Or, Some(Int::ZERO)) => truth,
            (Connective::Equivalent, Some(Int::ONE)) => match (self.given_truth(p)?, self.given_truth(q)?) {
                (Some(given), _) | (_, Some(given)) => given,
                (None, None) => new_truth_value(self.network)?,
            },
            _ => {
                let (start, operands) = (self.parts.len(), [truth, self.truth_of(p)?, self.truth_of(q)?]);
                self.parts[start..].reverse();
                connective.post(self.network, operands);
                return Ok(());
            }
        };
        self.parts.extend([(q, shared), (p, shared)]);
        Ok(())
    }

    /// Each tuple equals some row, and that has a truth value for each of its places.
    fn tuples_in(&mut self, tuples: Term, rows: Term, truth: Value) -> Posted {
        let network = &mut *self.network;
        let (tuples, rows) = globals::tuples_and_rows(network, tuples, rows)?;
        let mut found = Vec::new();
        for tuple in &tuples {
            let mut matches = Vec::new();
            for row in rows.iter().filter(|row| row.len() == tuple.len()) {
                let places: Vec<Value> = tuple.iter().map(|_| new_truth_value(network)).collect::<Posted<_>>()?;
                for ((&place, &variable), value) in places.iter().zip(tuple).zip(row) {
                    post_member(network, place, true, variable, &Domain::interval(value.min(), value.min()));
                }
                matches.push(new_truth_value(network)?);
                at_least(network, matches[matches.len() - 1], places.len(), &places)?;
            }
            found.push(new_truth_value(network)?);
            at_least(network, found[found.len() - 1], 1, &matches)?;
        }
        at_least(network, truth, found.len(), &found)
    }
}
