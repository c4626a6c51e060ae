//! Converting between atoms, numbers, terms and lists of codes or characters.

use super::strings::{string_text, with_strings};
use super::{
    ATOMS, any_text, character_atom, coded_character, constant_text, list_text, only_character, spelling, text_as,
    text_of_elements, unify_atom, unify_text,
};
use crate::builtins::input::ReadRequest;
use crate::builtins::output::{append_term, append_term_as_asked, writeq_options};
use crate::builtins::reading::{read_first, variable_names};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::syntax::{Style, TextForm, WriteOptions, parse_number};
use crate::term::{Term, View, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("name", name).only_if(|policies| !policies.has_swi_predicates),
    det!("name", name_or_number).only_if(|policies| policies.has_swi_predicates),
    with_strings(det!("term_string", term_string)),
    with_strings(det!("term_string", term_string_with)),
    det!("atom_codes", atom_list_of::<CODES>).in_library(),
    det!("atom_chars", atom_list_of::<CHARACTERS>).in_library(),
    det!("number_codes", number_list_of::<CODES>).in_library(),
    det!("number_chars", number_list_of::<CHARACTERS>).in_library(),
    det!("char_code", char_code).in_library(),
    det!("atom_number", atom_number).in_library(),
    det!("term_to_atom", term_to_atom).in_library(),
    det!("atom_to_term", atom_to_term).in_library(),
];

const CODES: bool = true;
const CHARACTERS: bool = false;

/// `name(?Constant, ?Codes)`: what it builds is always an atom.
fn name(machine: &mut Machine, [constant, codes]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    let spelled = match store.view(constant) {
        View::Atom(atom) => store.codes(store.atoms.text(atom)),
        View::Number(number) => store.codes(&spelling(machine, &number, machine.flags.write_style)),
        View::Compound(_) | View::String(_) => return Err(Error::wrong_type("atomic", constant)),
        View::Variable(_) => {
            let codes = evaluated_codes(machine, codes)?;
            let text = text_of_elements(machine, codes, |code| coded_character(machine, code))?;
            return Ok(unify_atom(machine, constant, &text));
        }
    };
    Ok(machine.unify(codes, spelled))
}

/// `name(?Constant, ?Codes)`: what it builds is a number if the text spells one.
fn name_or_number(machine: &mut Machine, [constant, codes]: [Term; 2]) -> Outcome {
    if !constant.is_unbound() {
        let text = constant_text(machine, constant)?.into_owned();
        return unify_list(machine, codes, TextForm::Codes, &text);
    }
    let text = list_text(machine, codes)?;
    match parse_number(&text, machine.policies()).filter(|_| !text.starts_with(char::is_whitespace)) {
        Some(number) => Ok(machine.unify(constant, machine.store.number(&number))),
        None => Ok(unify_atom(machine, constant, &text)),
    }
}

/// Gives `list` the codes or the characters of `text`. With ISO's errors, a whole text of any form is compared.
pub fn unify_list(machine: &mut Machine, list: Term, form: TextForm, text: &str) -> Outcome {
    let spelled = text_as(machine, form, text, Term::NIL);
    if !list.is_unbound() && machine.policies().has_iso_errors && !machine.unifiable(list, spelled) {
        if machine.store.is_ground(list) {
            return Ok(list_text(machine, list)? == text);
        }
        machine.check_list_result(list)?;
    }
    Ok(machine.unify(list, spelled))
}

/// The codes that `name/2` is given, with their values in place of expressions where the dialect allows those.
fn evaluated_codes(machine: &mut Machine, codes: Term) -> Result<Term> {
    if !machine.policies().evaluates_integer_arguments {
        return Ok(codes);
    }
    let values =
        machine.list(codes)?.into_iter().map(|code| machine.integer_argument(code)).collect::<Result<Vec<_>>>()?;
    Ok(machine.store.list(values))
}

/// Gives `list` the codes or the characters of a constant.
#[inline]
fn spell<const AS_CODES: bool>(machine: &mut Machine, constant: Term, list: Term) -> Outcome {
    let text = constant_text(machine, constant).map_err(|_| Error::wrong_type("atom", constant))?;
    if AS_CODES && list.is_unbound() {
        return Ok(machine.unify(list, machine.store.codes(&text)));
    }
    let text = text.into_owned();
    unify_list(machine, list, if AS_CODES { TextForm::Codes } else { TextForm::Chars }, &text)
}

/// `atom_codes(?Atom, ?Codes)` and `atom_chars(?Atom, ?Chars)`
fn atom_list_of<const AS_CODES: bool>(machine: &mut Machine, [atom, list]: [Term; 2]) -> Outcome {
    if atom.is_unbound() {
        let text = list_text(machine, list)?;
        return Ok(unify_atom(machine, atom, &text));
    }
    spell::<AS_CODES>(machine, atom, list)
}

/// `number_codes(?Number, ?Codes)` and `number_chars(?Number, ?Chars)`: a complete list is read, so `"007"` is 7.
fn number_list_of<const AS_CODES: bool>(machine: &mut Machine, [number, list]: [Term; 2]) -> Outcome {
    if !number.is_unbound() && number.as_number().is_none() {
        return Err(Error::wrong_type("number", number));
    }
    if number.is_unbound() || machine.store.is_ground(list) {
        let text = list_text(machine, list)?;
        let value = parse_number(&text, machine.policies());
        let value = value.ok_or_else(|| Error::new(ErrorNumber::BadNumber, Formal::Syntax("illegal_number", None)))?;
        return Ok(machine.unify(number, machine.store.number(&value)));
    }
    spell::<AS_CODES>(machine, number, list)
}

/// `char_code(?Char, ?Code)`
fn char_code(machine: &mut Machine, [atom, code]: [Term; 2]) -> Outcome {
    if !code.is_unbound() {
        machine.integer(code)?;
        machine.policies().has_iso_errors.then(|| coded_character(machine, code)).transpose()?;
    }
    if atom.is_unbound() {
        let found = character_atom(machine, coded_character(machine, code)?);
        return Ok(machine.unify(atom, found));
    }
    let character = only_character(machine, atom).ok_or_else(|| Error::wrong_type("character", atom))?;
    Ok(machine.unify(code, Term::small(character as i64)))
}

/// `atom_number(?Atom, ?Number)`: fails for an atom that is no number.
fn atom_number(machine: &mut Machine, [atom, number]: [Term; 2]) -> Outcome {
    if atom.is_unbound() {
        let value = number.as_number().ok_or_else(|| Error::wrong_type("number", number))?;
        return Ok(unify_atom(machine, atom, &spelling(machine, &value, Style::Iso)));
    }
    let text = any_text(machine, atom).ok().filter(|_| atom.as_number().is_none());
    let text = text.ok_or_else(|| Error::wrong_type("atom", atom))?;
    let value = parse_number(&text, machine.policies()).filter(|_| !text.starts_with(char::is_whitespace));
    Ok(value.is_some_and(|value| machine.unify(number, machine.store.number(&value))))
}

/// `term_to_atom(?Term, ?Atom)`
fn term_to_atom(machine: &mut Machine, [term, atom]: [Term; 2]) -> Outcome {
    if !atom.is_unbound() {
        let read = read(machine, atom)?;
        return Ok(machine.unify(term, read.unwrap_or(atoms::END_OF_FILE.into())));
    }
    let text = quoted_text(machine, term)?;
    unify_text::<ATOMS>(machine, atom, &text)
}

fn quoted_text(machine: &Machine, term: Term) -> Result<String> {
    let (mut text, options) = (String::new(), writeq_options(machine));
    let number_vars = options.number_vars && !machine.policies().writes_as_swi;
    append_term(machine, &mut text, term, &WriteOptions { number_vars, ..options })?;
    Ok(text)
}

/// `term_string(?Term, ?String)`
fn term_string(machine: &mut Machine, [term, string]: [Term; 2]) -> Outcome {
    if string.is_unbound() {
        return Ok(machine.unify(string, machine.store.string(&quoted_text(machine, term)?)));
    }
    term_string_with(machine, [term, string, Term::NIL])
}

/// `term_string(?Term, ?String, +Options)`: the options are those for reading or for writing.
fn term_string_with(machine: &mut Machine, [term, string, options]: [Term; 3]) -> Outcome {
    if string.is_unbound() {
        let (mut text, quoted) = (String::new(), machine.store.atoms.intern("quoted"));
        let options = machine.store.cons(machine.store.compound(quoted, &[atoms::TRUE.into()]), options);
        append_term_as_asked(machine, &mut text, term, options)?;
        return Ok(machine.unify(string, machine.store.string(&text)));
    }
    let text = string_text(machine, string)?.into_owned();
    ReadRequest::of(machine, options)?.answer_from_text(machine, term, &text)
}

/// `atom_to_term(+Atom, -Term, -Names)`
fn atom_to_term(machine: &mut Machine, [atom, term, names]: [Term; 3]) -> Outcome {
    machine.check_list_result(names)?;
    let read = read(machine, atom)?;
    let pairs = variable_names(machine, read, |_| true);
    Ok(machine.unify(term, read.unwrap_or(atoms::END_OF_FILE.into())) && machine.unify(names, pairs))
}

fn read(machine: &mut Machine, source: Term) -> Result<Option<Term>> {
    let text = any_text(machine, source)?.into_owned();
    read_first(machine, &text)
}
