//! The slips of people who are new to Prolog, or who have copied a program from a document.

use super::lexer::{Bracket, Token, TokenKind, tokens};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;

/// The letters that typesetting joins into one character.
const LIGATURES: [(char, &str); 7] = [
    ('\u{fb00}', "ff"),
    ('\u{fb01}', "fi"),
    ('\u{fb02}', "fl"),
    ('\u{fb03}', "ffi"),
    ('\u{fb04}', "ffl"),
    ('\u{fb05}', "st"),
    ('\u{fb06}', "st"),
];

/// The operators of other languages, and what to write for them.
const FOREIGN_OPERATORS: [(&str, &str); 7] = [
    ("<=", "=<"),
    ("!=", "\\= for terms or =\\= for numbers"),
    ("<>", "\\= for terms or =\\= for numbers"),
    ("&&", "a comma"),
    ("and", "a comma"),
    ("||", "a semicolon"),
    ("or", "a semicolon"),
];

pub fn without_ligatures(text: &str) -> String {
    LIGATURES.iter().fold(text.to_owned(), |text, &(ligature, letters)| text.replace(ligature, letters))
}

/// What to say about a name that has a ligature in it.
pub fn ligature_advice(name: &str) -> Option<String> {
    let (ligature, letters) = LIGATURES.iter().find(|(ligature, _)| name.contains(*ligature))?;
    let spelled = without_ligatures(name);
    Some(format!("{name} has the ligature {ligature}, which is one character and not {letters}: write {spelled}"))
}

/// The first name or variable in the text of a clause that has a ligature.
#[inline]
pub(super) fn name_with_ligature<'a>(clause: &'a str, policies: &'static Policies) -> Option<&'a str> {
    // In UTF-8, they all start with this byte.
    memchr::memchr(0xef, clause.as_bytes())?;
    let names = tokens(clause, policies).filter(|token| matches!(token.kind, TokenKind::Name | TokenKind::Variable));
    names.map(|token| &clause[token.start..token.end]).find(|name| ligature_advice(name).is_some())
}

/// A clause up to the token at which the parser has given up.
pub(super) struct Scene<'a> {
    text: &'a str,
    policies: &'static Policies,
    /// Where that token starts.
    offset: usize,
    first: Option<Token>,
    previous: Option<Token>,
    culprit: Option<Token>,
    /// How many brackets are open.
    depth: usize,
    /// The last comma outside brackets that ends its line.
    line_comma: Option<Token>,
}

/// The offset to point at, and what to say.
type Slip = (usize, String);

impl<'a> Scene<'a> {
    pub fn of(text: &'a str, offset: usize, policies: &'static Policies) -> Scene<'a> {
        let (first, previous, culprit, line_comma) = Default::default();
        let mut scene = Scene { text, policies, offset, first, previous, culprit, depth: 0, line_comma };
        for token in tokens(text, policies).filter(|token| token.kind != TokenKind::Comment) {
            scene.first.get_or_insert(token);
            let is_line_comma =
                |last: &Token| last.kind == TokenKind::Comma && text[last.end..token.start].contains('\n');
            scene.line_comma =
                scene.previous.filter(|last| scene.depth == 0 && is_line_comma(last)).or(scene.line_comma);
            if token.start >= offset {
                scene.culprit = Some(token);
                break;
            }
            match token.kind {
                TokenKind::Open(_) => scene.depth += 1,
                TokenKind::Close(_) => scene.depth = scene.depth.saturating_sub(1),
                _ => {}
            }
            scene.previous = Some(token);
        }
        scene
    }

    pub fn slip(&self, fault: ErrorNumber) -> Option<Slip> {
        self.dash().or_else(|| self.title()).or_else(|| match fault {
            ErrorNumber::OperatorExpected => {
                self.foreign_operator().or_else(|| self.missing_dot()).or_else(|| self.misplaced_bracket())
            }
            ErrorNumber::PriorityClash => self.comma_for_dot(),
            ErrorNumber::MalformedTail | ErrorNumber::OperandExpected => self.foreign_operator(),
            ErrorNumber::UnexpectedEnd if self.depth == 0 && self.culprit.is_none() => {
                Some((self.previous?.end, "this clause lacks its closing dot".to_owned()))
            }
            _ => None,
        })
    }

    fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    fn dash(&self) -> Option<Slip> {
        let unquoted = |token: &Token| matches!(token.kind, TokenKind::Name | TokenKind::Illegal);
        [self.previous, self.culprit].into_iter().flatten().filter(unquoted).find_map(|token| {
            self.spelling(token).char_indices().find_map(|(index, character)| {
                let name = match character {
                    '\u{2013}' => "an en dash",
                    '\u{2014}' => "an em dash",
                    '\u{2010}'..='\u{2012}' | '\u{2212}' => "a typographic dash",
                    _ => return None,
                };
                Some((token.start + index, format!("{character} is {name}: use the plain minus sign - instead")))
            })
        })
    }

    /// A first line that starts with the comment sign of another language, or with words.
    fn title(&self) -> Option<Slip> {
        let first = self.first?;
        let (line, rest) = self.text[first.start..].split_once('\n').unwrap_or((&self.text[first.start..], ""));
        let is_marked = ["#", "//", "--", "==", "**"].iter().any(|mark| line.starts_with(mark));
        let is_in_line = |token: Token| token.start < first.start + line.len();
        let is_word = |token: &Token| self.spelling(*token).starts_with(char::is_alphanumeric);
        // No clause starts with a word in capitals and another word, whatever follows them.
        let is_heading = first.kind == TokenKind::Variable
            && first.end - first.start > 1
            && self.previous.is_some_and(|last| last.start == first.start)
            && self.culprit.is_some_and(|next| is_word(&next) && is_in_line(next));
        let has_words = first.kind == TokenKind::Variable
            || tokens(line, self.policies)
                .take(2)
                .filter(|token| line[token.start..].starts_with(char::is_alphabetic))
                .count()
                == 2;
        let is_prose = has_words
            && !line.contains(['(', '[', '=', '<', '>'])
            && !line.contains(":-")
            && !line.trim_end().ends_with(['.', ','])
            && self.previous.is_none_or(is_in_line);
        let advice = "this line looks like a title or a remark: start it with % to make it a comment";
        (is_heading || (is_marked || is_prose) && rest.trim().len() > 1).then(|| (first.start, advice.to_owned()))
    }

    fn foreign_operator(&self) -> Option<Slip> {
        let starts = [self.culprit, self.previous].into_iter().flatten().map(|token| token.start);
        starts.into_iter().find_map(|start| {
            let rest = &self.text[start..];
            let is_whole = |name: &str| {
                !rest[name.len()..].starts_with(|next: char| {
                    next.is_alphanumeric() && name.starts_with(char::is_alphabetic) || "=>_".contains(next)
                })
            };
            let is_in_place = |name: &str| start == self.offset || name == "||";
            let (name, advice) = FOREIGN_OPERATORS
                .iter()
                .find(|(name, _)| rest.starts_with(name) && is_whole(name) && is_in_place(name))?;
            Some((start, format!("{name} is no operator in Prolog: write {advice}")))
        })
    }

    /// A term starts a line, and the line before it has ended without a dot or an operator.
    fn missing_dot(&self) -> Option<Slip> {
        let (last, next) = (self.previous?, self.culprit?);
        let (_, indentation) = self.text[last.end..next.start].rsplit_once('\n')?;
        let advice = match () {
            _ if self.depth > 0 => "this line lacks a comma or a closing bracket",
            _ if indentation.is_empty() => "this line lacks its closing dot",
            _ => "this line lacks a comma, or its closing dot",
        };
        Some((last.end, advice.to_owned()))
    }

    /// `Female(ann)` and `female (ann)`.
    fn misplaced_bracket(&self) -> Option<Slip> {
        let (last, _) = (self.previous?, self.culprit.filter(|next| next.kind == TokenKind::Open(Bracket::Round))?);
        let name = self.spelling(last);
        match last.kind {
            TokenKind::Variable => {
                let mut letters = name.trim_start_matches('_').chars();
                let lowered: String = letters.next()?.to_lowercase().chain(letters).collect();
                let advice = format!("{name} is a variable: a name starts with a lower-case letter, as in {lowered}");
                Some((last.start, advice))
            }
            TokenKind::Name | TokenKind::QuotedAtom => {
                Some((self.offset, "arguments follow an atom, with no space before the opening bracket".to_owned()))
            }
            _ => None,
        }
    }

    /// A second `:-` in one clause.
    fn comma_for_dot(&self) -> Option<Slip> {
        let comma = self.line_comma.filter(|_| self.culprit.is_some_and(|next| self.spelling(next) == ":-"))?;
        Some((comma.start, "a new rule follows, so this comma should be a dot".to_owned()))
    }
}
