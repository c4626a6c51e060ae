//! Time limits. A thread waits for the earliest one and then sends an interrupt, so a goal pays nothing for having one.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{Alarm, Error, Formal, Machine, Next, Result};
use crate::error_number::ErrorNumber;
use crate::term::{Interrupt, Term};

#[derive(Default)]
pub struct TimeLimits {
    /// One for each goal under way, outermost first. It is `None` once it has been reached, or if it never can be.
    deadlines: Vec<Option<Instant>>,
    /// Tells the thread, which starts with the first limit and ends with the machine, when to interrupt.
    timer: Option<Sender<Instant>>,
    /// When the thread will next interrupt.
    due: Option<Instant>,
}

fn keep_time(alarm: &Alarm, deadlines: &Receiver<Instant>) {
    // SAFETY: the set is filled before it is used. Signals must go to a thread whose waits they are to end.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigfillset(&mut signals);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
    }
    while let Ok(mut deadline) = deadlines.recv() {
        loop {
            match deadlines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(new) => deadline = new,
                Err(RecvTimeoutError::Timeout) => break alarm.send(Interrupt::Timer),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}

impl TimeLimits {
    /// Sees to it that an interrupt comes no later than the earliest deadline. One that comes too early does no harm,
    /// so a loop of short goals seldom has to tell the thread anything.
    fn wind_up(&mut self, alarm: &Arc<Alarm>) -> Result<()> {
        let earliest = self.deadlines.iter().flatten().copied().min();
        let is_late = |&earliest: &Instant| self.due.is_none_or(|due| earliest < due || due <= Instant::now());
        let Some(earliest) = earliest.filter(is_late) else { return Ok(()) };
        let timer = match &mut self.timer {
            Some(timer) => timer,
            none => {
                let (alarm, (sender, receiver)) = (Arc::clone(alarm), mpsc::channel());
                let thread =
                    std::thread::Builder::new().stack_size(64 << 10).spawn(move || keep_time(&alarm, &receiver));
                let refusal = |cause| format!("the system has refused a thread for the timer: {cause}");
                thread.map_err(|cause| {
                    Error::new(ErrorNumber::MemoryFull, Formal::Resource("timers")).with_note(refusal(cause))
                })?;
                none.insert(sender)
            }
        };
        self.due = Some(earliest);
        // The thread ends only when the sender is gone.
        _ = timer.send(earliest);
        Ok(())
    }
}

impl Machine {
    /// The step that runs `goal` once, and throws `time_limit_exceeded` if that takes longer than so many seconds.
    pub fn call_with_time_limit(&mut self, seconds: f64, goal: Term) -> Next {
        let limit = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        self.then_commit();
        self.guard_with(|machine| _ = machine.time_limits.deadlines.pop());
        self.time_limits.deadlines.push(limit.and_then(|limit| Instant::now().checked_add(limit)));
        self.check_time_limits()?;
        Ok(self.call(goal))
    }

    /// Throws for the innermost limit that has been reached. If another has too, the timer comes again at once.
    pub(super) fn check_time_limits(&mut self) -> Result<()> {
        let (now, deadlines) = (Instant::now(), &mut self.time_limits.deadlines);
        let is_reached =
            deadlines.iter_mut().rev().any(|deadline| deadline.take_if(|deadline| *deadline <= now).is_some());
        self.time_limits.wind_up(&self.core.alarm)?;
        if is_reached { Err(Error::ball(self.store.atom("time_limit_exceeded"))) } else { Ok(()) }
    }
}
