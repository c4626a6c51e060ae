//! Predicates as a program meets them: adding clauses, hooks, and calls of predicates that do not exist.

use super::{Error, Formal, Machine, Next, Result, Step, Unknown, Warning};
use crate::database::{Clause, Definition, End, NameSpace, Predicate, Property};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::syntax::TRY_MODERN;
use crate::term::{Compound, Functor, Term, atoms};

/// The predicates that the system calls if a program defines them. They stay open to it even in system mode.
const HOOKS: [(&str, usize); 7] =
    [("login", 0), ("logout", 0), ("prompt", 0), ("toplevel", 0), ("interrupt", 0), ("error", 2), ("unknown", 1)];

impl Machine {
    /// The program's predicate with this functor, if it has clauses.
    pub fn hook(&mut self, functor: Functor) -> Option<Predicate> {
        self.database.find(functor).filter(|predicate| predicate.clause_count() > 0)
    }

    /// Like [`Machine::hook`], for one of the [`HOOKS`], whose names a dialect may leave to programs. None runs
    /// while a file is only checked.
    pub fn system_hook(&mut self, functor: Functor) -> Option<Predicate> {
        let is_hook = |hook: &Predicate| !self.policies().has_plain_hook_names || hook.is(Property::Hook);
        self.database
            .mentioned(NameSpace::Program, functor)
            .filter(|hook| hook.clause_count() > 0 && !self.is_checking())
            .filter(is_hook)
    }

    /// The head and the body of a clause that is given as a term. A fact has no body.
    #[inline]
    pub fn clause_parts(&self, clause: Term) -> Result<(Compound, Option<Term>)> {
        let (head, body) =
            self.store.arguments_of(clause, atoms::NECK).map_or((clause, None), |[head, body]| (head, Some(body)));
        let body = body.filter(|body| body.as_atom() != Some(atoms::TRUE) || !self.policies().facts_are_rules);
        let head = self
            .store
            .callable(head)
            .ok_or_else(|| Error::wrong_type("callable", head).numbered(ErrorNumber::ProtectedPredicate))?;
        Ok((head, body))
    }

    /// `asserta/1` and `assertz/1`.
    #[inline]
    pub fn assert(&mut self, clause: Term, end: End) -> Result<Clause> {
        let rule = self.rule_of(clause, NameSpace::Program)?;
        let predicate = self.assertable(rule.space, rule.head.functor)?;
        self.add_rule(predicate, &rule, end)
    }

    /// Adds a clause to a predicate that [`Machine::changeable`] has given.
    #[inline]
    pub fn add_clause(&mut self, predicate: Predicate, head: Compound, body: Option<Term>, end: End) -> Result<Clause> {
        let clause = self.database.add(&self.core.store, predicate, head, body, end)?;
        if self.flags.system_mode {
            if HOOKS.contains(&(self.store.atoms.text(head.name()), head.arity())) {
                predicate.set(Property::Hook, self.policies().has_plain_hook_names);
            } else if !self.policies().protects_iso_only {
                predicate.set(Property::System, true);
            }
        }
        if self.database.last_was_noteworthy() {
            self.note_clause(head, body);
        }
        if head.functor == Functor::new(atoms::UNKNOWN, 1) && predicate.clause_count() == 1 {
            self.withhold_all_extensions();
        }
        Ok(clause)
    }

    /// Whether a call of `predicate` is a mistake, or a matter for `unknown/1`, rather than a plain failure.
    #[inline]
    pub fn is_unknown(&self, predicate: Predicate) -> bool {
        predicate.clause_count() == 0
            && predicate.definition() == Definition::Clauses
            && (self.policies().forgets_emptied_predicates || !predicate.is(Property::Known))
    }

    /// Calls an unknown predicate, whose arguments are in the registers.
    #[cold]
    pub fn call_unknown(&mut self, predicate: Predicate) -> Next {
        let functor = predicate.functor;
        if let Some(hook) = self.system_hook(Functor::new(atoms::UNKNOWN, 1)) {
            self.caller = None;
            self.set_arguments(&[self.goal_of(predicate)]);
            return Ok(Step::Call(hook));
        }
        if self.flags.unknown == Unknown::Error {
            let culprit = self.indicator_in(predicate.space, functor);
            let mut error = Error::new(ErrorNumber::BadArgument, Formal::Existence("procedure", culprit));
            error = error.pointing_to_modern(self.is_modern_name(functor));
            return Err(error.in_goal(self.goal_of(predicate)));
        }
        let Policies { repeats_warnings, terse_messages, .. } = *self.policies();
        let kind = if self.is_calling_function() { Warning::Function } else { Warning::Other };
        if self.flags.warnings.has(kind)
            && self.flags.unknown == Unknown::Warning
            && (repeats_warnings || self.warned.insert(functor))
        {
            let advice = match () {
                _ if self.is_modern_name(functor) => Some(TRY_MODERN.to_owned()),
                _ if terse_messages => None,
                _ => self.advice_on_unknown(functor),
            };
            let caller = self.calling_clause().filter(|_| !terse_messages).map(|clause| format!("in {clause}"));
            let heading = format!("unknown relation {} failed", self.indicator_text(functor));
            let lines: Vec<String> = [heading].into_iter().chain(advice).chain(caller).collect();
            self.warn(kind, &lines.join("\n    "))?;
        }
        self.caller = None;
        Ok(Step::Fail)
    }

    /// Starts a new query as far as warnings of unknown predicates go.
    pub fn forget_warnings(&mut self) {
        self.warned.clear();
    }
}
