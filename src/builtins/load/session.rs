//! The loop that reads a source, stores its clauses and runs its directives.
//!
//! A load stands on a choice point, its *guard*, whose cleanup restores the input however the load ends. Before each
//! term, the heap goes back to where the guard left it. To run a goal, the loop leaves a native frame and returns; that
//! frame also holds the terms that an expansion has given and that are still to be dealt with.

use std::path::PathBuf;

use super::files::Stretch;
use super::opening::{self, Opened};
use super::progress::{self, Progress};
use super::state::{self, FileScope, Load, Loads, Manner, Stage, Unit};
use super::{check, clauses, conditionals, enter_original, make, test_units};
use crate::builtins::modules;
use crate::builtins::reading::{AfterDot, finish_term, parse_clause};
use crate::database::{NameSpace, Predicate, Property};
use crate::dialect::Policies;
use crate::machine::{ChoicePoint, Error, Formal, Machine, Native, Next, Result, Step, Warning, native};
use crate::term::{Functor, Term, atoms};

/// How many terms are read between two looks at the clock.
const TERMS_PER_LOOK: usize = 256;

pub fn begin_file(machine: &mut Machine, path: PathBuf, manner: Manner, space: NameSpace) -> Next {
    let opened = opening::open_file(machine, &path.to_string_lossy(), path.clone())?;
    begin(machine, opened, manner, space)
}

/// Loads the source that has just become the current input into the module `space`.
pub fn begin(machine: &mut Machine, Opened { name, path, is_user }: Opened, manner: Manner, space: NameSpace) -> Next {
    let (depth, outer_place) = (machine.streams.load_depth() - 1, machine.place.clone());
    let canonical = path.as_ref().and_then(|path| path.canonicalize().ok());
    if depth == 0 && manner != Manner::Again && !machine.flags.system_mode && canonical.is_some() {
        machine.state::<Loads>().file_at_hand.clone_from(&canonical);
    }
    let unit = if manner == Manner::Include {
        let (stretch, files) = machine.state::<Loads>().stretch();
        stretch.owner.zip(canonical).into_iter().for_each(|(file, path)| files.all[file].depend_on(&path));
        None
    } else {
        Some(new_unit(machine, canonical, manner, space))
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
    machine.set_source_module(space);
    let guard = machine.guard_with(end);
    if !is_user && !machine.streams.input()?.is_terminal() {
        opening::skip_script_line(machine)?;
    }
    machine.then(&GO_ON, &[guard.term(), Term::NIL]);
    Ok(Step::Proceed)
}

/// The unit for the file at the `canonical` path, or for other text. What the load replaces is taken away.
fn new_unit(machine: &mut Machine, canonical: Option<PathBuf>, manner: Manner, space: NameSpace) -> Unit {
    let ((defined, declared_dynamic, scattered, initializations), outer) = (Default::default(), FileScope::of(machine));
    let mut unit = Unit {
        manner,
        stretch: None,
        is_reload: false,
        last: None,
        defined,
        declared_dynamic,
        scattered,
        space,
        outer,
        initializations,
        test_units: Vec::new(),
    };
    let Some(path) = canonical else { return unit };
    let known = machine.state::<Loads>().files.find(&path).filter(|_| manner == Manner::Again);
    let index = known.unwrap_or_else(|| state::request(machine, &path));
    let always_replaces = machine.policies().files_own_predicates;
    // Any table may have answers that rest on the clauses which the file had.
    if machine.state::<Loads>().files.all[index].is_loaded() {
        machine.abolish_tables(None);
    }
    let loads = machine.state::<Loads>();
    // A changed file may load others, whose clauses are in the database already.
    let is_within_make = manner == Manner::Again || loads.units().any(|unit| unit.is_reload);
    let is_due = is_within_make && loads.files.all[index].last_make < loads.makes;
    unit.is_reload = (is_due || always_replaces && loads.files.all[index].is_loaded()) && !loads.is_loading(index);
    if unit.is_reload {
        loads.files.all[index].last_make = loads.makes;
        make::unload(machine, index);
    } else if manner.replaces() {
        make::remove_clauses(machine, index, |predicate| predicate.is(Property::Multifile));
    }
    let file = &mut machine.state::<Loads>().files.all[index];
    if manner != Manner::Again {
        (file.manner, file.space) = (manner, space);
    }
    file.set_loaded();
    Unit { manner: file.manner, stretch: Some(Stretch { owner: Some(index), number: 0 }), ..unit }
}

fn end(machine: &mut Machine) {
    progress::hide(machine);
    if let Some(load) = machine.state::<Loads>().active.pop() {
        machine.streams.unwind_loads(load.depth);
        machine.place = load.outer_place;
        if let Some(unit) = load.unit.filter(|_| machine.policies().files_own_predicates) {
            unit.outer.restore(machine);
        }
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
    if matches!(load.stage, Stage::Ending | Stage::Initializing) {
        return finish_reading(machine, guard);
    }
    let (name, prompts, is_closing) = (load.name.clone(), load.prompts, load.stage == Stage::Closing);
    machine.streams.resume_load();
    while let Some([term, rest]) = machine.store.arguments_of(pending, atoms::DOT) {
        pending = rest;
        if let Some(step) = take_term(machine, guard, term, pending)? {
            return Ok(step);
        }
    }
    if is_closing {
        return finish_reading(machine, guard);
    }
    let hooks =
        ["term_expansion", "goal_expansion"].map(|name| Functor::new(machine.store.atoms.intern_original(name), 2));
    let system = NameSpace::Module(machine.store.atoms.intern_original("system"));
    let (policies, is_skipping) = (machine.policies(), conditionals::is_skipping(machine));
    let is_checking = machine.is_checking();
    // Only when the layout after a term is left does the reader count the columns before it.
    let after_dot = if is_checking { AfterDot::LeaveLayout } else { AfterDot::TakeLayout };
    let is_in_test_unit = test_units::innermost(machine).is_some();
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
        let (term, start) = match parse_clause(machine, None, after_dot) {
            Ok(Some(read)) => read,
            Ok(None) if policies.expands_goals && has_hook(machine, hooks[0], system) => return close(machine, guard),
            Ok(None) => return finish_reading(machine, guard),
            Err(error) if !error.fault().is_some_and(|fault| matches!(fault.formal, Formal::Syntax(..))) => {
                return Err(error);
            }
            // A branch that is not taken may be written for another Prolog.
            Err(_) if is_skipping => continue,
            Err(error) if policies.loads_past_errors || is_checking => {
                report(machine, error)?;
                continue;
            }
            Err(error) => return Err(end_with(machine, guard, &name, error)),
        };
        machine.place = Some((name.clone(), start.line));
        if is_checking {
            check::note_term(machine, start.column);
        }
        if is_skipping {
            match take_term(machine, guard, term, Term::NIL)? {
                Some(step) => return Ok(step),
                None => continue,
            }
        }
        let term = finish_term(machine, term)?;
        if machine.flags.warnings.has(Warning::Read) {
            clauses::warn_of_slips(machine, term)?;
        }
        let is_grammar_rule = machine.store.arguments_of::<2>(term, atoms::GRAMMAR_ARROW).is_some();
        let is_hooked =
            has_hook(machine, hooks[0], system) || policies.expands_goals && has_hook(machine, hooks[1], system);
        if policies.has_library && (is_grammar_rule || is_hooked || is_in_test_unit) {
            return Ok(expand(machine, guard, term));
        }
        if let Some(step) = take_term(machine, guard, term, Term::NIL)? {
            return Ok(step);
        }
    }
    // A safepoint lets the machine collect garbage or heed Ctrl-C.
    machine.then(&GO_ON, &[guard, Term::NIL]);
    Ok(Step::Call(machine.idle))
}

/// Whether the module that is being loaded, `user` or `system` has clauses for this functor.
#[inline]
fn has_hook(machine: &mut Machine, functor: Functor, system: NameSpace) -> bool {
    let runs_hooks = !machine.is_checking();
    let is_defined = |hook: Predicate| hook.original().clause_count() > 0 && runs_hooks;
    let is_in =
        |space| space != NameSpace::Program && machine.database.mentioned(space, functor).is_some_and(is_defined);
    is_in(machine.source_module.space) || is_in(system) || machine.database.find(functor).is_some_and(is_defined)
}

/// The step that has the library expand `term`, and loads what it gives.
fn expand(machine: &mut Machine, guard: Term, term: Term) -> Step {
    progress::hide(machine);
    let expansion = machine.store.variable();
    machine.otherwise(&GO_ON, &[guard, Term::NIL]);
    machine.then(&EXPANDED, &[guard, expansion]);
    if machine.policies().isolates_directives {
        machine.report_errors();
    }
    match test_units::innermost(machine) {
        Some(unit) => enter_original(machine, "$expand_in_test_unit", [unit.into(), term, expansion]),
        None => enter_original(machine, "expand_term", [term, expansion]),
    }
}

/// Lets `term_expansion/2` add to the end of a file, unless that is only included.
fn close(machine: &mut Machine, guard: Term) -> Next {
    let load = machine.state::<Loads>().innermost();
    if load.unit.is_none() {
        return finish_reading(machine, guard);
    }
    load.stage = Stage::Closing;
    Ok(expand(machine, guard, atoms::END_OF_FILE.into()))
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
    // The expansion has raised an error, which has been reported.
    if expansion.is_unbound() && machine.policies().isolates_directives {
        return go_on(machine, [guard, Term::NIL]);
    }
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
    let Policies { has_library, warns_of_failed_directives, has_plain_hook_names, .. } = *machine.policies();
    let is_end = |term: Term| match term.as_atom() {
        Some(atoms::END) => !has_plain_hook_names,
        name => name == Some(atoms::END_OF_FILE) && has_library,
    };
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
    let goes_on = machine.policies().loads_past_errors || machine.is_checking();
    if goes_on && machine.system_hook(Functor::new(atoms::ERROR, 2)).is_none() {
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
    machine.errors_reported += 1;
    Ok(machine.streams.report("stderr", &report.message)?)
}

fn run_directive(machine: &mut Machine, guard: Term, goal: Term, pending: Term, must_succeed: bool) -> Step {
    progress::hide(machine);
    machine.forget_warnings();
    machine.note_goal(goal);
    let goal = if machine.is_checking() { check::declarations(machine, goal) } else { goal };
    if must_succeed {
        machine.otherwise(&DIRECTIVE_FAILED, &[guard, goal, pending]);
    } else {
        machine.otherwise(&GO_ON, &[guard, pending]);
    }
    machine.then(&GO_ON, &[guard, pending]);
    if machine.policies().isolates_directives {
        if machine.state::<Loads>().innermost().stage != Stage::Initializing {
            machine.streams.suspend_load();
        }
        machine.report_errors();
    } else if machine.is_checking() {
        machine.report_errors();
    }
    machine.call(machine.qualified(machine.source_module.space, goal))
}

static DIRECTIVE_FAILED: Native = native!(directive_failed);

fn directive_failed(machine: &mut Machine, [guard, goal, pending]: [Term; 3]) -> Next {
    let culprit =
        if machine.policies().terse_messages { String::new() } else { format!("\n    {}", machine.abridged(goal)) };
    let what = if machine.policies().plain_messages {
        "this directive failed"
    } else {
        "goal failed during consult/reconsult"
    };
    machine.warn(Warning::Consult, &format!("{what}{culprit}"))?;
    go_on(machine, [guard, pending])
}

fn finish_reading(machine: &mut Machine, guard: Term) -> Next {
    if let Some(error) = conditionals::unfinished(machine) {
        report(machine, error)?;
    }
    // A unit of tests that lacks its `end_tests/1` ends with its file.
    while machine.state::<Loads>().innermost().unit.is_some() && test_units::close_innermost(machine) {}
    let load = machine.state::<Loads>().innermost();
    let was_reading = std::mem::replace(&mut load.stage, Stage::Initializing) != Stage::Initializing;
    let (depth, loaded_into) = (load.depth, load.unit.as_ref().map(|unit| unit.space));
    let repeated = load
        .unit
        .as_ref()
        .filter(|unit| was_reading && unit.stretch.is_some() && (unit.is_reload || unit.manner.replaces()));
    if let Some((mut defined, is_reload)) =
        repeated.map(|unit| (Vec::from_iter(unit.defined.iter().copied()), unit.is_reload))
    {
        defined.retain(|predicate| is_reload || predicate.is(Property::Multifile));
        make::settle(machine, defined)?;
    }
    machine.streams.unwind_loads(depth);
    if let (space @ NameSpace::Module(name), Some(outer)) = (machine.source_module.space, loaded_into)
        && was_reading
        && space != outer
    {
        modules::finish(machine, name).or_else(|error| report(machine, error))?;
    }
    // The goals have their modules with them, or else belong to `user`.
    if loaded_into.is_some() {
        machine.set_source_module(NameSpace::Program);
    }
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
