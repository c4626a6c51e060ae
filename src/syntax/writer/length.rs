//! Giving up on a long text. A small term whose parts are shared can have a text that no memory holds.

use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use super::Writer;
use crate::term::{Address, Compound, Cyclic, Resource, Store, Term, View, atoms, exhausted};

/// After this many bytes, and again and again, the writer considers giving up.
pub const REVIEW_STEP: usize = 1 << 18;
/// Measuring this many compound terms costs about as much as writing one step.
const MOST_MEASURED: usize = 1 << 14;

/// Why a term was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unwritten {
    Cyclic,
    Interrupted,
}

impl From<Cyclic> for Unwritten {
    fn from(_: Cyclic) -> Unwritten {
        Unwritten::Cyclic
    }
}

/// In bytes: half of what the heap can hold, since the text may be copied once.
pub fn longest_text(store: &Store) -> usize {
    (store.capacity() * size_of::<Term>() / 2).max(16 << 20)
}

impl Writer<'_> {
    /// Gives up if the text of `root` is too long, or is sure to become so, or if Ctrl-C was pressed.
    #[cold]
    pub(super) fn review(&mut self, root: Term) -> Result<(), Unwritten> {
        let is_first = self.review == self.start + REVIEW_STEP;
        if self.out.len() > self.limit
            || is_first && is_surely_longer(self.store, root, self.limit - self.start)
            || self.out.try_reserve(2 * REVIEW_STEP).is_err()
        {
            self.out.truncate(self.start);
            self.out.shrink_to_fit();
            exhausted(Resource::Heap);
        }
        if self.store.interrupted.load(Ordering::Relaxed) {
            self.out.truncate(self.start);
            return Err(Unwritten::Interrupted);
        }
        self.review = self.limit.min(self.out.len() + REVIEW_STEP);
        Ok(())
    }
}

/// Counts the names of atoms, and a byte for each compound term, but looks at a shared part only once.
fn is_surely_longer(store: &Store, root: Term, limit: usize) -> bool {
    // A part on the path has no length yet.
    let mut lengths: FxHashMap<Address, Option<usize>> = FxHashMap::default();
    // Each with the number of its arguments that were measured, and the total before it.
    let mut path: Vec<(Compound, usize, usize)> = Vec::new();
    let (mut next, mut total) = (root, 0);
    while total <= limit && lengths.len() < MOST_MEASURED {
        total += match store.view(next) {
            View::Compound(compound) => match lengths.get(&compound.place) {
                Some(&Some(length)) => length,
                Some(None) => return false,
                None => {
                    lengths.insert(compound.place, None);
                    path.push((compound, 0, total));
                    1
                }
            },
            View::Atom(atom) if atom != atoms::NIL => store.atoms.text(atom).len(),
            View::String(text) => text.as_str().len(),
            _ => 0,
        };
        while let Some((compound, _, before)) = path.pop_if(|(compound, measured, _)| *measured == compound.arity()) {
            lengths.insert(compound.place, Some(total - before));
        }
        let Some((compound, measured, _)) = path.last_mut() else { break };
        next = compound.argument(*measured);
        *measured += 1;
    }
    total > limit
}
