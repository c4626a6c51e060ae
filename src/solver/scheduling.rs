//! Constraints on tasks in time. A task runs from its start up to its end, and not at its end.

use super::{Int, Operand, Propagated, Space, Status, require};

pub(super) fn disjoint<S: Space>(space: &mut S, [one, its_duration, other, duration]: [S::Operand; 4]) -> Propagated {
    let orders = [(one, its_duration.min(), other), (other, duration.min(), one)];
    if orders.iter().any(|&(first, duration, second)| first.max() + duration <= second.min()) {
        return Ok(Status::Entailed);
    }
    let is_impossible =
        |(first, duration, second): (S::Operand, Int, S::Operand)| first.min() + duration > second.max();
    let (first, duration, second) = match orders {
        [impossible, left] | [left, impossible] if is_impossible(impossible) => left,
        _ => return Ok(Status::Waiting),
    };
    space.at_least(second, first.min() + duration)?;
    space.at_most(first, second.max() - duration)?;
    Ok(Status::Waiting)
}

/// A stretch of time in which the tasks that are sure to run use so much.
struct Stretch {
    from: Int,
    to: Int,
    height: Int,
}

/// The stretches with any use, in order. A task is sure to run from its latest start to its earliest end.
fn timetable(parts: &[Stretch]) -> Vec<Stretch> {
    let is_real = |part: &&Stretch| part.from < part.to && part.height.is_positive();
    let mut changes: Vec<(Int, Int)> =
        parts.iter().filter(is_real).flat_map(|part| [(part.from, part.height), (part.to, -part.height)]).collect();
    changes.sort_unstable_by_key(|&(time, _)| time);
    let (mut stretches, mut height) = (Vec::new(), Int::ZERO);
    for &[(from, change), (to, _)] in changes.array_windows() {
        height = height + change;
        if from < to && height.is_positive() {
            stretches.push(Stretch { from, to, height });
        }
    }
    stretches
}

/// Each task is its start, its duration, its end and its use. Durations must be positive, uses must not be negative,
/// and another propagator must see to it that the end is the sum of the start and the duration.
pub(super) fn cumulative<S: Space>(space: &mut S, limit: Int, tasks: &[[S::Operand; 4]]) -> Propagated {
    let sure_part =
        |&[start, _, end, uses]: &[S::Operand; 4]| Stretch { from: start.max(), to: end.min(), height: uses.min() };
    let parts: Vec<Stretch> = tasks.iter().map(sure_part).collect();
    let stretches = timetable(&parts);
    let highest = stretches.iter().map(|stretch| stretch.height).max().unwrap_or(Int::ZERO);
    require(highest <= limit)?;
    for (&[start, duration, end, uses], own) in tasks.iter().zip(&parts) {
        space.at_most(uses, limit)?;
        if highest + uses.max() <= limit || [start, end, uses].iter().all(|operand| operand.is_fixed()) {
            continue;
        }
        let is_own = |stretch: &Stretch| own.from <= stretch.from && stretch.to <= own.to;
        let is_full = |stretch: &&Stretch| !is_own(stretch) && stretch.height + own.height > limit;
        let first = stretches.partition_point(|stretch| stretch.to <= start.min());
        let within = &stretches[first..stretches.partition_point(|stretch| stretch.from < end.max()).max(first)];

        let (mut earliest, mut latest) = (start.min(), end.max());
        for stretch in within {
            if stretch.from >= earliest + duration.min() {
                break;
            }
            earliest = Some(stretch).filter(is_full).map_or(earliest, |full| full.to);
        }
        for stretch in within.iter().rev() {
            if stretch.to <= latest - duration.min() {
                break;
            }
            latest = Some(stretch).filter(is_full).map_or(latest, |full| full.from);
        }
        space.at_least(start, earliest)?;
        space.at_most(end, latest)?;
        if !uses.is_fixed() {
            let others = within.iter().filter(|stretch| is_own(stretch)).map(|stretch| stretch.height - own.height);
            space.at_most(uses, limit - others.max().unwrap_or(Int::ZERO))?;
        }
    }
    Ok(Status::Waiting)
}
