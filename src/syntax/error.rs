//! Syntax errors, under HU-Prolog's numbers.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The number in HU-Prolog's table of errors.
    pub number: u8,
    /// The byte offset of the offending token.
    pub offset: usize,
    /// What to do about it, where the number does not say.
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    TooManyArguments = 4,
    MalformedTail = 5,
    CharacterOutOfRange = 6,
    BracketMissing = 7,
    UnmatchedBracket = 9,
    UnclosedComment = 12,
    UnexpectedEnd = 15,
    OperatorExpected = 19,
    UnclosedQuote = 20,
    OperandExpected = 21,
    BadNumber = 22,
    PriorityClash = 24,
    IllegalCharacter = 33,
}

/// A fault and its byte offset. It is small, so that the parser's results fit into registers.
#[derive(Clone, Copy, Debug)]
pub struct Failure(pub Fault, pub usize);

impl Failure {
    /// The error to report, where `text` is what was being read.
    pub fn explain(self, text: &str) -> SyntaxError {
        let Failure(fault, offset) = self;
        let culprit = text[offset..].chars().next();
        let hint = match (fault, culprit) {
            (Fault::IllegalCharacter, Some(quote @ ('\u{2018}'..='\u{201f}' | '«' | '»' | '‹' | '›' | '´'))) => {
                Some(format!("{quote} is a typographic quote: use the plain ' or \" instead"))
            }
            (Fault::IllegalCharacter, Some(character)) => {
                Some(format!("the character U+{:04X} is allowed only in quotes and comments", character as u32))
            }
            (Fault::UnclosedQuote, _) => Some("a quote must close on its line: write \\n for a line break".into()),
            (Fault::BadNumber, _) => Some("the number is too large for a real".into()),
            (Fault::OperatorExpected, Some('(')) if text[..offset].trim_end().ends_with(char::is_alphanumeric) => {
                Some("arguments follow an atom, with no space before the opening bracket".into())
            }
            _ => None,
        };
        SyntaxError { number: fault as u8, offset, hint }
    }
}
