//! Tab completion: of file names in `[...]` and `consult(...)`, of topics in `help(...)`, and else of predicates.

use std::fs;

use crate::builtins::help;
use crate::dialect::Policies;
use crate::machine::Machine;
use crate::syntax::{is_alphanumeric, quoted_atom};

/// The predicates whose first argument is a file.
const FILE_PREDICATES: [&str; 10] =
    ["consult", "reconsult", "ensure_loaded", "use_module", "see", "tell", "open", "save", "restore", "include"];

/// What the list of choices shows, and what is put into the line.
type Candidate = (String, String);

/// The names of the predicates that can be called.
#[derive(Default)]
pub struct Vocabulary(Vec<String>);

impl Vocabulary {
    pub fn of(machine: &Machine) -> Vocabulary {
        let defined = machine.database.predicates().filter(|predicate| predicate.clause_count() > 0);
        let functors = defined.map(|predicate| predicate.functor);
        let names =
            functors.chain(machine.database.predefined().map(|(functor, _)| functor)).map(|functor| functor.name());
        let atoms = &machine.store.atoms;
        Vocabulary(names.filter(|&name| atoms.is_visible(name)).map(|name| atoms.text(name).to_owned()).collect())
    }

    /// Where the word at the end of `line` starts, and what it may become.
    pub fn complete(&self, line: &str, policies: &'static Policies) -> (usize, Vec<Candidate>) {
        let quote = open_quote(line);
        let start = quote.unwrap_or_else(|| line.trim_end_matches(is_alphanumeric).len());
        let (before, word) = (line[..start].trim_end(), &line[start + usize::from(quote.is_some())..]);
        let caller = before.strip_suffix('(').map(|call| &call[call.trim_end_matches(is_alphanumeric).len()..]);
        let mut candidates = match caller {
            Some("help") => matching(help::topics(policies).iter().map(AsRef::as_ref), word, policies),
            Some("edit") => {
                [files(word, quote.is_some(), policies), matching(self.0.iter().map(AsRef::as_ref), word, policies)]
                    .concat()
            }
            Some(name) if FILE_PREDICATES.contains(&name) => files(word, quote.is_some(), policies),
            _ if is_in_file_list(before) => files(word, quote.is_some(), policies),
            _ if word.is_empty() => Vec::new(),
            _ => matching(self.0.iter().map(String::as_str), word, policies),
        };
        candidates.sort_unstable();
        candidates.dedup();
        (start, candidates)
    }
}

/// The place of the quote that begins an atom which is still open at the end of `line`.
fn open_quote(line: &str) -> Option<usize> {
    let mut open: Option<(usize, char)> = None;
    let mut characters = line.char_indices();
    while let Some((index, character)) = characters.next() {
        match (open, character) {
            (None, '\'' | '"') => open = Some((index, character)),
            (Some(_), '\\') => drop(characters.next()),
            (Some((_, quote)), _) if character == quote => open = None,
            _ => {}
        }
    }
    open.filter(|&(_, quote)| quote == '\'').map(|(index, _)| index)
}

/// Whether `before` ends where an element begins, in a list that is a goal or the argument of a loading predicate.
fn is_in_file_list(before: &str) -> bool {
    let Some((outside, inside)) = before.rsplit_once('[') else { return false };
    let outside = outside.trim_end();
    let is_goal = outside.matches(['(', '[']).count() == outside.matches([')', ']']).count()
        && (outside.is_empty() || outside.ends_with([',', ';']) || outside.ends_with(":-"));
    let is_argument = outside.ends_with("consult(");
    (is_goal || is_argument) && !inside.contains(']') && before.ends_with(['[', ',', '-'])
}

fn matching<'a>(names: impl Iterator<Item = &'a str>, start: &str, policies: &'static Policies) -> Vec<Candidate> {
    names
        .filter(|name| name.starts_with(start))
        .map(|name| (quoted_atom(name, policies), quoted_atom(name, policies)))
        .collect()
}

/// The files and folders whose paths begin with `start`. The quote after a folder is left open.
fn files(start: &str, is_quoted: bool, policies: &'static Policies) -> Vec<Candidate> {
    let (folder, prefix) = start.split_at(start.rfind('/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted = name.starts_with(prefix) && !(prefix.is_empty() && name.starts_with('.'));
        let is_plain = !name.contains(char::is_control);
        (is_wanted && is_plain).then(|| if entry.path().is_dir() { name + "/" } else { name })
    });
    let names: Vec<String> = names.collect();
    // `consult/1` adds `.pl`, so a plain name needs no quotes. All must be spelled alike to share a beginning.
    let bare =
        |name: &str| name.strip_suffix(".pl").filter(|stem| quoted_atom(stem, policies) == *stem).map(str::to_owned);
    let are_bare = !is_quoted && names.iter().all(|name| bare(name).is_some());
    let candidate = |name: String| {
        let path = format!("{folder}{name}").replace('\\', "\\\\").replace('\'', "\\'");
        let in_quotes = || format!("'{path}{}", if name.ends_with('/') { "" } else { "'" });
        let replacement = bare(&name).filter(|_| are_bare).unwrap_or_else(in_quotes);
        (name, replacement)
    };
    names.into_iter().map(candidate).collect()
}
