//! The alarm: the limit that every call compares the heap top with. Whoever wants the machine's attention raises it,
//! by setting that limit to zero.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering};

use super::Address;

#[repr(C)]
pub struct Alarm {
    heap_limit: AtomicUsize,
    /// The interrupts that wait, with a bit for each kind.
    waiting: AtomicU8,
    interrupted: Arc<AtomicBool>,
    /// Unlike an interrupt, a request for a sample ends no wait and no long piece of work.
    wants_sample: AtomicBool,
}

#[derive(Clone, Copy)]
pub enum Interrupt {
    /// It is to end the program, whatever `interrupt/0` would do.
    Final = 1,
    /// Ctrl-C.
    Ordinary = 2,
    /// A time limit may have been reached.
    Timer = 4,
}

impl Alarm {
    pub fn new(interrupted: Arc<AtomicBool>) -> Alarm {
        Alarm { heap_limit: AtomicUsize::new(0), waiting: AtomicU8::new(0), interrupted, wants_sample: false.into() }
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

    /// This is safe in another thread and in a signal handler.
    pub fn send(&self, interrupt: Interrupt) {
        self.waiting.fetch_or(interrupt as u8, Ordering::SeqCst);
        self.interrupted.store(true, Ordering::SeqCst);
        self.set(Address::NULL);
    }

    /// Acts as Ctrl-C.
    pub fn interrupt(&self) {
        self.send(Interrupt::Ordinary);
    }

    /// Makes the running query halt, as `halt/0` would.
    pub fn terminate(&self) {
        self.send(Interrupt::Final);
    }

    /// The most urgent interrupt that was waiting, which it then no longer is.
    pub fn take_interrupt(&self) -> Option<Interrupt> {
        (self.is_interrupted() && self.interrupted.swap(false, Ordering::SeqCst)).then_some(())?;
        let waiting = self.waiting.swap(0, Ordering::SeqCst);
        let mut kinds = [Interrupt::Final, Interrupt::Ordinary, Interrupt::Timer]
            .into_iter()
            .filter(|&kind| waiting & kind as u8 != 0);
        let first = kinds.next();
        kinds.for_each(|other| self.send(other));
        first
    }

    /// Whether an interrupt waits that is not just the timer's.
    pub fn is_stopped(&self) -> bool {
        self.waiting.load(Ordering::SeqCst) & !(Interrupt::Timer as u8) != 0
    }

    /// For the profiler's thread.
    pub fn request_sample(&self) {
        self.wants_sample.store(true, Ordering::SeqCst);
        self.set(Address::NULL);
    }

    pub fn take_sample_request(&self) -> bool {
        self.wants_sample.load(Ordering::Relaxed) && self.wants_sample.swap(false, Ordering::SeqCst)
    }

    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::SeqCst)
    }
}
