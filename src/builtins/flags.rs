//! The switches that are `on` or `off`, such as `warn/1`.

use super::text::atom_list;
use crate::machine::{Builtin, Error, Machine, Next, Outcome, Result, Step, Warning, Warnings, control, det};
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("warn", warn),
    control!("occur_check", occur_check),
    det!("fileerrors", file_errors),
    det!("fileerrors", set_file_errors::<true>),
    det!("nofileerrors", set_file_errors::<false>),
    det!("echo", echo),
    det!("log", log),
    det!("log", set_log::<true>),
    det!("nolog", set_log::<false>),
    det!("sysmode", system_mode),
];

/// The state that a switch is to have: `on`, `off`, or the `present` one, which an unbound `state` is given.
pub fn switch(machine: &Machine, state: Term, present: bool) -> Result<bool> {
    if state.is_unbound() {
        machine.unify(state, if present { atoms::ON } else { atoms::OFF }.into());
    }
    match machine.atom_text(state) {
        Ok("on") => Ok(true),
        Ok("off") => Ok(false),
        _ => Err(Error::domain("on_or_off", state)),
    }
}

/// `fileerrors(?State)`
fn file_errors(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    machine.flags.file_errors = switch(machine, state, machine.flags.file_errors)?;
    Ok(true)
}

fn set_file_errors<const ON: bool>(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.flags.file_errors = ON;
    Ok(true)
}

/// `echo(?State)`
fn echo(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    let is_on = switch(machine, state, machine.streams.echo())?;
    machine.streams.set_echo(is_on);
    Ok(true)
}

/// `log(?State)`
fn log(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    let is_on = switch(machine, state, machine.streams.logging())?;
    machine.streams.set_logging(is_on);
    Ok(true)
}

fn set_log<const ON: bool>(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.streams.set_logging(ON);
    Ok(true)
}

/// `sysmode(?State)`
fn system_mode(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    machine.flags.system_mode = switch(machine, state, machine.flags.system_mode)?;
    Ok(true)
}

/// `warn(?State)`. The classic dialect reports a list of the kinds that are on, and takes one too.
fn warn(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    let present = machine.flags.warnings;
    if machine.policies().has_warning_kinds {
        if state.is_unbound() {
            let kinds = atom_list(
                machine,
                Warnings::NAMES.into_iter().filter(|&(_, kind)| present.has(kind)).map(|(name, _)| name),
            );
            return Ok(machine.unify(state, kinds));
        }
        let kind_named =
            |name: Term| Warnings::NAMES.into_iter().find(|(known, _)| machine.atom_text(name).ok() == Some(known));
        let kinds = |names: Vec<Term>| names.into_iter().map(|name| Some(kind_named(name)?.1)).collect();
        if let Some(warnings) = machine.list(state).ok().and_then(kinds) {
            machine.flags.warnings = warnings;
            return Ok(true);
        }
    }
    machine.flags.warnings = Warnings::all(switch(machine, state, present.has(Warning::Other))?);
    Ok(true)
}

/// `occur_check(?State)`. It is no `det!` built-in, so that compiled code is left and entered anew.
fn occur_check(machine: &mut Machine, [state]: [Term; 1]) -> Next {
    machine.occurs_check = switch(machine, state, machine.occurs_check)?;
    Ok(Step::Proceed)
}
