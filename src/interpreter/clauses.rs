//! Choosing the clause that a call enters.
//!
//! A clause is *entered* when its head unifies and none of its leading tests fails. Only then is a choice point
//! made, and not even then if a cut follows or no later clause can match.

use std::ops::ControlFlow::Continue;

use super::in_place::Variables;
use super::{Flow, Work, body, lowering};
use crate::database::{Action, Clause, Cursor, Goal, Property};
use crate::machine::{Continuation, Machine};
use crate::term::{Address, Handle, Key, Mark, Term};

/// Goes on with a call that has been made earlier.
#[inline(always)]
pub fn resume(machine: &mut Machine, cursor: Cursor, arity: usize) -> Flow {
    let Some(predicate) = cursor.clauses().next().map(|clause| clause.predicate) else { return Continue(Work::Fail) };
    if cursor.generation() == predicate.generation() || predicate.is(Property::Dynamic) {
        return try_clauses::<false>(machine, cursor, arity);
    }
    resume_after_change(machine, cursor, arity)
}

#[cold]
#[inline(never)]
fn resume_after_change(machine: &mut Machine, cursor: Cursor, arity: usize) -> Flow {
    try_clauses::<true>(machine, cursor, arity)
}

/// Enters the first clause of `cursor` that the arguments in the registers allow. With `FRESH_VIEW`, the call then
/// goes on with the clauses that follow it now, rather than with the rest of the cursor.
#[inline(always)]
pub fn try_clauses<const FRESH_VIEW: bool>(machine: &mut Machine, mut cursor: Cursor, arity: usize) -> Flow {
    let arguments = machine.registers;
    let key = if arity == 0 { Key::ANY } else { Key::of(arguments.get()) };
    let Some(mut clause) = cursor.take(key) else { return Continue(Work::Fail) };
    loop {
        let next = look_ahead(machine, &mut cursor, key);
        let (mut rest, mut has_rest) = (cursor, next.is_some());
        if FRESH_VIEW {
            rest = machine.database.select_after(&machine.store, clause, arguments);
            has_rest = look_ahead(machine, &mut rest, key).is_some();
        }
        let (mark, boundary) = (machine.store.mark(), machine.store.boundary());
        if FRESH_VIEW || has_rest {
            machine.store.set_boundary(mark.heap);
        }
        if let Some(frame) = machine.enter_head(clause, arguments, arity) {
            let alternatives = has_rest.then_some((rest, mark));
            if clause.is_fact() {
                machine.store.set_boundary(boundary);
                keep_alternatives(machine, alternatives, arity);
                return Continue(Work::Proceed);
            }
            if let Some(goal) = enter_body(machine, clause, frame, alternatives, boundary, arity) {
                return Continue(Work::Run(goal));
            }
        }
        machine.store.set_boundary(boundary);
        let Some(next) = next else { return Continue(Work::Fail) };
        machine.store.reset(mark);
        cursor.pass();
        clause = next;
    }
}

/// Moves on to the next clause that the call might enter. So a loop whose other clause starts with the opposite
/// comparison leaves no choice point, just as in compiled code.
#[inline(always)]
fn look_ahead(machine: &mut Machine, cursor: &mut Cursor, key: Key) -> Option<Clause> {
    loop {
        let clause = cursor.look_ahead(key, machine.registers)?;
        if clause.is_fact() || !lowering::routine(machine, clause).refuses(machine.registers) {
            return Some(clause);
        }
        cursor.pass();
    }
}

#[inline(always)]
fn keep_alternatives(machine: &mut Machine, alternatives: Option<(Cursor, Mark)>, arity: usize) {
    if let Some((cursor, mark)) = alternatives {
        let saved = machine.push_choice(Continuation::CLAUSES, arity + Cursor::SIZE, mark);
        machine.registers.copy_to(saved, arity);
        cursor.save(saved.plus(arity));
    }
}

/// Makes the leading tests and, unless one fails, the environment. Returns the goal to go on with.
/// A test may unfold a molecule, which must be undone with the head, so the trail gets its `boundary` back only then.
#[inline(always)]
fn enter_body(
    machine: &mut Machine,
    clause: Clause,
    frame: Address,
    mut alternatives: Option<(Cursor, Mark)>,
    boundary: Address,
    arity: usize,
) -> Option<Handle<Goal>> {
    let routine = lowering::routine(machine, clause);
    let mut goal = routine.first();
    for _ in 0..routine.guard_count {
        let Action::Inline(test, _) = goal.action else { break };
        match (Variables { frame, locals: machine.registers }).attempt(machine, test, goal.arguments) {
            Some(true) => goal = goal.following(1),
            Some(false) => return None,
            None => break,
        }
    }
    machine.store.set_boundary(boundary);
    if let Action::Cut(None) = goal.action {
        (goal, alternatives) = (goal.following(1), None);
    }
    let barrier = machine.choice;
    keep_alternatives(machine, alternatives, arity);
    let slots = machine.allocate(body::FIXED_SLOTS + clause.kept_arguments() + routine.barrier_count);
    slots.set(Term::reference(frame));
    slots.plus(1).set(barrier.term());
    machine.registers.copy_to(slots.plus(body::FIXED_SLOTS), clause.kept_arguments());
    Some(goal)
}
