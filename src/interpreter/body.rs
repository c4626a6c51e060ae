//! Running the goals of a body, in the environment of its clause.

use std::ops::ControlFlow::{Break, Continue};

use super::in_place::ClauseVariables;
use super::{Onward, Work};
use crate::database::{Action, Goal, Predicate, Routine};
use crate::machine::{Caller, ChoicePoint, Continuation, Machine, Step};
use crate::term::{Address, Handle, Tag};

/// The frame and the barrier of the cut.
pub const FIXED_SLOTS: usize = 2;

#[inline(always)]
pub fn run(machine: &mut Machine, mut goal: Handle<Goal>) -> Onward {
    // A predicate that is seldom called is hot too if backtracking keeps coming back to its body.
    goal.clause.predicate.note_work();
    let slots = machine.environment.slots();
    let variables = ClauseVariables { frame: slots.get().untag(Tag::Reference), locals: slots.plus(FIXED_SLOTS) };
    loop {
        let next = goal.following(1);
        let barrier = |number: Option<u32>| ChoicePoint::from_term(barrier_slot(slots, goal, number).get());
        match goal.action {
            Action::Call(predicate) | Action::LastCall(predicate) => {
                variables.load_arguments(machine, goal.arguments, predicate);
                let is_last = matches!(goal.action, Action::LastCall(_));
                if machine.alarm_rings() {
                    return stop_at_safepoint(machine, goal, predicate, is_last);
                }
                leave(machine, next, is_last);
                if !predicate.entry().is_null() {
                    return Break(Step::Enter(predicate));
                }
                let Some(function) = machine.det_function(predicate) else {
                    if is_last {
                        machine.note_caller(predicate, Continuation::interpreted(goal));
                    }
                    return Continue(Work::Enter(predicate));
                };
                match machine.run_det(predicate, function) {
                    Ok(true) if machine.store.has_woken() => return Break(Step::Proceed),
                    Ok(true) if is_last => return Continue(Work::Proceed),
                    Ok(true) => {}
                    Ok(false) => return Continue(Work::Fail),
                    Err(error) => {
                        machine.caller = Some(Caller::Site(Continuation::interpreted(goal)));
                        return Break(Step::Raise(error.running(goal.clause.predicate)));
                    }
                }
            }
            Action::Inline(inline, predicate) => match variables.attempt(machine, inline, goal.arguments) {
                Some(true) if machine.store.has_woken() => {
                    leave(machine, next, false);
                    return Break(Step::Proceed);
                }
                Some(true) => {}
                Some(false) => return Continue(Work::Fail),
                None => return call_unobserved(machine, variables, goal, predicate),
            },
            Action::Solve { goal: pattern, barrier: number, last } => {
                let term = machine.qualified(goal.clause.predicate.space, variables.term(machine, pattern));
                machine.set_arguments(&[term, barrier(number).term()]);
                leave(machine, next, last);
                return Break(Step::SolveInPlace);
            }
            Action::Cut(number) => {
                if !machine.try_cut(barrier(number)) {
                    leave(machine, next, false);
                    return Break(machine.cut(barrier(number)));
                }
            }
            Action::SetBarrier(number) => barrier_slot(slots, goal, Some(number)).set(machine.choice.term()),
            Action::Disarm(number) => machine.soft_cut(barrier(Some(number))),
            Action::Try(distance) => {
                machine.continuation = Continuation::interpreted(goal.following(distance as usize));
                machine.core.push_choice(machine.core.continuation, 0, machine.core.store.mark());
                machine.check_stack();
            }
            Action::Jump(distance) => {
                goal = goal.following(distance as usize);
                continue;
            }
            Action::Fail => return Continue(Work::Fail),
            Action::Exit => {
                machine.deallocate();
                // A deep recursion may build terms on its way back, where it makes no calls.
                if !machine.alarm_rings() {
                    return Continue(Work::Proceed);
                }
                machine.caller = Some(Caller::Site(Continuation::interpreted(goal)));
                return Break(Step::Call(machine.idle));
            }
        }
        goal = next;
    }
}

/// Leaves a call to the engine's loop. In debug mode, a last call returns to the `Exit` that follows it in the routine
/// for observed calls, so that its clause stays on the stack.
#[cold]
fn stop_at_safepoint(machine: &mut Machine, goal: Handle<Goal>, callee: Predicate, is_last: bool) -> Onward {
    let is_observed = |routine: Handle<Routine>| {
        routine.goals.as_ptr_range().contains(&goal.address().pointer::<Goal>().cast_const())
    };
    let keeps_frame = machine.observation().debugging
        && goal.clause.routine().and_then(|plain| plain.observed.get()).is_some_and(is_observed);
    leave(machine, goal.following(1), is_last && !keeps_frame);
    machine.caller = Some(Caller::Site(Continuation::interpreted(goal)));
    Break(Step::Call(callee))
}

/// Sets the continuation for a call.
#[inline(always)]
fn leave(machine: &mut Machine, next: Handle<Goal>, is_last: bool) {
    if is_last { machine.deallocate() } else { machine.continuation = Continuation::interpreted(next) }
}

#[inline(always)]
fn barrier_slot(slots: Address, goal: Handle<Goal>, number: Option<u32>) -> Address {
    slots.plus(number.map_or(1, |number| FIXED_SLOTS + goal.clause.kept_arguments() + number as usize))
}

#[cold]
#[inline(never)]
fn call_unobserved(
    machine: &mut Machine,
    variables: ClauseVariables,
    goal: Handle<Goal>,
    predicate: Predicate,
) -> Onward {
    variables.load_arguments(machine, goal.arguments, predicate);
    leave(machine, goal.following(1), false);
    Break(Step::Enter(predicate))
}
