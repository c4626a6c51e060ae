//! What a program can ask about a stream, and the positions that it can go back to.

use super::channel::Channel;
use super::streams::iso_name;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, control, det};
use crate::stream::{Buffering, EndAction, Mode};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    control!("stream_property", stream_property).in_library().only_if(|policies| policies.has_iso_streams),
    det!("set_stream_position", set_stream_position).in_library().only_if(|policies| policies.has_iso_streams),
    // The default dialect got them later, so there a program may have its own use for the names.
    control!("stream_property", stream_property).extension().only_if(|policies| !policies.has_iso_streams),
    det!("set_stream_position", set_stream_position).extension().only_if(|policies| !policies.has_iso_streams),
];

pub const MODES: [(&str, Mode); 4] =
    [("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
pub const END_ACTIONS: [(&str, EndAction); 3] =
    [("eof_code", EndAction::EndCode), ("error", EndAction::Error), ("reset", EndAction::Reset)];
pub const BUFFERINGS: [(&str, Buffering); 3] =
    [("full", Buffering::WhenFull), ("line", Buffering::ByLine), ("false", Buffering::AtOnce)];

const PROPERTIES: [(&str, usize); 15] = [
    ("file_name", 1),
    ("mode", 1),
    ("input", 0),
    ("output", 0),
    ("alias", 1),
    ("position", 1),
    ("end_of_stream", 1),
    ("eof_action", 1),
    ("reposition", 1),
    ("type", 1),
    ("file_no", 1),
    ("buffer", 1),
    ("encoding", 1),
    ("newline", 1),
    ("tty", 1),
];
/// SWI-Prolog has these too. Asking for one is no error, and fails.
const ABSENT: [&str; 10] = [
    "bom",
    "buffer_size",
    "close_on_abort",
    "close_on_exec",
    "error",
    "locale",
    "nlink",
    "representation_errors",
    "timeout",
    "write_errors",
];

const POSITION: &str = "$stream_position";

/// A place in a stream.
#[derive(Clone, Copy)]
pub struct Position {
    /// In bytes.
    pub offset: u64,
    /// Counted from 1.
    pub line: u64,
    pub column: usize,
}

impl Position {
    /// SWI-Prolog's term has a count of characters first. That is not kept here, and the offset stands in for it.
    pub fn term(self, machine: &mut Machine) -> Term {
        let name = machine.store.atoms.intern(POSITION);
        let parts =
            [self.offset, self.line, self.column as u64, self.offset].map(|part| machine.store.integer(part as i64));
        machine.store.compound(name, &parts)
    }
}

pub fn named<T: Copy>(names: &[(&str, T)], name: &str) -> Option<T> {
    names.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
}

fn name_in<T: PartialEq>(names: &[(&'static str, T)], value: T) -> Option<&'static str> {
    names.iter().find(|(_, named)| *named == value).map(|&(name, _)| name)
}

/// The arguments with which a stream has the property `key`: one row for each time that it has it.
fn values(machine: &mut Machine, stream: &str, key: &str) -> Result<Vec<Option<Term>>> {
    let description = machine.streams.describe(stream)?;
    let properties = description.properties;
    let word = match key {
        "input" | "output" => {
            let holds = if key == "input" { description.is_input } else { description.is_output };
            return Ok(holds.then_some(None).into_iter().collect());
        }
        "alias" => return Ok(description.aliases.iter().map(|alias| Some(machine.store.atom(alias))).collect()),
        "position" if description.is_input && !description.is_output => {
            let input = machine.streams.input_named(stream)?;
            let position = Position { offset: input.offset(), line: input.line_ends() + 1, column: input.column() };
            return Ok(vec![Some(position.term(machine))]);
        }
        "position" if description.can_reposition => {
            let (offset, column) = (machine.streams.position(stream)?, machine.streams.output_named(stream)?.column());
            return Ok(vec![Some(Position { offset, line: 1, column }.term(machine))]);
        }
        "end_of_stream" if properties.is_past_end => Some("past"),
        // Finding out must not wait for someone to type.
        "end_of_stream" if description.is_input => {
            let is_standard = properties.end_action == EndAction::Reset && !description.can_reposition;
            Some(if !is_standard && machine.streams.input_named(stream)?.at_end()? { "at" } else { "not" })
        }
        "file_name" => description.file_name.as_deref(),
        "mode" => {
            name_in(&MODES, properties.mode.unwrap_or(if description.is_input { Mode::Read } else { Mode::Write }))
        }
        "eof_action" => name_in(&END_ACTIONS, properties.end_action),
        "reposition" => Some(if description.can_reposition { "true" } else { "false" }),
        "type" => Some(if properties.is_binary == Some(true) { "binary" } else { "text" }),
        "file_no" => {
            return Ok(description.descriptor.iter().map(|&number| Some(Term::small(number.into()))).collect());
        }
        "buffer" => name_in(&BUFFERINGS, description.buffering),
        "encoding" => return Ok(vec![Some(machine.store.atom(&description.encoding.name()))]),
        "newline" => Some(if description.writes_returns { "dos" } else { "posix" }),
        "tty" => description.is_terminal.then_some("true"),
        _ => None,
    };
    Ok(word.map(|word| Some(machine.store.atom(word))).into_iter().collect())
}

/// `stream_property(?Stream, ?Property)`
fn stream_property(machine: &mut Machine, [stream, property]: [Term; 2]) -> Next {
    // The aliases of the current streams are not listed with the others, but can be asked for.
    let alias = machine.store.atoms.find("alias").and_then(|name| machine.store.arguments_of(property, name));
    if let Some(alias) = alias.and_then(|[alias]| machine.atom_text(alias).ok()).filter(|_| stream.is_unbound())
        && let meant = machine.streams.name_meant_by(alias)
        && meant != alias
    {
        let name = iso_name(meant).to_owned();
        let name = machine.store.atom(&name);
        return Ok(machine.unify(stream, name).into());
    }
    let names = match stream.as_atom() {
        Some(name) => Channel::named(machine, stream).map(|_| vec![machine.store.atoms.text(name).into()])?,
        None if stream.is_unbound() => machine.streams.open_names(),
        None => return Err(Error::domain("stream", stream)),
    };
    let asked = machine.store.callable(property).map(|asked| (machine.store.atoms.text(asked.name()), asked.arity()));
    let keys: Vec<_> = PROPERTIES.into_iter().filter(|&key| property.is_unbound() || asked == Some(key)).collect();
    if keys.is_empty() && !asked.is_some_and(|(name, arity)| arity == 1 && ABSENT.contains(&name)) {
        return Err(Error::domain("stream_property", property));
    }
    let mut solutions = Vec::new();
    for name in names {
        machine.streams.describe(&name)?;
        for &(key, _) in &keys {
            for value in values(machine, &name, key)? {
                let (name, key) = (machine.store.atom(&name), machine.store.atoms.intern(key));
                solutions.push(machine.store.cons(name, machine.store.compound(key, value.as_slice())));
            }
        }
    }
    machine.unify_each(machine.store.cons(stream, property), solutions)
}

/// `set_stream_position(+Stream, +Position)`
fn set_stream_position(machine: &mut Machine, [stream, position]: [Term; 2]) -> Outcome {
    Channel::named(machine, stream)?;
    let functor = machine.store.atoms.intern(POSITION);
    if position.is_unbound() {
        return Err(Error::instantiation());
    }
    let count = |term: Term| u64::try_from(term.as_small()?).ok();
    let parts =
        machine.store.arguments_of(position, functor).and_then(|[_, line, _, offset]| count(offset).zip(count(line)));
    let (offset, line) = parts.ok_or_else(|| Error::domain("stream_position", position))?;
    let name = machine.atom_text(stream)?.to_owned();
    if !machine.streams.describe(&name)?.can_reposition {
        return Err(Error::new(ErrorNumber::NotSeekable, Formal::Permission("reposition", "stream", stream)));
    }
    machine.streams.go_back(&name, offset, line.saturating_sub(1))?;
    Ok(true)
}
