//! Sets as lists in the order of `compare/3`, without duplicates. Each operation is one pass over both of its sets.

use std::cmp::Ordering;

use crate::database::NameSpace;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, Ties, det};
use crate::term::{Cyclic, Tag, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("ord_memberchk", ord_memberchk).in_library(),
    det!("ord_union", ord_union).in_library(),
    det!("ord_intersection", ord_intersection).in_library(),
    det!("ord_subtract", ord_subtract).in_library(),
    det!("ord_symdiff", ord_symdiff).extension(),
    det!("ord_subset", ord_subset).in_library(),
    det!("ord_disjoint", ord_disjoint).in_library(),
];

/// Which set has the least of the remaining elements.
#[derive(Clone, Copy, PartialEq)]
enum Found {
    First,
    Both,
    Second,
}

/// Calls `visit` with the elements of both sets in order until one set ends, and returns what is left of each.
/// There is no result if `visit` says to stop, or if a set is no list. A partial list is closed where it ends.
fn merge(machine: &Machine, sets: [Term; 2], mut visit: impl FnMut(Found, Term) -> bool) -> Result<Option<[Term; 2]>> {
    let store = &machine.store;
    let (mut rests, mut checkpoint, mut steps) = (sets.map(|set| store.resolve(set)), [Term::NIL; 2], 0usize);
    while rests.iter().all(|rest| rest.has_tag(Tag::List)) {
        // By Brent's method, a pass that would never end comes back to where it was at the last power of two.
        if rests == checkpoint {
            return Err(Cyclic.into());
        }
        steps += 1;
        if steps.is_power_of_two() {
            checkpoint = rests;
        }
        let [first, second] = rests.map(|rest| rest.untag(Tag::List));
        let (found, element) = match machine.compare(first.get(), second.get(), Ties::Break) {
            Ordering::Less => (Found::First, first.get()),
            Ordering::Equal => (Found::Both, first.get()),
            Ordering::Greater => (Found::Second, second.get()),
        };
        if !visit(found, element) {
            return Ok(None);
        }
        if found != Found::Second {
            rests[0] = store.resolve(first.at(1));
        }
        if found != Found::First {
            rests[1] = store.resolve(second.at(1));
        }
    }
    let ended = usize::from(rests[0].has_tag(Tag::List));
    Ok(machine.unify(rests[ended], Term::NIL).then(|| rests.map(|rest| store.resolve(rest))))
}

/// Unifies `result` with the set of those elements of both sets that `keeps` accepts.
fn combine(machine: &Machine, [first, second, result]: [Term; 3], keeps: impl Fn(Found) -> bool) -> Outcome {
    let mut kept = Vec::new();
    let rests = merge(machine, [first, second], |found, element| {
        kept.extend(keeps(found).then_some(element));
        true
    })?;
    let tail = match rests {
        None => return Ok(false),
        Some([Term::NIL, rest]) if keeps(Found::Second) => rest,
        Some([rest, _]) if keeps(Found::First) => rest,
        Some(_) => Term::NIL,
    };
    Ok(machine.unify(result, machine.store.list_with_tail(kept, tail)))
}

/// SWI-Prolog has no rule for a first set that does not even start like a list.
fn require_list(machine: &mut Machine, name: &str, arguments: [Term; 3]) -> Result<()> {
    if !machine.policies().has_iso_errors || machine.starts_list(arguments[0]) {
        return Ok(());
    }
    let [name, library] = [name, "ordsets"].map(|name| machine.store.atoms.intern(name));
    let goal = machine.qualified(NameSpace::Module(library), machine.store.compound(name, &arguments));
    Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("matching_rule", goal)))
}

/// `ord_memberchk(?Element, +Set)`: by identity, not by unification.
fn ord_memberchk(machine: &mut Machine, [element, set]: [Term; 2]) -> Outcome {
    ord_subset(machine, [machine.store.cons(element, Term::NIL), set])
}

/// `ord_union(+Set1, +Set2, -Union)`
fn ord_union(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    require_list(machine, "ord_union", arguments)?;
    combine(machine, arguments, |_| true)
}

/// `ord_intersection(+Set1, +Set2, -Common)`
fn ord_intersection(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    combine(machine, arguments, |found| found == Found::Both)
}

/// `ord_subtract(+Set, +Unwanted, -Rest)`
fn ord_subtract(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    require_list(machine, "ord_subtract", arguments)?;
    combine(machine, arguments, |found| found == Found::First)
}

/// `ord_symdiff(+Set1, +Set2, -Difference)`
fn ord_symdiff(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    combine(machine, arguments, |found| found != Found::Both)
}

/// `ord_subset(+Subset, +Set)`
fn ord_subset(machine: &mut Machine, sets: [Term; 2]) -> Outcome {
    Ok(matches!(merge(machine, sets, |found, _| found != Found::First)?, Some([Term::NIL, _])))
}

/// `ord_disjoint(+Set1, +Set2)`
fn ord_disjoint(machine: &mut Machine, sets: [Term; 2]) -> Outcome {
    Ok(merge(machine, sets, |found, _| found != Found::Both)?.is_some())
}
