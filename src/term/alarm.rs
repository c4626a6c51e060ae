//! The alarm: the limit that every call compares the heap top with. Whoever wants the machine's attention raises it,
//! by setting that limit to zero.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::Address;

#[repr(C)]
pub struct Alarm {
    heap_limit: AtomicUsize,
    /// The interrupt is to end the program, whatever `interrupt/0` would do.
    is_final: AtomicBool,
    interrupted: Arc<AtomicBool>,
}

pub enum Interrupt {
    Ordinary,
    Final,
}

impl Alarm {
    pub fn new(interrupted: Arc<AtomicBool>) -> Alarm {
        Alarm { heap_limit: AtomicUsize::new(0), is_final: AtomicBool::new(false), interrupted }
    }

    /// Whether a call must stop at a safepoint rather than go ahead.
    #[inline(always)]
    pub fn rings(&self, heap_top: Address) -> bool {
        heap_top.bits() >= self.heap_limit.load(Ordering::Relaxed)
    }

    /// The word that holds the limit, for machine code to read.
    pub fn limit_cell(&self) -> Address {
        Address::of(self.heap_limit.as_ptr())
    }

    /// For the machine's own thread.
    #[inline]
    pub fn raise(&self) {
        self.heap_limit.store(0, Ordering::Relaxed);
    }

    /// Makes it silent until the heap reaches `limit`. An interrupt that comes at the same time either raises it again
    /// or is seen by the next [`Alarm::take_interrupt`].
    #[inline]
    pub fn set(&self, limit: Address) {
        self.heap_limit.store(limit.bits(), Ordering::SeqCst);
    }

    /// Acts as Ctrl-C. This is safe in another thread and in a signal handler.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::SeqCst);
        self.set(Address::NULL);
    }

    /// Makes the running query halt, as `halt/0` would. This is safe in a signal handler.
    pub fn terminate(&self) {
        self.is_final.store(true, Ordering::SeqCst);
        self.interrupt();
    }

    /// The interrupt that was waiting, which it then no longer is.
    pub fn take_interrupt(&self) -> Option<Interrupt> {
        let was_waiting = self.is_interrupted() && self.interrupted.swap(false, Ordering::SeqCst);
        was_waiting
            .then(|| if self.is_final.swap(false, Ordering::SeqCst) { Interrupt::Final } else { Interrupt::Ordinary })
    }

    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::SeqCst)
    }
}
