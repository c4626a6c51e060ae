//! Marking: finding the heap cells that the registers and the stack can reach.
//!
//! Cells are marked one by one, not object by object, so a reference into a dead structure keeps one cell. Through a
//! molecule, only the frame slots that its skeleton mentions are followed; otherwise each frame of a loop would keep
//! the one before it.

use rustc_hash::FxHashSet;

use super::bitmap::Bitmap;
use super::compact::Marks;
use crate::database::{Clause, Goal, Needs, RootSet};
use crate::machine::{Continuation, Environment, Machine, Target};
use crate::term::{Address, Boxed, Compound, Handle, Molecule, Skeleton, Tag, Term, TrailEntry};

pub struct Marker<'a> {
    machine: &'a Machine,
    marks: Marks,
    /// The heap cells that are on the trail. A binding that is not can never be undone.
    trailed: Bitmap,
    /// Terms whose targets have yet to be marked.
    pending: Vec<Term>,
    /// The frames whose high slots have been marked.
    wide_frames: FxHashSet<Address>,
    /// The last compiled continuation, and its live slots: a deep recursion has the same one again and again.
    last_stack_map: (Address, &'a [u8]),
    roots: Option<RootSet>,
}

impl<'a> Marker<'a> {
    pub fn new(machine: &'a Machine, roots: Option<RootSet>) -> Marker<'a> {
        let store = &machine.store;
        let heap = || Bitmap::new(store.heap().start(), store.top());
        let mut trailed = heap();
        let cells = TrailEntry::between(store.trail().start(), store.trail_top()).map(|entry| entry.cell);
        cells.filter(|&cell| store.holds(Term::reference(cell))).for_each(|cell| _ = trailed.insert(cell));
        let stack = || Bitmap::new(machine.stack_top(), machine.stack.end());
        let marks = Marks { terms: heap(), kept: heap(), slots: stack(), environments: stack() };
        Marker {
            machine,
            marks,
            trailed,
            pending: Vec::new(),
            wide_frames: FxHashSet::default(),
            last_stack_map: (Address::NULL, &[]),
            roots,
        }
    }

    pub fn finish(self) -> (Marks, Option<RootSet>) {
        (self.marks, self.roots)
    }

    pub fn mark_roots(&mut self, arguments: usize) {
        let machine = self.machine;
        (0..arguments).for_each(|index| self.root(machine.registers.plus(index)));
        machine.roots().chain(machine.old_values()).for_each(|root| self.root(root));
        self.environments(machine.environment, machine.continuation);
        for choice in machine.choice.and_older() {
            (0..choice.count()).for_each(|index| self.slot(choice.saved().plus(index)));
            self.environments(choice.environment(), choice.continuation());
            let Some(roots) = &mut self.roots else { continue };
            // The choice point keeps alive the code that it would go on in. If that is an interpreted body, its clause
            // has just been marked, because the same goal is the choice point's continuation.
            if let Some(address) = choice.alternative().as_compiled() {
                roots.code(&**machine.database.code_at(address));
            }
            choice.cursor().into_iter().for_each(|cursor| roots.cursor(cursor));
        }
    }

    /// Marks the slots that `continuation` needs in `environment`, and so on outwards.
    fn environments(&mut self, mut environment: Environment, mut continuation: Continuation) {
        loop {
            let slots = environment.slots();
            match continuation.target() {
                Target::Clauses => return,
                Target::Native(native) => (0..native.arity).for_each(|index| self.slot(slots.plus(index))),
                Target::Interpreted(goal) => self.interpreted(goal, slots),
                Target::Compiled(address) => {
                    self.live_slots(address).iter().for_each(|&index| self.slot(slots.plus(index.into())))
                }
            }
            // Several choice points may lead to one environment, each with its own live slots, which is why those were
            // marked first. The environments before it are the same for all, and are walked only once.
            if !self.marks.environments.insert(environment.address()) {
                return;
            }
            (environment, continuation) = (environment.previous(), environment.continuation());
        }
    }

    fn live_slots(&mut self, address: Address) -> &'a [u8] {
        if self.last_stack_map.0 != address {
            let code = self.machine.database.code_at(address);
            self.last_stack_map = (address, code.live_slots(address));
            if let Some(roots) = &mut self.roots {
                roots.code(&**code);
            }
        }
        self.last_stack_map.1
    }

    /// An environment of the interpreter holds the frame, the barrier of the cut, and the arguments that are kept.
    fn interpreted(&mut self, goal: Handle<Goal>, slots: Address) {
        let (clause, needs) = (goal.clause, Needs::at(goal));
        if clause.frame_size() > 0 {
            let frame = slots.get().address();
            if self.marks.slots.insert(slots) {
                self.marks.kept.insert_all(frame, clause.frame_size());
            }
            self.frame_slots(clause, frame, needs.frame_slots());
            self.drain();
        }
        needs.arguments().for_each(|index| self.slot(slots.plus(2 + index)));
        if let Some(roots) = &mut self.roots {
            roots.clause(clause);
        }
    }

    #[inline]
    fn slot(&mut self, slot: Address) {
        if self.marks.slots.insert(slot) {
            self.root(slot);
        }
    }

    #[inline]
    fn root(&mut self, root: Address) {
        self.content(root);
        self.drain();
    }

    #[inline(always)]
    fn cell(&mut self, cell: Address) {
        if self.marks.terms.insert(cell) {
            self.content(cell);
        }
    }

    /// Takes up the term in a live cell. Where that is a variable or a molecule whose binding can never be undone, the
    /// cell is given the value instead, so that the detour, and perhaps a whole frame, becomes garbage.
    #[inline(always)]
    fn content(&mut self, cell: Address) {
        let mut term = cell.get();
        for _ in 0..4 {
            if !term.is_reference() && !term.has_tag(Tag::Molecule) {
                break;
            }
            let value = term.address().get();
            if value.is_reference() && value.address() == term.address() || self.trailed.has(term.address()) {
                break;
            }
            term = value;
            cell.set(value);
        }
        if !term.is_immediate() && self.machine.store.holds(term) {
            self.pending.push(term);
        } else if let Some(roots) = &mut self.roots {
            roots.constant(term);
        }
    }

    #[inline(always)]
    fn drain(&mut self) {
        if !self.pending.is_empty() {
            self.mark_pending();
        }
    }

    fn mark_pending(&mut self) {
        while let Some(term) = self.pending.pop() {
            let address = term.address();
            match term.tag() {
                Tag::List | Tag::Attributed => {
                    // The tail waits for the head, so a long list needs no long stack.
                    self.cell(address.plus(1));
                    self.cell(address);
                }
                Tag::Structure if self.marks.kept.insert(address) => {
                    let compound = Compound::of(term);
                    (0..compound.arity()).rev().for_each(|index| self.cell(compound.place.plus(index)));
                    if let Some(roots) = &mut self.roots {
                        roots.atom(compound.name());
                    }
                }
                Tag::Boxed if !self.marks.kept.has(address) => {
                    self.marks.kept.insert_all(address, Boxed::of(term).size())
                }
                Tag::Molecule if self.marks.kept.insert(address.plus(1)) => self.molecule(term),
                Tag::Reference => self.cell(address),
                _ => {}
            }
        }
    }

    fn molecule(&mut self, term: Term) {
        let (skeleton, frame) = (Molecule::of(term).skeleton(), Molecule::of(term).frame());
        let clause = Clause::at(skeleton.owner()).expect("a skeleton has a clause");
        self.cell(term.address());
        self.marks.terms.insert(term.address().plus(2));
        // A skeleton finds a slot by its distance from the start of the frame. So all slots up to the last one that it
        // mentions must slide together, even those whose terms are dead and are not followed.
        self.marks.kept.insert_all(frame, 64 - skeleton.slots().leading_zeros() as usize);
        self.frame_slots(clause, frame, skeleton.slots());
        if let Some(roots) = &mut self.roots {
            roots.clause(clause);
        }
    }

    #[inline(always)]
    fn frame_slots(&mut self, clause: Clause, frame: Address, mut slots: u64) {
        while slots != 0 {
            let slot = slots.trailing_zeros() as usize;
            slots &= slots - 1;
            if slot < Skeleton::HIGH_SLOTS {
                self.cell(frame.plus(slot));
            } else if self.wide_frames.insert(frame) {
                (slot..clause.frame_size()).for_each(|slot| self.cell(frame.plus(slot)));
            }
        }
    }
}
