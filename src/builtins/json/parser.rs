//! From JSON text to a term, in one pass and without recursion.
//!
//! The text may come in pieces. The parser takes the whole tokens of each, and is given the rest again with the next.

use super::flaw::{Flaw, FlawKind};
use super::{DEEPEST, Vocabulary};
use crate::dialect;
use crate::error_number::ErrorNumber::{
    self, BadNumber, CharacterOutOfRange, IllegalCharacter, InputTooDeep, MalformedExpression, UnclosedQuote,
    UnexpectedEnd,
};
use crate::syntax::parse_number;
use crate::term::{Resource, Store, Term, atoms, exhausted};

const fn kind(key: &'static str, number: ErrorNumber, explanation: &'static str) -> FlawKind {
    FlawKind { format: Some("json"), key, number, explanation }
}

// The keys are SWI-Prolog's, wherever it refuses the text too.
pub const EARLY_END: FlawKind = kind("unexpected_end_of_file", UnexpectedEnd, "the text ends where a value is due");
pub const LEFT_OVER: FlawKind = kind("illegal_json", MalformedExpression, "more text follows the value");
const NO_VALUE: FlawKind = kind("illegal_json", IllegalCharacter, "a JSON value is due here");
const NO_KEY: FlawKind = kind("illegal_json", IllegalCharacter, "a key in double quotes is due here");
const NO_COLON: FlawKind = kind("illegal_json", MalformedExpression, "a colon is due after the key");
const IN_ARRAY: FlawKind = kind("illegal_array", MalformedExpression, "a comma or ] is due here");
const IN_OBJECT: FlawKind = kind("illegal_object", MalformedExpression, "a comma or } is due here");
const OPEN_STRING: FlawKind = kind("eof_in_string", UnclosedQuote, "this string is never closed");
const BAD_ESCAPE: FlawKind = kind("illegal_string_escape", IllegalCharacter, "JSON has no such escape sequence");
const LONE_SURROGATE: FlawKind =
    kind("illegal_surrogate_pair", CharacterOutOfRange, "this half of a surrogate pair lacks the other");
const TOO_DEEP: FlawKind = kind("nesting_too_deep", InputTooDeep, "arrays and objects may nest 10,000 deep");
const BAD_NUMBER: FlawKind =
    FlawKind { format: None, ..kind("illegal_number", BadNumber, "this is no JSON number, or too large for a real") };

/// What may come next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Due {
    #[default]
    Value,
    ValueOrClosing,
    Key,
    KeyOrClosing,
    Colon,
    CommaOrClosing,
}

/// In the order of their numbers.
const DUES: [Due; 6] = [Due::Value, Due::ValueOrClosing, Due::Key, Due::KeyOrClosing, Due::Colon, Due::CommaOrClosing];

/// An array or an object whose closing bracket is still to come.
#[derive(Clone, Copy)]
struct Open {
    is_object: bool,
    /// Where its parts start in [`Parser::parts`].
    start: usize,
}

/// How far a piece of text has brought the parser.
pub struct Progress {
    pub consumed: usize,
    /// The value, if it is complete.
    pub value: Option<Term>,
}

/// A token with the offset of its end, or `None` if the piece ends before the token is known to.
type Token = Result<Option<(Term, usize)>, Flaw>;

#[derive(Default)]
pub struct Parser {
    due: Due,
    open: Vec<Open>,
    /// The finished elements of the open arrays, and the keys and values of the open objects.
    parts: Vec<Term>,
    /// How much of an unfinished token is known not to hold its end. A pipe delivers a huge string in many pieces, and
    /// searching it from its start each time would be quadratic.
    searched: usize,
    unescaped: String,
}

pub fn blanks_at_start(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t' | b'\r')).count()
}

impl Parser {
    /// Its state as a term, which the collector keeps up to date.
    pub fn suspend(self, store: &Store) -> Term {
        let open = store.list(self.open.iter().map(|open| Term::count(2 * open.start + usize::from(open.is_object))));
        store.list_with_tail([Term::count(self.due as usize), open], store.list(self.parts))
    }

    pub fn resume(store: &Store, state: Term) -> Parser {
        let elements = |list| store.elements(list).expect("`suspend` has made a list");
        let number = |term: Term| term.small_value() as usize;
        let open = |term| Open { is_object: number(term) % 2 == 1, start: number(term) / 2 };
        let mut state = elements(state);
        let parts = state.split_off(2);
        let open = elements(state[1]).into_iter().map(open).collect();
        Parser { due: DUES[number(state[0])], open, parts, ..Parser::default() }
    }

    /// Whether it has had nothing but blanks.
    fn is_at_start(&self) -> bool {
        self.open.is_empty()
    }

    /// Parses `text` until a value is complete or more text is needed. If it `is_last`, the latter means that there
    /// were only blanks.
    pub fn parse(
        &mut self,
        store: &mut Store,
        words: &Vocabulary,
        text: &str,
        is_last: bool,
    ) -> Result<Progress, Flaw> {
        // Small integers take no heap until their array is closed, so an endless array has to be stopped here.
        if 2 * self.parts.len() > store.capacity() {
            exhausted(Resource::Heap);
        }
        let (bytes, mut place) = (text.as_bytes(), 0);
        loop {
            place += blanks_at_start(&bytes[place..]);
            let Some(&byte) = bytes.get(place) else {
                let is_cut_off = is_last && !self.is_at_start();
                return if is_cut_off { Err(self.misfit(place, true)) } else { Ok(Progress::until(place)) };
            };
            let token = match (self.due, byte) {
                (Due::Colon, b':') => {
                    (self.due, place) = (Due::Value, place + 1);
                    continue;
                }
                (Due::CommaOrClosing, b',') => {
                    (self.due, place) = (if self.is_in_object() { Due::Key } else { Due::Value }, place + 1);
                    continue;
                }
                (Due::Value | Due::ValueOrClosing, b'[' | b'{') => {
                    self.begin(byte == b'{', place)?;
                    place += 1;
                    continue;
                }
                (Due::CommaOrClosing | Due::ValueOrClosing | Due::KeyOrClosing, b']' | b'}')
                    if self.is_in_object() == (byte == b'}') =>
                {
                    Some((self.close(store, words), place + 1))
                }
                (Due::Value | Due::ValueOrClosing | Due::Key | Due::KeyOrClosing, b'"') => {
                    self.string(store, text, place, is_last)?
                }
                (Due::Value | Due::ValueOrClosing, b'-' | b'0'..=b'9') => self.number(store, text, place, is_last)?,
                (Due::Value | Due::ValueOrClosing, _) => constant(words, text, place, is_last)?,
                _ => return Err(self.misfit(place, false)),
            };
            let Some((term, end)) = token else { return Ok(Progress::until(place)) };
            if self.open.is_empty() {
                return Ok(Progress { consumed: end, value: Some(term) });
            }
            self.parts.push(term);
            let is_key = byte == b'"' && matches!(self.due, Due::Key | Due::KeyOrClosing);
            (self.due, place) = (if is_key { Due::Colon } else { Due::CommaOrClosing }, end);
        }
    }

    fn is_in_object(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_object)
    }

    /// The flaw where something else than what is due comes.
    fn misfit(&self, place: usize, is_end: bool) -> Flaw {
        let kind = match self.due {
            Due::CommaOrClosing if self.is_in_object() => &IN_OBJECT,
            Due::CommaOrClosing => &IN_ARRAY,
            Due::Colon => &NO_COLON,
            _ if is_end => &EARLY_END,
            Due::Key | Due::KeyOrClosing => &NO_KEY,
            Due::Value | Due::ValueOrClosing => &NO_VALUE,
        };
        kind.at(place)
    }

    fn begin(&mut self, is_object: bool, place: usize) -> Result<(), Flaw> {
        if self.open.len() == DEEPEST {
            return Err(TOO_DEEP.at(place));
        }
        self.open.push(Open { is_object, start: self.parts.len() });
        self.due = if is_object { Due::KeyOrClosing } else { Due::ValueOrClosing };
        Ok(())
    }

    fn close(&mut self, store: &Store, words: &Vocabulary) -> Term {
        let Open { is_object, start } = self.open.pop().expect("a closing bracket is due only after an opening one");
        let parts = &self.parts[start..];
        let term = if is_object {
            let pairs = parts.as_chunks::<2>().0.iter().map(|pair| store.compound(atoms::UNIFY, pair));
            store.compound(words.object, &[store.list(pairs)])
        } else {
            store.list(parts.iter().copied())
        };
        self.parts.truncate(start);
        term
    }

    /// The string whose opening quote is at `start`.
    #[inline]
    fn string(&mut self, store: &mut Store, text: &str, start: usize, is_last: bool) -> Token {
        let (bytes, searched) = (text.as_bytes(), std::mem::take(&mut self.searched));
        let (mut end, mut may_have_escapes) = (start + searched.max(1), searched > 0);
        loop {
            match bytes.get(end..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
                Some(length) if bytes[end + length] == b'"' => break end += length,
                Some(length) => (end, may_have_escapes) = (end + length + 2, true),
                None if is_last => return Err(OPEN_STRING.at(start)),
                None => {
                    self.searched = end.max(bytes.len()) - start;
                    return Ok(None);
                }
            }
        }
        let content = if may_have_escapes { self.unescape(&text[..end], start + 1)? } else { &text[start + 1..end] };
        Ok(Some((store.atom(content), end + 1)))
    }

    /// What `text` stands for from `place` on.
    fn unescape(&mut self, text: &str, mut place: usize) -> Result<&str, Flaw> {
        self.unescaped.clear();
        while let Some((plain, _)) = text[place..].split_once('\\') {
            self.unescaped.push_str(plain);
            place += plain.len();
            let (character, length) = escape(&text[place..]).map_err(|kind| kind.at(place))?;
            self.unescaped.push(character);
            place += length;
        }
        self.unescaped.push_str(&text[place..]);
        Ok(&self.unescaped)
    }

    #[inline]
    fn number(&mut self, store: &Store, text: &str, start: usize, is_last: bool) -> Token {
        let is_in_number = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
        let from = start + std::mem::take(&mut self.searched);
        let end = from + text.as_bytes()[from..].iter().take_while(is_in_number).count();
        if end == text.len() && !is_last {
            self.searched = end - start;
            return Ok(None);
        }
        Ok(Some((number_value(store, &text[start..end]).ok_or(BAD_NUMBER.at(start))?, end)))
    }
}

impl Progress {
    fn until(consumed: usize) -> Progress {
        Progress { consumed, value: None }
    }
}

/// `true`, `false` or `null`.
fn constant(words: &Vocabulary, text: &str, start: usize, is_last: bool) -> Token {
    let rest = &text[start..];
    match words.constants.iter().find(|(name, _)| rest.starts_with(name)) {
        Some(&(name, term)) => Ok(Some((term, start + name.len()))),
        None if !is_last && words.constants.iter().any(|(name, _)| name.starts_with(rest)) => Ok(None),
        None => Err(NO_VALUE.at(start)),
    }
}

/// The character that the escape sequence at the start of `text` stands for, and the length of the sequence.
fn escape(text: &str) -> Result<(char, usize), &'static FlawKind> {
    const UNIT_LENGTH: usize = r"\u0000".len();
    let unit = |index: usize| {
        let digits = text.get(index * UNIT_LENGTH..(index + 1) * UNIT_LENGTH)?.strip_prefix(r"\u")?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    let character = match text.as_bytes().get(1) {
        Some(&byte @ (b'"' | b'\\' | b'/')) => byte.into(),
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        _ => {
            let character = char::decode_utf16((0..2).map_while(unit)).next().ok_or(&BAD_ESCAPE)?;
            let character = character.map_err(|_| &LONE_SURROGATE)?;
            return Ok((character, character.len_utf16() * UNIT_LENGTH));
        }
    };
    Ok((character, 2))
}

#[inline]
fn number_value(store: &Store, token: &str) -> Option<Term> {
    let unsigned = token.strip_prefix('-').unwrap_or(token).as_bytes();
    let (whole, rest) = unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count());
    match (whole, rest) {
        ([] | [b'0', _, ..], _) => None,
        (_, []) => match token.parse() {
            Ok(value) => Some(store.integer(value)),
            Err(_) => parse_number(token, &dialect::DEFAULT).map(|big| store.number(&big)),
        },
        // From here on, Rust's syntax of reals is JSON's.
        (_, [b'.', b'0'..=b'9', ..] | [b'e' | b'E', ..]) => {
            token.parse().ok().filter(|real: &f64| real.is_finite()).map(|real| store.real(real))
        }
        _ => None,
    }
}
