//! One bit for each cell of a run of memory.

use crate::term::Address;

pub struct Bitmap {
    start: Address,
    pub words: Vec<u64>,
}

impl Bitmap {
    /// All clear, for the cells from `start` up to and including `end`.
    pub fn new(start: Address, end: Address) -> Bitmap {
        Bitmap { start, words: vec![0; end.above(start) / 64 + 1] }
    }

    /// The number of the word that holds a cell's bit, and the bit.
    #[inline(always)]
    pub fn locate(&self, cell: Address) -> (usize, u64) {
        let index = cell.above(self.start);
        (index / 64, 1 << (index % 64))
    }

    #[inline(always)]
    pub fn has(&self, cell: Address) -> bool {
        let (word, bit) = self.locate(cell);
        self.words[word] & bit != 0
    }

    /// Sets a cell's bit, and says whether it was clear.
    #[inline(always)]
    pub fn insert(&mut self, cell: Address) -> bool {
        let (word, bit) = self.locate(cell);
        let before = self.words[word];
        self.words[word] = before | bit;
        before & bit == 0
    }

    #[inline]
    pub fn insert_all(&mut self, first: Address, count: usize) {
        for index in 0..count {
            self.insert(first.plus(index));
        }
    }

    /// Calls `visit` with each cell whose bit is set, from the lowest up.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Address)) {
        for (number, &word) in self.words.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                visit(self.start.plus(number * 64 + rest.trailing_zeros() as usize));
                rest &= rest - 1;
            }
        }
    }
}
