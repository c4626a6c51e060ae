//! Goals with a cleanup.

use crate::interpreter::choices;
use crate::machine::{Builtin, ChoicePoint, Machine, Native, Next, Progress, Result, Step, control, native};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    control!("setup_call_cleanup", setup_call_cleanup).meta("000").in_library(),
    control!("call_cleanup", call_cleanup).meta("00").in_library(),
    control!("setup_call_catcher_cleanup", setup_call_catcher_cleanup).meta("00?0").extension(),
    control!("call_cleanup", call_catcher_cleanup).meta("0?0").extension(),
];

static SET_UP: Native = native!(call_cleanup);
/// A shift leaves the guard in place, so the cleanup runs when that is cut or backtracked to.
static GOAL_EXITED: Native = native!(goal_exited).passed_by_shift();

/// `setup_call_cleanup(:Setup, :Goal, :Cleanup)`
fn setup_call_cleanup(machine: &mut Machine, [setup, goal, cleanup]: [Term; 3]) -> Next {
    machine.then(&SET_UP, &[goal, cleanup]);
    machine.then_commit();
    Ok(machine.call(setup))
}

/// `call_cleanup(:Goal, :Cleanup)`
fn call_cleanup(machine: &mut Machine, [goal, cleanup]: [Term; 2]) -> Next {
    check_callable(machine, cleanup)?;
    let guard = machine.guard_with_goal(cleanup);
    machine.then(&GOAL_EXITED, &[guard.term()]);
    Ok(machine.call(goal))
}

fn goal_exited(machine: &mut Machine, [guard]: [Term; 1]) -> Next {
    let guard = ChoicePoint::from_term(guard);
    Ok(if choices::are_exhausted(machine, guard) { machine.cut(guard.previous()) } else { Step::Proceed })
}

fn check_callable(machine: &Machine, cleanup: Term) -> Result<()> {
    machine.store.callable(cleanup).map(|_| ()).ok_or_else(|| machine.not_callable(cleanup))
}

static SET_UP_WITH_CATCHER: Native = native!(call_catcher_cleanup);
static EXITED_WITH_CATCHER: Native = native!(exited_with_catcher).passed_by_shift();
static RESUMED: Native = native!(resumed);

/// `setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)`
fn setup_call_catcher_cleanup(machine: &mut Machine, [setup, goal, catcher, cleanup]: [Term; 4]) -> Next {
    machine.then(&SET_UP_WITH_CATCHER, &[goal, catcher, cleanup]);
    machine.then_commit();
    Ok(machine.call(setup))
}

/// `call_cleanup(:Goal, ?Catcher, :Cleanup)`
fn call_catcher_cleanup(machine: &mut Machine, [goal, catcher, cleanup]: [Term; 3]) -> Next {
    check_callable(machine, cleanup)?;
    let guard = machine.guard_with_catcher(catcher, cleanup);
    machine.then(&EXITED_WITH_CATCHER, &[guard.term()]);
    Ok(machine.call(goal))
}

fn exited_with_catcher(machine: &mut Machine, [saved]: [Term; 1]) -> Next {
    let guard = ChoicePoint::from_term(saved);
    if choices::are_exhausted(machine, guard) {
        machine.note_progress(guard, Progress::Finished);
        return Ok(machine.cut(guard.previous()));
    }
    machine.note_progress(guard, Progress::Suspended);
    machine.otherwise(&RESUMED, &[saved]);
    Ok(Step::Proceed)
}

fn resumed(machine: &mut Machine, [guard]: [Term; 1]) -> Next {
    machine.note_progress(ChoicePoint::from_term(guard), Progress::Running);
    Ok(Step::Fail)
}
