//! Changing the arguments of a compound term in place.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, Step, control, det};
use crate::term::{Address, Compound, Number, Record, Tag, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("setarg", setarg).extension(),
    control!("nb_setarg", nb_setarg).extension(),
    det!("nb_linkarg", nb_linkarg).extension(),
    det!("duplicate_term", duplicate_term).extension(),
    det!("same_term", same_term).extension(),
];

/// The cell of the argument that the first two registers name, if there is one.
#[inline]
fn target(machine: &mut Machine) -> Result<Option<Address>> {
    machine.allow_assignment(3);
    let [position, term] = machine.arguments().map(Term::dereference);
    if matches!(position.as_number(), Some(big @ Number::Big(_)) if big.to_real() > 0.0) {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Representation("size_t")));
    }
    let index = machine.natural(position)?.wrapping_sub(1);
    if term.is_reference() {
        return Err(Error::instantiation());
    }
    if !term.is_compound() {
        return Ok(None);
    }
    if term.has_tag(Tag::Molecule) || !machine.store.holds(term) {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Permission("modify", "shared_term", term));
        return Err(
            error.with_note("its clause began to run before anything mentioned assignment, and shares the term")
        );
    }
    let compound = Compound::of(term);
    Ok((index < compound.arity()).then(|| compound.place.plus(index)))
}

/// Gives `cell` a value by `set`. In a term from before terms were mutable, the cell may be an unbound variable that
/// others refer to. Then that is bound instead, so that no reference can come to lead to itself.
#[inline]
fn change(machine: &Machine, cell: Address, value: Term, set: impl FnOnce(Term)) -> bool {
    if cell.get() == Term::reference(cell) {
        return machine.unify(cell.get(), value);
    }
    set(value.dereference());
    true
}

/// `setarg(+Position, +Term, ?Value)`
fn setarg(machine: &mut Machine, _: [Term; 3]) -> Outcome {
    let (cell, [_, _, value]) = (target(machine)?, machine.arguments());
    Ok(cell.is_some_and(|cell| change(machine, cell, value, |value| machine.store.assign(cell, value))))
}

/// `nb_setarg(+Position, +Term, ?Value)`
fn nb_setarg(machine: &mut Machine, _: [Term; 3]) -> Next {
    let Some(mut cell) = target(machine)? else { return Ok(Step::Fail) };
    let [_, _, mut value] = machine.arguments().map(Term::dereference);
    if machine.is_on_heap(value) {
        value = machine.load_lasting(&Record::of(&machine.store, value), 3)?;
        cell = target(machine)?.expect("a collection only moves the term");
    }
    Ok(change(machine, cell, value, |value| cell.set(value)).into())
}

/// `nb_linkarg(+Position, +Term, ?Value)`
fn nb_linkarg(machine: &mut Machine, _: [Term; 3]) -> Outcome {
    let Some(cell) = target(machine)? else { return Ok(false) };
    let [_, _, value] = machine.arguments();
    machine.make_last(value, cell);
    Ok(change(machine, cell, value, |value| cell.set(value)))
}

/// `duplicate_term(?Term, -Copy)`
fn duplicate_term(machine: &mut Machine, [term, copy]: [Term; 2]) -> Outcome {
    Ok(machine.unify(copy, Record::of(&machine.store, term).load(&machine.store)))
}

/// `same_term(?Left, ?Right)`: an assignment to one would show in the other.
fn same_term(machine: &mut Machine, _: [Term; 2]) -> Outcome {
    machine.allow_assignment(2);
    let [left, right] = machine.arguments().map(Term::dereference);
    Ok(if left.is_compound() { left == right } else { machine.identical(left, right) })
}
