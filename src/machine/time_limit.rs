//! Time limits, and the goals that `alarm/3` has scheduled. A thread waits for the earliest and then sends an
//! interrupt, so a goal pays nothing for having one.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{Alarm, Error, Formal, Machine, Next, Result};
use crate::database::RootSet;
use crate::error_number::ErrorNumber;
use crate::term::{Interrupt, Record, Term};

#[derive(Default)]
pub struct TimeLimits {
    /// One for each goal under way, outermost first. It is `None` once it has been reached, or if it never can be.
    deadlines: Vec<Option<Instant>>,
    /// The goals that wait, by their times and their numbers.
    scheduled: BTreeMap<(Instant, usize), Record>,
    /// How many goals have ever been scheduled.
    count: usize,
    /// Tells the thread, which starts with the first limit and ends with the machine, when to interrupt.
    timer: Option<Sender<Instant>>,
    /// When the thread will next interrupt.
    due: Option<Instant>,
}

/// Starts a thread that does little but wait.
pub(super) fn spawn_timer(work: impl FnOnce() + Send + 'static) -> Result<()> {
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        // SAFETY: the set is filled before it is used. Signals must go to a thread whose waits they are to end.
        unsafe {
            let mut signals = std::mem::zeroed();
            libc::sigfillset(&mut signals);
            libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
        }
        work();
    });
    thread.map(drop).map_err(|cause| {
        let note = format!("the system has refused a thread for the timer: {cause}");
        Error::new(ErrorNumber::MemoryFull, Formal::Resource("timers")).with_note(note)
    })
}

fn keep_time(alarm: &Alarm, deadlines: &Receiver<Instant>) {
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

/// The time so many seconds from now, unless it never comes.
fn after(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

impl TimeLimits {
    pub(super) fn report(&self, roots: &mut RootSet) {
        self.scheduled.values().for_each(|goal| roots.record(goal));
    }

    /// Sees to it that an interrupt comes no later than the earliest deadline. One that comes too early does no harm,
    /// so a loop of short goals seldom has to tell the thread anything.
    fn wind_up(&mut self, alarm: &Arc<Alarm>) -> Result<()> {
        let first_goal = self.scheduled.keys().next().map(|&(time, _)| time);
        let earliest = self.deadlines.iter().flatten().copied().chain(first_goal).min();
        let is_late = |&earliest: &Instant| self.due.is_none_or(|due| earliest < due || due <= Instant::now());
        let Some(earliest) = earliest.filter(is_late) else { return Ok(()) };
        let timer = match &mut self.timer {
            Some(timer) => timer,
            none => {
                let (alarm, (sender, receiver)) = (Arc::clone(alarm), mpsc::channel());
                spawn_timer(move || keep_time(&alarm, &receiver))?;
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
        self.then_commit();
        self.guard_with(|machine| _ = machine.time_limits.deadlines.pop());
        self.time_limits.deadlines.push(after(seconds));
        self.check_time_limits()?;
        Ok(self.call(goal))
    }

    /// Has a copy of `goal` run at the first call after so many seconds, and gives a number for it.
    pub fn schedule(&mut self, seconds: f64, goal: Term) -> Result<usize> {
        let limits = &mut self.time_limits;
        limits.count += 1;
        limits.scheduled.extend(after(seconds).map(|time| ((time, limits.count), Record::of(&self.core.store, goal))));
        limits.wind_up(&self.core.alarm)?;
        Ok(limits.count)
    }

    /// Takes back the goal with this number, unless it has run.
    pub fn unschedule(&mut self, number: usize) {
        self.time_limits.scheduled.retain(|&(_, other), _| other != number);
    }

    /// Deals with the timer's interrupt: throws for a limit that has been reached, or gives a goal whose time has come.
    pub(super) fn heed_timer(&mut self) -> Result<Option<Term>> {
        self.check_time_limits()?;
        let due = self.time_limits.scheduled.first_entry().filter(|entry| entry.key().0 <= Instant::now());
        let Some(goal) = due.map(|entry| entry.remove()) else { return Ok(None) };
        self.time_limits.wind_up(&self.core.alarm)?;
        Ok(Some(goal.load(&self.store)))
    }

    /// Throws for the innermost limit that has been reached. If another has too, the timer comes again at once.
    fn check_time_limits(&mut self) -> Result<()> {
        let (now, deadlines) = (Instant::now(), &mut self.time_limits.deadlines);
        let is_reached =
            deadlines.iter_mut().rev().any(|deadline| deadline.take_if(|deadline| *deadline <= now).is_some());
        self.time_limits.wind_up(&self.core.alarm)?;
        if is_reached { Err(Error::ball(self.store.atom("time_limit_exceeded"))) } else { Ok(()) }
    }
}
