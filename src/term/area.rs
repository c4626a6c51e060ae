//! Reserved address space for a stack, and the way out when one is full.
//!
//! An area never moves, so cells can hold plain addresses, and the system provides a page only when it is first
//! touched, so a large area costs nothing at start-up.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Address, Term};

/// A run of cells that are zero at first.
pub struct Area {
    start: Address,
    cells: usize,
}

impl Area {
    /// Reserves `cells` cells, unless the system refuses.
    pub fn reserve(cells: usize) -> Option<Area> {
        let bytes = cells.checked_mul(size_of::<Term>())?;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at an address of the system's choice aliases nothing.
        let start =
            unsafe { libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Area { start: Address::of(start), cells })
    }

    /// How many bytes of address space this process may use, if that is limited.
    pub fn address_space_limit() -> Option<usize> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the result.
        let known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
        (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
    }

    /// How many bytes the database may take, so that the system never has to refuse memory, which would end the
    /// process. Its tables and the allocator's own needs come on top, and can be twice as much.
    pub fn database_limit() -> usize {
        // SAFETY: `sysconf` has no preconditions.
        let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
        let memory = if pages > 0 && size > 0 { (pages as usize).saturating_mul(size as usize) } else { usize::MAX };
        (memory / 2).min(Area::address_space_limit().map_or(usize::MAX, |bytes| bytes / 10))
    }

    #[inline(always)]
    pub fn start(&self) -> Address {
        self.start
    }

    #[inline(always)]
    pub fn end(&self) -> Address {
        self.start.plus(self.cells)
    }

    /// Gives the memory between two addresses of this area back to the system. What it held is lost.
    pub fn release(&self, from: Address, to: Address) {
        /// A multiple of every page size in use.
        const GRAIN: usize = 1 << 16;
        let (from, to) =
            (from.max(self.start).bits().next_multiple_of(GRAIN), to.min(self.end()).bits() / GRAIN * GRAIN);
        if from < to {
            // SAFETY: the range lies within this area's mapping, which stays readable and writable.
            unsafe { libc::madvise(Address::from_bits(from).pointer(), to - from, libc::MADV_DONTNEED) };
        }
    }
}

impl Drop for Area {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `reserve` made, and its owner, which held every address into it, is going.
        unsafe { libc::munmap(self.start.pointer(), self.cells * size_of::<Term>()) };
    }
}

/// What has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Heap,
    Stack,
}

/// Abandons the present step of the machine, and goes on after the nearest [`until_exhausted`].
///
/// Looking at a term may unfold a molecule, so nearly any code may need heap, and nearly none could do anything
/// about its lack. Unwinding keeps that case out of their signatures and off their fast paths. It is not a panic: it
/// prints nothing, and it becomes an ordinary resource error.
#[cold]
pub fn exhausted(resource: Resource) -> ! {
    resume_unwind(Box::new(resource))
}

/// Runs `work`, and says what ran out if it did not finish.
pub fn until_exhausted<T>(work: impl FnOnce() -> T) -> Result<T, Resource> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Resource>() {
        Ok(resource) => *resource,
        Err(panic) => resume_unwind(panic),
    })
}
