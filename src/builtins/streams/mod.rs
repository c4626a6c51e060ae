//! Opening, naming, choosing, changing and closing streams.

mod adjusting;
mod terminal;

use super::channel::{Channel, Content};
use super::options::settings;
use super::stream_properties::{END_ACTIONS, MODES, named};
use super::text::file_text;
use super::text::strings::{proper_text, with_strings};
use super::windows::{window_description, window_term};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, State, det};
use crate::stream::{Assignment, Encoding, Mode, OpenOptions, StreamError, StreamResult, Streams, is_hu_name};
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
    with_strings(det!("open_string", open_string)),
    det!("is_stream", is_stream).extension(),
    det!("set_stream", adjusting::set_stream).extension(),
    det!("get_single_char", terminal::get_single_char).extension(),
    det!("prompt", terminal::prompt).extension(),
    det!("prompt1", terminal::prompt1).extension(),
    det!("tty_size", terminal::tty_size).extension(),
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
    let name = if machine.policies().has_iso_streams && matches!(iso_name(name), "user_input" | "user_output") {
        "user"
    } else {
        name
    };
    if let Some(atom) = term.as_atom() {
        return machine.store.atoms.text(atom) == name;
    }
    let name = machine.core.store.atom(name);
    machine.unify(term, name)
}

/// The text that names a file to open. Where HU-Prolog's standard names mean nothing, they are files like any other.
fn name_to_open(machine: &Machine, file: Term) -> Result<String> {
    let name = file_text(machine, file)?;
    Ok(match machine.policies().has_iso_streams {
        true if is_hu_name(&name) => format!("./{name}"),
        true => machine.streams.name_meant_by(&name).to_owned(),
        false => name.into_owned(),
    })
}

/// The names that were current before each `see/1` and each `tell/1` that has not been ended, oldest first.
#[derive(Default)]
struct Earlier([Vec<String>; 2]);

impl State for Earlier {}

/// What `see/1` and `tell/1` differ in.
struct Side {
    index: usize,
    current: fn(&Streams) -> &str,
    select: fn(&mut Streams, &str) -> StreamResult<()>,
    close: fn(&mut Streams) -> StreamResult<()>,
}

const INPUT: Side = Side { index: 0, current: Streams::seeing, select: Streams::see, close: Streams::seen };
const OUTPUT: Side = Side { index: 1, current: Streams::telling, select: Streams::tell, close: Streams::told };

impl Side {
    fn begin(&self, machine: &mut Machine, name: Term) -> Outcome {
        let (name, before) = (name_to_open(machine, name)?, (self.current)(&machine.streams).to_owned());
        (self.select)(&mut machine.streams, &name)?;
        if machine.policies().has_iso_streams {
            let earlier = &mut machine.state::<Earlier>().0[self.index];
            earlier.retain(|other| *other != before);
            earlier.push(before);
        }
        Ok(true)
    }

    /// Makes a stream that is known to be open the current one.
    fn choose(&self, machine: &mut Machine, name: Term) -> Outcome {
        let name = machine.streams.name_meant_by(machine.atom_text(name)?).to_owned();
        (self.select)(&mut machine.streams, &name)?;
        Ok(true)
    }

    /// Closes the current stream, and goes back to the last earlier one that is still open, if any were noted.
    fn end(&self, machine: &mut Machine) -> Outcome {
        (self.close)(&mut machine.streams)?;
        while let Some(name) = machine.state::<Earlier>().0[self.index].pop() {
            if machine.streams.is_open(&name) && (self.select)(&mut machine.streams, &name).is_ok() {
                break;
            }
        }
        Ok(true)
    }
}

/// `see(+Stream)`
fn see(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    INPUT.begin(machine, name)
}

fn seen(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    INPUT.end(machine)
}

/// `seeing(?Stream)`
fn seeing(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Ok(unify_name(machine, name, Streams::seeing))
}

/// `tell(+Stream)`
fn tell(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    OUTPUT.begin(machine, name)
}

fn told(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    OUTPUT.end(machine)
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

/// The name that ISO Prolog has for a standard stream, or else `name` itself.
pub fn iso_name(name: &str) -> &str {
    match name {
        "stdin" => "user_input",
        "stdout" => "user_output",
        "stderr" => "user_error",
        other => other,
    }
}

/// Like [`unify_name`], but a standard stream is given its ISO name, with which `read/2` takes it for a stream.
fn unify_iso_name(machine: &mut Machine, term: Term, name: fn(&Streams) -> &str) -> Outcome {
    let name = iso_name(name(&machine.streams));
    if term.is_unbound() {
        let name = machine.core.store.atom(name);
        return Ok(machine.unify(term, name));
    }
    let given =
        machine.atom_text(term).map_err(|_| Error::domain(machine.either("stream", "stream_or_alias"), term))?;
    let given = machine.streams.name_meant_by(given);
    if machine.policies().has_iso_streams && !machine.streams.is_open(given) {
        return Err(Box::new(StreamError::NotOpen(given.into())).into());
    }
    Ok(iso_name(given) == name)
}

/// `set_input(+Stream)`
fn set_input(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Channel::named(machine, name)?.reader_of(machine, Content::Either)?;
    INPUT.choose(machine, name)
}

/// `set_output(+Stream)`
fn set_output(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    Channel::named(machine, name)?.writer_of(machine, Content::Either)?;
    OUTPUT.choose(machine, name)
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
    let path = name_to_open(machine, file);
    let path = path.map_err(|error| if file.is_unbound() { error } else { Error::domain("source_sink", file) })?;
    let mode = named(&MODES, machine.atom_text(mode)?).ok_or_else(|| Error::domain("io_mode", mode))?;
    if !stream.is_unbound() {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Uninstantiation(stream)));
    }
    let (mut options, mut wants_mark) = (OpenOptions::default(), false);
    for setting in settings(machine, list, "stream_option")? {
        match setting.name.as_str() {
            "alias" => options.aliases.push(setting.word(machine)?.to_owned()),
            "type" => match setting.word(machine)? {
                "binary" => (options.encoding, options.is_binary) = (Some(Encoding::Bytes), true),
                "text" => {}
                _ => return Err(setting.unsuitable()),
            },
            "eof_action" if machine.policies().has_iso_streams => {
                options.end_action = named(&END_ACTIONS, setting.word(machine)?).ok_or_else(|| setting.unsuitable())?;
            }
            "reposition" if machine.policies().has_iso_streams => _ = setting.boolean(machine)?,
            "bom" if machine.policies().has_iso_streams => wants_mark = setting.boolean(machine)?,
            "encoding" => {
                options.encoding =
                    Some(Encoding::from_name(setting.word(machine)?).ok_or_else(|| setting.unsuitable())?);
            }
            _ => {}
        }
    }
    let name = match machine.streams.open_fresh(&path, mode, &options).map_err(|error| *error) {
        Ok(name) => machine.store.atom(&name),
        Err(StreamError::AliasInUse(alias)) if machine.policies().has_iso_streams => {
            let (name, alias) = (machine.store.atoms.intern("alias"), machine.store.atom(&alias));
            let formal = Formal::Permission("open", "source_sink", machine.store.compound(name, &[alias]));
            return Err(Error::new(ErrorNumber::CannotOpen, formal));
        }
        Err(error) => return Err(Error::from(Box::new(error)).about_term(machine, file)),
    };
    let is_unicode =
        matches!(options.encoding, None | Some(Encoding::Utf8 | Encoding::Utf16Little | Encoding::Utf16Big));
    if wants_mark && is_unicode && mode == Mode::Write {
        with_name(machine, name, |streams, name| streams.output_named(name)?.write_char('\u{feff}'))?;
    }
    Ok(machine.unify(stream, name))
}

/// `open_string(+Text, -Stream)`
fn open_string(machine: &mut Machine, [text, stream]: [Term; 2]) -> Outcome {
    let text = proper_text(machine, text)?.into_owned();
    let name = machine.streams.open_text(&text);
    let name = machine.store.atom(&name);
    Ok(machine.unify(stream, name))
}

/// `close(+Stream)`
fn close(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    machine.policies().has_iso_streams.then(|| Channel::named(machine, name)).transpose()?;
    with_name(machine, name, Streams::close).map(|()| true)
}

/// `close(+Stream, +Options)`: with `force(true)`, a stream that cannot be flushed is no error. Nor is one that is not
/// open, unless the streams are ISO's.
fn close_with_options(machine: &mut Machine, [name, list]: [Term; 2]) -> Outcome {
    machine.policies().has_iso_streams.then(|| Channel::named(machine, name)).transpose()?;
    let mut is_forced = false;
    for setting in settings(machine, list, "close_option")?.iter().filter(|setting| setting.name == "force") {
        is_forced = setting.boolean(machine)?;
    }
    let must_be_open = machine.policies().has_iso_streams;
    with_name(machine, name, |streams, name| match streams.close(name) {
        Err(error) if is_forced && !(must_be_open && matches!(*error, StreamError::NotOpen(_))) => Ok(()),
        outcome => outcome,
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

/// `is_stream(@Term)`: `user` is none, since it stands for two.
fn is_stream(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    let is_open = |name| name != "user" && machine.streams.is_stream(name);
    Ok(Channel::named(machine, name).is_ok() && machine.atom_text(name).is_ok_and(is_open))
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
