//! The rest of a clause as a term: `'$frame'(Site, Values)`.
//!
//! `Values` are the terms that the rest needs. `Site` is a hidden atom that stands for all else, which a program must
//! not be able to make up: where the clause goes on, and what its environment looks like there. A site keeps its
//! clause or its code alive, and goes when its atom does.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::database::{Action, Clause, Database, EnvironmentKind, Goal, Needs, RootSet};
use crate::machine::{Continuation, Environment, Machine, Target};
use crate::term::{Address, Atom, AtomTable, Compound, Functor, Handle, Internal, Pattern, Piece, Term, atoms};

type Frame = (Environment, Continuation);

/// What a cell gets when the clause goes on.
#[derive(Clone, Copy)]
enum Content {
    /// The next of the values.
    Value,
    /// The newest choice point. The one that it held may be long gone.
    Barrier,
    /// A new variable: the clause has not used this one yet, so each call of the continuation has its own.
    Variable,
}

/// The heap cells that the first slot of an environment leads to.
enum Block {
    None,
    /// The frame of an interpreted clause.
    Frame(Vec<Content>),
    /// The structure with the registers that an escape has saved.
    Registers(Vec<Content>),
}

struct Layout {
    continuation: Continuation,
    size: usize,
    block: Block,
    slots: Vec<(usize, Content)>,
}

impl Layout {
    fn block_contents(&self) -> &[Content] {
        if let Block::Frame(contents) | Block::Registers(contents) = &self.block { contents } else { &[] }
    }

    fn value_count(&self) -> usize {
        let contents = self.block_contents().iter().chain(self.slots.iter().map(|(_, content)| content));
        contents.filter(|content| matches!(content, Content::Value)).count()
    }
}

#[derive(Default)]
pub struct Sites {
    /// The environments of each site, innermost first. An escape has one of its own inside that of its clause.
    layouts: FxHashMap<Atom, Rc<[Layout]>>,
    names: FxHashMap<Continuation, Atom>,
}

impl Sites {
    pub fn report(&self, database: &Database, roots: &mut RootSet) {
        for continuation in self.names.keys() {
            match continuation.target() {
                Target::Interpreted(goal) => roots.clause(goal.clause),
                Target::Compiled(address) => roots.code(&**database.code_at(address)),
                Target::Native(_) | Target::Clauses => {}
            }
        }
    }

    /// Drops the sites that no term mentions. The next sweep frees what only they kept alive.
    pub fn sweep(&mut self, atoms: &AtomTable) {
        self.layouts.retain(|&name, _| !atoms.is_freed(name));
        self.names.retain(|_, &mut name| !atoms.is_freed(name));
    }
}

fn content_of(cell: Term) -> Content {
    if cell.is_internal(Internal::Barrier) { Content::Barrier } else { Content::Value }
}

/// For each slot of the frame, whether its variable has occurred by the time that the body has come to `goals[end]`.
fn used_slots(clause: Clause, goals: &[Goal], end: usize) -> Vec<bool> {
    let row = |patterns: Address, count| (0..count).map(move |index| patterns.pattern(index));
    let (mut pending, mut index): (Vec<Pattern>, _) = (row(clause.head(), clause.arity()).collect(), 0);
    while index < end {
        match goals[index].action {
            Action::Call(callee) | Action::LastCall(callee) | Action::Inline(_, callee) => {
                pending.extend(row(goals[index].arguments, callee.functor.arity()));
            }
            Action::Solve { goal, .. } => pending.push(goal),
            // Within the second branch of a construct, the first has not run. After the construct, all have.
            Action::Try(distance) if index + (distance as usize) < end => {
                let last = index + distance as usize - 1;
                let is_over = match goals[last].action {
                    Action::Jump(distance) => last + (distance as usize) < end,
                    action => matches!(action, Action::Fail),
                };
                index = if is_over { index } else { last };
            }
            _ => {}
        }
        index += 1;
    }
    let mut used = vec![false; clause.variable_count()];
    while let Some(pattern) = pending.pop() {
        match pattern.piece() {
            Piece::Variable(variable) => used[variable.slot()] = true,
            Piece::Skeleton(skeleton) => pending.extend(row(skeleton.arguments(), skeleton.functor().arity())),
            Piece::Ground(_) => {}
        }
    }
    used.truncate(clause.frame_size());
    used
}

/// An environment of the interpreter holds the frame, a barrier, the arguments that are kept, and more barriers.
fn interpreted_layout(goal: Handle<Goal>) -> Layout {
    let mut routines = std::iter::successors(goal.clause.routine(), |routine| routine.observed.get());
    let found = routines.find_map(|routine| Some((routine.goals.element_offset(&goal)?, routine)));
    let (position, routine) = found.expect("a goal lies in a routine of its clause");
    let used = used_slots(goal.clause, &routine.goals, position);
    let needs = Needs::at(goal);
    let content = |(slot, is_used)| if is_used && needs.has(slot) { Content::Value } else { Content::Variable };
    let frame = used.into_iter().enumerate().map(content).collect();
    let barriers = 2 + goal.clause.kept_arguments();
    let size = barriers + routine.barrier_count;
    let arguments = needs.arguments().map(|index| (2 + index, Content::Value));
    let slots = [1].into_iter().chain(barriers..size).map(|slot| (slot, Content::Barrier)).chain(arguments).collect();
    Layout { continuation: Continuation::interpreted(goal), size, block: Block::Frame(frame), slots }
}

impl Machine {
    fn layouts_of(&self, (environment, continuation): Frame) -> Vec<Layout> {
        let (address, cells) = match continuation.target() {
            Target::Interpreted(goal) => return vec![interpreted_layout(goal)],
            Target::Compiled(address) => (address, environment.slots()),
            Target::Native(_) | Target::Clauses => unreachable!("the frame is that of a clause"),
        };
        let code = self.database.code_at(address);
        match code.environment_at(address) {
            EnvironmentKind::Clause(size) => {
                let slot = |&slot: &u8| (usize::from(slot), content_of(cells.at(slot.into())));
                vec![Layout {
                    continuation,
                    size,
                    block: Block::None,
                    slots: code.live_slots(address).iter().map(slot).collect(),
                }]
            }
            EnvironmentKind::Escape { is_within_clause } => {
                let block = Block::Registers(Compound::of(cells.get()).arguments().map(content_of).collect());
                let own = Layout { continuation, size: 2, block, slots: vec![(1, Content::Barrier)] };
                let outer =
                    is_within_clause.then(|| self.layouts_of((environment.previous(), environment.continuation())));
                std::iter::once(own).chain(outer.into_iter().flatten()).collect()
            }
        }
    }

    /// The term for the clause that waits with `first`. It may take the next of the `outer` frames too.
    pub(super) fn capture_clause(&mut self, first: Frame, outer: &mut impl Iterator<Item = Frame>) -> Term {
        let name = self.sites.names.get(&first.1).copied().unwrap_or_else(|| {
            let (layouts, name) = (self.layouts_of(first).into(), self.store.atoms.new_hidden("$site"));
            self.sites.layouts.insert(name, layouts);
            *self.sites.names.entry(first.1).or_insert(name)
        });
        let mut values = Term::NIL;
        for (layout, (environment, _)) in self.sites.layouts[&name].iter().zip(std::iter::once(first).chain(outer)) {
            let slots = environment.slots();
            let block = match layout.block {
                Block::None => Address::NULL,
                Block::Frame(_) => slots.get().address(),
                Block::Registers(_) => Compound::of(slots.get()).place,
            };
            let in_block =
                layout.block_contents().iter().enumerate().map(|(index, &content)| (block.plus(index), content));
            let cells = in_block.chain(layout.slots.iter().map(|&(slot, content)| (slots.plus(slot), content)));
            for (cell, _) in cells.rev().filter(|(_, content)| matches!(content, Content::Value)) {
                values = self.store.cons(cell.get(), values);
            }
        }
        self.store.compound(atoms::FRAME, &[name.into(), values])
    }

    /// Makes the rest of a clause the continuation, unless the terms are not what [`Machine::capture_clause`] makes.
    pub(super) fn restore_clause(&mut self, site: Term, values: Term) -> Option<()> {
        let layouts = Rc::clone(self.sites.layouts.get(&site.as_atom()?)?);
        let (mut values, barrier) = (self.store.elements(values).ok()?.into_iter(), self.choice.term());
        if values.len() != layouts.iter().map(Layout::value_count).sum() {
            return None;
        }
        let mut fill = |cell: Address, content: Content| match content {
            Content::Value => cell.set(values.next().expect("the values have been counted")),
            Content::Barrier => cell.set(barrier),
            Content::Variable => _ = cell.unbind(),
        };
        // The heap may run out, so the blocks are made before any environment is left half filled.
        let make_block = |layout: &Layout| match &layout.block {
            Block::None => (Term::NIL, Address::NULL),
            Block::Frame(contents) => {
                let frame = self.store.allocate(contents.len());
                (Term::reference(frame), frame)
            }
            Block::Registers(contents) => self.store.allocate_compound(Functor::new(atoms::CALL, contents.len())),
        };
        let blocks: Vec<(Term, Address)> = layouts.iter().map(make_block).collect();
        for (layout, (block, place)) in layouts.iter().zip(blocks).rev() {
            let slots = self.allocate(layout.size);
            if let Block::Frame(contents) | Block::Registers(contents) = &layout.block {
                slots.set(block);
                contents.iter().enumerate().for_each(|(index, &content)| fill(place.plus(index), content));
            }
            layout.slots.iter().for_each(|&(slot, content)| fill(slots.plus(slot), content));
            self.continuation = layout.continuation;
        }
        Some(())
    }
}
