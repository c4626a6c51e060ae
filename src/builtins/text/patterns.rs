//! Regular expressions. One search takes time linear in the text, and a pattern may compile to only so much.
//! Finding all matches can take quadratic time, so it heeds Ctrl-C.

use std::collections::VecDeque;
use std::rc::Rc;

use regex::{Regex, RegexBuilder};

use super::strings::with_strings;
use super::{any_text, append, atom_list, unify_atom};
use crate::builtins::channel::heed_interrupt;
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, State, Step, control, det, native};
use crate::term::{Resource, Term, atoms, exhausted};

pub const BUILTINS: &[Builtin] = &[
    det!("re_match", re_match).in_library(),
    control!("re_groups", re_groups).in_library(),
    det!("re_replace", re_replace).in_library().only_if(|policies| !policies.has_strings),
    det!("re_split", re_split).in_library().only_if(|policies| !policies.has_strings),
    with_strings(det!("re_replace", re_replace_in_string)),
    with_strings(det!("re_split", re_split_string)),
];

const REMEMBERED: usize = 32;
/// In bytes, for one compiled pattern.
const SIZE_LIMIT: usize = 8 << 20;
/// A search takes memory for every group in every state, which the size limit does not count.
const MOST_GROUPS: usize = 255;

/// The patterns that were compiled last.
#[derive(Default)]
struct Compiled(VecDeque<Rc<Regex>>);

impl State for Compiled {}

/// The error for a `pattern` that does not compile, with the last line of the crate's message as its cause.
pub fn bad_pattern(pattern: Term, error: &regex::Error) -> Error {
    let message = error.to_string();
    let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
    Error::domain("regular_expression", pattern).with_note(cause)
}

/// The pattern and the letters of `Pattern/Flags`, which only a dialect with strings takes.
fn with_flags(machine: &Machine, pattern: Term) -> Result<(Term, String)> {
    match machine.store.arguments_of(pattern, atoms::SLASH).filter(|_| machine.policies().has_strings) {
        Some([plain, flags]) => Ok((plain, any_text(machine, flags)?.into_owned())),
        None => Ok((pattern, String::new())),
    }
}

fn compiled(machine: &mut Machine, pattern: Term) -> Result<Rc<Regex>> {
    let (plain, letters) = with_flags(machine, pattern)?;
    let modes: String = letters.chars().filter(|letter| "imsx".contains(*letter)).collect();
    let modes = if modes.is_empty() { modes } else { format!("(?{modes})") };
    let source = modes + &any_text(machine, plain)?;
    let Compiled(known) = machine.state();
    if let Some(regex) = known.iter().find(|regex| regex.as_str() == source) {
        return Ok(regex.clone());
    }
    let built = RegexBuilder::new(&source).size_limit(SIZE_LIMIT).build();
    let regex = Rc::new(built.map_err(|error| bad_pattern(pattern, &error))?);
    if regex.captures_len() > MOST_GROUPS + 1 {
        return Err(Error::domain("regular_expression", pattern).with_note(format!("more than {MOST_GROUPS} groups")));
    }
    known.truncate(REMEMBERED - 1);
    known.push_front(regex.clone());
    Ok(regex)
}

/// `re_match(+Regex, +Text)`
fn re_match(machine: &mut Machine, [pattern, text]: [Term; 2]) -> Outcome {
    Ok(compiled(machine, pattern)?.is_match(&any_text(machine, text)?))
}

/// `re_groups(+Regex, +Text, -Groups)`: a group that took no part in the match is `''`.
fn re_groups(machine: &mut Machine, [pattern, text, groups]: [Term; 3]) -> Next {
    let regex = compiled(machine, pattern)?;
    let source = any_text(machine, text)?.into_owned();
    let Some(first) = regex.find(&source) else { return Ok(Step::Fail) };
    let text = machine.store.atom(&source);
    groups_at(machine, [pattern, text, groups, Term::count(first.start())])
}

static GROUPS_AT: Native = native!(groups_at);

/// Gives the groups of the match that starts at `offset`, and on backtracking those of the later ones.
fn groups_at(machine: &mut Machine, [pattern, text, groups, offset]: [Term; 4]) -> Next {
    let regex = compiled(machine, pattern)?;
    let source = machine.atom_text(text)?;
    let Some(captures) = regex.captures_at(source, offset.count_value()) else { return Ok(Step::Fail) };
    let parts: Vec<String> = captures.iter().map(|group| group.map_or("", |group| group.as_str()).to_owned()).collect();
    let end = captures.get(0).map_or(source.len(), |whole| whole.end());
    // An empty match where the last one ended is no new one.
    let next = regex.find_at(source, end).and_then(|next| match next.end() > end {
        true => Some(next),
        false => regex.find_at(source, end + source[end..].chars().next()?.len_utf8()),
    });
    if let Some(start) = next.map(|next| next.start()) {
        machine.otherwise(&GROUPS_AT, &[pattern, text, groups, Term::count(start)]);
    }
    let parts = atom_list(machine, parts.iter().map(String::as_str));
    Ok(machine.unify(groups, parts).into())
}

/// `re_replace(+Regex, +With, +Text, -Result)`
fn re_replace(machine: &mut Machine, [pattern, with, text, result]: [Term; 4]) -> Outcome {
    let replaced = replaced(machine, [pattern, with, text], usize::MAX)?;
    Ok(unify_atom(machine, result, &replaced))
}

/// `re_replace(+Regex, +With, +Text, -Result)`: replaces the first match, or all with the flag `g`. The result is a
/// string, or with the flag `a` an atom.
fn re_replace_in_string(machine: &mut Machine, [pattern, with, text, result]: [Term; 4]) -> Outcome {
    let (_, flags) = with_flags(machine, pattern)?;
    let replaced = replaced(machine, [pattern, with, text], if flags.contains('g') { usize::MAX } else { 1 })?;
    let made = if flags.contains('a') { machine.store.atom(&replaced) } else { machine.store.string(&replaced) };
    Ok(machine.unify(result, made))
}

/// `text` with so many of its matches replaced.
fn replaced(machine: &mut Machine, [pattern, with, text]: [Term; 3], count: usize) -> Result<String> {
    let regex = compiled(machine, pattern)?;
    let (with, text) = (with_braces(&any_text(machine, with)?), any_text(machine, text)?);
    let references = with.matches('$').count();
    let (mut replaced, mut expansion, mut copied) = (String::new(), String::new(), 0);
    for captures in regex.captures_iter(&text).take(count) {
        heed_interrupt(machine)?;
        let Some(whole) = captures.get(0) else { continue };
        if references.saturating_mul(whole.len()) > machine.settings.stack_limit {
            exhausted(Resource::Heap);
        }
        expansion.clear();
        captures.expand(&with, &mut expansion);
        append(machine, &mut replaced, &text[copied..whole.start()]);
        append(machine, &mut replaced, &expansion);
        copied = whole.end();
    }
    append(machine, &mut replaced, &text[copied..]);
    Ok(replaced)
}

/// Turns each `$1` into `${1}`. The regex crate would take `$1st` for a group named `1st`.
fn with_braces(mut template: &str) -> String {
    let mut braced = String::new();
    while let Some((plain, rest)) = template.split_once('$') {
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let (reference, rest) = rest.split_at(if rest.starts_with('$') { 1 } else { digits });
        braced.extend(if digits > 0 { [plain, "${", reference, "}"] } else { [plain, "$", reference, ""] });
        template = rest;
    }
    braced + template
}

/// `re_split(+Regex, +Text, -Parts)`
fn re_split(machine: &mut Machine, [pattern, text, parts]: [Term; 3]) -> Outcome {
    let regex = compiled(machine, pattern)?;
    let text = any_text(machine, text)?.into_owned();
    let pieces = regex.split(&text).map(|piece| heed_interrupt(machine).map(|()| piece)).collect::<Result<Vec<_>>>()?;
    let pieces = atom_list(machine, pieces.into_iter());
    Ok(machine.unify(parts, pieces))
}

/// `re_split(+Regex, +Text, -Parts)`: strings, with each match between the parts that it separates.
fn re_split_string(machine: &mut Machine, [pattern, text, parts]: [Term; 3]) -> Outcome {
    let (regex, text) = (compiled(machine, pattern)?, any_text(machine, text)?);
    let (mut pieces, mut copied) = (Vec::new(), 0);
    for found in regex.find_iter(&text) {
        heed_interrupt(machine)?;
        pieces.extend([&text[copied..found.start()], found.as_str()].map(|piece| machine.store.string(piece)));
        copied = found.end();
    }
    pieces.push(machine.store.string(&text[copied..]));
    Ok(machine.unify(parts, machine.store.list(pieces)))
}
