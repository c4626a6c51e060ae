//! Clause selection: the code from the entry of a predicate to an attempt at each clause.
//!
//! A *node* is a list of clauses that may still match, with what is known of the arguments. It either switches on an
//! argument, which leads to shorter lists, or attempts its first clause with the node of the rest as the alternative.
//!
//! ```text
//! entry:   SwitchList x0 ...          append([], L, L).
//!          clause 2, x0 known         append([X|Xs], L, [X|Ys]) :- append(Xs, L, Ys).
//! nil:     clause 1, x0 known
//! unbound: Try 3, retry
//!          clause 1
//! retry:   Trust 3
//!          clause 2
//! ```
//!
//! So a clause is compiled once for each situation that it is tried in. Equal nodes are shared. Switches and guards
//! both make new lists of clauses, and could make exponentially many, so each has a budget. When that is spent, the
//! code just tries the clauses that are left in turn. [Partial](Coverage::Partial) code has only an `Interpret` at
//! `unbound`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::{Assembly, Auxiliaries};
use super::encoding::Register;
use super::flatten::{self, Alternatives, Attempt};
use super::form::{Few, Place};
use super::instruction::Instruction;
use super::{Coverage, MOST_INSTRUCTIONS, liveness, registers};
use crate::database::{Clause, Guard, Predicate};
use crate::machine::Machine;
use crate::term::{Key, Term};

/// A predicate with more arguments leaves too few registers.
const MOST_ARGUMENTS: usize = 100;
/// Compiling is given up after this many looks at an argument of a clause, which take about a tenth of a second.
const MOST_WORK: usize = 10_000_000;
/// What an operation of the intermediate form counts for in that, on its way through the later passes.
const WORK_PER_OPERATION: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Knowledge {
    Nothing,
    /// A switch has looked at it, and found nothing that a clause can use.
    Examined,
    Key(Key),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    /// Numbers of clauses, in order.
    clauses: Few<usize>,
    arguments: Few<Knowledge>,
}

/// How control comes to a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arrival {
    Jump,
    /// By backtracking to a choice point that has saved the arguments.
    Retry,
    /// By backtracking to one that has not, because they were still in their registers.
    ShallowRetry,
    /// By a jump, in a mode that partial code leaves to the interpreter.
    OtherMode,
}

struct Selector<'a> {
    assembly: Assembly,
    clauses: Vec<Clause>,
    /// The first test of each clause.
    guards: Vec<Option<Guard>>,
    /// Whether each clause can be compiled.
    is_fit: Vec<bool>,
    sample: &'a [bool],
    coverage: Coverage,
    places: FxHashMap<(Node, Arrival), Place>,
    /// The places that have been promised, and whose code is still to come.
    waiting: FxHashMap<Place, (Node, Arrival)>,
    order: Vec<Place>,
    /// How many more attempts the switches may cause.
    switch_budget: usize,
    /// How many more attempts may be caused by dropping clauses for their guards.
    guard_budget: usize,
    /// See [`MOST_WORK`].
    work: usize,
}

/// Compiles `predicate`, unless the registers do not suffice, or the code or the work would pass its limit. `sample`
/// says which arguments a typical call has bound. Clauses with more cells than `size_limit` are left to the
/// interpreter, and all are if there is none.
pub fn select(
    machine: &mut Machine,
    predicate: Predicate,
    sample: &[bool],
    coverage: Coverage,
    size_limit: Option<usize>,
) -> Option<Assembly> {
    let Some(size_limit) = size_limit.filter(|_| sample.len() <= MOST_ARGUMENTS) else {
        let mut assembly = Assembly::new(predicate.clauses().take(1).collect());
        assembly.label(Place::ENTRY);
        assembly.push(Instruction::Interpret { undo: false, clause: 0 });
        return Some(assembly);
    };
    let clauses: Vec<Clause> = predicate.clauses().collect();
    let is_fit: Vec<bool> = clauses.iter().map(|&clause| flatten::is_fit(machine, clause, size_limit)).collect();
    let budget = 4 * clauses.len() + 24;
    let mut selector = Selector {
        assembly: Assembly::new(clauses.clone()),
        guards: clauses
            .iter()
            .zip(&is_fit)
            .map(|(&clause, &is_fit)| {
                // A head may wake goals, and those run even if its guard then fails.
                machine.guard_of(clause).filter(|_| is_fit && (!machine.checks_for_waking() || clause.has_plain_head()))
            })
            .collect(),
        is_fit,
        sample,
        coverage,
        places: FxHashMap::default(),
        waiting: FxHashMap::default(),
        order: Vec::new(),
        switch_budget: budget,
        guard_budget: budget,
        work: 0,
        clauses,
    };
    let root = Node {
        clauses: (0..selector.clauses.len()).collect(),
        arguments: Few::from_elem(Knowledge::Nothing, sample.len()),
    };
    selector.assembly.label(Place::ENTRY);
    selector.place(root, Arrival::Jump);
    while let Some(place) = selector.order.pop() {
        selector.emit_run(machine, place)?;
        if selector.assembly.position() > MOST_INSTRUCTIONS || selector.work > MOST_WORK {
            return None;
        }
    }
    Some(selector.assembly)
}

impl Selector<'_> {
    fn key(&self, clause: usize, argument: usize) -> Key {
        Key::of_pattern(self.clauses[clause].head().pattern(argument))
    }

    /// The place of the code for `node`, which is promised if it is new.
    fn place(&mut self, mut node: Node, arrival: Arrival) -> Place {
        if node.clauses.is_empty() {
            return Place::FAIL;
        }
        self.work += node.clauses.len() * (node.arguments.len() + 1);
        // Nodes with the same clauses and the same knowledge share their code. If no remaining clause has a key in an
        // argument, what is known of it is of no use, and forgetting it makes more nodes alike.
        for (index, knowledge) in node.arguments.iter_mut().enumerate() {
            if node.clauses.iter().all(|&clause| self.key(clause, index) == Key::ANY) {
                *knowledge = Knowledge::Examined;
            }
        }
        *self.places.entry((node, arrival)).or_insert_with_key(|key| {
            let place = self.assembly.new_place();
            self.waiting.insert(place, key.clone());
            self.order.push(place);
            place
        })
    }

    /// Emits the code for `place`, unless that has been done, and for the places that it runs on into.
    fn emit_run(&mut self, machine: &mut Machine, mut place: Place) -> Option<()> {
        while let Some((node, arrival)) = self.waiting.remove(&place) {
            self.assembly.label(place);
            let runs_on = if arrival == Arrival::OtherMode {
                self.assembly.partial_for.get_or_insert_with(|| self.sample.into());
                self.assembly.push(Instruction::Interpret { undo: false, clause: node.clauses[0] as u16 });
                None
            } else if arrival != Arrival::Jump {
                Some(self.come_back(node, arrival))
            } else if let Some(index) = self.best_switch(&node) {
                self.switch(&node, index)
            } else {
                return self.attempt(machine, &node);
            };
            let Some(next) = runs_on else { break };
            if !self.waiting.contains_key(&next) {
                self.assembly.jump(next);
            }
            place = next;
        }
        Some(())
    }

    /// Emits the end of backtracking to `node`, and returns the place to go on at.
    fn come_back(&mut self, node: Node, arrival: Arrival) -> Place {
        if arrival == Arrival::Retry {
            self.assembly.retry_point(node.clauses[0]);
            self.assembly.push(Instruction::Trust { count: node.arguments.len() as u8 });
        } else {
            self.assembly.push(Instruction::Commit {});
        }
        self.place(node, Arrival::Jump)
    }

    /// The different keys that the clauses of `node` have at an argument, in order.
    fn keys(&self, node: &Node, index: usize) -> Vec<Key> {
        let mut seen = FxHashSet::default();
        node.clauses
            .iter()
            .map(|&clause| self.key(clause, index))
            .filter(|&key| key != Key::ANY && seen.insert(key))
            .collect()
    }

    /// The argument to switch on, if there is one that is worth it. Its cost is taken from the budget.
    fn best_switch(&mut self, node: &Node) -> Option<usize> {
        let unexamined = (0..node.arguments.len())
            .filter(|&index| node.arguments[index] == Knowledge::Nothing && node.clauses.len() > 1);
        let candidates = unexamined.filter_map(|index| {
            let key_count = self.keys(node, index).len();
            // The clauses that come after the last one with a key make one node, which all the branches share.
            let last_keyed = node.clauses.iter().rposition(|&clause| self.key(clause, index) != Key::ANY)?;
            let open = node.clauses[..last_keyed].iter().filter(|&&clause| self.key(clause, index) == Key::ANY).count();
            let cost = node.clauses.len() + open * key_count;
            let is_useful = key_count > 1 || self.sample[index] || index == 0;
            (is_useful && cost <= self.switch_budget).then_some((
                !self.sample[index],
                key_count == 1 && index > 0,
                index,
                cost,
            ))
        });
        let (.., index, cost) = candidates.min()?;
        self.switch_budget -= cost;
        Some(index)
    }

    /// The place for the clauses that are left when the argument at `index` has `key`, or has none of their keys.
    fn branch(&mut self, node: &Node, index: usize, key: Option<Key>) -> Place {
        let mut node = node.clone();
        node.clauses.retain(|&mut clause| {
            let is_excluded =
                key.zip(self.guards[clause]).is_some_and(|(key, guard)| guard.is_excluded_by_key(index, key));
            (self.key(clause, index) == Key::ANY || Some(self.key(clause, index)) == key) && !is_excluded
        });
        node.arguments[index] = key.filter(|key| !key.is_hash()).map_or(Knowledge::Examined, Knowledge::Key);
        self.place(node, Arrival::Jump)
    }

    /// Emits a switch on the argument at `index`, and returns the place that it runs on into, if there is one.
    fn switch(&mut self, node: &Node, index: usize) -> Option<Place> {
        let term = Register(index as u8);
        let mut examined = node.clone();
        examined.arguments[index] = Knowledge::Examined;
        let is_left_out = self.coverage == Coverage::Partial && self.sample[index];
        let unbound = self.place(examined, if is_left_out { Arrival::OtherMode } else { Arrival::Jump }).into();
        let other = self.branch(node, index, None);
        let keys = self.keys(node, index);
        let mut branches: Vec<(Key, Place)> =
            keys.into_iter().map(|key| (key, self.branch(node, index, Some(key)))).collect();

        let is_list_key = |&(key, _): &(Key, Place)| key == Key::LIST || key == Key::of(Term::NIL);
        if branches.iter().all(is_list_key) && branches.iter().any(|&(key, _)| key == Key::LIST) {
            let mut take = |wanted| {
                branches.extract_if(.., |&mut (key, _)| key == wanted).next().map_or(other, |(_, place)| place)
            };
            let (list, nil) = (take(Key::LIST), take(Key::of(Term::NIL)));
            self.assembly.push(Instruction::SwitchList { term, unbound, nil: nil.into(), other: other.into() });
            return Some(list);
        }
        if branches.len() > 2 {
            let (table, shift) = self.assembly.table(branches);
            self.assembly.push(Instruction::SwitchTable { term, shift, unbound, other: other.into(), table });
            return None;
        }
        for (key, same) in branches {
            self.assembly.push(Instruction::SwitchKey { term, unbound, same: same.into(), key });
        }
        Some(other)
    }

    fn attempt(&mut self, machine: &mut Machine, node: &Node) -> Option<()> {
        let (number, arity) = (node.clauses[0], node.arguments.len());
        if !self.is_fit[number] {
            self.assembly.push(Instruction::Interpret { undo: false, clause: number as u16 });
            return Some(());
        }
        let is_known = node.arguments.iter().map(|knowledge| matches!(knowledge, Knowledge::Key(_))).collect();
        let attempt = Attempt { clause: self.clauses[number], is_known, sample: self.sample };
        let mut rest = Rest {
            node: Node { clauses: Few::from_slice(&node.clauses[1..]), arguments: node.arguments.clone() },
            selector: self,
        };
        let mut unit = flatten::flatten(machine, &attempt, &mut rest);
        self.work += unit.operations.len() * WORK_PER_OPERATION;
        let analysis = liveness::analyse(&mut unit, arity)?;
        registers::allocate(&mut self.assembly, number, &unit, &analysis)
    }
}

/// The clauses after the one that is being attempted.
struct Rest<'a, 'b> {
    selector: &'a mut Selector<'b>,
    node: Node,
}

impl Alternatives for Rest<'_, '_> {
    fn is_empty(&self) -> bool {
        self.node.clauses.is_empty()
    }

    fn place(&mut self, arrival: Arrival) -> Place {
        self.selector.place(self.node.clone(), arrival)
    }

    fn assume(&mut self, fact: Guard) {
        let (selector, clauses) = (&mut *self.selector, &mut self.node.clauses);
        let may_be_entered = |&clause: &usize| !selector.guards[clause].is_some_and(|guard| guard.is_excluded_by(fact));
        let left: Few<usize> = clauses.iter().copied().filter(may_be_entered).collect();
        // Each different list of remaining clauses needs code of its own, which is what the budget pays for. A tail of
        // the present list is free, because plain failure of the clauses before it needs that code anyway.
        let cost = if clauses.ends_with(&left) { 0 } else { left.len() };
        if let Some(budget) = selector.guard_budget.checked_sub(cost) {
            (selector.guard_budget, *clauses) = (budget, left);
        }
    }

    fn auxiliaries(&mut self) -> &mut Auxiliaries {
        &mut self.selector.assembly.auxiliaries
    }

    fn new_place(&mut self) -> Place {
        self.selector.assembly.new_place()
    }
}
