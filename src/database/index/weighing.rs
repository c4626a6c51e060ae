//! Choosing the scheme of a new index, for a call that has found too many candidates.
//!
//! ```text
//! the call's bound cells      [0]  [1]  [0, 0]  [0, 1] ...    breadth first, as far as MOST_PATHS
//! kept if they tell           [1]               [0, 1]        each must cut the candidates by a quarter
//! the whole head instead      if the call goes on past those cells, and still has many candidates
//! ```
//!
//! All of it is judged on a sample of the clauses.

use hashbrown::HashTable;

use super::FEW;
use super::scheme::{Call, Head, Path, Scheme, key_at, keys_in_order};
use crate::database::Clause;
use crate::term::{Key, Term, mix, mix_last};

/// Paths are tried for no more cells of a call than this.
const MOST_PATHS: usize = 40;
/// A head is hashed no further than this. With shared parts, even a small clause can stand for a larger tree.
const MOST_CELLS: usize = 1 << 17;
/// So many clauses are looked at for their size and their variables.
const MODELS: usize = 8;
/// A refinement must leave no more than this share of the candidates.
const WORTHWHILE: f64 = 0.75;

/// Visits the first bound cells of a call breadth first, and says whether those were all. Each is given as an
/// argument's number, after the number of the visit to its parent.
#[inline]
fn bound_cells(call: Call, mut visit: impl FnMut(Option<usize>, u16)) -> bool {
    const WIDEST_ROW: usize = 256;
    let (mut queue, mut is_whole) = ([Term::NIL; MOST_PATHS], true);
    let (mut length, mut parent, mut row) = (0, None, call.arguments());
    loop {
        is_whole &= row.1 <= WIDEST_ROW;
        for (step, cell) in (0..).zip(row.0.cells(row.1.min(WIDEST_ROW))).filter(|(_, cell)| !cell.is_unbound()) {
            if length == MOST_PATHS {
                return false;
            }
            queue[length] = cell;
            length += 1;
            visit(parent, step);
        }
        let next = parent.map_or(0, |parent| parent + 1);
        let Some(&term) = queue[..length].get(next) else { return is_whole };
        (parent, row) = (Some(next), call.below(term));
    }
}

/// A hash of where the first cells of a call are bound. It is 0 if none is.
#[inline]
pub fn shape_of(call: Call) -> u64 {
    let mut shape = 0;
    bound_cells(call, |parent, step| {
        shape = mix(shape, parent.map_or(1, |parent| parent as u64 + 2) << 16 | u64::from(step))
    });
    shape
}

/// What an index is likely to do for a predicate.
#[derive(Clone, Copy)]
struct Estimate {
    /// How many clauses a call must try.
    candidates: f64,
    buckets: f64,
}

struct Sample {
    clauses: Vec<Clause>,
    /// The share of all clauses that is in it.
    share: f64,
    total: f64,
}

impl Sample {
    fn of(clauses: impl Iterator<Item = Clause>, count: usize) -> Sample {
        // A sample of this size has enough pairs with equal keys to tell buckets of one clause from buckets of two.
        let total = count as f64;
        let share = (32.0 / total.sqrt()).min(1.0);
        let is_picked = |&(number, _): &(u64, Clause)| (mix(1, number) >> 32) as f64 <= share * f64::from(u32::MAX);
        let clauses = (0..).zip(clauses).filter(is_picked).map(|(_, clause)| clause).collect();
        Sample { clauses, share, total }
    }

    /// The estimate for an index that gives the clauses of the sample these hashes.
    fn estimate(&self, hashes: &[Option<u64>]) -> Estimate {
        let mut sizes = HashTable::<(u64, u32)>::with_capacity(hashes.len());
        hashes.iter().flatten().for_each(|&hash| {
            sizes.entry(hash, |entry| entry.0 == hash, |entry| entry.0).or_insert((hash, 0)).get_mut().1 += 1
        });
        let keyed: f64 = sizes.iter().map(|&(_, size)| f64::from(size)).sum();
        let pairs: f64 = sizes.iter().map(|&(_, size)| f64::from(size) * f64::from(size - 1)).sum();
        // A call with a clause's key meets that clause, the others in its bucket, and those without a key.
        let bucket = 1.0 + pairs / keyed.max(1.0) / self.share;
        let unkeyed = (hashes.len() as f64 - keyed) / self.share;
        Estimate { candidates: bucket + unkeyed, buckets: (keyed / self.share / bucket).min(self.total) }
    }

    /// Picks from `paths`, in order, each one that is worthwhile together with those picked before it.
    fn telling_paths(&self, paths: Vec<Path>) -> (Vec<Path>, Estimate) {
        let (mut picked, mut best) = (Vec::new(), Estimate { candidates: self.total, buckets: 0.0 });
        let mut hashes = vec![Some(0); self.clauses.len()];
        for path in paths {
            let refine = |(&clause, &hash): (&Clause, &Option<u64>)| Some(mix_last(hash?, key_at(clause, &path)?));
            let refined: Vec<Option<u64>> = self.clauses.iter().zip(&hashes).map(refine).collect();
            let estimate = self.estimate(&refined);
            if estimate.candidates < WORTHWHILE * best.candidates {
                (hashes, best) = (refined, estimate);
                picked.push(path);
            }
            if best.candidates <= 2.0 {
                break;
            }
        }
        (picked, best)
    }

    /// The scheme for whole heads, with holes where the call or most clauses have variables.
    fn whole_head(&self, call: Call) -> (Scheme, Estimate) {
        let models: Vec<Clause> =
            self.clauses.iter().copied().step_by(self.clauses.len().div_ceil(MODELS).max(1)).collect();
        // Later clauses may be larger.
        let size = |&clause: &Clause| keys_in_order(clause, &[]).take(MOST_CELLS / 2).count();
        let cells = 2 * models.iter().map(size).max().unwrap_or(0);
        let holes = find_holes(call, &models, cells);
        let scheme = Scheme::Whole { holes, cells };
        let hashes: Vec<Option<u64>> = self.clauses.iter().map(|&clause| scheme.hash(clause)).collect();
        (scheme, self.estimate(&hashes))
    }
}

/// A hole changes the numbers of the cells after it in a head that has a compound term there, so the search starts
/// again after each. That is too slow for a head that is mostly variables, which then has no hash.
fn find_holes(call: Call, models: &[Clause], cells: usize) -> Vec<usize> {
    const MOST_WORK: usize = 1 << 20;
    fn first_variable(head: impl Head, holes: &[usize], range: std::ops::Range<usize>) -> usize {
        let mut keys = keys_in_order(head, holes).take(range.end).skip(range.start);
        keys.position(|key| key == Some(Key::ANY)).map_or(range.end, |offset| range.start + offset)
    }
    let mut holes: Vec<usize> = Vec::new();
    while holes.len() * cells < MOST_WORK {
        let rest = holes.last().map_or(0, |last| last + 1)..cells;
        let mut in_clauses: Vec<usize> =
            models.iter().map(|&clause| first_variable(clause, &holes, rest.clone())).collect();
        in_clauses.sort_unstable();
        let next = first_variable(call, &holes, rest).min(in_clauses.get(models.len() / 2).copied().unwrap_or(cells));
        if next == cells {
            break;
        }
        holes.push(next);
    }
    holes
}

/// The scheme that best tells these `count` clauses apart for a call like this one, if any does, and the likely number
/// of its buckets.
pub fn best_scheme(clauses: impl Iterator<Item = Clause>, count: usize, call: Call) -> Option<(Scheme, usize)> {
    let mut paths: Vec<Path> = Vec::new();
    let has_seen_all = bound_cells(call, |parent, step| {
        paths.push(parent.iter().flat_map(|&parent| &paths[parent]).copied().chain([step]).collect());
    });
    let sample = Sample::of(clauses, count);
    let (paths, by_paths) = sample.telling_paths(paths);
    if !has_seen_all && by_paths.candidates > FEW as f64 {
        let (scheme, estimate) = sample.whole_head(call);
        if estimate.candidates < WORTHWHILE * by_paths.candidates {
            return Some((scheme, estimate.buckets as usize));
        }
    }
    (!paths.is_empty()).then_some((Scheme::Paths(paths), by_paths.buckets as usize))
}
