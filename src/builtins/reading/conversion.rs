//! `char_conversion/2`: characters that the reader takes for others, outside quotes and while a flag is on.

use std::collections::BTreeMap;

use crate::builtins::text::{character_atom, only_character};
use crate::machine::{Builtin, Error, Machine, Next, Outcome, Result, State, control, det};
use crate::syntax::{ReadOptions, Reader, Reading, SyntaxError, convert_unquoted};
use crate::term::{Store, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("char_conversion", char_conversion).in_library().only_if(|policies| policies.has_iso_flags),
    control!("current_char_conversion", current_char_conversion)
        .in_library()
        .only_if(|policies| policies.has_iso_flags),
];

/// Each character that is read as another.
#[derive(Clone, Default)]
pub struct Conversions(pub BTreeMap<char, char>);

impl State for Conversions {}

/// What the reader is to apply now.
#[inline]
pub fn in_force(machine: &mut Machine) -> Conversions {
    if machine.flags.converts_characters { machine.state::<Conversions>().clone() } else { Conversions::default() }
}

impl Conversions {
    fn of(&self, character: char) -> char {
        self.0.get(&character).copied().unwrap_or(character)
    }

    /// [`Reader::read`] on the converted text, with offsets into `text` as it is.
    #[inline]
    pub fn read(
        &self,
        reader: &mut Reader,
        store: &mut Store,
        text: &str,
        complete: bool,
        options: &ReadOptions,
    ) -> Reading {
        if self.0.is_empty() {
            return reader.read(store, text, complete, options);
        }
        let converted = convert_unquoted(text, options.policies, |character| self.of(character));
        let back = |offset: usize| {
            text.char_indices().nth(converted[..offset].chars().count()).map_or(text.len(), |(at, _)| at)
        };
        match reader.read(store, &converted, complete, options) {
            Reading::Term { term, start, end, consumed } => {
                Reading::Term { term, start: back(start), end: back(end), consumed: back(consumed) }
            }
            Reading::Error { error, consumed } => {
                Reading::Error { error: SyntaxError { offset: back(error.offset), ..error }, consumed: back(consumed) }
            }
            Reading::End { consumed } => Reading::End { consumed: back(consumed) },
            Reading::NeedMore => Reading::NeedMore,
        }
    }
}

fn character(machine: &Machine, term: Term) -> Result<char> {
    only_character(machine, term).ok_or_else(|| Error::wrong_type("character", term))
}

/// `char_conversion(+From, +To)`
fn char_conversion(machine: &mut Machine, [from, to]: [Term; 2]) -> Outcome {
    let (from, to) = (character(machine, from)?, character(machine, to)?);
    let Conversions(table) = machine.state();
    if from == to {
        table.remove(&from)
    } else {
        table.insert(from, to)
    };
    Ok(true)
}

/// `current_char_conversion(?From, ?To)`: an unbound `From` goes through Latin-1 and all that is converted.
fn current_char_conversion(machine: &mut Machine, pair: [Term; 2]) -> Next {
    let [from, to] = pair.map(|term| (!term.is_unbound()).then(|| character(machine, term)).transpose());
    let (from, _, table) = (from?, to?, machine.state::<Conversions>().clone());
    let all = || ('\0'..='ÿ').chain(table.0.keys().copied().filter(|&other| other > 'ÿ')).collect();
    let solution = |character: char| {
        let [from, to] = [character, table.of(character)].map(|character| character_atom(machine, character));
        machine.store.cons(from, to)
    };
    let solutions: Vec<Term> = from.map_or_else(all, |from| vec![from]).into_iter().map(solution).collect();
    machine.unify_each(machine.store.cons(pair[0], pair[1]), solutions)
}
