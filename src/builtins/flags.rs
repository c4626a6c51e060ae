//! The switches that are `on` or `off`, such as `warn/1`, and the library's flags.

use super::session::CommandLine;
use super::text::atom_list;
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Error, Formal, Machine, Next, Outcome, Result, Step, Unknown, Warning, Warnings, control, det,
};
use crate::syntax::{DoubleQuotes, Style};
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
    det!("set_prolog_flag", set_prolog_flag).in_library(),
    control!("current_prolog_flag", current_prolog_flag).in_library(),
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

const UNKNOWN: &[(&str, Unknown)] =
    &[("warning", Unknown::Warning), ("fail", Unknown::Fail), ("error", Unknown::Error)];
const DOUBLE_QUOTES: &[(&str, DoubleQuotes)] =
    &[("codes", DoubleQuotes::Codes), ("chars", DoubleQuotes::Chars), ("atom", DoubleQuotes::Atom)];
const WRITE_STYLE: &[(&str, Style)] = &[("hu", Style::Hu), ("iso", Style::Iso)];
const FLAGS: [&str; 6] = ["argv", "bounded", "double_quotes", "unknown", "version", "write_style"];

/// `set_prolog_flag(+Flag, +Value)`
fn set_prolog_flag(machine: &mut Machine, [flag, value]: [Term; 2]) -> Outcome {
    match machine.atom_text(flag)? {
        "unknown" => machine.flags.unknown = choice(machine, UNKNOWN, flag, value)?,
        "double_quotes" => machine.flags.double_quotes = choice(machine, DOUBLE_QUOTES, flag, value)?,
        "write_style" => machine.flags.write_style = choice(machine, WRITE_STYLE, flag, value)?,
        name if FLAGS.contains(&name) => {
            return Err(Error::new(ErrorNumber::BadArgument, Formal::Permission("modify", "flag", flag)));
        }
        _ if value.is_unbound() => return Err(Error::instantiation()),
        // Programs for other Prologs set flags that mean nothing here, and an error would end their loading.
        _ => machine
            .warn(Warning::Other, &format!("there is no flag {}; the setting is ignored", machine.abridged(flag)))?,
    }
    Ok(true)
}

fn choice<T: Copy>(machine: &Machine, choices: &[(&str, T)], flag: Term, value: Term) -> Result<T> {
    if value.is_unbound() {
        return Err(Error::instantiation());
    }
    let chosen = choices.iter().find(|(name, _)| machine.atom_text(value).is_ok_and(|text| text == *name));
    chosen.map(|&(_, chosen)| chosen).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Error::domain("flag_value", machine.store.compound(atoms::PLUS, &[flag, value]))
            .with_note(format!("the values are {}", names.join(", ")))
    })
}

/// `current_prolog_flag(?Flag, ?Value)`
fn current_prolog_flag(machine: &mut Machine, [flag, value]: [Term; 2]) -> Next {
    if !flag.is_unbound() {
        let name = machine.atom_text(flag)?.to_owned();
        return Ok(value_of(machine, &name).is_some_and(|found| machine.unify(value, found)).into());
    }
    let pairs = FLAGS.map(|name| {
        let pair = [machine.store.atom(name), value_of(machine, name)?];
        Some(machine.store.compound(atoms::MINUS, &pair))
    });
    machine.unify_each(machine.store.compound(atoms::MINUS, &[flag, value]), pairs.into_iter().flatten())
}

fn value_of(machine: &mut Machine, flag: &str) -> Option<Term> {
    fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> Option<&'static str> {
        choices.iter().find(|(_, choice)| *choice == value).map(|&(name, _)| name)
    }
    let word = match flag {
        "unknown" => name_of(UNKNOWN, machine.flags.unknown)?,
        "double_quotes" => name_of(DOUBLE_QUOTES, machine.flags.double_quotes)?,
        "write_style" => name_of(WRITE_STYLE, machine.flags.write_style)?,
        "bounded" => "false",
        "version" => {
            let parts = env!("CARGO_PKG_VERSION").split('.').take(3);
            return Some(Term::small(parts.fold(0, |number, part| number * 100 + part.parse().unwrap_or(0))));
        }
        "argv" => {
            let arguments = machine.state::<CommandLine>().arguments.clone();
            return Some(atom_list(machine, arguments.iter().map(String::as_str)));
        }
        _ => return None,
    };
    Some(machine.store.atom(word))
}
