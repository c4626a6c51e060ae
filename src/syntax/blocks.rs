//! Writes a clause in SWI-Prolog's layout: control constructs as blocks, and a goal that is too long for its line
//! with one argument a line.
//!
//! ```text
//! p(A) :-
//!     (   q(A)
//!     ->  findall(B,
//!                 ( r(A, B),
//!                   s(B)
//!                 ),
//!                 _)
//!     ;   \+ t(A)
//!     ).
//! ```

use super::writer::{Names, TermPosition, Unwritten, Writer};
use super::{Operators, WriteOptions};
use crate::term::{Atom, Compound, Functor, Store, Term, atoms};

/// A line is broken if it would have so many characters.
const MARGIN: usize = 80;
/// What would start further to the right is written on one line. Each level of nesting is indented, so this bounds
/// the recursion.
const DEEPEST_INDENT: usize = 400;
const BODY_INDENT: usize = 4;

/// Says whether the argument with this index, of a goal with this functor, is a goal.
pub type GoalArguments<'a> = &'a dyn Fn(Functor, usize) -> bool;

/// Writes a clause, which must have no cycle, with its closing dot and a line break.
pub fn write_blocks(
    out: &mut String,
    (store, operators): (&Store, &Operators),
    clause: Term,
    options: &WriteOptions,
    names: &Names,
    is_goal: GoalArguments,
) -> Result<(), Unwritten> {
    let options = WriteOptions { quoted: true, spaces_arguments: true, max_depth: None, ..*options };
    let mut layout = Layout { writer: Writer::new(out, store, operators, &options, Some(names)), store, is_goal };
    layout.clause(clause)?;
    layout.writer.token(".\n");
    Ok(())
}

struct Layout<'a> {
    writer: Writer<'a>,
    store: &'a Store,
    is_goal: GoalArguments<'a>,
}

type Written = Result<(), Unwritten>;

/// The priority of a construct that stands between the branches of a block, and how it starts a line.
fn branching(functor: Functor) -> Option<(u16, &'static str)> {
    match (functor.name(), functor.arity()) {
        (atoms::SEMICOLON, 2) => Some((1100, ";   ")),
        (atoms::ARROW, 2) => Some((1050, "->  ")),
        (atoms::SOFT_ARROW, 2) => Some((1050, "*-> ")),
        _ => None,
    }
}

impl Layout<'_> {
    fn put(&mut self, text: &str) {
        self.writer.punctuation(text);
    }

    fn new_line(&mut self, indent: usize) {
        self.writer.text().push('\n');
        self.writer.text().extend(std::iter::repeat_n(' ', indent));
    }

    fn flat(&mut self, term: Term, priority: u16) -> Written {
        self.writer.write(term, TermPosition::top(priority))
    }

    fn clause(&mut self, clause: Term) -> Written {
        let Some(compound) = self.store.as_compound(clause) else { return self.flat(clause, 1200) };
        match (compound.name(), compound.arity()) {
            (atoms::NECK, 2) if compound.argument(1).as_atom() == Some(atoms::TRUE) => {
                self.flat(compound.argument(0), Operators::ARGUMENT_PRIORITY)
            }
            (neck @ (atoms::NECK | atoms::GRAMMAR_ARROW | atoms::MATCH_ARROW), 2) => {
                self.flat(compound.argument(0), 1199)?;
                self.put(" ");
                self.writer.atom(neck);
                self.new_line(BODY_INDENT);
                self.body(compound.argument(1), BODY_INDENT, 1000)
            }
            (neck @ (atoms::NECK | atoms::QUERY), 1) => self.directive(neck, compound.argument(0)),
            _ if self.is_block(clause) || compound.name() == atoms::NEGATION => self.body(clause, 0, 1000),
            (atoms::BAR, 2) => self.flat(clause, 1200),
            _ => self.flat(clause, Operators::ARGUMENT_PRIORITY),
        }
    }

    fn directive(&mut self, neck: Atom, goal: Term) -> Written {
        const INDENT: usize = 3;
        self.writer.atom(neck);
        self.put(" ");
        match self.store.as_compound(goal) {
            Some(header) if (self.store.atoms.text(header.name()), header.arity()) == ("module", 2) => {
                self.arguments(header, INDENT, |layout, _, argument, indent| match layout.list_cell(argument) {
                    Some(cell) => layout.list(cell, indent),
                    None => layout.flat(argument, Operators::ARGUMENT_PRIORITY),
                })
            }
            Some(declaration) if declaration.arity() == 1 && self.is_above_argument(declaration) => {
                self.flat(goal, Operators::ARGUMENT_PRIORITY)
            }
            _ => self.body(goal, INDENT, 1000),
        }
    }

    fn is_block(&self, term: Term) -> bool {
        let is_connective = |functor| functor == Functor::new(atoms::COMMA, 2) || branching(functor).is_some();
        self.store.as_compound(term).is_some_and(|compound| is_connective(compound.functor))
    }

    fn is_above_argument(&self, compound: Compound) -> bool {
        self.writer.operator(compound).is_some_and(|operator| operator.priority > Operators::ARGUMENT_PRIORITY)
    }

    fn list_cell(&self, term: Term) -> Option<Compound> {
        self.store.as_compound(term).filter(|cell| cell.functor == Functor::LIST)
    }

    /// Writes goals that start at the column `indent`, where a term of this priority needs no brackets.
    fn body(&mut self, mut goal: Term, indent: usize, priority: u16) -> Written {
        while let Some([first, rest]) = self.store.arguments_of(goal, atoms::COMMA).filter(|_| priority >= 1000) {
            self.body(first, indent, Operators::ARGUMENT_PRIORITY)?;
            self.put(",");
            self.new_line(indent);
            goal = rest;
        }
        let Some(compound) = self.store.as_compound(goal).filter(|_| indent < DEEPEST_INDENT) else {
            return self.flat(goal, Operators::ARGUMENT_PRIORITY);
        };
        match (compound.name(), compound.arity()) {
            _ if branching(compound.functor).is_some() => {
                self.enclosed(["(   ", ")"], indent, |layout| layout.branches(goal, indent, 1100))
            }
            (atoms::COMMA, 2) => self.enclosed(["( ", ")"], indent, |layout| layout.body(goal, indent + 2, 1000)),
            (atoms::BRACES, 1) => {
                self.enclosed(["{ ", "}"], indent, |layout| layout.body(compound.argument(0), indent + 2, 1000))
            }
            (atoms::NEGATION, 1) => {
                self.put("\\+ ");
                self.body(compound.argument(0), indent + 3, 900)
            }
            _ if self.is_above_argument(compound) => {
                let priority = if compound.arity() == 1 { Operators::ARGUMENT_PRIORITY } else { 1200 };
                self.enclosed(["( ", ")"], indent, |layout| layout.flat(goal, priority))
            }
            _ => self.goal(goal, compound, indent),
        }
    }

    fn enclosed(
        &mut self,
        [open, close]: [&str; 2],
        indent: usize,
        inside: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        self.put(open);
        inside(self)?;
        self.new_line(indent);
        self.put(close);
        Ok(())
    }

    /// Writes what stands in the block at `indent`. A construct above `priority` gets a block of its own.
    fn branches(&mut self, mut goal: Term, indent: usize, mut priority: u16) -> Written {
        while let Some(compound) = self.store.as_compound(goal)
            && let Some((own, start)) = branching(compound.functor).filter(|&(own, _)| own <= priority)
        {
            self.branches(compound.argument(0), indent, own - 1)?;
            self.new_line(indent);
            self.put(start);
            (goal, priority) = (compound.argument(1), own);
        }
        self.body(goal, indent + 4, 1000)
    }

    fn goal(&mut self, goal: Term, compound: Compound, indent: usize) -> Written {
        let is_goal = self.is_goal;
        let mut arguments = compound.arguments().enumerate();
        if !arguments.any(|(index, argument)| self.is_block(argument) && is_goal(compound.functor, index)) {
            return self.fitted(goal, indent);
        }
        self.arguments(compound, indent, |layout, index, argument, indent| match is_goal(compound.functor, index) {
            true => layout.body(argument, indent, Operators::ARGUMENT_PRIORITY),
            false => layout.fitted(argument, indent),
        })
    }

    /// Writes a term on the rest of the line if it fits there, or if it has no arguments to put on lines of their own.
    fn fitted(&mut self, term: Term, indent: usize) -> Written {
        let start = self.writer.text().len();
        self.flat(term, Operators::ARGUMENT_PRIORITY)?;
        let fits = indent + self.writer.text()[start..].chars().take(MARGIN).count() < MARGIN;
        let can_break = |compound: &Compound| compound.arity() > 1 && self.writer.operator(*compound).is_none();
        let Some(compound) =
            self.store.as_compound(term).filter(can_break).filter(|_| !fits && indent < DEEPEST_INDENT)
        else {
            return Ok(());
        };
        self.writer.text().truncate(start);
        match compound.functor {
            Functor::LIST => self.list(compound, indent),
            _ => self.arguments(compound, indent, |layout, _, argument, indent| layout.fitted(argument, indent)),
        }
    }

    /// Writes a compound term with one argument a line. `write` gets the index, the argument and its column.
    fn arguments(
        &mut self,
        compound: Compound,
        indent: usize,
        write: impl Fn(&mut Self, usize, Term, usize) -> Written,
    ) -> Written {
        let start = self.writer.text().len();
        self.writer.atom(compound.name());
        self.put("(");
        let indent = indent + self.writer.text()[start..].chars().count();
        for (index, argument) in compound.arguments().enumerate() {
            if index > 0 {
                self.put(",");
                self.new_line(indent);
            }
            write(self, index, argument, indent)?;
        }
        self.put(")");
        Ok(())
    }

    fn list(&mut self, mut cell: Compound, indent: usize) -> Written {
        self.enclosed(["[ ", "]"], indent, |layout| {
            layout.fitted(cell.argument(0), indent + 2)?;
            while let Some(next) = layout.list_cell(cell.argument(1)) {
                layout.put(",");
                layout.new_line(indent + 2);
                layout.fitted(next.argument(0), indent + 2)?;
                cell = next;
            }
            if cell.argument(1).dereference() == Term::NIL {
                return Ok(());
            }
            layout.new_line(indent);
            layout.put("| ");
            layout.fitted(cell.argument(1), indent + 2)
        })
    }
}
