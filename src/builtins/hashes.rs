//! Hashes of terms.
//!
//! A hash is made from the spelling of a term, and never from an address or the number of an atom, so it is the same in
//! every run. The spelling has the subterms in prefix order, each with a letter for its kind:
//!
//! ```text
//! f(X, 1, X)    is    c 3 "f"    v 0    i 1    v 0
//! ```

use rustc_hash::FxHashMap;
use sha1_smol::{Digest, Sha1};

use super::channel::heed_interrupt;
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::term::{Address, Boxed, Compound, CycleGuard, Functor, Store, Tag, Term, mix};

pub const BUILTINS: &[Builtin] = &[
    det!("term_hash", term_hash).extension(),
    det!("term_hash", term_hash_within).extension(),
    det!("variant_sha1", variant_sha1).extension(),
];

/// The range of `term_hash/2`.
const DEFAULT_RANGE: u64 = 1 << 24;
/// `term_hash` looks at no more subterms than this, so it also ends for a cyclic or a heavily shared term.
const MOST_SUBTERMS: usize = 1 << 20;

/// The subterms of `term`, resolved, in prefix order and down to `depth` levels. A part that is reached by several
/// paths comes each time, so that sharing makes no difference. For a cyclic term there may be no end.
fn subterms(store: &Store, term: Term, depth: usize) -> impl Iterator<Item = Term> {
    // Each row of arguments that is not finished has its next place, its remaining length and the levels left for it.
    let (mut root, mut rows) = (Some((term, depth)).filter(|_| depth > 0), Vec::<(Address, usize, usize)>::new());
    std::iter::from_fn(move || {
        let (next, levels) = root.take().or_else(|| {
            let (place, length, levels) = rows.pop()?;
            rows.extend((length > 1).then(|| (place.plus(1), length - 1, levels)));
            Some((place.get(), levels))
        })?;
        let next = store.resolve(next);
        if next.is_compound() && levels > 1 {
            rows.push((Compound::of(next).place, Compound::of(next).arity(), levels - 1));
        }
        Some(next)
    })
}

/// Spells the top of a resolved term that is no variable.
fn spell(store: &Store, term: Term, write: &mut impl FnMut(&[u8])) {
    let mut named = |functor: Functor| {
        let name = store.atoms.text(functor.name());
        write(b"c");
        write(&((functor.arity() as u64) << 40 | name.len() as u64).to_le_bytes());
        write(name.as_bytes());
    };
    match term.tag() {
        Tag::Atom => named(Functor::from_cell(term)),
        Tag::Integer => {
            write(b"i");
            write(&term.small_value().to_le_bytes());
        }
        // Equal numbers and strings have equal words, of which the first gives the kind and the length.
        Tag::Boxed => {
            write(b"b");
            Boxed::of(term).cells().for_each(|cell| write(&cell.bits().to_le_bytes()));
        }
        _ => named(Compound::of(term).functor),
    }
}

/// A hash below `range` of the top `depth` levels of `term`, unless there is a variable in them.
fn hash_within(store: &Store, term: Term, depth: usize, range: u64) -> Option<Term> {
    let mut hash = 0;
    for part in subterms(store, term, depth).take(MOST_SUBTERMS) {
        if part.is_reference() {
            return None;
        }
        spell(store, part, &mut |bytes| {
            for chunk in bytes.chunks(8) {
                hash = mix(hash, chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
            }
        });
    }
    Some(store.integer((hash % range) as i64))
}

/// `term_hash(?Term, -Hash)`: leaves `Hash` unbound unless the term is ground.
fn term_hash(machine: &mut Machine, [term, hash]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    let value = store.is_ground(term).then(|| hash_within(store, term, usize::MAX, DEFAULT_RANGE)).flatten();
    Ok(value.is_none_or(|value| machine.unify(hash, value)))
}

/// `term_hash(?Term, +Depth, +Range, -Hash)`: a negative depth sets no limit.
fn term_hash_within(machine: &mut Machine, [term, depth, range, hash]: [Term; 4]) -> Outcome {
    let depth = usize::try_from(machine.integer(depth)?).unwrap_or(usize::MAX);
    let size = u64::try_from(machine.integer(range)?).ok().filter(|&size| size > 0);
    let size = size.ok_or_else(|| Error::domain("not_less_than_one", range))?;
    Ok(hash_within(&machine.store, term, depth, size).is_none_or(|value| machine.unify(hash, value)))
}

/// A digest that two terms have in common just if they are variants. They must have no cycle and no attributes.
pub fn variant_digest(machine: &Machine, term: Term) -> Result<Digest> {
    let store = &machine.store;
    let (mut sha, mut guard, mut numbers) = (Sha1::new(), CycleGuard::new(term), FxHashMap::<Term, u64>::default());
    for part in subterms(store, term, usize::MAX) {
        if part.is_attributed() {
            return Err(Error::instantiation());
        }
        if part.is_reference() {
            let count = numbers.len() as u64;
            sha.update(b"v");
            sha.update(&numbers.entry(part).or_insert(count).to_le_bytes());
            continue;
        }
        if part.is_compound() {
            guard.enter(store, Compound::of(part)).map_err(|_| Error::wrong_type("acyclic_term", term))?;
            // With shared parts, even a small term may take for ever.
            heed_interrupt(machine)?;
        }
        spell(store, part, &mut |bytes| sha.update(bytes));
    }
    Ok(sha.digest())
}

/// `variant_sha1(?Term, -Hash)`: an atom of 40 hexadecimal digits.
fn variant_sha1(machine: &mut Machine, [term, hash]: [Term; 2]) -> Outcome {
    let digits = variant_digest(machine, term)?.to_string();
    let digits = machine.store.atom(&digits);
    Ok(machine.unify(hash, digits))
}
