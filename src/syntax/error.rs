//! Syntax errors, under HU-Prolog's numbers and under SWI-Prolog's keys.

use super::lexer::{Bracket, Lexer, TokenKind, tokens};
use super::quoting::unknown_escape;
use super::slips::Scene;
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub number: ErrorNumber,
    /// The byte offset of the offending token.
    pub offset: usize,
    /// The offset that the message points at. It is another if the slip lies before that token.
    pub shown_at: usize,
    /// What to do about it, where the number does not say.
    pub hint: Option<String>,
}

/// A fault and its byte offset. It is small, so that the parser's results fit into registers.
#[derive(Clone, Copy, Debug)]
pub struct ParseFailure(pub ErrorNumber, pub usize);

/// The line of a message that says that a feature of SWI-Prolog, whose name is a plural, does not exist here.
pub fn left_out(feature: &str) -> String {
    format!("{feature} are not part of this Prolog")
}

/// The line that ends a message whose likely cause is a program for another Prolog.
pub const TRY_MODERN: &str = "if this program was written for SWI-Prolog or ISO Prolog, run it with --modern";

impl ParseFailure {
    /// The error to report, where `text` is what was being read.
    pub fn explain(self, text: &str, policies: &'static Policies) -> SyntaxError {
        let ParseFailure(fault, offset) = self;
        let (before, after) = text.split_at(offset);
        let hint = match (fault, after.chars().next()) {
            _ if let Some(hint) = swi_hint(fault, before, after, policies) => Some(hint),
            (ErrorNumber::IllegalCharacter, Some(quote @ ('\u{2018}'..='\u{201f}' | '«' | '»' | '‹' | '›' | '´'))) => {
                Some(format!("{quote} is a typographic quote: use the plain ' or \" instead"))
            }
            (ErrorNumber::IllegalCharacter, Some(character)) => {
                Some(format!("the character U+{:04X} is allowed only in quotes and comments", character as u32))
            }
            (ErrorNumber::UnclosedQuote, _) => {
                Some("a quote must close on its line: write \\n for a line break".into())
            }
            (ErrorNumber::UnexpectedEnd, Some('\'' | '"' | '`')) if policies.plain_messages => {
                Some("this quote is never closed".into())
            }
            (ErrorNumber::BadNumber, _) if !after.starts_with("0'") => {
                Some("the number is too large for a real".into())
            }
            (ErrorNumber::OperatorExpected, _) if policies.has_library && is_constraint_operator(after, policies) => {
                Some("for constraints, put `:- use_module(library(clpfd)).` first".into())
            }
            _ => None,
        };
        // A typographic dash is an illegal character too, and a title may have an apostrophe.
        let is_vague = hint.is_none() || matches!(fault, ErrorNumber::IllegalCharacter | ErrorNumber::UnclosedQuote);
        let is_open = is_vague && !policies.terse_messages;
        match is_open.then(|| Scene::of(text, offset, policies).slip(fault)).flatten() {
            Some((place, slip)) => SyntaxError { number: fault, offset, shown_at: place, hint: Some(slip) },
            None => SyntaxError::new(fault, offset, hint),
        }
    }
}

/// Whether `text` starts with one of the operators that a program with constraints is sure to meet first.
fn is_constraint_operator(text: &str, policies: &'static Policies) -> bool {
    let name = &text[..Lexer::new(text, policies).next().end];
    matches!(name, "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "ins")
        || name == "in" && text.lines().take(1).any(|line| line.contains(".."))
}

/// What to say about an error that only SWI-Prolog's tokens give, or that a feature of SWI-Prolog has caused.
fn swi_hint(fault: ErrorNumber, before: &str, after: &str, policies: &'static Policies) -> Option<String> {
    if !policies.has_swi_tokens {
        return None;
    }
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    Some(match (fault, after.as_bytes()) {
        (ErrorNumber::CharacterOutOfRange, _) => {
            format!("\\{} is no escape: write \\\\ for a backslash", escape_at_fault(after, policies)?)
        }
        (ErrorNumber::OperatorExpected, [b'{', ..]) if before.ends_with(is_word) => left_out("dicts"),
        (ErrorNumber::OperatorExpected, [b'.', ..]) => {
            format!("a dot ends a clause only before a blank, and {}", left_out("dicts"))
        }
        (ErrorNumber::OperatorExpected, [b'r', b'0'..=b'9', ..])
            if before.ends_with(|last: char| last.is_ascii_digit()) =>
        {
            left_out("rational numbers")
        }
        (ErrorNumber::OperandExpected, [b')', ..]) if before.trim_end().strip_suffix('(')?.ends_with(is_word) => {
            left_out("compound terms without arguments, such as f(),")
        }
        _ => return None,
    })
}

fn escape_at_fault(from_token: &str, policies: &'static Policies) -> Option<char> {
    unknown_escape(&from_token[..Lexer::new(from_token, policies).next().end], policies)
}

impl SyntaxError {
    pub fn new(number: ErrorNumber, offset: usize, hint: Option<String>) -> SyntaxError {
        SyntaxError { number, offset, shown_at: offset, hint }
    }

    /// SWI-Prolog's name for this error in `text`, and the character that it has as an argument.
    pub fn key(&self, text: &str, policies: &'static Policies) -> (&'static str, Option<char>) {
        let rest = &text[self.offset..];
        let key = match (self.number, Lexer::new(rest, policies).next().kind) {
            (ErrorNumber::CharacterOutOfRange, _) => match escape_at_fault(rest, policies) {
                Some('u' | 'U') => "Illegal \\u or \\U sequence",
                Some(letter) => return ("undefined_char_escape", Some(letter)),
                None => "Illegal character code",
            },
            (ErrorNumber::UnexpectedEnd, TokenKind::UnclosedQuote) => {
                return ("end_of_file_in_quoted", rest.chars().next());
            }
            (ErrorNumber::UnexpectedEnd, _) => "end_of_file",
            (ErrorNumber::UnclosedComment, _) => "end_of_file_in_block_comment",
            (ErrorNumber::PriorityClash, _) => "operator_clash",
            (ErrorNumber::MalformedTail, _) => "list_rest",
            (ErrorNumber::BadNumber, _) => "illegal_number",
            (ErrorNumber::IllegalCharacter, _) => "illegal_character",
            (ErrorNumber::OperandExpected, TokenKind::Comma | TokenKind::Bar) => "quoted_punctuation",
            (ErrorNumber::UnmatchedBracket, _)
            | (ErrorNumber::OperandExpected, TokenKind::Close(Bracket::Round | Bracket::Square | Bracket::Curly)) => {
                "cannot_start_term"
            }
            (ErrorNumber::OperandExpected, _) => "operator_balance",
            _ => "operator_expected",
        };
        (key, None)
    }
}

/// Whether a clause that cannot be read has tokens that only other Prologs know: `=>`, text in back quotes, or
/// `meta_predicate` as an operator.
pub fn looks_modern(clause: &str, policies: &'static Policies) -> bool {
    let names = tokens(clause, policies).filter(|token| token.kind == TokenKind::Name);
    let names = names.map(|token| &clause[token.start..token.end]);
    let (mut back_quotes, mut last) = (0, "");
    names.into_iter().any(|name| {
        back_quotes += name.matches('`').count();
        let is_declaration = std::mem::replace(&mut last, name) == ":-" && name == "meta_predicate";
        name == "=>" || back_quotes >= 2 || is_declaration
    })
}
