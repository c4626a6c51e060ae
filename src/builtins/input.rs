//! Input: terms, characters, lines and bytes.

use super::channel::{Channel, current, stream_first, tty};
use super::options::settings;

use super::reading::{read_clause, variable_names};
use super::text::{character_atom, only_character};
use crate::machine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::is_layout;
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    current!("read", read),
    tty!("ttyread", read),
    current!("read", read_with_names_or_from_stream),
    tty!("ttyread", read_with_names),
    current!("get0", get0),
    tty!("ttyget0", get0),
    stream_first!("get0", get0),
    current!("get", get),
    tty!("ttyget", get),
    stream_first!("get", get),
    current!("unget", unget),
    tty!("ttyunget", unget),
    current!("eof", eof),
    tty!("ttyeof", eof),
    current!("eoln", eoln),
    tty!("ttyeoln", eoln),
    current!("skip", skip),
    tty!("ttyskip", skip),
    stream_first!("skip", skip),
    current!("ask", ask),
    tty!("ttyask", ask),
    current!("wget0", wget0).addition(),
    current!("read_term", read_term).in_library(),
    stream_first!("read_term", read_term),
    current!("get_char", next_char::<TAKE>).in_library(),
    stream_first!("get_char", next_char::<TAKE>),
    current!("peek_char", next_char::<PEEK>).in_library(),
    stream_first!("peek_char", next_char::<PEEK>),
    current!("get_code", next_code::<TAKE>).in_library(),
    stream_first!("get_code", next_code::<TAKE>),
    current!("peek_code", next_code::<PEEK>).in_library(),
    stream_first!("peek_code", next_code::<PEEK>),
    current!("get_byte", next_byte::<TAKE>).in_library(),
    stream_first!("get_byte", next_byte::<TAKE>),
    current!("peek_byte", next_byte::<PEEK>).in_library(),
    stream_first!("peek_byte", next_byte::<PEEK>),
    current!("at_end_of_stream", eof).in_library(),
    stream_first!("at_end_of_stream", eof),
    stream_first!("read_line_to_codes", read_line_to_codes),
];

/// Whether what is read is taken from the stream, or left there.
const TAKE: bool = true;
const PEEK: bool = false;

/// The next term, or `None` at the end of input.
fn next_term(machine: &mut Machine, channel: Channel) -> Result<Option<Term>> {
    match channel {
        Channel::Current => read_clause(machine, None),
        Channel::Standard => read_clause(machine, Some("stdin")),
        Channel::Named(name) => {
            let name = machine.store.atoms.text(name).to_owned();
            read_clause(machine, Some(&name))
        }
    }
}

/// `read(?Term)`
fn read(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    let read = next_term(machine, channel)?;
    Ok(machine.unify(term, read.unwrap_or(atoms::END.into())))
}

/// `read(?Term, ?Names)`
fn read_with_names(machine: &mut Machine, channel: Channel, [term, names]: [Term; 2]) -> Outcome {
    let read = next_term(machine, channel)?;
    let pairs = variable_names(machine, read, |_| true);
    Ok(machine.unify(term, read.unwrap_or(atoms::END.into())) && machine.unify(names, pairs))
}

/// `read/2` is HU-Prolog's, unless its first argument is the name of an ISO stream.
fn read_with_names_or_from_stream(machine: &mut Machine, channel: Channel, [first, second]: [Term; 2]) -> Outcome {
    match first.as_atom().filter(|&name| machine.streams.is_iso_name(machine.store.atoms.text(name))) {
        Some(stream) => read_term(machine, Channel::Named(stream), [second, Term::NIL]),
        None => read_with_names(machine, channel, [first, second]),
    }
}

/// `read_term(?Term, +Options)`: options of other systems are passed over.
fn read_term(machine: &mut Machine, channel: Channel, [term, options]: [Term; 2]) -> Outcome {
    let settings = settings(machine, options, "read_option")?;
    let read = next_term(machine, channel)?;
    let mut results = vec![(term, read.unwrap_or(atoms::END_OF_FILE.into()))];
    for setting in settings {
        let value = match setting.name.as_str() {
            "variable_names" => variable_names(machine, read, |_| true),
            "singletons" => variable_names(machine, read, |count| count == 1),
            "variables" => machine.store.list(machine.store.variables(read.unwrap_or(Term::NIL))),
            _ => continue,
        };
        results.push((setting.value, value));
    }
    Ok(results.into_iter().all(|(wanted, found)| machine.unify(wanted, found)))
}

/// The code of a character or a byte, or -1 for the end of input.
#[inline]
fn code_of(unit: Option<impl Into<u32>>) -> Term {
    Term::small(unit.map_or(-1, |unit| unit.into().into()))
}

#[inline]
fn next_character<const TAKES: bool>(machine: &mut Machine, channel: Channel) -> Result<Option<char>> {
    let mut reader = channel.reader(machine)?;
    Ok(if TAKES { reader.get_char() } else { reader.peek_char() }?)
}

/// `get0(?Code)`
fn get0(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    let character = next_character::<TAKE>(machine, channel)?;
    Ok(machine.unify(code, code_of(character)))
}

/// `get(?Code)`: passes over what is not visible.
fn get(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    let only_ascii = machine.policies().text_is_bytes;
    let is_visible = |character: char| {
        character.is_ascii_graphic() || !(only_ascii || character.is_control() || is_layout(character))
    };
    loop {
        let character = next_character::<TAKE>(machine, channel)?;
        if character.is_none_or(is_visible) {
            return Ok(machine.unify(code, code_of(character)));
        }
    }
}

/// `wget0(?Code)`
fn wget0(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    let key = channel.reader(machine)?.get_key()?;
    Ok(machine.unify(code, code_of(key)))
}

fn unget(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    channel.reader(machine)?.unget();
    Ok(true)
}

fn eof(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    Ok(channel.reader(machine)?.at_end()?)
}

fn eoln(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    Ok(channel.reader(machine)?.at_line_end()?)
}

/// The character whose code is the value of `expression`, if there is one.
fn evaluate_character(machine: &mut Machine, expression: Term) -> Result<Option<char>> {
    Ok(u32::try_from(machine.evaluate_integer(expression)?).ok().and_then(char::from_u32))
}

/// `skip(+Code)`: a code that no character has skips to the end.
fn skip(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    match evaluate_character(machine, code)? {
        Some(wanted) => channel.reader(machine)?.skip_past(wanted)?,
        None => while next_character::<TAKE>(machine, channel)?.is_some() {},
    }
    Ok(true)
}

/// `ask(+Code)`
fn ask(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    let is_question = code.is_unbound() && machine.policies().ask_binds_variables;
    let wanted = if is_question { code } else { code_of(evaluate_character(machine, code)?) };
    let line = channel.reader(machine)?.read_line()?;
    Ok(line.is_some_and(|line| machine.unify(wanted, code_of(line.chars().next().or(Some('\n'))))))
}

/// `get_char(?Char)` and `peek_char(?Char)`
fn next_char<const TAKES: bool>(machine: &mut Machine, channel: Channel, [atom]: [Term; 1]) -> Outcome {
    if !atom.is_unbound() && atom.as_atom() != Some(atoms::END_OF_FILE) && only_character(machine, atom).is_none() {
        return Err(Error::wrong_type("in_character", atom));
    }
    let found = match next_character::<TAKES>(machine, channel)? {
        Some(character) => character_atom(machine, character),
        None => atoms::END_OF_FILE.into(),
    };
    Ok(machine.unify(atom, found))
}

/// `get_code(?Code)` and `peek_code(?Code)`
fn next_code<const TAKES: bool>(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    if !code.is_unbound() {
        machine.integer(code)?;
    }
    let character = next_character::<TAKES>(machine, channel)?;
    Ok(machine.unify(code, code_of(character)))
}

/// `get_byte(?Byte)` and `peek_byte(?Byte)`
fn next_byte<const TAKES: bool>(machine: &mut Machine, channel: Channel, [byte]: [Term; 1]) -> Outcome {
    if !byte.is_unbound() && !matches!(byte.as_small(), Some(-1..=255)) {
        return Err(Error::wrong_type("in_byte", byte));
    }
    let mut reader = channel.reader(machine)?;
    let found = if TAKES { reader.get_byte() } else { reader.peek_byte() }?;
    Ok(machine.unify(byte, code_of(found)))
}

/// `read_line_to_codes(+Stream, -Codes)`
fn read_line_to_codes(machine: &mut Machine, channel: Channel, [codes]: [Term; 1]) -> Outcome {
    let line = channel.reader(machine)?.read_line()?;
    Ok(machine.unify(codes, line.map_or(atoms::END_OF_FILE.into(), |line| machine.store.codes(&line))))
}
