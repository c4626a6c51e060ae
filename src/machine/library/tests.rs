//! All files of `lib/` share one name space, and each is read only when one of its public predicates is called.

use std::collections::{BTreeMap, BTreeSet};

use super::{FILES, exports};
use crate::builtins::TABLES;
use crate::database::{Definition, Predicate};
use crate::dialect::{self, Policies};
use crate::interpreter;
use crate::machine::{Machine, Settings};
use crate::stream::Streams;
use crate::term::Functor;

/// A machine that has read the file with this number and no other, and has looked up what its bodies call.
fn machine_with(policies: &'static Policies, file: u16) -> Machine {
    let settings = Settings { policies, ..Settings::default() };
    let mut machine = Machine::new(settings, Streams::new(policies, None), TABLES).unwrap();
    assert!(machine.load_library(file).is_ok());
    for predicate in Vec::from_iter(machine.database.library_predicates()) {
        for clause in predicate.clauses().filter(|clause| !clause.is_fact()) {
            interpreter::routine(&mut machine, clause);
        }
    }
    machine
}

/// A file that called a helper of another would work only after that one had been read. Two that define the same
/// helper would mix their clauses.
#[test]
fn each_file_stands_alone() {
    let (mut faults, mut public, mut lacking) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for policies in [&dialect::DEFAULT, &dialect::MODERN] {
        let mut owners: BTreeMap<String, &str> = BTreeMap::new();
        let files: BTreeSet<u16> = exports(policies).map(|export| export.file).collect();
        for (number, path) in files.into_iter().map(|number| (number, FILES[usize::from(number)].path)) {
            let machine = machine_with(policies, number);
            let name = |predicate: Predicate| machine.indicator_text(predicate.functor);
            public.extend(machine.database.predefined().map(|(functor, _)| machine.indicator_text(functor)));
            for predicate in machine.database.library_predicates() {
                let provided = machine.database.provided(predicate.functor).map(|provided| provided.definition);
                if predicate.clause_count() > 0 {
                    let other = owners.insert(name(predicate), path);
                    faults.extend(other.map(|other| format!("{} is in {other} and {path}", name(predicate))));
                    if provided.is_some_and(|definition| definition != Definition::Unloaded(number)) {
                        faults.insert(format!("{path} defines {}, which comes from elsewhere", name(predicate)));
                    }
                } else if predicate.definition() == Definition::Unloaded(number) {
                    faults.insert(format!("{path} announces {}, and has no clause for it", name(predicate)));
                } else if predicate.definition() == Definition::Clauses {
                    lacking.insert((name(predicate), path));
                }
            }
        }
    }
    // A file for both dialects may call what only one has, after asking for the policy.
    lacking.retain(|(name, _)| !public.contains(name));
    faults.extend(lacking.iter().map(|(name, path)| format!("{path} calls {name}, which it cannot reach")));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_library_also_exports_only_what_exists() {
    let mut machine = machine_with(&dialect::MODERN, 0);
    for (file, library) in FILES.iter().filter_map(|file| Some((file, file.library()?))) {
        let exported = machine.library_exports(library);
        let exported: Vec<String> = exported.into_iter().map(|functor| machine.indicator_text(functor)).collect();
        for item in file.also.split_whitespace() {
            let other = item.strip_prefix("library(").and_then(|rest| rest.strip_suffix(')'));
            let exists =
                other.map_or(exported.iter().any(|name| name == item), |it| super::library_named(it).is_some());
            assert!(exists, "{} names {item}", file.path);
        }
    }
}

#[test]
fn each_library_exports_what_programs_expect_of_it() {
    /// These make strings, or need modules.
    const ONLY_MODERN: [&str; 2] = ["read_line_to_string/2", "read_file_to_string/3"];
    let table = include_str!("exports.txt").replace("\n    ", " ");
    let rows: Vec<_> =
        table.lines().filter(|line| !line.starts_with('%')).filter_map(|line| line.split_once(':')).collect();
    assert!(rows.len() > 40);
    let mut missing = Vec::new();
    for policies in [&dialect::DEFAULT, &dialect::MODERN] {
        let mut machine = machine_with(policies, 0);
        for &(name, expected) in &rows {
            let library = super::library_named(name).unwrap_or_else(|| panic!("there is no library({name})"));
            let exported = machine.library_exports(library);
            let text = |functor: &Functor| format!("{}/{}", machine.store.atoms.text(functor.name()), functor.arity());
            let exported: Vec<String> = exported.iter().map(text).collect();
            let expected = expected.split_whitespace().filter(|it| policies.has_strings || !ONLY_MODERN.contains(it));
            let lacking = expected.filter(|&predicate| exported.iter().all(|other| other != predicate));
            missing.extend(lacking.map(|predicate| format!("{name}: {predicate}")));
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}
