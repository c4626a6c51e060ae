//! Finds where a clause ends without parsing it: to go on after a syntax error, and to wait for the rest of a clause.

use super::characters::is_layout;
use super::lexer::{Lexer, Token, TokenKind};
use crate::dialect::Policies;

/// How far a search for the end of a clause has come. It can go on from there when the text has grown.
#[derive(Clone, Copy, Default)]
pub struct Search {
    /// The start of the first token that more text could change.
    position: usize,
    /// The lexer's progress inside that token.
    progress: usize,
}

impl Search {
    /// The offset after the first clause of `text`. Without `complete`, more text may follow.
    pub fn clause_end(&mut self, text: &str, complete: bool, policies: &'static Policies) -> Option<usize> {
        let mut lexer = Lexer::new(text, policies);
        (lexer.position, lexer.progress) = (self.position, self.progress);
        let mut settled = true;
        loop {
            let token = lexer.next_or_comment();
            if settled && token.end + Lexer::LOOK_AHEAD > text.len() {
                *self = Search { position: token.start, progress: lexer.progress };
                settled = false;
            }
            match token.kind {
                TokenKind::EndOfText => return None,
                _ if token.end == text.len() && !complete => return None,
                TokenKind::End => return Some(after_dot(&lexer, token)),
                TokenKind::UnclosedQuote if swallowed_dot(lexer.text_of(token)) => {
                    return Some(after_dot(&lexer, token));
                }
                _ => {}
            }
        }
    }
}

/// The offset after the token that ends a clause and one layout character, where CR LF counts as one.
#[inline]
pub fn after_dot(lexer: &Lexer, dot: Token) -> usize {
    match lexer.character(dot.end) {
        Some('\r') if lexer.byte(dot.end + 1) == b'\n' => dot.end + 2,
        Some(next) if is_layout(next) => dot.end + next.len_utf8(),
        _ => dot.end,
    }
}

/// Whether the rest of a line after an unclosed quote looks like the end of a clause. If so, the next line is spared.
fn swallowed_dot(line: &str) -> bool {
    let ends_in_dot = |end: usize| line[..end].trim_end_matches(is_layout).ends_with('.');
    ends_in_dot(line.len()) || line.match_indices('%').any(|(comment, _)| ends_in_dot(comment))
}

/// Whether every clause that begins in `text` has its dot, and no comment is left open.
pub fn clause_is_complete(text: &str, policies: &'static Policies) -> bool {
    let mut rest = text;
    while let Some(end) = Search::default().clause_end(rest, true, policies) {
        rest = &rest[end..];
    }
    is_blank(rest, policies)
}

/// Whether `text` holds only layout and whole comments.
pub fn is_blank(text: &str, policies: &'static Policies) -> bool {
    Lexer::new(text, policies).next().kind == TokenKind::EndOfText
}

/// Whether the first tokens of `text` are these, or `None` if that depends on more text, unless it is `complete`.
pub fn starts_with_tokens(text: &str, complete: bool, tokens: &[&str], policies: &'static Policies) -> Option<bool> {
    let mut lexer = Lexer::new(text, policies);
    for &wanted in tokens {
        let token = lexer.next();
        if token.end == text.len() && !complete {
            return None;
        }
        if lexer.text_of(token) != wanted {
            return Some(false);
        }
    }
    Some(true)
}
