//! Constraints on rows of operands: the element at an index, membership in a table, and the order of two rows.

use smallvec::SmallVec;

use super::{Domain, Int, Operand, Propagated, Space, Status, require};

pub(super) fn element<S: Space>(space: &mut S, [index, value]: [S::Operand; 2], items: &[S::Operand]) -> Propagated {
    space.confine(index, Int::ONE, Int::count(items.len()))?;
    let (target, mut reachable) = (value.value(), SmallVec::<[(Int, Int); 16]>::new());
    for place in index.min().index()..=index.max().index() {
        let item = items[place - 1];
        if !index.contains(Int::count(place)) {
            continue;
        }
        let can_match = match (target, item.value()) {
            (Some(target), _) => item.contains(target),
            (None, Some(known)) => value.contains(known),
            (None, None) => item.min() <= value.max() && value.min() <= item.max(),
        };
        match item.value() {
            _ if !can_match => space.remove(index, Int::count(place))?,
            _ if target.is_some() => {}
            Some(known) => reachable.push((known, known)),
            None => reachable.extend_from_slice(item.domain().ranges()),
        }
    }
    if let Some(place) = index.value() {
        space.equate(value, items[place.index() - 1]);
        return Ok(Status::Entailed);
    }
    if target.is_none() {
        space.restrict(value, &reachable.into_iter().collect())?;
    }
    Ok(Status::Waiting)
}

/// The memory holds rows one after another. It has all that still fit, and no more than as many others.
pub(super) fn table<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    // Where a variable occurs twice, a row must have one value in both places.
    let earlier = |place: usize| operands[..place].iter().position(|&other| other == operands[place]).unwrap_or(place);
    let twins: SmallVec<[(usize, usize); 2]> =
        (0..operands.len()).map(|place| (earlier(place), place)).filter(|(first, place)| first != place).collect();
    let fits = |row: &&[S::Operand]| {
        operands.iter().zip(*row).all(|(operand, value)| operand.contains(value.min()))
            && twins.iter().all(|&(one, other)| row[one].min() == row[other].min())
    };
    let mut rows = Vec::new();
    space.memory().chunks(operands.len()).filter(fits).for_each(|row| rows.extend_from_slice(row));
    require(!rows.is_empty())?;
    for (place, &operand) in operands.iter().enumerate().filter(|(_, operand)| !operand.is_fixed()) {
        let column: Domain = rows[place..].iter().step_by(operands.len()).map(|value| value.min()).collect();
        space.restrict(operand, &column)?;
    }
    if operands.iter().filter(|operand| !operand.is_fixed()).count() <= 1 {
        return Ok(Status::Entailed);
    }
    if 2 * rows.len() <= space.memory().len() {
        space.remember(&rows);
    }
    Ok(Status::Waiting)
}

/// Only the first pair that is not known to be equal is narrowed.
pub(super) fn lexicographic<S: Space>(space: &mut S, operands: &[S::Operand]) -> Propagated {
    let (earlier, later) = operands.split_at(operands.len() / 2);
    for (&x, &y) in earlier.iter().zip(later) {
        space.at_most(x, y.max())?;
        space.at_least(y, x.min())?;
        if x.max() < y.min() {
            break;
        }
        if x != y && (!x.is_fixed() || x.value() != y.value()) {
            return Ok(Status::Waiting);
        }
    }
    Ok(Status::Entailed)
}
