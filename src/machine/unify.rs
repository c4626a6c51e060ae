//! Unification of two terms.
//!
//! Nearly all unifications are small, and plain recursion is the fastest way through those. It has a fixed budget of
//! compound terms, which bounds its depth. What is left after that goes to a loop that copes with any size, any depth
//! and cycles. The occurs check takes the loop from the start.

use rustc_hash::FxHashSet;

use super::Core;
use crate::term::{Address, Boxed, Compound, Molecule, Revisits, Store, Tag, Term};

const BUDGET: u32 = 200;

impl Core {
    /// Unifies two terms. After a failure, some bindings may remain until the machine backtracks.
    #[inline(always)]
    pub fn unify(&self, left: Term, right: Term) -> bool {
        if self.occurs_check { self.unify_with_occurs_check(left, right) } else { unify(&self.store, left, right) }
    }

    /// The first half of [`Core::unify`] without the occurs check. It needs no heap. It decides all cases but that
    /// of two different terms that both have an address, and that of an attributed variable. Those it returns for
    /// [`Core::unify_compounds`].
    #[inline(always)]
    pub fn unify_simply(&self, left: Term, right: Term) -> Result<bool, (Term, Term)> {
        unify_simply(&self.store, left, right)
    }

    #[inline(never)]
    pub fn unify_compounds(&self, left: Term, right: Term) -> bool {
        unify_compounds(&self.store, left, right, &mut { BUDGET })
    }

    pub fn unify_with_occurs_check(&self, left: Term, right: Term) -> bool {
        unify_any(&self.store, left, right, true)
    }

    /// [`Core::unify`] that reads no molecule where it stands. If all have been unfolded before, it makes no terms.
    pub fn unify_unfolded(&self, left: Term, right: Term) -> bool {
        unify_any(&self.store, left, right, self.occurs_check)
    }

    /// Whether two terms would unify. Nothing is bound.
    pub fn unifiable(&self, left: Term, right: Term) -> bool {
        self.store.tentatively(|| self.unify(left, right))
    }
}

#[inline(always)]
fn unify(store: &Store, left: Term, right: Term) -> bool {
    unify_simply(store, left, right)
        .unwrap_or_else(|(left, right)| unify_compounds(store, left, right, &mut { BUDGET }))
}

#[inline(always)]
fn unify_simply(store: &Store, left: Term, right: Term) -> Result<bool, (Term, Term)> {
    let (left, right) = (left.dereference(), right.dereference());
    if left == right {
        return Ok(true);
    }
    if left.has_tag(Tag::Reference) {
        // The younger variable is bound to the older, which is less likely to need trailing.
        if right.has_tag(Tag::Reference) && right.bits() > left.bits() {
            store.bind_plain(right, left)
        } else {
            store.bind_plain(left, right)
        }
        return Ok(true);
    }
    if right.has_tag(Tag::Reference) {
        store.bind_plain(right, left);
        return Ok(true);
    }
    let is_clash = left.is_immediate() && !right.is_attributed() || right.is_immediate() && !left.is_attributed();
    if is_clash { Ok(false) } else { Err((left, right)) }
}

fn unify_compounds(store: &Store, mut left: Term, mut right: Term, budget: &mut u32) -> bool {
    loop {
        if *budget == 0 {
            return unify_any(store, left, right, false);
        }
        *budget -= 1;
        let (mut lefts, mut rights, last);
        if left.has_tag(Tag::List) && right.has_tag(Tag::List) {
            (lefts, rights) = (left.untag(Tag::List), right.untag(Tag::List));
            last = lefts.plus(1);
        } else if left.has_tag(Tag::Structure) && right.has_tag(Tag::Structure) {
            let (one, other) = (Compound::of(left), Compound::of(right));
            if one.functor != other.functor {
                return false;
            }
            (lefts, rights, last) = (one.place, other.place, one.place.plus(one.arity() - 1));
        } else {
            return unify_unlike(store, left, right, budget);
        }
        while lefts < last {
            let pair = unify_simply(store, lefts.get(), rights.get());
            if !pair.unwrap_or_else(|(left, right)| unify_compounds(store, left, right, budget)) {
                return false;
            }
            (lefts, rights) = (lefts.plus(1), rights.plus(1));
        }
        match unify_simply(store, lefts.get(), rights.get()) {
            Ok(outcome) => return outcome,
            Err(pair) => (left, right) = pair,
        }
    }
}

/// Two terms with addresses that are not both list cells or both structures. A molecule is read where it stands.
#[inline(never)]
fn unify_unlike(store: &Store, left: Term, right: Term, budget: &mut u32) -> bool {
    if left.is_attributed() || right.is_attributed() {
        store.unify_attributed(left, right);
        return true;
    }
    if left.has_tag(Tag::Boxed) || right.has_tag(Tag::Boxed) {
        return same_box(left, right);
    }
    let functor = |term: Term| {
        if term.has_tag(Tag::Molecule) { Molecule::of(term).skeleton().functor() } else { Compound::of(term).functor }
    };
    let argument = |term: Term, index| {
        if term.has_tag(Tag::Molecule) {
            store.argument_of(Molecule::of(term), index)
        } else {
            Compound::of(term).argument(index)
        }
    };
    functor(left) == functor(right)
        && (0..functor(left).arity()).all(|index| {
            let pair = unify_simply(store, argument(left, index), argument(right, index));
            pair.unwrap_or_else(|(left, right)| unify_compounds(store, left, right, budget))
        })
}

fn same_box(left: Term, right: Term) -> bool {
    left.has_tag(Tag::Boxed) && right.has_tag(Tag::Boxed) && Boxed::of(left).equals(Boxed::of(right))
}

#[inline(never)]
fn unify_any(store: &Store, mut left: Term, mut right: Term, occurs_check: bool) -> bool {
    let (mut revisits, mut seen) = (Revisits::new(), FxHashSet::default());
    let mut pending: Vec<(Address, Address, usize)> = Vec::new();
    let (mut lefts, mut rights, mut remaining) = (Address::NULL, Address::NULL, 0);
    loop {
        (left, right) = (store.resolve(left), store.resolve(right));
        let occurs = |variable: Term, term: Term| {
            variable.is_reference()
                && term.is_compound()
                && store.holds(term)
                && store.any_subterm(term, |part| part == variable)
        };
        if occurs_check && (occurs(left, right) || occurs(right, left)) {
            return false;
        }
        match unify_simply(store, left, right) {
            Ok(false) => return false,
            Ok(true) => {}
            Err(_) if left.is_attributed() || right.is_attributed() => store.unify_attributed(left, right),
            Err(_) if same_box(left, right) => {}
            // Shared ground terms are equal only if they are the same.
            Err(_) if !left.is_compound() || !right.is_compound() || !store.holds(left) && !store.holds(right) => {
                return false;
            }
            Err(_) if revisits.can_skip((left, right), &mut seen) => {}
            Err(_) => {
                let (one, other) = (Compound::of(left), Compound::of(right));
                if one.functor != other.functor {
                    return false;
                }
                if remaining > 0 {
                    pending.push((lefts, rights, remaining));
                }
                (lefts, rights, remaining) = (one.place, other.place, one.arity());
            }
        }
        if remaining == 0 {
            let Some(row) = pending.pop() else { return true };
            (lefts, rights, remaining) = row;
        }
        (left, right) = (lefts.get(), rights.get());
        (lefts, rights, remaining) = (lefts.plus(1), rights.plus(1), remaining - 1);
    }
}
