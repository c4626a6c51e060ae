//! Whether the choice points that a goal has left could give another solution.
//!
//! Each tier leaves out what choice points it cheaply can, and the tiers do not leave out the same ones. A cleanup runs
//! as soon as its goal has no choices left, which must not depend on the tier. So a choice point counts only if it
//! passes the test here, which is at least as strict as any that a tier or an index makes.

use super::tracer;
use crate::database::{Clause, Cursor, Now};
use crate::machine::{ChoicePoint, Continuation, FAIL, Machine, Target};
use crate::term::{Address, Key};

/// Whether backtracking would get back to `barrier` without entering anything.
pub fn are_exhausted(machine: &mut Machine, barrier: ChoicePoint) -> bool {
    // The occurs check may be off by the time that a clause is tried.
    let occurs_check = std::mem::take(&mut machine.occurs_check);
    let mut rewind = machine.store.rewind();
    let verdict = machine.choice.and_older().take_while(|&choice| choice != barrier).all(|choice| {
        let only_fails = choice.alternative() == Continuation::native(&FAIL) || choice.is_marker();
        if only_fails || tracer::is_port(choice) {
            return true;
        }
        let Some(mut cursor) = clauses_left(machine, choice) else { return false };
        // The clauses will meet the arguments as they were at the call.
        rewind.back_to(choice.mark());
        let (arguments, is_call) = match choice.alternative().target() {
            Target::Native(native) => (native.cursor_head.and_then(|head| head(machine, choice.saved())), false),
            _ => (Some(choice.saved()), true),
        };
        let Some(arguments) = arguments else { return false };
        let then = machine.database.keeps_past.then(|| machine.database.then());
        let mut clauses = std::iter::from_fn(|| match then {
            Some(then) => cursor.take(then, Key::ANY),
            None => cursor.take(Now, Key::ANY),
        });
        !clauses.any(|clause| may_be_entered(machine, clause, arguments, is_call))
    });
    machine.occurs_check = occurs_check;
    verdict
}

fn clauses_left(machine: &Machine, choice: ChoicePoint) -> Option<Cursor> {
    match choice.alternative().as_compiled() {
        Some(address) => machine.database.code_at(address).clauses_left_at(address),
        None => choice.cursor(),
    }
}

/// A clause's guard counts for a call, but not for `clause/2` or `retract/1`.
fn may_be_entered(machine: &mut Machine, clause: Clause, arguments: Address, is_call: bool) -> bool {
    if !machine.store.tentatively(|| machine.unify_head(clause, arguments).is_some()) {
        return false;
    }
    let guard_counts = is_call && !clause.is_fact() && !machine.head_may_wake(clause);
    !(guard_counts && machine.guard_of(clause).is_some_and(|guard| guard.refuses(arguments)))
}
