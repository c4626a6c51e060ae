//! The box model: the four ports of a call, its depth and its ancestors.
//!
//! While calls are observed, each has a frame that its success returns through. A call that is shown also has a
//! choice point for FAIL and, once it has exited, one for REDO, so a cut removes its box like any other choice.
//!
//! ```text
//! frame of a shown call     | goal | depth | text of the goal as called | predicate | its choice point for FAIL |
//! frame of another call     | goal | depth |
//! ```
//!
//! Only a shown call needs its depth. Until one asks, the other frames hold minus the number of calls that they stand
//! for: unless ancestors are kept, a last call takes over the frame of its caller, so loops run in constant space.

mod dialogue;
mod ports;

use crate::database::{Control, NameSpace, Origin, Predicate, Property};
use crate::machine::{
    ChoicePoint, Continuation, Error, Machine, Native, Next, Observation, Result, State, Step, native,
};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Address, Term, atoms, until_exhausted};
use dialogue::Answer;
pub use ports::{Leash, Port};

static RETURN: Native = native!(return_unseen).passed_by_shift();
static EXIT: Native = native!(exit).passed_by_shift();
static REDO: Native = native!(redo);
static FAIL: Native = native!(fail);
/// It takes the place of a box's `FAIL` when the user asks to start that call again.
static RETRY: Native = native!(retry);

const GOAL: usize = 0;
const DEPTH: usize = 1;

/// The depth of the call that is being skipped. The next port that lies no deeper ends the skip, however the call is
/// left.
#[derive(Default)]
struct Skip(Option<i64>);

impl State for Skip {}

pub fn set_tracing(machine: &mut Machine, tracing: bool) {
    machine.set_observation(Observation { tracing, ..machine.observation() });
}

/// Makes a call, whose arguments are in the registers, while calls are observed.
pub fn observe(machine: &mut Machine, predicate: Predicate) -> Next {
    // Compiled code that was under way when the tracer started passes auxiliary predicates in place of its goals.
    if predicate.original().is(Property::Auxiliary)
        && let Some(goal) = machine.original_of(machine.goal_of(predicate))
    {
        return Ok(machine.call(machine.qualified(predicate.original().space, goal)));
    }
    if predicate.meta_arguments().qualified().next().is_some() {
        machine.restore_goals(machine.registers, predicate.functor.arity());
    }
    if machine.observation().limiting_depth && !super::depth_limit::admit(machine, predicate) {
        return Ok(Step::Fail);
    }
    let Observation { tracing, spying, keeping_ancestors, .. } = machine.observation();
    if !(tracing || spying || keeping_ancestors) || is_internal(machine, predicate) {
        return Ok(Step::Enter(predicate));
    }
    if tracing || spying && (predicate.is(Property::Spied) || predicate.original().is(Property::Spied)) {
        let depth = depth_of_caller(machine) + 1;
        if !is_skipped(machine, depth) {
            return call(machine, predicate, depth);
        }
    }
    if machine.det_function(predicate).is_none() {
        enter_unseen(machine, predicate);
    }
    Ok(Step::Enter(predicate))
}

/// Whether calls of `predicate` are never shown, counted or listed.
fn is_internal(machine: &Machine, predicate: Predicate) -> bool {
    let name = || machine.store.atoms.text(predicate.functor.name());
    match predicate.origin() {
        _ if predicate.space == NameSpace::Library => true,
        Origin::Program | Origin::Addition | Origin::Replaceable => false,
        Origin::Manual | Origin::Library => {
            name().starts_with('$')
                || Control::of(predicate.functor).is_some_and(|control| control != Control::Not)
                || matches!(name(), "trace" | "notrace" | "spy" | "nospy" | "leash")
                || predicate.functor.arity() == 0 && matches!(name(), "debug" | "nodebug" | "debugging")
        }
    }
}

fn enter_unseen(machine: &mut Machine, predicate: Predicate) {
    let (mut goal, mut depth) = (Term::NIL, -1);
    if machine.observation().keeping_ancestors {
        goal = machine.goal_of(predicate);
    } else if machine.continuation == Continuation::native(&RETURN) {
        let callers = machine.environment.slots().at(DEPTH).small_value();
        depth = callers + callers.signum();
        machine.deallocate();
    }
    machine.then(&RETURN, &[goal, Term::small(depth)]);
}

fn return_unseen(_: &mut Machine, _: [Term; 2]) -> Next {
    Ok(Step::Proceed)
}

/// Whether `choice` is there only to show REDO or FAIL.
pub fn is_port(choice: ChoicePoint) -> bool {
    [&REDO, &FAIL].map(Continuation::native).contains(&choice.alternative())
}

/// The slots of the frames of the active calls, innermost first.
fn active_calls(machine: &Machine) -> impl Iterator<Item = Address> + use<> {
    let is_call = |continuation| [&RETURN, &EXIT].map(Continuation::native).contains(&continuation);
    machine.frames().filter(move |&(_, continuation)| is_call(continuation)).map(|(frame, _)| frame.slots())
}

/// The goals of the active calls, innermost first, for the running `ancestors/1`.
pub fn ancestors(machine: &Machine) -> impl Iterator<Item = Term> {
    let goals = active_calls(machine).map(|slots| slots.at(GOAL)).filter(|&goal| goal != Term::NIL);
    goals.skip_while(|&goal| machine.store.arguments_of::<1>(goal, atoms::ANCESTORS).is_some())
}

/// The depth of the innermost active call. The frames that had to be counted for it learn their own.
fn depth_of_caller(machine: &Machine) -> i64 {
    let depth_in = |slots: Address| slots.at(DEPTH).small_value();
    let mut depth = 0;
    for slots in active_calls(machine) {
        depth += depth_in(slots).abs();
        if depth_in(slots) > 0 {
            break;
        }
    }
    active_calls(machine).take_while(|&slots| depth_in(slots) < 0).fold(depth, |depth, slots| {
        let outer = depth + depth_in(slots);
        slots.plus(DEPTH).set(Term::small(depth));
        outer
    });
    depth
}

fn is_skipped(machine: &mut Machine, depth: i64) -> bool {
    let Skip(skipped) = machine.state();
    skipped.take_if(|skipped| depth <= *skipped);
    skipped.is_some()
}

/// The start of the line for a port of `goal`, unless it is not to be shown any more.
fn heading(machine: &mut Machine, port: Port, goal: Term, depth: Term) -> Option<String> {
    let (database, functor) = (&machine.database, machine.store.callable(goal)?.functor);
    let spaces = database.modules().map(|(name, _)| NameSpace::Module(name)).chain([NameSpace::Program]);
    let mut namesakes = spaces.filter_map(|space| database.mentioned(space, functor));
    let is_spied = machine.observation().spying && namesakes.any(|predicate| predicate.is(Property::Spied));
    drop(namesakes);
    let is_shown = !is_skipped(machine, depth.small_value()) && (is_spied || machine.observation().tracing);
    let (mark, port) = (if is_spied { "*" } else { "" }, port.name().to_uppercase());
    is_shown.then(|| format!("{mark}({}) {port}: ", depth.small_value()))
}

fn goal_text(machine: &Machine, goal: Term) -> String {
    let (mut text, options) = (String::new(), WriteOptions { quoted: true, ..machine.write_options() });
    let written = until_exhausted(|| write_term(&mut text, &machine.store, &machine.operators, goal, &options));
    if written == Ok(Ok(())) { text } else { machine.abridged(goal) }
}

/// How the call goes on from a port.
#[derive(PartialEq, Eq)]
enum Course {
    Onward,
    Fail,
    Retry,
}

/// Shows a port, with the goal as it was called or at EXIT as it is now. If the port is leashed, acts on the answer.
fn pass(machine: &mut Machine, port: Port, [goal, depth, text]: [Term; 3]) -> Result<Course> {
    let Some(heading) = heading(machine, port, goal, depth) else { return Ok(Course::Onward) };
    let line =
        heading + &if port == Port::Exit { goal_text(machine, goal) } else { machine.atom_text(text)?.to_owned() };
    if !machine.state::<Leash>().stops_at(port) {
        return dialogue::tell(machine, &line).map(|()| Course::Onward);
    }
    match dialogue::ask(machine, &line)? {
        Answer::Skip if matches!(port, Port::Call | Port::Redo) => {
            machine.state::<Skip>().0 = Some(depth.small_value())
        }
        Answer::Continue | Answer::Skip => {}
        Answer::Abort => return Err(Error::abort()),
        Answer::Tracing(on) => set_tracing(machine, on),
        Answer::Fail => return Ok(Course::Fail),
        Answer::Retry => return Ok(Course::Retry),
    }
    Ok(Course::Onward)
}

fn call(machine: &mut Machine, predicate: Predicate, depth: i64) -> Next {
    let (goal, depth, callee) = (machine.goal_of(predicate), Term::small(depth), Term::opaque(predicate.address()));
    let text = goal_text(machine, goal);
    let text = machine.store.atoms.new_hidden(&text).into();
    let course = loop {
        match pass(machine, Port::Call, [goal, depth, text]).map_err(|error| error.in_goal(goal))? {
            Course::Retry => {}
            course => break course,
        }
    };
    machine.otherwise(&FAIL, &[goal, depth, text, callee]);
    machine.then(&EXIT, &[goal, depth, text, callee, machine.choice.term()]);
    Ok(if course == Course::Onward { Step::Enter(predicate) } else { Step::Fail })
}

fn exit(machine: &mut Machine, call @ [goal, depth, text, _, failure]: [Term; 5]) -> Next {
    let course = pass(machine, Port::Exit, [goal, depth, text])?;
    if course != Course::Onward {
        return Ok(leave_box(machine, failure, course));
    }
    machine.otherwise(&REDO, &call);
    Ok(Step::Proceed)
}

fn redo(machine: &mut Machine, [goal, depth, text, _, failure]: [Term; 5]) -> Next {
    Ok(match pass(machine, Port::Redo, [goal, depth, text])? {
        Course::Onward => Step::Fail,
        course => leave_box(machine, failure, course),
    })
}

/// Backtracks to the start of the box whose choice point for FAIL is `failure`, to fail there or to call again.
fn leave_box(machine: &mut Machine, failure: Term, course: Course) -> Step {
    let failure = ChoicePoint::from_term(failure);
    if course == Course::Retry {
        failure.set_alternative(Continuation::native(&RETRY));
    }
    machine.cut_and_fail(failure)
}

fn fail(machine: &mut Machine, call @ [goal, depth, text, _]: [Term; 4]) -> Next {
    if pass(machine, Port::Fail, [goal, depth, text])? == Course::Retry { retry(machine, call) } else { Ok(Step::Fail) }
}

fn retry(machine: &mut Machine, [goal, depth, _, callee]: [Term; 4]) -> Next {
    let (Some(predicate), Some(goal)) = (Predicate::at(callee.address()), machine.store.callable(goal)) else {
        unreachable!("a box saves its predicate and its goal");
    };
    goal.place.copy_to(machine.registers, goal.arity());
    call(machine, predicate, depth.small_value())
}
