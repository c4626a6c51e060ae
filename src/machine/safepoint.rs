//! Safepoints: the one check that every call makes, and all that hides behind it.
//!
//! A call compares the heap top with a limit, the *alarm*. Whoever else wants the machine's attention sets that limit
//! to zero: a full stack, a grown database, a woken goal, Ctrl-C, the profiler, or an observer of calls. So none of
//! these costs a check of its own.

use super::{Error, Machine, Native, Next, Step, native};
use crate::database::{NameSpace, Predicate};
use crate::term::{Functor, Interrupt, Term, atoms};

/// Why calls go through [`Step::Observe`], and clauses run in the interpreter with every goal as a call.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Observation {
    pub tracing: bool,
    /// Some predicate has a spy point.
    pub spying: bool,
    /// A clause or a query has mentioned `ancestors/1`.
    pub keeping_ancestors: bool,
    /// `debug/0` is on, so a last call keeps the frame of its clause.
    pub debugging: bool,
    /// A goal of `call_with_depth_limit/3` may be running.
    pub limiting_depth: bool,
}

impl Observation {
    #[inline(always)]
    pub fn is_on(self) -> bool {
        self.tracing | self.spying | self.keeping_ancestors | self.debugging | self.limiting_depth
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
        self.sample_clause();
        self.secure_caller(predicate);
        let next = self.heed_alarm(predicate);
        if !matches!(next, Ok(Step::Enter(entered)) if entered == predicate) {
            self.caller = None;
        }
        next
    }

    fn heed_alarm(&mut self, predicate: Predicate) -> Next {
        if !self.mentions.pending.is_empty() {
            self.heed_mentions(predicate.functor.arity());
        }
        let is_eager = self.collects_eagerly();
        if is_eager && self.collecting_is_cheap() || self.collection_is_due() {
            self.collect(predicate).map_err(|error| error.running(predicate))?;
            self.sample_collection();
        }
        // The limit is set before the reasons are looked at, so that an interrupt in between is not lost.
        if !self.observation.is_on() && !is_eager {
            self.alarm.set(self.usage.heap_due);
        }
        match self.alarm.take_interrupt() {
            None => {}
            Some(Interrupt::Final) => return Err(Error::halt(0)),
            Some(Interrupt::Timer) => {
                if let Some(goal) = self.heed_timer()? {
                    self.postpone(predicate);
                    self.alarm.raise();
                    // The hooks of woken variables come first: if one fails, that must not count as the goal's failure.
                    self.then(&RUN_SCHEDULED, &[goal]);
                    return Ok(self.wake());
                }
            }
            Some(Interrupt::Ordinary) => {
                let hook = self.system_hook(Functor::new(atoms::INTERRUPT, 0)).ok_or_else(Error::interrupted)?;
                self.postpone(predicate);
                self.alarm.raise();
                return Ok(Step::Enter(hook));
            }
        }
        if self.store.has_woken() {
            if predicate != self.idle {
                self.postpone(predicate);
            }
            return Ok(self.wake());
        }
        Ok(if self.observation.is_on() { Step::Observe(predicate) } else { Step::Enter(predicate) })
    }

    /// Arranges for this call to be made after the next goal.
    fn postpone(&mut self, predicate: Predicate) {
        self.then(&CALL_POSTPONED, &[Term::opaque(predicate.address()), self.goal_of(predicate)]);
    }
}

static RUN_SCHEDULED: Native = native!(run_scheduled);

fn run_scheduled(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    Ok(machine.ignore(goal))
}

static CALL_POSTPONED: Native = native!(call_postponed).captured_by(|machine, slots, rest| {
    match Predicate::at(slots.get().address()).map(|predicate| predicate.space).unwrap_or_default() {
        NameSpace::Library => rest.push(machine.store.compound(atoms::IN_LIBRARY, &[slots.at(1)])),
        space => rest.call(&machine.store, machine.qualified(space, slots.at(1))),
    }
});

fn call_postponed(machine: &mut Machine, [predicate, goal]: [Term; 2]) -> Next {
    let (Some(predicate), Some(goal)) = (Predicate::at(predicate.address()), machine.store.callable(goal)) else {
        unreachable!("`postpone` saves a predicate and its goal");
    };
    goal.place.copy_to(machine.registers, goal.arity());
    Ok(Step::Call(predicate))
}
