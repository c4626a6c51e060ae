//! Safepoints: the one check that every call makes, and all that hides behind it.
//!
//! A call compares the heap top with a limit, the *alarm*. Whoever else wants the machine's attention sets that limit
//! to zero: a full stack, a grown database, Ctrl-C, or an observer of calls. So none of these costs a check of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::{Error, Machine, Native, Next, Step, native};
use crate::database::Predicate;
use crate::term::{Address, Functor, Term, atoms};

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
    pub(super) fn new(interrupted: Arc<AtomicBool>) -> Alarm {
        Alarm { heap_limit: AtomicUsize::new(0), is_final: AtomicBool::new(false), interrupted }
    }

    /// Whether a call must return [`Step::Call`] rather than go ahead.
    #[inline(always)]
    pub fn rings(&self, heap_top: Address) -> bool {
        heap_top.bits() >= self.heap_limit.load(Ordering::Relaxed)
    }

    #[inline]
    pub fn raise(&self) {
        self.heap_limit.store(0, Ordering::SeqCst);
    }

    /// Acts as Ctrl-C. This is safe in another thread and in a signal handler.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::SeqCst);
        self.raise();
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

/// Why calls go through [`Step::Observe`], and clauses run in the interpreter with every goal as a call.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Observation {
    pub tracing: bool,
    /// Some predicate has a spy point.
    pub spying: bool,
    /// A clause or a query has mentioned `ancestors/1`.
    pub keeping_ancestors: bool,
}

impl Observation {
    #[inline(always)]
    pub fn is_on(self) -> bool {
        self.tracing | self.spying | self.keeping_ancestors
    }
}

impl Machine {
    #[inline(always)]
    pub fn alarm_rings(&self) -> bool {
        self.alarm.rings(self.store.top())
    }

    #[inline(always)]
    pub fn observation(&self) -> Observation {
        self.observation
    }

    pub fn set_observation(&mut self, observation: Observation) {
        self.observation = observation;
        self.alarm.raise();
    }

    /// Keeps the frames of calls from now on if `goal`, a query or a directive, mentions `ancestors/1`.
    pub fn look_for_ancestors(&mut self, goal: Term) {
        if self.store.any_subterm(goal, |part| self.store.arguments_of::<1>(part, atoms::ANCESTORS).is_some()) {
            self.set_observation(Observation { keeping_ancestors: true, ..self.observation });
        }
    }

    /// Whether a long-running built-in should let a call happen soon, with `Step::Call(machine.idle)`.
    #[inline]
    pub fn needs_attention(&self) -> bool {
        self.collection_is_due() || self.alarm.is_interrupted()
    }

    #[inline(always)]
    pub fn check_database_growth(&self) {
        if self.database_is_due() {
            self.alarm.raise();
        }
    }

    /// Deals with whatever made the alarm ring at a call of `predicate`, whose arguments are in the registers.
    pub fn safepoint(&mut self, predicate: Predicate) -> Next {
        let is_eager = self.collects_eagerly();
        if is_eager && self.collecting_is_cheap() || self.collection_is_due() {
            self.collect(predicate).map_err(|error| error.running(predicate))?;
        }
        // The limit is set before the reasons are looked at, so that an interrupt in between is not lost.
        if !self.observation.is_on() && !is_eager {
            self.alarm.heap_limit.store(self.usage.heap_due.bits(), Ordering::SeqCst);
        }
        if let Some(interrupt) = self.alarm.take_interrupt() {
            if let Interrupt::Final = interrupt {
                return Err(Error::halt(0));
            }
            let Some(hook) = self.system_hook(Functor::new(atoms::INTERRUPT, 0)) else {
                return Err(Error::interrupted());
            };
            self.postpone(predicate);
            return Ok(Step::Enter(hook));
        }
        Ok(if self.observation.is_on() { Step::Observe(predicate) } else { Step::Enter(predicate) })
    }

    /// Arranges for this call to be made after the next goal.
    fn postpone(&mut self, predicate: Predicate) {
        self.then(&CALL_POSTPONED, &[Term::opaque(predicate.address()), self.goal_of(predicate)]);
    }
}

static CALL_POSTPONED: Native = native!(call_postponed);

fn call_postponed(machine: &mut Machine, [predicate, goal]: [Term; 2]) -> Next {
    let (Some(predicate), Some(goal)) = (Predicate::at(predicate.address()), machine.store.callable(goal)) else {
        unreachable!("`postpone` saves a predicate and its goal");
    };
    goal.place.copy_to(machine.registers, goal.arity());
    Ok(Step::Call(predicate))
}
