//! Guesses at what a program meant, for the messages about a missing predicate, a missing file or a refused clause.

use std::path::Path;

use super::{Error, Machine, Rule};
use crate::error_number::ErrorNumber;
use crate::syntax::{left_out, ligature_advice, quoted_atom, without_ligatures};
use crate::term::{Functor, atoms};

/// A search for a file with a similar name gives up after so many entries of a folder.
const MOST_ENTRIES: usize = 10_000;

impl Machine {
    /// Whether a message should say that the modern dialect has a predicate with this functor.
    pub(super) fn is_modern_name(&self, functor: Functor) -> bool {
        let (name, modern) = (self.store.atoms.text(functor.name()), &crate::dialect::MODERN);
        let mut rows = self.builtin_tables.iter().copied().flatten();
        self.policies().points_to_modern
            && self.database.library_of(functor).is_none()
            && (rows.any(|row| (row.name, row.arity) == (name, functor.arity()) && (row.is_present)(modern))
                || super::library::exports(modern).any(|export| (export.name, export.arity) == (name, functor.arity())))
    }

    /// What to say about a predicate that does not exist: that it needs an import, that its feature is left out, or
    /// what may have been meant.
    pub fn advice_on_unknown(&self, functor: Functor) -> Option<String> {
        let name = self.store.atoms.text(functor.name());
        let near_miss = || {
            let other = self.near_miss(functor)?;
            let guess = format!("did you mean {}?", self.indicator_text(other));
            Some(ligature_advice(self.store.atoms.text(other.name())).map_or(guess.clone(), |why| guess + " " + &why))
        };
        let import = self
            .database
            .library_of(functor)
            .map(|library| format!("to get it, put `:- use_module(library({})).` first", library.0));
        import.or_else(|| ligature_advice(name)).or_else(|| self.advice_on_left_out(name)).or_else(near_miss)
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
                let spelled = (!text.is_ascii()).then(|| without_ligatures(text));
                let is_comparable = text.len().abs_diff(name.len()) <= 2 * tolerance && name.len() < 200;
                let distance = is_comparable
                    .then(|| strsim::osa_distance(name, spelled.as_deref().unwrap_or(text)))
                    .filter(|&distance| distance <= tolerance)?;
                Some(((distance, other.arity().abs_diff(functor.arity()), provided, text, other.arity()), other))
            },
        );
        scored.min_by_key(|&(score, _)| score).map(|(_, other)| other).filter(|&other| other != functor)
    }

    /// The file that `name`, which leads to none, was most likely meant to be: it differs in case, in its extension or
    /// by a slip of the hand.
    pub fn advice_on_missing_file(&self, name: &str) -> Option<String> {
        let (folder, wanted) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let stem = |name: &str| name.split('.').next().unwrap_or_default().to_lowercase();
        let wanted_stem = Some(stem(wanted)).filter(|stem| (1..200).contains(&stem.len()))?;
        let tolerance = (wanted_stem.chars().count() / 4).min(2);
        let beside =
            self.place.as_ref().and_then(|(file, _)| Some(Path::new(&**file).parent()?.join(folder).join(".")));
        let folders = beside.into_iter().chain([self.streams.path(&format!("{folder}."))]);
        let entries = folders.filter_map(|folder| folder.read_dir().ok()).flatten().flatten().take(MOST_ENTRIES);
        let scored = entries.filter_map(|entry| {
            let found = self.streams.text_of(&entry.file_name());
            let distance = strsim::osa_distance(&wanted_stem, &stem(&found));
            let is_other_kind = !found.to_lowercase().contains(".p");
            (distance <= tolerance && found != wanted && entry.path().is_file()).then_some((
                distance,
                is_other_kind,
                found,
            ))
        });
        let (.., found) = scored.min()?;
        Some(format!("did you mean {}?", quoted_atom(&format!("{folder}{found}"), self.policies())))
    }

    /// A loaded clause would define a built-in. If nobody would want to define that one, this says what the slip is.
    #[cold]
    pub fn explain_refusal(&self, error: Error, rule: &Rule) -> Error {
        if error.fault().is_none_or(|fault| fault.number != ErrorNumber::ProtectedPredicate) {
            return error;
        }
        let (head, is_fact) = (rule.head, rule.body.is_none());
        let slip = match (head.name(), head.arity()) {
            (atoms::COMMA, 2) if is_fact => {
                "a comma joins goals, not facts: end each fact with a dot, or look for a dot too early in the rule \
                 above"
            }
            (atoms::COMMA, 2) => "a rule has one head: a comma stands before it where a dot is due",
            (atoms::SEMICOLON | atoms::ARROW, 2) => "this joins goals, and belongs in the body of a rule, after :-",
            (atoms::DOT, 2) if self.store.elements(head.argument(1)).is_ok() => {
                "a list is no clause: to load files, write `:- [File].`"
            }
            (atoms::DOT, 2) => "a dot ends a clause only before a blank or a line end: put one after each dot",
            (atoms::NOT | atoms::NEGATION, 1) => "a program states only what holds: leave out what does not",
            (atoms::UNIFY | atoms::NOT_UNIFY | atoms::IDENTICAL | atoms::NOT_IDENTICAL | atoms::IS, 2)
            | (atoms::LESS | atoms::GREATER | atoms::AT_MOST | atoms::AT_LEAST | atoms::EQUAL | atoms::UNEQUAL, 2)
            | (atoms::ASSIGN, 2)
                if is_fact =>
            {
                "this is a goal, and a file holds clauses: put it in a rule, after :- as a directive, or at the prompt"
            }
            _ => return error,
        };
        error.with_slip(slip)
    }
}
