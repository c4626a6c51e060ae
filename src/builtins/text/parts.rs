//! Measuring atoms, joining them and taking them apart. Enumerations are lazy, and their last solution leaves no
//! choice.

use std::ops::RangeInclusive;

use super::ruler::Ruler;
use super::{any_text, append, atom_list, constant_text, unify_atom, unify_text};
use crate::machine::{Builtin, Error, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::{Atom, ListEnd, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("atom_length", atom_length).in_library(),
    control!("atom_concat", atom_concat).in_library(),
    det!("atomic_list_concat", join).in_library(),
    det!("atomic_list_concat", join_or_split).in_library(),
    control!("sub_atom", sub_atom).in_library(),
];

/// `atom_length(+Atom, ?Length)`
fn atom_length(machine: &mut Machine, [atom, length]: [Term; 2]) -> Outcome {
    let found = match atom.as_atom() {
        Some(atom) => Ruler::of(machine, atom).length,
        None => any_text(machine, atom)?.chars().count(),
    };
    if !length.is_unbound() {
        machine.integer(length)?;
    }
    Ok(machine.unify(length, Term::count(found)))
}

/// The atom that is spelled like a constant.
fn atom_for(machine: &mut Machine, constant: Term) -> Result<Atom> {
    if let Some(atom) = constant.as_atom() {
        return Ok(atom);
    }
    let text = constant_text(machine, constant).map_err(|_| Error::wrong_type("atom", constant))?.into_owned();
    Ok(machine.store.atoms.intern(&text))
}

/// `atom_concat(?Front, ?Back, ?Whole)`
fn atom_concat(machine: &mut Machine, [front, back, whole]: [Term; 3]) -> Next {
    let text = |term| constant_text(machine, term);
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
            let whole = atom_for(machine, whole)?;
            return split_at(machine, [front, back, whole.into(), Term::count(0)]);
        }
    };
    Ok(rest.map_or(Ok(false), |rest| unify_text(machine, unknown, &rest))?.into())
}

static SPLIT_AT: Native = native!(split_at);

fn split_at(machine: &mut Machine, [front, back, whole, offset]: [Term; 4]) -> Next {
    let text = machine.atom_text(whole)?.to_owned();
    let (before, after) = text.split_at(offset.count_value());
    if let Some(next) = after.chars().next() {
        machine.otherwise(&SPLIT_AT, &[front, back, whole, Term::count(before.len() + next.len_utf8())]);
    }
    Ok((unify_atom(machine, front, before) && unify_atom(machine, back, after)).into())
}

fn joined(machine: &Machine, parts: Term, separator: &str) -> Result<String> {
    let mut text = String::with_capacity(32);
    for (index, part) in machine.list(parts)?.into_iter().enumerate() {
        append(machine, &mut text, if index == 0 { "" } else { separator });
        append(machine, &mut text, &constant_text(machine, part)?);
    }
    Ok(text)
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
    let (text, between) = (any_text(machine, atom)?.into_owned(), between.into_owned());
    if between.is_empty() {
        return Err(Error::domain("non_empty_atom", separator));
    }
    let pieces = atom_list(machine, text.split(&between));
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

/// `sub_atom(+Atom, ?Before, ?Length, ?After, ?Part)`
fn sub_atom(machine: &mut Machine, [whole, before, length, after, part]: [Term; 5]) -> Next {
    let atom = atom_for(machine, whole)?;
    let ruler = Ruler::of(machine, atom);
    let mut extent = Extent::new(machine, ruler.length, [before, length, after])?;
    if part.is_unbound() {
        let Some(start) = extent.starts().map(|starts| *starts.start()) else { return Ok(Step::Fail) };
        let [start, size] = [start, *extent.lengths(start).start()].map(Term::count);
        return extract(machine, [atom.into(), before, length, after, part, start, size]);
    }
    let part = atom_for(machine, part)?;
    let size = Ruler::of(machine, part).length;
    extent.length = Some(size);
    let Some((start, last)) = extent.starts().map(RangeInclusive::into_inner) else { return Ok(Step::Fail) };
    let (text, wanted) = (machine.store.atoms.text(atom), machine.store.atoms.text(part));
    if start == last {
        let is_there = text[ruler.offset(text, start)..].starts_with(wanted);
        return Ok((is_there && place(machine, ruler.length, [before, length, after], start, size)).into());
    }
    let Some(offset) = text.find(wanted) else { return Ok(Step::Fail) };
    let [start, offset] = [text[..offset].chars().count(), offset].map(Term::count);
    occurrence(machine, [atom.into(), before, length, after, part.into(), start, offset])
}

fn place(machine: &Machine, total: usize, counts: [Term; 3], start: usize, size: usize) -> bool {
    let values = [start, size, total - start - size];
    counts.into_iter().zip(values).all(|(count, value)| machine.unify(count, Term::count(value)))
}

static EXTRACT: Native = native!(extract);
static OCCURRENCE: Native = native!(occurrence);

/// Gives the part of `size` characters at `start`, and on backtracking the later ones.
fn extract(machine: &mut Machine, [whole, before, length, after, part, start, size]: [Term; 7]) -> Next {
    let (atom, start, size) = (machine.atom(whole)?, start.count_value(), size.count_value());
    let ruler = Ruler::of(machine, atom);
    let extent = Extent::new(machine, ruler.length, [before, length, after])?;
    let next = if extent.lengths(start).contains(&(size + 1)) {
        Some([start, size + 1])
    } else {
        let later = extent.starts().filter(|starts| starts.contains(&(start + 1)));
        later.map(|_| [start + 1, *extent.lengths(start + 1).start()])
    };
    if let Some([start, size]) = next {
        machine.otherwise(&EXTRACT, &[whole, before, length, after, part, Term::count(start), Term::count(size)]);
    }
    if !place(machine, ruler.length, [before, length, after], start, size) {
        return Ok(Step::Fail);
    }
    let text = machine.store.atoms.text(atom);
    let text = &text[ruler.offset(text, start)..ruler.offset(text, start + size)];
    let found = match machine.store.atoms.find(text).ok_or_else(|| text.to_owned()) {
        Ok(known) => known.into(),
        Err(text) => machine.store.atom(&text),
    };
    Ok(machine.unify(part, found).into())
}

/// Gives the place of `part`, which stands at `start` and that many bytes in, and on backtracking its later places.
fn occurrence(machine: &mut Machine, [whole, before, length, after, part, start, offset]: [Term; 7]) -> Next {
    let (start, offset) = (start.count_value(), offset.count_value());
    let (rest, wanted) = (&machine.atom_text(whole)?[offset..], machine.atom_text(part)?);
    let step = rest.chars().next().map(char::len_utf8);
    if let Some(distance) = step.and_then(|step| Some(step + rest[step..].find(wanted)?)) {
        let [start, offset] = [start + rest[..distance].chars().count(), offset + distance].map(Term::count);
        machine.otherwise(&OCCURRENCE, &[whole, before, length, after, part, start, offset]);
    }
    let total = Ruler::of(machine, machine.atom(whole)?).length;
    let size = Ruler::of(machine, machine.atom(part)?).length;
    Ok(place(machine, total, [before, length, after], start, size).into())
}
