//! Writes terms. What remains to be written of the enclosing terms waits on a stack of [`Task`]s.
//!
//! Brackets and spaces follow from the parser's rules: they are put wherever it would otherwise read another term.

mod length;
mod options;
mod tokens;

use rustc_hash::FxHashMap;

pub use length::Unwritten;
pub use options::{Style, WriteOptions};

use super::operators::Operator;
use super::quoting::is_name;
use super::{OperatorKind, Operators};
use crate::term::{Atom, Compound, CycleGuard, Cyclic, Functor, Store, Term, View, atoms};

/// What to write for unbound variables, which are the keys.
pub type Names = FxHashMap<Term, String>;

/// Appends the text of a term to `out`. After an error, which `max_depth` rules out, nothing is appended.
pub fn write_term(
    out: &mut String,
    store: &Store,
    operators: &Operators,
    term: Term,
    options: &WriteOptions,
) -> Result<(), Unwritten> {
    Writer::new(out, store, operators, options, None).write(term, TermPosition::top(options.priority))
}

/// Like [`write_term`], but the variables among the keys of `names` are written by name.
pub fn write_term_with_names(
    out: &mut String,
    store: &Store,
    operators: &Operators,
    term: Term,
    options: &WriteOptions,
    names: &Names,
) -> Result<(), Unwritten> {
    Writer::new(out, store, operators, options, Some(names)).write(term, TermPosition::top(options.priority))
}

/// Where a term stands, as far as that decides how it is written.
#[derive(Clone, Copy)]
pub struct TermPosition {
    depth: u32,
    /// The highest priority that needs no brackets.
    priority: u16,
    /// The priority of the operator that comes next, or `u16::MAX`. It must not be drawn into this term.
    followed_by: u16,
    is_operand: bool,
    /// A comma would end the term, whatever its priority.
    in_argument: bool,
}

impl TermPosition {
    pub fn top(priority: u16) -> TermPosition {
        TermPosition { depth: 1, priority, followed_by: u16::MAX, is_operand: false, in_argument: false }
    }

    fn inside(self, priority: u16) -> TermPosition {
        TermPosition { depth: self.depth.saturating_add(1), ..TermPosition::top(priority) }
    }

    pub fn argument(self) -> TermPosition {
        TermPosition { in_argument: true, ..self.inside(Operators::ARGUMENT_PRIORITY) }
    }

    pub fn operand(self, priority: u16) -> TermPosition {
        TermPosition { is_operand: true, in_argument: self.in_argument, ..self.inside(priority) }
    }

    fn left_of(self, operator: Operator) -> TermPosition {
        TermPosition { followed_by: operator.priority, ..self.operand(operator.left()) }
    }
}

enum Task {
    Close(char),
    /// The arguments from this index on, and the closing bracket.
    Arguments(Compound, u32, TermPosition),
    /// What follows an element of a list, and the closing bracket.
    Tail(Term, TermPosition),
    /// The operator and the right operand.
    Infix(Atom, Term, TermPosition),
    Postfix(Atom),
}

/// The term to write next, if the last step has gone down into one.
type Next = Option<(Term, TermPosition)>;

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
    /// The length of `out` at which the writer next considers giving up.
    review: usize,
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
        let (limit, review) = match options.max_depth {
            Some(depth) => (start + 1000 + 50 * depth.min(1 << 20), usize::MAX),
            None => (start + length::longest_text(store), start + length::REVIEW_STEP),
        };
        let (tasks, prefix, bare_prefix) = (Vec::new(), None, None);
        Writer {
            out,
            store,
            operators,
            options,
            names,
            tasks,
            start,
            limit,
            review,
            prefix,
            bare_prefix,
            plain_cells: 0,
        }
    }

    pub fn write(&mut self, term: Term, place: TermPosition) -> Result<(), Unwritten> {
        let mut guard = CycleGuard::new(term);
        let mut next = Some((term, place));
        loop {
            if self.out.len() > self.review {
                self.review(term)?;
            }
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

    /// The text that has been written so far, with what `out` held before.
    pub fn text(&mut self) -> &mut String {
        self.out
    }

    /// Whether what stands at `place` is to be left out.
    #[inline]
    fn is_cut(&self, place: TermPosition) -> bool {
        self.options.max_depth.is_some_and(|depth| self.out.len() > self.limit || place.depth as usize > depth)
    }

    #[inline]
    fn enter(&self, compound: Compound, guard: &mut CycleGuard) -> Result<(), Cyclic> {
        if self.options.max_depth.is_some() { Ok(()) } else { guard.enter(self.store, compound) }
    }

    #[inline]
    fn term(&mut self, term: Term, place: TermPosition, guard: &mut CycleGuard) -> Result<Next, Cyclic> {
        if self.is_cut(place) {
            self.token("...");
            return Ok(None);
        }
        match self.store.view(term) {
            View::Variable(variable) => self.variable(variable),
            View::Number(number) => self.number(&number),
            View::String(text) => self.string(text.as_str()),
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
                self.comma();
                return Ok(self.argument(compound, index, place));
            }
            Task::Tail(tail, _) if tail.dereference() == Term::NIL => self.out.push(']'),
            Task::Tail(tail, place) => match self.store.as_compound(tail) {
                Some(cell) if cell.functor == Functor::LIST && !self.is_cut(place) => {
                    self.enter(cell, guard)?;
                    self.comma();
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

    fn compound(&mut self, compound: Compound, place: TermPosition) -> Next {
        let (name, first) = (compound.name(), compound.argument(0));
        if compound.functor == Functor::LIST {
            if self.options.portrays_text && self.portrayed_text(compound) || self.code_list(compound) {
                return None;
            }
            if !self.options.ignore_lists {
                self.out.push('[');
                return self.element(compound, place.argument());
            }
        } else if compound.functor == Functor::new(atoms::NUMBERED_VARIABLE, 1) && self.numbered_variable(first) {
            return None;
        } else if compound.functor == Functor::new(atoms::BRACES, 1)
            && (self.options.keeps_braces || !self.options.ignore_ops)
        {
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
    fn argument(&mut self, compound: Compound, index: u32, place: TermPosition) -> Next {
        let is_last = index as usize + 1 == compound.arity() || self.out.len() > self.limit;
        self.tasks.push(if is_last { Task::Close(')') } else { Task::Arguments(compound, index + 1, place) });
        Some((compound.argument(index as usize), place))
    }

    #[inline]
    fn element(&mut self, cell: Compound, place: TermPosition) -> Next {
        self.tasks.push(Task::Tail(cell.argument(1), place.argument()));
        Some((cell.argument(0), place))
    }

    /// The operator that a term is to be written with.
    #[inline]
    pub fn operator(&self, compound: Compound) -> Option<Operator> {
        let is_list_cell = compound.functor == Functor::LIST && self.options.policies.has_swi_operators;
        if self.options.ignore_ops || compound.arity() > 2 || is_list_cell {
            return None;
        }
        let roles = self.operators.roles(compound.name());
        let operator = if compound.arity() == 2 { roles.infix } else { roles.prefix.or(roles.postfix) }?;
        // In HU-Prolog, a quoted atom is never an operator.
        let is_comma = compound.functor == Functor::new(atoms::COMMA, 2);
        let (text, policies) = (self.store.atoms.text(compound.name()), self.options.policies);
        let reads_back = || is_comma || policies.has_swi_operators || is_name(text, policies) && !self.quotes(text);
        (!self.options.quoted || reads_back()).then_some(operator)
    }

    fn operator_term(&mut self, compound: Compound, operator: Operator, mut place: TermPosition) -> Next {
        let (name, first) = (compound.name(), compound.argument(0));
        let is_prefix = matches!(operator.kind, OperatorKind::Fx | OperatorKind::Fy);
        if operator.priority > place.priority
            || (operator.right() >= place.followed_by && !self.options.policies.has_swi_operators)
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
            return self.comma();
        }
        if name == atoms::SEMICOLON {
            return self.styled("; ", ";");
        }
        if name == atoms::BAR && self.options.policies.has_swi_operators {
            return self.punctuation(if self.options.spaces_arguments { "| " } else { "|" });
        }
        // In `dynamic rem - x`, the first word would be taken for an operator.
        if let Some((start, _)) = self.bare_prefix.filter(|&(_, end)| end == self.out.len())
            && self.operators.roles(name).infix.is_some_and(|operator| operator.from_library)
        {
            self.out.insert(start, '(');
            self.out.push(')');
        }
        self.styled(" ", "");
        let start = self.out.len();
        self.atom(name);
        let is_set_off = self.out[start..].starts_with(' ') && !self.store.atoms.text(name).starts_with(' ');
        if self.options.style == Style::Hu || is_set_off {
            self.out.push(' ');
        }
    }
}
