//! The session: the ways to leave a query or the system, the command line, and the version.

use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, State, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("halt", halt),
    det!("halt", halt_with).in_library(),
    det!("exit", exit),
    det!("end", end).only_if(|policies| !policies.has_plain_hook_names),
    det!("abort", abort),
    det!("abort", abort_as).addition(),
    det!("restart", restart),
    det!("argc", argc),
    det!("argv", argv),
    det!("version", version),
];

/// The product's name and version.
pub const VERSION: &str = concat!("huprolog ", env!("CARGO_PKG_VERSION"));

/// How the process was started. It is empty in an embedded engine.
#[derive(Default)]
pub struct CommandLine {
    /// The whole command line, with the command first.
    pub words: Vec<String>,
    /// The words that are left to the program: those after `--` or after a script.
    pub arguments: Vec<String>,
}

impl State for CommandLine {}

/// Whether `end/0` has asked the top level to leave.
#[derive(Default)]
pub struct EndRequested(pub bool);

impl State for EndRequested {}

fn halt(_: &mut Machine, []: [Term; 0]) -> Outcome {
    Err(Error::halt(0))
}

/// `halt(+Status)`
fn halt_with(machine: &mut Machine, [status]: [Term; 1]) -> Outcome {
    if machine.policies().has_iso_errors {
        machine.integer(status)?;
    }
    exit(machine, [status])
}

/// `exit(+Status)`
fn exit(machine: &mut Machine, [status]: [Term; 1]) -> Outcome {
    let value = machine.evaluate_integer(status)?;
    let out_of_range = |_| Error::domain("exit_status", status).with_note("an exit status lies between 0 and 255");
    Err(Error::halt(u8::try_from(value).map_err(out_of_range)?))
}

fn end(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    if !super::load::end_after_directive(machine) {
        machine.state::<EndRequested>().0 = true;
    }
    Ok(true)
}

fn abort(_: &mut Machine, []: [Term; 0]) -> Outcome {
    Err(Error::abort())
}

/// `abort(+Goal, +Number)`: raises the error as if `Goal` had.
fn abort_as(machine: &mut Machine, [goal, number]: [Term; 2]) -> Outcome {
    let value = u32::try_from(machine.evaluate_integer(number)?).ok().filter(|&value| value > 0);
    let number = value.map(ErrorNumber::from_value).ok_or_else(|| Error::domain("error_number", number))?;
    let formal = Formal::Term(machine.store.atom("system_error"));
    Err(Error::new(number, formal).in_goal(goal))
}

fn restart(_: &mut Machine, []: [Term; 0]) -> Outcome {
    Err(Error::restart())
}

/// `argc(?Count)`
fn argc(machine: &mut Machine, [count]: [Term; 1]) -> Outcome {
    let words = machine.state::<CommandLine>().words.len();
    Ok(machine.unify(count, Term::count(words)))
}

/// `argv(?Word, +Index)`
fn argv(machine: &mut Machine, [word, index]: [Term; 2]) -> Outcome {
    let position = usize::try_from(machine.evaluate_integer(index)?).ok();
    let text = position.and_then(|position| machine.state::<CommandLine>().words.get(position).cloned());
    let atom = machine.store.atom(&text.ok_or_else(|| Error::domain("command_line_index", index))?);
    Ok(machine.unify(word, atom))
}

fn version(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let channel = if machine.policies().has_swi_predicates {
        machine.streams.output_named("stderr")
    } else {
        machine.streams.output()
    };
    channel?.write_str(&format!("{VERSION}\n"))?;
    Ok(true)
}
