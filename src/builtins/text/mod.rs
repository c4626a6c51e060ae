//! Text: atoms, lists of codes and lists of characters. Lengths and positions count characters.
//!
//! This file has the accessors that the others share. No text may grow past the stack limit.

pub mod characters;
pub mod conversion;
pub mod parts;
pub mod patterns;
mod ruler;

use std::borrow::Cow;

use crate::machine::{Error, Machine, Result};
use crate::syntax::{Style, write_number};
use crate::term::{ListEnd, Number, Resource, Term, exhausted};

fn spelling(machine: &Machine, number: &Number, style: Style) -> String {
    let mut text = String::new();
    write_number(&mut text, number, style, machine.policies());
    text
}

/// The text of an atom or a number.
#[inline]
pub fn constant_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    if let Some(atom) = term.as_atom() {
        return Ok(machine.store.atoms.text(atom).into());
    }
    let number = term.as_number().ok_or_else(|| Error::wrong_type("atomic", term))?;
    Ok(spelling(machine, &number, Style::Iso).into())
}

/// The text of a constant, or of a list of codes or characters.
pub fn any_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    constant_text(machine, term).or_else(|error| match machine.store.walk_list(term, |_| {}) {
        ListEnd::Nil => list_text(machine, term).map(Cow::from),
        ListEnd::Open(_) => Err(Error::instantiation()),
        _ => Err(error),
    })
}

/// The text of a list of codes or characters.
pub fn list_text(machine: &Machine, list: Term) -> Result<String> {
    text_of_elements(machine, list, |element| match element.as_atom() {
        Some(_) => only_character(machine, element).ok_or_else(|| Error::wrong_type("character", element)),
        None => coded_character(machine, element),
    })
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
        _ => Err(Error::not_a_list(list, end)),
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
fn append(machine: &Machine, text: &mut String, more: &str) {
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

/// Like [`unify_atom`], but a `term` that is a number matches its spelling.
#[inline]
fn unify_text(machine: &mut Machine, term: Term, text: &str) -> Result<bool> {
    Ok(if term.is_unbound() { unify_atom(machine, term, text) } else { constant_text(machine, term)? == text })
}

pub fn atom_list<'a>(machine: &mut Machine, texts: impl Iterator<Item = &'a str>) -> Term {
    let atoms: Vec<Term> = texts.map(|text| machine.store.atom(text)).collect();
    machine.store.list(atoms)
}
