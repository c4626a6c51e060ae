//! An operator precedence parser that never backtracks.
//!
//! It takes turns between two states. While an *operand* is due, prefix operators and opening brackets are pushed.
//! Once it has one, the next token says how many of the waiting operators are complete, and is pushed in turn.
//!
//! ```text
//! f(a, - b * [c        groups    clause, arguments of f, list
//!                      waiting   *
//!                      operands  a, -(b)
//! ```

use super::error::ParseFailure;
use super::lexer::{Bracket, Lexer, Token, TokenKind};
use super::numbers::{converted_to_real, literal_value};
use super::operators::{Operator, Roles};
use super::quoting::{needs_quotes, unknown_escape, unquote};
use super::variables::VariableTable;
use super::{Operators, ReadOptions, TextForm};
use crate::error_number::ErrorNumber;
use crate::term::{Atom, Store, Term, atoms};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Clause,
    Parentheses,
    Braces,
    Arguments(Atom),
    Elements,
    Tail,
}

impl Enclosure {
    fn bracket(self) -> Option<Bracket> {
        match self {
            Enclosure::Clause => None,
            Enclosure::Parentheses | Enclosure::Arguments(_) => Some(Bracket::Round),
            Enclosure::Braces => Some(Bracket::Curly),
            Enclosure::Elements | Enclosure::Tail => Some(Bracket::Square),
        }
    }

    fn holds_arguments(self) -> bool {
        matches!(self, Enclosure::Arguments(_) | Enclosure::Elements | Enclosure::Tail)
    }
}

/// An open bracket, with the heights of the other two stacks when it was opened.
#[derive(Clone, Copy)]
struct Group {
    context: Enclosure,
    operands: usize,
    waiting: usize,
}

/// A prefix or infix operator that waits for its right operand.
#[derive(Clone, Copy)]
struct Waiting {
    name: Atom,
    operator: Operator,
}

#[derive(Default)]
pub struct Workspace {
    groups: Vec<Group>,
    waiting: Vec<Waiting>,
    operands: Vec<Term>,
    text: String,
    pub variables: VariableTable,
    pub converted_integer: bool,
    pub unknown_escape: Option<char>,
}

impl Workspace {
    pub fn clear(&mut self) {
        /// The memory that a huge clause took is given back.
        const KEPT: usize = 1 << 16;
        if self.groups.capacity() + self.waiting.capacity() + self.operands.capacity() > KEPT {
            *self = Workspace::default();
        }
        self.groups.clear();
        self.waiting.clear();
        self.operands.clear();
        self.variables.clear();
        (self.converted_integer, self.unknown_escape) = (false, None);
    }
}

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    store: &'a mut Store,
    options: &'a ReadOptions<'a>,
    work: &'a mut Workspace,
    /// The innermost group. The others are in the workspace.
    group: Group,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, store: &'a mut Store, options: &'a ReadOptions, work: &'a mut Workspace) -> Self {
        Parser { lexer, store, options, work, group: Group { context: Enclosure::Clause, operands: 0, waiting: 0 } }
    }

    /// Parses the clause that starts with `token`, and gives it with its closing dot.
    pub fn clause(mut self, mut token: Token) -> Result<(Term, Token), ParseFailure> {
        loop {
            if let Some(term) = self.operand(token)?
                && let Some(clause) = self.after_operand(term, token)?
            {
                return Ok(clause);
            }
            token = self.lexer.next();
        }
    }

    /// Takes a token where an operand is due. Gives none if the token only opens one.
    #[inline(always)]
    fn operand(&mut self, token: Token) -> Result<Option<Term>, ParseFailure> {
        let text = self.lexer.text_of(token);
        let at_token = |fault| ParseFailure(fault, token.start);
        Ok(match token.kind {
            TokenKind::Variable => Some(self.work.variables.occurrence(self.store, text)),
            TokenKind::Number => Some(self.number(text, false).map_err(at_token)?),
            TokenKind::Name if self.is_sign(token) => {
                let digits = self.lexer.next();
                Some(self.number(self.lexer.text_of(digits), true).map_err(at_token)?)
            }
            TokenKind::Name if text == ".." && !self.options.policies.has_swi_tokens && self.starts_tail(token) => {
                self.group.context = Enclosure::Tail;
                None
            }
            TokenKind::Name => {
                let name = intern(self.store, self.options, text);
                self.operator_or_atom(name).map_err(at_token)?
            }
            TokenKind::QuotedAtom => match self.quoted_name(token)? {
                (name, true) => self.operator_or_atom(name).map_err(at_token)?,
                (name, false) => self.atom_or_functor(name),
            },
            TokenKind::String => Some(self.text(token, self.options.quotes.double)?),
            TokenKind::BackQuoted => Some(self.text(token, self.options.quotes.back)?),
            TokenKind::Open(Bracket::Round) => self.open(Enclosure::Parentheses),
            TokenKind::Open(Bracket::Square) => self.open_unless_empty(Enclosure::Elements, atoms::NIL),
            TokenKind::Open(Bracket::Curly) => self.open_unless_empty(Enclosure::Braces, atoms::BRACES),
            TokenKind::Comma | TokenKind::Bar if self.group.context == Enclosure::Tail => {
                Err(at_token(ErrorNumber::MalformedTail))?
            }
            _ => Err(self.unexpected(token, ErrorNumber::OperandExpected))?,
        })
    }

    /// Takes tokens after the operand that `first` began, until another operand is due or the clause has ended.
    #[inline(always)]
    fn after_operand(&mut self, mut term: Term, first: Token) -> Result<Option<(Term, Token)>, ParseFailure> {
        let mut priority = 0;
        loop {
            let token = self.lexer.next();
            let at_token = |fault| ParseFailure(fault, token.start);
            let context = self.group.context;
            let name = match token.kind {
                TokenKind::Comma | TokenKind::Bar if context == Enclosure::Tail => {
                    return Err(at_token(ErrorNumber::MalformedTail));
                }
                TokenKind::Comma if context.holds_arguments() => return self.end_argument(term, context),
                TokenKind::Bar if context == Enclosure::Elements => return self.end_argument(term, Enclosure::Tail),
                TokenKind::Close(bracket) if context.bracket() == Some(bracket) => {
                    (term, priority) = (self.close(term).map_err(at_token)?, 0);
                    continue;
                }
                TokenKind::Close(_) => return Err(at_token(ErrorNumber::UnmatchedBracket)),
                TokenKind::End if context == Enclosure::Clause => return Ok(Some((self.reduce_all(term), token))),
                TokenKind::Comma => atoms::COMMA,
                TokenKind::Bar if self.options.operators.roles(atoms::BAR).infix.is_some() => atoms::BAR,
                TokenKind::Bar if !self.options.policies.has_library_syntax => {
                    return Err(at_token(ErrorNumber::MalformedTail));
                }
                TokenKind::Bar => atoms::SEMICOLON,
                TokenKind::Name => intern(self.store, self.options, self.lexer.text_of(token)),
                TokenKind::QuotedAtom if let Ok((name, true)) = self.quoted_name(token) => name,
                _ => return Err(self.missing_operator(first, term, token)),
            };
            let mut roles = self.options.operators.roles(name);
            if !roles.is_operator() {
                roles = self.options.operators.roles_as_last_resort(name);
            }
            let as_swi = self.options.policies.has_swi_operators;
            if as_swi && name == atoms::DOT {
                return Err(at_token(ErrorNumber::OperatorExpected));
            }
            if roles.postfix.is_some() && !self.lexer.peek().kind.can_start_term() {
                roles.infix = None;
            }
            let Some(operator) = roles.after_operand() else { return Err(self.missing_operator(first, term, token)) };
            // In `fy 1 yfx 2` at one priority, either operator could be outermost.
            let is_complete = |Waiting { operator: earlier, .. }: &Waiting| {
                earlier.right() < operator.priority || as_swi && earlier.priority <= operator.left()
            };
            while let Some(waiting) = self.innermost().filter(is_complete) {
                (term, priority) = (self.reduce(waiting, term), waiting.operator.priority);
            }
            if priority > operator.left() || operator.priority > self.group_priority() {
                return Err(at_token(ErrorNumber::PriorityClash));
            }
            if roles.infix.is_some() {
                self.work.operands.push(term);
                self.work.waiting.push(Waiting { name, operator });
                return Ok(None);
            }
            (term, priority) = (self.store.compound(name, &[term]), operator.priority);
        }
    }

    /// Whether a token is the sign of a number, supposing that an operand is due.
    #[inline(always)]
    fn is_sign(&self, token: Token) -> bool {
        let next = self.lexer.byte(token.end);
        self.lexer.text_of(token) == "-"
            && (next.is_ascii_digit() || !next.is_ascii() && self.lexer.foreign_number_end(token.end).is_some())
    }

    #[inline(always)]
    fn number(&mut self, text: &str, negative: bool) -> Result<Term, ErrorNumber> {
        let number = literal_value(text, negative, self.options.policies)?;
        let Some(real) = converted_to_real(&number, self.options.policies)? else {
            return Ok(self.store.number(&number));
        };
        self.work.converted_integer = true;
        Ok(self.store.real(real))
    }

    /// Takes note of an escape that means nothing, or refuses it.
    fn check_escapes(&mut self, token: Token) -> Result<(), ParseFailure> {
        let policies = self.options.policies;
        if self.work.unknown_escape.is_none() && policies.has_library_syntax {
            self.work.unknown_escape = unknown_escape(self.lexer.text_of(token), policies);
        }
        match self.work.unknown_escape {
            Some(_) if policies.has_swi_tokens => Err(ParseFailure(ErrorNumber::CharacterOutOfRange, token.start)),
            _ => Ok(()),
        }
    }

    /// The atom of a quoted token, and whether it can be an operator there.
    fn quoted_name(&mut self, token: Token) -> Result<(Atom, bool), ParseFailure> {
        self.check_escapes(token)?;
        let policies = self.options.policies;
        let text = unquote(self.lexer.text_of(token), &mut self.work.text, policies);
        let text = text.map_err(|fault| ParseFailure(fault, token.start))?;
        Ok((intern(self.store, self.options, text), policies.has_swi_operators && needs_quotes(text, policies)))
    }

    fn text(&mut self, token: Token, form: TextForm) -> Result<Term, ParseFailure> {
        self.check_escapes(token)?;
        let text = unquote(self.lexer.text_of(token), &mut self.work.text, self.options.policies);
        let text = text.map_err(|fault| ParseFailure(fault, token.start))?;
        Ok(match form {
            TextForm::Codes => self.store.codes(text),
            TextForm::String => self.store.string(text),
            TextForm::Atom => intern(self.store, self.options, text).into(),
            TextForm::Chars => text.chars().rev().fold(Term::NIL, |tail, character| {
                let name = intern(self.store, self.options, character.encode_utf8(&mut [0; 4]));
                self.store.cons(name.into(), tail)
            }),
        })
    }

    #[inline(always)]
    fn operator_or_atom(&mut self, name: Atom) -> Result<Option<Term>, ErrorNumber> {
        match self.prefix_operator(name) {
            Some(operator) => self.wait_as_prefix(name, operator).map(|()| None),
            None => Ok(self.atom_or_functor(name)),
        }
    }

    #[inline(always)]
    fn atom_or_functor(&mut self, name: Atom) -> Option<Term> {
        if self.lexer.take(b'(') { self.open(Enclosure::Arguments(name)) } else { Some(name.into()) }
    }

    /// The roles of a token that is only looked at. None but a name has any.
    fn roles_of(&mut self, token: Token) -> Roles {
        let name = match token.kind {
            TokenKind::Name => intern(self.store, self.options, self.lexer.text_of(token)),
            TokenKind::QuotedAtom if self.options.policies.has_swi_operators => match self.quoted_name(token) {
                Ok((name, true)) => name,
                _ => return Roles::default(),
            },
            _ => return Roles::default(),
        };
        self.options.operators.roles(name)
    }

    /// The prefix operator that the name just read is, unless what follows makes it an atom or a functor.
    #[inline(always)]
    fn prefix_operator(&mut self, name: Atom) -> Option<Operator> {
        if matches!(self.lexer.byte(self.lexer.position), b'(' | b',' | b')') {
            return None;
        }
        let roles = self.options.operators.roles(name);
        if name == atoms::TABLE && !roles.is_operator() {
            let next = self.lexer.peek();
            let is_stuck = next.kind.can_start_term() && self.roles_of(next).after_operand().is_none();
            return self.options.operators.roles_as_last_resort(name).prefix.filter(|_| is_stuck);
        }
        roles.prefix.filter(|_| self.operand_follows(roles))
    }

    /// Whether the next token is the operand of a prefix operator with these roles, rather than an operator after it.
    fn operand_follows(&mut self, roles: Roles) -> bool {
        let mut ahead = self.lexer;
        let next = ahead.next();
        let next_roles = self.roles_of(next);
        let Some(operator) = next_roles.after_operand() else { return next.kind.can_start_term() };
        // `dynamic - x` means what it does without the library.
        if roles.is_plain_without_library() && !operator.from_library {
            return false;
        }
        if next_roles.prefix.is_some() || ahead.byte(next.end) == b'(' || self.is_sign(next) {
            return true;
        }
        // `- = x` compares a minus sign, but `dynamic` has too high a priority to stand on the left of `=`.
        if self.options.policies.has_swi_operators {
            return roles.prefix.is_some_and(|prefix| prefix.priority > operator.left());
        }
        // `- = x` compares a minus sign, but `- rem` and `- rem * x` negate an atom.
        let third = ahead.next();
        let is_postfix = next_roles.postfix.is_some();
        !is_postfix
            && (!third.kind.can_start_term() || operator.from_library && self.roles_of(third).after_operand().is_some())
    }

    fn wait_as_prefix(&mut self, name: Atom, mut operator: Operator) -> Result<(), ErrorNumber> {
        /// The priority of the signs, which other Prologs put below that of `^` and `:`.
        const SIGN: u16 = 300;
        match self.innermost().map(|waiting| waiting.operator) {
            Some(outer) if outer.from_library && outer.right() < SIGN && operator.priority <= SIGN => {
                operator.priority = operator.priority.min(outer.right());
                operator.from_library = true;
            }
            outer if operator.priority > outer.map_or(self.group_priority(), Operator::right) => {
                return Err(ErrorNumber::PriorityClash);
            }
            _ => {}
        }
        self.work.waiting.push(Waiting { name, operator });
        Ok(())
    }

    /// Whether the `..` just read stands for a bar, as in `[a,..T]`.
    fn starts_tail(&mut self, dots: Token) -> bool {
        let follows_element = self.work.operands.len() > self.group.operands && self.innermost().is_none();
        let next = self.lexer.peek();
        if self.group.context != Enclosure::Elements || !follows_element || !next.kind.can_start_term() {
            return false;
        }
        // Set off from the comma, the dots are an atom wherever they can be one.
        self.lexer.byte(dots.start - 1) == b','
            || !(self.lexer.byte(dots.end) == b'('
                || self.roles_of(dots).prefix.is_some()
                || self.roles_of(next).after_operand().is_some())
    }

    /// The highest priority of a term in the innermost group.
    #[inline]
    fn group_priority(&self) -> u16 {
        let is_limited = self.options.policies.limits_argument_priority && self.group.context.holds_arguments();
        if is_limited { Operators::ARGUMENT_PRIORITY } else { Operators::MAX_PRIORITY }
    }

    /// The last operator that waits in the innermost group.
    #[inline(always)]
    fn innermost(&self) -> Option<Waiting> {
        self.work.waiting[self.group.waiting..].last().copied()
    }

    /// Gives the last waiting operator its right operand.
    #[inline]
    fn reduce(&mut self, Waiting { name, operator }: Waiting, right: Term) -> Term {
        self.work.waiting.pop();
        match self.work.operands.pop_if(|_| operator.kind.arity() == 2) {
            Some(left) => self.store.compound(name, &[left, right]),
            None => self.store.compound(name, &[right]),
        }
    }

    #[inline(always)]
    fn reduce_all(&mut self, mut term: Term) -> Term {
        while let Some(waiting) = self.innermost() {
            term = self.reduce(waiting, term);
        }
        term
    }

    #[inline(always)]
    fn end_argument<T>(&mut self, term: Term, next: Enclosure) -> Result<Option<T>, ParseFailure> {
        let argument = self.reduce_all(term);
        self.work.operands.push(argument);
        self.group.context = next;
        Ok(None)
    }

    #[inline(always)]
    fn open(&mut self, context: Enclosure) -> Option<Term> {
        self.work.groups.push(self.group);
        self.group = Group { context, operands: self.work.operands.len(), waiting: self.work.waiting.len() };
        None
    }

    fn open_unless_empty(&mut self, context: Enclosure, empty: Atom) -> Option<Term> {
        let mut ahead = self.lexer;
        if Some(ahead.next().kind) != context.bracket().map(TokenKind::Close) {
            return self.open(context);
        }
        self.lexer = ahead;
        self.atom_or_functor(empty)
    }

    /// Ends the innermost group, whose last operand is `term`.
    #[inline(always)]
    fn close(&mut self, term: Term) -> Result<Term, ErrorNumber> {
        let last = self.reduce_all(term);
        let (store, operands, first) = (&*self.store, &mut self.work.operands, self.group.operands);
        let term = match self.group.context {
            Enclosure::Clause | Enclosure::Parentheses => last,
            Enclosure::Braces => store.compound(atoms::BRACES, &[last]),
            Enclosure::Arguments(_) if operands.len() - first >= self.options.policies.max_arity => {
                return Err(ErrorNumber::ArityOutOfRange);
            }
            Enclosure::Arguments(name) => {
                operands.push(last);
                store.compound(name, &operands[first..])
            }
            Enclosure::Elements => store.list(operands[first..].iter().copied().chain([last])),
            Enclosure::Tail => store.list_with_tail(operands[first..].iter().copied(), last),
        };
        operands.truncate(first);
        self.group = self.work.groups.pop().unwrap_or(self.group);
        Ok(term)
    }

    /// The failure for a `token` that cannot follow the operand `term`, which `first` began.
    #[cold]
    fn missing_operator(&mut self, first: Token, term: Term, token: Token) -> ParseFailure {
        // In `a * * b`, the second star was taken for an atom, but what it lacks is an operand before it.
        let roles = self.roles_of(first);
        let is_stray_operator = term.as_atom().is_some()
            && roles.infix.is_some()
            && !roles.is_plain_without_library()
            && !self.options.policies.has_swi_operators;
        match self.unexpected(token, ErrorNumber::OperatorExpected) {
            ParseFailure(ErrorNumber::OperatorExpected, _) if is_stray_operator => {
                ParseFailure(ErrorNumber::OperandExpected, first.start)
            }
            failure => failure,
        }
    }

    /// The failure for a token that does not fit, which is `expected` unless the token is worse than misplaced.
    #[cold]
    fn unexpected(&self, token: Token, expected: ErrorNumber) -> ParseFailure {
        let fault = match token.kind {
            TokenKind::End if self.group.context != Enclosure::Clause => ErrorNumber::BracketMissing,
            TokenKind::EndOfText => {
                return ParseFailure(
                    ErrorNumber::UnexpectedEnd,
                    self.lexer.text.trim_end_matches(super::is_layout).len(),
                );
            }
            TokenKind::UnclosedComment => ErrorNumber::UnclosedComment,
            TokenKind::UnclosedQuote if token.end == self.lexer.text.len() => ErrorNumber::UnexpectedEnd,
            TokenKind::UnclosedQuote => ErrorNumber::UnclosedQuote,
            TokenKind::Illegal => ErrorNumber::IllegalCharacter,
            _ => expected,
        };
        ParseFailure(fault, token.start)
    }
}

#[inline(always)]
fn intern(store: &mut Store, options: &ReadOptions, text: &str) -> Atom {
    if options.original_atoms { store.atoms.intern_original(text) } else { store.atoms.intern(text) }
}
