//! Compaction: sliding the marked cells down, and telling everything that points at them.

use rustc_hash::FxHashMap;

use super::bitmap::Bitmap;
use crate::machine::{ChoicePoint, Machine};
use crate::term::{Address, Mark, Store, Term, TrailEntry};

pub struct Marks {
    /// The heap cells that hold a live term.
    pub terms: Bitmap,
    /// Heap cells that must stay but are not read as terms: functors, raw words and the dead slots of a live frame.
    pub kept: Bitmap,
    /// The stack cells that hold a live term.
    pub slots: Bitmap,
    /// The environments that have been reached.
    pub environments: Bitmap,
}

/// Where each heap cell goes.
struct Forwarding {
    /// Where the first live cell goes.
    bottom: Address,
    /// All cells below this one are live, and stay where they are. Data that lives long ends up there.
    first_moved: Address,
    end: Address,
    live: Bitmap,
    /// For each word of the bitmap, the live cells before it.
    before: Vec<usize>,
}

impl Forwarding {
    fn new(store: &Store, terms: &Bitmap, mut live: Bitmap, gap_for: impl FnOnce(usize) -> usize) -> Forwarding {
        let mut total = 0;
        let count = |(live, terms): (&mut u64, &u64)| {
            *live |= terms;
            total += live.count_ones() as usize;
            total - live.count_ones() as usize
        };
        let before = live.words.iter_mut().zip(&terms.words).map(count).collect();
        let (start, gap) = (store.heap().start(), gap_for(total));
        let unmoved_words = live.words.iter().take_while(|&&word| gap == 0 && word == u64::MAX).count();
        let first_moved = start.plus(64 * unmoved_words);
        Forwarding { bottom: start.plus(gap), first_moved, end: store.top(), live, before }
    }

    #[inline(always)]
    fn address(&self, cell: Address) -> Address {
        let (word, bit) = self.live.locate(cell);
        self.bottom.plus(self.before[word] + (self.live.words[word] & (bit - 1)).count_ones() as usize)
    }

    #[inline(always)]
    fn term(&self, term: Term) -> Term {
        if term.is_immediate() || !(self.first_moved..self.end).contains(&term.address()) {
            return term;
        }
        Term::from_bits(self.address(term.address()).bits() as u64 | term.bits() & 7)
    }
}

impl Marks {
    /// Returns the new bottom of the heap. `gap_for` says how many cells to leave free below so many live ones.
    pub fn compact(self, machine: &Machine, arguments: usize, gap_for: impl FnOnce(usize) -> usize) -> Address {
        let store = &machine.store;
        let forwarding = Forwarding::new(store, &self.terms, self.kept, gap_for);
        let update = |cell: Address| cell.set(forwarding.term(cell.get()));
        (0..arguments).for_each(|index| update(machine.registers.plus(index)));
        machine.roots().for_each(update);
        self.slots.for_each(update);
        compact_trail(machine, &self.terms, &forwarding);

        // Cells can slide only downwards, so they are packed at the very start, and then move up past the gap together.
        let start = store.heap().start();
        let mut next = start;
        for (number, (&live, &terms)) in forwarding.live.words.iter().zip(&self.terms.words).enumerate() {
            let (block, mut rest) = (start.plus(64 * number), live);
            while rest != 0 {
                let index = rest.trailing_zeros();
                let cell = block.at(index as usize);
                next.set(if terms >> index & 1 == 1 { forwarding.term(cell) } else { cell });
                (next, rest) = (next.plus(1), rest & (rest - 1));
            }
        }
        let (bottom, live) = (forwarding.bottom, next.above(start));
        if bottom > start {
            start.move_to(bottom, live);
            start.poison_up_to(bottom);
        }
        bottom.plus(live).poison_up_to(store.top());
        store.set_top(bottom.plus(live));
        store.set_boundary(machine.choice.mark().heap);
        bottom
    }
}

/// Puts `rewrite` of each entry in its place, oldest first, and gives each choice point its new trail top. `rewrite`
/// also gets the newest choice point before the entry.
fn rewrite_trail(
    machine: &Machine,
    mut rewrite: impl FnMut(ChoicePoint, Address, Option<Term>) -> Option<(Address, Option<Term>)>,
) {
    let store = &machine.store;
    let choices: Vec<ChoicePoint> = machine.choice.and_older().collect();
    let mut next = store.trail().start();
    for (index, &choice) in choices.iter().enumerate().rev() {
        let Mark { heap, trail } = choice.mark();
        let end = index.checked_sub(1).map_or(store.trail_top(), |newer| choices[newer].mark().trail);
        choice.set_mark(Mark { heap, trail: next });
        for TrailEntry { cell, old_value } in TrailEntry::between(trail, end) {
            if let Some((cell, old_value)) = rewrite(choice, cell, old_value.map(Address::get)) {
                next = TrailEntry::write(next, cell, old_value);
            }
        }
    }
    store.set_trail_top(next);
}

/// Drops the entries that cuts have made needless, before their old values can keep anything alive.
pub fn tidy_trail(machine: &Machine) {
    // Of several assignments to one cell, backtracking to a choice point needs only the first after it.
    let mut assigned = FxHashMap::default();
    rewrite_trail(machine, |choice, cell, old_value| {
        let is_older = cell < choice.mark().heap || !machine.store.holds(Term::reference(cell));
        (is_older && (old_value.is_none() || assigned.insert(cell, choice) != Some(choice)))
            .then_some((cell, old_value))
    });
}

/// Keeps the entries of live cells, and gives each choice point its new heap top.
fn compact_trail(machine: &Machine, terms: &Bitmap, forwarding: &Forwarding) {
    rewrite_trail(machine, |_, cell, old_value| {
        let is_root = !machine.store.holds(Term::reference(cell));
        let place = if is_root { cell } else { terms.has(cell).then(|| forwarding.address(cell))? };
        Some((place, old_value.map(|value| forwarding.term(value))))
    });
    for choice in machine.choice.and_older() {
        choice.set_mark(Mark { heap: forwarding.address(choice.mark().heap), ..choice.mark() });
    }
}
