//! `findnsols/4,5`: the solutions of a goal, so many at a time.
//!
//! A chunk is gathered in a bag, as by `findall/3`. While the program works with a chunk the goal has no bag, so a cut
//! leaves none behind. A choice point makes the next one.

use super::solutions::put_in_bag;
use crate::interpreter::choices;
use crate::machine::{Builtin, ChoicePoint, Machine, Native, Next, Result, Step, control, native};
use crate::term::{Compound, Record, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("findnsols", findnsols).meta("??0").extension(),
    control!("findnsols", findnsols_with_tail).meta("??0").extension(),
];

static COLLECT: Native = native!(collect);
static NEXT_CHUNK: Native = native!(next_chunk);
static LAST_CHUNK: Native = native!(last_chunk);

/// `findnsols(+Size, ?Template, :Goal, -List)`
fn findnsols(machine: &mut Machine, [size, template, goal, list]: [Term; 4]) -> Next {
    findnsols_with_tail(machine, [size, template, goal, list, Term::NIL])
}

/// The size is an integer, or `count(Integer)` so that `nb_setarg/3` can change it between two chunks.
fn chunk_size(machine: &Machine, size: Term) -> Result<usize> {
    let counter = machine.store.atoms.find("count").and_then(|count| machine.store.arguments_of(size, count));
    machine.natural(counter.map_or(size, |[size]| size))
}

/// `findnsols(+Size, ?Template, :Goal, -List, ?Tail)`
fn findnsols_with_tail(machine: &mut Machine, [size, template, goal, list, tail]: [Term; 5]) -> Next {
    if chunk_size(machine, size)? == 0 {
        return Ok(machine.unify(list, tail).into());
    }
    // The goal is suspended at a solution while the program has a chunk. Only a copy may have those bindings.
    let copy = Record::of(&machine.store, machine.store.cons(template, goal)).load(&machine.store);
    let (copy, count) = (machine.callable(copy)?, machine.store.compound(atoms::PLUS, &[Term::count(0)]));
    machine.otherwise(&LAST_CHUNK, &[list, tail]);
    machine.bags.push((machine.choice, Record::empty_list()));
    machine.then(&COLLECT, &[copy.argument(0), size, count, machine.choice.term(), list, tail]);
    Ok(machine.call(copy.argument(1)))
}

fn collect(machine: &mut Machine, [template, size, count, base, list, tail]: [Term; 6]) -> Next {
    put_in_bag(machine, template)?;
    // The count is changed in place, so backtracking leaves it.
    let count = Compound::of(count).place;
    count.set(Term::small(count.get().small_value() + 1));
    if (count.get().small_value() as usize) < chunk_size(machine, size)? {
        return Ok(Step::Fail);
    }
    count.set(Term::count(0));
    let (base, chunk) = (ChoicePoint::from_term(base), take_chunk(machine, tail));
    if choices::are_exhausted(machine, base) {
        machine.then_call(machine.store.compound(atoms::UNIFY, &[list, chunk]));
        return Ok(machine.cut(base.previous()));
    }
    machine.otherwise(&NEXT_CHUNK, &[base.term()]);
    Ok(machine.unify(list, chunk).into())
}

fn take_chunk(machine: &mut Machine, tail: Term) -> Term {
    let (_, bag) = machine.bags.pop().expect("a running goal has its bag");
    bag.load_with_tail(&machine.store, tail)
}

fn next_chunk(machine: &mut Machine, [base]: [Term; 1]) -> Next {
    machine.bags.push((ChoicePoint::from_term(base), Record::empty_list()));
    Ok(Step::Fail)
}

fn last_chunk(machine: &mut Machine, [list, tail]: [Term; 2]) -> Next {
    let chunk = take_chunk(machine, tail);
    Ok(machine.unify(list, chunk).into())
}
