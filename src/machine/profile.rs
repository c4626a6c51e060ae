//! `profile/1`: where a goal's time goes.
//!
//! A thread asks for a sample every millisecond, by raising the alarm. The machine takes it at its next safepoint, or
//! at the end of the built-in or the collection that is running, and books the processor time since the last sample
//! to that. So the goal runs in the same tiers as ever.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::backtrace::is_programs;
use super::time_limit::spawn_timer;
use super::{Machine, Next, cpu_seconds};
use crate::database::{Definition, NameSpace, Predicate, Property};
use crate::term::Term;

const INTERVAL: Duration = Duration::from_millis(1);
const MOST_ROWS: usize = 25;

pub struct Profile {
    /// The seconds of each predicate, and the tier that it had at its last sample.
    rows: FxHashMap<String, (f64, &'static str)>,
    samples: usize,
    started: f64,
    last_sample: f64,
    /// The thread ends when this is gone.
    _running: Sender<()>,
}

fn tier_of(predicate: Predicate) -> &'static str {
    match (predicate.definition(), predicate.code()) {
        (Definition::Builtin(_), _) => "built in",
        (_, Some(code)) if code.is_native() => "native",
        (_, Some(_)) => "compiled",
        (_, None) => "interpreted",
    }
}

impl Machine {
    /// The step that runs `goal` once, and writes the table however it ends.
    pub fn call_with_profile(&mut self, goal: Term) -> Next {
        let (alarm, (running, ended)) = (Arc::clone(&self.alarm), mpsc::channel());
        spawn_timer(move || {
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                alarm.request_sample();
            }
        })?;
        let now = cpu_seconds();
        let profile =
            Profile { rows: FxHashMap::default(), samples: 0, started: now, last_sample: now, _running: running };
        self.then_commit();
        let outer = self.profile.replace(Box::new(profile));
        self.guard_with(|machine| {
            let table =
                std::mem::replace(&mut machine.profile, outer).map(|profile| profile.table()).unwrap_or_default();
            // A cleanup has nobody to raise an error to. A broken output fails again at its next use.
            _ = machine.streams.output().and_then(|mut output| output.fresh_line().and(output.write_str(&table)));
        });
        Ok(self.call(goal))
    }

    #[inline(always)]
    fn takes_sample(&self) -> bool {
        self.profile.is_some() && self.alarm.take_sample_request()
    }

    /// At a safepoint: the sample is the running clause's. A goal that a clause has passed on counts as part of it.
    #[inline]
    pub(super) fn sample_clause(&mut self) {
        if self.takes_sample() {
            let mut running = self.active_clauses().map(|clause| clause.predicate).peekable();
            let is_passed = running.peek().is_some_and(|first| first.is(Property::Auxiliary));
            let owner = running.find(|&predicate| !is_passed || is_programs(predicate));
            drop(running);
            match owner {
                Some(predicate) => self.book_to(predicate),
                None => self.book("(goals outside clauses)".to_owned(), ""),
            }
        }
    }

    #[inline(always)]
    pub(super) fn sample_builtin(&mut self, builtin: Predicate) {
        if self.takes_sample() {
            self.book_to(builtin);
        }
    }

    pub(super) fn sample_collection(&mut self) {
        if self.takes_sample() {
            self.book("(garbage collection)".to_owned(), "");
        }
    }

    #[cold]
    fn book_to(&mut self, predicate: Predicate) {
        let predicate = predicate.original();
        let indicator = self.indicator_text(predicate.functor);
        let name = match predicate.space {
            NameSpace::Module(name) => format!("{}:{indicator}", self.abridged(name.into())),
            NameSpace::Library if predicate.definition() == Definition::Clauses => indicator + " in the library",
            NameSpace::Program | NameSpace::Library => indicator,
        };
        self.book(name, tier_of(predicate));
    }

    fn book(&mut self, name: String, tier: &'static str) {
        let Some(profile) = &mut self.profile else { return };
        let (row, now) = (profile.rows.entry(name).or_default(), cpu_seconds());
        *row = (row.0 + now - profile.last_sample, tier);
        (profile.samples, profile.last_sample) = (profile.samples + 1, now);
    }
}

impl Profile {
    fn table(self) -> String {
        let mut text = format!("% {:.3} CPU in {} samples\n", cpu_seconds() - self.started, self.samples);
        let mut rows = Vec::from_iter(self.rows);
        rows.sort_by(|(_, (one, _)), (_, (other, _))| other.total_cmp(one));
        let rest = rows.split_off(rows.len().min(MOST_ROWS));
        if !rest.is_empty() {
            rows.push((format!("({} others)", rest.len()), (rest.iter().map(|(_, (seconds, _))| seconds).sum(), "")));
        }
        text.push_str(if rows.is_empty() { "" } else { " seconds   share  tier         predicate\n" });
        for (name, (seconds, tier)) in rows {
            let share = 100.0 * seconds / (self.last_sample - self.started).max(f64::MIN_POSITIVE);
            _ = writeln!(text, "{seconds:8.3}  {share:5.1}%  {tier:11}  {name}");
        }
        text
    }
}
