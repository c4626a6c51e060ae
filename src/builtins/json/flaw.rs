//! What is wrong with a malformed text of JSON or CSV, and the syntax error that says where.

use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Result};
use crate::stream::{Reader, line_ends};
use crate::term::Store;

pub struct Flaw {
    /// The offset of the offending character in the text that was being parsed.
    pub offset: usize,
    pub kind: &'static FlawKind,
}

pub struct FlawKind {
    /// The error is `syntax_error(Format(Key))`, or `syntax_error(Key)` if there is no format.
    pub format: Option<&'static str>,
    pub key: &'static str,
    /// The nearest of HU-Prolog's errors.
    pub number: ErrorNumber,
    pub explanation: &'static str,
}

/// What a message calls a text that is in memory.
const NO_FILE: &str = "text";

pub fn source_name<'a>(input: &'a Reader) -> &'a str {
    if input.is_in_memory() { NO_FILE } else { input.name() }
}

impl FlawKind {
    pub fn at(&'static self, offset: usize) -> Flaw {
        Flaw { offset, kind: self }
    }
}

impl Flaw {
    /// The error for a flaw in a `text` that comes from no stream.
    #[cold]
    pub fn in_text(&self, store: &mut Store, text: &str) -> Error {
        let read = &text[..self.offset];
        let column = read.chars().rev().take_while(|&character| character != '\n').count();
        self.error(store, NO_FILE, line_ends(read), column)
    }

    /// The error for a flaw in the buffered text of `input`. The rest of its line is consumed, as far as that is
    /// buffered, so that a program which catches the error and reads on does not meet it for ever.
    #[cold]
    pub fn in_stream(&self, store: &mut Store, input: &mut Reader) -> Result<Error> {
        input.consume(self.offset)?;
        let error = self.error(store, source_name(input), input.line_ends(), input.column());
        input.consume(input.buffered().split_inclusive('\n').next().map_or(0, str::len))?;
        Ok(error)
    }

    fn error(&self, store: &mut Store, name: &str, lines_before: u64, columns_before: usize) -> Error {
        let FlawKind { format, key, number, explanation } = *self.kind;
        let formal = format.into_iter().chain(["syntax_error"]).fold(store.atom(key), |inner, name| {
            let name = store.atoms.intern(name);
            store.compound(name, &[inner])
        });
        let heading = format!("{name}:{}:{}", lines_before + 1, columns_before + 1);
        Error::new(number, Formal::Term(formal)).with_heading(heading).with_note(explanation)
    }
}
