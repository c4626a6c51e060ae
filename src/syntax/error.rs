//! Syntax errors, under HU-Prolog's numbers.

use crate::error_number::ErrorNumber;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub number: ErrorNumber,
    /// The byte offset of the offending token.
    pub offset: usize,
    /// What to do about it, where the number does not say.
    pub hint: Option<String>,
}

/// A fault and its byte offset. It is small, so that the parser's results fit into registers.
#[derive(Clone, Copy, Debug)]
pub struct ParseFailure(pub ErrorNumber, pub usize);

impl ParseFailure {
    /// The error to report, where `text` is what was being read.
    pub fn explain(self, text: &str) -> SyntaxError {
        let ParseFailure(fault, offset) = self;
        let culprit = text[offset..].chars().next();
        let hint = match (fault, culprit) {
            (ErrorNumber::IllegalCharacter, Some(quote @ ('\u{2018}'..='\u{201f}' | '«' | '»' | '‹' | '›' | '´'))) => {
                Some(format!("{quote} is a typographic quote: use the plain ' or \" instead"))
            }
            (ErrorNumber::IllegalCharacter, Some(character)) => {
                Some(format!("the character U+{:04X} is allowed only in quotes and comments", character as u32))
            }
            (ErrorNumber::UnclosedQuote, _) => {
                Some("a quote must close on its line: write \\n for a line break".into())
            }
            (ErrorNumber::BadNumber, _) => Some("the number is too large for a real".into()),
            (ErrorNumber::OperatorExpected, Some('('))
                if text[..offset].trim_end().ends_with(char::is_alphanumeric) =>
            {
                Some("arguments follow an atom, with no space before the opening bracket".into())
            }
            _ => None,
        };
        SyntaxError { number: fault, offset, hint }
    }
}
