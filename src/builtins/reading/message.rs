//! The message of a syntax error: its file, line and column, and the source line with a caret.

use unicode_width::UnicodeWidthChar;

use crate::dialect::Policies;
use crate::machine::{Error, Formal};
use crate::stream::line_ends;
use crate::syntax::SyntaxError;

/// Where the text that was being read starts in its source.
pub struct TextStart<'a> {
    pub name: &'a str,
    pub line: u64,
    /// The number of characters before it on its line.
    pub column: usize,
    /// The last of these characters, or all.
    pub before: &'a str,
}

#[cold]
pub fn syntax_error(error: SyntaxError, text: &str, start: &TextStart, policies: &'static Policies) -> Error {
    let (read, unread) = text.split_at(error.shown_at);
    let (earlier, column, left) = match read.rsplit_once('\n') {
        Some((_, left)) => ("", 0, left),
        None => (start.before, start.column, read),
    };
    let right = unread.lines().next().unwrap_or_default();
    let (line, column) = (start.line + line_ends(read), column + left.chars().count() + 1);
    let heading = format!("{}:{line}:{column}\n{}", start.name, excerpt(&format!("{earlier}{left}"), right));
    let (key, character) = if policies.has_iso_errors {
        error.key(text, policies)
    } else {
        (error.number.text().unwrap_or_default(), None)
    };
    let fault = Error::new(error.number, Formal::Syntax(key, character)).with_heading(heading);
    match error.hint {
        Some(hint) => fault.with_note(hint),
        None => fault,
    }
}

/// A source line, and under it a caret where `left` ends and `right` starts.
fn excerpt(left: &str, right: &str) -> String {
    /// The most characters shown on either side.
    const REACH: usize = 120;
    // A control character in the source must not act on the terminal.
    let printable = |text: &str| text.replace(|character: char| character.is_control() && character != '\t', " ");
    let left = match left.char_indices().nth_back(REACH) {
        Some((cut, _)) => format!("...{}", printable(&left[cut..])),
        None => printable(left),
    };
    let right = match right.char_indices().nth(REACH) {
        Some((cut, _)) => format!("{}...", printable(&right[..cut])),
        None => printable(right),
    };
    let blank = |character: char| match character {
        '\t' => "\t".to_owned(),
        _ => " ".repeat(character.width().unwrap_or(0)),
    };
    format!("{left}{right}\n{}^", left.chars().map(blank).collect::<String>())
}
