//! The operating system: environment variables and other programs.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use super::text::{any_text, constant_text};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, State, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("getenv", getenv),
    det!("putenv", putenv),
    det!("system", system),
    det!("$getpid", process_number).addition(),
    det!("$error_string", error_string).addition(),
    det!("shell", shell).in_library(),
    det!("shell", shell_with_status).in_library(),
    det!("setenv", setenv).extension(),
    det!("unsetenv", unsetenv).extension(),
];

/// What the program has set or, with `None`, removed. The process's own environment stays as it is, because other
/// threads may be reading it.
#[derive(Default)]
struct EnvironmentVariables(BTreeMap<OsString, Option<OsString>>);

impl State for EnvironmentVariables {}

/// An atom or a number as the operating system takes it.
fn native_text(machine: &Machine, constant: Term) -> Result<OsString> {
    without_zero(machine, &constant_text(machine, constant)?, constant)
}

fn without_zero(machine: &Machine, text: &str, culprit: Term) -> Result<OsString> {
    if text.contains('\0') {
        return Err(Error::domain("text_without_character_0", culprit));
    }
    Ok(machine.streams.native(text))
}

/// The value of an environment variable, as the program sees it.
pub fn variable(machine: &mut Machine, name: &str) -> Option<String> {
    let name = machine.streams.native(name);
    let changed = machine.state::<EnvironmentVariables>().0.get(&name).cloned();
    changed.unwrap_or_else(|| std::env::var_os(&name)).map(|value| machine.streams.text_of(&value))
}

fn set_variable(machine: &mut Machine, name: Term, value: Option<Term>) -> Outcome {
    let spelling = any_text(machine, name)?;
    if spelling.is_empty() || spelling.contains('=') {
        return Err(Error::domain("variable_name", name));
    }
    let name = without_zero(machine, &spelling, name)?;
    let value = value.map(|value| without_zero(machine, &any_text(machine, value)?, value)).transpose()?;
    machine.state::<EnvironmentVariables>().0.insert(name, value);
    Ok(true)
}

/// `getenv(?Value, +Name)`, or as SWI-Prolog has it `getenv(+Name, ?Value)`.
fn getenv(machine: &mut Machine, [first, second]: [Term; 2]) -> Outcome {
    let (name, value) = if machine.policies().has_swi_predicates { (first, second) } else { (second, first) };
    let name = machine.name_text(name).and_then(|text| without_zero(machine, text, name).map(|_| text.to_owned()))?;
    let Some(found) = variable(machine, &name) else { return Ok(false) };
    let found = machine.store.atom(&found);
    Ok(machine.unify(value, found))
}

/// `putenv(+Value, +Name)`, or in the classic dialect `putenv(+Name, +Value)`.
fn putenv(machine: &mut Machine, [first, second]: [Term; 2]) -> Outcome {
    let (name, value) = if machine.policies().putenv_takes_name_first { (first, second) } else { (second, first) };
    machine.name_text(value)?;
    machine.name_text(name)?;
    set_variable(machine, name, Some(value))
}

/// `setenv(+Name, +Value)`
fn setenv(machine: &mut Machine, [name, value]: [Term; 2]) -> Outcome {
    set_variable(machine, name, Some(value))
}

/// `unsetenv(+Name)`
fn unsetenv(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    set_variable(machine, name, None)
}

/// Runs a program to its end, and gives its status as a shell would.
pub fn run(machine: &mut Machine, command: &mut Command) -> Result<i32> {
    machine.streams.release_terminal()?;
    for (name, value) in &machine.state::<EnvironmentVariables>().0 {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    if let Some(folder) = machine.streams.folder() {
        command.current_dir(folder);
    }
    Ok(match command.status() {
        Ok(status) => status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => 127,
        Err(_) => 126,
    })
}

fn run_in_shell(machine: &mut Machine, line: OsString) -> Result<i32> {
    run(machine, Command::new("/bin/sh").arg("-c").arg(line))
}

/// `system(+Words)`
fn system(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    let words: Vec<OsString> =
        machine.list(list)?.into_iter().map(|word| native_text(machine, word)).collect::<Result<_>>()?;
    let (program, arguments) = words.split_first().ok_or_else(|| Error::domain("non_empty_list", list))?;
    let status = if machine.policies().system_uses_shell {
        run_in_shell(machine, words.join(" ".as_ref()))
    } else {
        run(machine, Command::new(program).args(arguments))
    };
    Ok(status? == 0)
}

/// `shell(+Command)`
fn shell(machine: &mut Machine, [line]: [Term; 1]) -> Outcome {
    shell_with_status(machine, [line, Term::small(0)])
}

/// `shell(+Command, -Status)`
fn shell_with_status(machine: &mut Machine, [line, status]: [Term; 2]) -> Outcome {
    let found = run_in_shell(machine, native_text(machine, line)?)?;
    Ok(machine.unify(status, Term::small(found.into())))
}

/// `$getpid(?Number)`
fn process_number(machine: &mut Machine, [number]: [Term; 1]) -> Outcome {
    Ok(machine.unify(number, Term::small(std::process::id().into())))
}

/// `$error_string(?Text, +Number)`: fails for a number that no error has.
fn error_string(machine: &mut Machine, [text, number]: [Term; 2]) -> Outcome {
    let number = u32::try_from(machine.integer(number)?).ok().map(ErrorNumber::from_value);
    let Some(found) = number.and_then(ErrorNumber::text) else { return Ok(false) };
    let found = machine.store.atom(found);
    Ok(machine.unify(text, found))
}
