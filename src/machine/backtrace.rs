//! The clauses that are under way, for the messages that say how a program came to an error.
//!
//! A last call leaves no frame, so its clause is missing, unless it has made the faulty call itself or `debug/0` is on.

use super::{Continuation, Machine, Target};
use crate::database::{Clause, Definition, EnvironmentKind, NameSpace, Predicate, Property};

/// A bound on the frames that are looked at, so that the message about a runaway recursion comes at once.
const MOST_FRAMES: usize = 1_000_000;
const MOST_LINES: usize = 10;

/// Who has made a call.
#[derive(Clone, Copy)]
pub enum Caller {
    /// The place of the call. It is no root, so it must not be kept over a collection.
    Site(Continuation),
    Clause(Clause),
}

impl Machine {
    /// Takes note of the `site` of a call that may be a last call, if its callee raises errors without having a frame.
    #[inline]
    pub fn note_caller(&mut self, callee: Predicate, site: Continuation) {
        if self.is_frameless(callee) {
            self.caller = Some(Caller::Site(site));
        }
    }

    #[inline]
    fn is_frameless(&self, callee: Predicate) -> bool {
        callee.clause_count() == 0 && {
            let original = if let Definition::Alias(original) = callee.definition() { original } else { callee };
            matches!(original.definition(), Definition::Builtin(_)) || self.is_unknown(original)
        }
    }

    /// At a safepoint: keeps the caller of `callee` in a form that outlasts a collection, if it may still be needed.
    pub(super) fn secure_caller(&mut self, callee: Predicate) {
        let caller = self.caller.filter(|_| !self.observation().is_on() && self.is_frameless(callee));
        self.caller = caller.and_then(|caller| self.clause_of(caller)).map(Caller::Clause);
    }

    fn clause_of(&self, caller: Caller) -> Option<Clause> {
        match caller {
            Caller::Clause(clause) => Some(clause),
            Caller::Site(site) => match site.target() {
                Target::Compiled(address) => Some(self.database.code_at(address).clause_at(address)),
                Target::Interpreted(goal) => Some(goal.clause),
                _ => None,
            },
        }
    }

    /// Whether this continues an escape whose clause has a frame of its own besides.
    fn is_inner_frame(&self, site: Continuation) -> bool {
        let kind = site.as_compiled().map(|address| self.database.code_at(address).environment_at(address));
        matches!(kind, Some(EnvironmentKind::Escape { is_within_clause: true }))
    }

    /// The clauses that are under way, innermost first.
    pub(super) fn active_clauses(&self) -> impl Iterator<Item = Clause> {
        let sites = self.frames().take(MOST_FRAMES).map(|(_, site)| site).filter(|&site| !self.is_inner_frame(site));
        let mut waiting = sites.filter_map(|site| self.clause_of(Caller::Site(site))).peekable();
        // After any other call than a last one, the caller has its frame too.
        let caller = self.caller.and_then(|caller| self.clause_of(caller)).filter(|it| waiting.peek() != Some(it));
        caller.into_iter().chain(waiting)
    }

    fn program_clauses(&self) -> impl Iterator<Item = Clause> {
        self.active_clauses().filter(|clause| is_programs(clause.predicate))
    }

    /// `p/1 at file.pl:3`
    fn clause_text(&self, clause: Clause) -> String {
        let indicator = self.indicator_text(clause.predicate.functor);
        match self.database.line_of(clause).filter(|_| !self.policies().terse_messages) {
            Some(start) => format!("{indicator} at {}:{}", start.name, start.line),
            None => indicator,
        }
    }

    /// The program's clause that has made the present call.
    pub(super) fn calling_clause(&self) -> Option<String> {
        self.program_clauses().next().map(|clause| self.clause_text(clause))
    }

    /// The lines that name what was `running`, the program's clauses that led to it, and the directive.
    pub(super) fn whereabouts(&self, running: Option<Predicate>) -> Vec<String> {
        let (running, mut clauses) = (running.filter(|&it| it != self.idle), self.program_clauses().peekable());
        let is_builtin = |predicate: &Predicate| predicate.definition() != Definition::Clauses;
        let innermost = clauses.peek().map(|clause| clause.predicate);
        let entered = running.filter(|&it| !is_builtin(&it) && is_programs(it) && innermost != Some(it));
        let mut calls = Vec::from_iter(entered.map(|predicate| self.indicator_text(predicate.functor)));
        let most = if self.policies().terse_messages { 1 } else { MOST_LINES };
        while calls.len() < most
            && let Some(clause) = clauses.next()
        {
            let count = 1 + std::iter::from_fn(|| clauses.next_if_eq(&clause)).count();
            calls.push(match count {
                _ if count == 1 || most == 1 => self.clause_text(clause),
                _ if count > MOST_FRAMES / 2 => format!("{}, over {} times", self.clause_text(clause), MOST_FRAMES / 2),
                _ => format!("{}, {count} times", self.clause_text(clause)),
            });
        }
        calls.extend(clauses.next().filter(|_| most > 1).map(|_| "...".to_owned()));
        let builtin = running.filter(is_builtin).map(|builtin| format!("in {}", self.indicator_text(builtin.functor)));
        let leads = ["in"].into_iter().chain(std::iter::repeat("called from"));
        let calls = leads.zip(calls).map(|(lead, call)| format!("{lead} {call}"));
        builtin
            .into_iter()
            .chain(calls)
            .chain(self.place.as_ref().map(|(file, line)| format!("at {file}:{line}")))
            .collect()
    }
}

/// Whether the program has written it, and not the library or the compiler.
pub(super) fn is_programs(predicate: Predicate) -> bool {
    predicate.space != NameSpace::Library && !predicate.is(Property::Auxiliary)
}
