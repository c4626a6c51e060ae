//! The core of the machine: the registers and the stacks, which nearly every instruction touches.
//!
//! Its layout is fixed, and it lies at the start of the [`Machine`](super::Machine), so generated code can address its
//! fields. Whatever needs nothing else, such as unification or pushing a frame, is a method of the core.

use std::mem::offset_of;
use std::sync::Arc;

use super::{Alarm, ChoicePoint, Continuation, Environment, Step, stack};
use crate::database::Predicate;
use crate::dialect::{self, Policies};
use crate::term::{Address, Area, Store, Term};

/// The value of [`Core::cleanup_floor`] while no choice point has a cleanup.
pub(super) const NO_CLEANUP: Address = Address::from_bits(usize::MAX);

/// The machine code that leads into all other machine code and out of it. Both are null until there is some.
#[derive(Clone, Copy)]
pub struct Gates {
    pub enter: Address,
    /// It stands in for an entry point of WAM code that has no machine code.
    pub fallback: Address,
}

#[repr(C)]
pub struct Core {
    /// The argument registers, and after them the temporaries of compiled code.
    pub registers: Address,
    pub environment: Environment,
    /// Where the running predicate goes on when it succeeds.
    pub continuation: Continuation,
    pub choice: ChoicePoint,
    /// A frame below this address raises the alarm.
    pub(super) stack_floor: Address,
    /// The newest choice point that has a [`Cleanup`](super::Cleanup). A cut to an older one has more to do.
    pub(super) cleanup_floor: Address,
    /// The [`Alarm::limit_cell`] of the alarm.
    alarm_limit: Address,
    pub alarm: Arc<Alarm>,
    /// How many more instructions the emulator dispatches before it returns.
    pub fuel: u32,
    /// Only a `control!` built-in may change this, since the emulator reads it when it starts.
    pub occurs_check: bool,
    /// Where the emulator leaves the step that it returns with.
    pub exit: Step,
    policies: &'static Policies,
    pub store: Store,
    pub gates: Gates,
    pub(super) stack: Area,
    register_area: Area,
}

impl Core {
    /// Where machine code finds these private fields, in bytes.
    pub const STACK_FLOOR: usize = offset_of!(Core, stack_floor);
    pub const CLEANUP_FLOOR: usize = offset_of!(Core, cleanup_floor);
    pub const ALARM_LIMIT: usize = offset_of!(Core, alarm_limit);
    /// A core whose stacks may take `limit` bytes together. Where the system refuses the address space for that, this
    /// lowers `limit` until it does not.
    pub(super) fn new(policies: &'static Policies, limit: &mut usize) -> Option<Core> {
        let (store, stack) = reserve_stacks(limit)?;
        // A goal's arguments are copied here from the heap, so there are no more than it can hold.
        let most_arguments = policies.max_arity.min(store.capacity() + store.spare() + 2 * Store::MARGIN);
        let register_area = Area::reserve(most_arguments.max(dialect::DEFAULT.max_arity) + 256)?;
        Some(Core {
            registers: register_area.start(),
            environment: Environment::bottom(&stack),
            continuation: Continuation::NONE,
            choice: ChoicePoint::bottom(&stack, store.mark()),
            stack_floor: Address::NULL,
            cleanup_floor: NO_CLEANUP,
            alarm_limit: store.alarm.limit_cell(),
            alarm: store.alarm.clone(),
            gates: Gates { enter: Address::NULL, fallback: Address::NULL },
            fuel: 1,
            occurs_check: false,
            exit: Step::Fail,
            policies,
            store,
            stack,
            register_area,
        })
    }

    #[inline(always)]
    pub fn policies(&self) -> &'static Policies {
        self.policies
    }

    /// The first `N` registers.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [Term; N] {
        std::array::from_fn(|index| self.registers.at(index))
    }

    #[inline(always)]
    pub fn set_arguments(&self, arguments: &[Term]) {
        arguments.iter().enumerate().for_each(|(index, &term)| self.registers.plus(index).set(term));
    }

    /// The goal that calls `predicate` with the arguments in the registers.
    pub fn goal_of(&self, predicate: Predicate) -> Term {
        self.store.compound_from(predicate.functor, self.registers)
    }
}

/// Reserves the heap, the trail and the stack.
fn reserve_stacks(limit: &mut usize) -> Option<(Store, Area)> {
    // The three areas take a little over four times the limit, and the database needs address space too.
    let most = Area::address_space_limit().unwrap_or(usize::MAX) / 8;
    *limit = (*limit).min(most).clamp(1 << 16, 1 << 40);
    // The values of `nb_setval/2` lie in the heap, but may take as much as if they were in the database. The bound
    // keeps address space for thousands of engines.
    let mut spare = Area::database_limit().min(8 << 30).min(most.saturating_sub(*limit)) / size_of::<Term>();
    loop {
        // A built-in may allocate past the limit, because much of the heap may be garbage at that moment.
        let cells = *limit / size_of::<Term>();
        let store = Store::new(cells + cells / 4 + (1 << 16), spare);
        let areas = store.zip(Area::reserve(cells + cells / 16 + stack::MARGIN));
        if areas.is_some() || spare == 0 && *limit < 1 << 20 {
            return areas;
        }
        if std::mem::take(&mut spare) == 0 {
            *limit /= 2;
        }
    }
}
