//! Finds the fields of a row. The text may come in pieces, and no part of it is searched twice.

use std::borrow::Cow;

use crate::builtins::json::flaw::{Flaw, FlawKind};
use crate::error_number::ErrorNumber;

const OPEN_QUOTE: FlawKind = FlawKind {
    format: Some("csv"),
    key: "unclosed_quote",
    number: ErrorNumber::UnclosedQuote,
    explanation: "the quote that opens this field is never closed",
};
const AFTER_QUOTE: FlawKind = FlawKind {
    format: Some("csv"),
    key: "text_after_quote",
    number: ErrorNumber::IllegalCharacter,
    explanation: "a separator is due after a closing quote: double a quote inside a field, or give separator(Code)",
};

/// More than any term has arguments. The fields of a row beyond this many are not kept.
const MOST_FIELDS: usize = 1 << 24;

/// How the fields of a text are marked.
#[derive(Clone, Copy)]
pub struct Marking {
    pub separator: char,
    pub heeds_quotes: bool,
    /// Whether blanks round a field without quotes are dropped.
    pub strips: bool,
}

/// The place of a field in its row, without its quotes.
struct Field {
    start: usize,
    end: usize,
    is_quoted: bool,
}

pub struct Splitter {
    marking: Marking,
    first_separator_byte: u8,
    fields: Vec<Field>,
    /// Where the next field of an unfinished row starts, and from where on its end is to be searched for.
    start: usize,
    searched: usize,
}

impl Splitter {
    pub fn new(marking: Marking) -> Splitter {
        let first_separator_byte = marking.separator.encode_utf8(&mut [0; 4]).as_bytes()[0];
        Splitter { marking, first_separator_byte, fields: Vec::new(), start: 0, searched: 0 }
    }

    /// Splits the row that `text` starts with, and returns its length with its line end. `None` asks for a longer text
    /// with the same start, or means that there is no row if this `is_last`.
    pub fn split(&mut self, text: &str, is_last: bool) -> Result<Option<usize>, Flaw> {
        if self.start == 0 {
            self.fields.clear();
        }
        match text.as_bytes() {
            [] => return Ok(None),
            [b'\n' | b'\r', ..] => return Ok(Some(1)),
            _ => {}
        }
        loop {
            // Columns that are lined up with blanks have any number of them in between.
            if self.marking.strips && self.marking.separator == ' ' {
                self.start = text.len() - text[self.start..].trim_start_matches(' ').len();
            }
            let is_quoted = self.marking.heeds_quotes && text[self.start..].starts_with('"');
            let end = if is_quoted { self.quoted_end(text, is_last)? } else { self.plain_end(text, is_last) };
            let Some(end) = end else { return Ok(None) };
            if self.fields.len() < MOST_FIELDS {
                let quotes = usize::from(is_quoted);
                self.fields.push(Field { start: self.start + quotes, end: end - quotes, is_quoted });
            }
            match text[end..].chars().next() {
                Some(next) if next == self.marking.separator => self.start = end + next.len_utf8(),
                // A CR is left only in a stream of bytes.
                None | Some('\n' | '\r') => {
                    (self.start, self.searched) = (0, 0);
                    return Ok(Some(text.len().min(end + 1)));
                }
                Some(_) => return Err(AFTER_QUOTE.at(end)),
            }
        }
    }

    fn plain_end(&mut self, text: &str, is_last: bool) -> Option<usize> {
        let from = self.start.max(self.searched);
        let found = memchr::memchr3_iter(self.first_separator_byte, b'\n', b'\r', &text.as_bytes()[from..]);
        let is_end = |&end: &usize| text.as_bytes()[end].is_ascii() || text[end..].starts_with(self.marking.separator);
        let end = found.map(|length| from + length).find(is_end);
        self.searched = end.unwrap_or(text.len());
        end.or(is_last.then_some(text.len()))
    }

    /// The place after the closing quote.
    fn quoted_end(&mut self, text: &str, is_last: bool) -> Result<Option<usize>, Flaw> {
        let bytes = text.as_bytes();
        self.searched = self.searched.max(self.start + 1);
        while let Some(length) = memchr::memchr(b'"', &bytes[self.searched..]) {
            self.searched += length;
            match bytes.get(self.searched + 1) {
                Some(b'"') => self.searched += 2,
                None if !is_last => return Ok(None),
                _ => return Ok(Some(self.searched + 1)),
            }
        }
        self.searched = text.len();
        if is_last { Err(OPEN_QUOTE.at(self.start)) } else { Ok(None) }
    }

    /// How many fields the row that was last split has. An empty line has none.
    pub fn count(&self) -> usize {
        self.fields.len()
    }

    /// Whether the row that was last split, which `text` starts with, is a line of nothing but blanks.
    pub fn is_blank(&self, text: &str) -> bool {
        matches!(&self.fields[..], [only] if !only.is_quoted && text[only.start..only.end].trim().is_empty())
    }

    /// What the fields of the row that was last split say. `text` starts with that row.
    pub fn contents<'a>(&self, text: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
        self.fields.iter().map(move |field| match &text[field.start..field.end] {
            content if field.is_quoted && content.contains('"') => content.replace("\"\"", "\"").into(),
            content if !field.is_quoted && self.marking.strips => content.trim_matches([' ', '\t']).into(),
            content => content.into(),
        })
    }
}
