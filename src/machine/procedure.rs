//! Predicates as a program meets them: adding clauses, hooks, and calls of predicates that do not exist.

use super::{Error, Formal, Machine, Next, Result, Step, Unknown, Warning};
use crate::database::{Clause, Definition, End, NameSpace, Predicate, Property};
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::syntax::{TRY_MODERN, left_out};
use crate::term::{Compound, Functor, Term, atoms};

/// The predicates that the system calls if a program defines them. They stay open to it even in system mode.
const HOOKS: [(&str, usize); 7] =
    [("login", 0), ("logout", 0), ("prompt", 0), ("toplevel", 0), ("interrupt", 0), ("error", 2), ("unknown", 1)];

impl Machine {
    /// The program's predicate with this functor, if it has clauses.
    pub fn hook(&mut self, functor: Functor) -> Option<Predicate> {
        self.database.find(functor).filter(|predicate| predicate.clause_count() > 0)
    }

    /// Like [`Machine::hook`], for one of the [`HOOKS`], whose names a dialect may leave to programs.
    pub fn system_hook(&mut self, functor: Functor) -> Option<Predicate> {
        self.hook(functor).filter(|hook| !self.policies().has_plain_hook_names || hook.is(Property::Hook))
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
            let advice = advice.map(|advice| format!("\n    {advice}"));
            self.warn(
                kind,
                &format!("unknown relation {} failed{}", self.indicator_text(functor), advice.unwrap_or_default()),
            )?;
        }
        Ok(Step::Fail)
    }

    /// Whether a message should say that the modern dialect has a predicate with this functor.
    fn is_modern_name(&self, functor: Functor) -> bool {
        let (name, modern) = (self.store.atoms.text(functor.name()), &crate::dialect::MODERN);
        let mut rows = self.builtin_tables.iter().copied().flatten();
        self.policies().points_to_modern
            && self.database.library_of(functor).is_none()
            && (rows.any(|row| (row.name, row.arity) == (name, functor.arity()) && (row.is_present)(modern))
                || super::library::exports(modern).any(|export| (export.name, export.arity) == (name, functor.arity())))
    }

    /// What to say about a predicate that does not exist: that it needs an import, that its feature is left out, or
    /// what may have been meant.
    pub(super) fn advice_on_unknown(&self, functor: Functor) -> Option<String> {
        let near_miss = || self.near_miss(functor).map(|other| format!("did you mean {}?", self.indicator_text(other)));
        let import = self
            .database
            .library_of(functor)
            .map(|library| format!("to get it, put `:- use_module(library({})).` first", library.0));
        import.or_else(|| self.advice_on_left_out(self.store.atoms.text(functor.name()))).or_else(near_miss)
    }

    /// If a predicate or library of SWI-Prolog with this name belongs to a feature that is left out, says so.
    pub fn advice_on_left_out(&self, name: &str) -> Option<String> {
        /// Each feature with its names. A star stands for any text.
        const FEATURES: [(&str, &str); 8] = [
            ("threads", "thread thread_* threads mutex_* with_mutex message_queue_* concurrent* first_solution"),
            ("engines", "engine_* current_engine is_engine"),
            ("dicts", "dicts dict_create dict_keys dict_pairs get_dict put_dict del_dict is_dict json_*_dict"),
            ("blobs", "blob current_blob"),
            ("foreign libraries", "shlib use_foreign_library load_foreign_* open_shared_object"),
            ("packs", "pack_* attach_packs prolog_pack"),
            ("constraint handling rules (CHR)", "chr chr_* find_chr_constraint"),
            ("rational numbers", "rational"),
        ];
        let fits = |pattern: &str| match pattern.split_once('*') {
            Some((start, end)) => name.starts_with(start) && name.ends_with(end),
            None => name == pattern,
        };
        let (feature, _) = FEATURES.iter().find(|(_, names)| names.split(' ').any(fits))?;
        self.policies().has_swi_predicates.then(|| left_out(feature))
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
