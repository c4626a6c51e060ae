//! Storing the clauses of a load, and the warnings about them.

use super::state::{self, Loads, Manner};
use super::{check, make, progress, singletons};
use crate::builtins::modules::{is_imported_from_library, offer_main};
use crate::builtins::prolog_flags::optimises_unifications;
use crate::database::{Clause, End, NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Result, Rule, Warning};
use crate::syntax::{TRY_MODERN, ligature_advice};
use crate::term::{Functor, Term, Trial, atoms};

fn warn(machine: &mut Machine, kind: Warning, text: &str) -> Result<()> {
    progress::hide(machine);
    machine.warn(kind, text)
}

/// Warns of the likely slips in the term last read: variables that it names only once, unknown escapes and ligatures.
#[inline]
pub fn warn_of_slips(machine: &mut Machine, term: Term) -> Result<()> {
    if let Some(letter) = machine.reader.unknown_escape() {
        let text = format!("\\{letter} is no escape, and stands for {letter}\n    write \\\\ for a backslash");
        warn(machine, Warning::Read, &text)?;
    }
    let mut warnings: Vec<(String, String)> = Vec::new();
    if let Some(name) = machine.reader.name_with_ligature() {
        warnings.extend(ligature_advice(name).map(|advice| (name.to_owned(), advice)));
    }
    let (policies, other_slips) = (machine.policies(), warnings.len());
    let is_reported = |name: &str| policies.warns_of_marked_singletons || !name.starts_with('_');
    let singletons = machine.reader.variables().filter(|&(name, _, uses)| uses == 1 && is_reported(name));
    let mark = if policies.terse_messages { " !" } else { "" };
    warnings.extend(singletons.map(|(name, ..)| (name.to_owned(), format!("{name} used only once{mark}"))));
    if policies.warns_of_branch_singletons {
        warnings.extend(singletons::further_warnings(machine, term));
        if warnings.len() > other_slips && machine.state::<Loads>().leniency.singletons {
            warnings.truncate(other_slips);
        }
    }
    warnings
        .iter()
        .try_for_each(|(name, text)| check::at_token(machine, name, |machine| warn(machine, Warning::Read, text)))
}

#[inline]
pub fn store(machine: &mut Machine, clause: Term) -> Result<()> {
    let mut rule = machine.rule_of(clause, machine.source_module.space)?;
    let stored = store_rule(machine, &mut rule).map_err(|error| machine.explain_refusal(error, &rule))?;
    if let Some(line) = machine.place.as_ref().map(|&(_, line)| line) {
        stored.source.set(state::source_at(machine, line));
    }
    if machine.is_checking() {
        check::note_clause(machine, stored);
    }
    Ok(())
}

#[inline]
fn store_rule(machine: &mut Machine, rule: &mut Rule) -> Result<Clause> {
    let predicate = machine.database.predicate_in(rule.space, rule.head.functor);
    if machine.state::<Loads>().unit().is_some_and(|unit| unit.last != Some(predicate)) {
        turn_to(machine, predicate)?;
    }
    machine.changeable(rule.space, rule.head.functor)?;
    if !machine.policies().files_own_predicates {
        return machine.add_rule(predicate, rule, End::Back);
    }
    store_owned(machine, predicate, rule)
}

/// Stores a clause that belongs to the file which is being read, unlike those that its directives assert.
fn store_owned(machine: &mut Machine, predicate: Predicate, rule: &mut Rule) -> Result<Clause> {
    let predicate = if is_shared(predicate) { predicate.original() } else { predicate };
    // The other clauses that one expansion has given may have the same variables, so the bindings are undone.
    let trial = Trial::begin(&machine.store, true);
    if !predicate.is(Property::Dynamic) && optimises_unifications(machine) {
        machine.move_unifications_into_head(rule);
    }
    let source = machine.state::<Loads>().source;
    let outside = std::mem::replace(&mut machine.database.source, source);
    let added = machine.add_rule(predicate, rule, End::Back);
    machine.database.source = outside;
    // An error may mention terms that were made on the way.
    if added.is_ok() {
        trial.undo(&machine.store)
    } else {
        trial.keep(&machine.store)
    }
    added
}

/// Whether a clause for this imported predicate goes to its original, which several files may add to.
fn is_shared(predicate: Predicate) -> bool {
    let original = predicate.original();
    predicate.is(Property::Imported) && (original.is(Property::Multifile) || original.is(Property::Dynamic))
}

/// Prepares for a clause whose predicate is not that of the clause before it.
fn turn_to(machine: &mut Machine, predicate: Predicate) -> Result<()> {
    let (functor, policies) = (predicate.functor, machine.policies());
    if machine.state::<Loads>().defaults.remove(&functor) {
        machine.database.reset(predicate);
    }
    machine.changeable(predicate.space, functor)?;
    if predicate.is(Property::Tabled) {
        machine.abolish_tables(Some(predicate));
    }
    if predicate.is(Property::Imported) && !is_shared(predicate) && !is_imported_from_library(predicate) {
        override_import(machine, predicate)?;
    }
    let is_multifile =
        predicate.is(Property::Multifile) || policies.files_own_predicates && is_hook(machine, predicate);
    let is_dynamic = policies.files_own_predicates && predicate.is(Property::Dynamic);
    let takes_dynamic = is_dynamic && !is_multifile && take_dynamic(machine, predicate);
    if policies.files_own_predicates {
        let loads = machine.state::<Loads>();
        let owner = loads.stretch().0.owner;
        loads.claim(predicate, owner);
        offer_main(machine, predicate);
    }
    let loads = machine.state::<Loads>();
    let is_lenient = loads.leniency.scattered_clauses;
    let Some(unit) = loads.unit() else { return Ok(()) };
    unit.last = Some(predicate);
    let (manner, is_first) = (unit.manner, unit.defined.insert(predicate));
    let is_reload = unit.is_reload && !policies.files_own_predicates;
    let is_open = is_multifile || is_dynamic;
    let takes_from_other_file = policies.files_own_predicates && is_first && !is_open && predicate.clause_count() > 0;
    let replaces = is_first && (is_reload || manner.replaces() || takes_from_other_file) && !is_open;
    let is_declared = is_open || is_lenient || predicate.is(Property::Discontiguous);
    let warns = !replaces
        && !is_declared
        && predicate.clause_count() > 0
        && (unit.scattered.insert(predicate) || policies.repeats_warnings);
    if manner == Manner::Defaults && is_first {
        loads.defaults.insert(functor);
    }
    if manner == Manner::Ensure {
        predicate.set(Property::Ensured, true);
    }
    if replaces {
        predicate.set(Property::Ensured, manner == Manner::Ensure);
        predicate.set(Property::Hook, false);
        if is_reload {
            // What the program has made of the old clauses goes with them. Those of other files stay.
            make::remove_where(machine, predicate, |files, clause| files.owner(clause.source.get()).is_none());
        } else {
            machine.database.remove_all(predicate);
        }
    }
    if takes_from_other_file {
        let loads = machine.state::<Loads>();
        let owner = loads.stretch().0.owner;
        loads.claims.insert(predicate, vec![owner]);
    }
    if is_first && policies.points_to_modern && functor == Functor::new(atoms::COLON, 2) {
        warn(
            machine,
            Warning::Consult,
            &format!("this clause defines :/2, and nothing in a module\n    {TRY_MODERN}"),
        )?;
    }
    if !warns && !takes_from_other_file && !takes_dynamic {
        return Ok(());
    }
    let indicator = machine.indicator_text(functor);
    let advice = match (policies.terse_messages, is_first) {
        (true, _) => String::new(),
        _ if takes_dynamic => {
            let change = if predicate.is(Property::Dynamic) { "" } else { ", and it is no longer dynamic" };
            format!("\n    they replace all that it had{change}; to keep both, declare `:- multifile {indicator}.`")
        }
        _ if takes_from_other_file => {
            format!("\n    they replace those of another file; to keep both, declare `:- multifile {indicator}.`")
        }
        (false, true) if policies.points_to_modern && has_met_modules(machine) => {
            format!(
                "\n    it had clauses before this load, and in this dialect a module hides nothing\n    {TRY_MODERN}"
            )
        }
        (false, true) => "\n    it had clauses before this load; reconsult/1 would replace them".to_owned(),
        (false, false) => format!("\n    keep its clauses together, or declare `:- discontiguous {indicator}.`"),
    };
    warn(machine, Warning::Consult, &format!("new clauses for {indicator}{advice}"))
}

/// Whether this is one of the hooks that any file may add clauses to, without a declaration.
fn is_hook(machine: &Machine, predicate: Predicate) -> bool {
    let text = |atom| machine.store.atoms.text(atom);
    match (text(predicate.functor.name()), predicate.functor.arity()) {
        ("term_expansion" | "goal_expansion", 2) => matches!(text(predicate.space.name()), "user" | "system"),
        ("file_search_path", 2) | ("library_directory" | "portray", 1) | ("message_hook", 3) => {
            predicate.space == NameSpace::Program
        }
        ("message" | "error_message", 3) => text(predicate.space.name()) == "prolog",
        _ => false,
    }
}

/// A file has a clause for a dynamic predicate. If that has clauses already and the file has no claim to it, the file
/// defines it anew, as it would a static one. Says whether that has happened.
fn take_dynamic(machine: &mut Machine, predicate: Predicate) -> bool {
    let loads = machine.state::<Loads>();
    let owner = loads.stretch().0.owner;
    if predicate.clause_count() == 0 || loads.claims.get(&predicate).is_some_and(|owners| owners.contains(&owner)) {
        return false;
    }
    loads.claims.remove(&predicate);
    // In SWI-Prolog, the file's own `dynamic` declaration outlasts this only if the file has been loaded before.
    let stays_dynamic = loads.unit().is_some_and(|unit| unit.is_reload && unit.declared_dynamic.contains(&predicate));
    machine.database.remove_all(predicate);
    predicate.set(Property::Dynamic, stays_dynamic);
    true
}

/// `dynamic/1` has named `predicate`. The first file that does so may add to the clauses which have been asserted.
pub fn note_dynamic(machine: &mut Machine, predicate: Predicate) {
    let is_relevant = machine.policies().files_own_predicates;
    let loads = machine.state::<Loads>();
    let Some(unit) = loads.unit().filter(|_| is_relevant) else { return };
    unit.declared_dynamic.insert(predicate);
    let owner = loads.stretch().0.owner;
    loads.claims.entry(predicate).or_insert_with(|| vec![owner]);
}

/// Whether the program has called the library's `module/2`.
fn has_met_modules(machine: &mut Machine) -> bool {
    let functor = Functor::new(machine.store.atoms.intern_original("module"), 2);
    machine.database.mentioned(NameSpace::Library, functor).is_some_and(|module| module.clause_count() > 0)
}

/// A module defines a name that it has imported. That is a mistake if it has asked for that very name.
fn override_import(machine: &mut Machine, predicate: Predicate) -> Result<()> {
    let (original, indicator) = (predicate.original(), machine.indicator_text(predicate.functor));
    if predicate.is(Property::ImportedByName) {
        let culprit = machine.indicator_in(original.space, original.functor);
        return Err(Error::new(
            ErrorNumber::ProtectedPredicate,
            Formal::Permission("define", "imported_procedure", culprit),
        ));
    }
    let module = machine.abridged(original.space.name().into());
    warn(machine, Warning::Consult, &format!("this definition of {indicator} overrides the import from {module}"))
}
