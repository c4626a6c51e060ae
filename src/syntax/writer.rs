//! Writes terms. What remains to be written of the enclosing terms waits on a stack of [`Task`]s.
//!
//! Brackets and spaces follow from the parser's rules: they are put wherever it would otherwise read another term.

use rustc_hash::FxHashMap;

use super::characters::Class;
use super::numbers::{write_integer, write_number};
use super::operators::Operator;
use super::quoting::{is_name, needs_quotes, write_quoted};
use super::{OperatorKind, Operators};
use crate::term::{
    Atom, Compound, CycleGuard, Cyclic, Dialect, Functor, Number, Resource, Revisits, Store, Term, View, atoms,
    exhausted,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// `f(a, b + c, "hi", 0.15e+01)`
    #[default]
    Hu,
    /// `f(a,b+c,[104,105],1.5)`
    Iso,
}

#[derive(Clone, Copy, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    /// Operator terms and `{a}` are written with their name first.
    pub ignore_ops: bool,
    /// Lists are written as `'.'(a, [])`.
    pub ignore_lists: bool,
    /// `'$VAR'(0)` is written as `A`.
    pub number_vars: bool,
    pub style: Style,
    pub dialect: Dialect,
    /// What lies deeper, or later in a list, is written as `...`. This also bounds the length of the text.
    pub max_depth: Option<usize>,
    /// A term of higher priority is bracketed.
    pub priority: u16,
}

impl WriteOptions {
    /// As `write/1` writes.
    pub fn new(dialect: Dialect) -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            ignore_lists: false,
            number_vars: false,
            style: Style::Hu,
            dialect,
            max_depth: None,
            priority: Operators::MAX_PRIORITY,
        }
    }

    /// As `display/1` writes.
    pub fn display(dialect: Dialect) -> WriteOptions {
        WriteOptions { quoted: true, ignore_ops: true, ignore_lists: true, ..WriteOptions::new(dialect) }
    }
}

/// What to write for unbound variables, which are the keys.
pub type Names = FxHashMap<Term, String>;

/// Appends the text of a term to `out`. If the term is cyclic and there is no `max_depth`, nothing is appended.
pub fn write_term(
    out: &mut String,
    store: &Store,
    operators: &Operators,
    term: Term,
    options: &WriteOptions,
) -> Result<(), Cyclic> {
    Writer::new(out, store, operators, options, None).write(term, Place::top(options.priority))
}

/// Like [`write_term`], but the variables among the keys of `names` are written by name.
pub fn write_term_with_names(
    out: &mut String,
    store: &Store,
    operators: &Operators,
    term: Term,
    options: &WriteOptions,
    names: &Names,
) -> Result<(), Cyclic> {
    Writer::new(out, store, operators, options, Some(names)).write(term, Place::top(options.priority))
}

/// Where a term stands, as far as that decides how it is written.
#[derive(Clone, Copy)]
pub struct Place {
    depth: u32,
    /// The highest priority that needs no brackets.
    priority: u16,
    /// The priority of the operator that comes next, or `u16::MAX`. It must not be drawn into this term.
    followed_by: u16,
    is_operand: bool,
    /// A comma would end the term, whatever its priority.
    in_argument: bool,
}

impl Place {
    pub fn top(priority: u16) -> Place {
        Place { depth: 1, priority, followed_by: u16::MAX, is_operand: false, in_argument: false }
    }

    fn inside(self, priority: u16) -> Place {
        Place { depth: self.depth.saturating_add(1), ..Place::top(priority) }
    }

    fn argument(self) -> Place {
        Place { in_argument: true, ..self.inside(Operators::ARGUMENT_PRIORITY) }
    }

    pub fn operand(self, priority: u16) -> Place {
        Place { is_operand: true, in_argument: self.in_argument, ..self.inside(priority) }
    }

    fn left_of(self, operator: Operator) -> Place {
        Place { followed_by: operator.priority, ..self.operand(operator.left()) }
    }
}

enum Task {
    Close(char),
    /// The arguments from this index on, and the closing bracket.
    Arguments(Compound, u32, Place),
    /// What follows an element of a list, and the closing bracket.
    Tail(Term, Place),
    /// The operator and the right operand.
    Infix(Atom, Term, Place),
    Postfix(Atom),
}

/// The term to write next, if the last step has gone down into one.
type Next = Option<(Term, Place)>;

pub struct Writer<'a> {
    out: &'a mut String,
    store: &'a Store,
    operators: &'a Operators,
    options: &'a WriteOptions,
    names: Option<&'a Names>,
    tasks: Vec<Task>,
    /// The length of `out` before the writer began.
    start: usize,
    /// The length of `out` at which the text is cut short, or without `max_depth` given up.
    limit: usize,
    /// The last prefix operator, and the length of `out` after it.
    prefix: Option<(Atom, usize)>,
    /// Where in `out` the last of the library's prefix operators stands that was written as a bare atom.
    bare_prefix: Option<(usize, usize)>,
    /// How many of the next list cells are known not to start a string.
    plain_cells: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        out: &'a mut String,
        store: &'a Store,
        operators: &'a Operators,
        options: &'a WriteOptions,
        names: Option<&'a Names>,
    ) -> Writer<'a> {
        let start = out.len();
        let limit = start + options.max_depth.map_or(1 << 30, |depth| 1000 + 50 * depth.min(1 << 20));
        let (tasks, prefix, bare_prefix) = (Vec::new(), None, None);
        Writer { out, store, operators, options, names, tasks, start, limit, prefix, bare_prefix, plain_cells: 0 }
    }

    pub fn write(&mut self, term: Term, place: Place) -> Result<(), Cyclic> {
        let mut guard = CycleGuard::new(term);
        let mut next = Some((term, place));
        loop {
            next = match next {
                Some((term, place)) => self.term(term, place, &mut guard),
                None => match self.tasks.pop() {
                    Some(task) => self.resume(task, &mut guard),
                    None => return Ok(()),
                },
            }
            .inspect_err(|_| self.out.truncate(self.start))?;
        }
    }

    /// Whether what stands at `place` is to be left out.
    #[inline]
    fn is_cut(&mut self, place: Place) -> bool {
        let is_full = self.out.len() > self.limit;
        match self.options.max_depth {
            Some(depth) => is_full || place.depth as usize > depth,
            None if is_full => {
                self.out.truncate(self.start);
                self.out.shrink_to_fit();
                exhausted(Resource::Heap)
            }
            None => false,
        }
    }

    #[inline]
    fn enter(&self, compound: Compound, guard: &mut CycleGuard) -> Result<(), Cyclic> {
        if self.options.max_depth.is_some() { Ok(()) } else { guard.enter(self.store, compound) }
    }

    #[inline]
    fn term(&mut self, term: Term, place: Place, guard: &mut CycleGuard) -> Result<Next, Cyclic> {
        if self.is_cut(place) {
            self.token("...");
            return Ok(None);
        }
        match self.store.view(term) {
            View::Variable(variable) => self.variable(variable),
            View::Number(number) => self.number(&number),
            View::Atom(atom) if place.is_operand => self.operand_atom(atom),
            View::Atom(atom) => self.atom(atom),
            View::Compound(compound) => {
                self.enter(compound, guard)?;
                return Ok(self.compound(compound, place));
            }
        }
        Ok(None)
    }

    #[inline]
    fn resume(&mut self, task: Task, guard: &mut CycleGuard) -> Result<Next, Cyclic> {
        match task {
            Task::Close(bracket) => self.out.push(bracket),
            Task::Arguments(compound, index, place) => {
                self.styled(", ", ",");
                return Ok(self.argument(compound, index, place));
            }
            Task::Tail(tail, _) if tail.dereference() == Term::NIL => self.out.push(']'),
            Task::Tail(tail, place) => match self.store.as_compound(tail) {
                Some(cell) if cell.functor == Functor::LIST && !self.is_cut(place) => {
                    self.enter(cell, guard)?;
                    self.styled(", ", ",");
                    return Ok(self.element(cell, place));
                }
                _ => {
                    self.styled(" | ", "|");
                    self.tasks.push(Task::Close(']'));
                    return Ok(Some((tail, place)));
                }
            },
            Task::Infix(name, right, place) => {
                self.infix(name);
                return Ok(Some((right, place)));
            }
            Task::Postfix(name) => {
                self.styled(" ", "");
                self.atom(name);
            }
        }
        Ok(None)
    }

    fn compound(&mut self, compound: Compound, place: Place) -> Next {
        let (name, first) = (compound.name(), compound.argument(0));
        if compound.functor == Functor::LIST {
            if self.string(compound) {
                return None;
            }
            if !self.options.ignore_lists {
                self.out.push('[');
                return self.element(compound, place.argument());
            }
        } else if compound.functor == Functor::new(atoms::NUMBERED_VARIABLE, 1) && self.numbered_variable(first) {
            return None;
        } else if compound.functor == Functor::new(atoms::BRACES, 1) && !self.options.ignore_ops {
            self.open('{', '}');
            return Some((first, place.inside(Operators::MAX_PRIORITY)));
        } else if let Some(operator) = self.operator(compound) {
            return self.operator_term(compound, operator, place);
        }
        if self.would_continue_atom(name) {
            self.open('(', ')');
        }
        self.atom(name);
        self.out.push('(');
        self.argument(compound, 0, place.argument())
    }

    #[inline]
    fn argument(&mut self, compound: Compound, index: u32, place: Place) -> Next {
        let is_last = index as usize + 1 == compound.arity() || self.out.len() > self.limit;
        self.tasks.push(if is_last { Task::Close(')') } else { Task::Arguments(compound, index + 1, place) });
        Some((compound.argument(index as usize), place))
    }

    #[inline]
    fn element(&mut self, cell: Compound, place: Place) -> Next {
        self.tasks.push(Task::Tail(cell.argument(1), place.argument()));
        Some((cell.argument(0), place))
    }

    /// The operator that a term is to be written with.
    #[inline]
    fn operator(&self, compound: Compound) -> Option<Operator> {
        if self.options.ignore_ops || compound.arity() > 2 {
            return None;
        }
        let roles = self.operators.roles(compound.name());
        let operator = if compound.arity() == 2 { roles.infix } else { roles.prefix.or(roles.postfix) }?;
        // A quoted atom is never an operator.
        let is_comma = compound.functor == Functor::new(atoms::COMMA, 2);
        (!self.options.quoted || is_comma || is_name(self.store.atoms.text(compound.name()))).then_some(operator)
    }

    fn operator_term(&mut self, compound: Compound, operator: Operator, mut place: Place) -> Next {
        let (name, first) = (compound.name(), compound.argument(0));
        let is_prefix = matches!(operator.kind, OperatorKind::Fx | OperatorKind::Fy);
        if operator.priority > place.priority
            || operator.right() >= place.followed_by
            || (name == atoms::COMMA && place.in_argument)
            || (is_prefix && self.would_continue_atom(name))
        {
            self.open('(', ')');
            place.in_argument = false;
        }
        if is_prefix {
            self.atom(name);
            self.styled(" ", "");
            self.prefix = Some((name, self.out.len()));
            return Some((first, place.operand(operator.right())));
        }
        self.tasks.push(match compound.arity() {
            1 => Task::Postfix(name),
            _ => Task::Infix(name, compound.argument(1), place.operand(operator.right())),
        });
        Some((first, place.left_of(operator)))
    }

    fn infix(&mut self, name: Atom) {
        if name == atoms::COMMA {
            return self.styled(", ", ",");
        }
        if name == atoms::SEMICOLON {
            return self.styled("; ", ";");
        }
        // In `dynamic rem - x`, the first word would be taken for an operator.
        if let Some((start, _)) = self.bare_prefix.filter(|&(_, end)| end == self.out.len())
            && self.operators.roles(name).infix.is_some_and(|operator| operator.from_library)
        {
            self.out.insert(start, '(');
            self.out.push(')');
        }
        self.styled(" ", "");
        let (text, start) = (self.store.atoms.text(name), self.out.len());
        self.token(text);
        if self.options.style == Style::Hu || self.out.len() > start + text.len() {
            self.out.push(' ');
        }
    }

    /// The prefix operator that was written last, if nothing has come after it.
    #[inline]
    fn open_prefix(&self) -> Option<Atom> {
        self.prefix.filter(|&(_, end)| end == self.out.len()).map(|(name, _)| name)
    }

    /// Whether `name` here would be read as an operator after an atom, as the minus sign in `dynamic - x` is.
    #[inline]
    fn would_continue_atom(&self, name: Atom) -> bool {
        self.open_prefix().is_some_and(|prefix| {
            self.operators.roles(prefix).is_plain_without_library()
                && self.operators.roles(name).after_operand().is_some_and(|operator| !operator.from_library)
        })
    }

    fn operand_atom(&mut self, atom: Atom) {
        let roles = self.operators.roles(atom);
        let is_bare_operator =
            roles.is_operator() && !(self.options.quoted && needs_quotes(self.store.atoms.text(atom)));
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

    #[inline]
    fn atom(&mut self, atom: Atom) {
        let (text, start) = (self.store.atoms.text(atom), self.out.len());
        if self.options.quoted && needs_quotes(text) {
            write_quoted(self.out, text.chars(), '\'', self.options.style, self.options.dialect);
        } else {
            self.token(text);
        }
        self.shorten(start);
    }

    #[inline]
    fn number(&mut self, number: &Number) {
        let is_negative = number.to_real().is_sign_negative();
        if is_negative && self.would_continue_atom(atoms::MINUS) {
            self.open('(', ')');
        }
        if !is_negative && self.open_prefix() == Some(atoms::MINUS) {
            self.styled("", " ");
        }
        self.separate(if is_negative { Class::Symbol } else { Class::Digit });
        let start = self.out.len();
        write_number(self.out, number, self.options.style, self.options.dialect);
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

    fn variable(&mut self, variable: Term) {
        if let Some(name) = self.names.and_then(|names| names.get(&variable)) {
            return self.token(name);
        }
        self.token("_");
        write_integer(self.out, self.store.variable_number(variable) as i64);
    }

    /// Writes `'$VAR'(number)` as a variable, if it is to be one.
    fn numbered_variable(&mut self, number: Term) -> bool {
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

    /// Writes a list as a string, if it is to be one.
    fn string(&mut self, first: Compound) -> bool {
        if self.options.style != Style::Hu {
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
        write_quoted(self.out, cells().filter_map(character).map(char::from), '"', Style::Hu, self.options.dialect);
        true
    }

    fn open(&mut self, opening: char, closing: char) {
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
            if text == ".." && self.out[self.start..].ends_with(',') {
                self.out.push(' ');
            }
            self.separate(Class::of(first));
        }
        self.out.push_str(text);
    }

    #[inline]
    fn separate(&mut self, next: Class) {
        let Some(last) = self.out[self.start..].chars().next_back().map(Class::of) else { return };
        if (last.is_alphanumeric() && next.is_alphanumeric()) || (last == Class::Symbol && next == Class::Symbol) {
            self.out.push(' ');
        }
    }

    pub fn punctuation(&mut self, text: &str) {
        self.out.push_str(text);
    }

    #[inline(always)]
    fn styled(&mut self, hu: &str, iso: &str) {
        match self.options.style {
            Style::Hu => self.out.push_str(hu),
            Style::Iso => self.out.push_str(iso),
        }
    }
}
