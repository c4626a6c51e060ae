//! The tables of all tabled predicates: finding one by its call, and removing them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::Dependencies;
use super::encoding::Encoder;
use super::rows::Rows;
use super::schedule::{Position, Schedule};
use crate::database::{Change, NameSpace, Predicate, Property, RootSet, SourceId};
use crate::term::{Area, Atom, Key, Term};

/// What a table keeps of the values that the answers with one key have in an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The argument is a part of the key.
    Index,
    Min,
    Max,
    First,
    Last,
    Sum,
    /// What the predicate with this name makes of the old value and the new one.
    Lattice(NameSpace, Atom),
    /// The old value if this predicate holds for it and the new one, and else the new one.
    Order(NameSpace, Atom),
}

impl Mode {
    /// The module and the name of the predicate that it calls.
    pub fn predicate(self) -> Option<(NameSpace, Atom)> {
        if let Mode::Lattice(space, name) | Mode::Order(space, name) = self { Some((space, name)) } else { None }
    }
}

/// A tabled predicate.
pub struct Definition {
    pub predicate: Predicate,
    /// One for each argument, or none if all are `Index`.
    pub modes: Vec<Mode>,
    /// Where the declaration is from.
    pub source: SourceId,
    /// A row for each call, with `[]` for the arguments that are not part of the key.
    calls: Rows,
    /// The table of each call, unless that has been removed.
    tables: Vec<Option<TableId>>,
    removed: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TableId(u32);

impl TableId {
    /// As a small integer, for a choice point to keep.
    #[inline(always)]
    pub fn term(self) -> Term {
        Term::count(self.0 as usize)
    }

    #[inline(always)]
    pub fn from_term(term: Term) -> TableId {
        TableId(term.count_value() as u32)
    }
}

/// A table's number is used again, so whoever may outlive it keeps its serial number too.
pub(super) type TableRef = (TableId, u32);

#[derive(Default)]
pub struct Table {
    /// The values of the call's variables, and then those of the arguments that have modes.
    pub answers: Rows,
    /// The answers that are not known to be true. Once the table is complete, they are undefined.
    pub(super) conditional: Option<Box<FxHashSet<u32>>>,
    /// Its place in the schedule, until it is complete.
    pub position: Option<Position>,
    definition: u32,
    call: u32,
    pub(super) serial: u32,
    /// It has been removed, or will be as soon as it is complete.
    pub(super) is_doomed: bool,
    /// What it counts for against the limit.
    bytes: usize,
}

impl Table {
    #[inline(always)]
    pub fn has_modes(&self) -> bool {
        self.answers.key_width() < self.answers.width()
    }

    #[inline(always)]
    pub fn is_conditional(&self, answer: u32) -> bool {
        self.conditional.as_ref().is_some_and(|conditional| conditional.contains(&answer))
    }

    #[inline]
    pub fn has_true_answer(&self) -> bool {
        self.answers.count() as usize > self.conditional.as_ref().map_or(0, |conditional| conditional.len())
    }

    /// Whether no further answer could add anything: the call has no variables, and is true.
    #[inline]
    pub fn is_decided(&self) -> bool {
        self.answers.width() == 0 && self.has_true_answer()
    }
}

pub enum Found {
    Old(TableId),
    /// It has just been made, and its clauses must be run.
    New(TableId),
}

#[derive(Default)]
pub struct Tables {
    definitions: Vec<Definition>,
    numbers: FxHashMap<Predicate, u32>,
    tables: Vec<Table>,
    free: Vec<TableId>,
    /// The tables that have been removed, but whose answers a choice point may still be going through.
    retired: Vec<TableId>,
    serials: u32,
    pub(super) schedule: Schedule,
    dependencies: Dependencies,
    pub encoder: Encoder,
    bytes: usize,
    /// The flag `table_space`, once it has been set or is needed.
    limit: Option<usize>,
}

impl std::ops::Index<TableId> for Tables {
    type Output = Table;

    #[inline(always)]
    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }
}

impl std::ops::IndexMut<TableId> for Tables {
    #[inline(always)]
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0 as usize]
    }
}

impl Tables {
    /// Roughly the memory that they take, with the terms that were first shared for them.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn count(&self) -> usize {
        self.tables.len() - self.free.len() - self.retired.len()
    }

    #[inline(always)]
    pub fn limit(&mut self) -> usize {
        *self.limit.get_or_insert_with(Area::database_limit)
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = Some(bytes);
    }

    #[inline(always)]
    pub fn is_full(&mut self) -> bool {
        self.bytes > self.limit()
    }

    /// Counts memory that a table has taken, or with a negative number has given back.
    #[inline(always)]
    pub fn charge(&mut self, id: TableId, bytes: isize) {
        self[id].bytes = self[id].bytes.wrapping_add_signed(bytes);
        self.bytes = self.bytes.wrapping_add_signed(bytes);
    }

    /// Changes the answers of a table, and counts the memory.
    #[inline(always)]
    pub(super) fn change_answers<T>(&mut self, id: TableId, change: impl FnOnce(&mut Rows, &[Term]) -> T) -> T {
        let answers = &mut self.tables[id.0 as usize].answers;
        let (before, result) = (answers.bytes(), change(answers, &self.encoder.row));
        let grown = answers.bytes() as isize - before as isize;
        if grown != 0 {
            self.charge(id, grown);
        }
        result
    }

    /// Gives a tabled predicate its modes. Its tables so far are removed.
    pub fn declare(&mut self, predicate: Predicate, modes: Vec<Mode>, source: SourceId) {
        self.remove_all_of(predicate);
        let (number, arity) = (self.definitions.len() as u32, predicate.functor.arity());
        // Tables that are still being evaluated go on with the old modes, so those keep their place.
        if self.definition(predicate).is_none_or(|old| old.modes != modes) {
            self.definitions.push(Definition {
                predicate,
                modes,
                source,
                calls: Rows::new(arity, arity),
                tables: Vec::new(),
                removed: 0,
            });
            self.numbers.insert(predicate, number);
        }
        self.definitions[self.numbers[&predicate] as usize].source = source;
    }

    #[inline(always)]
    pub fn definition(&self, predicate: Predicate) -> Option<&Definition> {
        Some(&self.definitions[*self.numbers.get(&predicate)? as usize])
    }

    #[inline(always)]
    pub fn definition_of(&self, id: TableId) -> &Definition {
        &self.definitions[self[id].definition as usize]
    }

    /// The row of the call that a table is for, unless that has been removed.
    pub fn call_of(&self, id: TableId) -> Option<&[Term]> {
        let (definition, call) = (self.definition_of(id), self[id].call);
        (definition.tables.get(call as usize) == Some(&Some(id))).then(|| definition.calls.get(call))
    }

    /// The tables of a predicate, oldest first.
    pub fn tables_of(&self, predicate: Predicate) -> Vec<TableId> {
        self.definition(predicate)
            .into_iter()
            .flat_map(|definition| definition.tables.iter().flatten().copied())
            .collect()
    }

    pub fn all(&self) -> Vec<TableId> {
        self.definitions.iter().flat_map(|definition| definition.tables.iter().flatten().copied()).collect()
    }

    /// The table for the call in the encoder, if there is one.
    pub fn find(&self, predicate: Predicate) -> Option<TableId> {
        let definition = self.definition(predicate)?;
        definition.tables[definition.calls.find(&self.encoder.row).ok()? as usize]
    }

    /// The table for the call in the encoder. If it is new, its answers have so many arguments with modes.
    #[inline(always)]
    pub fn find_or_make(&mut self, predicate: Predicate, moded: usize) -> Found {
        let number = self.numbers[&predicate];
        let definition = &mut self.definitions[number as usize];
        let call = match definition.calls.find(&self.encoder.row) {
            Ok(call) if let Some(id) = definition.tables[call as usize] => return Found::Old(id),
            Ok(call) => {
                definition.removed -= 1;
                call
            }
            Err(chain) => {
                let call = definition.calls.push(&self.encoder.row, chain);
                definition.tables.push(None);
                call
            }
        };
        self.serials = self.serials.wrapping_add(1).max(1);
        let (variables, serial) = (self.encoder.variables.len(), self.serials);
        let table = Table {
            answers: Rows::new(variables + moded, variables),
            definition: number,
            call,
            serial,
            ..Table::default()
        };
        let id = self.free.pop().unwrap_or(TableId(self.tables.len() as u32));
        definition.tables[call as usize] = Some(id);
        match self.tables.get_mut(id.0 as usize) {
            Some(place) => *place = table,
            None => self.tables.push(table),
        }
        // The call has its words, its entry in the index, and its entry among the tables.
        self.charge(id, (size_of::<Table>() + size_of::<Term>() * (self.encoder.row.len() + 2)) as isize);
        Found::New(id)
    }

    /// The incremental table that the running goal is finding an answer for.
    fn incremental_caller(&self) -> Option<TableRef> {
        let id = self.schedule.served_table()?;
        self.definition_of(id).predicate.is(Property::Incremental).then(|| (id, self[id].serial))
    }

    /// The running goal has called the incremental table `id`.
    pub fn note_use_of_table(&mut self, id: TableId) {
        if let Some(caller) = self.incremental_caller() {
            self.dependencies.add_on_table(id, caller, |(id, serial)| self.tables[id.0 as usize].serial == serial);
        }
    }

    /// The running goal has called an incremental dynamic predicate with these arguments.
    pub fn note_use_of_clauses(&mut self, predicate: Predicate, arguments: impl Iterator<Item = Term>) {
        if let Some(caller) = self.incremental_caller() {
            let keys = arguments.map(Key::of).collect();
            self.dependencies
                .add_on_call(predicate, keys, caller, |(id, serial)| self.tables[id.0 as usize].serial == serial);
        }
    }

    /// Removes the tables that may have other answers now.
    pub fn heed(&mut self, changes: Vec<Change>) {
        let affected = changes.iter().flat_map(|change| self.dependencies.take_affected(change)).collect();
        self.remove_with_dependents(affected);
    }

    pub fn remove(&mut self, ids: impl IntoIterator<Item = TableId>) {
        self.remove_with_dependents(ids.into_iter().map(|id| (id, self[id].serial)).collect());
    }

    pub fn remove_all_of(&mut self, predicate: Predicate) {
        self.remove(self.tables_of(predicate));
    }

    pub fn remove_all(&mut self) {
        self.remove(self.all());
    }

    /// A table that is being evaluated is only marked. Whoever has called it still gets its answers.
    fn remove_with_dependents(&mut self, mut pending: Vec<TableRef>) {
        while let Some((id, serial)) = pending.pop() {
            if self[id].serial != serial {
                continue;
            }
            pending.extend(self.dependencies.take_on_table(id));
            self[id].is_doomed = true;
            if self[id].position.is_none() {
                self[id].serial = 0;
                self.unlink(id);
                self.retired.push(id);
            }
        }
    }

    fn unlink(&mut self, id: TableId) {
        let Table { definition, call, .. } = self[id];
        let definition = &mut self.definitions[definition as usize];
        definition.tables[call as usize] = None;
        definition.removed += 1;
    }

    pub fn has_retired(&self) -> bool {
        !self.retired.is_empty()
    }

    /// Frees the removed tables, but for those that choice points are going through, which `in_use` lists.
    pub fn reclaim(&mut self, in_use: impl FnOnce() -> FxHashSet<TableId>) {
        let may_be_in_use = self.retired.iter().any(|&id| self[id].answers.count() > 1);
        let in_use = if may_be_in_use { in_use() } else { FxHashSet::default() };
        for id in std::mem::take(&mut self.retired) {
            if in_use.contains(&id) {
                self.retired.push(id);
            } else {
                self.bytes -= std::mem::take(&mut self[id]).bytes;
                self.free.push(id);
            }
        }
        for definition in
            self.definitions.iter_mut().filter(|definition| 2 * definition.removed > definition.tables.len())
        {
            definition.calls.retain(|call| definition.tables[call as usize].is_some());
            definition.tables = definition.tables.iter().copied().filter(Option::is_some).collect();
            definition.removed = 0;
            definition.tables.iter().flatten().zip(0..).for_each(|(id, call)| self.tables[id.0 as usize].call = call);
        }
        if self.free.len() == self.tables.len() {
            (self.tables, self.free, self.dependencies) = Default::default();
            self.schedule.give_back_memory();
        }
    }

    pub fn report(&self, roots: &mut RootSet) {
        for Definition { predicate, modes, calls, .. } in &self.definitions {
            let called =
                modes.iter().filter_map(|mode| mode.predicate()).flat_map(|(space, name)| [space.name(), name]);
            called.chain([predicate.functor.name()]).for_each(|name| roots.atom(name));
            roots.constants(calls.words());
        }
        self.tables.iter().for_each(|table| roots.constants(table.answers.words()));
        self.schedule.report(roots);
        self.dependencies.report(roots);
    }
}
