//! Choosing the clause that a call enters.
//!
//! A clause is *entered* when its head unifies and none of its leading tests fails. Only then is a choice point
//! made, and not even then if a cut follows or no later clause can match.

use std::ops::ControlFlow::{Break, Continue};

use super::in_place::ClauseVariables;
use super::{Onward, Work, body, lowering};
use crate::database::{Action, Clause, Cursor, Goal, Moment, Now, Property};
use crate::machine::{ChoicePoint, Continuation, Machine, Step};
use crate::term::{Address, Handle, Key, Term, Trial};

/// Goes on with a call that has been made earlier.
#[inline(always)]
pub fn resume(machine: &mut Machine, cursor: Cursor, arity: usize) -> Onward {
    let Some(predicate) = cursor.first().map(|clause| clause.predicate) else { return Continue(Work::Fail) };
    if cursor.generation() == predicate.generation() || predicate.is(Property::Dynamic) && !machine.database.keeps_past
    {
        return try_clauses::<false>(machine, Now, cursor, arity);
    }
    resume_after_change(machine, cursor, arity)
}

#[cold]
#[inline(never)]
fn resume_after_change(machine: &mut Machine, cursor: Cursor, arity: usize) -> Onward {
    if machine.database.keeps_past {
        let then = machine.database.then();
        return try_clauses::<false>(machine, then, cursor, arity);
    }
    try_clauses::<true>(machine, Now, cursor, arity)
}

/// Enters the first clause of `cursor` that the arguments in the registers allow. With `FRESH_VIEW`, the call then
/// goes on with the clauses that follow it now, rather than with the rest of the cursor.
#[inline(always)]
pub fn try_clauses<const FRESH_VIEW: bool>(
    machine: &mut Machine,
    moment: impl Moment,
    mut cursor: Cursor,
    arity: usize,
) -> Onward {
    let arguments = machine.registers;
    let key = if arity == 0 { Key::ANY } else { Key::of(arguments.get()) };
    let Some(mut clause) = cursor.take(moment, key) else { return Continue(Work::Fail) };
    loop {
        let next = look_ahead(machine, moment, &mut cursor, key);
        let (mut rest, mut has_rest) = (cursor, next.is_some());
        if FRESH_VIEW {
            rest = machine.database.select_after(&machine.core.store, clause, arguments);
            has_rest = look_ahead(machine, moment, &mut rest, key).is_some();
        }
        let trial = Trial::begin(&machine.store, FRESH_VIEW || has_rest);
        if let Some(frame) = machine.enter_head(clause, arguments, arity) {
            let alternatives = has_rest.then_some(rest);
            if machine.store.has_woken() {
                return enter_after_waking(machine, clause, frame, trial, alternatives, arity);
            }
            if clause.is_fact() {
                keep_alternatives(machine, trial, alternatives, arity);
                return Continue(Work::Proceed);
            }
            if let Some(goal) = enter_body(machine, clause, frame, trial, alternatives, arity) {
                return Continue(Work::Run(goal));
            }
        }
        let Some(next) = next else {
            trial.keep(&machine.store);
            return Continue(Work::Fail);
        };
        trial.undo(&machine.store);
        cursor.pass(moment);
        clause = next;
    }
}

/// Moves on to the next clause that the call might enter. So a loop whose other clause starts with the opposite
/// comparison leaves no choice point, just as in compiled code.
#[inline(always)]
fn look_ahead(machine: &mut Machine, moment: impl Moment, cursor: &mut Cursor, key: Key) -> Option<Clause> {
    loop {
        let clause = cursor.look_ahead(moment, key, machine.registers)?;
        if clause.is_fact()
            || !lowering::routine(machine, clause).guard.as_ref().is_some_and(|guard| guard.refuses(machine.registers))
            || machine.head_may_wake(clause)
        {
            return Some(clause);
        }
        cursor.pass(moment);
    }
}

/// Ends the trial of a clause that is entered, with a choice point if other clauses are left.
#[inline(always)]
fn keep_alternatives(machine: &mut Machine, trial: Trial, alternatives: Option<Cursor>, arity: usize) {
    trial.keep(&machine.store);
    if let Some(cursor) = alternatives {
        let saved = machine.push_cursor(Continuation::CLAUSES, arity, cursor, trial.mark);
        machine.registers.copy_to(saved, arity);
    }
}

/// Makes the leading tests and, unless one fails, the environment. Returns the goal to go on with.
/// A test may unfold a molecule, which must be undone with the head, so the tests are part of the trial.
#[inline(always)]
fn enter_body(
    machine: &mut Machine,
    clause: Clause,
    frame: Address,
    trial: Trial,
    mut alternatives: Option<Cursor>,
    arity: usize,
) -> Option<Handle<Goal>> {
    let routine = lowering::routine(machine, clause);
    let mut goal = routine.first();
    for _ in 0..routine.guard_count {
        let Action::Inline(test, _) = goal.action else { break };
        match (ClauseVariables { frame, locals: machine.registers }).attempt(machine, test, goal.arguments) {
            Some(true) => goal = goal.following(1),
            Some(false) => return None,
            None => break,
        }
    }
    if let Action::Cut(None) = goal.action {
        (goal, alternatives) = (goal.following(1), None);
    }
    let barrier = machine.choice;
    keep_alternatives(machine, trial, alternatives, arity);
    allocate(machine, clause, routine.barrier_count, frame, barrier);
    Some(goal)
}

#[inline(always)]
fn allocate(machine: &mut Machine, clause: Clause, barrier_count: usize, frame: Address, barrier: ChoicePoint) {
    let slots = machine.allocate(body::FIXED_SLOTS + clause.kept_arguments() + barrier_count);
    slots.set(Term::reference(frame));
    slots.plus(1).set(barrier.term());
    machine.registers.copy_to(slots.plus(body::FIXED_SLOTS), clause.kept_arguments());
}

/// The head has bound an attributed variable, whose hooks come before any test or cut of the body.
#[cold]
#[inline(never)]
fn enter_after_waking(
    machine: &mut Machine,
    clause: Clause,
    frame: Address,
    trial: Trial,
    alternatives: Option<Cursor>,
    arity: usize,
) -> Onward {
    let barrier = machine.choice;
    keep_alternatives(machine, trial, alternatives, arity);
    if !clause.is_fact() {
        let routine = lowering::routine(machine, clause);
        allocate(machine, clause, routine.barrier_count, frame, barrier);
        machine.continuation = Continuation::interpreted(routine.first());
    }
    Break(Step::Proceed)
}
