//! The garbage collector, and the policy that says when it runs and when memory has run out.
//!
//! It marks the live heap cells in a bitmap and slides them down, which keeps their order: choice points still
//! divide the heap, and older variables still lie lower. The new address of a cell is a count of the marks below it.
//! When the database has grown enough, the same marking also gathers its roots, and the database is swept.
//!
//! Each kind of collection is due when the memory allocated since the last one is in proportion to what that one had
//! to look at, so its cost is a constant share of the program's.

mod bitmap;
mod compact;
mod mark;
#[cfg(test)]
mod tests;
mod unshare;

use std::time::Instant;

use super::{Caller, Error, Formal, Machine, Result};
use crate::database::{Predicate, RootSet};
use crate::error_number::ErrorNumber;
use crate::term::{Address, Area, Resource, Tag, Term, TrailEntry};
pub(super) use compact::tidy_trail;
use mark::Marker;

const CELL: usize = size_of::<Term>();
/// The least growth of the heap between two collections, in cells. Little enough to stay in the processor's cache.
const HEAP_STEP: usize = (2 << 20) / CELL;
/// The least growth of the database between two sweeps, in bytes.
const DATABASE_STEP: usize = 512 << 10;
const EAGER_SWEEP_PERIOD: u64 = 13;
const MOST_EAGER_COLLECTIONS: u64 = 50_000;
/// Areas that have grown past this many cells are given back to the system when they are no longer needed.
const KEPT: usize = (32 << 20) / CELL;

const RAN_OUT: usize = usize::MAX;

pub struct Usage {
    /// When the machine was made.
    pub since: Instant,
    pub collections: u64,
    pub(super) heap_due: Address,
    database_due: usize,
    database_is_full: bool,
    /// The most cells that were in use at a collection since memory was last given back, or [`RAN_OUT`].
    peak: usize,
    /// The bottom of the heap after the last collection. If it is lower now, the program is using the gap.
    last_bottom: Address,
}

impl Default for Usage {
    fn default() -> Usage {
        Usage {
            since: Instant::now(),
            collections: 0,
            heap_due: Address::NULL,
            database_due: DATABASE_STEP,
            database_is_full: false,
            peak: 0,
            last_bottom: Address::NULL,
        }
    }
}

impl Machine {
    /// The cells in use in the heap, the trail and the stack.
    pub fn cells_in_use(&self) -> [usize; 3] {
        let store = &self.store;
        [
            store.top().above(store.bottom()),
            store.trail_top().above(store.trail().start()),
            self.stack.end().above(self.stack_top()),
        ]
    }

    /// The cells outside the heap, the stack and the registers that hold live terms.
    fn roots(&self) -> impl Iterator<Item = Address> {
        self.globals.roots().chain(self.store.roots())
    }

    /// The places on the trail that hold the values which backtracking will restore. That of an attributed variable is
    /// the variable itself, and does not count: if nothing else leads to the variable, its entry can go.
    fn old_values(&self) -> impl Iterator<Item = Address> {
        let entries = TrailEntry::between(self.store.trail().start(), self.store.trail_top());
        entries
            .filter_map(|entry| entry.old_value.filter(|old| old.get() != Term::pointer(Tag::Attributed, entry.cell)))
    }

    /// What counts against the stack limit, in cells.
    fn total_in_use(&self) -> usize {
        let bags: usize = self.bags.iter().map(|(_, bag)| bag.size()).sum();
        self.cells_in_use().iter().sum::<usize>() + bags + self.globals.key_count()
    }

    /// Whether values of `nb_setval/2` with so many cells could replace the present ones.
    pub fn has_room_for_values(&self, cells: usize) -> bool {
        cells == 0 || self.total_in_use() + cells <= self.most_in_use(self.globals.cells + cells)
    }

    /// The stack limit in cells, raised for values of `nb_setval/2` with so many cells.
    fn cell_limit(&self, values: usize) -> usize {
        self.settings.stack_limit / CELL + values.min(self.store.spare())
    }

    /// The most cells that may be in use after a collection. With less to spare, the machine would collect all the
    /// time.
    fn most_in_use(&self, values: usize) -> usize {
        self.cell_limit(values) - self.settings.stack_limit / CELL / 16
    }

    #[inline(always)]
    fn database_bytes(&self) -> usize {
        self.database.bytes() + self.store.atoms.bytes()
    }

    #[inline(always)]
    pub(super) fn database_is_due(&self) -> bool {
        self.database_bytes() > self.usage.database_due
    }

    #[inline]
    pub(super) fn collection_is_due(&self) -> bool {
        self.store.top() >= self.usage.heap_due || self.stack_top() < self.stack_floor || self.database_is_due()
    }

    /// Whether every call collects. That ends after a while, so that a test with a long loop still finishes.
    pub(super) fn collects_eagerly(&self) -> bool {
        self.settings.collects_eagerly && self.usage.collections < MOST_EAGER_COLLECTIONS
    }

    /// Eager collection would never finish a large computation if it collected at every call of it.
    pub(super) fn collecting_is_cheap(&self) -> bool {
        self.total_in_use() < 2000
    }

    /// Collects garbage at a call of `callee`, and raises an error if too much is left.
    pub(super) fn collect(&mut self, callee: Predicate) -> Result<()> {
        // A sweep takes far longer than the collection of a small heap, so even eager ones take only some.
        let is_sweep_turn = self.usage.collections.is_multiple_of(EAGER_SWEEP_PERIOD);
        let is_eager = self.collects_eagerly() && is_sweep_turn && self.database.bytes() < 1 << 16;
        let has_grown = self.database_is_due();
        self.collect_garbage(callee, has_grown || is_eager);
        if has_grown && self.usage.database_is_full {
            let limit = Area::database_limit() >> 20;
            let note = format!("clauses, atoms and global variables take {limit}M, all that this system can spare");
            return Err(Error::new(ErrorNumber::MemoryFull, Formal::Resource("memory")).with_note(note));
        }
        if self.total_in_use() > self.most_in_use(self.globals.cells) {
            let [heap, _, stack] = self.cells_in_use();
            let error = self.out_of(if stack > heap { Resource::Stack } else { Resource::Heap });
            return Err(self.suggest_table(error, callee.original()));
        }
        Ok(())
    }

    /// Collects the heap, and the database too if asked, at a call of `callee`. Of the registers, only its arguments
    /// are live.
    pub fn collect_garbage(&mut self, callee: Predicate, with_database: bool) {
        let roots = with_database.then(|| RootSet::new(&self.store.atoms));
        if let Some(mut roots) = self.collect_heap(callee.functor.arity(), roots, 0) {
            // The goal that named the callee may be garbage by now, and a predicate lives only as long as its name.
            roots.atom(callee.functor.name());
            if let Some(Caller::Clause(clause)) = self.caller {
                roots.clause(clause);
                roots.atom(clause.predicate.functor.name());
            }
            self.operators.iter().for_each(|(name, ..)| roots.atom(name));
            self.warned.iter().for_each(|functor| roots.atom(functor.name()));
            self.globals.keys().for_each(|key| roots.atom(key));
            self.heed_changes();
            self.reclaim_tables();
            self.tables.report(&mut roots);
            self.time_limits.report(&mut roots);
            self.sites.report(&self.database, &mut roots);
            self.states.iter().for_each(|(_, state)| state.report(&mut roots));
            let records = roots.record_cells * CELL;
            self.bags.iter().for_each(|(_, bag)| roots.record(bag));
            self.database.sweep(roots, &mut self.core.store.atoms);
            self.sites.sweep(&self.core.store.atoms);
            self.plan_sweep(records);
        }
        self.plan_collections();
    }

    /// Collects the heap, with so many `arguments` live, so as to leave a gap of `cells` cells if the limit allows.
    pub(super) fn collect_for_gap(&mut self, cells: usize, arguments: usize) {
        self.collect_heap(arguments, None, cells);
        self.plan_collections();
    }

    fn collect_heap(&mut self, arguments: usize, roots: Option<RootSet>, needed_gap: usize) -> Option<RootSet> {
        self.usage.collections += 1;
        self.usage.peak = self.usage.peak.max(self.total_in_use());
        self.globals.known_ground().set(Term::NIL);
        tidy_trail(self);
        let mut marker = Marker::new(self, roots);
        marker.mark_roots(arguments);
        let (marks, roots) = marker.finish();
        let wants_gap = needed_gap > 0 || self.store.bottom() < self.usage.last_bottom;
        let values = self.globals.cells + needed_gap;
        let (beside_heap, most) = (self.total_in_use() - self.cells_in_use()[0], self.most_in_use(values));
        self.core.store.make_room_for_lasting(values);
        // Each time the gap is full, a collection looks at all that is live. A gap as large as that keeps the cost for
        // each stored cell constant.
        let gap_for = |live: usize| match most.checked_sub(live + beside_heap + needed_gap) {
            Some(spare) if wants_gap => needed_gap + (live + beside_heap).max(HEAP_STEP / 4).min(spare / 8),
            _ => 0,
        };
        self.usage.last_bottom = marks.compact(self, arguments, gap_for);
        self.core.store.set_bottom(self.usage.last_bottom);
        // The top has sunk, so the ceiling may sink further.
        self.core.store.make_room_for_lasting(values);
        roots
    }

    /// Decides how far the database may grow before the next sweep. Built-ins keep `records` bytes beside it.
    fn plan_sweep(&mut self, records: usize) {
        let (survivors, limit) = (self.database_bytes() + records, Area::database_limit());
        let step = (survivors + self.total_in_use() * CELL).min(limit.saturating_sub(survivors));
        self.usage.database_due = self.database_bytes() + step.max(DATABASE_STEP);
        self.usage.database_is_full = survivors > limit - limit / 16;
    }

    /// Decides how far the heap and the stack may grow before the next collection.
    pub(super) fn plan_collections(&mut self) {
        let (limit, in_use) = (self.cell_limit(self.globals.cells), self.total_in_use());
        let share = (limit.saturating_sub(in_use) / 2).max(self.settings.stack_limit / CELL / 32);
        self.usage.heap_due = self.store.top().plus((2 * in_use).max(HEAP_STEP).min(share)).min(self.store.ceiling());
        self.stack_floor = self.stack_top().minus(share).max(self.stack.start().plus(super::stack::MARGIN));
        self.alarm.raise();
    }

    /// After a large computation has ended, returns the pages that it no longer needs to the system.
    pub(super) fn give_back_memory(&mut self) {
        if std::mem::take(&mut self.usage.peak) > KEPT {
            let store = &self.store;
            store.heap().release(store.top().plus(HEAP_STEP), store.heap().end());
            store.trail().release(store.trail_top(), store.trail().end());
            self.stack.release(self.stack.start(), self.stack_top().minus(HEAP_STEP));
            self.evaluation = Vec::new();
        }
        self.plan_collections();
    }

    /// Whether memory has run out since it was last given back.
    pub(super) fn has_run_out(&self) -> bool {
        self.usage.peak == RAN_OUT
    }

    /// Error 16 or 18.
    pub fn out_of(&mut self, resource: Resource) -> Error {
        self.usage.peak = RAN_OUT;
        let limit = self.settings.stack_limit;
        let units = [(30, "G"), (20, "M"), (10, "K"), (0, " bytes")];
        let (shift, unit) = units
            .into_iter()
            .find(|&(shift, _)| limit.is_multiple_of(1 << shift) || limit >> shift >= 10)
            .unwrap_or(units[3]);
        let (number, what) = if resource == Resource::Stack {
            (ErrorNumber::StackFull, "stack")
        } else {
            (ErrorNumber::MemoryFull, "memory")
        };
        let note = format!(
            "the limit of {}{unit} is reached: look for endless recursion, or raise it with --stack-limit",
            limit >> shift
        );
        Error::new(number, Formal::Resource(what)).with_note(note)
    }
}
