//! Stopping library predicates that run round a cyclic list.
//!
//! Those written in Prolog cannot afford to check their lists first: `member/2` must be quick when the element comes
//! early. So the tiers report their work, and every now and then a call of the library has its arguments looked at.
//! The next interval grows with the lists, so that the looking is a small share of the time.

use super::{Error, Machine, Result};
use crate::database::{Definition, NameSpace, Predicate};
use crate::term::{Cyclic, ListEnd};

/// The least work between two audits, in calls or so.
const INTERVAL: usize = 1 << 18;
/// How many calls an audit waits for one of the library.
const PATIENCE: u8 = 16;

pub struct Audit {
    work_left: usize,
    calls_left: u8,
}

impl Default for Audit {
    fn default() -> Audit {
        Audit { work_left: INTERVAL, calls_left: 0 }
    }
}

impl Audit {
    pub fn is_under_way(&self) -> bool {
        self.calls_left > 0
    }
}

impl Machine {
    #[inline(always)]
    pub fn report_work(&mut self, calls: usize) {
        match self.audit.work_left.checked_sub(calls) {
            Some(left) => self.audit.work_left = left,
            None => self.begin_audit(),
        }
    }

    #[cold]
    fn begin_audit(&mut self) {
        self.audit = Audit { work_left: INTERVAL, calls_left: PATIENCE };
        self.alarm.raise();
    }

    /// Error 13, if an audit is under way and this is a call of library clauses with a cyclic list in the registers.
    pub(super) fn audit_call(&mut self, predicate: Predicate) -> Result<()> {
        if !self.audit.is_under_way() {
            return Ok(());
        }
        let is_in_prolog = predicate.space == NameSpace::Library && predicate.definition() == Definition::Clauses;
        self.audit.calls_left = if is_in_prolog { 0 } else { self.audit.calls_left - 1 };
        let (mut arguments, mut elements) = (self.registers.cells(predicate.functor.arity()), 0);
        if is_in_prolog && arguments.any(|argument| self.store.walk_list(argument, |_| elements += 1) == ListEnd::Cycle)
        {
            return Err(Error::from(Cyclic).in_goal(self.goal_of(predicate)));
        }
        self.audit.work_left = INTERVAL.max(16 * elements);
        Ok(())
    }
}
