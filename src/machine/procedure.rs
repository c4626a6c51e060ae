//! Predicates as a program meets them: adding clauses, the protection of system predicates, hooks, and calls of
//! predicates that do not exist.

use super::{Error, Formal, Machine, Next, Observation, Result, Step, Unknown, Warning};
use crate::database::{Clause, Control, Definition, End, Origin, Predicate, Property};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::term::{Compound, Functor, Term, atoms};

/// The predicates that the system calls if a program defines them. They stay open to it even in system mode.
const HOOKS: [(&str, usize); 7] =
    [("login", 0), ("logout", 0), ("prompt", 0), ("toplevel", 0), ("interrupt", 0), ("error", 2), ("unknown", 1)];

impl Machine {
    /// The program's predicate with this functor, if it has clauses.
    pub fn hook(&mut self, functor: Functor) -> Option<Predicate> {
        self.database.find(functor).filter(|predicate| predicate.clause_count() > 0)
    }

    /// Whether `sys/1` holds for it: a program can neither read nor change it.
    #[inline]
    pub fn is_system(&self, predicate: Predicate) -> bool {
        match predicate.origin() {
            Origin::Manual => true,
            Origin::Addition => self.policies().protects_additions,
            Origin::Program | Origin::Replaceable | Origin::Library => predicate.is(Property::System),
        }
    }

    /// Whether a program may change the clauses of `predicate` now.
    #[inline]
    pub fn may_change(&self, predicate: Predicate) -> bool {
        // Control constructs never reach their predicates, so a new definition would be ignored.
        let is_control = || Control::of(predicate.functor).is_some_and(Control::is_fixed);
        !self.is_system(predicate) || self.flags.system_mode && !is_control()
    }

    /// The program's predicate with this functor, or error 29 if it may not be changed.
    #[inline]
    pub fn changeable(&mut self, functor: Functor) -> Result<Predicate> {
        let predicate = self.database.predicate(functor);
        if self.may_change(predicate) { Ok(predicate) } else { Err(self.protected(functor)) }
    }

    /// Error 29.
    #[cold]
    pub fn protected(&self, functor: Functor) -> Error {
        let name = self.abridged(functor.name().into());
        Error::new(
            ErrorNumber::ProtectedPredicate,
            Formal::Permission("modify", "static_procedure", self.store.indicator(functor)),
        )
        .with_note(format!("to define a predicate of your own by this name, put `:- hide({name}).` before it"))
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
        let (head, body) = self.clause_parts(clause)?;
        let predicate = self.changeable(head.functor)?;
        self.add_clause(predicate, head, body, end)
    }

    /// Adds a clause to a predicate that [`Machine::changeable`] has given.
    #[inline]
    pub fn add_clause(&mut self, predicate: Predicate, head: Compound, body: Option<Term>, end: End) -> Result<Clause> {
        let clause = self.database.add(&self.core.store, predicate, head, body, end)?;
        if self.flags.system_mode && !HOOKS.contains(&(self.store.atoms.text(head.name()), head.arity())) {
            predicate.set(Property::System, true);
        }
        if self.database.mentions_ancestors() && !self.observation().keeping_ancestors {
            self.set_observation(Observation { keeping_ancestors: true, ..self.observation() });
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
        if let Some(hook) = self.hook(Functor::new(atoms::UNKNOWN, 1)) {
            self.set_arguments(&[self.goal_of(predicate)]);
            return Ok(Step::Call(hook));
        }
        if self.flags.unknown == Unknown::Error {
            let error =
                Error::new(ErrorNumber::BadArgument, Formal::Existence("procedure", self.store.indicator(functor)));
            return Err(error.in_goal(self.goal_of(predicate)));
        }
        let Policies { repeats_warnings, terse_messages, .. } = *self.policies();
        let kind = if self.is_calling_function() { Warning::Function } else { Warning::Other };
        if self.flags.warnings.has(kind)
            && self.flags.unknown == Unknown::Warning
            && (repeats_warnings || self.warned.insert(functor))
        {
            let advice = if terse_messages { None } else { self.near_miss(functor) };
            let advice = advice.map(|other| format!("\n    did you mean {}?", self.indicator_text(other)));
            self.warn(
                kind,
                &format!("unknown relation {} failed{}", self.indicator_text(functor), advice.unwrap_or_default()),
            )?;
        }
        Ok(Step::Fail)
    }

    /// Starts a new query as far as warnings of unknown predicates go.
    pub fn forget_warnings(&mut self) {
        self.warned.clear();
    }

    /// The defined predicate that `functor` was most likely meant to be.
    fn near_miss(&self, functor: Functor) -> Option<Functor> {
        let name = self.store.atoms.text(functor.name());
        let tolerance = (name.chars().count() / 4).min(2);
        let defined = self.database.predicates().filter(|predicate| predicate.clause_count() > 0);
        let defined = defined.map(|predicate| (predicate.functor, false));
        let candidates = defined.chain(self.database.predefined().map(|(functor, _)| (functor, true)));
        let scored = candidates.filter(|(other, _)| self.store.atoms.is_visible(other.name())).filter_map(
            |(other, provided)| {
                let text = self.store.atoms.text(other.name());
                let is_comparable = text.len().abs_diff(name.len()) <= 2 * tolerance && name.len() < 200;
                let distance = is_comparable
                    .then(|| strsim::osa_distance(name, text))
                    .filter(|&distance| distance <= tolerance)?;
                Some(((distance, other.arity().abs_diff(functor.arity()), provided, text, other.arity()), other))
            },
        );
        scored.min_by_key(|&(score, _)| score).map(|(_, other)| other).filter(|&other| other != functor)
    }
}
