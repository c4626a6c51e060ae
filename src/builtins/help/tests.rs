//! The help covers all that the system has, and its links lead somewhere. `tests/help.rs` runs its examples, and
//! checks its options and flags against the binary.

use std::collections::BTreeSet;

use super::entries::{Edition, code_spans};
use super::render::Page;
use super::search::{Answer, topics};
use crate::builtins::{TABLES, load};
use crate::database::{Library, Origin};
use crate::dialect::{self, Policies};
use crate::error_number::ErrorNumber;
use crate::machine::{Function, Machine, Settings};
use crate::stream::Streams;
use crate::term::Functor;

const EDITIONS: [Edition; 2] = [Edition::Original, Edition::Modern];

/// The predicates that have entries though the system does not define them: hooks, forms of clause and directives
/// that the loader knows, and what the global start-up file defines.
const UNDEFINED: [&str; 19] = [
    "$macro/2",
    "-->/2",
    "=>/2",
    "attr_unify_hook/2",
    "attribute_goals/3",
    "error/2",
    "file_search_path/2",
    "goal_expansion/2",
    "interrupt/0",
    "library_directory/1",
    "login/0",
    "logout/0",
    "portray/1",
    "main/0",
    "prompt/0",
    "term_expansion/2",
    "toplevel/0",
    "unknown/1",
    "windows/0",
];

fn assert_all_have_entries(edition: Edition, keys: impl IntoIterator<Item = String>) {
    let keys: BTreeSet<String> = keys.into_iter().collect();
    assert!(!keys.is_empty());
    let missing: Vec<&String> = keys.iter().filter(|key| edition.entry(key).is_none()).collect();
    assert!(missing.is_empty(), "{edition:?}: no entry for {missing:?}");
}

/// Each edition has an entry for all that `existing` finds in its dialects, and for nothing else of that kind.
fn assert_entries_match(is_of_kind: fn(&str) -> bool, existing: fn(&mut Machine) -> Vec<String>) {
    for edition in EDITIONS {
        let dialects: [&Policies; 3] = [&dialect::DEFAULT, &dialect::CLASSIC, &dialect::MODERN];
        let dialects = dialects.into_iter().filter(|policies| super::edition(policies) == edition);
        let keys: BTreeSet<String> = dialects.flat_map(|policies| existing(&mut machine(policies))).collect();
        let shown = edition.entries().iter().flat_map(|entry| entry.keys.iter().copied());
        let extra: Vec<&str> = shown.filter(|&key| is_of_kind(key) && !keys.contains(key)).collect();
        assert_all_have_entries(edition, keys);
        assert!(extra.is_empty(), "{edition:?}: entries for {extra:?}, which do not exist");
    }
}

fn machine(policies: &'static Policies) -> Machine {
    Machine::new(Settings { policies, ..Settings::default() }, Streams::new(policies, None), TABLES).unwrap()
}

fn text_in(edition: Edition, subject: &str) -> String {
    Page::new(edition, &Answer::about(edition, subject), 78, false).lines.join("\n")
}

fn text(subject: &str) -> String {
    text_in(Edition::Original, subject)
}

#[test]
fn every_predicate_has_an_entry() {
    let is_predicate = |key: &str| key.contains('/') && !key.contains(' ') && !UNDEFINED.contains(&key);
    assert_entries_match(is_predicate, |machine| {
        let public = machine.database.predefined().filter_map(|(functor, predefined)| {
            let name = machine.store.atoms.text(functor.name());
            let is_internal = name == load::LOAD || name.starts_with('$') && predefined.origin == Origin::Library;
            (!is_internal).then(|| format!("{name}/{}", functor.arity()))
        });
        let importable = machine.database.importable();
        public
            .chain(
                importable.map(|functor| format!("{}/{}", machine.store.atoms.text(functor.name()), functor.arity())),
            )
            .collect()
    });
}

#[test]
fn every_function_has_an_entry() {
    // The quote is a part of `:=/2`, and in no table of functions.
    let is_function = |key: &str| key.starts_with("function ") && key != "function `/1";
    assert_entries_match(is_function, |machine| {
        let present = Function::all().filter(|function| {
            let name = machine.store.atoms.intern(function.name);
            machine.function(Functor::new(name, function.arity)).is_some()
        });
        present.map(|function| format!("function {}/{}", function.name, function.arity)).collect()
    });
}

#[test]
fn every_operator_has_an_entry() {
    assert_entries_match(
        |key| key.starts_with("operator "),
        |machine| {
            let standard = machine.operators.iter().map(|(name, ..)| machine.store.atoms.text(name));
            standard
                .chain(Library::CLPFD.operators().map(|(.., name)| name))
                .map(|name| format!("operator {name}"))
                .collect()
        },
    );
}

#[test]
fn every_error_has_an_entry_with_its_text() {
    for (number, message) in (0..=255).filter_map(|number| Some((number, ErrorNumber::from_value(number).text()?))) {
        let key = format!("error {number}");
        assert!(Edition::Original.entry(&key).is_some_and(|entry| entry.summary().contains(message)), "{key}");
        assert!(Edition::Modern.entry(&key).is_some(), "{key}");
    }
}

#[test]
fn keys_are_unique() {
    for edition in EDITIONS {
        let mut seen = BTreeSet::new();
        for entry in edition.entries() {
            assert!(!entry.keys.is_empty(), "{}", entry.body);
            entry.keys.iter().for_each(|key| assert!(seen.insert(key), "{edition:?}: two entries for {key}"));
        }
    }
}

#[test]
fn every_link_leads_to_an_entry() {
    for edition in EDITIONS {
        let mut links = Vec::new();
        for entry in edition.entries() {
            let (_, related) =
                entry.body.rsplit_once("\nSee also: ").unwrap_or_else(|| panic!("{:?} has no links", entry.keys));
            assert!(related.contains('`'), "{edition:?}: {:?} has no links", entry.keys);
            links.extend(code_spans(&related.replace('\n', " ")).map(String::from));
            let list = entry.body.split_once("### Entries\n").map_or("", |(_, list)| list);
            for item in list.split("\n- ").skip(1).map(|item| item.replace("\n  ", " ")) {
                let (keys, _) = item.split_once("`: ").unwrap_or_else(|| panic!("{item} has no summary"));
                links.extend(code_spans(&format!("{keys}`")).map(String::from));
            }
        }
        assert_all_have_entries(edition, links);
    }
}

#[test]
fn no_markdown_is_left_in_a_rendered_entry() {
    for edition in EDITIONS {
        for entry in edition.entries() {
            for line in Page::new(edition, &Answer::Entries(vec![entry]), 78, true).lines {
                let has_backquote = line.matches('`').count() > 1 && !line.starts_with("    ");
                let is_heading = line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
                assert!(!(line.contains("```") || is_heading || line.starts_with('|') || has_backquote), "{line}");
            }
        }
    }
}

#[test]
fn each_dialect_has_its_own_meaning_of_a_name() {
    assert!(text("read/2").contains(" read(?Term, ?Names)"));
    assert!(!text_in(Edition::Modern, "read/2").contains(" read(?Term, ?Names)"));
    assert!(text("split_string/4").starts_with("split_string/4 needs --modern."));
    assert!(text_in(Edition::Modern, "entier").starts_with("entier does not exist with --modern."));
}

#[test]
fn a_shared_entry_is_shown_in_the_style_of_the_dialect() {
    assert!(text("nth0/3").contains("X = b\n    I = 3\n    Rest = [a, b]\n    yes\n"));
    assert!(text_in(Edition::Modern, "nth0/3").contains("X = b,\n    I = 3,\n    Rest = [a, b].\n\n"));
    assert!(text_in(Edition::Modern, "option -g").contains("$ prolog --modern -g"));
    assert!(text_in(Edition::Modern, "terms").contains("\n- acyclic_term/1: "));
}

#[test]
fn a_subject_is_found_with_or_without_its_kind_and_arity() {
    for subject in ["sin", "sin/1", "function sin", "function sin/1"] {
        assert!(text(subject).contains("function sin/1"), "{subject}");
    }
    assert!(text("help").starts_with("help\n====\n"));
    assert!(text("/").contains("operator /,"));
    assert!(text("x").ends_with("or apropos(Word)."));
    assert!(text("seek/7").starts_with("There is no help on seek/7. These come near:\nseek/2 "));
}

#[test]
fn links_are_numbered_in_order() {
    let page = Page::new(Edition::Original, &Answer::about(Edition::Original, "nl/0"), 78, true);
    assert_eq!(page.links, ["format/2", "put/1"]);
    assert_eq!(page.lines.last().unwrap(), "See also: format/2[1], put/1[2]");
}

#[test]
fn every_topic_has_a_page() {
    for edition in EDITIONS {
        let topics = topics(edition);
        assert!(["append", "streams", "sin"].iter().all(|topic| topics.contains(&topic.to_string())));
        assert_eq!(topics.contains(&"split_string".to_owned()), edition == Edition::Modern);
        assert!(topics.iter().all(|topic| matches!(Answer::about(edition, topic), Answer::Entries(_))));
    }
}
