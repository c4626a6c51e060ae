//! The list predicates that are too common to leave to the library's Prolog.

use crate::database::TypeTest;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Step, control, det, native};
use crate::term::{Cyclic, ListEnd, Revisits, Store, Tag, Term};

pub const BUILTINS: &[Builtin] = &[
    control!("length", length).in_library(),
    det!("memberchk", memberchk).in_library(),
    det!("$list_or_partial_list", list_or_partial_list).in_library(),
];

/// `length(?List, ?Length)`
fn length(machine: &mut Machine, [list, length]: [Term; 2]) -> Next {
    if !length.is_unbound() && !TypeTest::INTEGER.holds(length) {
        return Err(Error::wrong_type("integer", length));
    }
    let mut known = 0;
    match machine.store.walk_list(list, |_| known += 1) {
        ListEnd::Nil => Ok(machine.unify(length, Term::count(known)).into()),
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
        end => Err(Error::not_a_list(list, end)),
    }
}

/// A list of new variables, each of which lives in its own list cell.
fn fresh_list(store: &Store, length: usize) -> Term {
    let start = store.allocate(length.saturating_mul(2));
    (0..length).rev().fold(Term::NIL, |rest, index| {
        let cell = start.plus(2 * index);
        cell.unbind();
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

/// `memberchk(?Element, ?List)`
fn memberchk(machine: &mut Machine, [element, list]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    let (element, mut rest, mut revisits) = (store.resolve(element), store.resolve(list), Revisits::new());
    while rest.has_tag(Tag::List) {
        let cell = rest.untag(Tag::List);
        let candidate = cell.get().dereference();
        if candidate == element {
            return Ok(true);
        }
        let are_constants = candidate.is_immediate() && element.is_immediate();
        if !are_constants && machine.unifiable(element, candidate) {
            return Ok(machine.unify(element, candidate));
        }
        if revisits.note(rest) {
            return Err(Cyclic.into());
        }
        rest = store.resolve(cell.at(1));
    }
    match rest {
        Term::NIL => Ok(false),
        _ if rest.is_reference() => Ok(machine.unify(rest, store.cons(element, store.variable()))),
        _ => Err(Error::wrong_type("list", rest)),
    }
}

/// `$list_or_partial_list(?Term)`: a cyclic list is neither.
fn list_or_partial_list(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(matches!(machine.store.walk_list(term, |_| {}), ListEnd::Nil | ListEnd::Open(_)))
}
