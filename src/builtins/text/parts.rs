//! Measuring atoms and strings, joining them and taking them apart. Enumerations are lazy, and their last solution
//! leaves no choice.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use compact_str::CompactString;

use super::ruler::Ruler;
use super::strings::{string_text, with_strings};
use super::{ATOMS, STRINGS, any_text, append, atom_list, make, text_or, unify_atom, unify_text};
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::{ListEnd, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("atom_length", atom_length).in_library(),
    control!("atom_concat", concatenate::<ATOMS>).in_library(),
    det!("atomic_list_concat", join).in_library(),
    det!("atomic_list_concat", join_or_split).in_library(),
    control!("sub_atom", find_part::<ATOMS>).in_library(),
    with_strings(det!("string_length", string_length)),
    with_strings(control!("string_concat", concatenate::<STRINGS>)),
    with_strings(control!("sub_string", find_part::<STRINGS>)),
    with_strings(det!("atomics_to_string", join_to_string)),
    with_strings(det!("atomics_to_string", join_to_string_with)),
];

/// `atom_length(+Atom, ?Length)`
fn atom_length(machine: &mut Machine, [atom, length]: [Term; 2]) -> Outcome {
    let found = match machine.store.text_of(atom) {
        Some(_) => Ruler::of(machine, atom).length,
        None => any_text(machine, atom)?.chars().count(),
    };
    if !length.is_unbound() && machine.integer(length)? < 0 && machine.policies().has_iso_errors {
        return Err(Error::domain("not_less_than_zero", length));
    }
    Ok(machine.unify(length, Term::count(found)))
}

/// `string_length(+Text, ?Length)`
fn string_length(machine: &mut Machine, [text, length]: [Term; 2]) -> Outcome {
    let text = if text.dereference() == Term::NIL { machine.store.string("") } else { text };
    atom_length(machine, [text, length])
}

/// An atom or a string with the text of a constant.
pub(super) fn measurable<const AS_STRING: bool>(machine: &mut Machine, constant: Term) -> Result<Term> {
    if machine.store.text_of(constant).is_some() && !(AS_STRING && constant.dereference() == Term::NIL) {
        return Ok(constant.dereference());
    }
    let text = operand::<AS_STRING>(machine, constant, if AS_STRING { "string" } else { "atom" })?.into_owned();
    Ok(make::<AS_STRING>(machine, &text))
}

/// The text of a constant. To the predicates on strings, `[]` is empty.
#[inline]
fn operand<'a, const AS_STRING: bool>(machine: &'a Machine, term: Term, kind: &'static str) -> Result<Cow<'a, str>> {
    if AS_STRING && term.dereference() == Term::NIL { Ok("".into()) } else { text_or(machine, term, kind) }
}

/// `atom_concat(?Front, ?Back, ?Whole)` and `string_concat(?Front, ?Back, ?Whole)`
fn concatenate<const AS_STRING: bool>(machine: &mut Machine, [front, back, whole]: [Term; 3]) -> Next {
    let kind = if AS_STRING { "atomic" } else { machine.either("atomic", "atom") };
    let text = |term| operand::<AS_STRING>(machine, term, kind);
    let (unknown, rest) = match (front.is_unbound(), back.is_unbound()) {
        (false, false) => {
            let (front, back) = (text(front)?, text(back)?);
            let mut joined = String::with_capacity((front.len() + back.len()).min(4096));
            append(machine, &mut joined, &front);
            append(machine, &mut joined, &back);
            (whole, Some(joined))
        }
        (false, true) => (back, text(whole)?.strip_prefix(&*text(front)?).map(str::to_owned)),
        (true, false) => (front, text(whole)?.strip_suffix(&*text(back)?).map(str::to_owned)),
        (true, true) => {
            let whole = measurable::<AS_STRING>(machine, whole)?;
            return split_at::<AS_STRING>(machine, [front, back, whole, Term::count(0)]);
        }
    };
    Ok(rest.map_or(Ok(false), |rest| unify_text::<AS_STRING>(machine, unknown, &rest))?.into())
}

static SPLIT_AT: [Native; 2] = [native!(split_at::<ATOMS>), native!(split_at::<STRINGS>)];

fn split_at<const AS_STRING: bool>(machine: &mut Machine, [front, back, whole, offset]: [Term; 4]) -> Next {
    let text = machine.name_text(whole)?.to_owned();
    let (before, after) = text.split_at(offset.count_value());
    if let Some(next) = after.chars().next() {
        let offset = Term::count(before.len() + next.len_utf8());
        machine.otherwise(&SPLIT_AT[usize::from(AS_STRING)], &[front, back, whole, offset]);
    }
    let [before, after] = [before, after].map(|part| make::<AS_STRING>(machine, part));
    Ok((machine.unify(front, before) && machine.unify(back, after)).into())
}

fn joined(machine: &Machine, parts: Term, separator: &str) -> Result<String> {
    let (mut text, kind) = (String::with_capacity(32), machine.either("atomic", "text"));
    for (index, part) in machine.list(parts)?.into_iter().enumerate() {
        append(machine, &mut text, if index == 0 { "" } else { separator });
        append(machine, &mut text, &text_or(machine, part, kind)?);
    }
    Ok(text)
}

/// `atomics_to_string(+Parts, ?String)`
fn join_to_string(machine: &mut Machine, [parts, string]: [Term; 2]) -> Outcome {
    join_to_string_with(machine, [parts, Term::NIL, string])
}

/// `atomics_to_string(+Parts, +Separator, ?String)`
fn join_to_string_with(machine: &mut Machine, [parts, separator, string]: [Term; 3]) -> Outcome {
    let text = joined(machine, parts, &string_text(machine, separator)?)?;
    Ok(machine.unify(string, machine.store.string(&text)))
}

/// `atomic_list_concat(+Parts, ?Atom)`
fn join(machine: &mut Machine, [parts, atom]: [Term; 2]) -> Outcome {
    let text = joined(machine, parts, "")?;
    Ok(unify_atom(machine, atom, &text))
}

/// `atomic_list_concat(?Parts, +Separator, ?Atom)`
fn join_or_split(machine: &mut Machine, [parts, separator, atom]: [Term; 3]) -> Outcome {
    let between = any_text(machine, separator)?;
    let mut has_gap = false;
    let end = machine.store.walk_list(parts, |part| has_gap |= part.is_unbound());
    if !has_gap && !matches!(end, ListEnd::Open(_)) {
        let text = joined(machine, parts, &between)?;
        return Ok(unify_atom(machine, atom, &text));
    }
    let (text, between) = (any_text(machine, atom)?.into_owned(), CompactString::from(&*between));
    if between.is_empty() {
        return Err(Error::domain("non_empty_atom", separator));
    }
    // A search for one character needs no preparing.
    let pieces = match between.parse::<char>() {
        Ok(character) => atom_list(machine, text.split(character)),
        Err(_) => atom_list(machine, text.split(&*between)),
    };
    Ok(machine.unify(parts, pieces))
}

/// What is known of where a part lies in an atom of `total` characters.
struct Extent {
    total: usize,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
}

impl Extent {
    fn new(machine: &Machine, total: usize, counts: [Term; 3]) -> Result<Extent> {
        let known = |count: Term| {
            let value = (!count.is_unbound()).then(|| machine.integer(count)).transpose()?;
            value
                .map(|value| usize::try_from(value).map_err(|_| Error::domain("not_less_than_zero", count)))
                .transpose()
        };
        Ok(Extent { total, before: known(counts[0])?, length: known(counts[1])?, after: known(counts[2])? })
    }

    /// The positions at which the part can start.
    fn starts(&self) -> Option<RangeInclusive<usize>> {
        let last = self.total.checked_sub(self.length.unwrap_or(0))?.checked_sub(self.after.unwrap_or(0))?;
        match self.before {
            Some(before) => (before <= last).then_some(before..=before),
            None if self.length.is_some() && self.after.is_some() => Some(last..=last),
            None => Some(0..=last),
        }
    }

    /// The lengths that it can have from one of those.
    fn lengths(&self, start: usize) -> RangeInclusive<usize> {
        let only = self.length.or(self.after.map(|after| self.total - after - start));
        only.map_or(0..=self.total - start, |length| length..=length)
    }
}

/// `sub_atom(+Atom, ?Before, ?Length, ?After, ?Part)` and `sub_string/5`
fn find_part<const AS_STRING: bool>(machine: &mut Machine, [whole, before, length, after, part]: [Term; 5]) -> Next {
    let whole = measurable::<AS_STRING>(machine, whole)?;
    let ruler = Ruler::of(machine, whole);
    let mut extent = Extent::new(machine, ruler.length, [before, length, after])?;
    if part.is_unbound() {
        let Some(start) = extent.starts().map(|starts| *starts.start()) else { return Ok(Step::Fail) };
        let [start, size] = [start, *extent.lengths(start).start()].map(Term::count);
        return extract::<AS_STRING>(machine, [whole, before, length, after, part, start, size]);
    }
    let part = measurable::<AS_STRING>(machine, part)?;
    let size = Ruler::of(machine, part).length;
    extent.length = Some(size);
    let Some((start, last)) = extent.starts().map(RangeInclusive::into_inner) else { return Ok(Step::Fail) };
    let (text, wanted) = (machine.name_text(whole)?, machine.name_text(part)?);
    if start == last {
        let is_there = text[ruler.offset(text, start)..].starts_with(wanted);
        return Ok((is_there && place(machine, ruler.length, [before, length, after], start, size)).into());
    }
    let Some(offset) = text.find(wanted) else { return Ok(Step::Fail) };
    let [start, offset] = [text[..offset].chars().count(), offset].map(Term::count);
    occurrence(machine, [whole, before, length, after, part, start, offset])
}

fn place(machine: &Machine, total: usize, counts: [Term; 3], start: usize, size: usize) -> bool {
    let values = [start, size, total - start - size];
    counts.into_iter().zip(values).all(|(count, value)| machine.unify(count, Term::count(value)))
}

static EXTRACT: [Native; 2] = [native!(extract::<ATOMS>), native!(extract::<STRINGS>)];
static OCCURRENCE: Native = native!(occurrence);

/// Gives the part of `size` characters at `start`, and on backtracking the later ones.
fn extract<const AS_STRING: bool>(
    machine: &mut Machine,
    [whole, before, length, after, part, start, size]: [Term; 7],
) -> Next {
    let (start, size) = (start.count_value(), size.count_value());
    let ruler = Ruler::of(machine, whole);
    let extent = Extent::new(machine, ruler.length, [before, length, after])?;
    let next = if extent.lengths(start).contains(&(size + 1)) {
        Some([start, size + 1])
    } else {
        let later = extent.starts().filter(|starts| starts.contains(&(start + 1)));
        later.map(|_| [start + 1, *extent.lengths(start + 1).start()])
    };
    if let Some([start, size]) = next {
        machine.otherwise(
            &EXTRACT[usize::from(AS_STRING)],
            &[whole, before, length, after, part, Term::count(start), Term::count(size)],
        );
    }
    if !place(machine, ruler.length, [before, length, after], start, size) {
        return Ok(Step::Fail);
    }
    let text = machine.name_text(whole)?;
    let text = &text[ruler.offset(text, start)..ruler.offset(text, start + size)];
    if AS_STRING {
        return Ok(machine.unify(part, machine.store.string(text)).into());
    }
    let found = match machine.store.atoms.find(text).ok_or_else(|| text.to_owned()) {
        Ok(known) => known.into(),
        Err(text) => machine.store.atom(&text),
    };
    Ok(machine.unify(part, found).into())
}

/// Gives the place of `part`, which stands at `start` and that many bytes in, and on backtracking its later places.
fn occurrence(machine: &mut Machine, [whole, before, length, after, part, start, offset]: [Term; 7]) -> Next {
    let (start, offset) = (start.count_value(), offset.count_value());
    let (rest, wanted) = (&machine.name_text(whole)?[offset..], machine.name_text(part)?);
    let step = rest.chars().next().map(char::len_utf8);
    if let Some(distance) = step.and_then(|step| Some(step + rest[step..].find(wanted)?)) {
        let [start, offset] = [start + rest[..distance].chars().count(), offset + distance].map(Term::count);
        machine.otherwise(&OCCURRENCE, &[whole, before, length, after, part, start, offset]);
    }
    let [total, size] = [whole, part].map(|text| Ruler::of(machine, text).length);
    Ok(place(machine, total, [before, length, after], start, size).into())
}
