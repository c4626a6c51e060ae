//! The help: `help/0,1` and `apropos/1`, from the pages in `help/`, which are built into the binary.

mod browser;
mod entries;
mod modern;
mod render;
mod search;
#[cfg(test)]
mod tests;

use regex::RegexBuilder;

use super::output::{append_term, canonical_options};
use super::text::any_text;
use super::text::patterns::bad_pattern;
use crate::dialect::Policies;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::syntax::WriteOptions;
use crate::term::{Term, atoms};
use entries::Edition;
use search::Answer;

pub const BUILTINS: &[Builtin] = &[det!("help", contents), det!("help", help), det!("apropos", apropos).replaceable()];

fn edition(policies: &Policies) -> Edition {
    if policies.has_swi_predicates { Edition::Modern } else { Edition::Original }
}

/// The words that `help/1` knows, sorted.
pub fn topics(policies: &Policies) -> Vec<String> {
    search::topics(edition(policies))
}

fn contents(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    browser::show(machine, Answer::about(edition(machine.policies()), "contents")).map(|()| true)
}

/// `help(+Subject)`
fn help(machine: &mut Machine, [subject]: [Term; 1]) -> Outcome {
    let subject = subject_text(machine, subject)?;
    browser::show(machine, Answer::about(edition(machine.policies()), &subject)).map(|()| true)
}

/// A subject in the form that the keys of entries have: `flag(unknown)` is `flag unknown`, and `nl(_)` is `nl/1`.
fn subject_text(machine: &Machine, subject: Term) -> Result<String> {
    let plain = |term: Term| -> Result<String> {
        let mut text = String::new();
        let options = WriteOptions { quoted: false, max_depth: Some(4), ..canonical_options(machine) };
        append_term(machine, &mut text, term, &options)?;
        Ok(text)
    };
    let indicated = |term: Term| match machine.store.arguments_of(term, atoms::SLASH) {
        Some([name, arity]) if arity.is_unbound() => plain(name),
        Some([name, arity]) => Ok(format!("{}/{}", plain(name)?, plain(arity)?)),
        None => plain(term),
    };
    if subject.is_unbound() {
        return Err(Error::instantiation());
    }
    let Some(compound) = machine.store.as_compound(subject) else { return plain(subject) };
    match (machine.store.atoms.text(compound.name()), compound.arity()) {
        ("/", 2) => indicated(subject),
        ("-", 1) => Ok(format!("-{}", plain(compound.argument(0))?)),
        (kind, 1) if entries::KINDS.contains(&kind) => Ok(format!("{kind} {}", indicated(compound.argument(0))?)),
        (name, arity) => Ok(format!("{name}/{arity}")),
    }
}

/// `apropos(+Regex)`: case does not matter.
fn apropos(machine: &mut Machine, [pattern]: [Term; 1]) -> Outcome {
    let built = RegexBuilder::new(&any_text(machine, pattern)?).case_insensitive(true).build();
    let pattern = built.map_err(|error| bad_pattern(pattern, &error))?;
    browser::show(machine, Answer::matching(edition(machine.policies()), &pattern)).map(|()| true)
}
