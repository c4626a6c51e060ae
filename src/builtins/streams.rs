//! Opening, naming, choosing and closing streams, and the switches that concern them.

use super::channel::Channel;
use super::options::settings;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::stream::{
    Assignment, Attribute, Encoding, Mode, OpenOptions, StreamResult, Streams, WindowSpec, terminal_size,
};
use crate::term::{Term, atoms};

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
    det!("window", window),
    det!("fileerrors", file_errors),
    det!("fileerrors", set_file_errors::<true>),
    det!("nofileerrors", set_file_errors::<false>),
    det!("echo", echo),
    det!("log", log),
    det!("log", set_log::<true>),
    det!("nolog", set_log::<false>),
    det!("isatty", isatty).addition(),
    det!("$lines", lines).addition(),
    det!("$columns", columns).addition(),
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
    Ok(operation(&mut machine.streams, machine.store.atoms.text(name))?)
}

/// Unifies `term` with the name of a stream. Streams know only spellings, so a hidden atom matches as well.
fn unify_name(machine: &mut Machine, term: Term, name: fn(&Streams) -> &str) -> bool {
    let name = name(&machine.streams);
    if let Some(atom) = term.as_atom() {
        return machine.store.atoms.text(atom) == name;
    }
    let name = machine.store.atom(name);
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
        let name = machine.store.atom(name);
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
        return Err(Error::new(2, Formal::Uninstantiation(stream)));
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
    if target.is_unbound() {
        let assigned = match machine.streams.assignment(machine.atom_text(name)?) {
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

/// What `window(X, Y, Width, Height, Title, Attributes)` describes. The four numbers are evaluated.
fn window_description(machine: &mut Machine, term: Term) -> Result<WindowSpec> {
    let window = machine.store.atoms.intern("window");
    let [x, y, width, height, title, attributes] =
        machine.store.arguments_of(term, window).ok_or_else(|| Error::wrong_type("stream_or_window", term))?;
    let [x, y, width, height] = [x, y, width, height].map(|number| machine.evaluate_integer(number));
    let attribute = |term: Term| {
        let compound = machine.store.callable(term).filter(|compound| compound.arity() <= 1)?;
        let argument = compound.arguments().next().map(|argument| match argument.as_atom() {
            Some(atom) => machine.store.atoms.text(atom).to_owned(),
            None => machine.abridged(argument),
        });
        Some(Attribute { name: machine.store.atoms.text(compound.name()).to_owned(), argument })
    };
    Ok(WindowSpec {
        x: x?,
        y: y?,
        width: width?,
        height: height?,
        title: machine.atom_text(title)?.to_owned(),
        attributes: machine.list(attributes)?.into_iter().filter_map(attribute).collect(),
    })
}

fn window_term(machine: &mut Machine, window: &WindowSpec) -> Term {
    let store = &mut machine.store;
    let mut attributes = Vec::new();
    for Attribute { name, argument } in &window.attributes {
        let argument = argument.as_ref().map(|text| match text.parse() {
            Ok(number) => store.integer(number),
            Err(_) => store.atom(text),
        });
        let name = store.atoms.intern(name);
        attributes.push(store.compound(name, argument.as_slice()));
    }
    let [x, y, width, height] = [window.x, window.y, window.width, window.height].map(|number| store.integer(number));
    let (name, title) = (store.atoms.intern("window"), store.atom(&window.title));
    store.compound(name, &[x, y, width, height, title, store.list(attributes)])
}

fn window(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    Ok(machine.streams.has_windows())
}

/// `isatty(+Stream)`
fn isatty(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    with_name(machine, name, |streams, name| streams.is_terminal(name))
}

/// `$lines(?Rows)`
fn lines(machine: &mut Machine, [rows]: [Term; 1]) -> Outcome {
    Ok(machine.unify(rows, Term::count(terminal_size().1)))
}

/// `$columns(?Columns)`
fn columns(machine: &mut Machine, [columns]: [Term; 1]) -> Outcome {
    Ok(machine.unify(columns, Term::count(terminal_size().0)))
}

/// `$linenumber(?Count)`
fn line_number(machine: &mut Machine, [count]: [Term; 1]) -> Outcome {
    let line_ends = machine.streams.input()?.line_ends();
    Ok(machine.unify(count, Term::count(line_ends as usize)))
}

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
