//! The local stack: environments and choice points, for all tiers.
//!
//! It grows downwards, so a new frame goes just below the lower of the current environment and the newest choice
//! point, and no frame needs to know the size of another.
//!
//! ```text
//! environment       choice point
//! +--------------+  +--------------+
//! | previous     |  | previous     |
//! | continuation |  | alternative  |
//! | slot 0       |  | environment  |
//! | slot 1       |  | continuation |
//! | ...          |  | heap top     |
//! +--------------+  | trail top    |
//!                   | count        |
//!                   | saved cells  |
//!                   +--------------+
//! ```
//!
//! An environment does not say which of its slots are live. The continuation that will resume it does, so the two
//! always travel as a pair: in the machine's registers, in the next environment, or in a choice point.

use super::{Core, Native};
use crate::database::{Cursor, Goal};
use crate::term::{Address, Area, Handle, Internal, Mark, Resource, Tag, Term, exhausted};

/// The cells below the lowest floor. Small frames go there unchecked, because the next call heeds the alarm.
pub const MARGIN: usize = 1 << 19;
/// Every frame of compiled code is this small, so the emulator has no check to make.
const SMALL_FRAME: usize = 300;

/// A place to go on from, after success or after failure: an address, with its kind in the low two bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Continuation(usize);

pub enum Target {
    /// An instruction of compiled code.
    Compiled(Address),
    Interpreted(Handle<Goal>),
    Native(&'static Native),
    /// Only as an alternative: the interpreter tries the clauses of the cursor that was saved after the arguments.
    Clauses,
}

impl Continuation {
    /// The end of the chain of environments.
    pub const NONE: Continuation = Continuation::CLAUSES;
    pub const CLAUSES: Continuation = Continuation(3);

    #[inline(always)]
    pub fn compiled(instruction: Address) -> Continuation {
        Continuation(instruction.bits())
    }

    #[inline(always)]
    pub fn interpreted(goal: Handle<Goal>) -> Continuation {
        Continuation(goal.address().bits() + 1)
    }

    #[inline(always)]
    pub fn native(native: &'static Native) -> Continuation {
        Continuation(Address::of(native).bits() + 2)
    }

    #[inline(always)]
    pub fn as_compiled(self) -> Option<Address> {
        (self.0 & 3 == 0).then_some(Address::from_bits(self.0))
    }

    #[inline(always)]
    pub fn target(self) -> Target {
        let address = Address::from_bits(self.0 & !3);
        match (self.0 & 3, Handle::at(address)) {
            (0, _) => Target::Compiled(address),
            (1, Some(goal)) => Target::Interpreted(goal),
            // SAFETY: only `Continuation::native` makes this kind, from a static reference.
            (2, _) => Target::Native(unsafe { &*address.pointer::<Native>() }),
            _ => Target::Clauses,
        }
    }

    #[inline(always)]
    fn load(cell: Term) -> Continuation {
        Continuation(cell.bits() as usize)
    }

    #[inline(always)]
    pub fn cell(self) -> Term {
        Term::from_bits(self.0 as u64)
    }
}

#[inline(always)]
fn address_in(cell: Term) -> Address {
    cell.untag(Tag::Reference)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Environment(Address);

impl Environment {
    /// The numbers of its cells.
    pub const PREVIOUS: usize = 0;
    pub const CONTINUATION: usize = 1;
    pub const HEADER: usize = 2;

    /// The environment of no clause, which goes with [`Continuation::NONE`].
    pub(super) fn bottom(stack: &Area) -> Environment {
        Environment(stack.end())
    }

    #[inline(always)]
    pub fn address(self) -> Address {
        self.0
    }

    #[inline(always)]
    pub fn previous(self) -> Environment {
        Environment(address_in(self.0.at(Environment::PREVIOUS)))
    }

    #[inline(always)]
    pub fn continuation(self) -> Continuation {
        Continuation::load(self.0.at(Environment::CONTINUATION))
    }

    #[inline(always)]
    pub fn slots(self) -> Address {
        self.0.plus(Environment::HEADER)
    }
}

/// A newer choice point has a lower address, and compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ChoicePoint(Address);

impl ChoicePoint {
    /// The numbers of its cells.
    pub const PREVIOUS: usize = 0;
    pub const ALTERNATIVE: usize = 1;
    pub const ENVIRONMENT: usize = 2;
    pub const CONTINUATION: usize = 3;
    pub const HEAP: usize = 4;
    pub const TRAIL: usize = 5;
    pub const COUNT: usize = 6;
    pub const HEADER: usize = 7;
    /// There is room for this many saved cells even if there are fewer.
    pub const ROOM: usize = 4;

    /// The choice point under all queries, which is never taken.
    pub(super) fn bottom(stack: &Area, mark: Mark) -> ChoicePoint {
        // The area is all zeros, so there is no previous one and nothing is saved.
        let choice = ChoicePoint(stack.end().minus(ChoicePoint::HEADER));
        choice.set_alternative(Continuation::NONE);
        choice.0.plus(ChoicePoint::ENVIRONMENT).set(Term::reference(Environment::bottom(stack).0));
        choice.0.plus(ChoicePoint::CONTINUATION).set(Continuation::NONE.cell());
        choice.set_mark(mark);
        choice
    }

    /// The choice point as the barrier of a cut, to keep in a register or a frame. No other word looks like a barrier,
    /// so whoever moves frames can find those in them.
    #[inline(always)]
    pub fn term(self) -> Term {
        Term::internal(Internal::Barrier, self.0.bits())
    }

    #[inline(always)]
    pub fn from_term(term: Term) -> ChoicePoint {
        debug_assert!(term.is_internal(Internal::Barrier));
        ChoicePoint(Address::from_bits(term.payload()))
    }

    #[inline(always)]
    pub fn address(self) -> Address {
        self.0
    }

    #[inline(always)]
    pub fn previous(self) -> ChoicePoint {
        ChoicePoint(address_in(self.0.at(ChoicePoint::PREVIOUS)))
    }

    /// This choice point and all older ones.
    pub fn and_older(self) -> impl Iterator<Item = ChoicePoint> {
        std::iter::successors(Some(self), |choice| Some(choice.previous()).filter(|older| !older.0.is_null()))
    }

    #[inline(always)]
    pub fn alternative(self) -> Continuation {
        Continuation::load(self.0.at(ChoicePoint::ALTERNATIVE))
    }

    #[inline(always)]
    pub fn set_alternative(self, alternative: Continuation) {
        self.0.plus(ChoicePoint::ALTERNATIVE).set(alternative.cell());
    }

    #[inline(always)]
    pub fn environment(self) -> Environment {
        Environment(address_in(self.0.at(ChoicePoint::ENVIRONMENT)))
    }

    #[inline(always)]
    pub fn continuation(self) -> Continuation {
        Continuation::load(self.0.at(ChoicePoint::CONTINUATION))
    }

    #[inline(always)]
    pub fn mark(self) -> Mark {
        Mark { heap: address_in(self.0.at(ChoicePoint::HEAP)), trail: address_in(self.0.at(ChoicePoint::TRAIL)) }
    }

    pub(super) fn set_mark(self, mark: Mark) {
        self.0.plus(ChoicePoint::HEAP).set(Term::reference(mark.heap));
        self.0.plus(ChoicePoint::TRAIL).set(Term::reference(mark.trail));
    }

    /// The number of saved cells.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.0.at(ChoicePoint::COUNT).bits() as usize
    }

    #[inline(always)]
    pub fn saved(self) -> Address {
        self.0.plus(ChoicePoint::HEADER)
    }

    /// The cursor that it has saved after its other cells, if it is of a kind that has one.
    pub fn cursor(self) -> Option<Cursor> {
        let has_one = match self.alternative().target() {
            Target::Compiled(_) | Target::Interpreted(_) => false,
            Target::Native(native) => native.cursor_head.is_some(),
            Target::Clauses => self.count() > 0,
        };
        has_one.then(|| Cursor::load(self.saved().plus(self.count() - Cursor::SIZE)))
    }
}

impl Core {
    /// The lowest address in use.
    #[inline(always)]
    pub fn stack_top(&self) -> Address {
        self.environment.0.min(self.choice.0)
    }

    #[inline(always)]
    fn claim(&self, cells: usize) -> Address {
        let frame = self.stack_top().minus(cells);
        if frame < self.stack_floor {
            std::hint::cold_path();
            self.alarm.raise();
            if cells > SMALL_FRAME {
                self.check_room(frame);
            }
        }
        frame
    }

    /// For a loop that may push any number of frames without a call, and so without heeding the alarm.
    #[inline(always)]
    pub fn check_stack(&self) {
        self.check_room(self.stack_top());
    }

    #[inline(always)]
    fn check_room(&self, frame: Address) {
        if frame < self.stack.start().plus(MARGIN / 2) {
            exhausted(Resource::Stack);
        }
    }

    /// Pushes an environment that saves the continuation. The caller fills its slots and sets a new continuation.
    #[inline(always)]
    pub fn allocate(&mut self, slots: usize) -> Address {
        let frame = self.claim(Environment::HEADER + slots);
        frame.plus(Environment::PREVIOUS).set_singly(Term::reference(self.environment.0));
        frame.plus(Environment::CONTINUATION).set_singly(self.continuation.cell());
        self.environment = Environment(frame);
        self.environment.slots()
    }

    #[inline(always)]
    pub fn deallocate(&mut self) {
        self.continuation = self.environment.continuation();
        self.environment = self.environment.previous();
    }

    /// Pushes a choice point that goes back to `mark`. The caller fills its `count` saved cells.
    #[inline(always)]
    pub fn push_choice(&mut self, alternative: Continuation, count: usize, mark: Mark) -> Address {
        let choice = ChoicePoint(self.claim(ChoicePoint::HEADER + count.max(ChoicePoint::ROOM)));
        let put = |index: usize, cell: Term| choice.0.plus(index).set_singly(cell);
        put(ChoicePoint::PREVIOUS, Term::reference(self.choice.0));
        put(ChoicePoint::ALTERNATIVE, alternative.cell());
        put(ChoicePoint::ENVIRONMENT, Term::reference(self.environment.0));
        put(ChoicePoint::CONTINUATION, self.continuation.cell());
        put(ChoicePoint::HEAP, Term::reference(mark.heap));
        put(ChoicePoint::TRAIL, Term::reference(mark.trail));
        put(ChoicePoint::COUNT, Term::from_bits(count as u64));
        self.choice = choice;
        self.store.set_boundary(mark.heap);
        choice.saved()
    }

    /// Pushes a choice point that saves `cursor` after `count` cells, which the caller fills.
    #[inline(always)]
    pub fn push_cursor(&mut self, alternative: Continuation, count: usize, cursor: Cursor, mark: Mark) -> Address {
        let saved = self.push_choice(alternative, count + Cursor::SIZE, mark);
        cursor.save(saved.plus(count));
        saved
    }

    /// Takes the environment, the continuation and `count` arguments back from the newest choice point.
    #[inline(always)]
    pub fn restore(&mut self, count: usize) {
        let choice = self.choice;
        self.environment = choice.environment();
        self.continuation = choice.continuation();
        choice.saved().copy_to(self.registers, count);
    }

    /// Drops the newest choice point, which must have no [`Cleanup`](super::Cleanup).
    #[inline(always)]
    pub fn pop_choice(&mut self) {
        self.set_choice(self.choice.previous());
    }

    /// A cut that is known to need no cleanup.
    #[inline(always)]
    pub fn set_choice(&mut self, choice: ChoicePoint) {
        self.choice = choice;
        self.store.set_boundary(choice.mark().heap);
    }

    /// Drops the choice points that are newer than `barrier`, unless one of them has a cleanup. Then this does nothing
    /// and returns false, and the caller must leave the cut to [`Machine::cut`](super::Machine::cut).
    #[inline(always)]
    #[must_use]
    pub fn try_cut(&mut self, barrier: ChoicePoint) -> bool {
        if barrier.0 > self.cleanup_floor {
            std::hint::cold_path();
            return false;
        }
        self.set_choice(barrier);
        true
    }

    /// The soft cut of the running clause. In a clause that goes on from a captured continuation, `choice` is not the
    /// clause's own, and there is nothing to cut.
    pub fn soft_cut(&mut self, choice: ChoicePoint) {
        if choice.environment() == self.environment {
            self.disarm(choice);
        }
    }

    /// Keeps backtracking from taking back any term that there is now, as far as it leaves the cell `holder`.
    pub fn keep_heap_for(&mut self, holder: Address) {
        let top = self.store.top();
        for choice in self.choice.and_older().take_while(|choice| choice.mark().heap > holder) {
            choice.set_mark(Mark { heap: top, ..choice.mark() });
        }
        self.set_choice(self.choice);
    }

    /// Drops `choice` but not the newer choice points.
    pub fn disarm(&mut self, choice: ChoicePoint) {
        if choice == self.choice {
            self.pop_choice();
        } else {
            choice.set_alternative(Continuation::native(&super::builtin::FAIL));
        }
    }

    /// The continuations that wait for the running predicate, innermost first, each with its environment.
    pub fn frames(&self) -> impl Iterator<Item = (Environment, Continuation)> + use<> {
        let bottom = Environment::bottom(&self.stack);
        let older = move |&(environment, _): &(Environment, Continuation)| {
            (environment != bottom).then(|| (environment.previous(), environment.continuation()))
        };
        let all = std::iter::successors(Some((self.environment, self.continuation)), older);
        all.take_while(move |&(environment, _)| environment != bottom)
    }
}
