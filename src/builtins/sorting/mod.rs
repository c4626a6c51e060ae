//! Sorting lists by the order of `compare/3`.
//!
//! Each element is decorated with a [`Prefix`] of its key, and the elements are sorted by those as by plain integers.
//! Only those that a prefix cannot tell apart are compared as terms.

mod prefix;

use std::cmp::Ordering;

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Core, Error, Formal, Machine, Outcome, Result, Ties, det};
use crate::term::{Tag, Term, atoms};
use prefix::{Prefix, Shape};

pub const BUILTINS: &[Builtin] = &[
    det!("sort", sort).addition(),
    det!("sort0", sort0).addition(),
    det!("msort", msort).in_library(),
    det!("sort", sort_by_key).in_library(),
    det!("keysort", keysort).in_library(),
];

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    keeps_duplicates: bool,
}

const ASCENDING: Order = Order { descending: false, keeps_duplicates: true };
const STRICTLY_ASCENDING: Order = Order { descending: false, keeps_duplicates: false };

/// `sort(+List, -Sorted)`: keeps duplicates in the classic dialect only.
fn sort(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    machine.check_list_result(arguments[1])?;
    if machine.policies().sort_keeps_duplicates { msort(machine, arguments) } else { sort0(machine, arguments) }
}

/// `sort0(+List, -Sorted)`
fn sort0(machine: &mut Machine, [list, result]: [Term; 2]) -> Outcome {
    let mut elements = machine.list(list)?;
    if !machine.policies().sort0_ignores_ties {
        return Ok(machine.unify(result, sorted(machine, &elements, STRICTLY_ASCENDING, |element| element)));
    }
    let compare = |left, right| machine.compare(left, right, Ties::Keep);
    merge_sort(&mut elements, &mut Vec::new(), &compare);
    elements.dedup_by(|later, earlier| compare(*earlier, *later).is_eq());
    Ok(machine.unify(result, machine.store.list(elements)))
}

/// `msort(+List, -Sorted)`
fn msort(machine: &mut Machine, [list, result]: [Term; 2]) -> Outcome {
    Ok(machine.unify(result, sorted(machine, &machine.list(list)?, ASCENDING, |element| element)))
}

/// `keysort(+Pairs, -Sorted)`
fn keysort(machine: &mut Machine, [list, result]: [Term; 2]) -> Outcome {
    let is_pair = |pair| machine.store.arguments_of::<2>(pair, atoms::MINUS).is_some();
    let pairs = machine.list(list)?;
    if let Some(&culprit) = pairs.iter().find(|&&pair| !is_pair(pair)) {
        return Err(Error::wrong_type("pair", culprit));
    }
    if machine.policies().has_iso_errors {
        machine.check_list_result(result)?;
        let mut culprit = None;
        machine.store.walk_list(result, |pair| {
            culprit = culprit.or(Some(pair).filter(|&pair| !pair.is_unbound() && !is_pair(pair)))
        });
        culprit.map_or(Ok(()), |culprit| Err(Error::wrong_type("pair", culprit)))?;
    }
    let key = |pair| machine.store.resolve(pair).untag(Tag::Structure).at(1);
    Ok(machine.unify(result, sorted(machine, &pairs, ASCENDING, key)))
}

/// `sort(+Key, +Order, +List, -Sorted)`
fn sort_by_key(machine: &mut Machine, [position, order, list, result]: [Term; 4]) -> Outcome {
    let path = key_path(machine, position)?;
    let (order, elements) = (order_named(machine, order)?, machine.list(list)?);
    // The key of an element, or else the position that it lacks and the part that lacks it.
    let key = |element: Term| {
        let step = |part, &position| Core::argument_at(position, machine.store.resolve(part)).ok_or((position, part));
        path.iter().try_fold(element, step)
    };
    if let Some((position, culprit)) = elements.iter().find_map(|&element| key(element).err()) {
        if machine.store.as_compound(culprit).is_none() {
            return Err(Error::wrong_type("compound", culprit));
        }
        if !machine.policies().has_iso_errors {
            return Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("argument", position)));
        }
        let (name, kind) = (machine.store.atoms.intern("existence_error"), machine.store.atom("argument"));
        let formal = machine.store.compound(name, &[kind, position, culprit]);
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Term(formal)));
    }
    Ok(machine.unify(result, sorted(machine, &elements, order, |element| key(element).unwrap_or(element))))
}

/// The positions that lead from an element to its key: none for 0, one for a number, or those of a list.
fn key_path(machine: &Machine, key: Term) -> Result<Vec<Term>> {
    if key.as_small() == Some(0) {
        return Ok(Vec::new());
    }
    if !machine.policies().has_swi_predicates {
        return machine.natural(key).map(|_| vec![key]);
    }
    let check = |position: Term| match position.as_small() {
        Some(1..) => Ok(position),
        Some(_) => Err(Error::domain("not_less_than_one", position)),
        None => Err(Error::wrong_type("sort_key", position)),
    };
    machine.one_or_list(key)?.into_iter().map(check).collect()
}

fn order_named(machine: &Machine, name: Term) -> Result<Order> {
    let (descending, keeps_duplicates) = match machine.atom_text(name)? {
        "@<" | "<" => (false, false),
        "@=<" | "=<" => (false, true),
        "@>" | ">" => (true, false),
        "@>=" | ">=" => (true, true),
        _ => return Err(Error::domain("order", name)),
    };
    Ok(Order { descending, keeps_duplicates })
}

/// The list of `elements` in order. Those with equal keys keep their order, or only the first of them stays.
fn sorted(machine: &Machine, elements: &[Term], order: Order, key: impl Fn(Term) -> Term) -> Term {
    let shape = Shape::shared_by(&machine.store, elements.iter().map(|&element| key(element)));
    let mut entries: Vec<(Prefix, Term)> =
        elements.iter().map(|&element| (shape.prefix(machine, key(element)), element)).collect();
    let direction = if order.descending { u128::MAX } else { 0 };
    entries.sort_by_key(|(prefix, _)| prefix.rank() ^ direction);

    let compare = |left: Term, right: Term| {
        let ordering = machine.compare(key(left), key(right), Ties::Break);
        if order.descending { ordering.reverse() } else { ordering }
    };
    let (mut result, mut ties, mut scratch) = (Vec::with_capacity(entries.len()), Vec::new(), Vec::new());
    for run in entries.chunk_by(|left, right| left.0 == right.0) {
        let elements = run.iter().map(|&(_, element)| element);
        if run.len() == 1 || shape.decides(run[0].0) {
            result.extend(elements.take(if order.keeps_duplicates { run.len() } else { 1 }));
            continue;
        }
        ties.extend(elements);
        merge_sort(&mut ties, &mut scratch, &compare);
        if !order.keeps_duplicates {
            ties.dedup_by(|later, earlier| machine.identical(key(*earlier), key(*later)));
        }
        result.append(&mut ties);
    }
    machine.store.list(result)
}

/// A stable sort that takes any comparison. The standard one may panic if the order is not total, and that of cyclic
/// terms is not.
fn merge_sort(terms: &mut [Term], scratch: &mut Vec<Term>, compare: &impl Fn(Term, Term) -> Ordering) {
    let middle = terms.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut terms[..middle], scratch, compare);
    merge_sort(&mut terms[middle..], scratch, compare);
    if middle > 2 && compare(terms[middle - 1], terms[middle]).is_le() {
        return;
    }
    scratch.clear();
    scratch.extend_from_slice(&terms[..middle]);
    let (mut place, mut right) = (0, middle);
    for &left in scratch.iter() {
        while right < terms.len() && compare(left, terms[right]).is_gt() {
            terms[place] = terms[right];
            (place, right) = (place + 1, right + 1);
        }
        terms[place] = left;
        place += 1;
    }
}
