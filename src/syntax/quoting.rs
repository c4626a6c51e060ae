//! Quoted atoms and strings: what their escapes mean, which atoms need quotes, and how they are written.

use std::fmt::Write;

use super::characters::{Alphabet, Class, is_layout, is_printable};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;

const NAMED_ESCAPES: [(char, char); 7] =
    [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('v', '\x0b'), ('f', '\x0c'), ('r', '\r')];

/// Reads what follows a backslash: the code that it stands for, if any, and its length in bytes.
pub fn escape(text: &str, policies: &'static Policies) -> (Option<u32>, usize) {
    let Some(first) = text.chars().next() else { return (None, 0) };
    let digits = |from: usize, radix: u32, most: usize| {
        let values = text[from..].chars().take(most).map_while(|digit| digit.to_digit(radix));
        values.fold((0u32, from), |(code, end), value| (code.saturating_mul(radix).saturating_add(value), end + 1))
    };
    let closed = |(code, end): (u32, usize)| (Some(code), end + usize::from(text[end..].starts_with('\\')));
    let skipped =
        |from: usize, is_blank: fn(char) -> bool| (None, text.len() - text[from..].trim_start_matches(is_blank).len());
    if policies.has_swi_tokens {
        match first {
            's' => return (Some(' '.into()), 1),
            'c' => return skipped(1, is_layout),
            '\n' => return skipped(1, |next| next != '\n' && is_layout(next)),
            '0'..='7' => return closed(digits(0, 8, usize::MAX)),
            'x' if digits(1, 16, 1).1 > 1 => return closed(digits(1, 16, usize::MAX)),
            _ => {}
        }
    }
    let library_escape = || match first {
        'e' => Some((Some(27), 1)),
        'x' => Some(digits(1, 16, 8)).filter(|&(_, end)| end > 1).map(closed),
        'u' | 'U' => {
            let count = if first == 'u' { 4 } else { 8 };
            let (code, end) = digits(1, 16, count);
            (end > count).then_some((Some(code), end))
        }
        _ => None,
    };
    if let Some(line_end) = ["\n", "\r\n"].into_iter().find(|&line_end| text.starts_with(line_end)) {
        return (None, line_end.len());
    }
    if first.is_digit(8) {
        let (code, end) = digits(0, 8, 3);
        return (Some(code), end);
    }
    if policies.has_library_syntax
        && let Some(meaning) = library_escape()
    {
        return meaning;
    }
    let named = NAMED_ESCAPES.iter().find(|(letter, _)| *letter == first);
    (Some(named.map_or(first, |&(_, control)| control) as u32), first.len_utf8())
}

/// The first character of a quoted token that follows a backslash but has no need of one, such as the `s` in
/// `'C:\src'`.
pub fn unknown_escape(token: &str, policies: &'static Policies) -> Option<char> {
    let mut rest = token;
    while let Some((_, escaped)) = rest.split_once('\\') {
        let (first, (code, length)) = (escaped.chars().next()?, escape(escaped, policies));
        if code == Some(first as u32) && length == first.len_utf8() && !matches!(first, '\\' | '\'' | '"' | '`') {
            return Some(first);
        }
        rest = &escaped[length..];
    }
    None
}

/// The text that a quoted token stands for. It is put together in `buffer` only if it has escapes.
pub fn unquote<'a>(
    token: &'a str,
    buffer: &'a mut String,
    policies: &'static Policies,
) -> Result<&'a str, ErrorNumber> {
    let (quote, mut rest) = (token.as_bytes()[0], &token[1..token.len() - 1]);
    let next_special = |text: &str| text.bytes().position(|byte| byte == quote || byte == b'\\');
    if next_special(rest).is_none() {
        return Ok(rest);
    }
    buffer.clear();
    while let Some(special) = next_special(rest) {
        buffer.push_str(&rest[..special]);
        let is_doubled_quote = rest.as_bytes()[special] == quote;
        let (code, length) =
            if is_doubled_quote { (Some(quote.into()), 1) } else { escape(&rest[special + 1..], policies) };
        if let Some(code) = code {
            let character = char::from_u32(code).filter(|_| code < 256 || !policies.text_is_bytes);
            buffer.push(character.ok_or(ErrorNumber::CharacterOutOfRange)?);
        }
        rest = &rest[special + 1 + length..];
    }
    buffer.push_str(rest);
    Ok(buffer)
}

/// Whether this text reads as one name token, as an operator must.
#[inline]
pub fn is_name(text: &str, policies: &Policies) -> bool {
    let alphabet = Alphabet::of(policies);
    let mut classes = text.chars().map(|character| alphabet.class(character));
    match classes.next() {
        Some(Class::Lower) => classes.all(Class::is_alphanumeric),
        Some(Class::Symbol) => classes.all(|class| class == Class::Symbol) && text != "." && !text.starts_with("/*"),
        Some(Class::Solo) => classes.next().is_none(),
        _ => false,
    }
}

/// Whether this text reads as a variable.
pub fn is_variable(text: &str, policies: &Policies) -> bool {
    let mut classes = text.chars().map(|character| Alphabet::of(policies).class(character));
    classes.next() == Some(Class::Upper) && classes.all(Class::is_alphanumeric)
}

#[inline]
pub fn needs_quotes(text: &str, policies: &Policies) -> bool {
    !is_name(text, policies) && text != "[]" && text != "{}"
}

/// Writes an atom. With `quoted`, it gets quotes if it would not read back without.
pub fn write_atom(out: &mut String, text: &str, quoted: bool, policies: &'static Policies) {
    if quoted && needs_quotes(text, policies) {
        let escapes = if policies.writes_as_swi { Escapes::Hexadecimal } else { Escapes::Octal };
        write_quoted(out, text.chars(), '\'', escapes, policies);
    } else {
        out.push_str(text);
    }
}

/// An atom as it reads back.
pub fn quoted_atom(text: &str, policies: &'static Policies) -> String {
    let mut quoted = String::new();
    write_atom(&mut quoted, text, true, policies);
    quoted
}

/// How a control character is written that has no letter of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    /// `\033`. Both kinds of quote get a backslash too.
    Octal,
    /// `\x1B\`
    Hexadecimal,
    /// `\u001B`
    Unicode,
}

pub fn write_quoted(
    out: &mut String,
    text: impl Iterator<Item = char>,
    quote: char,
    escapes: Escapes,
    policies: &'static Policies,
) {
    out.push(quote);
    for character in text {
        // Classic text is bytes, and those beyond ASCII may be parts of letters in some encoding.
        let is_control = match character {
            _ if policies.text_is_bytes || character.is_ascii() => character.is_ascii_control(),
            _ if policies.writes_as_swi => !is_printable(character),
            _ => character.is_control(),
        };
        if character == quote || character == '\\' || (escapes == Escapes::Octal && matches!(character, '\'' | '"')) {
            out.extend(['\\', character]);
        } else if !is_control {
            out.push(character);
        } else if let Some(&(letter, _)) = NAMED_ESCAPES.iter().find(|(_, control)| *control == character) {
            out.extend(['\\', letter]);
        } else if escapes == Escapes::Octal || !policies.has_library_syntax {
            let _ = write!(out, "\\{:03o}", character as u32);
        } else if escapes == Escapes::Unicode {
            let (letter, width) = if character <= '\u{ffff}' { ('u', 4) } else { ('U', 8) };
            let _ = write!(out, "\\{letter}{:0width$X}", character as u32);
        } else {
            let _ = write!(out, "\\x{:X}\\", character as u32);
        }
    }
    out.push(quote);
}

/// Appends the dot that ends the term which starts at `start`, set off if it would be part of the last token.
pub fn end_with_dot(out: &mut String, start: usize, policies: &Policies) {
    let is_symbol = |last: char| Alphabet::of(policies).class(last) == Class::Symbol;
    out.push_str(if out[start..].ends_with(is_symbol) { " ." } else { "." });
}
