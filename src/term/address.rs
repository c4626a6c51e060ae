//! The two kinds of raw pointer in the system. Both are private to the crate, and neither carries a lifetime, because
//! it is the collector that decides how long their targets live.

use std::ops::Deref;
use std::ptr::NonNull;

use super::{Term, checks};

/// The address of a cell: in the heap, a stack, the registers, a clause or a shared ground term.
///
/// Invariant: an address is read or written only while it lies within one of those, which holds for every address
/// that is derived from a valid [`Term`] or stack frame and stays within that object's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Address(usize);

const CELL: usize = size_of::<Term>();

impl Address {
    pub const NULL: Address = Address(0);

    #[inline(always)]
    pub const fn from_bits(bits: usize) -> Address {
        Address(bits)
    }

    #[inline(always)]
    pub fn of<T>(pointer: *const T) -> Address {
        Address(pointer.expose_provenance())
    }

    #[inline(always)]
    pub const fn bits(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub const fn is_null(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub const fn plus(self, cells: usize) -> Address {
        Address(self.0.wrapping_add(cells * CELL))
    }

    #[inline(always)]
    pub const fn minus(self, cells: usize) -> Address {
        Address(self.0.wrapping_sub(cells * CELL))
    }

    /// The number of cells from `lower` up to here.
    #[inline(always)]
    pub const fn above(self, lower: Address) -> usize {
        (self.0 - lower.0) / CELL
    }

    #[inline(always)]
    pub fn pointer<T>(self) -> *mut T {
        if checks::ARE_ON {
            assert!(self.0 >= 4096 && self.0.is_multiple_of(CELL), "wild address {:#x}", self.0);
        }
        std::ptr::with_exposed_provenance_mut(self.0)
    }

    /// The cell `index` places after this address.
    #[inline(always)]
    pub fn at(self, index: usize) -> Term {
        self.plus(index).get()
    }

    #[inline(always)]
    pub fn get(self) -> Term {
        // SAFETY: the type's invariant.
        let term = unsafe { self.pointer::<Term>().read() };
        if checks::ARE_ON {
            assert!(term != checks::POISON, "read of the freed cell {:#x}", self.0);
        }
        term
    }

    #[inline(always)]
    pub fn set(self, term: Term) {
        // SAFETY: the type's invariant. No Rust reference to a cell outlives a single access.
        unsafe { self.pointer::<Term>().write(term) }
    }

    /// Makes this cell an unbound variable, and returns that variable.
    #[inline(always)]
    pub fn unbind(self) -> Term {
        let variable = Term::reference(self);
        self.set(variable);
        variable
    }

    /// Makes the `count` cells from here on unbound variables.
    #[inline(always)]
    pub fn unbind_all(self, count: usize) {
        for index in 0..count {
            self.plus(index).set_singly(Term::reference(self.plus(index)));
        }
    }

    /// Copies the `count` cells from here on to a place that does not overlap them, or lies lower.
    #[inline(always)]
    pub fn copy_to(self, place: Address, count: usize) {
        for index in 0..count {
            place.plus(index).set_singly(self.at(index));
        }
    }

    /// Copies the `count` cells from here on to a place that may overlap them.
    pub fn move_to(self, place: Address, count: usize) {
        // SAFETY: as for `set`, for both runs of cells.
        unsafe { self.pointer::<Term>().copy_to(place.pointer(), count) }
    }

    /// [`Address::set`] for loops over a few cells. It keeps the compiler from turning them into vector code or a
    /// call of `memmove`, which take longer to start than the loop takes to finish.
    #[inline(always)]
    pub fn set_singly(self, term: Term) {
        // SAFETY: as for `set`.
        unsafe { self.pointer::<Term>().write_volatile(term) }
    }

    /// The `count` cells from here on.
    #[inline(always)]
    pub fn cells(self, count: usize) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
        (0..count).map(move |index| self.at(index))
    }

    /// In the `checked` build, marks the cells from here up to `end` as freed.
    pub fn poison_up_to(self, end: Address) {
        if checks::ARE_ON {
            (0..end.max(self).above(self)).for_each(|index| self.plus(index).set(checks::POISON));
        }
    }
}

/// A shared pointer to an object of the database, such as a predicate or a clause. Handles are equal when they point
/// to the same object. Objects change through `Cell`s only.
///
/// Invariant: the object is freed only by the collector, once it has found no handle to it, or with its database.
#[derive(Debug)]
#[repr(transparent)]
pub struct Handle<T>(NonNull<T>);

impl<T> Handle<T> {
    pub fn new(object: T) -> Handle<T> {
        Handle(NonNull::from(Box::leak(Box::new(object))))
    }

    /// A handle to an object that its owner keeps in place for as long as the handle is used.
    #[inline(always)]
    pub fn to(object: &T) -> Handle<T> {
        Handle(NonNull::from(object))
    }

    /// The handle whose [`address`](Self::address) this is, or `None` for the null address.
    #[inline(always)]
    pub fn at(address: Address) -> Option<Handle<T>> {
        NonNull::new(std::ptr::with_exposed_provenance_mut(address.0)).map(Handle)
    }

    #[inline(always)]
    pub fn address(self) -> Address {
        Address::of(self.0.as_ptr())
    }

    /// The object `count` places further in the array that this one is part of. It may be used only if it exists.
    #[inline(always)]
    pub fn following(self, count: usize) -> Handle<T> {
        // SAFETY: an address at most one past the end of an array is not null.
        Handle(unsafe { NonNull::new_unchecked(self.0.as_ptr().wrapping_add(count)) })
    }

    /// Frees an object that [`Handle::new`] made.
    ///
    /// # Safety
    /// No copy of the handle may be used afterwards.
    pub unsafe fn free(self) {
        // SAFETY: the pointer came from `Box::leak`, and the caller promises that this is its last use.
        checks::release(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        checks::assert_alive::<T>(self.address());
        // SAFETY: the type's invariant.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Handle<T> {}

impl<T> std::hash::Hash for Handle<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
