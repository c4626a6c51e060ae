//! `call_with_depth_limit/3`. While its goal runs, calls are observed, and one that would lie too deep fails.
//!
//! Two global variables, which backtracking restores, say where the machine is:
//!
//! ```text
//! $depth          the depth of the running call, counted from the limited goal at 1
//! $depth_limit    Limit - Deepest, or [] outside such a goal. Deepest changes in place, whatever backtracking does
//! ```
//!
//! Calls are observed for a little longer than necessary: the first one that finds no limit ends that.

use super::choices;
use crate::database::{Control, Definition, Predicate};
use crate::machine::{ChoicePoint, Continuation, Machine, Native, Next, Observation, Step, native};
use crate::term::{Address, Term, atoms};

static RETURN: Native = native!(return_to_depth).passed_by_shift();
static EXIT: Native = native!(exit);
static REDO: Native = native!(redo);
static FAIL: Native = native!(fail);

fn set_limiting(machine: &mut Machine, limiting_depth: bool) {
    machine.set_observation(Observation { limiting_depth, ..machine.observation() });
}

/// The limit in a value of `$depth_limit`, and the cell with the greatest depth that a call has asked for.
fn limit_in(machine: &Machine, state: Term) -> Option<(i64, Address)> {
    let pair = machine.store.as_compound(state).filter(|pair| pair.arity() == 2 && machine.store.holds(state))?;
    pair.place.at(1).is_small().then_some((pair.argument(0).as_small()?, pair.place.plus(1)))
}

/// The step that runs `goal` with this limit. `result` gets the depth of each solution, or `depth_limit_exceeded`.
pub fn call(machine: &mut Machine, goal: Term, limit: i64, result: Term) -> Step {
    let state = machine.store.compound(atoms::MINUS, &[Term::small(limit), Term::small(1)]);
    let [depth, outer] = [atoms::DEPTH, atoms::DEPTH_LIMIT].map(|key| machine.globals.get(key).unwrap_or(Term::NIL));
    machine.otherwise(&FAIL, &[state, result]);
    if limit == 0 {
        return Step::Fail;
    }
    machine.then(&EXIT, &[state, result, machine.choice.term(), depth, outer]);
    // A goal that is made of several counts as the body of a clause.
    let is_body = machine.store.callable(goal).and_then(|goal| Control::of(goal.functor));
    machine.assign_global(atoms::DEPTH, Term::small(is_body.is_some_and(Control::is_connective).into()));
    machine.assign_global(atoms::DEPTH_LIMIT, state);
    set_limiting(machine, true);
    machine.call(goal)
}

/// Whether a call of `predicate`, which is being observed, may go ahead.
pub(super) fn admit(machine: &mut Machine, predicate: Predicate) -> bool {
    let limit = machine.globals.get(atoms::DEPTH_LIMIT).and_then(|state| limit_in(machine, state));
    let Some(((limit, deepest), depth)) = limit.zip(machine.globals.get(atoms::DEPTH).and_then(Term::as_small)) else {
        set_limiting(machine, false);
        return true;
    };
    if !has_own_depth(machine, predicate) {
        return true;
    }
    deepest.set(Term::small(deepest.get().small_value().max(depth + 1)));
    if depth < limit && machine.det_function(predicate).is_none() {
        // After a last call, the frame of the caller restores the depth.
        if machine.continuation != Continuation::native(&RETURN) {
            machine.then(&RETURN, &[Term::small(depth)]);
        }
        machine.assign_global(atoms::DEPTH, Term::small(depth + 1));
    }
    depth < limit
}

/// Programs compare depths with those of SWI-Prolog, which does control, unification and type tests without a call.
fn has_own_depth(machine: &Machine, predicate: Predicate) -> bool {
    const WITHOUT_CALL: [&str; 15] = [
        "true", "fail", "call", ":", "=", "==", "\\==", "var", "nonvar", "atom", "atomic", "number", "integer",
        "compound", "callable",
    ];
    let name = machine.store.atoms.text(predicate.functor.name());
    let is_left_out = Control::of(predicate.functor).is_some() || WITHOUT_CALL.contains(&name) || name.starts_with('$');
    !(is_left_out && matches!(predicate.original().definition(), Definition::Builtin(_)))
}

fn return_to_depth(machine: &mut Machine, [depth]: [Term; 1]) -> Next {
    machine.assign_global(atoms::DEPTH, depth);
    Ok(Step::Proceed)
}

fn exit(machine: &mut Machine, [state, result, base, depth, outer]: [Term; 5]) -> Next {
    let deepest = limit_in(machine, state).map_or(Term::small(1), |(_, deepest)| deepest.get());
    let base = ChoicePoint::from_term(base);
    let is_last = choices::are_exhausted(machine, base);
    if !is_last {
        machine.otherwise(&REDO, &[state]);
    }
    machine.assign_global(atoms::DEPTH, depth);
    machine.assign_global(atoms::DEPTH_LIMIT, outer);
    if !machine.unify(result, deepest) {
        return Ok(if is_last { machine.cut_and_fail(base.previous()) } else { Step::Fail });
    }
    Ok(if is_last { machine.cut(base.previous()) } else { Step::Proceed })
}

/// The depth of the next solution is that of the work since this one.
fn redo(machine: &mut Machine, [state]: [Term; 1]) -> Next {
    limit_in(machine, state).into_iter().for_each(|(_, deepest)| deepest.set(Term::small(1)));
    set_limiting(machine, true);
    Ok(Step::Fail)
}

fn fail(machine: &mut Machine, [state, result]: [Term; 2]) -> Next {
    let is_exceeded = limit_in(machine, state).is_some_and(|(limit, deepest)| deepest.get().small_value() > limit);
    let verdict = machine.store.atom("depth_limit_exceeded");
    Ok((is_exceeded && machine.unify(result, verdict)).into())
}
