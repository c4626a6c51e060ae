//! Walking over terms that may be huge, deep, shared or cyclic, without recursion and without a cost for the usual
//! case, in which they are trees.

use std::hash::Hash;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Address, Compound, Store, Term};

/// Notices, in constant space, that a walk has met some node twice. A walk over a tree never does; an endless or
/// exponential one always does, soon. Only then need it start to remember where it has been.
pub struct Revisits<T> {
    steps: usize,
    /// The step at which the checkpoint next moves.
    due: usize,
    checkpoint: Option<T>,
    noticed: bool,
}

impl<T: Copy + PartialEq> Revisits<T> {
    /// Shorter walks are cheap whatever their shape.
    const PATIENCE: usize = 1024;

    #[inline]
    pub fn new() -> Self {
        Revisits { steps: 0, due: Self::PATIENCE, checkpoint: None, noticed: false }
    }

    /// Takes note of `node`, and says whether a revisit has been noticed, now or earlier.
    #[inline]
    pub fn note(&mut self, node: T) -> bool {
        self.steps += 1;
        if self.steps >= Self::PATIENCE {
            self.noticed |= self.checkpoint == Some(node);
            // Brent's method moves the checkpoint at each power of two. A breadth-first walk over `X = f(X, X)` would
            // then take it from the end of a level each time, and might miss the revisit. So the steps grow by half.
            if self.steps == self.due {
                (self.checkpoint, self.due) = (Some(node), self.due + self.due / 2 + 1);
            }
        }
        self.noticed
    }

    /// Whether a walk that needs each node only once can pass over this one. `seen` is its memory.
    #[inline]
    pub fn can_skip(&mut self, node: T, seen: &mut FxHashSet<T>) -> bool
    where
        T: Eq + Hash,
    {
        self.note(node) && !seen.insert(node)
    }
}

/// The term has a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cyclic;

/// For walks that must visit every path of a term, such as writing it: stops those that would never end.
pub struct CycleGuard {
    root: Term,
    revisits: Revisits<Address>,
    cleared: bool,
}

impl CycleGuard {
    #[inline]
    pub fn new(root: Term) -> CycleGuard {
        CycleGuard { root, revisits: Revisits::new(), cleared: false }
    }

    /// To be called for each compound term that the walk enters.
    #[inline]
    pub fn enter(&mut self, store: &Store, compound: Compound) -> Result<(), Cyclic> {
        if !self.cleared && self.revisits.note(compound.place) {
            if store.is_cyclic(self.root) {
                return Err(Cyclic);
            }
            self.cleared = true;
        }
        Ok(())
    }

    /// Whether the term is known to reach some of its parts by several paths.
    pub fn found_sharing(&self) -> bool {
        self.cleared
    }
}

impl Store {
    /// Calls `visit` with `term` and its subterms, resolved, depth first and from the left, until it breaks. A
    /// subterm that is reached by several paths may be passed over after the first time, so the walk always ends.
    pub fn walk<B>(&self, term: Term, mut visit: impl FnMut(Term) -> ControlFlow<B>) -> Option<B> {
        let (mut revisits, mut seen) = (Revisits::new(), FxHashSet::default());
        let mut pending: Vec<(Address, usize)> = Vec::new();
        let (mut next, mut place, mut remaining) = (term, Address::NULL, 0);
        loop {
            let term = self.resolve(next);
            if let ControlFlow::Break(result) = visit(term) {
                return Some(result);
            }
            if term.is_compound() && !revisits.can_skip(term, &mut seen) {
                if remaining > 0 {
                    pending.push((place, remaining));
                }
                let compound = Compound::of(term);
                (place, remaining) = (compound.place, compound.arity());
            }
            if remaining == 0 {
                (place, remaining) = pending.pop()?;
            }
            (next, place, remaining) = (place.get(), place.plus(1), remaining - 1);
        }
    }

    /// Whether `test` holds for `term` or one of its subterms.
    pub fn any_subterm(&self, term: Term, mut test: impl FnMut(Term) -> bool) -> bool {
        self.walk(term, |part| if test(part) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }).is_some()
    }

    pub fn is_ground(&self, term: Term) -> bool {
        !self.any_subterm(term, Term::is_reference)
    }

    /// The variables of a term, each once, in the order in which they first occur.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let (mut variables, mut seen) = (Vec::new(), FxHashSet::default());
        self.walk::<()>(term, |part| {
            if part.is_reference() && seen.insert(part) {
                variables.push(part);
            }
            ControlFlow::Continue(())
        });
        variables
    }

    pub fn is_cyclic(&self, term: Term) -> bool {
        let mut on_path: FxHashMap<Address, bool> = FxHashMap::default();
        let mut path: Vec<(Compound, usize)> = Vec::new();
        let mut next = term;
        loop {
            // A term outside the heap is a ground term of the database, which is never cyclic, so it is not entered.
            let resolved = self.resolve(next);
            if resolved.is_compound() && self.holds(resolved) {
                let compound = Compound::of(resolved);
                match on_path.get(&compound.place) {
                    Some(true) => return true,
                    Some(false) => {}
                    None => {
                        on_path.insert(compound.place, true);
                        path.push((compound, 0));
                    }
                }
            }
            next = loop {
                let Some((compound, index)) = path.last_mut() else { return false };
                if *index < compound.arity() {
                    *index += 1;
                    break compound.argument(*index - 1);
                }
                on_path.insert(compound.place, false);
                path.pop();
            };
        }
    }
}
