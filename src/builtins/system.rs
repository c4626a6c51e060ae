//! The operating system: environment variables, other programs and files.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use super::text::{constant_text, file_text};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, State, det};
use crate::stream::StreamError;
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("getenv", getenv),
    det!("putenv", putenv),
    det!("system", system),
    det!("$getpid", process_number).addition(),
    det!("$error_string", error_string).addition(),
    det!("shell", shell).in_library(),
    det!("shell", shell_with_status).in_library(),
    det!("exists_file", exists_file).in_library(),
    det!("delete_file", delete_file).in_library(),
];

/// What `putenv/2` has set. The process's own environment stays as it is, because other threads may be reading it.
#[derive(Default)]
struct EnvironmentVariables(BTreeMap<OsString, OsString>);

impl State for EnvironmentVariables {}

/// An atom or a number as the operating system takes it.
fn native_text(machine: &Machine, constant: Term) -> Result<OsString> {
    match constant_text(machine, constant)? {
        text if text.contains('\0') => Err(Error::domain("text_without_character_0", constant)),
        text => Ok(machine.streams.path(&text).into()),
    }
}

/// `getenv(?Value, +Name)`, or as SWI-Prolog has it `getenv(+Name, ?Value)`.
fn getenv(machine: &mut Machine, [first, second]: [Term; 2]) -> Outcome {
    let (name, value) = if machine.policies().has_swi_predicates { (first, second) } else { (second, first) };
    let name = machine.name_text(name).and(native_text(machine, name))?;
    let found = machine.state::<EnvironmentVariables>().0.get(&name).cloned().or_else(|| std::env::var_os(&name));
    let Some(found) = found else { return Ok(false) };
    let found = machine.core.store.atom(&machine.streams.text_of(&found));
    Ok(machine.unify(value, found))
}

/// `putenv(+Value, +Name)`, or in the classic dialect `putenv(+Name, +Value)`.
fn putenv(machine: &mut Machine, [first, second]: [Term; 2]) -> Outcome {
    let (name, value) = if machine.policies().putenv_takes_name_first { (first, second) } else { (second, first) };
    machine.name_text(value)?;
    let spelling = machine.name_text(name)?;
    if spelling.is_empty() || spelling.contains('=') {
        return Err(Error::domain("variable_name", name));
    }
    let (name, value) = (native_text(machine, name)?, native_text(machine, value)?);
    machine.state::<EnvironmentVariables>().0.insert(name, value);
    Ok(true)
}

/// Runs a program to its end, and gives its status as a shell would.
fn run(machine: &mut Machine, command: &mut Command) -> Result<i32> {
    machine.streams.release_terminal()?;
    Ok(match command.envs(&machine.state::<EnvironmentVariables>().0).status() {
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

/// `exists_file(+File)`
fn exists_file(machine: &mut Machine, [file]: [Term; 1]) -> Outcome {
    Ok(machine.streams.path(&file_text(machine, file)?).is_file())
}

/// `delete_file(+File)`
fn delete_file(machine: &mut Machine, [file]: [Term; 1]) -> Outcome {
    let name = &*file_text(machine, file)?;
    let Err(cause) = std::fs::remove_file(machine.streams.path(name)) else { return Ok(true) };
    let formal = match cause.kind() {
        ErrorKind::NotFound => Formal::Existence("file", file),
        _ => Formal::Permission("delete", "file", file),
    };
    Err(Error::new(ErrorNumber::CannotOpen, formal).with_note(StreamError::CannotOpen(name.into(), cause).to_string()))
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
