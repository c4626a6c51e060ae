//! The classes of characters, and their case.

use super::{any_text, character_atom, coded_character, only_character, unify_text};

use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    control!("char_type", classify::<false>).in_library(),
    control!("code_type", classify::<true>).in_library(),
    det!("upcase_atom", change_case::<true>).in_library(),
    det!("downcase_atom", change_case::<false>).in_library(),
];

/// The one character that a change of case gives, or else the `original`: no capital is made of `ß`.
fn single(mut changed: impl ExactSizeIterator<Item = char>, original: char) -> char {
    if changed.len() == 1 { changed.next().unwrap_or(original) } else { original }
}

fn upper(character: char) -> char {
    single(character.to_uppercase(), character)
}

fn lower(character: char) -> char {
    single(character.to_lowercase(), character)
}

/// `upcase_atom(+Atom, -Upper)` and `downcase_atom(+Atom, -Lower)`
fn change_case<const UP: bool>(machine: &mut Machine, [atom, result]: [Term; 2]) -> Outcome {
    let text: String = any_text(machine, atom)?.chars().map(if UP { upper } else { lower }).collect();
    unify_text(machine, result, &text)
}

enum Class {
    Plain(fn(char) -> bool),
    /// Its argument is the value of a digit in this radix.
    Digit(u32),
    /// Its argument is another character.
    Related(fn(char) -> Option<char>),
    /// The character is what `to` makes of its argument, or its argument is what `back` makes of the character.
    Converted {
        to: fn(char) -> char,
        back: fn(char) -> char,
    },
}

fn is_graphic(character: char) -> bool {
    !character.is_whitespace() && !character.is_control()
}

const CLASSES: &[(&str, Class)] = &[
    ("alnum", Class::Plain(char::is_alphanumeric)),
    ("alpha", Class::Plain(char::is_alphabetic)),
    ("csym", Class::Plain(|c| c.is_alphanumeric() || c == '_')),
    ("csymf", Class::Plain(|c| c.is_alphabetic() || c == '_')),
    ("ascii", Class::Plain(|c| c.is_ascii())),
    ("white", Class::Plain(|c| matches!(c, ' ' | '\t'))),
    ("cntrl", Class::Plain(char::is_control)),
    ("digit", Class::Plain(|c| c.is_ascii_digit())),
    ("space", Class::Plain(char::is_whitespace)),
    ("lower", Class::Plain(char::is_lowercase)),
    ("upper", Class::Plain(char::is_uppercase)),
    ("punct", Class::Plain(|c| is_graphic(c) && !c.is_alphanumeric())),
    ("graph", Class::Plain(is_graphic)),
    ("print", Class::Plain(|c| !c.is_control())),
    ("end_of_line", Class::Plain(|c| matches!(c, '\n'..='\r'))),
    ("newline", Class::Plain(|c| c == '\n')),
    ("period", Class::Plain(|c| matches!(c, '.' | '!' | '?'))),
    ("quote", Class::Plain(|c| matches!(c, '\'' | '"' | '`'))),
    ("digit", Class::Digit(10)),
    ("xdigit", Class::Digit(16)),
    ("upper", Class::Related(|c| c.is_uppercase().then(|| lower(c)))),
    ("lower", Class::Related(|c| c.is_lowercase().then(|| upper(c)))),
    ("to_lower", Class::Converted { to: lower, back: upper }),
    ("to_upper", Class::Converted { to: upper, back: lower }),
];

/// The character that a term stands for, as an atom or as a code.
fn character(machine: &Machine, term: Term) -> Result<char> {
    let character = only_character(machine, term).or_else(|| coded_character(machine, term).ok());
    character.ok_or_else(|| Error::wrong_type("character", term))
}

/// The row of [`CLASSES`] that `class` names, and its argument.
fn class_named(machine: &Machine, class: Term) -> Result<(usize, Option<Term>)> {
    let compound = machine.callable(class)?;
    let name = machine.store.atoms.text(compound.name());
    let arity = |class: &Class| usize::from(!matches!(class, Class::Plain(_)));
    let row = CLASSES.iter().position(|(known, class)| *known == name && arity(class) == compound.arity());
    Ok((row.ok_or_else(|| Error::domain("char_type", class))?, compound.arguments().next()))
}

/// `char_type(?Char, ?Type)` and `code_type(?Code, ?Type)`
fn classify<const AS_CODES: bool>(machine: &mut Machine, [subject, class]: [Term; 2]) -> Next {
    if subject.is_unbound() && class.is_unbound() {
        return Err(Error::instantiation());
    }
    // The code that stands for the end of input is in no class.
    if AS_CODES && subject.as_small() == Some(-1) {
        return Ok(Step::Fail);
    }
    search::<AS_CODES>(machine, [subject, class, Term::count(0)])
}

fn term_for<const AS_CODES: bool>(machine: &mut Machine, code: u32) -> Term {
    match char::from_u32(code) {
        Some(character) if !AS_CODES => character_atom(machine, character),
        _ => Term::small(code.into()),
    }
}

static SEARCH: [Native; 2] = [native!(search::<false>), native!(search::<true>)];

/// Gives the solutions from `start` on, which is a code if `subject` is unbound, and a row if `class` is.
fn search<const AS_CODES: bool>(machine: &mut Machine, [subject, class, start]: [Term; 3]) -> Next {
    let known = (!subject.is_unbound()).then(|| character(machine, subject)).transpose()?;
    let named = (!class.is_unbound()).then(|| class_named(machine, class)).transpose()?;
    let argument = named.and_then(|(_, argument)| argument).filter(|argument| !argument.is_unbound());
    let wanted = match (named.map(|(row, _)| &CLASSES[row].1), argument) {
        (Some(&Class::Converted { to, back }), Some(other)) => {
            let other = character(machine, other)?;
            if let Some(known) = known {
                return Ok((known == to(other) || back(known) == other).into());
            }
            let converted = term_for::<AS_CODES>(machine, to(other).into());
            return Ok(machine.unify(subject, converted).into());
        }
        (Some(Class::Related(_)), Some(other)) => Some(character(machine, other)? as i64),
        (_, Some(value)) => Some(machine.integer(value)?),
        _ => None,
    };
    let solution = |index: usize| {
        let (character, row) = (known.or(char::from_u32(index as u32))?, named.map_or(index, |(row, _)| row));
        let value = match CLASSES[row].1 {
            Class::Plain(holds) => holds(character).then_some(0),
            Class::Digit(radix) => character.to_digit(radix),
            Class::Related(other) => other(character).map(u32::from),
            Class::Converted { back, .. } => Some(back(character).into()),
        }?;
        wanted.is_none_or(|wanted| wanted == value.into()).then_some((index, character, row, value))
    };
    let end = match (known, named) {
        (None, Some((row, _))) if matches!(CLASSES[row].1, Class::Digit(_)) => 128,
        (None, _) => char::MAX as usize + 1,
        (_, None) => CLASSES.len(),
        _ => 1,
    };
    let Some((index, found, row, value)) = (start.count_value()..end).find_map(solution) else { return Ok(Step::Fail) };
    if index + 1 < end {
        machine.otherwise(&SEARCH[usize::from(AS_CODES)], &[subject, class, Term::count(index + 1)]);
    }

    let found = if known.is_some() { subject } else { term_for::<AS_CODES>(machine, found.into()) };
    let (name, kind) = &CLASSES[row];
    let value = match kind {
        Class::Plain(_) => None,
        Class::Digit(_) => Some(Term::small(value.into())),
        Class::Related(_) | Class::Converted { .. } => Some(term_for::<AS_CODES>(machine, value)),
    };
    let matches_class = match named {
        Some((_, Some(argument))) => wanted.is_some() || value.is_some_and(|value| machine.unify(argument, value)),
        Some(_) => true,
        None => {
            let name = machine.store.atoms.intern(name);
            machine.unify(class, machine.store.compound(name, value.as_slice()))
        }
    };
    Ok((matches_class && machine.unify(subject, found)).into())
}
