//! The six comparisons between expressions, and sums over lists.

use super::expressions::Expression;
use super::reification::{connective, negation};
use super::{as_integer, exported, integer, operands};
use crate::constraints::{Network, Value};
use crate::database::Comparison;
use crate::machine::{Builtin, Error, Machine, Outcome, Posted, Result, det};
use crate::solver::linear::{Linear, Relation};
use crate::solver::{Int, Stop};
use crate::term::{Atom, Term, atoms};

macro_rules! row {
    ($name:literal, $function:ident, $atom:ident) => {
        exported(det!($name, $function::<{ atoms::$atom.index() }>))
    };
}

pub const BUILTINS: &[Builtin] = &[
    row!("#=", relation, FD_EQUAL),
    row!("#\\=", relation, FD_UNEQUAL),
    row!("#<", relation, FD_LESS),
    row!("#>", relation, FD_GREATER),
    row!("#=<", relation, FD_AT_MOST),
    row!("#>=", relation, FD_AT_LEAST),
    row!("#<==>", connective, FD_EQUIVALENT),
    row!("#==>", connective, FD_IMPLIES),
    row!("#<==", connective, FD_FOLLOWS),
    row!("#\\/", connective, FD_OR),
    row!("#/\\", connective, FD_AND),
    row!("#\\", connective, FD_NOT),
    exported(det!("#\\", negation)),
    exported(det!("sum", sum)),
    exported(det!("scalar_product", scalar_product)),
];

/// The constraint that `difference`, the left side less the right, compares so with zero.
#[inline]
pub(super) fn compared(difference: &mut Expression, comparison: Comparison) -> Linear<Value> {
    let at_most = |difference: &mut Expression, constant: Int| {
        let sum = difference.compared(Relation::AtMost);
        Linear { constant: sum.constant + constant, ..sum }
    };
    match comparison {
        Comparison::EQUAL => difference.compared(Relation::Equal),
        Comparison::UNEQUAL => difference.compared(Relation::Unequal),
        Comparison::AT_MOST => at_most(difference, Int::ZERO),
        Comparison::LESS => at_most(difference, Int::MINUS_ONE),
        Comparison::GREATER => at_most(difference, Int::ZERO).negated(),
        _ => at_most(difference, Int::MINUS_ONE).negated(),
    }
}

/// Makes a comparison hold.
#[inline]
pub(super) fn compare(network: &mut Network, left: Term, comparison: Comparison, right: Term) -> Posted {
    if comparison == Comparison::UNEQUAL
        && let Some(outcome) = distance_unequal(network, left, right).or_else(|| distance_unequal(network, right, left))
    {
        return outcome;
    }
    let mut difference = Expression::new(false);
    difference.add(network, Int::ONE, left)?;
    difference.add(network, Int::MINUS_ONE, right)?;
    Ok(compared(&mut difference, comparison).post(network)?)
}

/// `abs(X - Y) #\= 3`, which puzzles are full of, needs no variables for its parts: it is two plain disequations.
#[inline]
fn distance_unequal(network: &mut Network, distance: Term, excluded: Term) -> Option<Posted> {
    let ([inner], excluded) = (network.store.arguments_of(distance, atoms::ABS)?, as_integer(excluded)?);
    let mut difference = Expression::new(false);
    Some(difference.add(network, Int::ONE, inner).and_then(|()| {
        let sum = difference.compared(Relation::Unequal);
        let values = [excluded, -excluded].into_iter().filter(|_| !excluded.is_negative());
        Ok(values
            .map(|value| Linear { constant: sum.constant + value, ..sum.clone() })
            .try_for_each(|sum| sum.post(network))?)
    }))
}

/// `?Left #= ?Right`, and the five others.
fn relation<const NAME: usize>(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    let comparison = const { Comparison::of_constraint(Atom::from_index(NAME as u32)).unwrap() };
    machine.constrain(|network| compare(network, left, comparison, right))
}

fn comparison_named(name: Term) -> Result<Comparison> {
    let unsuitable =
        || if name.is_unbound() { Error::instantiation() } else { Error::domain("scalar_product_relation", name) };
    name.as_atom().and_then(Comparison::of_constraint).ok_or_else(unsuitable)
}

fn weighted_sum(machine: &mut Machine, weights: Option<Term>, [variables, relation, total]: [Term; 3]) -> Outcome {
    let (weights, variables) = (weights.map(|weights| machine.list(weights)).transpose()?, machine.list(variables)?);
    machine.constrain(|network| {
        let weights = match weights {
            Some(weights) => weights.into_iter().map(integer).collect::<Result<_>>()?,
            None => vec![Int::ONE; variables.len()],
        };
        let (variables, comparison) = (operands(network, &variables)?, comparison_named(relation)?);
        if weights.len() != variables.len() {
            return Err(Stop::Failure.into());
        }
        let mut difference = Expression::new(false);
        weights.into_iter().zip(variables).for_each(|(weight, variable)| difference.add_value(weight, variable));
        difference.add(network, Int::MINUS_ONE, total)?;
        Ok(compared(&mut difference, comparison).post(network)?)
    })
}

/// `sum(+Variables, +Relation, ?Expression)`
fn sum(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    weighted_sum(machine, None, arguments)
}

/// `scalar_product(+Integers, +Variables, +Relation, ?Expression)`
fn scalar_product(machine: &mut Machine, [weights, variables, relation, total]: [Term; 4]) -> Outcome {
    weighted_sum(machine, Some(weights), [variables, relation, total])
}
