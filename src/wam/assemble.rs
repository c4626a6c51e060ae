//! Laying instructions out in memory: places become distances, and runs of instructions get merged opcodes.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::code::{Compiled, EscapePlan};
use super::encoding::{ENTRY_CELLS, Field, Label, Table};
use super::form::Place;
use super::instruction::{Instruction, MERGED, Opcode};
use crate::database::{Clause, Predicate};
use crate::machine::Captures;
use crate::term::{Address, Atom, Key, Pattern, Term};

impl From<Place> for Label {
    fn from(place: Place) -> Label {
        Label(place.0 as i32)
    }
}

/// An escape whose instructions are still to be put at the end, out of the way of the others.
struct ColdEscape {
    clause: usize,
    place: Place,
    resume: Place,
    otherwise: Option<Place>,
    /// The live slots of the clause's environment, if it has one there.
    live_slots: Option<Vec<u8>>,
}

pub type Auxiliaries = FxHashMap<((Pattern, Pattern), Captures), Atom>;

/// Code in the making. Positions are indexes of instructions.
pub struct Assembly {
    clauses: Vec<Clause>,
    instructions: Vec<Instruction>,
    /// The position of each place.
    places: Vec<usize>,
    stack_maps: Vec<(usize, Vec<u8>)>,
    retry_points: Vec<(usize, usize)>,
    clause_starts: Vec<(usize, usize)>,
    tables: Vec<Vec<(Key, Place)>>,
    escapes: Vec<EscapePlan>,
    cold: Vec<ColdEscape>,
    most_slots: u8,
    /// The auxiliary predicate for each goal that is passed, which all attempts at its clause share.
    pub auxiliaries: Auxiliaries,
    /// See [`Compiled::partial_for`].
    pub partial_for: Option<Box<[bool]>>,
}

/// The runs of the merged instructions, as a trie. A node stands for the opcodes on the way to it.
#[derive(Default)]
struct Runs {
    merged: Option<Opcode>,
    longer: FxHashMap<Opcode, Runs>,
}

static RUNS: LazyLock<Runs> = LazyLock::new(|| {
    let mut root = Runs::default();
    for &(opcode, run) in MERGED {
        run.iter().fold(&mut root, |node, &next| node.longer.entry(next).or_default()).merged = Some(opcode);
    }
    root
});

/// The number of entries in the hash table for so many keys. It is sparse, so that few searches take a second probe.
fn table_size(keys: usize) -> usize {
    (3 * keys).next_power_of_two()
}

impl Assembly {
    pub fn new(clauses: Vec<Clause>) -> Assembly {
        let (stack_maps, retry_points, tables, escapes, cold) = Default::default();
        Assembly {
            clauses,
            instructions: Vec::with_capacity(64),
            places: vec![0; Place::ENTRY.0 + 1],
            stack_maps,
            retry_points,
            clause_starts: Vec::new(),
            tables,
            escapes,
            cold,
            most_slots: 0,
            auxiliaries: FxHashMap::default(),
            partial_for: None,
        }
    }

    pub fn clause(&self, number: usize) -> Clause {
        self.clauses[number]
    }

    pub fn predicate(&self) -> Predicate {
        self.clauses[0].predicate
    }

    pub fn position(&self) -> usize {
        self.instructions.len()
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    pub fn jump(&mut self, place: Place) {
        self.push(if place == Place::FAIL { Instruction::Fail {} } else { Instruction::Jump { target: place.into() } });
    }

    pub fn new_place(&mut self) -> Place {
        self.places.push(0);
        Place(self.places.len() - 1)
    }

    /// Puts `place` at the next instruction.
    pub fn label(&mut self, place: Place) {
        self.places[place.0] = self.position();
    }

    /// Says which slots are live when execution goes on at the next instruction.
    pub fn stack_map(&mut self, live_slots: Vec<u8>) {
        self.stack_maps.push((self.position(), live_slots));
    }

    /// Says that backtracking goes on at the next instruction, with this clause.
    pub fn retry_point(&mut self, clause: usize) {
        self.retry_points.push((self.position(), clause));
    }

    /// Says that the instructions from the next one on belong to the clause with this number.
    pub fn begin_clause(&mut self, clause: usize) {
        self.clause_starts.push((self.position(), clause));
    }

    /// Sets the size of the environments that are allocated from position `start` on.
    pub fn size_environments(&mut self, start: usize, size: u8) {
        self.most_slots = self.most_slots.max(size);
        for instruction in &mut self.instructions[start..] {
            if let Instruction::Allocate { slots } = instruction {
                *slots = size;
            }
        }
    }

    /// A hash table for a switch, and the shift for its size.
    pub fn table(&mut self, branches: Vec<(Key, Place)>) -> (Table, u8) {
        let shift = 64 - table_size(branches.len()).ilog2() as u8;
        self.tables.push(branches);
        (Table(Address::from_bits(self.tables.len() - 1)), shift)
    }

    /// Gives `place` an escape that comes back at the next instruction, unless there are too many.
    pub fn escape(
        &mut self,
        place: Place,
        plan: EscapePlan,
        live_slots: Option<Vec<u8>>,
        otherwise: Option<Place>,
    ) -> Option<()> {
        let resume = self.new_place();
        self.label(resume);
        self.escapes.push(plan);
        let clause = self.clause_starts.last().map_or(0, |&(_, clause)| clause);
        self.cold.push(ColdEscape { clause, place, resume, otherwise, live_slots });
        u16::try_from(self.escapes.len()).ok().map(|_| ())
    }

    fn push_escapes(&mut self) {
        for (number, escape) in (0..).zip(std::mem::take(&mut self.cold)) {
            let ColdEscape { clause, place, resume, otherwise, live_slots } = escape;
            self.begin_clause(clause);
            self.label(place);
            live_slots.into_iter().for_each(|slots| self.stack_map(slots));
            self.push(Instruction::Escape { number });
            // The escape's own environment has the saved cells in its first slot.
            self.stack_map(vec![0]);
            self.push(Instruction::Resume { number, target: resume.into() });
            otherwise.into_iter().for_each(|place| self.push(Instruction::ResumeElse { number, target: place.into() }));
        }
    }

    /// Shortens jumps to the end of a clause, and keeps a choice point that would be dropped and pushed again.
    fn improve(&mut self) {
        use Instruction::*;
        for index in 0..self.instructions.len() {
            match self.instructions[index..] {
                [Trust { count }, Try { .. }, ..] => self.instructions[index] = Retry { count },
                [Jump { target }, ..] => {
                    if let end @ (Proceed {} | Return {} | Execute { .. } | Loop { .. }) =
                        self.instructions[self.places[target.0 as usize]]
                    {
                        self.instructions[index] = end;
                    }
                }
                _ => {}
            }
        }
    }

    /// For each instruction, whether it is an entry point.
    fn entry_points(&self) -> Vec<bool> {
        use Instruction::*;
        let mut is_entry = vec![false; self.instructions.len()];
        is_entry[0] = true;
        for (position, instruction) in self.instructions.iter().enumerate() {
            let entry = match *instruction {
                Call { .. } | Solve { is_last: false } => position + 1,
                Try { alternative, .. } | TryShallow { alternative } | TryElse { alternative } => {
                    self.places[alternative.0 as usize]
                }
                Resume { .. } | ResumeElse { .. } => position,
                _ => continue,
            };
            is_entry[entry] = true;
        }
        is_entry
    }

    /// The opcode for each instruction, chosen so that running straight on from any of them takes the fewest
    /// dispatches.
    fn opcodes(&self) -> Vec<Opcode> {
        let plain: Vec<Opcode> = self.instructions.iter().map(Instruction::opcode).collect();
        let (mut opcodes, mut dispatches) = (plain.clone(), vec![0; plain.len() + 1]);
        for index in (0..plain.len()).rev() {
            let nodes = plain[index..].iter().scan(&*RUNS, |node, next| {
                *node = node.longer.get(next)?;
                Some(*node)
            });
            let runs = nodes.zip(1..).filter_map(|(node, length)| Some((node.merged?, length)));
            let choices = runs.chain([(plain[index], 1)]);
            if let Some((opcode, length)) =
                choices.min_by_key(|&(_, length)| (dispatches[index + length], usize::MAX - length))
            {
                (opcodes[index], dispatches[index]) = (opcode, dispatches[index + length] + 1);
            }
        }
        opcodes
    }

    pub fn finish(mut self, predicate: Predicate) -> Compiled {
        self.push_escapes();
        self.improve();
        let is_entry = self.entry_points();
        let table_sizes = self.tables.iter().map(|table| 2 * table_size(table.len()));
        let (mut offsets, mut size) = (Vec::with_capacity(self.position() + self.tables.len() + 1), 0);
        for (position, cells) in
            self.instructions.iter().map(Instruction::size).chain(table_sizes).chain([0]).enumerate()
        {
            size += if is_entry.get(position) == Some(&true) { ENTRY_CELLS } else { 0 };
            offsets.push(size);
            size += cells;
        }
        let mut memory = vec![Term::from_bits(0); size];
        let base = Address::of(memory.as_mut_ptr());
        let address = |position: usize| base.plus(offsets[position]);
        let table_address = |number: usize| address(self.instructions.len() + number);

        for (position, (mut instruction, opcode)) in self.instructions.iter().copied().zip(self.opcodes()).enumerate() {
            instruction.for_each_field(|field| match field {
                Field::Label(label) if *label != Place::FAIL.into() => {
                    label.0 =
                        address(self.places[label.0 as usize]).bits().wrapping_sub(address(position).bits()) as i32;
                }
                Field::Table(table) => table.0 = table_address(table.0.bits()),
                _ => {}
            });
            instruction.encode(address(position));
            opcode.write(address(position));
        }
        for (number, branches) in self.tables.iter().enumerate() {
            let targets = branches.iter().map(|&(key, place)| {
                (key, if place == Place::FAIL { Address::NULL } else { address(self.places[place.0]) })
            });
            fill_table(table_address(number), table_size(branches.len()), targets);
        }
        Compiled {
            predicate,
            generation: predicate.generation(),
            entry_points: (0..is_entry.len()).filter(|&position| is_entry[position]).map(address).collect(),
            instruction_count: self.instructions.len(),
            fallback: Address::NULL.into(),
            heat: 0.into(),
            attachment: None.into(),
            stack_maps: self.stack_maps.into_iter().map(|(position, slots)| (address(position), slots)).collect(),
            retry_points: self.retry_points.into_iter().map(|(position, clause)| (address(position), clause)).collect(),
            clause_starts: self
                .clause_starts
                .into_iter()
                .map(|(position, clause)| (address(position), clause))
                .collect(),
            clauses: self.clauses,
            escapes: self.escapes,
            partial_for: self.partial_for,
            auxiliaries: self.auxiliaries.into_values().collect(),
            most_slots: self.most_slots,
            memory,
        }
    }
}

fn fill_table(table: Address, size: usize, targets: impl Iterator<Item = (Key, Address)>) {
    for (key, target) in targets {
        let mut index = Table::home(key, 64 - size.ilog2() as u8);
        while table.at(2 * index).bits() != Key::ANY.bits() {
            index = (index + 1) % size;
        }
        table.plus(2 * index).set(Term::from_bits(key.bits()));
        table.plus(2 * index + 1).set(Term::reference(target));
    }
}
