//! Text: atoms, strings, lists of codes and lists of characters. Lengths and positions count characters.
//!
//! This file has the accessors that the others share. No text may grow past the stack limit.

pub mod characters;
pub mod conversion;
pub mod parts;
pub mod patterns;
mod ruler;
pub mod strings;

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::machine::{Error, Machine, Result};
use crate::syntax::{Style, TextForm, write_number};
use crate::term::{ListEnd, Number, Resource, Tag, Term, atoms, exhausted};

fn spelling(machine: &Machine, number: &Number, style: Style) -> String {
    let mut text = String::new();
    write_number(&mut text, number, style, machine.policies());
    text
}

/// The text of an atom, a string or a number.
#[inline]
pub fn constant_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    text_or(machine, term, "atomic")
}

/// Like [`constant_text`], where the error says that `kind` was expected.
#[inline]
fn text_or<'a>(machine: &'a Machine, term: Term, kind: &'static str) -> Result<Cow<'a, str>> {
    if let Some(text) = machine.store.text_of(term) {
        return Ok(text.into());
    }
    let number = term.as_number().ok_or_else(|| Error::wrong_type(kind, term))?;
    Ok(spelling(machine, &number, Style::Iso).into())
}

/// The name of a file: an atom or, where there are strings, any text but a number.
pub fn file_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    let is_list = machine.policies().has_strings && machine.store.arguments_of::<2>(term, atoms::DOT).is_some();
    if is_list { any_text(machine, term) } else { machine.name_text(term).map(Cow::from) }
}

/// The text of a constant, or of a list of codes or characters.
pub fn any_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    text_or(machine, term, machine.either("atomic", "text")).or_else(|error| {
        match machine.store.walk_list(term, |_| {}) {
            ListEnd::Nil => list_text(machine, term).map(Cow::from),
            ListEnd::Open(_) if !machine.policies().has_iso_errors => Err(Error::instantiation()),
            _ => Err(error),
        }
    })
}

/// The text of a list of codes or characters, or of a string.
pub fn list_text(machine: &Machine, list: Term) -> Result<String> {
    if let Some(text) = list.as_string() {
        return Ok(text.as_str().to_owned());
    }
    if let Some(text) = short_ascii_codes(list) {
        return Ok(text);
    }
    // By ISO's rules, the first element says whether all are codes or all are characters.
    let first = machine.store.arguments_of(list, atoms::DOT).filter(|_| machine.policies().has_iso_errors);
    let are_codes = first.map(|[first, _]| first.as_number().is_some());
    text_of_elements(machine, list, |element| match are_codes.unwrap_or(element.as_atom().is_none()) {
        false => only_character(machine, element).ok_or_else(|| Error::wrong_type("character", element)),
        true => coded_character(machine, element),
    })
}

/// The text of the commonest kind of list, for which nothing can go wrong.
#[inline]
fn short_ascii_codes(list: Term) -> Option<String> {
    const LONGEST: usize = 128;
    let (mut bytes, mut rest) = ([0; LONGEST], list.dereference());
    for length in 0..LONGEST {
        if !rest.has_tag(Tag::List) {
            return (rest == Term::NIL).then(|| String::from_utf8(bytes[..length].to_vec()).ok())?;
        }
        let cell = rest.untag(Tag::List);
        (bytes[length], rest) =
            (u8::try_from(cell.get().as_small()?).ok().filter(u8::is_ascii)?, cell.at(1).dereference());
    }
    None
}

#[inline]
fn text_of_elements(machine: &Machine, list: Term, character: impl Fn(Term) -> Result<char>) -> Result<String> {
    let (mut text, mut fault) = (String::with_capacity(24), None);
    let end = machine.store.walk_list(list, |element| match character(element) {
        Ok(character) => text.push(character),
        Err(error) => fault = fault.take().or(Some(error)),
    });
    match end {
        ListEnd::Nil => fault.map_or(Ok(text), Err),
        _ => Err(machine.not_a_list(list, end)),
    }
}

/// The character with this code. In the classic dialect, a character is a byte.
#[inline]
fn coded_character(machine: &Machine, code: Term) -> Result<char> {
    let character = code.as_small().and_then(|code| char::from_u32(code.try_into().ok()?));
    character
        .filter(|&character| character <= '\u{ff}' || !machine.policies().text_is_bytes)
        .ok_or_else(|| Error::wrong_type("character_code", code))
}

/// The character that an atom of length one spells.
pub fn only_character(machine: &Machine, term: Term) -> Option<char> {
    machine.store.atoms.text(term.as_atom()?).parse().ok()
}

pub fn character_atom(machine: &mut Machine, character: char) -> Term {
    machine.store.atom(character.encode_utf8(&mut [0; 4]))
}

#[inline]
pub fn append(machine: &Machine, text: &mut String, more: &str) {
    if text.len() + more.len() > machine.settings.stack_limit / 2 || text.try_reserve(more.len()).is_err() {
        exhausted(Resource::Heap);
    }
    text.push_str(more);
}

#[inline]
fn unify_atom(machine: &mut Machine, term: Term, text: &str) -> bool {
    let atom = machine.store.atom(text);
    machine.unify(term, atom)
}

/// Whether a built-in that serves both makes strings or atoms.
const STRINGS: bool = true;
const ATOMS: bool = false;

#[inline]
fn make<const AS_STRING: bool>(machine: &mut Machine, text: &str) -> Term {
    if AS_STRING { machine.store.string(text) } else { machine.store.atom(text) }
}

/// Gives `term` the text as an atom or a string. A constant of any kind matches if it has that text.
#[inline]
fn unify_text<const AS_STRING: bool>(machine: &mut Machine, term: Term, text: &str) -> Result<bool> {
    if !term.is_unbound() {
        return Ok(text_or(machine, term, machine.either("atomic", if AS_STRING { "atomic" } else { "atom" }))? == text);
    }
    let made = make::<AS_STRING>(machine, text);
    Ok(machine.unify(term, made))
}

/// `text` in one of its four forms. A list ends in `tail`.
pub fn text_as(machine: &mut Machine, form: TextForm, text: &str, tail: Term) -> Term {
    match form {
        TextForm::Atom => machine.store.atom(text),
        TextForm::String => machine.store.string(text),
        TextForm::Codes => machine.store.list_with_tail(text.chars().map(|code| Term::small(code as i64)), tail),
        TextForm::Chars => text.chars().rev().fold(tail, |rest, character| {
            let atom = character_atom(machine, character);
            machine.store.cons(atom, rest)
        }),
    }
}

pub fn atom_list<'a>(machine: &mut Machine, texts: impl Iterator<Item = &'a str>) -> Term {
    let atoms: SmallVec<[Term; 16]> = texts.map(|text| machine.store.atom(text)).collect();
    machine.store.list(atoms)
}
