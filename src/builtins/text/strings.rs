//! The predicates that convert strings, split them and look into them. Each takes any text, and `[]` as the empty one.

use std::borrow::Cow;

use super::parts::measurable;
use super::ruler::Ruler;
use super::{STRINGS, any_text, list_text, spelling, text_as};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, control, det};
use crate::syntax::{Style, TextForm, parse_number};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    with_strings(det!("string_chars", string_chars)),
    with_strings(det!("string_codes", string_codes)),
    with_strings(det!("string_to_list", string_codes)),
    with_strings(control!("string_code", string_code)),
    with_strings(det!("get_string_code", get_string_code)),
    with_strings(det!("atom_string", atom_string)),
    with_strings(det!("string_to_atom", string_to_atom)),
    with_strings(det!("number_string", number_string)),
    with_strings(det!("text_to_string", text_to_string)),
    with_strings(det!("split_string", split_string)),
];

/// Marks a built-in that a dialect has only if it has strings.
pub const fn with_strings(builtin: Builtin) -> Builtin {
    builtin.in_library().only_if(|policies| policies.has_strings)
}

/// Like [`any_text`], but `[]` is empty.
pub fn string_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    if term.dereference() == Term::NIL { Ok("".into()) } else { any_text(machine, term) }
}

/// Like [`string_text`], but refuses a number.
pub fn proper_text(machine: &Machine, term: Term) -> Result<Cow<'_, str>> {
    if term.as_number().is_some() { Err(Error::wrong_type("text", term)) } else { string_text(machine, term) }
}

/// `string_chars(?String, ?Chars)`
fn string_chars(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    string_and_list(machine, arguments, TextForm::Chars)
}

/// `string_codes(?String, ?Codes)`
fn string_codes(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    string_and_list(machine, arguments, TextForm::Codes)
}

fn string_and_list(machine: &mut Machine, [string, list]: [Term; 2], form: TextForm) -> Outcome {
    if string.is_unbound() {
        return Ok(machine.unify(string, machine.store.string(&list_text(machine, list)?)));
    }
    let text = string_text(machine, string)?.into_owned();
    if machine.store.is_ground(list) {
        return Ok(has_text(machine, list, &text));
    }
    super::conversion::unify_list(machine, list, form, &text)
}

/// Whether `term` is a text of any form that says the same as `text`.
fn has_text(machine: &Machine, term: Term, text: &str) -> bool {
    string_text(machine, term).is_ok_and(|own| own == text)
}

fn unify_string(machine: &Machine, term: Term, text: &str) -> bool {
    if term.is_unbound() { machine.unify(term, machine.store.string(text)) } else { has_text(machine, term, text) }
}

/// The code at an `index` that counts from 1, if there is one, and the length of `text`.
fn code_at(machine: &mut Machine, index: usize, text: Term) -> Result<(Option<Term>, usize)> {
    let text = match machine.store.as_compound(text) {
        Some(_) => machine.store.string(&string_text(machine, text)?),
        None => measurable::<STRINGS>(machine, text)?,
    };
    let (ruler, text) = (Ruler::of(machine, text), machine.name_text(text)?);
    let position = index.checked_sub(1).filter(|&position| position < ruler.length);
    let character = position.and_then(|position| text[ruler.offset(text, position)..].chars().next());
    Ok((character.map(|character| Term::small(character as i64)), ruler.length))
}

/// `string_code(?Index, +Text, ?Code)`: fails for an index outside the text.
fn string_code(machine: &mut Machine, [index, text, code]: [Term; 3]) -> Next {
    if index.is_unbound() {
        let (store, text) = (&machine.store, string_text(machine, text)?);
        let pair = |(index, character): (usize, char)| store.cons(Term::count(index), Term::small(character as i64));
        let pairs: Vec<Term> = (1..).zip(text.chars()).map(pair).collect();
        return machine.unify_each(store.cons(index, code), pairs);
    }
    let (found, _) = code_at(machine, machine.natural(index)?, text)?;
    Ok(found.is_some_and(|found| machine.unify(code, found)).into())
}

/// `get_string_code(+Index, +Text, ?Code)`
fn get_string_code(machine: &mut Machine, [index, text, code]: [Term; 3]) -> Outcome {
    let (found, length) = code_at(machine, machine.integer(index)?.try_into().unwrap_or(0), text)?;
    let Some(found) = found else {
        let [range, error] = ["range", "domain_error"].map(|name| machine.store.atoms.intern(name));
        let range = machine.store.compound(range, &[Term::count(1), Term::count(length)]);
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Term(machine.store.compound(error, &[range, index]))));
    };
    Ok(machine.unify(code, found))
}

/// `atom_string(?Atom, ?String)`
fn atom_string(machine: &mut Machine, [atom, string]: [Term; 2]) -> Outcome {
    if !atom.is_unbound() {
        return Ok(unify_string(machine, string, &any_text(machine, atom)?));
    }
    let text = string_text(machine, string)?.into_owned();
    let made = text_as(machine, TextForm::Atom, &text, Term::NIL);
    Ok(machine.unify(atom, made))
}

/// `string_to_atom(?String, ?Atom)`
fn string_to_atom(machine: &mut Machine, [string, atom]: [Term; 2]) -> Outcome {
    atom_string(machine, [atom, string])
}

/// `number_string(?Number, ?String)`: fails for a text that is no number.
fn number_string(machine: &mut Machine, [number, string]: [Term; 2]) -> Outcome {
    if string.is_unbound() {
        let value = number.as_number().ok_or_else(|| Error::wrong_type("number", number))?;
        return Ok(machine.unify(string, machine.store.string(&spelling(machine, &value, Style::Iso))));
    }
    let value = parse_number(&proper_text(machine, string)?, machine.policies());
    Ok(value.is_some_and(|value| machine.unify(number, machine.store.number(&value))))
}

/// `text_to_string(+Text, ?String)`
fn text_to_string(machine: &mut Machine, [text, string]: [Term; 2]) -> Outcome {
    Ok(unify_string(machine, string, &proper_text(machine, text)?))
}

/// `split_string(+Text, +Separators, +Padding, -Parts)`
fn split_string(machine: &mut Machine, [text, separators, padding, parts]: [Term; 4]) -> Outcome {
    let (text, separators, padding) =
        (proper_text(machine, text)?, proper_text(machine, separators)?, proper_text(machine, padding)?);
    let (is_separator, is_padding) = (|next| separators.contains(next), |next: char| padding.contains(next));
    let mut rest = Some(text.trim_matches(is_padding));
    let fields = std::iter::from_fn(|| {
        let text = rest.take()?;
        let Some((end, separator)) = text.char_indices().find(|&(_, next)| is_separator(next)) else {
            return Some(text);
        };
        // A separator that is padding too takes the padding after it along, so a run of blanks is one separator.
        let after = &text[end + separator.len_utf8()..];
        rest = Some(if is_padding(separator) { after.trim_start_matches(is_padding) } else { after });
        Some(&text[..end])
    });
    let strings = machine.store.list(fields.map(|field| machine.store.string(field.trim_matches(is_padding))));
    Ok(machine.unify(parts, strings))
}
