//! The classes of characters, and their case.

use compact_str::CompactString;

use super::strings::{string_text, with_strings};
use super::{ATOMS, STRINGS, any_text, character_atom, coded_character, constant_text, unify_text};
use crate::builtins::capture::Sink;
use crate::builtins::channel::Channel;
use crate::database::RootSet;
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, State, Step, control, det, native};
use crate::syntax::{self, Alphabet};
use crate::term::{Atom, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("char_type", classify::<false>).in_library(),
    control!("code_type", classify::<true>).in_library(),
    det!("upcase_atom", change_case::<true, ATOMS>).in_library(),
    det!("downcase_atom", change_case::<false, ATOMS>).in_library(),
    det!("sub_atom_icasechk", sub_atom_icasechk).extension(),
    det!("normalize_space", normalize_space).extension(),
    with_strings(det!("string_upper", change_case::<true, STRINGS>)),
    with_strings(det!("string_lower", change_case::<false, STRINGS>)),
];

/// The one character that a change of case gives, or else the `original`: no capital is made of `ß`.
fn single(mut changed: impl ExactSizeIterator<Item = char>, original: char) -> char {
    if changed.len() == 1 { changed.next().unwrap_or(original) } else { original }
}

fn upper(character: char) -> char {
    if character.is_ascii() { character.to_ascii_uppercase() } else { single(character.to_uppercase(), character) }
}

fn lower(character: char) -> char {
    if character.is_ascii() { character.to_ascii_lowercase() } else { single(character.to_lowercase(), character) }
}

/// `upcase_atom(+Atom, -Upper)`, `downcase_atom(+Atom, -Lower)`, and the same for strings.
fn change_case<const UP: bool, const AS_STRING: bool>(machine: &mut Machine, [text, result]: [Term; 2]) -> Outcome {
    let text = match text.dereference() {
        Term::NIL if AS_STRING => "".into(),
        _ if machine.policies().has_iso_errors => constant_text(machine, text)?,
        _ => any_text(machine, text)?,
    };
    let text: CompactString = text.chars().map(if UP { upper } else { lower }).collect();
    unify_text::<AS_STRING>(machine, result, &text)
}

/// `sub_atom_icasechk(+Text, ?Start, +Part)`: a small letter in `Part` also matches its capital, but not the other way
/// round. An unbound `Start` gets the first place only.
fn sub_atom_icasechk(machine: &mut Machine, [text, start, part]: [Term; 3]) -> Outcome {
    let (text, part) = (any_text(machine, text)?, any_text(machine, part)?);
    let matches_at = |offset: usize| {
        let mut rest = text[offset..].chars();
        part.chars().all(|wanted| rest.next().is_some_and(|found| found == wanted || lower(found) == wanted))
    };
    let mut offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
    if start.is_unbound() {
        return Ok(offsets.position(matches_at).is_some_and(|found| machine.unify(start, Term::count(found))));
    }
    Ok(offsets.nth(machine.natural(start)?).is_some_and(matches_at))
}

/// `normalize_space(+Output, +Text)`: `Output` is a sink or a stream.
fn normalize_space(machine: &mut Machine, [output, text]: [Term; 2]) -> Outcome {
    let text = string_text(machine, text)?;
    let is_space = |character: char| character.is_whitespace() && character != '\u{85}';
    let normal = text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    if machine.store.as_compound(output).is_some() {
        return Ok(Sink::of(machine, output)?.unify(machine, &normal));
    }
    Channel::named(machine, output)?.writer(machine)?.write_str(&normal)?;
    Ok(true)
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
    // SWI-Prolog adds these.
    ("end_of_file", Class::Plain(|_| false)),
    ("decimal", Class::Plain(|c| c.is_ascii_digit())),
    ("decimal", Class::Digit(10)),
    ("paren", Class::Related(|c| "([{".find(c).map(|place| char::from(b")]}"[place])))),
    ("prolog_var_start", Class::Plain(|c| token_class(c) == syntax::Class::Upper)),
    ("prolog_atom_start", Class::Plain(|c| token_class(c) == syntax::Class::Lower)),
    ("prolog_identifier_continue", Class::Plain(|c| token_class(c).is_alphanumeric())),
    ("prolog_symbol", Class::Plain(|c| token_class(c) == syntax::Class::Symbol)),
];

/// How many of the last [`CLASSES`] only SWI-Prolog has.
const SWI_CLASSES: usize = 8;

fn classes(machine: &Machine) -> &'static [(&'static str, Class)] {
    &CLASSES[..CLASSES.len() - if machine.policies().has_swi_predicates { 0 } else { SWI_CLASSES }]
}

fn token_class(character: char) -> syntax::Class {
    Alphabet::of(&crate::dialect::MODERN).class(character)
}

/// Whether SWI-Prolog leaves a character out of a class that it has here: a blank that must not break a line is no
/// space, and where a character is to be found for a hexadecimal digit, it is a small letter.
fn is_exception(name: &str, character: char, is_given: bool) -> bool {
    match name {
        "space" => matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}' | '\u{85}'),
        "xdigit" => !is_given && character.is_ascii_uppercase(),
        _ => false,
    }
}

/// The character that a term stands for, as an atom or as a code.
#[inline]
fn character(machine: &Machine, term: Term) -> Result<char> {
    let spelled = || machine.store.text_of(term).and_then(|text| text.parse().ok());
    let character = if term.as_small().is_some() { coded_character(machine, term).ok() } else { spelled() };
    character.ok_or_else(|| Error::wrong_type("character", term))
}

/// The row of [`CLASSES`] that `class` names, and its argument.
fn class_named(machine: &Machine, class: Term) -> Result<(usize, Option<Term>)> {
    let compound = machine.callable(class)?;
    let name = machine.store.atoms.text(compound.name());
    let arity = |class: &Class| usize::from(!matches!(class, Class::Plain(_)));
    let row = classes(machine).iter().position(|(known, class)| *known == name && arity(class) == compound.arity());
    let unknown = if machine.policies().has_iso_errors { Error::wrong_type } else { Error::domain };
    Ok((row.ok_or_else(|| unknown("char_type", class))?, compound.arguments().next()))
}

/// The rows that atoms have been found to name. A scanner asks for the same few at each character.
#[derive(Default)]
struct PlainClasses(Vec<(Atom, usize)>);

impl State for PlainClasses {
    fn report(&self, roots: &mut RootSet) {
        self.0.iter().for_each(|&(name, _)| roots.atom(name));
    }
}

#[inline]
fn plain_class(machine: &mut Machine, name: Atom) -> Result<usize> {
    if let Some(&(_, row)) = machine.state::<PlainClasses>().0.iter().find(|&&(known, _)| known == name) {
        return Ok(row);
    }
    let (row, _) = class_named(machine, name.into())?;
    machine.state::<PlainClasses>().0.push((name, row));
    Ok(row)
}

/// `char_type(?Char, ?Type)` and `code_type(?Code, ?Type)`
fn classify<const AS_CODES: bool>(machine: &mut Machine, [subject, class]: [Term; 2]) -> Next {
    if subject.is_unbound() && class.is_unbound() {
        return Err(Error::instantiation());
    }
    // The code that stands for the end of input is in no class of characters.
    let (has_end, end) = (machine.policies().has_swi_predicates, Term::small(-1));
    if (AS_CODES || has_end) && subject.dereference() == end {
        return Ok((has_end && machine.unify(class, atoms::END_OF_FILE.into())).into());
    }
    if has_end && class.as_atom() == Some(atoms::END_OF_FILE) {
        return Ok(machine.unify(subject, if AS_CODES { end } else { atoms::END_OF_FILE.into() }).into());
    }
    if let Some(class) = class.as_atom().filter(|_| !subject.is_unbound()) {
        let (character, (name, kind)) = (character(machine, subject)?, &CLASSES[plain_class(machine, class)?]);
        let is_left_out = has_end && is_exception(name, character, true);
        return Ok((matches!(kind, Class::Plain(holds) if holds(character)) && !is_left_out).into());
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
        let is_given = known.is_some() || wanted.is_none();
        let is_left_out = machine.policies().has_swi_predicates && is_exception(CLASSES[row].0, character, is_given);
        (wanted.is_none_or(|wanted| wanted == value.into()) && !is_left_out).then_some((index, character, row, value))
    };
    let end = match (known, named) {
        (None, Some((row, _))) if matches!(CLASSES[row].1, Class::Digit(_)) => 128,
        (None, _) => char::MAX as usize + 1,
        (_, None) => classes(machine).len(),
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
