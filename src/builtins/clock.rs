//! The calendar, the time of day and the processor's time.

use chrono::{Datelike, Local, Timelike, Utc};

use crate::machine::{Builtin, Machine, Outcome, State, cpu_seconds, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("date", date),
    det!("time", time),
    det!("weekday", weekday),
    det!("timer", timer),
    det!("get_time", get_time).in_library(),
];

fn unify_all<const N: usize>(machine: &Machine, terms: [Term; N], values: [u32; N]) -> Outcome {
    Ok(terms.into_iter().zip(values).all(|(term, value)| machine.unify(term, Term::small(value.into()))))
}

/// `date(?Year, ?Month, ?Day)`
fn date(machine: &mut Machine, parts: [Term; 3]) -> Outcome {
    let now = Local::now();
    unify_all(machine, parts, [now.year_ce().1, now.month(), now.day()])
}

/// `time(?Hour, ?Minute, ?Second)`
fn time(machine: &mut Machine, parts: [Term; 3]) -> Outcome {
    let now = Local::now();
    unify_all(machine, parts, [now.hour(), now.minute(), now.second()])
}

/// `weekday(?Number)`
fn weekday(machine: &mut Machine, number: [Term; 1]) -> Outcome {
    unify_all(machine, number, [Local::now().weekday().number_from_monday()])
}

/// `get_time(-Seconds)`
fn get_time(machine: &mut Machine, [seconds]: [Term; 1]) -> Outcome {
    Ok(machine.unify(seconds, machine.store.real(Utc::now().timestamp_micros() as f64 / 1e6)))
}

/// The value that `timer/1` was last set to, and the processor seconds that had been used then.
#[derive(Default)]
struct Timer {
    value: i64,
    set_at: f64,
}

impl State for Timer {}

/// `timer(+Start)` or `timer(-Now)`, in hundredths of a second.
fn timer(machine: &mut Machine, [hundredths]: [Term; 1]) -> Outcome {
    if !hundredths.is_unbound() {
        *machine.state() = Timer { value: machine.integer(hundredths)?, set_at: cpu_seconds() };
        return Ok(true);
    }
    let Timer { value, set_at } = *machine.state();
    let now = value.saturating_add(((cpu_seconds() - set_at) * 100.0) as i64);
    Ok(machine.unify(hundredths, machine.wrapped(machine.store.integer(now))))
}
