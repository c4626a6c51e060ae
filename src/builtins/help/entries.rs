//! The entries of the help. The pages, whose format `help/README.md` gives, are split into them on first use.

use std::sync::LazyLock;

/// The path and the text of each page.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/help.rs"));

/// The words that start the keys of all but predicates and topics, as in `flag unknown`.
pub const KINDS: [&str; 5] = ["function", "operator", "flag", "option", "error"];

pub struct Entry {
    pub keys: Vec<&'static str>,
    /// All that follows the heading, in Markdown.
    pub body: &'static str,
    /// Whether it is the first of its page, whose lists and tables lead to other entries.
    pub is_topic: bool,
}

pub static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let sections = PAGES.iter().flat_map(|(_, text)| text.split("\n## ").skip(1).enumerate());
    let entry = |(position, section): (usize, &'static str)| {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        Entry { keys: code_spans(heading).collect(), body: body.trim_matches('\n'), is_topic: position == 0 }
    };
    sections.map(entry).collect()
});

impl Entry {
    pub fn with_key(key: &str) -> Option<&'static Entry> {
        ENTRIES.iter().find(|entry| entry.keys.contains(&key))
    }

    /// The first paragraph, on one line.
    pub fn summary(&self) -> String {
        self.body.split("\n\n").next().unwrap_or_default().replace('\n', " ")
    }
}

/// A key without its kind: `sin/1` for `function sin/1`.
pub fn without_kind(key: &str) -> &str {
    key.split_once(' ').filter(|(kind, _)| KINDS.contains(kind)).map_or(key, |(_, rest)| rest)
}

/// A key without its arity: `append` for `append/3`.
pub fn without_arity(key: &str) -> &str {
    key.rsplit_once('/')
        .filter(|(name, arity)| !name.is_empty() && arity.parse::<u64>().is_ok())
        .map_or(key, |(name, _)| name)
}

/// The bare name in a key.
pub fn name_in(key: &str) -> &str {
    without_arity(without_kind(key))
}

/// A run of inline Markdown.
pub enum Span<'a> {
    Prose(&'a str),
    /// What stands between backquotes.
    Code(&'a str),
}

pub fn spans(mut text: &str) -> impl Iterator<Item = Span<'_>> {
    std::iter::from_fn(move || {
        let (opening, closing) = if text.starts_with("`` ") { ("`` ", " ``") } else { ("`", "`") };
        if let Some((code, rest)) = text.strip_prefix(opening).and_then(|rest| rest.split_once(closing)) {
            text = rest;
            return Some(Span::Code(code));
        }
        let first = text.chars().next()?.len_utf8();
        let prose;
        (prose, text) = text.split_at(text[first..].find('`').map_or(text.len(), |offset| first + offset));
        Some(Span::Prose(prose))
    })
}

pub fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    spans(text).filter_map(|span| if let Span::Code(code) = span { Some(code) } else { None })
}
