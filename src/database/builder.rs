//! Turns a term into a stored clause: ground parts become shared terms, the rest skeletons.
//!
//! One walk, innermost first, drafts the skeletons with variables by their order of appearance and with offsets for
//! addresses. Only then is it known which variables are local, so a second pass over the draft gives them their slots
//! as it copies the draft into the clause.

use rustc_hash::FxHashMap;

use super::clause::{Clause, Shape};
use super::control::Control;
use super::ground::GroundTerms;
use super::pool::Pool;
use super::predicate::Predicate;
use crate::term::{
    Address, Atom, Boxed, Compound, CycleGuard, Cyclic, Functor, Key, Numbering, Pattern, Piece, Resource, Skeleton,
    Store, Tag, Term, Variable, atoms, exhausted,
};

/// Where a subterm stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    HeadArgument(u16),
    InsideHead,
    Goal,
    GoalArgument,
    InsideGoal,
}

impl Position {
    fn is_in_head(self) -> bool {
        matches!(self, Position::HeadArgument(_) | Position::InsideHead)
    }

    /// The position of the arguments of a compound term that stands here.
    fn below(self, functor: Functor) -> Position {
        match self {
            Position::HeadArgument(_) | Position::InsideHead => Position::InsideHead,
            Position::Goal if Control::of(functor).is_some_and(Control::is_fixed) => Position::Goal,
            Position::Goal => Position::GoalArgument,
            Position::GoalArgument | Position::InsideGoal => Position::InsideGoal,
        }
    }
}

#[derive(Clone, Copy)]
struct Usage {
    /// The argument of the head that it is, as long as it can be local.
    argument: Option<u16>,
    in_body: bool,
    slot: usize,
}

/// A compound term whose arguments are being drafted.
struct Open {
    compound: Compound,
    /// Where its cells start among the values.
    start: usize,
    below: Position,
}

/// Its buffers are kept from one clause to the next.
#[derive(Default)]
pub struct Builder {
    /// The finished cells of the head and of the open terms.
    values: Vec<Term>,
    open: Vec<Open>,
    draft: Vec<Term>,
    usages: Vec<Usage>,
    /// The last clause has a name that [is noteworthy](Atom::is_noteworthy).
    pub is_noteworthy: bool,
}

impl Builder {
    #[inline]
    pub fn build(
        &mut self,
        store: &Store,
        ground_terms: &mut GroundTerms,
        pool: &mut Pool,
        predicate: Predicate,
        head: Compound,
        body: Option<Term>,
    ) -> Result<Clause, Cyclic> {
        self.values.clear();
        self.open.clear();
        self.draft.clear();
        self.usages.clear();
        self.is_noteworthy = false;
        let mut numbering = Numbering::default();
        let positions = (0..head.arity()).map(|index| Position::HeadArgument(index as u16));
        for (term, position) in
            head.arguments().zip(positions).chain([(body.unwrap_or(atoms::TRUE.into()), Position::Goal)])
        {
            let term = term.dereference();
            if term.is_immediate() && Numbering::number_of(term).is_none() {
                self.push_cell(term);
            } else {
                self.draft_term(store, ground_terms, pool, &mut numbering, term, position)?;
            }
        }
        let clause = self.finish(pool, predicate, body.is_none());
        if self.draft.capacity() + self.open.capacity() > 1 << 16 {
            *self = Builder { is_noteworthy: self.is_noteworthy, ..Builder::default() };
        }
        Ok(clause)
    }

    /// Pushes a constant or a functor onto the values.
    #[inline(always)]
    fn push_cell(&mut self, cell: Term) {
        self.is_noteworthy |= cell.name().is_some_and(Atom::is_noteworthy);
        self.values.push(cell);
    }

    /// Pushes the pattern of `root` onto the values.
    fn draft_term(
        &mut self,
        store: &Store,
        ground_terms: &mut GroundTerms,
        pool: &mut Pool,
        numbering: &mut Numbering,
        root: Term,
        mut position: Position,
    ) -> Result<(), Cyclic> {
        let (mut guard, mut next) = (CycleGuard::new(root), root);
        // A term such as `f(X, X)` may have one part in several places. A ground part is drafted once and used again. A
        // part with variables is drafted anew each time, because each occurrence of a variable says whether it is the
        // first.
        let mut shared: FxHashMap<Address, Term> = FxHashMap::default();
        loop {
            let term = store.resolve(next);
            if term.is_reference() || Numbering::number_of(term).is_some() {
                let occurrence = self.occurrence(numbering, term, position);
                self.values.push(occurrence.pattern().cell());
            } else if term.is_immediate() || !store.holds(term) && position.is_in_head() {
                self.push_cell(term);
            } else if term.has_tag(Tag::Boxed) {
                let start = self.values.len();
                self.values.extend(Boxed::of(term).cells());
                let boxed = ground_terms.intern(pool, Tag::Boxed, &self.values[start..]);
                self.values.truncate(start);
                self.values.push(boxed);
            } else {
                let compound = Compound::of(term);
                guard.enter(store, compound)?;
                if let Some(&known) = shared.get(&compound.place) {
                    self.values.push(known);
                } else {
                    self.open.push(Open {
                        compound,
                        start: self.values.len(),
                        below: position.below(compound.functor),
                    });
                    self.push_cell(compound.functor.cell());
                }
            }
            (next, position) = loop {
                let Some(&Open { compound, start, below }) = self.open.last() else { return Ok(()) };
                let done = self.values.len() - start - 1;
                if done < compound.arity() {
                    break (compound.argument(done), below);
                }
                self.open.pop();
                let pattern = self.close(store, ground_terms, pool, start);
                if guard.found_sharing() && !pattern.has_tag(Tag::Molecule) {
                    shared.insert(compound.place, pattern);
                }
                self.values.truncate(start);
                self.values.push(pattern);
            };
        }
    }

    /// The pattern for the functor and arguments that the values hold from `start` on.
    #[inline]
    fn close(&mut self, store: &Store, ground_terms: &mut GroundTerms, pool: &mut Pool, start: usize) -> Term {
        let cells = &self.values[start..];
        if cells.iter().all(|&cell| matches!(Pattern::from_cell(cell).piece(), Piece::Ground(_))) {
            return match cells {
                [functor, list @ ..] if *functor == Functor::LIST.cell() => ground_terms.intern(pool, Tag::List, list),
                _ => ground_terms.intern(pool, Tag::Structure, cells),
            };
        }
        if self.draft.len() > store.capacity().min(1 << 31)
            || self.draft.try_reserve(cells.len() + Skeleton::PREFIX).is_err()
        {
            exhausted(Resource::Heap);
        }
        self.draft.extend([Term::NIL; Skeleton::PREFIX]);
        let skeleton = Skeleton::at(Address::NULL.plus(self.draft.len()));
        self.draft.extend_from_slice(cells);
        skeleton.pattern().cell()
    }

    #[inline]
    fn occurrence(&mut self, numbering: &mut Numbering, variable: Term, position: Position) -> Variable {
        let Some(number) = Numbering::number_of(variable) else {
            let argument = if let Position::HeadArgument(index) = position { Some(index) } else { None };
            let first = Variable::in_frame(self.usages.len());
            numbering.number(variable, self.usages.len());
            self.usages.push(Usage { argument, in_body: false, slot: 0 });
            return if position.is_in_head() { first.first() } else { first };
        };
        let usage = &mut self.usages[number];
        usage.in_body |= !position.is_in_head();
        if matches!(position, Position::InsideHead | Position::InsideGoal) {
            usage.argument = None;
        }
        Variable::in_frame(number)
    }

    #[inline]
    fn assign_slots(&mut self, cells: usize, is_fact: bool) -> Shape {
        let mut shape = Shape { cells: cells as u32, frame_size: 0, kept_arguments: 0, local_count: 0, is_fact };
        // A skeleton has a bit for each low slot, and one for all high slots together. For that bit the collector marks
        // up to the end of the frame. A local variable lies outside the frame, so a clause with high slots can have
        // none.
        let has_locals = cells <= Clause::SMALL && self.usages.len() <= Skeleton::HIGH_SLOTS;
        for usage in &mut self.usages {
            usage.argument = usage.argument.filter(|_| has_locals);
            if usage.argument.is_none() {
                usage.slot = shape.frame_size as usize;
                shape.frame_size += 1;
            }
        }
        for usage in &mut self.usages {
            let Some(argument) = usage.argument else { continue };
            usage.slot = shape.frame_size as usize + usize::from(shape.local_count);
            shape.local_count += 1;
            if usage.in_body {
                shape.kept_arguments = argument + 1;
            }
        }
        shape
    }

    #[inline]
    fn finish(&mut self, pool: &mut Pool, predicate: Predicate, is_fact: bool) -> Clause {
        let arity = predicate.functor.arity();
        let shape = self.assign_slots(arity + self.draft.len(), is_fact);
        let clause =
            Clause::allocate(pool, predicate, shape, |head| self.finished(self.values[arity], head.plus(arity)));
        let skeletons = clause.head().plus(arity);
        for index in 0..arity {
            clause.head().plus(index).set(self.finished(self.values[index], skeletons).cell());
        }
        let mut start = 0;
        while start < self.draft.len() {
            let functor = start + Skeleton::PREFIX;
            let end = functor + 1 + Functor::from_cell(self.draft[functor]).arity();
            let mut slots = 0;
            for index in functor..end {
                let pattern = self.finished(self.draft[index], skeletons);
                skeletons.plus(index).set(pattern.cell());
                slots |= pattern.slots();
            }
            skeletons.plus(start).set(Term::opaque(clause.address()));
            skeletons.plus(start + 1).set(Term::from_bits(slots));
            start = end;
        }
        if arity > 0 {
            clause.key.set(Key::of_pattern(clause.head().pattern(0)));
        }
        clause
    }

    /// A drafted cell, as it must be in a clause whose skeletons start at `skeletons`.
    #[inline]
    fn finished(&self, drafted: Term, skeletons: Address) -> Pattern {
        match Pattern::from_cell(drafted).piece() {
            Piece::Ground(term) => Pattern::from_cell(term),
            Piece::Skeleton(_) => Skeleton::at(skeletons.plus(drafted.address().above(Address::NULL))).pattern(),
            Piece::Variable(occurrence) => {
                let Usage { argument, slot, .. } = self.usages[occurrence.slot()];
                let variable = argument.map_or(Variable::in_frame(slot), |index| Variable::local(slot, index.into()));
                if occurrence.is_first() { variable.first() } else { variable }.pattern()
            }
        }
    }
}
