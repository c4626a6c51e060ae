//! What the cargo feature `checked` adds, so that a slip in the use of raw memory is a panic where it happens.
//!
//! Freed memory is overwritten with [`POISON`], and is not used again for a while. Every read of a cell, use of a
//! handle and dispatch of an instruction looks for that word. In other builds, all of this compiles to nothing.

use std::alloc::{Layout, dealloc};
use std::cell::RefCell;
use std::collections::VecDeque;

use super::{Address, Internal, Term};

pub const ARE_ON: bool = cfg!(feature = "checked");

pub(super) const POISON: Term = Term::internal(Internal::Poison, 0x00de_adde_adde_adde);

/// Freed blocks that wait, oldest first, before their memory may be used again.
pub struct Quarantine<T>(VecDeque<T>);

impl<T> Quarantine<T> {
    const BLOCKS: usize = 1 << 15;

    pub const fn new() -> Quarantine<T> {
        Quarantine(VecDeque::new())
    }

    /// Takes a block in, and gives one that may be used again. Without checks, that is the same one.
    #[inline(always)]
    pub fn exchange(&mut self, block: T) -> Option<T> {
        if !ARE_ON {
            return Some(block);
        }
        self.0.push_back(block);
        if self.0.len() > Self::BLOCKS { self.0.pop_front() } else { None }
    }
}

/// Memory of the global allocator that holds no object any more.
struct DeadBlock(*mut u8, Layout);

impl Drop for DeadBlock {
    fn drop(&mut self) {
        // SAFETY: `release` took the memory from a box with this layout, and nothing else owns it.
        unsafe { dealloc(self.0, self.1) }
    }
}

/// Drops an object that raw pointers may wrongly still lead to.
#[inline]
pub fn release<T: ?Sized>(object: Box<T>) {
    thread_local!(static DEAD: RefCell<Quarantine<DeadBlock>> = const { RefCell::new(Quarantine::new()) });
    let layout = Layout::for_value(&*object);
    if !ARE_ON || layout.size() == 0 {
        return drop(object);
    }
    let pointer = Box::into_raw(object);
    // SAFETY: the pointer is that of a box, whose object is not used again.
    unsafe { pointer.drop_in_place() };
    let start = Address::of(pointer.cast::<u8>());
    start.poison_up_to(start.plus(layout.size() / size_of::<Term>()));
    // While the thread ends, the quarantine may be gone already. The block is then freed at once.
    let block = DeadBlock(pointer.cast(), layout);
    let _ = DEAD.try_with(|dead| dead.borrow_mut().exchange(block));
}

/// Panics if the object at `address` has been freed.
#[inline(always)]
pub fn assert_alive<T>(address: Address) {
    if ARE_ON {
        // SAFETY: the memory is that of a live object, or else poisoned and still mapped.
        let first = unsafe { address.pointer::<Term>().read_volatile() };
        assert!(first != POISON, "use of a freed {}", std::any::type_name::<T>());
    }
}
