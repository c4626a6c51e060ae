//! Constraints on how often values are used: all different, circuits, and cardinalities.

use super::flow::Flow;
use super::graph::Graph;
use super::{Domain, Int, Narrowed, Operand, Propagated, Space, Status, Stop, entailed_if_fixed, require};

#[inline]
pub(super) fn all_different<S: Space>(space: &mut S, operands: &[S::Operand], cause: Option<S::Operand>) -> Propagated {
    match cause {
        Some(cause) => take_from_others(space, operands, cause)?,
        None => {
            // An operand that gets its value within this loop wakes the propagator for itself.
            let fixed: Vec<S::Operand> = operands.iter().copied().filter(|operand| operand.is_fixed()).collect();
            fixed.into_iter().try_for_each(|operand| take_from_others(space, operands, operand))?
        }
    }
    Ok(Status::Waiting)
}

#[inline(always)]
fn take_from_others<S: Space>(space: &mut S, operands: &[S::Operand], fixed: S::Operand) -> Narrowed {
    let (value, mut is_own_seen) = (fixed.min(), false);
    for &other in operands {
        if other != fixed || std::mem::replace(&mut is_own_seen, true) {
            space.remove(other, value)?;
        }
    }
    Ok(())
}

/// The values of the fixed operands must have been taken from the others.
pub(super) fn all_distinct<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    let mut open: Vec<(Int, S::Operand)> =
        operands.iter().map(|&operand| (operand.size(), operand)).filter(|&(size, _)| size > Int::ONE).collect();
    open.sort_by_key(|&(size, _)| size);
    // A value can be removed only because some k variables, and not all, have at most k values between them. A variable
    // with a larger domain than that is in no such set, so it needs no edges, and its domain may be infinite.
    let most = open.len().saturating_sub(1);
    let Some(last) = (0..open.len()).rposition(|place| open[place].0 <= Int::count(most.min(place + 1))) else {
        return Ok(Status::Waiting);
    };
    let (tight, loose) = open.split_at(last + 1);
    let domains: Vec<Domain> = tight.iter().map(|(_, operand)| operand.domain()).collect();
    let union: Domain = domains.iter().flat_map(|domain| domain.ranges()).copied().collect();
    let values: Vec<Int> = union.values().collect();
    let choices = choices(&domains, &values);
    let flow = Flow::find(&choices, &vec![(0, 1); values.len()]).ok_or(Stop::Failure)?;
    for (variable, &(_, operand)) in tight.iter().enumerate() {
        flow.impossible(variable).try_for_each(|value| space.remove(operand, values[value]))?;
    }
    for value in (0..values.len()).filter(|&value| flow.is_always_used(value)) {
        loose.iter().try_for_each(|&(_, operand)| space.remove(operand, values[value]))?;
    }
    Ok(Status::Waiting)
}

/// For each domain, the places of its values among `values`, which ascend and have them all.
fn choices(domains: &[Domain], values: &[Int]) -> Graph {
    let places = |&(low, high): &(Int, Int)| {
        let first = values.partition_point(|&value| value < low);
        first..=first + (high - low).index()
    };
    let mut graph = Graph::default();
    domains.iter().for_each(|domain| graph.add_node(domain.ranges().iter().flat_map(places)));
    graph
}

pub(super) fn circuit<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    for (&successor, own) in operands.iter().zip(1..) {
        space.confine(successor, Int::ONE, Int::count(operands.len()))?;
        if operands.len() > 1 {
            space.remove(successor, Int::count(own))?;
        }
    }
    let mut graph = Graph::default();
    operands.iter().for_each(|operand| graph.add_node(operand.domain().values().map(|next| next.index() - 1)));
    let components = graph.components();
    require(components.iter().all(|&component| component == components[0]))?;
    Ok(entailed_if_fixed(operands))
}

/// The variables, which are left only keys as values, and each key with its count.
#[expect(clippy::type_complexity)]
fn cardinalities<'a, S: Space>(
    space: &mut S,
    operands: &'a [S::Operand],
) -> Result<(&'a [S::Operand], &'a [[S::Operand; 2]]), Stop> {
    let (variables, pairs) = operands[1..].split_at(operands[0].min().index());
    let pairs = pairs.as_chunks().0;
    let keys: Domain = pairs.iter().map(|&[key, _]| key.min()).collect();
    variables.iter().try_for_each(|&variable| space.restrict(variable, &keys))?;
    pairs.iter().try_for_each(|&[_, count]| space.confine(count, Int::ZERO, operands[0].min()))?;
    Ok((variables, pairs))
}

pub(super) fn occurrences<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    let (variables, pairs) = cardinalities(space, operands)?;
    for &[key, count] in pairs {
        let key = key.min();
        let candidates = || variables.iter().copied().filter(move |variable| variable.contains(key));
        let (mut sure, mut possible) = (Int::ZERO, Int::ZERO);
        for variable in candidates() {
            (sure, possible) = (sure + variable.is_fixed().into(), possible + Int::ONE);
        }
        let open: Vec<S::Operand> = candidates().filter(|variable| !variable.is_fixed()).collect();
        space.confine(count, sure, possible)?;
        if count.max() == sure {
            open.into_iter().try_for_each(|variable| space.remove(variable, key))?;
        } else if count.min() == possible {
            open.into_iter().try_for_each(|variable| space.fix(variable, key))?;
        }
    }
    Ok(Status::Waiting)
}

pub(super) fn cardinality<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    let (variables, pairs) = cardinalities(space, operands)?;
    let keys: Vec<Int> = pairs.iter().map(|[key, _]| key.min()).collect();
    let uses: Vec<(usize, usize)> =
        pairs.iter().map(|&[_, count]| (count.min().index(), count.max().index())).collect();
    let choices = choices(&Vec::from_iter(variables.iter().map(|variable| variable.domain())), &keys);
    let flow = Flow::find(&choices, &uses).ok_or(Stop::Failure)?;
    for (number, &variable) in variables.iter().enumerate() {
        flow.impossible(number).try_for_each(|key| space.remove(variable, keys[key]))?;
    }
    Ok(Status::Waiting)
}
