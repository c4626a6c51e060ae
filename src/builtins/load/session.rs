//! The loop that reads a source, stores its clauses and runs its directives.
//!
//! A load stands on a choice point, its *guard*, whose cleanup restores the input however the load ends. Before each
//! term, the heap goes back to where the guard left it. To run a goal, the loop leaves a native frame and returns; that
//! frame also holds the terms that an expansion has given and that are still to be dealt with.

use std::path::PathBuf;

use super::files::Stretch;
use super::opening::{self, Opened};
use super::progress::{self, Progress};
use super::state::{self, Load, Loads, Manner, Stage, Unit};
use super::{clauses, conditionals, enter_original, make};
use crate::builtins::reading::{finish_term, parse_clause};
use crate::database::Property;
use crate::dialect::Policies;
use crate::machine::{ChoicePoint, Error, Formal, Machine, Native, Next, Result, Step, Warning, native};
use crate::term::{Functor, Term, atoms};

/// How many terms are read between two looks at the clock.
const TERMS_PER_LOOK: usize = 256;

pub fn begin_file(machine: &mut Machine, path: PathBuf, manner: Manner) -> Next {
    let opened = opening::open_file(machine, &path.to_string_lossy(), path.clone())?;
    begin(machine, opened, manner)
}

/// Loads the source that has just become the current input.
pub fn begin(machine: &mut Machine, Opened { name, path, is_user }: Opened, manner: Manner) -> Next {
    let (depth, outer_place) = (machine.streams.load_depth() - 1, machine.place.clone());
    let canonical = path.as_ref().and_then(|path| path.canonicalize().ok());
    let unit = if manner == Manner::Include {
        let (stretch, files) = machine.state::<Loads>().stretch();
        stretch.owner.zip(canonical).into_iter().for_each(|(file, path)| files.all[file].depend_on(&path));
        None
    } else {
        Some(new_unit(machine, canonical, manner))
    };
    let loads = machine.state::<Loads>();
    let (prompts, progress, conditionals) = (is_user && loads.prompting, Progress::start(), Vec::new());
    loads.active.push(Load {
        name,
        path,
        depth,
        stage: Stage::Reading,
        prompts,
        outer_place,
        progress,
        conditionals,
        unit,
    });
    state::update_source(machine);
    let guard = machine.guard_with(end);
    if !is_user && !machine.streams.input()?.is_terminal() {
        opening::skip_script_line(machine)?;
    }
    machine.then(&GO_ON, &[guard.term(), Term::NIL]);
    Ok(Step::Proceed)
}

/// The unit for the file at the `canonical` path, or for other text. What the load replaces is taken away.
fn new_unit(machine: &mut Machine, canonical: Option<PathBuf>, manner: Manner) -> Unit {
    let (defined, scattered, initializations) = Default::default();
    let mut unit = Unit { manner, stretch: None, is_reload: false, last: None, defined, scattered, initializations };
    let Some(path) = canonical else { return unit };
    let known = machine.state::<Loads>().files.find(&path).filter(|_| manner == Manner::Again);
    let index = known.unwrap_or_else(|| state::request(machine, &path));
    let loads = machine.state::<Loads>();
    // A changed file may load others, whose clauses are in the database already.
    let is_within_make = manner == Manner::Again || loads.units().any(|unit| unit.is_reload);
    unit.is_reload = is_within_make && loads.files.all[index].last_make < loads.makes && !loads.is_loading(index);
    if unit.is_reload {
        loads.files.all[index].last_make = loads.makes;
        make::unload(machine, index);
    } else if manner.replaces() {
        make::remove_clauses(machine, index, |predicate| predicate.is(Property::Multifile));
    }
    let file = &mut machine.state::<Loads>().files.all[index];
    if manner != Manner::Again {
        file.manner = manner;
    }
    file.set_loaded();
    Unit { manner: file.manner, stretch: Some(Stretch { owner: Some(index), number: 0 }), ..unit }
}

fn end(machine: &mut Machine) {
    progress::hide(machine);
    if let Some(load) = machine.state::<Loads>().active.pop() {
        machine.streams.unwind_loads(load.depth);
        machine.place = load.outer_place;
        state::update_source(machine);
    }
}

static GO_ON: Native = native!(go_on);

fn go_on(machine: &mut Machine, [guard, mut pending]: [Term; 2]) -> Next {
    if !machine.try_cut(ChoicePoint::from_term(guard)) {
        machine.then(&GO_ON, &[guard, pending]);
        return Ok(machine.cut(ChoicePoint::from_term(guard)));
    }
    let load = machine.state::<Loads>().innermost();
    if load.stage != Stage::Reading {
        return finish_reading(machine, guard);
    }
    let (name, prompts) = (load.name.clone(), load.prompts);
    machine.streams.resume_load();
    while let Some([term, rest]) = machine.store.arguments_of(pending, atoms::DOT) {
        pending = rest;
        if let Some(step) = take_term(machine, guard, term, pending)? {
            return Ok(step);
        }
    }
    let expansion_hook = Functor::new(machine.store.atoms.intern_original("term_expansion"), 2);
    let (policies, is_skipping) = (machine.policies(), conditionals::is_skipping(machine));
    for count in 0usize.. {
        machine.store.reset(ChoicePoint::from_term(guard).mark());
        if machine.needs_attention() && count > 0 {
            break;
        }
        if count % TERMS_PER_LOOK == 0 {
            progress::show(machine);
        }
        if prompts {
            prompt(machine)?;
        }
        let (term, line) = match parse_clause(machine, None) {
            Ok(Some(read)) => read,
            Ok(None) => return finish_reading(machine, guard),
            Err(error) if !error.fault().is_some_and(|fault| matches!(fault.formal, Formal::Syntax(_))) => {
                return Err(error);
            }
            // A branch that is not taken may be written for another Prolog.
            Err(_) if is_skipping => continue,
            Err(error) if policies.loads_past_errors => {
                report(machine, error)?;
                continue;
            }
            Err(error) => return Err(end_with(machine, guard, &name, error)),
        };
        machine.place = Some((name.clone(), line));
        if is_skipping {
            match take_term(machine, guard, term, Term::NIL)? {
                Some(step) => return Ok(step),
                None => continue,
            }
        }
        let term = finish_term(machine, term)?;
        if machine.flags.warnings.has(Warning::Read) {
            clauses::warn_of_slips(machine)?;
        }
        let is_grammar_rule = machine.store.arguments_of::<2>(term, atoms::GRAMMAR_ARROW).is_some();
        if policies.has_library && (is_grammar_rule || machine.hook(expansion_hook).is_some()) {
            progress::hide(machine);
            let expansion = machine.store.variable();
            machine.otherwise(&GO_ON, &[guard, Term::NIL]);
            machine.then(&EXPANDED, &[guard, expansion]);
            return Ok(enter_original(machine, "expand_term", [term, expansion]));
        }
        if let Some(step) = take_term(machine, guard, term, Term::NIL)? {
            return Ok(step);
        }
    }
    // A safepoint lets the machine collect garbage or heed Ctrl-C.
    machine.then(&GO_ON, &[guard, Term::NIL]);
    Ok(Step::Call(machine.idle))
}

/// Makes a syntax error that ends the load one of `consult/1`, so that `error/2` can stand in for that goal.
#[cold]
fn end_with(machine: &mut Machine, guard: Term, name: &str, error: Error) -> Error {
    machine.then_cut(ChoicePoint::from_term(guard).previous());
    let (consult, file) = (machine.store.atoms.intern_original("consult"), machine.store.atom(name));
    error.in_goal(machine.store.compound(consult, &[file]))
}

fn prompt(machine: &mut Machine) -> Result<()> {
    let text = machine.policies().clause_prompt;
    if machine.streams.input()?.has_line_source() {
        machine.streams.set_prompt(text);
        return Ok(());
    }
    Ok(machine.streams.output_named("stdout")?.write_str(text)?)
}

static EXPANDED: Native = native!(expanded);

fn expanded(machine: &mut Machine, [guard, expansion]: [Term; 2]) -> Next {
    let is_list = machine.store.elements(expansion).is_ok();
    go_on(machine, [guard, if is_list { expansion } else { machine.store.cons(expansion, Term::NIL) }])
}

/// Deals with one term of the source. If that takes a step, the load goes on after it.
#[inline]
fn take_term(machine: &mut Machine, guard: Term, term: Term, pending: Term) -> Result<Option<Step>> {
    if conditionals::is_skipping(machine) {
        return Ok(
            conditionals::pass_over(machine, term)?.map(|goal| run_directive(machine, guard, goal, pending, true))
        );
    }
    let Policies { has_library, warns_of_failed_directives, .. } = *machine.policies();
    let is_end =
        |term: Term| term.as_atom().is_some_and(|name| name == atoms::END || name == atoms::END_OF_FILE && has_library);
    let (goal, must_succeed) = match machine.store.as_compound(term).map(|term| (term.name(), term.arity(), term)) {
        Some((atoms::NECK, 1, directive)) => (directive.argument(0), warns_of_failed_directives),
        Some((atoms::QUERY, 1, directive)) => (directive.argument(0), true),
        Some((atoms::GRAMMAR_ARROW, 2, _)) if !has_library => (term, true),
        None if is_end(term) => (term, false),
        _ => {
            let Err(error) = clauses::store(machine, term) else { return Ok(None) };
            return refuse_clause(machine, guard, term, pending, error);
        }
    };
    if is_end(goal) {
        return finish_reading(machine, guard).map(Some);
    }
    Ok(Some(run_directive(machine, guard, goal, pending, must_succeed)))
}

/// A clause could not be stored. That is an error of `assert/1`, but in the default dialect it need not end the load.
#[cold]
fn refuse_clause(
    machine: &mut Machine,
    guard: Term,
    clause: Term,
    pending: Term,
    error: Error,
) -> Result<Option<Step>> {
    if machine.policies().loads_past_errors && machine.hook(Functor::new(atoms::ERROR, 2)).is_none() {
        return report(machine, error.in_goal(clause)).map(|()| None);
    }
    let assert = machine.store.atoms.intern_original("assert");
    machine.otherwise(&GO_ON, &[guard, pending]);
    machine.then(&GO_ON, &[guard, pending]);
    Err(error.in_goal(machine.store.compound(assert, &[clause])))
}

/// Writes the message of an error that the load goes on after.
#[cold]
fn report(machine: &mut Machine, error: Error) -> Result<()> {
    let Some(fault) = error.fault() else { return Err(error) };
    progress::hide(machine);
    let report = machine.report_fault(fault);
    machine.state::<Loads>().errors_reported += 1;
    Ok(machine.streams.report("stderr", &report.message)?)
}

fn run_directive(machine: &mut Machine, guard: Term, goal: Term, pending: Term, must_succeed: bool) -> Step {
    progress::hide(machine);
    machine.forget_warnings();
    machine.look_for_ancestors(goal);
    if must_succeed {
        machine.otherwise(&DIRECTIVE_FAILED, &[guard, goal, pending]);
    } else {
        machine.otherwise(&GO_ON, &[guard, pending]);
    }
    machine.then(&GO_ON, &[guard, pending]);
    machine.call(goal)
}

static DIRECTIVE_FAILED: Native = native!(directive_failed);

fn directive_failed(machine: &mut Machine, [guard, goal, pending]: [Term; 3]) -> Next {
    let culprit =
        if machine.policies().terse_messages { String::new() } else { format!("\n    {}", machine.abridged(goal)) };
    machine.warn(Warning::Consult, &format!("goal failed during consult/reconsult{culprit}"))?;
    go_on(machine, [guard, pending])
}

fn finish_reading(machine: &mut Machine, guard: Term) -> Next {
    if let Some(error) = conditionals::unfinished(machine) {
        report(machine, error)?;
    }
    let load = machine.state::<Loads>().innermost();
    let was_reading = std::mem::replace(&mut load.stage, Stage::Initializing) != Stage::Initializing;
    let depth = load.depth;
    let repeated = load
        .unit
        .as_ref()
        .filter(|unit| was_reading && unit.stretch.is_some() && (unit.is_reload || unit.manner.replaces()));
    if let Some((mut defined, is_reload)) =
        repeated.map(|unit| (Vec::from_iter(unit.defined.iter().copied()), unit.is_reload))
    {
        defined.retain(|&functor| is_reload || machine.database.predicate(functor).is(Property::Multifile));
        make::settle(machine, defined)?;
    }
    machine.streams.unwind_loads(depth);
    initialize(machine, guard)
}

/// Runs the next `initialization/1` goal, or ends the load.
fn initialize(machine: &mut Machine, guard: Term) -> Next {
    let unit = machine.state::<Loads>().innermost().unit.as_mut();
    let Some(pending) = unit.and_then(|unit| unit.initializations.pop_front()) else {
        return Ok(machine.cut(ChoicePoint::from_term(guard).previous()));
    };
    machine.place = pending.place;
    let goal = pending.goal.load(&machine.store);
    Ok(run_directive(machine, guard, goal, Term::NIL, true))
}
