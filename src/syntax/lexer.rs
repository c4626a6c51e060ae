//! Cuts text into tokens. A token is only a kind and a span, so the lexer allocates nothing, cannot fail, and can be
//! copied to look ahead.

use super::characters::{Alphabet, Class, in_ascii_digits, is_layout, is_mathematical};
use super::quoting::escape;
use crate::dialect::Policies;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An atom without quotes, which may be an operator.
    Name,
    Variable,
    Number,
    QuotedAtom,
    String,
    BackQuoted,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Bar,
    /// The dot that ends a clause.
    End,
    EndOfText,
    Comment,
    UnclosedComment,
    /// From a quote to the end of its line.
    UnclosedQuote,
    Illegal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

impl TokenKind {
    pub fn can_start_term(self) -> bool {
        !matches!(self, TokenKind::Close(_) | TokenKind::Comma | TokenKind::Bar | TokenKind::End | TokenKind::EndOfText)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub position: usize,
    /// A place inside the latest long token from which the search for its end can go on once there is more text.
    pub progress: usize,
    policies: &'static Policies,
    alphabet: &'static Alphabet,
}

impl<'a> Lexer<'a> {
    /// No token depends on more bytes than this beyond its end.
    pub const LOOK_AHEAD: usize = 12;

    pub fn new(text: &'a str, policies: &'static Policies) -> Lexer<'a> {
        Lexer { text, position: 0, progress: 0, policies, alphabet: Alphabet::of(policies) }
    }

    #[inline(always)]
    pub fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    /// The byte at `offset`, or 0 past the end.
    #[inline(always)]
    pub fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    pub fn character(&self, offset: usize) -> Option<char> {
        self.text[offset..].chars().next()
    }

    /// Takes the next byte if it is `expected`, with no layout before it.
    #[inline(always)]
    pub fn take(&mut self, expected: u8) -> bool {
        let found = self.byte(self.position) == expected;
        self.position += usize::from(found);
        found
    }

    /// The next token that is not a comment.
    #[inline(always)]
    pub fn next(&mut self) -> Token {
        loop {
            let token = self.next_or_comment();
            if token.kind != TokenKind::Comment {
                return token;
            }
        }
    }

    pub fn peek(mut self) -> Token {
        self.next()
    }

    #[inline(always)]
    pub fn next_or_comment(&mut self) -> Token {
        let mut start = self.position;
        let (kind, end) = loop {
            let byte = self.byte(start);
            break match self.alphabet.class_of_byte(byte) {
                Class::Layout => {
                    start += 1;
                    continue;
                }
                Class::Lower => (TokenKind::Name, self.word_end(start + 1)),
                Class::Upper => (TokenKind::Variable, self.word_end(start + 1)),
                Class::Digit => (TokenKind::Number, self.number_end(start)),
                Class::Symbol => self.symbols(start),
                Class::Solo => (TokenKind::Name, start + 1),
                Class::Other | Class::Mark => match byte {
                    b',' => (TokenKind::Comma, start + 1),
                    b'|' if self.policies.has_double_bar && self.byte(start + 1) == b'|' => {
                        (TokenKind::Name, start + 2)
                    }
                    b'|' => (TokenKind::Bar, start + 1),
                    b'(' => (TokenKind::Open(Bracket::Round), start + 1),
                    b')' => (TokenKind::Close(Bracket::Round), start + 1),
                    b'[' => (TokenKind::Open(Bracket::Square), start + 1),
                    b']' => (TokenKind::Close(Bracket::Square), start + 1),
                    b'{' => (TokenKind::Open(Bracket::Curly), start + 1),
                    b'}' => (TokenKind::Close(Bracket::Curly), start + 1),
                    b'\'' => self.quoted(start, TokenKind::QuotedAtom),
                    b'"' => self.quoted(start, TokenKind::String),
                    b'`' => self.quoted(start, TokenKind::BackQuoted),
                    b'%' => (TokenKind::Comment, self.line_end(start)),
                    _ => {
                        match self.character(start).map(|first| (self.alphabet.class(first), start + first.len_utf8()))
                        {
                            None => (TokenKind::EndOfText, start),
                            Some((Class::Layout, next)) => {
                                start = next;
                                continue;
                            }
                            Some((Class::Lower, next)) => (TokenKind::Name, self.word_end(next)),
                            Some((Class::Upper, next)) => (TokenKind::Variable, self.word_end(next)),
                            Some((Class::Solo, next)) => (TokenKind::Name, next),
                            Some(_) if self.mathematical_symbol(start).is_some() => {
                                (TokenKind::Name, self.symbols_end(start))
                            }
                            Some(_) if let Some(end) = self.foreign_number_end(start) => (TokenKind::Number, end),
                            Some((_, next)) => (TokenKind::Illegal, next),
                        }
                    }
                },
            };
        };
        self.position = end;
        Token { kind, start, end }
    }

    #[inline(always)]
    fn skip(&self, mut offset: usize, belongs: impl Fn(u8) -> bool) -> usize {
        while belongs(self.byte(offset)) {
            offset += 1;
        }
        offset
    }

    #[inline(always)]
    fn word_end(&mut self, from: usize) -> usize {
        let mut end = from.max(self.progress);
        loop {
            end = self.skip(end, |byte| self.alphabet.class_of_byte(byte).is_alphanumeric());
            match (!self.byte(end).is_ascii()).then(|| self.character(end)).flatten() {
                Some(next) if self.alphabet.class(next).is_alphanumeric() => end += next.len_utf8(),
                _ => break,
            }
        }
        self.progress = end;
        end
    }

    fn line_end(&mut self, start: usize) -> usize {
        let from = start.max(self.progress);
        let length = memchr::memchr2(b'\n', b'\r', &self.text.as_bytes()[from..]);
        self.progress = length.map_or(self.text.len(), |length| from + length);
        self.progress
    }

    /// The token that starts with a symbol character.
    #[inline]
    fn symbols(&mut self, start: usize) -> (TokenKind, usize) {
        match (self.byte(start), self.byte(start + 1)) {
            (b'.', next) if next == b'%' || self.character(start + 1).is_none_or(is_layout) => {
                (TokenKind::End, start + 1)
            }
            (b'/', b'*') => self.block_comment(start),
            _ => (TokenKind::Name, self.symbols_end(start)),
        }
    }

    #[inline]
    fn symbols_end(&mut self, start: usize) -> usize {
        let mut end = self.progress.max(start);
        loop {
            end = self.skip(end, |byte| self.alphabet.class_of_byte(byte) == Class::Symbol);
            let Some(symbol) = self.mathematical_symbol(end) else { break };
            end += symbol.len_utf8();
        }
        self.progress = end;
        end
    }

    #[inline]
    fn mathematical_symbol(&self, offset: usize) -> Option<char> {
        let may_be_one = !self.byte(offset).is_ascii() && self.policies.has_library_syntax;
        let is_symbol =
            |&character: &char| is_mathematical(character) || self.alphabet.class(character) == Class::Symbol;
        may_be_one.then(|| self.character(offset)).flatten().filter(is_symbol)
    }

    fn block_comment(&mut self, start: usize) -> (TokenKind, usize) {
        let from = self.progress.max(start + 2);
        let bytes = self.text.as_bytes();
        match memchr::memchr_iter(b'*', &bytes[from..]).find(|length| self.byte(from + length + 1) == b'/') {
            Some(length) => (TokenKind::Comment, from + length + 2),
            None => {
                self.progress = bytes.len() - 1;
                (TokenKind::UnclosedComment, bytes.len())
            }
        }
    }

    fn quoted(&mut self, start: usize, kind: TokenKind) -> (TokenKind, usize) {
        let (quote, mut end) = (self.byte(start), self.progress.max(start + 1));
        loop {
            if end + Lexer::LOOK_AHEAD <= self.text.len() {
                self.progress = end;
            }
            end += match self.text.as_bytes().get(end) {
                None => return (TokenKind::UnclosedQuote, end),
                Some(b'\n') if !self.policies.quotes_span_lines => return (TokenKind::UnclosedQuote, end),
                Some(b'\\') => 1 + escape(&self.text[end + 1..], self.policies).1,
                Some(&byte) if byte != quote => 1,
                Some(_) if self.byte(end + 1) == quote => 2,
                Some(_) => return (kind, end + 1),
            };
        }
    }

    #[inline(always)]
    fn number_end(&self, start: usize) -> usize {
        let digits_end = |from| self.skip(from, |byte| byte.is_ascii_digit());
        let mut end = digits_end(start + 1);
        if (matches!(self.byte(end), b'\'' | b'_' | b'x' | b'o' | b'b') && self.policies.has_library_syntax
            || self.policies.has_swi_tokens && self.byte(end) == b' ')
            && let Some(end) = self.library_number_end(start, end)
        {
            return end;
        }
        if self.byte(end) == b'.' && self.byte(end + 1).is_ascii_digit() {
            end = digits_end(end + 1);
            if self.policies.has_special_reals && matches!(self.text.get(end..end + 3), Some("Inf" | "NaN")) {
                return end + 3;
            }
        }
        if matches!(self.byte(end), b'e' | b'E') {
            let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'+' | b'-'));
            if self.byte(exponent).is_ascii_digit() {
                end = digits_end(exponent);
            }
        }
        end
    }

    /// The end of a number in the digits of another script, such as `١٢.٥`, if the dialect has one at `start`.
    #[cold]
    pub fn foreign_number_end(&self, start: usize) -> Option<usize> {
        let text = self.text.get(start..).filter(|_| self.policies.has_swi_tokens)?;
        let length = Lexer::new(&in_ascii_digits(text)?, self.policies).next().end;
        Some(start + text.chars().take(length).map(char::len_utf8).sum::<usize>())
    }

    /// The end of `0'c`, `0x1F`, `16'FF` or `1_000`, whose first digits end at `marker`.
    fn library_number_end(&self, start: usize, marker: usize) -> Option<usize> {
        let Some((radix, digits)) = radix_of(&self.text[start..]) else {
            return if &self.text[start..marker] == "0" && self.byte(marker) == b'\'' {
                self.character_code_end(marker + 1)
            } else {
                Some(self.groups_end(start, 10)).filter(|&end| end > marker)
            };
        };
        Some(self.groups_end(start + digits, radix))
    }

    /// The end of digits that may stand in groups. Between two stands an underscore or, among SWI-Prolog's tokens,
    /// also a blank, or an underscore and layout.
    fn groups_end(&self, start: usize, radix: u32) -> usize {
        let is_digit = |byte| char::from(byte).is_digit(radix);
        let mut end = self.skip(start, is_digit);
        loop {
            let next = match self.byte(end) {
                b'_' if self.policies.has_swi_tokens => self.skip(end + 1, |byte| byte.is_ascii_whitespace()),
                b'_' => end + 1,
                b' ' if self.policies.has_swi_tokens && radix <= 10 => end + 1,
                _ => return end,
            };
            if !is_digit(self.byte(next)) {
                return end;
            }
            end = self.skip(next, is_digit);
        }
    }

    fn character_code_end(&self, body: usize) -> Option<usize> {
        match self.character(body)? {
            '\n' => None,
            '\\' => Some(body + 1 + escape(&self.text[body + 1..], self.policies).1),
            '\'' if self.byte(body + 1) == b'\'' => Some(body + 2),
            character => Some(body + character.len_utf8()),
        }
    }
}

/// The tokens of `text`, with its comments.
pub fn tokens(text: &str, policies: &'static Policies) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text, policies);
    std::iter::from_fn(move || Some(lexer.next_or_comment()).filter(|token| token.kind != TokenKind::EndOfText))
}

/// If `text` starts with a number in another radix, such as `0x1F` or `16'FF`: the radix, and where its digits start.
pub fn radix_of(text: &str) -> Option<(u32, usize)> {
    let (radix, digits) = match *text.as_bytes() {
        [b'0', b'x', ..] => (16, 2),
        [b'0', b'o', ..] => (8, 2),
        [b'0', b'b', ..] => (2, 2),
        [_, b'\'', ..] => (text[..1].parse().ok()?, 2),
        [_, _, b'\'', ..] => (text[..2].parse().ok()?, 3),
        _ => return None,
    };
    ((2..=36).contains(&radix) && text[digits..].starts_with(|digit: char| digit.is_digit(radix)))
        .then_some((radix, digits))
}

/// `text` with `convert` applied to each character outside quotes.
pub fn convert_unquoted(text: &str, policies: &'static Policies, convert: impl Fn(char) -> char) -> String {
    let (mut lexer, mut converted) = (Lexer::new(text, policies), String::with_capacity(text.len()));
    loop {
        let before = lexer.position;
        let token = lexer.next_or_comment();
        let is_quoted = matches!(token.kind, TokenKind::QuotedAtom | TokenKind::String | TokenKind::BackQuoted);
        let plain_end = if is_quoted { token.start } else { token.end };
        converted.extend(text[before..plain_end].chars().map(&convert));
        converted.push_str(&text[plain_end..token.end]);
        if token.kind == TokenKind::EndOfText {
            return converted;
        }
    }
}
