//! Delimited control: `shift/1` turns the frames up to a `reset/3` into a term, which can be called any number of
//! times.
//!
//! That term is `call_continuation(Parts)`, with the innermost part first:
//!
//! | part | what it stands for |
//! | --- | --- |
//! | `'$frame'(Site, Values)` | the rest of a clause; see [`frames`] |
//! | `call(Goal)` | the rest of a goal that was run as a term |
//! | `catch(Parts, Catcher, Recovery)`, `reset(Parts, Ball, Continuation)` | parts that run within such a goal |
//! | `'$wake'(Module, Attribute, Value)` | a hook that was still to run |
//! | `'$library'(Goal)` | a call within the library, which waited for such a hook |
//! | `call_continuation(Parts)` | the rest of an earlier continuation |
//!
//! It is an ordinary term. So it can be copied, asserted and collected, and no change to it can harm the machine. Each
//! part is started only when the one before it has succeeded, and a cut in it goes back no further than that.

mod frames;

pub use frames::Sites;

use super::{Continuation, Environment, Error, Formal, Machine, Native, Next, Step, Target, native};
use crate::database::NameSpace;
use crate::error_number::ErrorNumber;
use crate::term::{Address, Atom, Store, Term, atoms};

static RESET: Native = native!(reset_exited).captured_by(|machine, slots, rest| {
    rest.enclose(&machine.store, atoms::RESET, [slots.at(0), slots.at(1)]);
});
static LATER_PARTS: Native = native!(call_parts).captured_by(|_, slots, rest| rest.continue_with(slots.get()));

/// How a native frame, whose slots are given, adds what it would have done to a continuation.
pub type Capture = fn(&mut Machine, Address, &mut Rest);

/// A continuation in the making.
#[derive(Default)]
pub struct Rest {
    parts: Vec<Part>,
}

enum Part {
    Finished(Term),
    /// The next frames may belong to the same goal.
    Goal(Term),
    /// A list of parts.
    Earlier(Term),
}

impl Rest {
    pub fn push(&mut self, part: Term) {
        self.parts.push(Part::Finished(part));
    }

    pub fn call(&mut self, store: &Store, goal: Term) {
        self.push(store.compound(atoms::CALL, &[goal]));
    }

    /// Adds the goal that follows `connective` in a control construct. It becomes one goal with what is left of the
    /// construct's first part, so that a cut in it can remove the choices made there.
    pub(super) fn join(&mut self, store: &Store, connective: Atom, goal: Term) {
        let joined = match self.parts.pop_if(|part| matches!(part, Part::Goal(_))) {
            Some(Part::Goal(first)) => store.compound(connective, &[first, goal]),
            _ => goal,
        };
        self.parts.push(Part::Goal(joined));
    }

    /// Makes all parts so far the first argument of `name/3`.
    pub(super) fn enclose(&mut self, store: &Store, name: Atom, [second, third]: [Term; 2]) {
        let inner = std::mem::take(self).list(store);
        self.push(store.compound(name, &[inner, second, third]));
    }

    fn continue_with(&mut self, parts: Term) {
        if parts.dereference() != Term::NIL {
            self.parts.push(Part::Earlier(parts));
        }
    }

    /// What is left of an earlier continuation is shared, so a shift takes time only for the frames that are new.
    fn list(self, store: &Store) -> Term {
        self.parts.into_iter().rfold(Term::NIL, |later, part| match part {
            Part::Earlier(parts) if later == Term::NIL => parts,
            Part::Earlier(parts) => store.cons(store.compound(atoms::CONTINUATION, &[parts]), later),
            Part::Goal(goal) => store.cons(store.compound(atoms::CALL, &[goal]), later),
            Part::Finished(part) => store.cons(part, later),
        })
    }
}

fn reset_exited(machine: &mut Machine, [_, continuation]: [Term; 2]) -> Next {
    Ok(machine.unify(continuation, Term::small(0)).into())
}

impl Machine {
    /// `reset/3`.
    pub fn reset(&mut self, goal: Term, ball: Term, continuation: Term) -> Step {
        self.then(&RESET, &[ball, continuation]);
        self.call(goal)
    }

    /// `shift/1`.
    pub fn shift(&mut self, ball: Term) -> Next {
        let delimiter = self.find_reset(ball)?;
        let parts = self.capture_parts(delimiter);
        let captured = self.store.compound(atoms::CONTINUATION, &[parts]);
        let [wanted, continuation] = [0, 1].map(|index| delimiter.slots().at(index));
        self.environment = delimiter;
        self.deallocate();
        Ok((self.unify(wanted, ball) && self.unify(continuation, captured)).into())
    }

    /// The parts for all frames before the innermost one of `native`, and that frame, if they can all be captured.
    pub(super) fn capture_up_to(&mut self, native: &'static Native) -> Option<(Term, Environment)> {
        let delimiter = self.find_delimiter(|&(_, continuation)| continuation == Continuation::native(native))?;
        Some((self.capture_parts(delimiter), delimiter))
    }

    /// Makes `parts`, as [`Machine::capture_up_to`] has given them, the continuation. The first becomes a frame at
    /// once if it can, since it may be run for many answers.
    pub(super) fn continue_with(&mut self, parts: Term) {
        let Some([first, later]) = self.store.arguments_of(parts, atoms::DOT) else { return };
        let Some([site, values]) = self.store.arguments_of(first, atoms::FRAME) else {
            return self.then(&LATER_PARTS, &[parts]);
        };
        if later.dereference() != Term::NIL {
            self.then(&LATER_PARTS, &[later]);
        }
        // A program may have passed `call_continuation/1` a part of its own making. `call_parts` raises the error.
        if self.restore_clause(site, values).is_none() {
            self.then(&LATER_PARTS, &[parts]);
        }
    }

    fn capture_parts(&mut self, delimiter: Environment) -> Term {
        let (mut frames, mut rest) = (self.frames().take_while(|&(frame, _)| frame != delimiter), Rest::default());
        while let Some((environment, continuation)) = frames.next() {
            match continuation.target() {
                Target::Native(native) => {
                    native.capture.into_iter().for_each(|it| it(self, environment.slots(), &mut rest))
                }
                _ => rest.push(self.capture_clause((environment, continuation), &mut frames)),
            }
        }
        rest.list(&self.store)
    }

    /// The innermost frame that `is_wanted`, if all frames before it can be captured.
    fn find_delimiter(&self, is_wanted: impl Fn(&(Environment, Continuation)) -> bool) -> Option<Environment> {
        let bars =
            |continuation: Continuation| matches!(continuation.target(), Target::Native(it) if it.capture.is_none());
        self.frames().find(|frame| is_wanted(frame) || bars(frame.1)).filter(&is_wanted).map(|(frame, _)| frame)
    }

    /// The frame of the innermost `reset/3` that takes `ball`, if all frames before it can be captured.
    fn find_reset(&self, ball: Term) -> Result<Environment, Error> {
        let is_wanted = |&(frame, continuation): &(Environment, Continuation)| {
            continuation == Continuation::native(&RESET) && self.unifiable(frame.slots().get(), ball)
        };
        if let Some(frame) = self.find_delimiter(is_wanted) {
            return Ok(frame);
        }
        let note = match self.frames().any(|frame| is_wanted(&frame)) {
            true => "a shift cannot leave a goal such as findall/3 or with_output_to/2, a table, a function, or a load",
            false => "no reset/3 that is running takes this ball",
        };
        Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("reset", ball)).with_note(note))
    }

    /// `call_continuation/1`.
    pub fn call_continuation(&mut self, parts: Term) -> Next {
        call_parts(self, [parts])
    }
}

fn call_parts(machine: &mut Machine, [mut parts]: [Term; 1]) -> Next {
    loop {
        let Some([part, later]) = machine.store.arguments_of(parts, atoms::DOT) else {
            return Ok((parts.dereference() == Term::NIL).into());
        };
        if later.dereference() != Term::NIL {
            machine.then(&LATER_PARTS, &[later]);
        }
        machine.check_stack();
        let faulty = |machine: &Machine| {
            Error::wrong_type("continuation", part).in_goal(machine.store.compound(atoms::CONTINUATION, &[parts]))
        };
        let compound = machine.store.as_compound(part).ok_or_else(|| faulty(machine))?;
        let argument = |index| compound.argument(index);
        match (compound.name(), compound.arity()) {
            (atoms::CALL, 1) => return Ok(machine.call(argument(0))),
            (atoms::WAKE, 3) => return machine.run_hook([0, 1, 2].map(argument)),
            (atoms::IN_LIBRARY, 1) => {
                let goal = machine.store.callable(argument(0)).ok_or_else(|| faulty(machine))?;
                let callee =
                    machine.database.mentioned(NameSpace::Library, goal.functor).ok_or_else(|| faulty(machine))?;
                goal.place.copy_to(machine.registers, goal.arity());
                return Ok(Step::Call(callee));
            }
            (atoms::FRAME, 2) => {
                machine.restore_clause(argument(0), argument(1)).ok_or_else(|| faulty(machine))?;
                return Ok(Step::Call(machine.idle));
            }
            (atoms::CATCH, 3) => machine.install_catcher(argument(1), argument(2)),
            (atoms::RESET, 3) => machine.then(&RESET, &[argument(1), argument(2)]),
            (atoms::CONTINUATION, 1) => {}
            _ => return Err(faulty(machine)),
        }
        // A program can make parts that lie within themselves, so there must be a safepoint on the way down.
        if machine.needs_attention() {
            machine.then(&LATER_PARTS, &[argument(0)]);
            return Ok(Step::Call(machine.idle));
        }
        parts = argument(0);
    }
}
