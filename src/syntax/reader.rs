//! Reads one clause at a time from text that may still be arriving.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::clause_end::{Search, after_dot};
use super::lexer::{Lexer, TokenKind};
use super::parser::{Parser, Workspace};
use super::slips::name_with_ligature;
use super::{Operators, SyntaxError};
use crate::dialect::Policies;
use crate::term::{Store, Term};

/// What text in double quotes or in back quotes reads as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextForm {
    Codes,
    Chars,
    Atom,
    String,
}

/// The flags `double_quotes` and `back_quotes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quotes {
    pub double: TextForm,
    pub back: TextForm,
}

impl Quotes {
    /// What a program starts with.
    pub fn standard(policies: &Policies) -> Quotes {
        Quotes { double: if policies.has_strings { TextForm::String } else { TextForm::Codes }, back: TextForm::Codes }
    }
}

#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub operators: &'a Operators,
    pub policies: &'static Policies,
    pub quotes: Quotes,
    /// Whether names mean what they meant before any `private/1` or `hide/1`, as the library's do.
    pub original_atoms: bool,
}

/// What reading gave. All positions are byte offsets.
#[derive(Debug)]
pub enum Reading {
    /// `start` is at the first token, `end` after the dot, and `consumed` after one more layout character.
    Term { term: Term, start: usize, end: usize, consumed: usize },
    /// `consumed` is after the faulty clause.
    Error { error: SyntaxError, consumed: usize },
    /// The input has only layout left.
    End { consumed: usize },
    /// The clause has not ended yet. Append to the text, and read again from the same start.
    NeedMore,
}

/// A long clause whose end has not arrived. It is only searched from now on, and parsed once it is whole.
struct Unfinished {
    search: Search,
    length: usize,
    fingerprint: u64,
}

impl Unfinished {
    /// A shorter clause is simply parsed again.
    const MIN_LENGTH: usize = 512;

    /// Tells text that has grown from other text, in case its reader gave up on the clause.
    fn fingerprint(text: &[u8]) -> u64 {
        let sample = Unfinished::MIN_LENGTH / 2;
        FxBuildHasher.hash_one((&text[..sample], &text[text.len() - sample..]))
    }

    fn goes_on_in(&self, text: &str) -> bool {
        text.is_char_boundary(self.length)
            && Unfinished::fingerprint(&text.as_bytes()[..self.length]) == self.fingerprint
    }
}

/// The buffers that reading needs, kept from one clause to the next.
#[derive(Default)]
pub struct Reader {
    workspace: Workspace,
    unfinished: Option<Unfinished>,
    name_with_ligature: Option<String>,
    /// If this is set, it gets the text of each term that is read.
    pub kept_text: Option<String>,
}

impl Reader {
    /// Reads the first clause of `text` onto the heap. `complete` says that no more text will follow.
    pub fn read(&mut self, store: &mut Store, text: &str, complete: bool, options: &ReadOptions) -> Reading {
        self.workspace.clear();
        // An LF may be on its way, and would belong to this CR.
        let text = text.strip_suffix('\r').filter(|_| !complete).unwrap_or(text);
        if let Some(unfinished) = self.unfinished.take()
            && !complete
            && unfinished.goes_on_in(text)
            && self.search(unfinished.search, text, complete, options.policies).is_none()
        {
            return Reading::NeedMore;
        }
        let mut lexer = Lexer::new(text, options.policies);
        let first = lexer.next();
        if first.kind == TokenKind::EndOfText && complete {
            return Reading::End { consumed: text.len() };
        }
        let mark = store.mark();
        let failure = match Parser::new(lexer, store, options, &mut self.workspace).clause(first) {
            Ok((term, dot)) if complete || dot.end < text.len() => {
                let clause = &text[first.start..dot.end];
                self.name_with_ligature = name_with_ligature(clause, options.policies).map(str::to_owned);
                self.kept_text.iter_mut().for_each(|kept| clause.clone_into(kept));
                return Reading::Term { term, start: first.start, end: dot.end, consumed: after_dot(&lexer, dot) };
            }
            result => result.err(),
        };
        store.reset(mark);
        self.workspace.clear();
        let end = self.search(Search::default(), text, complete, options.policies);
        match (failure, end.or(complete.then_some(text.len()))) {
            (Some(failure), Some(consumed)) => {
                Reading::Error { error: failure.explain(&text[..consumed.max(failure.1)], options.policies), consumed }
            }
            _ => Reading::NeedMore,
        }
    }

    /// Finds the end of the clause, or else remembers how far it looked.
    fn search(&mut self, mut search: Search, text: &str, complete: bool, policies: &'static Policies) -> Option<usize> {
        let end = search.clause_end(text, complete, policies);
        if end.is_none() && !complete && text.len() >= Unfinished::MIN_LENGTH {
            let fingerprint = Unfinished::fingerprint(text.as_bytes());
            self.unfinished = Some(Unfinished { search, length: text.len(), fingerprint });
        }
        end
    }

    /// The variables of the term last read, but for `_`, in order of appearance: name, variable and occurrences.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Term, usize)> {
        self.workspace.variables.iter()
    }

    /// The first character in the quoted items of the term last read whose backslash was dropped, since it makes no
    /// escape.
    pub fn unknown_escape(&self) -> Option<char> {
        self.workspace.unknown_escape
    }

    /// The first name in the term last read that has a ligature in place of two letters.
    pub fn name_with_ligature(&self) -> Option<&str> {
        self.name_with_ligature.as_deref()
    }

    /// Whether the term last read had an integer that was too large for `--classic`, and became a real.
    pub fn converted_integer(&self) -> bool {
        self.workspace.converted_integer
    }
}
