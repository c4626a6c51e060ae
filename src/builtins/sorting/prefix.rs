//! Integers that sort as terms do. Of two keys, the one with the lower prefix comes first; equal prefixes decide
//! nothing, unless they are *exact*: then the keys are identical.
//!
//! ```text
//! word      kind (2 bits) | the leading bits of an address, a number or a text | 1 if not exact
//! ```

use crate::machine::Machine;
use crate::term::{Atom, Store, Term, View};

/// The words for the first two parts of a key in which the keys of a list can differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Prefix(u64, u64);

impl Prefix {
    #[inline]
    pub fn rank(self) -> u128 {
        u128::from(self.0) << 64 | u128::from(self.1)
    }
}

/// What all the keys of a list have in common, which their prefixes can leave out.
#[derive(Clone, Copy)]
pub struct Shape {
    /// For this many levels, by way of first arguments, they have the same functors.
    depth: usize,
    /// The arity of the last of those.
    arity: usize,
}

impl Shape {
    const MAX_DEPTH: usize = 4;

    pub fn shared_by(store: &Store, keys: impl Iterator<Item = Term> + Clone) -> Shape {
        let mut shape = Shape { depth: 0, arity: 0 };
        while shape.depth < Shape::MAX_DEPTH {
            let mut functors = keys.clone().map(|key| Some(store.as_compound(shape.parts(store, key).0)?.functor));
            match functors.next().flatten() {
                Some(first) if functors.all(|other| other == Some(first)) => {
                    shape = Shape { depth: shape.depth + 1, arity: first.arity() };
                }
                _ => break,
            }
        }
        shape
    }

    /// The first part of `key` below the shared functors, and the argument after it.
    #[inline]
    fn parts(self, store: &Store, key: Term) -> (Term, Option<Term>) {
        (0..self.depth).fold((key, None), |parts, _| match store.as_compound(parts.0) {
            Some(compound) => (compound.argument(0), (compound.arity() > 1).then(|| compound.argument(1))),
            None => parts,
        })
    }

    #[inline]
    pub fn prefix(self, machine: &Machine, key: Term) -> Prefix {
        let (first, second) = self.parts(&machine.store, key);
        let first = word(machine, first);
        Prefix(first, second.filter(|_| is_exact(first)).map_or(0, |second| word(machine, second)))
    }

    /// Whether all keys with this prefix are identical.
    #[inline]
    pub fn decides(self, prefix: Prefix) -> bool {
        self.depth <= 1 && self.arity <= 2 && is_exact(prefix.0 | prefix.1)
    }
}

const INEXACT: u64 = 1;
const NUMBER: u64 = 1 << 62;
const STRING: u64 = 2 << 62;
const ATOM: u64 = STRING | 1 << 61;
const COMPOUND: u64 = 3 << 62;

fn is_exact(word: u64) -> bool {
    word & INEXACT == 0
}

#[inline]
fn word(machine: &Machine, term: Term) -> u64 {
    /// As reals, integers up to this size have zeros in the bits that a word drops.
    const EXACT_INTEGERS: u64 = 1 << 48;
    if let Some(integer) = term.as_small().filter(|integer| integer.unsigned_abs() <= EXACT_INTEGERS) {
        return NUMBER | position(integer as f64) >> 3 << 1;
    }
    match machine.store.view(term) {
        View::Variable(variable) => (machine.store.variable_number(variable) as u64) << 1,
        // One step down, because a real comes before the integer that equals it.
        View::Number(number) => NUMBER | (position(number.to_real()) - 1) >> 3 << 1 | INEXACT,
        View::String(text) => STRING | leading_bits(text.as_str()),
        View::Atom(name) => ATOM | name_bits(machine, name),
        View::Compound(compound) if machine.policies().has_iso_order => match compound.arity() as u64 {
            arity @ ..32 => COMPOUND | arity << 57 | name_bits(machine, compound.name()) >> 4 | INEXACT,
            _ => u64::MAX,
        },
        View::Compound(compound) if machine.policies().atoms_rank_as_compounds => {
            ATOM | name_bits(machine, compound.name())
        }
        View::Compound(compound) => COMPOUND | name_bits(machine, compound.name()),
    }
}

/// The place of a real among all reals.
#[inline]
fn position(real: f64) -> u64 {
    let (zero, distance) = (1 << 63, real.abs().to_bits());
    match real {
        _ if real.is_nan() => 1,
        ..0.0 => zero - distance,
        _ => zero + distance,
    }
}

fn name_bits(machine: &Machine, name: Atom) -> u64 {
    leading_bits(machine.store.atoms.text(name))
}

fn leading_bits(text: &str) -> u64 {
    let mut bytes = [0; 8];
    bytes.iter_mut().zip(text.bytes()).for_each(|(place, byte)| *place = byte);
    u64::from_be_bytes(bytes) >> 3 | INEXACT
}
