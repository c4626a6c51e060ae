//! Running tabled predicates. `tabling/` keeps the tables, and says what is to be done next.
//!
//! The first call of a table runs its clauses to exhaustion, between a choice point and a frame:
//!
//! ```text
//! caller | choice point GENERATOR | frame NEW_ANSWER | the clauses ...
//! ```
//!
//! The frame adds each solution to the table, and fails. A call of a table that is not complete turns the frames up to
//! that one into a term, as `shift/1` does, leaves it with the table, and fails too. Backtracking comes to the choice
//! point in the end. If its table leads a component, it runs those continuations with the answers until no new one
//! turns up, and only then gives the caller the answers. Otherwise the caller waits with the others.

mod answers;
mod delays;
mod left_recursion;
mod modes;

use smallvec::SmallVec;

use super::{ChoicePoint, Continuation, Error, Formal, Machine, Native, Next, Result, Step, native};
use crate::database::{Predicate, Property, SourceId};
use crate::error_number::ErrorNumber;
use crate::tabling::{Consumer, Decoder, Found, Job, Literal, Mode, Position, TableId, Unfit};
use crate::term::{Compound, Record, Term, atoms};
use answers::NEW_ANSWER;

static GENERATOR: Native = native!(generator);
/// Marks the next call, which must be that of a tabled predicate, as the one that `tnot/1` denies. It never runs.
static NEGATED: Native = native!(not_tabled);

fn not_tabled(_: &mut Machine, []: [Term; 0]) -> Next {
    Ok(Step::Fail)
}

/// What a caller wants of a table: its answers for these variables, or to know that it has none.
#[derive(Clone, Copy)]
struct Request {
    /// The variables of the call, and then its arguments that have modes, as the arguments of a term.
    variables: Term,
    is_negated: bool,
}

#[inline(always)]
fn arguments_of(variables: Term) -> impl ExactSizeIterator<Item = Term> {
    let compound = variables.is_compound().then(|| Compound::of(variables));
    compound.map_or(crate::term::Address::NULL.cells(0), |compound| compound.place.cells(compound.arity()))
}

impl Machine {
    /// Makes an ordinary predicate tabled, with no tables yet.
    pub fn declare_tabled(&mut self, predicate: Predicate, modes: Vec<Mode>, source: SourceId) {
        predicate.declare(Property::Tabled, true);
        self.tables.declare(predicate, modes, source);
        self.reclaim_tables();
    }

    /// Makes a predicate one without tables.
    pub fn untable(&mut self, predicate: Predicate) {
        self.abolish_tables(Some(predicate));
        predicate.declare(Property::Tabled, false);
        predicate
            .declare(Property::Incremental, predicate.is(Property::Incremental) && predicate.is(Property::Dynamic));
    }

    /// Removes the tables of a predicate, or with `None` of all.
    pub fn abolish_tables(&mut self, predicate: Option<Predicate>) {
        match predicate {
            Some(predicate) => self.tables.remove_all_of(predicate),
            None => self.tables.remove_all(),
        }
        self.reclaim_tables();
    }

    /// The step for `tnot/1`, with the arguments of the goal in the registers.
    pub fn call_negated(&mut self, tabled: Predicate) -> Step {
        self.then(&NEGATED, &[]);
        Step::Enter(tabled)
    }

    /// Calls a tabled predicate, whose arguments are in the registers. With `None`, its clauses must be entered.
    #[inline]
    pub fn call_tabled(&mut self, predicate: Predicate) -> Result<Option<Step>> {
        let is_negated = self.continuation == Continuation::native(&NEGATED);
        if is_negated {
            self.deallocate();
        }
        self.heed_changes();
        let (shared_before, moded) = (
            self.database.bytes(),
            self.encode_call(predicate).map_err(|error| error.in_goal(self.goal_of(predicate)))?,
        );
        let request = Request {
            variables: self.variables_of_call(moded.iter().map(|&index| self.registers.at(index))),
            is_negated,
        };
        let found @ (Found::Old(id) | Found::New(id)) = self.tables.find_or_make(predicate, moded.len());
        if predicate.is(Property::Incremental) {
            self.tables.note_use_of_table(id);
        }
        if let Found::Old(_) = found {
            return self.answer(id, request).map(Some);
        }
        let position = Term::count(self.tables.next_position() as usize);
        self.otherwise(&GENERATOR, &[position, request.variables, Term::count(is_negated.into())]);
        self.tables.begin(id, self.core.choice.term());
        self.charge_for_sharing(id, shared_before)?;

        // The clauses get the shared terms, so that a call with a part of one need not look through it again.
        let mut decoder = Decoder::new(&self.store, self.tables.encoder.variables.iter().copied());
        for (index, &word) in self.tables.encoder.row.iter().enumerate().filter(|(_, word)| !word.is_immediate()) {
            self.registers.plus(index).set(decoder.term(word));
        }
        drop(decoder);
        moded.iter().for_each(|&index| self.registers.plus(index).set(self.store.variable()));
        let own = if moded.is_empty() {
            request.variables
        } else {
            self.variables_of_call(moded.iter().map(|&index| self.registers.at(index)))
        };
        self.then(&NEW_ANSWER, &[position, own]);
        self.set_delays(Term::NIL);
        Ok(None)
    }

    /// Puts the row for the call in the registers into the encoder, and gives the places of the arguments with modes.
    #[inline(always)]
    pub fn encode_call(&mut self, predicate: Predicate) -> Result<SmallVec<[usize; 2]>> {
        let modes = self.tables.definition(predicate).map_or(&[][..], |definition| &definition.modes);
        let moded: SmallVec<[usize; 2]> = (0..modes.len()).filter(|&index| modes[index] != Mode::Index).collect();
        let registers = self.registers;
        if let Some(bound) = moded.iter().map(|&index| registers.at(index)).find(|argument| !argument.is_unbound()) {
            let error = Error::new(ErrorNumber::BadArgument, Formal::Uninstantiation(bound));
            return Err(error.with_note("an argument that has a mode is for the result: compare it after the call"));
        }
        let arguments = (0..predicate.functor.arity())
            .map(|index| if moded.contains(&index) { Term::NIL } else { registers.at(index) });
        let outcome = self.tables.encoder.encode(&self.core.store, &mut self.database, arguments);
        outcome.map(|()| moded).map_err(|unfit| unfit_error(unfit, self.goal_of(predicate)))
    }

    #[inline(always)]
    fn variables_of_call(&self, moded: impl ExactSizeIterator<Item = Term>) -> Term {
        let variables = &self.tables.encoder.variables;
        if moded.len() == 0 {
            return self.store.compound(atoms::ANSWER, variables);
        }
        self.store.compound(atoms::ANSWER, &SmallVec::<[Term; 8]>::from_iter(variables.iter().copied().chain(moded)))
    }

    /// Counts the terms of the row in the encoder, before which the database had so many bytes, and sees to the limit.
    ///
    /// Ever larger terms with variables can share nearly all their cells. They count in full, or a table of them that
    /// has no end would take ages to reach the limit.
    #[inline(always)]
    fn charge_for_sharing(&mut self, id: TableId, before: usize) -> Result<()> {
        let bytes = (self.database.bytes() - before).max(self.tables.encoder.open_bytes);
        if bytes > 0 {
            self.tables.charge(id, bytes as isize);
            self.check_database_growth();
        }
        self.check_table_space(id)
    }

    #[inline(always)]
    fn check_table_space(&mut self, id: TableId) -> Result<()> {
        if self.tables.is_full() { Err(self.out_of_table_space(id)) } else { Ok(()) }
    }

    #[cold]
    fn out_of_table_space(&mut self, id: TableId) -> Error {
        let note = format!(
            "tables take more than the {} bytes that the flag table_space allows: look for answers without end",
            self.tables.limit()
        );
        Error::new(ErrorNumber::MemoryFull, Formal::Resource("private_table_space"))
            .with_note(note)
            .running(self.tables.definition_of(id).predicate)
    }

    /// [`Machine::call_of_table`] with its module.
    fn goal_of_table(&self, id: TableId, values: &[Term]) -> Term {
        self.qualified(self.tables.definition_of(id).predicate.space, self.call_of_table(id, values))
    }

    /// The goal that a table is for, with these terms in place of its variables and its arguments with modes.
    pub fn call_of_table(&self, id: TableId, values: &[Term]) -> Term {
        let (definition, key_width) = (self.tables.definition_of(id), self.tables[id].answers.key_width());
        let (mut decoder, mut moded) =
            (Decoder::new(&self.store, values.iter().copied().take(key_width)), values.iter().skip(key_width));
        let goal = self.store.most_general(definition.predicate.functor);
        for ((index, &word), argument) in
            self.tables.call_of(id).into_iter().flatten().enumerate().zip(arguments_of(goal))
        {
            let has_mode = definition.modes.get(index).is_some_and(|&mode| mode != Mode::Index);
            self.unify(argument, if has_mode { moded.next().copied().unwrap_or(argument) } else { decoder.term(word) });
        }
        goal
    }

    /// Answers a request from a table, or makes it wait if that is not complete.
    #[inline(always)]
    fn answer(&mut self, id: TableId, request: Request) -> Next {
        let table = &self.tables[id];
        match table.position {
            _ if request.is_negated && table.has_true_answer() => Ok(Step::Fail),
            Some(position) if !table.is_decided() => self.suspend(position, request),
            _ if !request.is_negated => Ok(self.return_answers(id, request.variables)),
            _ => {
                if table.answers.count() > 0 {
                    self.delay(Literal::Undefined, id, request);
                }
                Ok(Step::Proceed)
            }
        }
    }

    /// Leaves what is left to do for the nearest answer with the table at `position`, and fails.
    fn suspend(&mut self, position: Position, request: Request) -> Next {
        let Some((parts, frame)) = self.capture_up_to(&NEW_ANSWER) else {
            let goal = self.goal_of_table(self.tables.at(position), &Vec::from_iter(arguments_of(request.variables)));
            let note = "its table is not complete, and findall/3 or its like cannot wait for that: a table may collect only the answers of tables that do not call it";
            return Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("reset", goal))
                .with_note(note)
                .in_goal(goal));
        };
        let [target, own] = [0, 1].map(|index| frame.slots().at(index));
        let continuation = self.store.compound(atoms::ANSWER, &[parts, request.variables, own, self.delays()]);
        self.tables.suspend(
            position,
            request.is_negated,
            Record::of(&self.store, continuation),
            target.count_value() as Position,
        );
        self.check_table_space(self.tables.at(position)).map(|()| Step::Fail)
    }

    /// Makes a consumer the continuation, and gives the variables of the call that it has waited for.
    fn resume_consumer(&mut self, consumer: Term, target: Position) -> Term {
        let [parts, variables, own, delays] = [0, 1, 2, 3].map(|index| Compound::of(consumer).argument(index));
        self.tables.serve(target, self.core.choice.term());
        self.then(&NEW_ANSWER, &[Term::count(target as usize), own]);
        self.set_delays(delays);
        self.continue_with(parts);
        variables
    }

    /// Notes the call in the registers, of an incremental dynamic predicate, for the table that is being evaluated.
    pub fn note_use_of_clauses(&mut self, predicate: Predicate) {
        self.tables.note_use_of_clauses(predicate, self.core.registers.cells(predicate.functor.arity()));
    }

    /// Removes the incremental tables that changes to the clauses have outdated.
    #[inline(always)]
    pub fn heed_changes(&mut self) {
        if !self.database.changes.is_empty() {
            self.tables.heed(std::mem::take(&mut self.database.changes));
            self.reclaim_tables();
        }
    }

    /// An exception has taken the machine back to `choice`, and so out of the tables that were begun since.
    #[inline(always)]
    pub(super) fn abandon_tables_above(&mut self, choice: ChoicePoint) {
        let is_left = |machine: &Machine| {
            machine.tables.generator().is_some_and(|(barrier, _)| ChoicePoint::from_term(barrier) < choice)
        };
        if is_left(self) {
            while is_left(self) {
                self.tables.abandon_generator();
            }
            self.reclaim_tables();
        }
    }
}

#[cold]
fn unfit_error(unfit: Unfit, culprit: Term) -> Error {
    match unfit {
        Unfit::Cyclic => Error::wrong_type("acyclic_term", culprit),
        Unfit::Attributed => {
            Error::wrong_type("free_of_attvar", culprit).with_note("a table cannot hold constraints or frozen goals")
        }
    }
}

/// All that ran above the choice point of a table has failed.
fn generator(machine: &mut Machine, saved @ [position, variables, is_negated]: [Term; 3]) -> Next {
    let (position, request) =
        (position.count_value() as Position, Request { variables, is_negated: is_negated.count_value() == 1 });
    let id = machine.tables.at(position);
    if !machine.tables.is_leader(position) {
        machine.tables.end_generator();
        return machine.answer(id, request);
    }
    let Some(job) = machine.tables.next_job() else {
        let doomed = machine.tables.complete();
        machine.tables.end_generator();
        let step = machine.answer(id, request);
        if !doomed.is_empty() {
            machine.tables.remove(doomed);
            machine.reclaim_tables();
        }
        return step;
    };
    machine.otherwise(&GENERATOR, &saved);
    match job {
        Job::Feed(position, number) => {
            let consumer = machine.tables.consumer(position, number);
            let variables = machine.resume_consumer(consumer.continuation.load(&machine.store), consumer.target);
            answers::feed(machine, [Term::count(position as usize), Term::count(number as usize), variables])
        }
        Job::Delay(position, Consumer { continuation, target, .. }) => {
            let variables = machine.resume_consumer(continuation.load(&machine.store), target);
            machine.delay(
                Literal::Negation(position),
                machine.tables.at(position),
                Request { variables, is_negated: true },
            );
            Ok(Step::Proceed)
        }
    }
}
