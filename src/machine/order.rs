//! Comparing terms: their order, identity, and being variants of each other.
//!
//! Variables come before numbers, numbers before atoms, and atoms before compound terms. Those compare by name, then
//! by arguments from the left, and then the shorter comes first. In the classic dialect an atom ranks as a compound
//! term without arguments. In ISO's order the arity comes before the name, and strings lie between numbers and atoms.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Core;
use crate::term::{Address, Atom, Boxed, Compound, Number, Revisits, Tag, Term};

/// So many compound terms are compared by recursion.
const BUDGET: u32 = 50;

/// What to do where HU-Prolog's order ranks different terms alike: two variables, `1` and `1.0`, or atoms of one name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    /// They are equal, as for `@=`.
    Keep,
    /// The older variable, the real and the older atom come first, so that only identical terms are equal.
    Break,
}

/// The arguments of two compound terms that are still to be compared, and the verdict if they are all equal.
#[derive(Clone, Copy)]
struct Row {
    lefts: Address,
    rights: Address,
    remaining: usize,
    lengths: Ordering,
}

impl Core {
    #[inline]
    pub fn compare(&self, left: Term, right: Term, ties: Ties) -> Ordering {
        self.compare_alike(left, right, &mut { BUDGET }).unwrap_or_else(|| self.compare_any(left, right, ties))
    }

    /// Most terms that are compared are small and of one form, like the keys of a tree. This decides for those, on
    /// which all dialects agree.
    #[inline(always)]
    fn compare_alike(&self, left: Term, right: Term, budget: &mut u32) -> Option<Ordering> {
        let (left, right) = (left.dereference(), right.dereference());
        if left == right || left.both_small(right) {
            return Some((left.bits() as i64).cmp(&(right.bits() as i64)));
        }
        self.compare_alike_tops(left, right, budget)
    }

    fn compare_alike_tops(&self, left: Term, right: Term, budget: &mut u32) -> Option<Ordering> {
        match (left.tag(), right.tag()) {
            (Tag::Atom, Tag::Atom) => {
                Some(self.compare_names(left.name()?, right.name()?)).filter(|order| order.is_ne())
            }
            (Tag::List, Tag::List) | (Tag::Structure, Tag::Structure) => {
                let (one, other) = (Compound::of(left), Compound::of(right));
                *budget = budget.checked_sub(1).filter(|_| one.functor == other.functor)?;
                for index in 0..one.arity() {
                    let verdict = self.compare_alike(one.argument(index), other.argument(index), budget)?;
                    if verdict.is_ne() {
                        return Some(verdict);
                    }
                }
                Some(Ordering::Equal)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn compare_any(&self, left: Term, right: Term, ties: Ties) -> Ordering {
        self.compare_with(left, right, true, |left, right| self.compare_tops(left, right, ties))
    }

    /// `==`.
    #[inline]
    pub fn identical(&self, left: Term, right: Term) -> bool {
        let (left, right) = (left.dereference(), right.dereference());
        let is_simple = |term: Term| term.is_immediate() || term.is_reference();
        left == right
            || !is_simple(left) && !is_simple(right) && self.compare_with(left, right, true, same_tops).is_eq()
    }

    /// `=@=`: whether the terms are the same but for a renaming of their variables.
    pub fn are_variants(&self, left: Term, right: Term) -> bool {
        let (mut forwards, mut backwards) = (FxHashMap::default(), FxHashMap::default());
        let tops = |left: Term, right: Term| {
            if !left.is_reference() || !right.is_reference() {
                return same_tops(left, right);
            }
            let consistent =
                *forwards.entry(left).or_insert(right) == right && *backwards.entry(right).or_insert(left) == left;
            if consistent { Ordering::Equal } else { Ordering::Less }
        };
        self.compare_with(left, right, false, tops).is_eq()
    }

    /// Walks two terms in step, and returns the first verdict of `tops` that is not `Equal`. If `reflexive`, a term
    /// equals itself unseen. A pair that comes round again counts as equal, so the walk ends on cyclic terms.
    #[inline(always)]
    fn compare_with(
        &self,
        mut left: Term,
        mut right: Term,
        reflexive: bool,
        mut tops: impl FnMut(Term, Term) -> Ordering,
    ) -> Ordering {
        let (mut revisits, mut seen) = (Revisits::new(), FxHashSet::default());
        let mut pending: Vec<Row> = Vec::new();
        let mut row = Row { lefts: Address::NULL, rights: Address::NULL, remaining: 0, lengths: Ordering::Equal };
        loop {
            (left, right) = (self.store.resolve(left), self.store.resolve(right));
            if left != right || !reflexive && self.store.holds(left) {
                let verdict = tops(left, right);
                if verdict.is_ne() {
                    return verdict;
                }
                if left.is_compound() && right.is_compound() && !revisits.can_skip((left, right), &mut seen) {
                    if row.remaining > 0 || row.lengths.is_ne() {
                        pending.push(row);
                    }
                    let (one, other) = (Compound::of(left), Compound::of(right));
                    let (remaining, lengths) = (one.arity().min(other.arity()), one.arity().cmp(&other.arity()));
                    row = Row { lefts: one.place, rights: other.place, remaining, lengths };
                }
            }
            while row.remaining == 0 {
                match pending.pop() {
                    Some(outer) if row.lengths.is_eq() => row = outer,
                    _ => return row.lengths,
                }
            }
            (left, right) = (row.lefts.get(), row.rights.get());
            row = Row { lefts: row.lefts.plus(1), rights: row.rights.plus(1), remaining: row.remaining - 1, ..row };
        }
    }

    /// Compares two resolved terms without looking at their arguments.
    #[inline(always)]
    fn compare_tops(&self, left: Term, right: Term, ties: Ties) -> Ordering {
        if left.both_small(right) {
            return left.small_value().cmp(&right.small_value());
        }
        let tie = |broken: Ordering| if ties == Ties::Break { broken } else { Ordering::Equal };
        let name = |term: Term| if term.is_compound() { Some(Compound::of(term).name()) } else { term.as_atom() };
        if let (Some(one), Some(other)) = (name(left), name(right)) {
            let kinds = left.is_compound().cmp(&right.is_compound());
            let names = || self.compare_names(one, other).then(tie(one.index().cmp(&other.index())));
            let arity = |term: Term| if term.is_compound() { Compound::of(term).arity() } else { 0 };
            return match self.policies() {
                policies if policies.atoms_rank_as_compounds => names().then(kinds),
                policies if policies.has_iso_order => arity(left).cmp(&arity(right)).then_with(names),
                _ => kinds.then_with(names),
            };
        }
        if let (Some(one), Some(other)) = (left.as_number(), right.as_number()) {
            return one.compare(&other).then(tie(match (one, other) {
                (Number::Real(one), Number::Real(other)) => one.total_cmp(&other),
                (Number::Real(_), _) => Ordering::Less,
                (_, Number::Real(_)) => Ordering::Greater,
                _ => Ordering::Equal,
            }));
        }
        if let (Some(one), Some(other)) = (left.as_string(), right.as_string()) {
            return one.as_str().cmp(other.as_str());
        }
        let rank = |term: Term| [term.is_reference(), term.is_number(), name(term).is_none()].map(|holds| !holds);
        rank(left).cmp(&rank(right)).then(tie(left.address().cmp(&right.address())))
    }

    #[inline(always)]
    fn compare_names(&self, one: Atom, other: Atom) -> Ordering {
        if one == other { Ordering::Equal } else { self.store.atoms.text(one).cmp(self.store.atoms.text(other)) }
    }
}

/// `Equal` if two resolved terms are the same but for their arguments.
#[inline(always)]
fn same_tops(left: Term, right: Term) -> Ordering {
    let same = match (left.tag(), right.tag()) {
        (Tag::List, Tag::List) => true,
        (Tag::Structure, Tag::Structure) => Compound::of(left).functor == Compound::of(right).functor,
        (Tag::Boxed, Tag::Boxed) => Boxed::of(left).equals(Boxed::of(right)),
        _ => left == right,
    };
    if same { Ordering::Equal } else { Ordering::Less }
}
