//! The list predicates that are too common to leave to the library's Prolog.

use super::channel::heed_interrupt;
use crate::database::TypeTest;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Step, control, det, native};
use crate::term::{Cyclic, ListEnd, Revisits, Store, Tag, Term};

pub const BUILTINS: &[Builtin] = &[
    control!("length", length).in_library(),
    det!("memberchk", memberchk).in_library(),
    det!("flatten", flatten).in_library(),
    det!("$cyclic_list", cyclic_list).in_library(),
    det!("$unfit_list", unfit_list).in_library(),
    det!("$searches_for_ever", searches_for_ever).in_library(),
    det!("$list_or_partial_list", list_or_partial_list).in_library(),
];

/// `length(?List, ?Length)`
fn length(machine: &mut Machine, [list, length]: [Term; 2]) -> Next {
    if !length.is_unbound() && !TypeTest::INTEGER.holds(length) {
        return Err(Error::wrong_type("integer", length));
    }
    let mut known = 0;
    match machine.store.walk_list(list, |_| known += 1) {
        ListEnd::Nil if machine.policies().has_iso_errors && length.as_small().is_some_and(|wanted| wanted < 0) => {
            Err(Error::domain("not_less_than_zero", length))
        }
        ListEnd::Nil => Ok(machine.unify(length, Term::count(known)).into()),
        ListEnd::Open(tail) if tail == length.dereference() && machine.policies().has_iso_errors => Ok(Step::Fail),
        ListEnd::Open(tail) if tail == length.dereference() => {
            Err(Error::new(ErrorNumber::BadArgument, Formal::Resource("finite_memory"))
                .with_note("no list is its own length"))
        }
        ListEnd::Open(tail) if length.is_unbound() => lengthen(machine, [tail, length, Term::count(known)]),
        ListEnd::Open(tail) => {
            let wanted =
                usize::try_from(machine.integer(length)?).map_err(|_| Error::domain("not_less_than_zero", length))?;
            let Some(missing) = wanted.checked_sub(known) else { return Ok(Step::Fail) };
            machine.store.bind(tail, fresh_list(&machine.store, missing));
            Ok(Step::Proceed)
        }
        end => Err(machine.not_a_list(list, end)),
    }
}

/// A list of new variables.
fn fresh_list(store: &Store, length: usize) -> Term {
    let start = store.allocate(length.saturating_mul(2));
    (0..length).rev().fold(Term::NIL, |rest, index| {
        let cell = start.plus(2 * index);
        store.put_variable(cell);
        cell.plus(1).set(rest);
        Term::pointer(Tag::List, cell)
    })
}

static ADD_ELEMENT: Native = native!(add_element);

/// Ends a list of `known` elements at `tail`, and makes it one longer on backtracking.
fn lengthen(machine: &mut Machine, state @ [tail, length, known]: [Term; 3]) -> Next {
    machine.otherwise(&ADD_ELEMENT, &state);
    Ok((machine.unify(tail, Term::NIL) && machine.unify(length, known)).into())
}

fn add_element(machine: &mut Machine, [tail, length, known]: [Term; 3]) -> Next {
    let rest = machine.store.variable();
    machine.store.bind(tail.dereference(), machine.store.cons(machine.store.variable(), rest));
    lengthen(machine, [rest, length, Term::count(known.count_value() + 1)])
}

/// The rest of `list` from the first element that unifies with `element`, or else the term that ends the list.
#[inline]
fn search(machine: &Machine, element: Term, list: Term) -> Result<Term, Cyclic> {
    let store = &machine.store;
    let (mut rest, mut revisits) = (store.resolve(list), Revisits::new());
    while rest.has_tag(Tag::List) {
        let cell = rest.untag(Tag::List);
        let candidate = cell.get().dereference();
        let are_constants = candidate.is_immediate() && element.is_immediate();
        if candidate == element || !are_constants && machine.unifiable(element, candidate) {
            break;
        }
        if revisits.note(rest) {
            return Err(Cyclic);
        }
        rest = store.resolve(cell.at(1));
    }
    Ok(rest)
}

/// `memberchk(?Element, ?List)`
fn memberchk(machine: &mut Machine, [element, list]: [Term; 2]) -> Outcome {
    let (store, element) = (&machine.store, machine.store.resolve(element));
    match search(machine, element, list)? {
        Term::NIL => Ok(false),
        rest if rest.has_tag(Tag::List) => {
            let found = rest.untag(Tag::List).get();
            // A hook may refuse this element, and then the search must go on.
            if machine.has_attributes() && machine.unifiable_without_hooks(element, found).is_none() {
                return Err(search_with_hooks(machine, element, rest));
            }
            Ok(machine.unify(element, found))
        }
        // A hook may say how the list goes on, as that of a lazy list does.
        rest if rest.is_attributed() => Err(search_with_hooks(machine, element, rest)),
        rest if rest.is_reference() => Ok(machine.unify(rest, store.cons(element, store.variable()))),
        rest => Err(Error::wrong_type("list", rest)),
    }
}

#[cold]
fn search_with_hooks(machine: &mut Machine, element: Term, list: Term) -> Error {
    let name = machine.store.atoms.intern_original("$first_member");
    Error::instead(machine.store.compound(name, &[element, list]))
}

/// `$searches_for_ever(?Element, ?List)`: the list is cyclic, and none of its elements unifies.
fn searches_for_ever(machine: &mut Machine, [element, list]: [Term; 2]) -> Outcome {
    Ok(search(machine, machine.store.resolve(element), list).is_err())
}

/// `flatten(?Nested, -Flat)`
fn flatten(machine: &mut Machine, [nested, flat]: [Term; 2]) -> Outcome {
    let (store, list) = (&machine.store, machine.store.variable());
    // Each part that waits has the cycle test of its own path, through heads and tails alike. By Brent's method, a
    // cycle comes back to the cell at the last power of two.
    let (mut pending, mut tail) = (vec![(nested, Term::NIL, 0usize)], list);
    while let Some((part, checkpoint, depth)) = pending.pop() {
        let part = store.resolve(part);
        if part.has_tag(Tag::List) {
            if part == checkpoint {
                return Err(Cyclic.into());
            }
            // With shared parts, even a small list of empty lists may take for ever.
            heed_interrupt(machine)?;
            let checkpoint = if depth.is_power_of_two() { part } else { checkpoint };
            pending.extend(part.untag(Tag::List).cells(2).rev().map(|part| (part, checkpoint, depth + 1)));
        } else if part != Term::NIL {
            let cell = store.cons(part, Term::NIL);
            tail.address().set(cell);
            tail = Term::reference(cell.address().plus(1));
        }
    }
    tail.address().set(Term::NIL);
    Ok(machine.unify(flat, list))
}

/// `$cyclic_list(?Term)`: its chain of list cells never ends.
fn cyclic_list(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(machine.store.walk_list(term, |_| {}) == ListEnd::Cycle)
}

/// `$unfit_list(?Term)`: it is cyclic or, where that is an error too, no proper list.
fn unfit_list(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    let end = machine.store.walk_list(term, |_| {});
    Ok(end == ListEnd::Cycle || end != ListEnd::Nil && machine.policies().has_iso_errors)
}

/// `$list_or_partial_list(?Term)`: a cyclic list is neither.
fn list_or_partial_list(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(matches!(machine.store.walk_list(term, |_| {}), ListEnd::Nil | ListEnd::Open(_)))
}
