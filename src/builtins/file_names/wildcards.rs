//! `expand_file_name/2`: the files that a pattern stands for, much as a shell finds them.

use std::ffi::{CStr, CString, OsStr};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;

use regex::Regex;

use super::{name_of_file, prefix_for};
use crate::builtins::channel::heed_interrupt;
use crate::builtins::files::entries;
use crate::builtins::system::variable;
use crate::builtins::text::atom_list;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Outcome, Result};
use crate::term::Term;

/// `expand_file_name(+Pattern, -Names)`
pub fn expand_file_name(machine: &mut Machine, [pattern, list]: [Term; 2]) -> Outcome {
    let pattern = name_of_file(machine, pattern)?;
    let names = expand(machine, &pattern)?;
    let names = atom_list(machine, names.iter().map(String::as_str));
    Ok(machine.unify(list, names))
}

/// The names that match, in order. A pattern without wildcards stands for itself, whether or not the file exists.
pub fn expand(machine: &mut Machine, pattern: &str) -> Result<Vec<String>> {
    let pattern = with_variables(machine, pattern)?;
    let parts = pattern.split('/').map(Part::of).collect::<std::result::Result<Vec<_>, _>>();
    let mut parts = parts.map_err(|key| {
        Error::new(ErrorNumber::BadArgument, Formal::Syntax(key, None)).with_note(format!("{key} in {pattern}"))
    })?;
    let has_wildcards = parts.iter().any(|part| matches!(part, Part::Wild { .. }));
    if has_wildcards && pattern.ends_with('/') {
        parts.pop();
    }
    let mut names = vec![String::new()];
    for (index, part) in parts.iter().enumerate() {
        let mut longer = Vec::new();
        for name in names {
            heed_interrupt(machine)?;
            let start = if index == 0 { name } else { name + "/" };
            longer.extend(part.names_in(machine, &start).into_iter().map(|last| format!("{start}{last}")));
        }
        names = longer;
    }
    names.retain(|name| !has_wildcards || machine.streams.path(name).exists());
    names.sort_unstable();
    Ok(names)
}

/// What stands between two slashes of a pattern.
enum Part {
    Plain(String),
    /// A name that starts with a dot is hidden, unless the pattern starts with one too.
    Wild {
        matcher: Regex,
        shows_hidden: bool,
    },
}

impl Part {
    /// The error is the key of a syntax error.
    fn of(pattern: &str) -> std::result::Result<Part, &'static str> {
        let (mut plain, mut expression, mut open_braces, mut is_wild) = (String::new(), String::new(), 0, false);
        let mut rest = pattern.chars();
        while let Some(mut character) = rest.next() {
            is_wild |= matches!(character, '*' | '?' | '[' | '{');
            match character {
                '*' => expression += ".*",
                '?' => expression += ".",
                '[' => {
                    let (members, after) = rest.as_str().split_once(']').ok_or("Unmatched '['")?;
                    expression += &character_class(members);
                    rest = after.chars();
                }
                '{' => (expression, open_braces) = (expression + "(?:", open_braces + 1),
                ',' if open_braces > 0 => expression += "|",
                '}' if open_braces > 0 => (expression, open_braces) = (expression + ")", open_braces - 1),
                _ => {
                    if character == '\\' && rest.as_str().starts_with(['*', '?', '[', ']', '{', '}', ',', '$', '\\']) {
                        character = rest.next().unwrap_or(character);
                    }
                    plain.push(character);
                    expression += &escaped(character);
                }
            }
        }
        if open_braces > 0 {
            return Err("Unmatched '{'");
        }
        if !is_wild {
            return Ok(Part::Plain(plain));
        }
        let matcher = Regex::new(&format!("(?s)^{expression}$")).map_err(|_| "Unusable wildcards")?;
        Ok(Part::Wild { matcher, shows_hidden: pattern.starts_with('.') })
    }

    /// The names that it stands for after `start`, which is empty or ends in a slash.
    fn names_in(&self, machine: &Machine, start: &str) -> Vec<String> {
        match self {
            Part::Plain(name) => vec![name.clone()],
            Part::Wild { matcher, shows_hidden } => {
                let mut names = entries(machine, &machine.streams.path(&format!("{start}."))).unwrap_or_default();
                names.retain(|name| (*shows_hidden || !name.starts_with('.')) && matcher.is_match(name));
                names
            }
        }
    }
}

fn escaped(character: char) -> String {
    format!("\\x{{{:x}}}", u32::from(character))
}

/// The regular expression for `[members]`, in which `a-z` is a range.
fn character_class(members: &str) -> String {
    let last = members.len().saturating_sub(1);
    let member = |(index, character)| match character {
        '-' if index > 0 && index < last => "-".to_owned(),
        _ => escaped(character),
    };
    format!("[{}]", members.char_indices().map(member).collect::<String>())
}

/// Replaces `~` or `~user` at the start by a home folder, and each `$NAME` by that variable of the environment.
fn with_variables(machine: &mut Machine, pattern: &str) -> Result<String> {
    let missing = |machine: &mut Machine, kind, name: &str| {
        Error::new(ErrorNumber::BadArgument, Formal::Existence(kind, machine.store.atom(name)))
    };
    let (mut text, mut rest) = (String::new(), pattern);
    if let Some(after) = pattern.strip_prefix('~') {
        let (user, path) = after.split_once('/').map_or((after, None), |(user, path)| (user, Some(path)));
        let home = match user {
            "" => variable(machine, "HOME").ok_or_else(|| missing(machine, "variable", "HOME"))?,
            _ => home_of(machine, user).ok_or_else(|| missing(machine, "user", user))?,
        };
        (text, rest) = path.map_or((home.clone(), ""), |path| (prefix_for(&home), path));
    }
    while let Some((before, after)) = rest.split_once('$') {
        let length = after.find(|character: char| !character.is_alphanumeric() && character != '_');
        let name;
        (name, rest) = after.split_at(length.unwrap_or(after.len()));
        text += before;
        text += &match name.is_empty() || before.ends_with('\\') {
            true => format!("${name}"),
            false => variable(machine, name).ok_or_else(|| missing(machine, "variable", name))?,
        };
    }
    Ok(text + rest)
}

fn home_of(machine: &Machine, user: &str) -> Option<String> {
    let (user, mut entry) = (CString::new(user).ok()?, MaybeUninit::uninit());
    let (mut texts, mut found) = (vec![0; 1 << 14], std::ptr::null_mut());
    // SAFETY: every pointer is valid, and `texts` has the length given. Afterwards `found` is null or points to
    // `entry`, whose home folder is a C string in `texts`.
    let home = unsafe {
        libc::getpwnam_r(user.as_ptr(), entry.as_mut_ptr(), texts.as_mut_ptr(), texts.len(), &mut found);
        CStr::from_ptr(found.as_ref()?.pw_dir)
    };
    Some(machine.streams.text_of(OsStr::from_bytes(home.to_bytes())))
}
