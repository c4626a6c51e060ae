//! Writes single tokens, and keeps them from running together or from being taken for operators.

use super::{Task, Writer};
use crate::syntax::Style;
use crate::syntax::characters::{Alphabet, Class};
use crate::syntax::numbers::{write_integer, write_number};
use crate::syntax::quoting::{Escapes, is_variable, needs_quotes, write_quoted};
use crate::term::{Atom, Compound, Functor, Number, Revisits, Term, atoms};

impl Writer<'_> {
    /// The prefix operator that was written last, if nothing has come after it.
    #[inline]
    fn open_prefix(&self) -> Option<Atom> {
        self.prefix.filter(|&(_, end)| end == self.out.len()).map(|(name, _)| name)
    }

    /// Whether `name` here would be read as an operator after an atom, as the minus sign in `dynamic - x` is.
    #[inline]
    pub(super) fn would_continue_atom(&self, name: Atom) -> bool {
        self.open_prefix().is_some_and(|prefix| {
            self.operators.roles(prefix).is_plain_without_library()
                && self.operators.roles(name).after_operand().is_some_and(|operator| !operator.from_library)
        })
    }

    pub(super) fn operand_atom(&mut self, atom: Atom) {
        let roles = self.operators.roles(atom);
        // SWI-Prolog's table lists `.` for its dicts. Here it names the list cell, and is never read as an operator.
        let quoted_operators = self.options.policies.has_swi_operators && atom != atoms::DOT;
        let is_bare_operator = roles.is_operator() && (quoted_operators || !self.quotes(self.store.atoms.text(atom)));
        let must_read_back = is_bare_operator && self.options.quoted;
        if (is_bare_operator && self.options.style == Style::Iso)
            || (must_read_back && !roles.is_plain_without_library())
        {
            self.open_bracket('(');
            self.atom(atom);
            return self.out.push(')');
        }
        let start = self.out.len();
        self.atom(atom);
        if must_read_back && roles.prefix.is_some() {
            self.bare_prefix = Some((start, self.out.len()));
        }
    }

    /// Whether an atom gets quotes. To other Prologs, `$` is a symbol character and not a letter.
    #[inline]
    pub(super) fn quotes(&self, text: &str) -> bool {
        let policies = self.options.policies;
        let is_iso = self.options.style == Style::Iso && !policies.has_swi_tokens;
        let has_dollar = || is_iso && text.len() > 1 && text.as_bytes().contains(&b'$');
        let is_wide = || self.options.quotes_wide_atoms && text.chars().any(|character| character > 'ÿ');
        self.options.quoted && (needs_quotes(text, policies) || has_dollar() || is_wide())
    }

    #[inline]
    pub fn atom(&mut self, atom: Atom) {
        let (text, start) = (self.store.atoms.text(atom), self.out.len());
        if self.quotes(text) {
            self.quoted(text, '\'');
        } else {
            if self.options.policies.writes_as_swi
                && let Some(prefix) = self.open_prefix()
                && text
                    .starts_with(|first: char| "({".contains(first) || prefix == atoms::MINUS && first.is_ascii_digit())
            {
                self.out.push(' ');
            }
            self.token(text);
        }
        self.shorten(start);
    }

    pub(super) fn string(&mut self, text: &str) {
        let start = self.out.len();
        if self.options.quoted {
            self.quoted(text, '"')
        } else {
            self.out.push_str(text)
        }
        self.shorten(start);
    }

    /// Where a quoted atom can be an operator, it may follow another, or a number that it would make a radix of.
    fn quoted(&mut self, text: &str, quote: char) {
        let would_join = |last: char| last == quote || quote == '\'' && last.is_ascii_digit();
        if self.options.policies.has_swi_operators && self.out[self.start..].ends_with(would_join) {
            self.out.push(' ');
        }
        write_quoted(self.out, text.chars(), quote, self.options.escapes(), self.options.policies);
    }

    #[inline]
    pub(super) fn comma(&mut self) {
        self.styled(", ", if self.options.spaces_arguments { ", " } else { "," });
    }

    #[inline]
    pub(super) fn number(&mut self, number: &Number) {
        let is_negative = number.to_real().is_sign_negative();
        if is_negative && self.would_continue_atom(atoms::MINUS) {
            self.open('(', ')');
        }
        if !is_negative && self.open_prefix() == Some(atoms::MINUS) {
            self.styled("", " ");
        }
        self.separate(if is_negative { Class::Symbol } else { Class::Digit });
        let start = self.out.len();
        write_number(self.out, number, self.options.style, self.options.policies);
        self.shorten(start);
    }

    /// Under `max_depth`, cuts the token that begins at `start` short if it goes far beyond the limit.
    #[inline]
    fn shorten(&mut self, start: usize) {
        let most = self.limit.max(start + 100);
        if self.out.len() > most && self.options.max_depth.is_some() {
            self.out.truncate(self.out.floor_char_boundary(most));
            self.out.push_str("...");
        }
    }

    pub(super) fn variable(&mut self, variable: Term) {
        if let Some(name) = self.names.and_then(|names| names.get(&variable)) {
            return self.token(name);
        }
        self.token("_");
        write_integer(self.out, self.store.variable_number(variable) as i64);
    }

    /// Writes `'$VAR'(number)` as a variable, if it is to be one.
    pub(super) fn numbered_variable(&mut self, number: Term) -> bool {
        if self.options.number_vars && self.options.policies.writes_as_swi {
            let (policies, table) = (self.options.policies, &self.store.atoms);
            if let Some(name) = number.as_atom().map(|name| table.text(name)).filter(|name| is_variable(name, policies))
            {
                self.token(name);
                return true;
            }
            if let Some(negative @ ..0) = number.as_small() {
                self.token(&format!("S_{}", -negative));
                return true;
            }
        }
        let Some(number) = number.as_small().filter(|&number| number >= 0 && self.options.number_vars) else {
            return false;
        };
        self.separate(Class::Upper);
        self.out.push(char::from(b'A' + (number % 26) as u8));
        if number >= 26 {
            write_integer(self.out, number / 26);
        }
        true
    }

    /// Writes a list of printable codes for a reader's eye, if it is one: in the quotes that stand for codes, without
    /// the middle of a long text, and with its tail if that is unbound.
    #[cold]
    pub(super) fn portrayed_text(&mut self, first: Compound) -> bool {
        const SHORTEST: usize = 3;
        const LONGEST: usize = 30;
        const KEPT_END: usize = 5;
        let (mut text, mut revisits, mut cell) = (String::new(), Revisits::new(), first);
        let tail = loop {
            match cell.argument(0).as_small() {
                Some(code @ (9 | 10 | 13 | 32..=126)) if !revisits.note(cell.place) => {
                    text.push(char::from(code as u8))
                }
                _ => return false,
            }
            match self.store.as_compound(cell.argument(1)).filter(|next| next.functor == Functor::LIST) {
                Some(next) => cell = next,
                None => break cell.argument(1).dereference(),
            }
        };
        if text.len() < SHORTEST || tail != Term::NIL && !tail.is_unbound() {
            return false;
        }
        if text.len() > LONGEST {
            text.replace_range(LONGEST - KEPT_END..text.len() - KEPT_END, "...");
        }
        let quote = if self.options.policies.has_strings { "`" } else { "\"" };
        let escapes = [("\t", "\\t"), ("\n", "\\n"), ("\r", "\\r"), (quote, &format!("\\{quote}"))];
        let text = escapes.iter().fold(text, |text, (character, escape)| text.replace(character, escape));
        self.out.extend([quote, &text]);
        if tail != Term::NIL {
            self.out.push('|');
            self.variable(tail);
        }
        self.out.push_str(quote);
        true
    }

    /// Writes a list of codes in double quotes, if it is to be written so.
    pub(super) fn code_list(&mut self, first: Compound) -> bool {
        if self.options.style != Style::Hu || self.options.policies.has_strings {
            return false;
        }
        if self.plain_cells > 0 {
            self.plain_cells -= 1;
            return false;
        }
        let store = self.store;
        let rest = |cell: &Compound| store.as_compound(cell.argument(1)).filter(|next| next.functor == Functor::LIST);
        let cells = || std::iter::successors(Some(first), rest);
        let character =
            |cell: Compound| cell.argument(0).as_small().filter(|code| (32..128).contains(code)).map(|code| code as u8);
        let (mut revisits, room) = (Revisits::new(), self.limit.saturating_sub(self.out.len()));
        let codes = cells().take(room).take_while(|&cell| character(cell).is_some() && !revisits.note(cell.place));
        let Some((index, last)) = codes.enumerate().last() else { return false };
        if last.argument(1).dereference() != Term::NIL {
            // Without list notation each later cell is a term of its own, and must not search the same codes again.
            self.plain_cells = if self.options.ignore_lists { index } else { 0 };
            return false;
        }
        write_quoted(
            self.out,
            cells().filter_map(character).map(char::from),
            '"',
            Escapes::Octal,
            self.options.policies,
        );
        true
    }

    pub(super) fn open(&mut self, opening: char, closing: char) {
        self.open_bracket(opening);
        self.tasks.push(Task::Close(closing));
    }

    /// A bracket right after a prefix operator would open its arguments.
    fn open_bracket(&mut self, bracket: char) {
        if self.open_prefix().is_some() {
            self.styled("", " ");
        }
        self.out.push(bracket);
    }

    /// Writes a token, with a space before it if it would run together with the last one.
    #[inline]
    pub fn token(&mut self, text: &str) {
        if let Some(first) = text.chars().next() {
            // `,..` would be read as a bar.
            if text == ".." && !self.options.policies.has_swi_tokens && self.out[self.start..].ends_with(',') {
                self.out.push(' ');
            }
            self.separate(Alphabet::of(self.options.policies).class(first));
        }
        self.out.push_str(text);
    }

    #[inline]
    fn separate(&mut self, next: Class) {
        let Some(last) = self.out[self.start..].chars().next_back() else { return };
        let last = Alphabet::of(self.options.policies).class(last);
        if (last.is_alphanumeric() && next.is_alphanumeric()) || (last == Class::Symbol && next == Class::Symbol) {
            self.out.push(' ');
        }
    }

    pub fn punctuation(&mut self, text: &str) {
        self.out.push_str(text);
    }

    #[inline(always)]
    pub(super) fn styled(&mut self, hu: &str, iso: &str) {
        match self.options.style {
            Style::Hu => self.out.push_str(hu),
            Style::Iso => self.out.push_str(iso),
        }
    }
}
