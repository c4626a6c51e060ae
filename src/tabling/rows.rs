//! A set of rows of one width, in the order in which they were added.

use smallvec::SmallVec;

use crate::term::{Resource, Term, exhausted, mix, mix_last};

/// Up to so many rows are searched one by one. Most tables have no more, and so need no index.
const FEW: u32 = 8;

#[derive(Default)]
pub struct Rows {
    width: u32,
    /// Two rows are the same if so many of their first words are.
    key_width: u32,
    count: u32,
    cells: SmallVec<[Term; 2]>,
    index: Option<Box<Index>>,
}

/// A hash table with chains of row numbers. Programs often go through their keys in order, and [`mix_last`] keeps such
/// keys close together so that they stay in the cache. Open addressing would pay for those runs with long searches.
struct Index {
    /// The newest row of each chain. Their number is a power of two, and twice the room for rows.
    first: Vec<u32>,
    /// For each row, the one after it in its chain.
    next: Vec<u32>,
}

const END: u32 = u32::MAX;

impl Index {
    #[inline(always)]
    fn chain_of(&self, key: &[Term]) -> usize {
        hash(key) as usize & (self.first.len() - 1)
    }

    /// Adds the next row to a chain.
    #[inline(always)]
    fn push(&mut self, chain: usize) {
        self.next.push(std::mem::replace(&mut self.first[chain], self.next.len() as u32));
    }
}

#[inline(always)]
fn hash(key: &[Term]) -> u64 {
    let Some((last, leading)) = key.split_last() else { return 0 };
    mix_last(leading.iter().fold(0, |hash, word| mix(hash, word.bits())), last.bits())
}

/// A call of `memcmp` would take longer than this does for a few words.
#[inline(always)]
fn starts_with(row: &[Term], key: &[Term]) -> bool {
    row.iter().zip(key).all(|(one, other)| one == other)
}

impl Rows {
    #[inline]
    pub fn new(width: usize, key_width: usize) -> Rows {
        Rows { width: width as u32, key_width: key_width as u32, ..Rows::default() }
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width as usize
    }

    #[inline(always)]
    pub fn key_width(&self) -> usize {
        self.key_width as usize
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> &[Term] {
        &self.cells[number as usize * self.width()..][..self.width()]
    }

    pub fn words(&self) -> &[Term] {
        &self.cells
    }

    /// The memory that it has outside itself.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        let cells = if self.cells.spilled() { self.cells.capacity() * size_of::<Term>() } else { 0 };
        cells + self.index.as_ref().map_or(0, |index| (index.first.len() + index.next.capacity()) * size_of::<u32>())
    }

    /// The number of the row that has the key of `row`, or else the chain where that belongs.
    #[inline(always)]
    pub fn find(&self, row: &[Term]) -> Result<u32, usize> {
        let (key, cells, width) = (&row[..self.key_width()], &self.cells[..], self.width());
        let is_same = |&number: &u32| starts_with(&cells[number as usize * width..], key);
        let Some(index) = &self.index else { return (0..self.count).find(is_same).ok_or(0) };
        let chain = index.chain_of(key);
        let mut number = index.first[chain];
        while number != END && !is_same(&number) {
            number = index.next[number as usize];
        }
        if number == END { Err(chain) } else { Ok(number) }
    }

    /// Adds a row whose key is new to the `chain` that [`Rows::find`] has named, and gives its number.
    #[inline(always)]
    pub fn push(&mut self, row: &[Term], mut chain: usize) -> u32 {
        if self.count == END || self.cells.try_reserve(row.len()).is_err() {
            exhausted(Resource::Heap);
        }
        if self.count >= self.index.as_ref().map_or(FEW, |index| index.next.capacity() as u32) {
            let key = &row[..self.key_width()];
            chain = self.rebuild_index().chain_of(key);
        }
        self.index.iter_mut().for_each(|index| index.push(chain));
        row.iter().for_each(|&word| self.cells.push(word));
        self.count += 1;
        self.count - 1
    }

    /// Makes an index with room for as many rows again. It frees the old one first.
    #[cold]
    fn rebuild_index(&mut self) -> &Index {
        self.index = None;
        let (mut index, room) =
            (Index { first: Vec::new(), next: Vec::new() }, (2 * self.count as usize).next_power_of_two());
        if index.first.try_reserve_exact(2 * room).and(index.next.try_reserve_exact(room)).is_err() {
            exhausted(Resource::Heap);
        }
        index.first.resize(2 * room, END);
        (0..self.count).for_each(|number| index.push(index.chain_of(&self.get(number)[..self.key_width()])));
        self.index.insert(Box::new(index))
    }

    /// Replaces a row by one with the same key.
    pub fn replace(&mut self, number: u32, row: &[Term]) {
        let start = number as usize * self.width();
        self.cells[start..][..row.len()].copy_from_slice(row);
    }

    /// Keeps the rows whose numbers `keep` holds for.
    pub fn retain(&mut self, mut keep: impl FnMut(u32) -> bool) {
        let old = std::mem::replace(self, Rows::new(self.width(), self.key_width()));
        for row in (0..old.count).filter(|&number| keep(number)).map(|number| old.get(number)) {
            _ = self.find(row).map_err(|chain| self.push(row, chain));
        }
    }

    /// Gives back the memory that only further rows would need.
    #[inline]
    pub fn close(&mut self) {
        if self.index.take().is_some() {
            self.cells.shrink_to_fit();
        }
    }
}
