//! The global constraints that have propagators of their own.

use super::{exported, integer, operand, operands};
use crate::constraints::{Network, Value};
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::solver::linear::{Linear, Relation, Terms};
use crate::solver::{Int, Kind, Operand, Space, require};
use crate::term::{ListEnd, Store, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    exported(det!("all_different", all_different)),
    exported(det!("all_distinct", all_distinct)),
    exported(det!("circuit", circuit)),
    exported(det!("element", element)),
    exported(det!("tuples_in", tuples_in)),
    exported(det!("lex_chain", lex_chain)),
    exported(det!("serialized", serialized)),
    det!("$cardinalities", cardinalities).in_library(),
    det!("$cumulative", cumulative).in_library(),
];

/// The elements of a proper list. `kind` is what an error calls it.
fn list(store: &Store, term: Term, kind: &'static str) -> Result<Vec<Term>> {
    store
        .elements(term)
        .map_err(|end| if let ListEnd::Open(_) = end { Error::instantiation() } else { Error::wrong_type(kind, term) })
}

fn variables(network: &mut Network, term: Term) -> Result<Vec<Value>> {
    operands(network, &list(network.store, term, "list")?)
}

fn integers(network: &mut Network, term: Term, kind: &'static str) -> Result<Vec<Value>> {
    list(network.store, term, kind)?.into_iter().map(|element| Ok(network.constant(integer(element)?))).collect()
}

fn post_each(machine: &mut Machine, list: Term, kinds: &[Kind]) -> Outcome {
    machine.constrain(|network| {
        let variables = variables(network, list)?;
        kinds.iter().filter(|_| !variables.is_empty()).for_each(|&kind| network.post(kind, &variables));
        Ok(())
    })
}

/// `all_different(+Variables)`
fn all_different(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    post_each(machine, list, &[Kind::AllDifferent])
}

/// `all_distinct(+Variables)`
fn all_distinct(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    post_each(machine, list, &[Kind::AllDifferent, Kind::AllDistinct])
}

/// `circuit(+Successors)`
fn circuit(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    post_each(machine, list, &[Kind::AllDifferent, Kind::AllDistinct, Kind::Circuit])
}

/// `element(?Index, +Items, ?Item)`
fn element(machine: &mut Machine, [index, items, item]: [Term; 3]) -> Outcome {
    machine.constrain(|network| {
        let items = variables(network, items)?;
        let operands = [&operands(network, &[index, item])?[..], &items].concat();
        network.post(Kind::Element, &operands);
        Ok(())
    })
}

type Rows = Vec<Vec<Value>>;

/// The two arguments of `tuples_in/2`.
pub(super) fn tuples_and_rows(network: &mut Network, tuples: Term, rows: Term) -> Result<(Rows, Rows)> {
    let tuples = list(network.store, tuples, "list(list)")?.into_iter().map(|tuple| variables(network, tuple));
    let tuples = tuples.collect::<Result<_>>()?;
    let rows = list(network.store, rows, "list(list(integer))")?
        .into_iter()
        .map(|row| integers(network, row, "list(integer)"));
    Ok((tuples, rows.collect::<Result<_>>()?))
}

/// `tuples_in(+Tuples, +Rows)`: a row counts only for the tuples of its length.
fn tuples_in(machine: &mut Machine, [tuples, rows]: [Term; 2]) -> Outcome {
    machine.constrain(|network| {
        let (mut tuples, rows) = tuples_and_rows(network, tuples, rows)?;
        tuples.sort_by_key(Vec::len);
        for alike in tuples.chunk_by(|one, other| one.len() == other.len()) {
            let fitting: Vec<&[Value]> =
                rows.iter().map(Vec::as_slice).filter(|row| row.len() == alike[0].len()).collect();
            require(!fitting.is_empty())?;
            network.post_tables(alike.iter().map(Vec::as_slice).filter(|tuple| !tuple.is_empty()), &fitting.concat());
        }
        Ok(())
    })
}

/// `lex_chain(+Lists)`
fn lex_chain(machine: &mut Machine, [lists]: [Term; 1]) -> Outcome {
    machine.constrain(|network| {
        let rows = list(network.store, lists, "list(list)")?.into_iter().map(|row| variables(network, row));
        for pair in rows.collect::<Result<Rows>>()?.windows(2) {
            require(pair[0].len() == pair[1].len())?;
            if !pair[0].is_empty() {
                network.post(Kind::Lexicographic, &pair.concat());
            }
        }
        Ok(())
    })
}

/// `serialized(+Starts, +Durations)`
fn serialized(machine: &mut Machine, [starts, durations]: [Term; 2]) -> Outcome {
    machine.constrain(|network| {
        let (durations, starts) = (integers(network, durations, "list(integer)")?, variables(network, starts)?);
        require(starts.len() == durations.len() && durations.iter().all(|&duration| !duration.min().is_negative()))?;
        for one in 0..starts.len() {
            for other in one + 1..starts.len() {
                network.post(Kind::Disjoint, &[starts[one], durations[one], starts[other], durations[other]]);
            }
        }
        Ok(())
    })
}

/// `$cardinalities(+Variables, +Pairs, +Consistency)`: with `value` it only counts, and otherwise it looks for flows.
fn cardinalities(machine: &mut Machine, [list_of_variables, pairs, consistency]: [Term; 3]) -> Outcome {
    let kinds =
        &[Kind::Occurrences, Kind::Cardinality][..if machine.atom_text(consistency)? == "value" { 1 } else { 2 }];
    machine.constrain(|network| {
        let variables = variables(network, list_of_variables)?;
        let given = list(network.store, pairs, "list")?;
        let pair = |term: Term| -> Result<[Value; 2]> {
            let unsuitable =
                || if term.is_unbound() { Error::instantiation() } else { Error::domain("gcc_pair", term) };
            let [key, count] = network.store.arguments_of(term, atoms::MINUS).ok_or_else(unsuitable)?;
            Ok([network.constant(integer(key)?), operand(network, count)?])
        };
        let mut counted: Vec<[Value; 2]> = given.into_iter().map(pair).collect::<Result<_>>()?;
        counted.sort_by_key(|&[key, _]| key.min());
        if counted.array_windows().any(|&[[one, _], [other, _]]| one.min() == other.min()) {
            return Err(Error::domain("gcc_unique_key_pairs", pairs).into());
        }
        require(!counted.is_empty())?;
        let operands =
            [&[network.constant(Int::count(variables.len()))][..], &variables, counted.as_flattened()].concat();
        kinds.iter().for_each(|&kind| network.post(kind, &operands));
        Ok(())
    })
}

/// `$cumulative(+Tasks, +Limit)`: each task is the list of its start, its duration, its end and its use.
fn cumulative(machine: &mut Machine, [tasks, limit]: [Term; 2]) -> Outcome {
    let tasks = machine.list(tasks)?;
    machine.constrain(|network| {
        let mut operands = vec![network.constant(integer(limit)?)];
        for &task in &tasks {
            let parts: [Value; 4] = variables(network, task)?.try_into().map_err(|_| Error::domain("task", task))?;
            let [start, duration, end, uses] = parts;
            let (earliest, latest) =
                (start.min().max(end.min() - duration.max()), end.max().min(start.max() + duration.max()));
            if !earliest.is_finite() || !latest.is_finite() {
                return Err(Error::instantiation()
                    .with_note("each task needs an earliest start and a latest end")
                    .into());
            }
            network.at_least(duration, Int::ONE)?;
            network.at_least(uses, Int::ZERO)?;
            let terms = Terms::from_iter([(Int::ONE, start), (Int::ONE, duration), (Int::MINUS_ONE, end)]);
            Linear { terms, relation: Relation::Equal, constant: Int::ZERO }.post(network)?;
            operands.extend(parts);
        }
        if !tasks.is_empty() {
            network.post(Kind::Cumulative, &operands);
        }
        Ok(())
    })
}
