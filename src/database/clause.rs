//! A stored clause: one block of memory.
//!
//! ```text
//! | ClauseData | patterns of the head's arguments | skeletons, innermost first |
//! ```
//!
//! Its variables are numbered so that those in the frame come first and the local ones after them.

use std::cell::Cell;

use super::chain::{Link, LinkData};
use super::goal::Routine;
use super::index::IndexLink;
use super::pool::Pool;
use super::predicate::Predicate;
use super::sources::SourceId;
use crate::term::{Address, Functor, Handle, Key, Pattern, Skeleton};

pub type Clause = Handle<ClauseData>;

/// The generation of erasure of a clause that has not been erased.
const NEVER: i64 = 0;

#[repr(C)]
pub struct ClauseData {
    /// Its place among all clauses of the predicate. This comes first, so that a clause is its own link.
    pub(super) link: LinkData,
    /// The key of the first argument.
    pub(super) key: Cell<Key>,
    /// The generation that added the clause: negated if it was added in front. So the order of these numbers is the
    /// order of the clauses.
    pub(super) order: Cell<i64>,
    /// The generation that removed it, or [`NEVER`]. It is negated while the collector has found the clause in use.
    erased: Cell<i64>,
    pub predicate: Predicate,
    pub body: Pattern,
    /// The body as the interpreter runs it, made when it is first needed.
    pub(super) routine: Cell<Option<Handle<Routine>>>,
    pub(super) index_links: Cell<Option<Handle<IndexLink>>>,
    pub(super) shape: Shape,
    pub source: Cell<SourceId>,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The cells after the `ClauseData`.
    pub cells: u32,
    pub frame_size: u32,
    /// How many of the call's arguments the body needs, from the first on.
    pub kept_arguments: u16,
    pub local_count: u8,
    pub is_fact: bool,
}

impl Clause {
    /// A clause of up to this many cells has local variables, and may be walked by recursion.
    pub const SMALL: usize = 1500;

    /// A clause that is in no chain yet, and whose cells the caller must fill.
    #[inline(always)]
    pub(super) fn allocate(
        pool: &mut Pool,
        predicate: Predicate,
        shape: Shape,
        body: impl FnOnce(Address) -> Pattern,
    ) -> Clause {
        let block = pool.allocate(Pool::cells_of::<ClauseData>() + shape.cells as usize);
        let clause = Clause::at(block).expect("a block is never at the null address");
        let data = ClauseData {
            link: LinkData::new(clause),
            key: Cell::new(Key::ANY),
            order: Cell::new(0),
            predicate,
            body: body(clause.head()),
            routine: Cell::new(None),
            index_links: Cell::new(None),
            shape,
            erased: Cell::new(NEVER),
            source: Cell::default(),
        };
        // SAFETY: the block is new, and large enough.
        unsafe { block.pointer::<ClauseData>().write(data) };
        clause
    }

    /// Frees a removed clause that nothing refers to.
    pub(super) fn release(self, pool: &mut Pool) {
        self.drop_routines();
        let mut next = self.index_links.get();
        while let Some(link) = next {
            next = link.sibling();
            pool.release(link.address(), Pool::cells_of::<IndexLink>());
        }
        pool.release(self.address(), Pool::cells_of::<ClauseData>() + self.size());
    }

    pub(super) fn drop_routines(self) {
        let mut next = self.routine.take();
        while let Some(routine) = next {
            next = routine.observed.take();
            // SAFETY: a routine belongs to its clause alone, and whatever points into it keeps the clause alive.
            unsafe { routine.free() };
        }
    }

    /// The patterns of the head's arguments.
    #[inline(always)]
    pub fn head(self) -> Address {
        self.address().plus(Pool::cells_of::<ClauseData>())
    }

    #[inline(always)]
    pub(super) fn as_link(self) -> Link {
        self.link.handle()
    }

    /// Its links in the predicate's indexes.
    pub(super) fn index_links(self) -> impl Iterator<Item = Handle<IndexLink>> {
        std::iter::successors(self.index_links.get(), |link| link.sibling())
    }

    /// Whether the top of each argument of the head admits that of the call.
    #[inline(always)]
    pub fn may_match(self, arguments: Address) -> bool {
        for index in 1..self.arity() {
            let (pattern, argument) = (self.head().pattern(index), arguments.at(index).dereference());
            let is_settled = pattern.cell().is_reference() || argument.is_reference() || pattern.cell() == argument;
            if !is_settled && (argument.is_immediate() || Key::of_pattern(pattern) != Key::of(argument)) {
                return false;
            }
        }
        true
    }

    /// Calls `visit` with the body and every cell of the head and the skeletons. Functors are among them.
    pub fn for_each_cell(self, mut visit: impl FnMut(Pattern)) {
        visit(self.body);
        (0..self.arity()).for_each(|index| visit(self.head().pattern(index)));
        let (mut next, end) = (self.head().plus(self.arity()), self.head().plus(self.size()));
        while next < end {
            let functor = next.plus(Skeleton::PREFIX);
            let cells = Functor::from_cell(functor.get()).arity() + 1;
            (0..cells).for_each(|index| visit(functor.pattern(index)));
            next = functor.plus(cells);
        }
    }
}

impl ClauseData {
    #[inline(always)]
    pub fn arity(&self) -> usize {
        self.predicate.functor.arity()
    }

    /// The number of cells in its head and its skeletons.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.shape.cells as usize
    }

    /// The number of variables that live in the frame while the clause runs.
    #[inline(always)]
    pub fn frame_size(&self) -> usize {
        self.shape.frame_size as usize
    }

    /// The number of all its variables.
    #[inline(always)]
    pub fn variable_count(&self) -> usize {
        self.frame_size() + self.shape.local_count as usize
    }

    /// How many of the call's arguments, from the first on, the body needs as local variables.
    #[inline(always)]
    pub fn kept_arguments(&self) -> usize {
        self.shape.kept_arguments as usize
    }

    /// A fact has the body `true`, but in some dialects a rule may have that too.
    #[inline(always)]
    pub fn is_fact(&self) -> bool {
        self.shape.is_fact
    }

    pub fn was_added_in_front(&self) -> bool {
        self.order.get() < 0
    }

    #[inline(always)]
    pub fn is_removed(&self) -> bool {
        self.erased.get() != NEVER
    }

    #[inline(always)]
    pub(super) fn erase(&self, generation: i64) {
        self.erased.set(generation);
    }

    /// Whether it had not been removed by `generation`.
    pub(super) fn outlived(&self, generation: i64) -> bool {
        !self.is_removed() || self.erased.get().abs() > generation
    }

    /// Whether it has been removed, and the collector has not found it in use.
    pub(super) fn is_garbage(&self) -> bool {
        self.erased.get() > 0
    }

    /// Says whether the collector has found this removed clause in use, and gives the earlier verdict.
    pub(super) fn set_marked(&self, is_marked: bool) -> bool {
        let generation = self.erased.get().abs();
        self.erased.replace(if is_marked { -generation } else { generation }) < 0
    }

    #[inline(always)]
    pub fn routine(&self) -> Option<Handle<Routine>> {
        self.routine.get()
    }

    pub fn set_routine(&self, routine: Handle<Routine>) {
        debug_assert!(self.routine().is_none());
        self.routine.set(Some(routine));
    }
}
