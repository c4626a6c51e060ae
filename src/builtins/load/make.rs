//! `make/0`: makes the database what it would be if the changed files had been loaded as they are now.
//!
//! A file is loaded again in three steps. Its clauses are taken away, those that its directives asserted included. It
//! is read, which adds its new clauses at the end of their predicates. Then each predicate that other files have
//! clauses for is put back in the order of loading. At the end, the calls of undefined predicates are listed.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::files::{Files, LoadedFile};
use super::session::begin_file;
use super::state::{Loads, Manner};
use super::{halting, undefined};
use crate::database::{Clause, End, Predicate, Property};
use crate::machine::{Builtin, Machine, Native, Next, Result, Step, control, native};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[control!("make", make).in_library()];

pub(super) fn make(machine: &mut Machine, []: [Term; 0]) -> Next {
    machine.state::<Loads>().makes += 1;
    reload_next(machine, [])
}

static RELOAD_NEXT: Native = native!(reload_next);

fn reload_next(machine: &mut Machine, []: [Term; 0]) -> Next {
    // A file that nobody asks for any more goes, and with it perhaps the files that only it has asked for.
    while let Some(file) = unwanted_file(machine.state()) {
        unload(machine, file);
    }
    let loads = machine.state::<Loads>();
    let is_due = |&file: &usize| loads.files.all[file].last_make < loads.makes && loads.files.all[file].has_changed();
    let due = idle_files(loads).into_iter().filter(is_due).min_by_key(|&file| &loads.files.all[file].position);
    let Some(LoadedFile { path, space, .. }) = due.map(|file| &loads.files.all[file]) else {
        return undefined::warn(machine).map(|()| Step::Proceed);
    };
    let (path, space) = (path.clone(), *space);
    machine.then(&RELOAD_NEXT, &[]);
    begin_file(machine, path, Manner::Again, space)
}

/// `ensure/3` asks for a file only the first time, so such a file stays.
fn unwanted_file(loads: &Loads) -> Option<usize> {
    let is_unwanted = |file: &LoadedFile| file.askers.is_empty() && file.manner != Manner::Ensure;
    idle_files(loads).into_iter().find(|&file| is_unwanted(&loads.files.all[file]))
}

/// The files that are loaded, and not being read.
fn idle_files(loads: &Loads) -> Vec<usize> {
    (0..loads.files.all.len()).filter(|&file| loads.files.all[file].is_loaded() && !loads.is_loading(file)).collect()
}

/// Takes away all that `file` has put into the database.
pub fn unload(machine: &mut Machine, file: usize) {
    for predicate in remove_clauses(machine, file, |_| true) {
        let declaration = machine.tables.definition(predicate).map(|definition| definition.source);
        if declaration.is_some_and(|source| machine.state::<Loads>().files.owner(source) == Some(file)) {
            machine.untable(predicate);
        }
        let is_declared = [Property::Dynamic, Property::Discontiguous, Property::Multifile, Property::Tabled]
            .iter()
            .any(|&property| predicate.is(property));
        // A saved state knows where each clause is from, but not the claims.
        if machine.policies().files_own_predicates {
            machine.state::<Loads>().claim(predicate, Some(file));
        }
        if predicate.clause_count() == 0 && !is_declared {
            machine.database.reset(predicate);
        }
    }
    halting::forget_goals_of(machine, file);
    let files = &mut machine.state::<Loads>().files.all;
    files[file].set_unloaded();
    files.iter_mut().for_each(|other| other.askers.retain(|&asker| asker != Some(file)));
}

/// Removes the clauses that `file` has given to the predicates that are `wanted`, and returns those that had some.
pub fn remove_clauses(machine: &mut Machine, file: usize, wanted: fn(Predicate) -> bool) -> Vec<Predicate> {
    let changeable =
        machine.database.predicates().filter(|&predicate| wanted(predicate) && machine.may_change(predicate));
    let mut predicates: Vec<Predicate> = changeable.collect();
    predicates.retain(|&predicate| {
        remove_where(machine, predicate, |files, clause| files.owner(clause.source.get()) == Some(file))
    });
    predicates
}

/// Removes the clauses of `predicate` that are `doomed`, and says whether there were any.
pub fn remove_where(machine: &mut Machine, predicate: Predicate, doomed: impl Fn(&Files, Clause) -> bool) -> bool {
    let files = &machine.state::<Loads>().files;
    let clauses: Vec<Clause> = predicate.clauses().filter(|&clause| doomed(files, clause)).collect();
    clauses.iter().for_each(|&clause| machine.database.remove(clause));
    !clauses.is_empty()
}

/// Ends the reading of a file that has been loaded before: its clauses move to where the old ones were.
pub fn settle(machine: &mut Machine, defined: impl IntoIterator<Item = Predicate>) -> Result<()> {
    for predicate in defined {
        if !predicate.is(Property::Multifile) {
            drop_replaced(machine, predicate);
        }
        if machine.policies().files_own_predicates && predicate.is(Property::Dynamic) {
            drop_saved(machine, predicate);
        }
        restore_order(machine, predicate)?;
    }
    Ok(())
}

/// A program may write the clauses that it has asserted to a file that it has loaded, and load that again. They must
/// not be there twice then, so each clause of the file takes the place of one asserted clause that is a variant of it.
fn drop_saved(machine: &mut Machine, predicate: Predicate) {
    let (stretch, files) = machine.state::<Loads>().stretch();
    let owned_by = |owner| predicate.clauses().filter(|clause| files.owner(clause.source.get()) == owner).collect();
    let [asserted, loaded]: [Vec<Clause>; 2] = [None, stretch.owner].map(owned_by);
    let mut by_hash: FxHashMap<u64, VecDeque<Clause>> = FxHashMap::default();
    for clause in asserted {
        by_hash.entry(variant_hash(machine, clause)).or_default().push_back(clause);
    }
    if by_hash.is_empty() {
        return;
    }
    for clause in loaded {
        let Some(candidates) = by_hash.get_mut(&variant_hash(machine, clause)) else { continue };
        let twin = candidates
            .iter()
            .position(|&other| with_terms(machine, [clause, other], |[one, other]| machine.are_variants(one, other)));
        twin.and_then(|index| candidates.remove(index)).into_iter().for_each(|twin| machine.database.remove(twin));
    }
}

/// Builds the clauses as terms, only for as long as `inspect` looks at them.
fn with_terms<const N: usize, T>(machine: &Machine, clauses: [Clause; N], inspect: impl FnOnce([Term; N]) -> T) -> T {
    let as_term = |clause| {
        let (head, body) = machine.instantiate(clause);
        machine.store.cons(head, body)
    };
    machine.store.tentatively(|| inspect(clauses.map(as_term)))
}

/// A number that is the same for clauses which are variants of each other.
fn variant_hash(machine: &Machine, clause: Clause) -> u64 {
    let mut hasher = FxHasher::default();
    with_terms(machine, [clause], |[term]| {
        machine.store.any_subterm(term, |part| {
            (part.as_atom(), part.as_small(), machine.store.as_compound(part).map(|part| part.functor))
                .hash(&mut hasher);
            false
        })
    });
    hasher.finish()
}

/// A file that was reconsulted has replaced the clauses that were loaded before it.
fn drop_replaced(machine: &mut Machine, predicate: Predicate) {
    let files = &machine.state::<Loads>().files;
    let owners = predicate.clauses().filter_map(|clause| files.owner(clause.source.get())).map(|file| &files.all[file]);
    if let Some(start) = owners.filter(|file| file.manner.replaces()).map(|file| &file.position).max().cloned() {
        remove_where(machine, predicate, |files, clause| files.position(clause.source.get()) < start);
    }
}

/// Clauses can be added only at the ends, so each one from the first misplaced one on is stored anew.
fn restore_order(machine: &mut Machine, predicate: Predicate) -> Result<()> {
    let present: Vec<Clause> = predicate.clauses().filter(|clause| !clause.was_added_in_front()).collect();
    let files = &machine.state::<Loads>().files;
    let stretch = |clause: Clause| files.stretch(clause.source.get());
    // The last clause of a predicate with `=>` rules has to stay the last.
    if present.windows(2).all(|pair| stretch(pair[0]) == stretch(pair[1])) || predicate.is(Property::Matching) {
        return Ok(());
    }
    let mut wanted = present.clone();
    wanted.sort_by_cached_key(|clause| files.position(clause.source.get()));
    let in_place = present.iter().zip(&wanted).take_while(|(one, other)| one == other).count();
    for &clause in &wanted[in_place..] {
        let mark = machine.store.mark();
        let (head, body) = machine.instantiate(clause);
        let (head, body) = (machine.callable(head)?, Some(body).filter(|_| !clause.is_fact()));
        machine.database.add(&machine.core.store, predicate, head, body, End::Back)?.source.set(clause.source.get());
        machine.database.remove(clause);
        machine.store.reset(mark);
    }
    Ok(())
}
