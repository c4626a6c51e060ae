//! Finding and freeing dead atoms, clauses, ground terms, predicates and code.
//!
//! The machine's collector reports to a [`RootSet`] what the heap and the stacks refer to. The sweep adds what the
//! database itself refers to, and frees the rest.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::Link;
use super::ground::GroundTerms;
use super::past::Removals;
use super::{Clause, Code, Cursor, Database, Predicate, Property};
use crate::term::{Address, Atom, AtomTable, Compound, Piece, Record, Term};

/// A call of a predicate that has lost its clauses fails quietly, but would get a warning if the predicate were
/// forgotten. So such predicates are freed only where there are more than this many, and only those whose name nothing
/// mentions.
const EMPTIED_PREDICATES_KEPT: usize = 10_000;

/// The parts of the database that something outside it refers to.
pub struct RootSet {
    atoms: Vec<bool>,
    code: FxHashSet<Address>,
    pending_terms: Vec<Term>,
    /// Removed clauses that are still in use. The others are found through their predicates.
    pending_clauses: Vec<Clause>,
    /// The generations of the cursors whose predicates have changed since.
    old_cursors: FxHashMap<Predicate, Vec<i64>>,
    /// The size of the records that were reported.
    pub record_cells: usize,
}

impl RootSet {
    pub fn new(atoms: &AtomTable) -> RootSet {
        let (pending_terms, pending_clauses) = (Vec::new(), Vec::new());
        let (atoms, code) = (vec![false; atoms.capacity()], FxHashSet::default());
        RootSet { atoms, code, pending_terms, pending_clauses, old_cursors: FxHashMap::default(), record_cells: 0 }
    }

    #[inline]
    pub fn atom(&mut self, atom: Atom) {
        self.atoms[atom.index()] = true;
    }

    pub(super) fn has_atom(&self, atom: Atom) -> bool {
        self.atoms[atom.index()]
    }

    /// A cell that does not point into the heap is in use.
    #[inline]
    pub fn constant(&mut self, term: Term) {
        if let Some(name) = term.name() {
            self.atom(name);
        } else if !term.is_immediate() && GroundTerms::mark(term) && term.is_compound() {
            self.pending_terms.push(term);
        }
    }

    pub fn constants(&mut self, terms: &[Term]) {
        self.record_cells += terms.len();
        terms.iter().for_each(|&term| self.constant(term));
    }

    pub fn record(&mut self, record: &Record) {
        self.record_cells += record.size();
        record.for_each_shared(|term| self.constant(term));
    }

    #[inline]
    pub fn clause(&mut self, clause: Clause) {
        if clause.predicate.is(Property::Auxiliary) {
            self.atom(clause.predicate.functor.name());
        } else if clause.is_removed() && !clause.set_marked(true) {
            self.pending_clauses.push(clause);
        }
    }

    pub fn cursor(&mut self, cursor: Cursor) {
        cursor.clauses().for_each(|clause| self.clause(clause));
        if let Some(clause) =
            cursor.clauses().next().filter(|clause| clause.predicate.generation() != cursor.generation())
        {
            self.old_cursors.entry(clause.predicate).or_default().push(cursor.generation());
        }
    }

    /// Keeps those of the `removed` clauses that were there when some cursor was made.
    fn past_of_cursors(&mut self, removed: &[Clause]) {
        let mut cursors = std::mem::take(&mut self.old_cursors);
        cursors.values_mut().for_each(|generations| generations.sort_unstable());
        for &clause in removed {
            let generations = cursors.get(&clause.predicate).map_or(&[][..], Vec::as_slice);
            let oldest_after = generations.partition_point(|&generation| generation < clause.order.get().abs());
            if generations.get(oldest_after).is_some_and(|&generation| clause.outlived(generation)) {
                self.clause(clause);
            }
        }
    }

    pub fn code(&mut self, code: &dyn Code) {
        if self.code.insert(code.start()) {
            self.atom(code.predicate().functor.name());
            code.clauses().iter().for_each(|&clause| self.clause(clause));
            code.auxiliaries().iter().for_each(|&name| self.atom(name));
        }
    }

    fn contents(&mut self, clause: Clause) {
        clause.for_each_cell(|pattern| {
            if let Piece::Ground(term) = pattern.piece() {
                self.constant(term);
            }
        });
    }

    pub(super) fn predicate(&mut self, predicate: Predicate) {
        self.atom(predicate.functor.name());
        predicate.link().into_iter().for_each(|imported| self.atom(imported.functor.name()));
        predicate.clauses().for_each(|clause| self.contents(clause));
        if let Some(code) = predicate.code() {
            self.code.insert(code.start());
            code.auxiliaries().iter().for_each(|&name| self.atom(name));
        }
    }

    pub(super) fn finish(&mut self) {
        while let Some(clause) = self.pending_clauses.pop() {
            self.atom(clause.predicate.functor.name());
            self.contents(clause);
            // This clause has been removed, but a cursor may still stand on it and follow its links. Those may lead
            // through other removed clauses, which are about to be freed, so they are bent past them.
            bypass_removed(clause.as_link());
            clause.index_links().for_each(|link| bypass_removed(link.link.handle()));
        }
        while let Some(term) = self.pending_terms.pop() {
            let compound = Compound::of(term);
            self.atom(compound.name());
            compound.arguments().for_each(|argument| self.constant(argument));
        }
    }
}

/// Points `link`, and the garbage after it, at the first link after it that is no garbage.
fn bypass_removed(link: Link) {
    let following = std::iter::successors(link.next.get(), |link| link.next.get());
    let target = following.into_iter().find(|link| !link.clause.is_garbage());
    let mut next = Some(link);
    while let Some(link) = next.filter(|&link| Some(link) != target) {
        next = link.next.replace(target);
    }
}

impl Database {
    /// Frees what is neither among the roots nor reachable from a predicate.
    pub fn sweep(&mut self, mut roots: RootSet, atoms: &mut AtomTable) {
        let is_emptied = |predicate: &Predicate| predicate.is_blank() && predicate.is(Property::Known);
        let keeps_emptied = self.predicates().filter(is_emptied).count() <= EMPTIED_PREDICATES_KEPT;
        let kept =
            self.predicates().filter(|predicate| !predicate.is_blank() || keeps_emptied && is_emptied(predicate));
        kept.chain(self.library.values().copied()).for_each(|predicate| roots.predicate(predicate));
        for (name, module) in self.modules() {
            module.names().chain([name]).for_each(|name| roots.atom(name));
        }
        if self.keeps_past {
            roots.past_of_cursors(&self.removed);
        }
        self.removals = Removals::default();
        roots.finish();
        self.sweep_auxiliaries(&mut roots);
        self.references.sweep(&roots);

        self.code.retain(|start, _| roots.code.contains(start));
        self.code_bytes = self.code.values().map(|code: &Rc<dyn Code>| code.bytes()).sum();
        let pool = &mut self.pool;
        self.removed.extract_if(.., |clause| !clause.set_marked(false)).for_each(|clause| clause.release(pool));
        self.ground_terms.sweep(pool);
        // Whoever holds a predicate also holds its name: as a goal, as a clause of it, as its code, or as the callee.
        let in_use = |atom: Atom| roots.atoms[atom.index()] || atom.index() < atoms.permanent();
        let tables = self.modules.values_mut().map(|module| &mut module.predicates).chain([&mut self.program]);
        for (_, predicate) in tables.flat_map(|table| table.extract_if(|functor, _| !in_use(functor.name()))) {
            // SAFETY: the predicate has no clauses, and nothing mentions its name, so only its aliases have a handle to
            // it. They have the same name, and go with it.
            unsafe { predicate.free() };
            self.predicate_count -= 1;
        }
        atoms.sweep(|atom| roots.atoms[atom.index()]);
    }
}
