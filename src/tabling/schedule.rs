//! The tables that are not complete, and the work that is left for them.
//!
//! They lie on a stack, in the order of their first calls. A call of one that is on it already cannot be answered yet,
//! so its continuation waits there as a *consumer*, and all tables from that one up now depend on each other. They are
//! a *component*, whose oldest table is its *leader*. When the clauses of a leader have all been run, it feeds answers
//! to consumers until none has anything new to see. Then the whole component is complete.
//!
//! ```text
//! stack        a  b  c  d  e  f          c has called d, d has called e, and e has called c
//! components  [a][b][c  d  e][f]
//! ```

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::tables::{TableId, Tables};
use super::well_founded::{Program, Truth};
use crate::database::RootSet;
use crate::term::{Record, Term};

/// A place on the stack.
pub type Position = u32;

/// What an answer has been found under, because it could not be decided at that time.
#[derive(Clone, Copy)]
pub enum Literal {
    /// This answer of the table at this position is true.
    Answer(Position, u32),
    /// That table has no true answer.
    Negation(Position),
    /// Something that will never be decided.
    Undefined,
}

impl Literal {
    /// As a small integer, for a list of delays in the heap.
    pub fn term(self) -> Term {
        match self {
            Literal::Answer(position, answer) => Term::count((position as usize) << 32 | answer as usize),
            Literal::Negation(position) => Term::small(-2 - i64::from(position)),
            Literal::Undefined => Term::small(-1),
        }
    }

    pub fn from_term(term: Term) -> Literal {
        match term.small_value() {
            -1 => Literal::Undefined,
            code @ ..0 => Literal::Negation((-2 - code) as Position),
            code => Literal::Answer((code >> 32) as Position, code as u32),
        }
    }
}

pub struct Consumer {
    /// The machine's term for the rest of the computation, up to an answer for the target.
    pub continuation: Record,
    pub target: Position,
    /// The serial number of that table. An exception may take it off the stack while this still waits.
    serial: u32,
    /// How much of the news it has seen.
    seen: u32,
}

/// A table on the stack.
struct Open {
    table: TableId,
    consumers: Vec<Consumer>,
    /// All its consumers are among the work that is left.
    is_queued: bool,
    /// The memory of its consumers and its extras.
    bytes: usize,
    extras: Option<Box<Extras>>,
}

/// What only tables with modes or with conditional answers need.
#[derive(Default)]
struct Extras {
    /// With modes, an answer is news each time that it changes. This lists them in that order.
    news: Vec<u32>,
    /// For each answer, its last place in that list.
    latest: Vec<u32>,
    /// Each way in which a conditional answer has been found.
    conditions: Vec<(u32, SmallVec<[Literal; 2]>)>,
}

/// Some consumers of the table at a position may have news to see.
struct Work {
    position: Position,
    consumers: std::ops::Range<u32>,
}

const ALL: std::ops::Range<u32> = 0..u32::MAX;

#[derive(Default)]
struct Component {
    leader: Position,
    work: VecDeque<Work>,
    /// The continuations of `tnot/1`, each with the table that it denies. They go on when nothing else can.
    negations: Vec<(Position, Consumer)>,
}

/// A table whose choice point is on the machine's stack: its clauses are running, or it leads a component.
struct Generator {
    barrier: Term,
    position: Position,
    /// The table that what runs under it finds answers for.
    serving: Position,
}

#[derive(Default)]
pub(super) struct Schedule {
    stack: Vec<Open>,
    components: Vec<Component>,
    generators: Vec<Generator>,
}

/// What a leader does next.
pub enum Job {
    /// Gives news to the consumer with this number of the table at this position.
    Feed(Position, u32),
    /// Goes on after a `tnot/1` of the table at this position, with that as a condition.
    Delay(Position, Consumer),
}

impl Schedule {
    pub fn served_table(&self) -> Option<TableId> {
        Some(self.stack[self.generators.last()?.serving as usize].table)
    }

    pub fn give_back_memory(&mut self) {
        *self = Schedule::default();
    }

    pub fn report(&self, roots: &mut RootSet) {
        let negations = self.components.iter().flat_map(|component| &component.negations).map(|(_, consumer)| consumer);
        self.stack
            .iter()
            .flat_map(|open| &open.consumers)
            .chain(negations)
            .for_each(|consumer| roots.record(&consumer.continuation));
    }

    #[inline(always)]
    fn newest(&mut self) -> &mut Component {
        self.components.last_mut().expect("each table on the stack is in a component")
    }

    /// The running goal depends on the table at `position`, and so does all that has been called since that was.
    #[inline]
    fn merge_down_to(&mut self, position: Position) {
        while let Some(mut newer) = self.components.pop_if(|component| component.leader > position) {
            // The shorter lists are moved, or a long chain of merges would take quadratic time.
            let older = self.newest();
            if newer.work.len() > older.work.len() {
                std::mem::swap(&mut newer.work, &mut older.work);
                newer.work.into_iter().rev().for_each(|work| older.work.push_front(work));
            } else {
                older.work.append(&mut newer.work);
            }
            if newer.negations.len() > older.negations.len() {
                std::mem::swap(&mut newer.negations, &mut older.negations);
            }
            older.negations.append(&mut newer.negations);
        }
    }
}

impl Tables {
    #[inline(always)]
    fn open(&mut self, position: Position) -> &mut Open {
        &mut self.schedule.stack[position as usize]
    }

    #[inline(always)]
    pub fn at(&self, position: Position) -> TableId {
        self.schedule.stack[position as usize].table
    }

    fn extras(&mut self, position: Position) -> &mut Extras {
        self.open(position).extras.get_or_insert_default()
    }

    /// Counts memory that a table needs only until it is complete.
    fn charge_for_now(&mut self, position: Position, bytes: usize) {
        self.open(position).bytes += bytes;
        self.charge(self.at(position), bytes as isize);
    }

    /// The position that the next new table will get.
    #[inline(always)]
    pub fn next_position(&self) -> Position {
        self.schedule.stack.len() as Position
    }

    /// Puts a new table on the stack. `barrier` is the choice point under its clauses.
    #[inline]
    pub fn begin(&mut self, table: TableId, barrier: Term) {
        let position = self.next_position();
        self[table].position = Some(position);
        self.schedule.stack.push(Open { table, consumers: Vec::new(), is_queued: false, bytes: 0, extras: None });
        self.schedule.components.push(Component { leader: position, ..Component::default() });
        self.schedule.generators.push(Generator { barrier, position, serving: position });
    }

    /// The choice point of the newest generator, and the position of its table.
    #[inline(always)]
    pub fn generator(&self) -> Option<(Term, Position)> {
        self.schedule.generators.last().map(|generator| (generator.barrier, generator.position))
    }

    /// The newest generator goes on with a continuation that finds answers for `target`, under this choice point.
    #[inline]
    pub fn serve(&mut self, target: Position, barrier: Term) {
        self.schedule
            .generators
            .last_mut()
            .into_iter()
            .for_each(|generator| (generator.serving, generator.barrier) = (target, barrier));
    }

    #[inline]
    pub fn end_generator(&mut self) {
        self.schedule.generators.pop();
    }

    #[inline]
    pub fn is_leader(&self, position: Position) -> bool {
        self.schedule.components.last().is_some_and(|component| component.leader == position)
    }

    /// Makes a continuation wait for the answers of the table at `position`, or with `is_negated` for its having none.
    pub fn suspend(&mut self, position: Position, is_negated: bool, continuation: Record, target: Position) {
        self.schedule.merge_down_to(position);
        self.charge_for_now(position, size_of::<Consumer>() + continuation.size() * size_of::<Term>());
        let consumer = Consumer { continuation, target, serial: self[self.at(target)].serial, seen: 0 };
        if is_negated {
            return self.schedule.newest().negations.push((position, consumer));
        }
        let number = self.open(position).consumers.len() as u32;
        self.open(position).consumers.push(consumer);
        if self.news_count(position) > 0 && !self.open(position).is_queued {
            self.schedule.newest().work.push_back(Work { position, consumers: number..number + 1 });
        }
    }

    /// Adds the answer in the encoder to the table at `position`, where a search for it has ended in this `chain`.
    #[inline(always)]
    pub fn add_answer(&mut self, position: Position, chain: usize) -> u32 {
        let id = self.at(position);
        let answer = self.change_answers(id, |answers, row| answers.push(row, chain));
        if self[id].has_modes() {
            self.extras(position).latest.push(0);
            self.note_change(position, answer);
        }
        self.announce(position);
        answer
    }

    /// Gives an answer the values in the encoder, for its arguments that have modes.
    pub fn replace_answer(&mut self, position: Position, answer: u32) {
        self.change_answers(self.at(position), |answers, row| answers.replace(answer, row));
        self.note_change(position, answer);
        self.announce(position);
    }

    fn note_change(&mut self, position: Position, answer: u32) {
        let extras = self.extras(position);
        extras.latest[answer as usize] = extras.news.len() as u32;
        extras.news.push(answer);
        self.charge_for_now(position, 2 * size_of::<u32>());
    }

    #[inline(always)]
    fn announce(&mut self, position: Position) {
        let open = self.open(position);
        if !open.consumers.is_empty() && !std::mem::replace(&mut open.is_queued, true) {
            self.schedule.newest().work.push_back(Work { position, consumers: ALL });
        }
    }

    /// Notes that an answer has been found under these conditions. With none, it is true.
    pub fn justify(&mut self, position: Position, answer: u32, is_new: bool, literals: SmallVec<[Literal; 2]>) {
        let id = self.at(position);
        if literals.is_empty() {
            self[id].conditional.iter_mut().for_each(|conditional| _ = conditional.remove(&answer));
        } else if is_new || self[id].is_conditional(answer) {
            self[id].conditional.get_or_insert_default().insert(answer);
            self.charge_for_now(position, 4 * size_of::<Term>() + literals.len() * size_of::<Literal>());
            self.extras(position).conditions.push((answer, literals));
        }
    }

    #[inline(always)]
    fn news_count(&self, position: Position) -> u32 {
        let open = &self.schedule.stack[position as usize];
        open.extras.as_ref().map_or(0, |extras| extras.news.len() as u32).max(self[open.table].answers.count())
    }

    #[inline]
    pub fn consumer(&self, position: Position, number: u32) -> &Consumer {
        &self.schedule.stack[position as usize].consumers[number as usize]
    }

    /// The next answer that a consumer has not seen in its present form.
    #[inline(always)]
    pub fn next_answer(&mut self, position: Position, number: u32) -> Option<u32> {
        let count = self.news_count(position);
        let Open { consumers, extras, .. } = self.open(position);
        let seen = &mut consumers[number as usize].seen;
        while *seen < count {
            let place = std::mem::replace(seen, *seen + 1);
            match extras.as_deref().filter(|extras| !extras.news.is_empty()) {
                None => return Some(place),
                Some(Extras { news, latest, .. }) if latest[news[place as usize] as usize] == place => {
                    return Some(news[place as usize]);
                }
                Some(_) => {}
            }
        }
        None
    }

    /// Whether anything can come of going on with a consumer.
    fn is_wanted(&self, consumer: &Consumer) -> bool {
        let target = self.schedule.stack.get(consumer.target as usize).map(|open| &self[open.table]);
        target.is_some_and(|table| table.serial == consumer.serial && !table.is_decided())
    }

    /// The next job for the newest component. A consumer stays first until it has seen everything, since a cut in its
    /// continuation may end its turn early.
    #[inline]
    pub fn next_job(&mut self) -> Option<Job> {
        while let Some(&Work { position, ref consumers }) = self.schedule.components.last()?.work.front() {
            let (open, count) = (&self.schedule.stack[position as usize], self.news_count(position));
            let mut numbers = consumers.start..consumers.end.min(open.consumers.len() as u32);
            let is_behind = |consumer: &Consumer| consumer.seen < count && self.is_wanted(consumer);
            let (is_starting, next) =
                (*consumers == ALL, numbers.find(|&number| is_behind(&open.consumers[number as usize])));
            if is_starting {
                self.open(position).is_queued = false;
            }
            let work = &mut self.schedule.newest().work;
            let Some(number) = next else {
                work.pop_front();
                continue;
            };
            work[0].consumers = number..numbers.end;
            return Some(Job::Feed(position, number));
        }
        while let Some((position, consumer)) = self.schedule.newest().negations.pop() {
            if self.is_wanted(&consumer) && !self[self.at(position)].has_true_answer() {
                return Some(Job::Delay(position, consumer));
            }
        }
        None
    }

    /// Completes the newest component, and gives those of its tables that are to be removed now.
    #[inline]
    pub fn complete(&mut self) -> Vec<TableId> {
        let leader = self.schedule.newest().leader;
        if self.schedule.stack[leader as usize..]
            .iter()
            .any(|open| open.extras.as_ref().is_some_and(|extras| !extras.conditions.is_empty()))
        {
            self.decide_conditions(leader);
        }
        self.schedule.components.pop();
        let mut doomed = Vec::new();
        while let Some(table) = self.close_newest(leader) {
            self.change_answers(table, |answers, _| answers.close());
            doomed.extend(self[table].is_doomed.then_some(table));
        }
        doomed
    }

    /// Takes the newest table off the stack, unless that is below `floor`.
    #[inline(always)]
    fn close_newest(&mut self, floor: Position) -> Option<TableId> {
        let Open { table, bytes, .. } = (self.next_position() > floor).then(|| self.schedule.stack.pop())??;
        self.charge(table, -(bytes as isize));
        self[table].position = None;
        Some(table)
    }

    /// Makes each conditional answer from `leader` up true, undefined or false, and drops the false ones.
    #[cold]
    fn decide_conditions(&mut self, leader: Position) {
        let mut program = Program::default();
        for position in leader..self.next_position() {
            let table = &self[self.at(position)];
            // The table as a whole is an atom too, which holds if any of its answers does.
            if table.has_true_answer() {
                program.add_rule((position, None), [], [], false);
            }
            for &(answer, ref literals) in
                self.schedule.stack[position as usize].extras.iter().flat_map(|extras| &extras.conditions)
            {
                let is_open = |&(position, answer): &(Position, u32)| self[self.at(position)].is_conditional(answer);
                let answers = literals
                    .iter()
                    .filter_map(|&it| if let Literal::Answer(at, answer) = it { Some((at, answer)) } else { None });
                let negated = literals
                    .iter()
                    .filter_map(|&it| if let Literal::Negation(at) = it { Some((at, None)) } else { None });
                let is_undefined = literals.iter().any(|literal| matches!(literal, Literal::Undefined));
                program.add_rule(
                    (position, Some(answer)),
                    answers.filter(is_open).map(|(at, answer)| (at, Some(answer))),
                    negated,
                    is_undefined,
                );
                program.add_rule((position, None), [(position, Some(answer))], [], false);
            }
        }
        let truth_of = program.solve();
        for position in leader..self.next_position() {
            let id = self.at(position);
            let Some(conditional) = self[id].conditional.take() else { continue };
            let truth =
                |answer| if conditional.contains(&answer) { truth_of(&(position, Some(answer))) } else { Truth::True };
            let left = (0..self[id].answers.count()).map(truth).filter(|&truth| truth != Truth::False);
            let undefined = left.zip(0..).filter(|&(truth, _)| truth == Truth::Undefined).map(|(_, answer)| answer);
            let undefined = FxHashSet::from_iter(undefined);
            self[id].conditional = (!undefined.is_empty()).then(|| Box::new(undefined));
            self.change_answers(id, |answers, _| answers.retain(|answer| truth(answer) != Truth::False));
        }
    }

    /// An exception has left the newest generator. Its table and all younger ones lack answers, and are removed.
    pub fn abandon_generator(&mut self) {
        let Some(Generator { position, .. }) = self.schedule.generators.pop() else { return };
        while self.schedule.components.pop_if(|component| component.leader >= position).is_some() {}
        // They may have been merged into an older component.
        if let Some(component) = self.schedule.components.last_mut() {
            component.work.retain(|work| work.position < position);
            component.negations.retain(|&(denied, _)| denied < position);
        }
        let abandoned = Vec::from_iter(std::iter::from_fn(|| self.close_newest(position)));
        self.remove(abandoned);
    }
}
