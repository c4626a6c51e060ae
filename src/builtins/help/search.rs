//! Finding the entries that a subject or a pattern asks for.

use regex::Regex;

use super::entries::{Edition, Entry, name_in, without_arity, without_kind};

/// What the help has to say.
pub enum Answer {
    Entries(Vec<&'static Entry>),
    /// A line of introduction, and keys that are each shown with the summary of their entry.
    List(String, Vec<(&'static str, &'static Entry)>),
}

fn all_keys(edition: Edition) -> impl Iterator<Item = (&'static str, &'static Entry)> {
    edition.entries().iter().flat_map(|entry| entry.keys.iter().map(move |&key| (key, entry)))
}

/// The words that `help/1` knows, sorted.
pub fn topics(edition: Edition) -> Vec<String> {
    let words = all_keys(edition)
        .map(|(key, _)| name_in(key))
        .filter(|name| name.starts_with(|first: char| first.is_lowercase() || first == '$'));
    let mut words: Vec<String> = words.map(String::from).collect();
    words.sort();
    words.dedup();
    words
}

impl Answer {
    /// The entries with a key that is `subject`, give or take its kind and arity. An exact match comes first.
    pub fn about(edition: Edition, subject: &str) -> Answer {
        let fits = |&key: &&str| [key, without_kind(key), without_arity(key), name_in(key)].contains(&subject);
        let mut entries: Vec<&Entry> = edition.entries().iter().filter(|entry| entry.keys.iter().any(fits)).collect();
        entries.sort_by_key(|entry| !entry.keys.contains(&subject));
        if !entries.is_empty() {
            return Answer::Entries(entries);
        }
        let (other, remark) = match edition {
            Edition::Original => (Edition::Modern, "needs --modern"),
            Edition::Modern => (Edition::Original, "does not exist with --modern"),
        };
        if !all_keys(other).any(|(key, _)| fits(&key)) {
            return Answer::near(edition, subject);
        }
        let related = all_keys(edition).filter(|(key, _)| ["dialects", "option --modern"].contains(key));
        Answer::List(format!("{subject} {remark}. See:"), related.collect())
    }

    fn near(edition: Edition, subject: &str) -> Answer {
        const MOST: usize = 8;
        const LONGEST_NAME: usize = 40;
        let wanted: String = name_in(subject).chars().take(LONGEST_NAME).flat_map(char::to_lowercase).collect();
        let tolerance = ((wanted.len() + 1) / 3).min(3);
        let distance = |name: &str| match strsim::osa_distance(&wanted, name) {
            distance if distance <= tolerance => Some(distance),
            _ => (wanted.len() > 2 && name.contains(&wanted)).then_some(tolerance + 1),
        };
        let mut found: Vec<_> =
            all_keys(edition).filter_map(|(key, entry)| Some((distance(name_in(key))?, key, entry))).collect();
        found.sort_by_key(|&(distance, ..)| distance);
        let advice =
            if found.is_empty() { "Try help. for the contents, or apropos(Word)." } else { "These come near:" };
        let near = found.into_iter().take(MOST).map(|(_, key, entry)| (key, entry));
        Answer::List(format!("There is no help on {subject}. {advice}"), near.collect())
    }

    /// The keys that match, and the first key of each other entry whose summary does.
    pub fn matching(edition: Edition, pattern: &Regex) -> Answer {
        let mut found = Vec::new();
        for entry in edition.entries() {
            let known = found.len();
            let keys = entry.keys.iter().filter(|key| pattern.is_match(name_in(key)) || pattern.is_match(key));
            found.extend(keys.map(|&key| (key, entry)));
            if found.len() == known && pattern.is_match(&entry.summary().replace('`', "")) {
                found.push((entry.keys[0], entry));
            }
        }
        found.sort_by_key(|&(key, _)| key);
        Answer::List(
            if found.is_empty() { format!("Nothing in the help matches {pattern}.") } else { String::new() },
            found,
        )
    }
}
