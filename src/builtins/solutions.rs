//! Collecting and counting the solutions of a goal.
//!
//! `findall/3` leaves a choice point that builds the list, and runs its goal with a continuation that copies the
//! template into the newest bag and fails.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::{Record, Resource, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("findall", findall).meta("?0").in_library(),
    control!("findall", findall_with_tail).meta("?0").in_library(),
    det!("$counter", counter).in_library(),
    det!("$count", count).in_library(),
];

static COLLECT: Native = native!(collect);
static FINISH: Native = native!(finish);

/// `findall(?Template, :Goal, -List)`
fn findall(machine: &mut Machine, [template, goal, list]: [Term; 3]) -> Next {
    machine.check_list_result(list)?;
    findall_with_tail(machine, [template, goal, list, Term::NIL])
}

/// `findall(?Template, :Goal, -List, ?Tail)`
fn findall_with_tail(machine: &mut Machine, [template, goal, list, tail]: [Term; 4]) -> Next {
    machine.callable(goal).map_err(|error| error.numbered(ErrorNumber::NotCallable))?;
    machine.otherwise(&FINISH, &[list, tail]);
    machine.bags.push((machine.choice, Record::empty_list()));
    machine.then(&COLLECT, &[template]);
    Ok(machine.call(goal))
}

fn collect(machine: &mut Machine, [template]: [Term; 1]) -> Next {
    put_in_bag(machine, template).map(|()| Step::Fail)
}

/// Adds a copy of `template` to the newest bag.
#[inline]
pub(super) fn put_in_bag(machine: &mut Machine, template: Term) -> Result<()> {
    /// The bags are weighed whenever one has grown by this many cells.
    const WEIGHING_STEP: usize = 4096;
    let (_, bag) = machine.bags.last_mut().expect("a bag lasts as long as its choice point");
    let before = bag.size();
    bag.push(&machine.core.store, template);
    if bag.size() / WEIGHING_STEP != before / WEIGHING_STEP {
        let cells: usize = machine.bags.iter().map(|(_, bag)| bag.size()).sum();
        if cells > machine.settings.stack_limit / size_of::<Term>() {
            return Err(machine.out_of(Resource::Heap));
        }
    }
    Ok(())
}

fn finish(machine: &mut Machine, [list, tail]: [Term; 2]) -> Next {
    let (_, bag) = machine.bags.pop().expect("a bag lasts as long as its choice point");
    Ok(machine.unify(list, bag.load_with_tail(&machine.store, tail)).into())
}

/// `$counter(-Counter)`: a count of 0 that backtracking does not restore. The count is the argument of a structure,
/// since the collector would replace a reference to a bare cell by its value.
fn counter(machine: &mut Machine, [counter]: [Term; 1]) -> Outcome {
    Ok(machine.unify(counter, machine.store.compound(atoms::PLUS, &[Term::count(0)])))
}

/// `$count(+Counter, -Count)`: adds one to the counter.
fn count(machine: &mut Machine, [counter, count]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    let cell = store.as_compound(counter).map(|compound| compound.place);
    let Some(cell) = cell.filter(|&cell| store.holds(Term::reference(cell)) && cell.get().is_small()) else {
        return Err(Error::wrong_type("counter", counter));
    };
    cell.set(Term::small(cell.get().small_value() + 1));
    Ok(machine.unify(count, cell.get()))
}
