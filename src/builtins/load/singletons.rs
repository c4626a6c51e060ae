//! The variables that a clause names more than once, and that are likely slips all the same.

use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::term::{Store, Term, atoms};

/// Disjunctions that lie deeper than this inside each other are not looked into.
const DEPTH: usize = 20;

/// How often each variable occurs.
type Counts = FxHashMap<Term, usize>;

/// The warnings about the term last read, each after its variable's name: for one that only one goal of a branch sees,
/// and for one that is marked as a singleton but is none.
pub fn further_warnings(machine: &Machine, clause: Term) -> Vec<(String, String)> {
    let repeated = || machine.reader.variables().filter(|&(.., uses)| uses > 1);
    let parts = |neck| machine.store.arguments_of::<2>(clause, neck);
    let mut lonely = Vec::new();
    if let Some([_, body]) = parts(atoms::NECK).or_else(|| parts(atoms::MATCH_ARROW)) {
        let on_path = || repeated().map(|(_, variable, uses)| (variable.dereference(), uses)).collect();
        search(&machine.store, body, &on_path, DEPTH, &mut lonely);
    }
    let warning = |(name, variable, _): (&str, Term, usize)| match name.strip_prefix('_') {
        Some(rest) => rest
            .starts_with(char::is_uppercase)
            .then(|| format!("{name} is marked as a singleton, but used more than once")),
        None => lonely.contains(&variable.dereference()).then(|| format!("{name} used only once in a branch")),
    };
    repeated().filter_map(|variable| Some((variable.0.to_owned(), warning(variable)?))).collect()
}

fn counts(store: &Store, term: Term) -> Counts {
    let mut counts = Counts::default();
    store.any_subterm(term, |part| {
        if part.is_reference() {
            *counts.entry(part).or_default() += 1;
        }
        false
    });
    counts
}

/// Finds the variables that occur once in a branch within `goal`, and outside it only in the other branches.
/// `on_path` gives the occurrences that a run through `goal` can meet.
fn search(store: &Store, goal: Term, on_path: &dyn Fn() -> Counts, depth: usize, lonely: &mut Vec<Term>) {
    let (mut pending, mut known) = (vec![goal], None);
    while let Some(goal) = pending.pop() {
        let parts = |term, name| store.arguments_of::<2>(term, name);
        if let Some(goals) =
            [atoms::COMMA, atoms::ARROW, atoms::SOFT_ARROW].into_iter().find_map(|name| parts(goal, name))
        {
            pending.extend(goals);
        } else if depth > 0 && parts(goal, atoms::SEMICOLON).is_some() {
            let (outer, whole) = (&*known.get_or_insert_with(on_path), counts(store, goal));
            let rests = std::iter::successors(Some(goal), |&rest| Some(parts(rest, atoms::SEMICOLON)?[1]));
            for branch in rests.map(|rest| parts(rest, atoms::SEMICOLON).map_or(rest, |[first, _]| first)) {
                let mut own = counts(store, branch);
                own.retain(|variable, _| outer.get(variable) == whole.get(variable));
                lonely.extend(own.iter().filter(|&(_, &count)| count == 1).map(|(&variable, _)| variable));
                search(store, branch, &|| own.clone(), depth - 1, lonely);
            }
        }
    }
}
