//! Collecting and counting the solutions of a goal.
//!
//! `findall/3` leaves a choice point that builds the list, and runs its goal with a continuation that copies the
//! template into the newest bag and fails.
//!
//! A *counter* is a structure with one argument that backtracking does not restore. The library reads it with `arg/3`.
//! It could use `nb_setarg/3` instead, but that makes all terms mutable, which slows the whole program.

use super::hashes::variant_digest;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::{Address, Boxed, Number, Record, Resource, Store, Tag, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("findall", findall).meta("?0").in_library(),
    control!("findall", findall_with_tail).meta("?0").in_library(),
    det!("$counter", counter).in_library(),
    det!("$count", count).in_library(),
    control!("$keep", keep).in_library(),
    control!("$add_variant", add_variant).in_library(),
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

/// The place of the arguments of `term`, which must be a structure in the heap that has so many.
fn changeable_cells(store: &Store, term: Term, arity: usize) -> Result<Address> {
    let place = store.as_compound(term).filter(|compound| compound.arity() == arity).map(|compound| compound.place);
    place.filter(|&place| store.holds(Term::reference(place))).ok_or_else(|| Error::wrong_type("counter", term))
}

/// `$count(+Counter, -Count)`: adds one to the counter.
fn count(machine: &mut Machine, [counter, count]: [Term; 2]) -> Outcome {
    let cell = changeable_cells(&machine.store, counter, 1)?;
    if !cell.get().is_small() {
        return Err(Error::wrong_type("counter", counter));
    }
    cell.set(Term::small(cell.get().small_value() + 1));
    Ok(machine.unify(count, cell.get()))
}

/// `$keep(+Counter, ?Value)`: puts a copy of any term in place of the count. What was read from the counter before
/// must not be used afterwards.
fn keep(machine: &mut Machine, [counter, value]: [Term; 2]) -> Next {
    let (old, mut value) = (changeable_cells(&machine.store, counter, 1)?.get(), value.dereference());
    // A sum of reals changes at every solution, so its box is used again.
    if let (Some(Number::Real(_)), Some(Number::Real(real))) = (old.as_number(), value.as_number())
        && old.has_tag(Tag::Boxed)
        && machine.is_on_heap(old)
    {
        Boxed::write_real(old.address(), real);
        return Ok(Step::Proceed);
    }
    if machine.is_on_heap(value) {
        value = machine.load_lasting(&Record::of(&machine.store, value), 2)?;
    }
    // A collection may have moved the counter.
    let [counter] = machine.arguments();
    changeable_cells(&machine.store, counter, 1)?.set(value);
    Ok(Step::Proceed)
}

/// In a set of digests, 0 stands for no node. A node has the two halves of a digest and four branches:
///
/// ```text
/// +(High, Low, Branch0, Branch1, Branch2, Branch3)
/// ```
///
/// The branch that a digest takes at each level is its next two bits. They are as good as random, so the tree stays in
/// balance by itself.
const NO_NODE: Term = Term::small(0);
const NODE_ARITY: usize = 6;
/// The bits in half a digest, which fit into a small integer.
const HALF_BITS: usize = 56;

fn halves(digest: u128) -> [Term; 2] {
    [digest >> HALF_BITS, digest].map(|bits| Term::small((bits % (1 << HALF_BITS)) as i64))
}

/// The cell where `digest` belongs in the set that `counter` holds, or `None` if it is there already.
fn vacancy(store: &Store, counter: Term, digest: u128) -> Result<Option<Address>> {
    let mut cell = changeable_cells(store, counter, 1)?;
    for level in 0..HALF_BITS {
        if cell.get() == NO_NODE {
            return Ok(Some(cell));
        }
        let node = changeable_cells(store, cell.get(), NODE_ARITY)?;
        if [node.at(0), node.at(1)] == halves(digest) {
            return Ok(None);
        }
        cell = node.plus(2 + (digest >> (2 * level)) as usize % 4);
    }
    Err(Error::wrong_type("counter", counter))
}

/// `$add_variant(+Counter, ?Term)`: uses the counter as a set of terms, and fails if that has a variant of `Term`. Only
/// a digest of each term is kept, so large terms take no more room than small ones.
fn add_variant(machine: &mut Machine, [counter, term]: [Term; 2]) -> Next {
    let bytes = variant_digest(machine, term)?.bytes();
    let digest = bytes.into_iter().fold(0, |digest: u128, byte| digest << 8 | u128::from(byte));
    if vacancy(&machine.store, counter, digest)?.is_none() {
        return Ok(Step::Fail);
    }
    let [high, low] = halves(digest);
    let node = machine.store.compound(atoms::PLUS, &[high, low, NO_NODE, NO_NODE, NO_NODE, NO_NODE]);
    let node = machine.load_lasting(&Record::of(&machine.store, node), 2)?;
    // A collection may have moved the set.
    let [counter] = machine.arguments();
    vacancy(&machine.store, counter, digest)?.expect("it was not there before").set(node);
    Ok(Step::Proceed)
}
