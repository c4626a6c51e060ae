//! Time limits, alarms, waiting and profiles.

use std::time::Duration;

use super::options;
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    control!("call_with_time_limit", call_with_time_limit).meta("?0").extension(),
    det!("alarm", alarm).meta("?0").extension(),
    det!("alarm", alarm_with_options).meta("?0").extension(),
    det!("remove_alarm", remove_alarm).extension(),
    control!("sleep", sleep).extension(),
    control!("profile", profile).meta("0").extension(),
];

/// The longest that `sleep/1` goes without looking for an interrupt.
const NAP: Duration = Duration::from_millis(10);

/// The name of the term that identifies an alarm by its number.
const ALARM: &str = "$alarm";

/// `call_with_time_limit(+Seconds, :Goal)`
fn call_with_time_limit(machine: &mut Machine, [seconds, goal]: [Term; 2]) -> Next {
    let seconds = machine.evaluate(seconds)?.as_number().map_or(0.0, |seconds| seconds.to_real());
    machine.call_with_time_limit(seconds, goal)
}

/// `profile(:Goal)`
fn profile(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    machine.callable(goal)?;
    machine.call_with_profile(goal)
}

fn seconds_of(term: Term) -> Result<f64> {
    term.as_number().map(|number| number.to_real()).ok_or_else(|| Error::wrong_type("float", term))
}

/// `alarm(+Seconds, :Goal, -Id)`
fn alarm(machine: &mut Machine, [seconds, goal, id]: [Term; 3]) -> Outcome {
    alarm_with_options(machine, [seconds, goal, id, Term::NIL])
}

/// `alarm(+Seconds, :Goal, -Id, +Options)`: an alarm that has rung takes no memory, so `remove/1` has nothing to do.
fn alarm_with_options(machine: &mut Machine, [seconds, goal, id, list]: [Term; 4]) -> Outcome {
    let mut seconds = seconds_of(seconds)?;
    machine.callable(goal)?;
    for setting in options::settings(machine, list, "alarm_option")? {
        if setting.name == "install" && !setting.boolean(machine)? {
            seconds = f64::INFINITY;
        }
    }
    let (number, name) = (machine.schedule(seconds, goal)?, machine.store.atoms.intern(ALARM));
    Ok(machine.unify(id, machine.store.compound(name, &[Term::count(number)])))
}

/// `remove_alarm(+Id)`
fn remove_alarm(machine: &mut Machine, [id]: [Term; 1]) -> Outcome {
    let name = machine.store.atoms.intern(ALARM);
    let [number] = machine.store.arguments_of(id, name).ok_or_else(|| Error::wrong_type("alarm", id))?;
    machine.unschedule(machine.natural(number)?);
    Ok(true)
}

static SLEEP_ON: Native = native!(sleep_until);

/// The seconds since the machine was made.
fn uptime(machine: &Machine) -> f64 {
    machine.usage.since.elapsed().as_secs_f64()
}

/// `sleep(+Seconds)`
fn sleep(machine: &mut Machine, [seconds]: [Term; 1]) -> Next {
    let end = uptime(machine) + seconds_of(seconds)?;
    machine.streams.flush_all()?;
    sleep_until(machine, [machine.store.real(end)])
}

/// An interrupt gets a call to happen at. If that returns, as after the goal of an alarm, the sleep goes on.
fn sleep_until(machine: &mut Machine, [end]: [Term; 1]) -> Next {
    while let left = seconds_of(end)? - uptime(machine)
        && left > 0.0
    {
        if machine.alarm.is_interrupted() {
            machine.then(&SLEEP_ON, &[end]);
            return Ok(Step::Call(machine.idle));
        }
        std::thread::sleep(Duration::try_from_secs_f64(left).map_or(NAP, |left| left.min(NAP)));
    }
    Ok(Step::Proceed)
}
