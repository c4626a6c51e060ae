//! The memory that holds machine code. No page of it is ever writable and executable at once.
//!
//! It belongs to one machine, and none of its code runs while that machine writes more. So the pages that get new code
//! can stop being executable for the moment, even if they hold other code too.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use range_alloc::RangeAllocator;

use super::assembler::{CodeLabel, Image};
use super::emitter;
use crate::term::{Address, Area, Term};

/// All of it is within reach of a short jump on any processor.
const MOST_BYTES: usize = 64 << 20;
/// A line of the processor's cache.
const ALIGNMENT: usize = 64;

pub struct Arena {
    area: Area,
    ranges: RefCell<RangeAllocator<usize>>,
}

/// Machine code in an arena. Dropping it makes its room free for other code.
pub struct Placed {
    arena: Rc<Arena>,
    range: Range<usize>,
    offsets: Vec<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    Full,
    /// The system would not make memory executable. Code that is in the arena already may no longer be.
    Denied,
}

impl Arena {
    pub fn new() -> Option<Rc<Arena>> {
        let bytes = MOST_BYTES.min(Area::address_space_limit().unwrap_or(usize::MAX) / 64);
        let area = Area::reserve(bytes / size_of::<Term>())?;
        let ranges = RangeAllocator::new(area.start().bits()..area.end().bits()).into();
        Some(Rc::new(Arena { area, ranges }))
    }

    pub fn place(self: &Rc<Arena>, mut image: Image) -> Result<Placed, Refusal> {
        let size = image.bytes.len().next_multiple_of(ALIGNMENT);
        let range = self.ranges.borrow_mut().allocate_range(size).map_err(|_| Refusal::Full)?;
        let start = Address::from_bits(range.start);
        emitter::relocate(&mut image, start);
        let placed = Placed { arena: Rc::clone(self), range, offsets: image.offsets };
        self.protect(&placed.range, libc::PROT_READ | libc::PROT_WRITE)?;
        // SAFETY: the range is this code's own, is large enough, and is writable.
        unsafe { start.pointer::<u8>().copy_from_nonoverlapping(image.bytes.as_ptr(), image.bytes.len()) };
        self.protect(&placed.range, libc::PROT_READ | libc::PROT_EXEC)?;
        Ok(placed)
    }

    fn protect(&self, range: &Range<usize>, protection: libc::c_int) -> Result<(), Refusal> {
        debug_assert!(self.area.start().bits() <= range.start && range.end <= self.area.end().bits());
        // SAFETY: `sysconf` has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let start = range.start / page * page;
        // SAFETY: the pages are the area's own, and none of their code is running.
        let outcome = unsafe { libc::mprotect(Address::from_bits(start).pointer(), range.end - start, protection) };
        if outcome == 0 { Ok(()) } else { Err(Refusal::Denied) }
    }
}

impl Placed {
    pub fn address_of(&self, label: CodeLabel) -> Address {
        Address::from_bits(self.range.start + self.offsets[label.0 as usize])
    }

    pub fn bytes(&self) -> usize {
        self.range.len() + size_of_val(&self.offsets[..])
    }
}

impl Drop for Placed {
    fn drop(&mut self) {
        self.arena.ranges.borrow_mut().free_range(self.range.clone());
    }
}
