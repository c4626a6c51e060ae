//! The entries of the help. The pages, whose format `help/README.md` gives, are split into them on first use.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::modern;

/// The path and the text of each page.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/help.rs"));

/// The words that start the keys of all but predicates and topics, as in `flag unknown`.
pub const KINDS: [&str; 5] = ["function", "operator", "flag", "option", "error"];

#[derive(Clone)]
pub struct Entry {
    pub keys: Vec<&'static str>,
    /// All that follows the heading, in Markdown.
    pub body: Cow<'static, str>,
    /// Whether it is the first of its page, whose lists and tables lead to other entries.
    pub is_topic: bool,
}

/// The entries that a dialect shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// Those of `help/`, for the default and the classic dialect.
    Original,
    /// Those of `help/modern/`, and what they leave of the others.
    Modern,
}

impl Edition {
    pub fn entries(self) -> &'static [Entry] {
        static ORIGINAL: LazyLock<Vec<Entry>> =
            LazyLock::new(|| pages("help/").flat_map(|(_, entries)| entries).collect());
        static MODERN: LazyLock<Vec<Entry>> =
            LazyLock::new(|| modern::entries(pages("help/").collect(), pages("help/modern/").collect()));
        match self {
            Edition::Original => &ORIGINAL,
            Edition::Modern => &MODERN,
        }
    }

    pub fn entry(self, key: &str) -> Option<&'static Entry> {
        self.entries().iter().find(|entry| entry.keys.contains(&key))
    }
}

/// The name of a file and its entries.
pub type File = (&'static str, Vec<Entry>);

/// The pages that stand directly in `folder`.
fn pages(folder: &'static str) -> impl Iterator<Item = File> {
    let entry = |(position, section): (usize, &'static str)| {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        Entry { keys: code_spans(heading).collect(), body: body.trim_matches('\n').into(), is_topic: position == 0 }
    };
    PAGES.iter().filter_map(move |(path, text)| {
        let name = path.strip_prefix(folder).filter(|name| !name.contains('/'))?;
        Some((name, text.split("\n## ").skip(1).enumerate().map(entry).collect()))
    })
}

impl Entry {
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
