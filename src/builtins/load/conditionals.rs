//! Conditional loading: the directives `if/1`, `elif/1`, `else/0` and `endif/0`.
//!
//! They are library predicates, so a program that has its own `if/1` still calls that. In a branch that is not taken,
//! the loader runs no directive but these.

use super::state::Loads;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Result, Step, control, det, native};
use crate::term::{Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("if", begin).meta("0").in_library(),
    control!("elif", otherwise_if).meta("0").in_library(),
    det!("else", otherwise).in_library(),
    det!("endif", end).in_library(),
];

/// An `if` that has not met its `endif`.
pub struct Conditional {
    branch: Branch,
    has_met_else: bool,
    line: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// It is skipped, and so were all before it.
    NoneYet,
    /// It is skipped, and so are all after it.
    NoMore,
}

fn misplaced(machine: &mut Machine, problem: String) -> Error {
    let formal = Formal::Term(machine.store.atom("conditional_compilation_error"));
    Error::new(ErrorNumber::BadArgument, formal).with_note(problem)
}

fn open_conditionals<'a>(machine: &'a mut Machine, directive: &str) -> Result<&'a mut Vec<Conditional>> {
    if machine.state::<Loads>().active.is_empty() {
        return Err(misplaced(machine, format!("`{directive}` works only as a directive in a file")));
    }
    Ok(&mut machine.state::<Loads>().innermost().conditionals)
}

fn push(machine: &mut Machine, branch: Branch) -> Result<()> {
    let line = machine.place.as_ref().map_or(0, |&(_, line)| line);
    open_conditionals(machine, "if")?.push(Conditional { branch, has_met_else: false, line });
    Ok(())
}

/// `if(:Goal)`
fn begin(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    push(machine, Branch::NoneYet)?;
    Ok(take_if(machine, goal))
}

/// `elif(:Goal)`
fn otherwise_if(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    let is_open = next_branch(machine, "elif")?.branch == Branch::NoneYet;
    Ok(if is_open { take_if(machine, goal) } else { Step::Proceed })
}

/// `else`
fn otherwise(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let conditional = next_branch(machine, "else")?;
    conditional.has_met_else = true;
    if conditional.branch == Branch::NoneYet {
        conditional.branch = Branch::Taken;
    }
    Ok(true)
}

/// `endif`
fn end(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let ended = open_conditionals(machine, "endif")?.pop();
    ended.map(|_| true).ok_or_else(|| misplaced(machine, "this `endif` has no `if` before it".into()))
}

/// Ends the present branch of the innermost conditional.
fn next_branch<'a>(machine: &'a mut Machine, directive: &str) -> Result<&'a mut Conditional> {
    match open_conditionals(machine, directive)?.last().map(|conditional| conditional.has_met_else) {
        None => return Err(misplaced(machine, format!("this `{directive}` has no `if` before it"))),
        Some(true) => return Err(misplaced(machine, format!("this `{directive}` comes after the `else` of its `if`"))),
        Some(false) => {}
    }
    let conditional = open_conditionals(machine, directive)?.last_mut().expect("it has just been looked at");
    if conditional.branch == Branch::Taken {
        conditional.branch = Branch::NoMore;
    }
    Ok(conditional)
}

static TAKE: Native = native!(take);
static SKIP: Native = native!(skip);

fn take_if(machine: &mut Machine, goal: Term) -> Step {
    machine.then_commit();
    machine.otherwise(&SKIP, &[]);
    machine.then(&TAKE, &[]);
    machine.call(goal)
}

fn take(machine: &mut Machine, []: [Term; 0]) -> Next {
    open_conditionals(machine, "if")?.last_mut().into_iter().for_each(|conditional| conditional.branch = Branch::Taken);
    Ok(Step::Proceed)
}

fn skip(_: &mut Machine, []: [Term; 0]) -> Next {
    Ok(Step::Proceed)
}

/// Whether the innermost load is in a branch that is not taken.
#[inline]
pub fn is_skipping(machine: &mut Machine) -> bool {
    machine
        .state::<Loads>()
        .innermost()
        .conditionals
        .last()
        .is_some_and(|conditional| conditional.branch != Branch::Taken)
}

/// Passes over a term of a branch that is not taken. Returns its goal if it is a directive that may end the branch.
pub fn pass_over(machine: &mut Machine, term: Term) -> Result<Option<Term>> {
    let Some([goal]) = machine.store.arguments_of(term, atoms::NECK) else { return Ok(None) };
    match machine.store.callable(goal).map(|goal| (machine.store.atoms.text(goal.name()), goal.arity())) {
        Some(("if", 1)) => push(machine, Branch::NoMore).map(|()| None),
        Some(("elif", 1) | ("else" | "endif", 0)) => Ok(Some(goal)),
        _ => Ok(None),
    }
}

/// The error for a source that ends inside a conditional.
pub fn unfinished(machine: &mut Machine) -> Option<Error> {
    let load = machine.state::<Loads>().innermost();
    let line = std::mem::take(&mut load.conditionals).pop()?.line;
    machine.place = Some((load.name.clone(), line));
    Some(misplaced(machine, "this `if` has no `endif`".into()))
}
