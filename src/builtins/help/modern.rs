//! Makes the modern dialect's entries from those of `help/modern/` and `help/`.
//!
//! An entry of `help/modern/` replaces every entry of `help/` with which it has a key in common. The others are shared,
//! unless they say that they are absent. A shared entry is restyled, so that it needs no copy only because the top
//! level writes `true.` for `yes`.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::entries::{Entry, File, code_spans, name_in};

const ABSENT: &str = "\n\nAbsent in `--modern`.\n";
const LIBRARY_NOTE: &str = "\n\nFrom the library; absent in `--classic`.";
const LIST: &str = "\n\n### Entries\n";
const LINKS: &str = "\n\nSee also: ";

pub fn entries(original: Vec<File>, mut own: Vec<File>) -> Vec<Entry> {
    let keys_of = |files: &[File]| -> Vec<&str> {
        files.iter().flat_map(|(_, entries)| entries).flat_map(|entry| entry.keys.clone()).collect()
    };
    let own_keys = keys_of(&own);
    let is_shared =
        |entry: &Entry| !entry.body.contains(ABSENT) && !entry.keys.iter().any(|key| own_keys.contains(key));
    let shared = original.iter().flat_map(|(_, entries)| entries).filter(|entry| is_shared(entry));
    let known: Vec<&str> = shared.flat_map(|entry| &entry.keys).chain(&own_keys).copied().collect();

    let mut pages = Vec::new();
    for (name, entries) in original {
        let mut added = own.extract_if(.., |(other, _)| *other == name).next().map_or(Vec::new(), |(_, added)| added);
        let mut page = Vec::new();
        for entry in entries {
            page.extend(added.extract_if(.., |new| new.keys.iter().any(|key| entry.keys.contains(key))));
            page.extend(is_shared(&entry).then(|| Entry { body: restyled(&entry.body, &known).into(), ..entry }));
        }
        pages.push([page, added].concat());
    }
    pages.into_iter().chain(own.into_iter().map(|(_, entries)| entries)).flat_map(with_list).collect()
}

fn code(key: &str) -> String {
    if key.contains('`') { format!("`` {key} ``") } else { format!("`{key}`") }
}

/// Makes the first entry of a page its topic, which lists the others.
fn with_list(mut page: Vec<Entry>) -> Vec<Entry> {
    page.iter_mut().enumerate().for_each(|(position, entry)| entry.is_topic = position == 0);
    let item = |entry: &Entry| {
        let mut keys = entry.keys.clone();
        keys.dedup_by_key(|key| name_in(key));
        format!("\n- {}: {}", keys.into_iter().map(code).collect::<Vec<_>>().join(", "), entry.summary())
    };
    if let [topic, others @ ..] = &mut page[..]
        && let Some((text, links)) = topic.body.rsplit_once(LINKS).filter(|_| !others.is_empty())
    {
        let text = text.split_once(LIST).map_or(text, |(text, _)| text);
        topic.body = format!("{text}{LIST}{}{LINKS}{links}", others.iter().map(item).collect::<String>()).into();
    }
    page
}

/// A shared entry with its examples as the modern dialect runs them, and with links to the `known` keys only.
fn restyled(body: &str, known: &[&str]) -> String {
    let (text, links) = body.rsplit_once(LINKS).unwrap_or((body, ""));
    let links: Vec<String> =
        code_spans(&links.replace('\n', " ")).filter(|key| known.contains(key)).map(code).collect();
    let part = |part: &str| match part.split_once('\n') {
        Some(("dialogue", lines)) => format!("dialogue\n{}", dialogue(lines)),
        // An example that names a dialect is about the dialects, and stays as it is.
        Some(("sh", lines)) if !lines.contains("--classic") && !lines.contains("--modern") => {
            part.replace(" prolog ", " prolog --modern ")
        }
        _ => part.to_owned(),
    };
    let parts: Vec<String> = text.replace(LIBRARY_NOTE, "").split("\n```").map(part).collect();
    format!("{}{LINKS}{}", parts.join("\n```"), links.join(", "))
}

/// The default top level's answers as the modern one writes them, but for the blanks inside a term.
fn dialogue(text: &str) -> String {
    static BINDING: LazyLock<Regex> = LazyLock::new(|| Regex::new("^[A-Z][A-Za-z0-9]* = ").expect("it is valid"));
    static REAL_OR_VARIABLE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"0\.[0-9]+e[-+][0-9]+|(?-u:\b)_[0-9]+").expect("it is valid"));
    let value = |found: &Captures| found[0].parse::<f64>().map_or_else(|_| "_".to_owned(), |real| format!("{real:?}"));

    let (mut shown, mut is_in_answer) = (String::new(), false);
    for line in text.lines() {
        if BINDING.is_match(line) {
            let binding = REAL_OR_VARIABLE.replace_all(line, value);
            if !binding.ends_with(" = _") {
                shown.extend([if is_in_answer { ",\n" } else { "\n" }, &binding]);
                is_in_answer = !binding.ends_with(" ;");
            }
            continue;
        }
        match line {
            "yes" if is_in_answer => shown.push('.'),
            "yes" => shown.push_str("\ntrue."),
            "no" if shown.ends_with(" ;") => shown.replace_range(shown.len() - 2.., "."),
            "no" => shown.push_str("\nfalse."),
            _ => shown.extend(["\n", line]),
        }
        is_in_answer = false;
    }
    shown.trim_start_matches('\n').to_owned()
}
