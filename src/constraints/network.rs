//! One propagation: constraints are posted or domains narrowed, and then propagators run until none is woken.

use super::agenda::Changes;
use super::propagator::State;
use super::variable::{EVENTS, Field};
use super::{Agenda, Propagator, Value, elements, int_term, structure};
use crate::solver::{self, Cost, Domain, Event, Int, Kind, Narrowed, Operand, Overflow, Space, Status, Stop, Window};
use crate::term::{Address, Store, Term, atoms};

/// So many variables and propagators have their turns between two looks at the heap and at Ctrl-C.
const STRIDE: usize = 32;

pub struct Network<'a> {
    pub store: &'a Store,
    pub(super) agenda: &'a mut Agenda,
    running: Option<Propagator>,
    /// The running propagator if it need not be told of its own changes, or else `[]`.
    pub(super) author: Term,
    /// The running propagator has changed a domain without waking anything, to end a propagation that never would.
    pub(super) is_creeping: bool,
}

/// Why a propagation has not reached its end.
pub enum Fault {
    Stopped(Stop),
    Overflow,
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

impl From<Overflow> for Fault {
    fn from(_: Overflow) -> Fault {
        Fault::Overflow
    }
}

/// A failure or a full heap may end a propagation anywhere.
impl Drop for Network<'_> {
    #[inline]
    fn drop(&mut self) {
        self.agenda.clear();
        _ = Int::release();
    }
}

impl<'a> Network<'a> {
    #[inline(always)]
    pub fn new(store: &'a Store, agenda: &'a mut Agenda) -> Network<'a> {
        agenda.begin();
        Network { store, agenda, running: None, author: Term::NIL, is_creeping: false }
    }

    /// The integer that `term` is, or the record of its variable, which gets one if it has none.
    #[inline]
    pub fn value_of(&mut self, term: Term) -> Option<Value> {
        Value::of(term).or_else(|| {
            let record = term.is_unbound().then(|| self.auxiliary())?;
            self.store.put_attribute(term, atoms::CLPFD, record.0);
            record.place(Field::Variable).set(term.dereference());
            Some(record)
        })
    }

    /// A variable that the program does not see.
    pub fn auxiliary(&mut self) -> Value {
        Value::new(self.store, Term::NIL)
    }

    /// Posts that each tuple is one of the rows, which lie one after another and are as long as the tuples.
    pub fn post_tables<'t>(&mut self, tuples: impl Iterator<Item = &'t [Value]>, rows: &[Value]) {
        let memory = self.memory_of(rows);
        tuples.for_each(|tuple| self.attach(Propagator::new(self.store, Kind::Table, memory, tuple)));
    }

    fn memory_of(&self, integers: &[Value]) -> Term {
        if integers.is_empty() { Term::NIL } else { structure(self.store, integers.iter().map(|integer| integer.0)) }
    }

    #[inline]
    fn attach(&mut self, propagator: Propagator) {
        for &operand in propagator.operands().iter().filter(|operand| operand.is_record() && !operand.is_fixed()) {
            self.watch(operand, propagator);
            // A propagator that takes over from another is no further constraint.
            if self.running.is_none() {
                self.store.overwrite(operand.place(Field::Degree), Term::count(operand.degree() + 1));
            }
        }
        self.agenda.schedule(propagator);
    }

    #[inline(always)]
    pub(super) fn watch(&self, record: Value, propagator: Propagator) {
        let list = record.watchers(propagator.kind().event());
        self.store.overwrite(list, self.store.cons(propagator.0, list.get()));
    }

    /// Takes up the work of a saved agenda.
    pub fn resume(&mut self, saved: Term) {
        self.agenda.restore(saved);
    }

    /// Runs the propagators after a posting or a narrowing that has had this `outcome`.
    ///
    /// Only the machine can collect garbage or deal with Ctrl-C. So once the heap has reached `heap_limit`, or at an
    /// interrupt, this succeeds for now, and leaves the rest of its work in the queue of woken goals.
    #[inline]
    pub fn propagate(&mut self, outcome: Narrowed, heap_limit: Address) -> Result<(), Fault> {
        let outcome = outcome.map_err(Fault::Stopped).and_then(|()| self.run(heap_limit));
        Int::release()?;
        outcome
    }

    /// The argument of the function that has stopped a propagation for being outside its domain.
    pub fn culprit(&self) -> Term {
        self.running.map_or(Term::NIL, |function| int_term(self.store, function.operands()[1].min()))
    }

    fn run(&mut self, heap_limit: Address) -> Result<(), Fault> {
        for count in 1usize.. {
            while let Some([one, other]) = self.agenda.equations.pop() {
                self.author = Term::NIL;
                self.merge(one, other)?;
            }
            Int::release()?;
            if count % STRIDE == 0 && (self.store.top() >= heap_limit || self.store.alarm.is_interrupted()) {
                self.store.wake_later(atoms::CLPFD, self.agenda.save(self.store));
                return Ok(());
            }
            if let Some((record, changes, author)) = self.agenda.next_change() {
                self.tell_watchers(record, changes, author)?;
            } else if let Some(propagator) = self.agenda.next_propagator() {
                self.run_queued(propagator)?;
            } else {
                break;
            }
        }
        Ok(self.unify_variables()?)
    }

    #[inline(always)]
    fn tell_watchers(&mut self, record: Value, changes: Changes, author: Term) -> Narrowed {
        let idle = |event| elements(record.watchers(event).get()).map(Propagator).filter(|it| it.is(State::Idle));
        if changes.include(Event::Value) {
            self.author = Term::NIL;
            for propagator in idle(Event::Value) {
                self.running = Some(propagator);
                if solver::propagate_value(self, propagator.kind(), propagator.operands(), Some(record))?
                    == Status::Entailed
                {
                    propagator.retire(self.store, State::Dead);
                }
            }
        }
        for &event in &EVENTS[if changes.include(Event::Bounds) { 1 } else { 2 }..] {
            for propagator in idle(event).filter(|propagator| propagator.0 != author) {
                if propagator.cost() == Cost::Constant {
                    self.run_now(propagator)?
                } else {
                    self.agenda.schedule(propagator)
                }
            }
        }
        // In a determinate loop, each record would lead through its propagators to those of the round before, and keep
        // them all from the collector. For an older record, forgetting them would take the trail.
        if changes.include(Event::Value) && record.place(Field::Variable) >= self.store.boundary() {
            EVENTS.into_iter().for_each(|event| record.watchers(event).set(Term::NIL));
        }
        Ok(())
    }

    #[inline(never)]
    fn run_queued(&mut self, propagator: Propagator) -> Narrowed {
        self.run_now(propagator)
    }

    #[inline(always)]
    fn run_now(&mut self, propagator: Propagator) -> Narrowed {
        let kind = propagator.kind();
        self.author = if kind.ignores_own_changes() { propagator.0 } else { Term::NIL };
        (self.running, self.is_creeping) = (Some(propagator), false);
        match solver::propagate(self, kind, propagator.operands())? {
            Status::Entailed => propagator.retire(self.store, State::Dead),
            Status::Unfinished if !self.is_creeping => self.agenda.schedule(propagator),
            Status::Unfinished | Status::Waiting => {}
        }
        Ok(())
    }
}

impl Space for Network<'_> {
    type Operand = Value;

    #[inline(always)]
    fn constant(&mut self, value: Int) -> Value {
        Value(int_term(self.store, value))
    }

    #[inline(always)]
    fn confine(&mut self, operand: Value, low: Int, high: Int) -> Narrowed {
        let is_within = operand.with_bounds(|min, max| (low <= min) & (max <= high));
        if is_within { Ok(()) } else { self.move_bounds(operand, low, high) }
    }

    #[inline(always)]
    fn remove(&mut self, operand: Value, value: Int) -> Narrowed {
        if operand.contains(value) { self.take_out(operand, value) } else { Ok(()) }
    }

    #[inline]
    fn restrict(&mut self, operand: Value, domain: &Domain) -> Narrowed {
        if let &[(low, high)] = domain.ranges() {
            return self.confine(operand, low, high);
        }
        let old = operand.domain();
        let new = old.intersection(domain);
        if new == old { Ok(()) } else { self.replace_domain(operand, &new) }
    }

    #[inline]
    fn narrow_window(&mut self, operand: Value, old: Window, new: Window) -> Narrowed {
        if new == old { Ok(()) } else { self.replace_window(operand, old, new) }
    }

    fn equate(&mut self, one: Value, other: Value) {
        self.agenda.equations.push([one, other]);
    }

    #[inline]
    fn post(&mut self, kind: Kind, operands: &[Value]) {
        self.attach(Propagator::new(self.store, kind, Term::NIL, operands));
    }

    fn memory(&self) -> &[Value] {
        self.running.map_or(&[], Propagator::memory)
    }

    fn remember(&mut self, integers: &[Value]) {
        if let Some(running) = self.running {
            self.store.overwrite(running.memory_place(), self.memory_of(integers));
        }
    }
}
