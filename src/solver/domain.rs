//! A set of integers as a value to compute with. How a variable stores its own is up to the space.

use smallvec::{SmallVec, smallvec};

use super::Int;

/// Ranges from a least to a greatest value, in order, with a gap between any two. The outer ends may be infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(SmallVec<[(Int, Int); 6]>);

fn is_empty((low, high): (Int, Int)) -> bool {
    low > high || low == Int::SUP || high == Int::INF
}

impl Domain {
    pub fn interval(low: Int, high: Int) -> Domain {
        Domain(if is_empty((low, high)) { SmallVec::new() } else { smallvec![(low, high)] })
    }

    /// Adds a range that starts no lower than any so far.
    #[inline]
    pub fn push(&mut self, low: Int, high: Int) {
        match self.0.last_mut() {
            _ if is_empty((low, high)) => {}
            Some((_, last)) if low <= *last + Int::ONE => *last = high.max(*last),
            _ => self.0.push((low, high)),
        }
    }

    pub fn ranges(&self) -> &[(Int, Int)] {
        &self.0
    }

    /// The least and the greatest value, unless there is none.
    pub fn bounds(&self) -> Option<(Int, Int)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |size, &(low, high)| size + (high - low) + Int::ONE)
    }

    /// The values of a domain that has a least one, in order.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        let count = |&(low, high): &(Int, Int)| {
            std::iter::successors(Some(low), move |&value| (value < high).then(|| value + Int::ONE))
        };
        self.0.iter().flat_map(count)
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut common, mut mine, mut theirs) = (Domain::default(), self.ranges(), other.ranges());
        while let (Some(&one), Some(&other)) = (mine.first(), theirs.first()) {
            let overlap = (one.0.max(other.0), one.1.min(other.1));
            if overlap.0 <= overlap.1 {
                common.0.push(overlap);
            }
            if one.1 < other.1 { mine = &mine[1..] } else { theirs = &theirs[1..] }
        }
        common
    }

    pub fn without(&self, value: Int) -> Domain {
        let mut rest = Domain::default();
        for &(low, high) in &self.0 {
            rest.push(low, high.min(value - Int::ONE));
            rest.push(low.max(value + Int::ONE), high);
        }
        rest
    }

    pub fn complement(&self) -> Domain {
        let (mut rest, mut next) = (Domain::default(), Int::INF);
        for &(low, high) in &self.0 {
            rest.push(next, low - Int::ONE);
            next = high + Int::ONE;
        }
        rest.push(next, Int::SUP);
        rest
    }

    /// The union of the ranges that `image` gives for these.
    #[inline]
    pub fn map(&self, image: impl Fn(Int, Int) -> (Int, Int)) -> Domain {
        self.0.iter().map(|&(low, high)| image(low, high)).collect()
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|&(low, high)| (-high, -low)).collect())
    }

    #[inline]
    pub fn shifted(mut self, offset: Int) -> Domain {
        self.0.iter_mut().for_each(|range| *range = (range.0 + offset, range.1 + offset));
        self
    }
}

/// The union of ranges in any order.
impl FromIterator<(Int, Int)> for Domain {
    fn from_iter<I: IntoIterator<Item = (Int, Int)>>(ranges: I) -> Domain {
        let (mut ranges, mut union) = (SmallVec::<[(Int, Int); 16]>::from_iter(ranges), Domain::default());
        ranges.sort_unstable_by_key(|&(low, _)| low);
        ranges.into_iter().for_each(|(low, high)| union.push(low, high));
        union
    }
}

impl FromIterator<Int> for Domain {
    fn from_iter<I: IntoIterator<Item = Int>>(values: I) -> Domain {
        values.into_iter().map(|value| (value, value)).collect()
    }
}
