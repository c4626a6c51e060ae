//! Input: terms, characters, lines and bytes.

use super::channel::{Channel, Content, current, stream_first, tty};
use super::options::{Setting, settings};
use super::prolog_flags::text_forms;
use super::reading::{AfterDot, finish_term, parse_clause, read_first, variable_names};
use super::stream_properties::Position;
use super::text::strings::{proper_text, with_strings};
use super::text::{append, character_atom, only_character, text_as};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::syntax::{Quotes, TextForm, is_layout};
use crate::term::{Atom, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    current!("read", read),
    tty!("ttyread", read),
    current!("read", read_with_names_or_from_stream).only_if(|policies| !policies.has_swi_predicates),
    stream_first!("read", read).only_if(|policies| policies.has_swi_predicates),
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
    stream_first!("read_line_to_codes", read_line_with_end).extension(),
    stream_first!("read_stream_to_codes", read_stream_to_codes).extension(),
    stream_first!("read_stream_to_codes", read_stream_with_tail).extension(),
    det!("open_codes_stream", open_codes_stream).extension(),
    det!("read_term_from_atom", read_term_from_atom).extension(),
    with_strings(stream_first!("read_line_to_string", read_line_to_string)),
    with_strings(stream_first!("read_string", read_string)),
    with_strings(stream_first!("read_string", read_field)),
];

/// Whether what is read is taken from the stream, or left there.
const TAKE: bool = true;
const PEEK: bool = false;

/// A term that has been read, with the place where it starts if that is known.
type Read = Option<(Term, Option<Position>)>;

/// The next term, or `None` at the end of input.
fn next_term(machine: &mut Machine, channel: Channel) -> Result<Read> {
    let is_iso = machine.policies().has_iso_streams;
    is_iso.then(|| channel.reader(machine).map(drop)).transpose()?;
    let name = match channel {
        Channel::Current => None,
        Channel::Standard => Some("stdin".to_owned()),
        Channel::Named(name) => Some(machine.store.atoms.text(name).to_owned()),
    };
    let after_dot = if is_iso { AfterDot::LeaveLayout } else { AfterDot::TakeLayout };
    let Some((term, start)) = parse_clause(machine, name.as_deref(), after_dot)? else { return Ok(None) };
    Ok(Some((finish_term(machine, term)?, is_iso.then_some(start))))
}

/// What `read/1` gives at the end of input.
fn end_term(machine: &Machine) -> Term {
    if machine.policies().has_swi_predicates { atoms::END_OF_FILE } else { atoms::END }.into()
}

/// `read(?Term)`
fn read(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    let read = next_term(machine, channel)?;
    Ok(machine.unify(term, read.map_or(end_term(machine), |(term, _)| term)))
}

/// `read(?Term, ?Names)`
fn read_with_names(machine: &mut Machine, channel: Channel, [term, names]: [Term; 2]) -> Outcome {
    let read = next_term(machine, channel)?.map(|(term, _)| term);
    let pairs = variable_names(machine, read, |_| true);
    Ok(machine.unify(term, read.unwrap_or(end_term(machine))) && machine.unify(names, pairs))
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
    ReadRequest::of(machine, options)?.answer(machine, term, |machine| next_term(machine, channel))
}

/// `read_term_from_atom(+Text, ?Term, +Options)`
fn read_term_from_atom(machine: &mut Machine, [text, term, options]: [Term; 3]) -> Outcome {
    let text = proper_text(machine, text)?.into_owned();
    ReadRequest::of(machine, options)?.answer_from_text(machine, term, &text)
}

/// `open_codes_stream(+Text, -Stream)`
fn open_codes_stream(machine: &mut Machine, [text, stream]: [Term; 2]) -> Outcome {
    let text = proper_text(machine, text)?.into_owned();
    let name = machine.streams.open_text(&text);
    let name = machine.store.atom(&name);
    Ok(machine.unify(stream, name))
}

/// What a syntax error does.
#[derive(Clone, Copy, PartialEq)]
enum OnError {
    Raise,
    ReportAndFail,
    Fail,
    ReportAndRetry,
}

/// The options of `read_term/2`.
pub struct ReadRequest {
    settings: Vec<Setting>,
    quotes: Quotes,
    on_error: OnError,
    /// The module whose operators are to be used, if it is not the present one.
    module: Option<Atom>,
}

impl ReadRequest {
    pub fn of(machine: &Machine, options: Term) -> Result<ReadRequest> {
        let settings = settings(machine, options, "read_option")?;
        let (mut quotes, mut on_error, mut module) = (machine.flags.quotes, OnError::Raise, None);
        for setting in settings.iter().filter(|_| machine.policies().has_swi_predicates) {
            let form = || {
                let (word, mut forms) = (setting.word(machine)?, text_forms(machine.policies()).iter());
                forms.find(|(name, _)| *name == word).map(|&(_, form)| form).ok_or_else(|| setting.unsuitable())
            };
            match setting.name.as_str() {
                "double_quotes" => quotes.double = form()?,
                "back_quotes" => quotes.back = form()?,
                "module" => module = Some(machine.atom(setting.value)?),
                "syntax_errors" => {
                    on_error = match setting.word(machine)? {
                        "error" => OnError::Raise,
                        "fail" => OnError::ReportAndFail,
                        "quiet" => OnError::Fail,
                        "dec10" => OnError::ReportAndRetry,
                        _ => return Err(setting.unsuitable()),
                    }
                }
                _ => {}
            }
        }
        Ok(ReadRequest { settings, quotes, on_error, module })
    }

    /// Like [`Self::answer`], for the first term of `text`.
    pub fn answer_from_text(self, machine: &mut Machine, term: Term, text: &str) -> Outcome {
        self.answer(machine, term, |machine| Ok(read_first(machine, text)?.map(|term| (term, None))))
    }

    /// Reads a term with `read`, and gives it to `term`, and to the options what they ask for.
    pub fn answer(self, machine: &mut Machine, term: Term, read: impl Fn(&mut Machine) -> Result<Read>) -> Outcome {
        let mut last_message = None;
        let read = loop {
            let usual = std::mem::replace(&mut machine.flags.quotes, self.quotes);
            let outcome = in_module(machine, self.module, &read);
            machine.flags.quotes = usual;
            let fault = outcome.as_ref().err().and_then(Error::fault);
            let Some(fault) =
                fault.filter(|fault| matches!(fault.formal, Formal::Syntax(..)) && self.on_error != OnError::Raise)
            else {
                break outcome?;
            };
            let message = machine.report_fault(fault).message;
            // A text is read from its start each time, so the same error would come for ever.
            if self.on_error == OnError::Fail || last_message.as_ref() == Some(&message) {
                return Ok(false);
            }
            machine.streams.report("stderr", &message)?;
            if self.on_error == OnError::ReportAndFail {
                return Ok(false);
            }
            last_message = Some(message);
        };
        let (read, start) = (read.map(|(term, _)| term), read.and_then(|(_, start)| start));
        let mut results = vec![(term, read.unwrap_or(atoms::END_OF_FILE.into()))];
        for setting in self.settings {
            let value = match (setting.name.as_str(), start) {
                ("variable_names", _) => variable_names(machine, read, |_| true),
                ("singletons", _) => variable_names(machine, read, |count| count == 1),
                ("variables", _) => machine.store.list(machine.store.variables(read.unwrap_or(Term::NIL))),
                ("term_position", Some(start)) => start.term(machine),
                _ => continue,
            };
            results.push((setting.value, value));
        }
        Ok(results.into_iter().all(|(wanted, found)| machine.unify(wanted, found)))
    }
}

/// Reads with the operators of `module`, if one is given.
fn in_module(machine: &mut Machine, module: Option<Atom>, read: impl Fn(&mut Machine) -> Result<Read>) -> Result<Read> {
    let Some(name) = module else { return read(machine) };
    let (usual, wanted) = (machine.source_module.space, machine.space_named(name));
    machine.set_source_module(wanted);
    let outcome = read(machine);
    machine.set_source_module(usual);
    outcome
}

/// The code of a character or a byte, or -1 for the end of input.
#[inline]
fn code_of(unit: Option<impl Into<u32>>) -> Term {
    Term::small(unit.map_or(-1, |unit| unit.into().into()))
}

#[inline]
fn next_character<const TAKES: bool>(machine: &mut Machine, channel: Channel) -> Result<Option<char>> {
    let mut reader = channel.reader(machine)?;
    let character = if TAKES { reader.get_char() } else { reader.peek_char() }?;
    if TAKES && character.is_none() {
        reader.pass_end();
    }
    Ok(character)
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
    Ok(channel.reader_of(machine, Content::Either)?.at_end()?)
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
    let named = only_character(machine, code).filter(|_| machine.policies().has_swi_predicates);
    match named.map_or_else(|| evaluate_character(machine, code), |named| Ok(Some(named)))? {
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
    if !code.is_unbound() && machine.integer(code)? < -1 && machine.policies().has_iso_errors {
        return Err(Error::new(ErrorNumber::CharacterOutOfRange, Formal::Representation("in_character_code")));
    }
    let character = next_character::<TAKES>(machine, channel)?;
    Ok(machine.unify(code, code_of(character)))
}

/// `get_byte(?Byte)` and `peek_byte(?Byte)`
fn next_byte<const TAKES: bool>(machine: &mut Machine, channel: Channel, [byte]: [Term; 1]) -> Outcome {
    if !byte.is_unbound() && !matches!(byte.as_small(), Some(-1..=255)) {
        return Err(Error::wrong_type("in_byte", byte));
    }
    let mut reader = channel.reader_of(machine, Content::Bytes)?;
    let found = if TAKES { reader.get_byte() } else { reader.peek_byte() }?;
    if TAKES && found.is_none() {
        reader.pass_end();
    }
    Ok(machine.unify(byte, code_of(found)))
}

/// The next line. If that has no line end, the search for one has passed the end of the input.
fn next_line(machine: &mut Machine, channel: Channel) -> Result<Option<String>> {
    let mut reader = channel.reader(machine)?;
    let line = reader.read_line()?;
    if line.is_none() || reader.column() > 0 {
        reader.pass_end();
    }
    Ok(line)
}

/// `read_line_to_codes(+Stream, -Codes)`
fn read_line_to_codes(machine: &mut Machine, channel: Channel, [codes]: [Term; 1]) -> Outcome {
    let line = next_line(machine, channel)?;
    Ok(machine.unify(codes, line.map_or(atoms::END_OF_FILE.into(), |line| machine.store.codes(&line))))
}

/// `read_line_to_string(+Stream, -String)`
fn read_line_to_string(machine: &mut Machine, channel: Channel, [string]: [Term; 1]) -> Outcome {
    let line = next_line(machine, channel)?;
    Ok(machine.unify(string, line.map_or(atoms::END_OF_FILE.into(), |line| machine.store.string(&line))))
}

/// Takes text until `end_in` finds its end in a piece of the input, or the input ends.
fn read_until(
    machine: &mut Machine,
    channel: Channel,
    mut end_in: impl FnMut(&str) -> Option<usize>,
) -> Result<String> {
    let mut text = String::new();
    loop {
        let mut reader = channel.reader(machine)?;
        let end = end_in(reader.buffered());
        let piece = reader.buffered()[..end.unwrap_or(reader.buffered().len())].to_owned();
        reader.consume(piece.len())?;
        let is_whole = end.is_some() || !reader.fill()?;
        append(machine, &mut text, &piece);
        if is_whole {
            return Ok(text);
        }
    }
}

/// Takes the input up to and including `last`, or else all of it. Of a binary stream, each byte is a character.
fn read_through(machine: &mut Machine, channel: Channel, last: Option<u8>) -> Result<String> {
    let is_binary = channel.reader_of(machine, Content::Either)?.properties().is_binary == Some(true);
    let text = match is_binary {
        true => read_bytes_through(machine, channel, last)?,
        false => read_until(machine, channel, |piece| Some(memchr::memchr(last?, piece.as_bytes())? + 1))?,
    };
    if last.is_none_or(|last| !text.ends_with(char::from(last))) {
        channel.reader_of(machine, Content::Either)?.pass_end();
    }
    Ok(text)
}

fn read_bytes_through(machine: &mut Machine, channel: Channel, last: Option<u8>) -> Result<String> {
    /// After so many bytes, [`append`] sees whether there is room for them.
    const PIECE: usize = 1 << 16;
    let (mut text, mut is_whole) = (String::new(), false);
    while !is_whole {
        let (mut reader, mut piece) = (channel.reader_of(machine, Content::Bytes)?, String::new());
        while !is_whole && piece.len() < PIECE {
            let byte = reader.get_byte()?;
            piece.extend(byte.map(char::from));
            is_whole = byte.is_none() || byte == last;
        }
        append(machine, &mut text, &piece);
    }
    Ok(text)
}

/// `read_line_to_codes(+Stream, -Codes, ?Tail)`: the line keeps its end. If it has none, the list is closed.
fn read_line_with_end(machine: &mut Machine, channel: Channel, [codes, tail]: [Term; 2]) -> Outcome {
    let line = read_through(machine, channel, Some(b'\n'))?;
    let list = text_as(machine, TextForm::Codes, &line, tail);
    Ok((line.ends_with('\n') || machine.unify(tail, Term::NIL)) && machine.unify(codes, list))
}

/// `read_stream_to_codes(+Stream, -Codes)`
fn read_stream_to_codes(machine: &mut Machine, channel: Channel, [codes]: [Term; 1]) -> Outcome {
    read_stream_with_tail(machine, channel, [codes, Term::NIL])
}

/// `read_stream_to_codes(+Stream, -Codes, ?Tail)`
fn read_stream_with_tail(machine: &mut Machine, channel: Channel, [codes, tail]: [Term; 2]) -> Outcome {
    let text = read_through(machine, channel, None)?;
    let list = text_as(machine, TextForm::Codes, &text, tail);
    Ok(machine.unify(codes, list))
}

/// `read_string(+Stream, ?Length, -String)`: so many characters, or all that are left.
fn read_string(machine: &mut Machine, channel: Channel, [length, string]: [Term; 2]) -> Outcome {
    let mut wanted = if length.is_unbound() { usize::MAX } else { machine.natural(length)? };
    let mut has_enough = false;
    let text = read_until(machine, channel, |piece| {
        let end = piece.char_indices().map(|(offset, _)| offset).chain([piece.len()]).nth(wanted);
        wanted -= if end.is_none() { piece.chars().count() } else { 0 };
        has_enough = end.is_some();
        end
    })?;
    if !has_enough {
        channel.reader(machine)?.pass_end();
    }
    let has_length = !length.is_unbound() || machine.unify(length, Term::count(text.chars().count()));
    Ok(has_length && machine.unify(string, machine.store.string(&text)))
}

/// `read_string(+Stream, +Separators, +Padding, -Separator, -String)`
fn read_field(machine: &mut Machine, channel: Channel, [separators, padding, found, string]: [Term; 4]) -> Outcome {
    let (separators, padding) =
        (proper_text(machine, separators)?.into_owned(), proper_text(machine, padding)?.into_owned());
    read_until(machine, channel, |piece| piece.find(|next| !padding.contains(next)))?;
    let text = read_until(machine, channel, |piece| piece.find(|next| separators.contains(next)))?;
    let separator = code_of(next_character::<TAKE>(machine, channel)?);
    let field = machine.store.string(text.trim_end_matches(|last| padding.contains(last)));
    Ok(machine.unify(found, separator) && machine.unify(string, field))
}
