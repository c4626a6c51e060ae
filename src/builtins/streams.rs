//! Opening, naming, choosing and closing streams.

use super::channel::Channel;
use super::options::settings;
use super::windows::{window_description, window_term};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::stream::{Assignment, Encoding, Mode, OpenOptions, StreamResult, Streams};
use crate::term::{Compound, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("see", see),
    det!("seen", seen),
    det!("seeing", seeing),
    det!("tell", tell),
    det!("told", told),
    det!("telling", telling),
    det!("open", open),
    det!("close", close),
    det!("seek", seek),
    det!("assign", assign),
    det!("isatty", isatty).addition(),
    det!("$linenumber", line_number).addition(),
    det!("open", open_fresh).in_library(),
    det!("open", open_with_options).in_library(),
    det!("close", close_with_options).in_library(),
    det!("current_input", current_input).in_library(),
    det!("current_output", current_output).in_library(),
    det!("set_input", set_input).in_library(),
    det!("set_output", set_output).in_library(),
];

/// Applies `operation` to the stream that the atom `name` names.
fn with_name<T>(
    machine: &mut Machine,
    name: Term,
    operation: impl FnOnce(&mut Streams, &str) -> StreamResult<T>,
) -> Result<T> {
    let name = machine.atom(name)?;
    Ok(operation(&mut machine.streams, machine.core.store.atoms.text(name))?)
}

/// Unifies `term` with the name of a stream. Streams know only spellings, so a hidden atom matches as well.
fn unify_name(machine: &mut Machine, term: Term, name: fn(&Streams) -> &str) -> bool {
    let name = name(&machine.streams);
    if let Some(atom) = term.as_atom() {
        return machine.store.atoms.text(atom) == name;
    }
    let name = machine.core.store.atom(name);
    machine.unify(term, name)
}

/// `see(+Stream)`
fn see(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, Streams::see).map(|()| true)
}

fn seen(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.streams.seen()?;
    Ok(true)
}

/// `seeing(?Stream)`
fn seeing(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Ok(unify_name(machine, name, Streams::seeing))
}

/// `tell(+Stream)`
fn tell(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, Streams::tell).map(|()| true)
}

fn told(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.streams.told()?;
    Ok(true)
}

/// `telling(?Stream)`
fn telling(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Ok(unify_name(machine, name, Streams::telling))
}

/// `current_input(?Stream)`
fn current_input(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    unify_iso_name(machine, name, Streams::seeing)
}

/// `current_output(?Stream)`
fn current_output(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    unify_iso_name(machine, name, Streams::telling)
}

/// Like [`unify_name`], but a standard stream is given its ISO name, with which `read/2` takes it for a stream.
fn unify_iso_name(machine: &mut Machine, term: Term, name: fn(&Streams) -> &str) -> Outcome {
    fn iso(name: &str) -> &str {
        match name {
            "stdin" => "user_input",
            "stdout" => "user_output",
            "stderr" => "user_error",
            other => other,
        }
    }
    let name = iso(name(&machine.streams));
    if term.is_unbound() {
        let name = machine.core.store.atom(name);
        return Ok(machine.unify(term, name));
    }
    Ok(iso(machine.atom_text(term).map_err(|_| Error::domain("stream", term))?) == name)
}

/// `set_input(+Stream)`
fn set_input(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Channel::named(name)?.reader(machine)?;
    see(machine, [name])
}

/// `set_output(+Stream)`
fn set_output(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Channel::named(name)?.writer(machine)?;
    tell(machine, [name])
}

/// `open(+Stream)`
fn open(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, Streams::open).map(|()| true)
}

/// `open(+File, +Mode, -Stream)`
fn open_fresh(machine: &mut Machine, [file, mode, stream]: [Term; 3]) -> Outcome {
    open_with_options(machine, [file, mode, stream, Term::NIL])
}

/// `open(+File, +Mode, -Stream, +Options)`: options of other systems are passed over.
fn open_with_options(machine: &mut Machine, [file, mode, stream, list]: [Term; 4]) -> Outcome {
    if file.as_atom().is_none() {
        return Err(if file.is_unbound() { Error::instantiation() } else { Error::domain("source_sink", file) });
    }
    let mode = match machine.atom_text(mode)? {
        "read" => Mode::Read,
        "write" => Mode::Write,
        "append" => Mode::Append,
        "update" => Mode::Update,
        _ => return Err(Error::domain("io_mode", mode)),
    };
    if !stream.is_unbound() {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Uninstantiation(stream)));
    }
    let mut options = OpenOptions::default();
    for setting in settings(machine, list, "stream_option")? {
        match setting.name.as_str() {
            "alias" => options.aliases.push(setting.word(machine)?.to_owned()),
            "type" => match setting.word(machine)? {
                "binary" => options.encoding = Some(Encoding::Bytes),
                "text" => {}
                _ => return Err(setting.unsuitable()),
            },
            "encoding" => {
                options.encoding =
                    Some(Encoding::from_name(setting.word(machine)?).ok_or_else(|| setting.unsuitable())?);
            }
            _ => {}
        }
    }
    let name = with_name(machine, file, |streams, file| streams.open_fresh(file, mode, &options))?;
    let name = machine.store.atom(&name);
    Ok(machine.unify(stream, name))
}

/// `close(+Stream)`
fn close(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, Streams::close).map(|()| true)
}

/// `close(+Stream, +Options)`: with `force(true)`, a stream that is not open or cannot be flushed is no error.
fn close_with_options(machine: &mut Machine, [name, list]: [Term; 2]) -> Outcome {
    let mut is_forced = false;
    for setting in settings(machine, list, "close_option")?.iter().filter(|setting| setting.name == "force") {
        is_forced = setting.boolean(machine)?;
    }
    with_name(machine, name, |streams, name| {
        streams.close(name).or_else(|error| if is_forced { Ok(()) } else { Err(error) })
    })?;
    Ok(true)
}

/// `seek(+Stream, ?Position)`
fn seek(machine: &mut Machine, [name, position]: [Term; 2]) -> Outcome {
    if position.is_unbound() {
        let offset = with_name(machine, name, Streams::position)?;
        return Ok(machine.unify(position, machine.store.integer(offset as i64)));
    }
    let offset = if position.as_atom() == Some(atoms::END) { None } else { Some(machine.integer(position)?) };
    with_name(machine, name, |streams, name| streams.seek(name, offset)).map(|()| true)
}

/// `assign(+Name, ?Target)`
fn assign(machine: &mut Machine, [name, target]: [Term; 2]) -> Outcome {
    if target.is_unbound() || machine.policies().reports_standard_assignments && is_window_pattern(machine, target) {
        let assigned = match machine.streams.reported_assignment(machine.atom_text(name)?) {
            Assignment::Name(other) if other == machine.atom_text(name)? => name,
            Assignment::Name(other) => machine.store.atom(&other),
            Assignment::Window(window) => window_term(machine, &window),
        };
        return Ok(machine.unify(target, assigned));
    }
    let assignment = match target.as_atom() {
        Some(other) => Assignment::Name(machine.store.atoms.text(other).to_owned()),
        None => Assignment::Window(window_description(machine, target)?),
    };
    with_name(machine, name, |streams, name| streams.assign(name, assignment)).map(|()| true)
}

/// Whether a term is a description of a window with variables in it.
fn is_window_pattern(machine: &Machine, term: Term) -> bool {
    let is_window = |compound: Compound| (machine.store.atoms.text(compound.name()), compound.arity()) == ("window", 6);
    machine.store.as_compound(term).is_some_and(is_window) && !machine.store.is_ground(term)
}

/// `isatty(+Stream)`
fn isatty(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, |streams, name| streams.is_terminal(name))
}

/// `$linenumber(?Count)`
fn line_number(machine: &mut Machine, [count]: [Term; 1]) -> Outcome {
    let line_ends = machine.streams.input()?.line_ends();
    Ok(machine.unify(count, Term::count(line_ends as usize)))
}
