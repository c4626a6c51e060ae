//! The help covers all that the system has, and its links lead somewhere. `tests/help.rs` runs its examples, and
//! checks its options against `--help`.

use std::collections::BTreeSet;

use super::entries::{ENTRIES, Entry, code_spans};
use super::render::Page;
use super::search::{Answer, topics};
use crate::builtins::{TABLES, load};
use crate::database::Origin;
use crate::dialect;
use crate::error_number::ErrorNumber;
use crate::machine::{Function, Machine, Settings};
use crate::stream::Streams;

fn assert_all_have_entries(keys: impl Iterator<Item = String>) {
    let keys: BTreeSet<String> = keys.collect();
    assert!(!keys.is_empty());
    let missing: Vec<&String> = keys.iter().filter(|key| Entry::with_key(key).is_none()).collect();
    assert!(missing.is_empty(), "no entry for {missing:?}");
}

fn machine() -> Machine {
    Machine::new(Settings::default(), Streams::new(&dialect::DEFAULT, None), TABLES).unwrap()
}

fn text(subject: &str) -> String {
    Page::new(&Answer::about(subject), 78, false).lines.join("\n")
}

#[test]
fn every_predicate_has_an_entry() {
    let machine = machine();
    let public = machine.database.predefined().filter_map(|(functor, predefined)| {
        let name = machine.store.atoms.text(functor.name());
        let is_internal = name == load::LOAD || name.starts_with('$') && predefined.origin == Origin::Library;
        (!is_internal).then(|| format!("{name}/{}", functor.arity()))
    });
    assert_all_have_entries(public);
}

#[test]
fn every_function_has_an_entry() {
    assert_all_have_entries(Function::all().map(|function| format!("function {}/{}", function.name, function.arity)));
}

#[test]
fn every_operator_has_an_entry() {
    let machine = machine();
    assert_all_have_entries(
        machine.operators.iter().map(|(name, ..)| format!("operator {}", machine.store.atoms.text(name))),
    );
}

#[test]
fn every_error_has_an_entry_with_its_text() {
    for (number, message) in (0..=255).filter_map(|number| Some((number, ErrorNumber::from_value(number).text()?))) {
        let entry = Entry::with_key(&format!("error {number}"));
        assert!(entry.is_some_and(|entry| entry.summary().contains(message)), "error {number}");
    }
}

#[test]
fn keys_are_unique() {
    let mut seen = BTreeSet::new();
    for entry in ENTRIES.iter() {
        assert!(!entry.keys.is_empty(), "{}", entry.body);
        entry.keys.iter().for_each(|key| assert!(seen.insert(key), "two entries for {key}"));
    }
}

#[test]
fn every_link_leads_to_an_entry() {
    let mut links = Vec::new();
    for entry in ENTRIES.iter() {
        let (_, related) =
            entry.body.rsplit_once("\nSee also: ").unwrap_or_else(|| panic!("{:?} has no links", entry.keys));
        links.extend(code_spans(&related.replace('\n', " ")).map(String::from));
        let list = entry.body.split_once("### Entries\n").map_or("", |(_, list)| list);
        for item in list.split("\n- ").skip(1).map(|item| item.replace("\n  ", " ")) {
            let (keys, _) = item.split_once("`: ").unwrap_or_else(|| panic!("{item} has no summary"));
            links.extend(code_spans(&format!("{keys}`")).map(String::from));
        }
    }
    assert_all_have_entries(links.into_iter());
}

#[test]
fn no_markdown_is_left_in_a_rendered_entry() {
    for entry in ENTRIES.iter() {
        for line in Page::new(&Answer::Entries(vec![entry]), 78, true).lines {
            let has_backquote = line.matches('`').count() > 1 && !line.starts_with("    ");
            assert!(!(line.contains("```") || line.starts_with(['#', '|']) || has_backquote), "{line}");
        }
    }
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
    let page = Page::new(&Answer::about("nl/0"), 78, true);
    assert_eq!(page.links, ["format/2", "put/1"]);
    assert_eq!(page.lines.last().unwrap(), "See also: format/2[1], put/1[2]");
}

#[test]
fn every_topic_has_a_page() {
    let topics = topics();
    assert!(["append", "streams", "sin"].iter().all(|topic| topics.contains(&topic.to_string())));
    assert!(topics.iter().all(|topic| matches!(Answer::about(topic), Answer::Entries(_))));
}
