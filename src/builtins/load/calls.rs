//! The predicates that a goal calls, as far as its text shows: through control constructs, meta arguments, lambdas and
//! grammar bodies.

use rustc_hash::FxHashSet;

use crate::database::{Control, NameSpace, Predicate};
use crate::machine::Machine;
use crate::term::{Compound, Functor, Term, atoms};

#[derive(Default)]
pub struct Calls {
    /// In the order of the text. Each has the goal or the closure that calls it.
    pub known: Vec<(Predicate, Compound)>,
    /// Whether some goal is a variable.
    pub has_others: bool,
}

/// What a term is called as.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// With so many more arguments.
    Closure(usize),
    /// A goal that may have `Variable ^` before it.
    Quantified,
    Grammar,
}

const GOAL: Role = Role::Closure(0);

impl Calls {
    pub fn of(machine: &mut Machine, goal: Term, space: NameSpace) -> Calls {
        let (mut calls, mut pending, mut seen) = (Calls::default(), vec![(goal, space, GOAL)], FxHashSet::default());
        while let Some((term, space, role)) = pending.pop() {
            calls.has_others |= term.is_unbound();
            let Some(goal) = machine.store.callable(term) else { continue };
            // A small term whose parts are shared may stand for a huge one.
            if goal.arity() > 0 && !seen.insert((goal.place, role)) {
                continue;
            }
            let (name, arity) = (goal.name(), goal.arity());
            let is_construct = Control::of(goal.functor).is_some() || (name, arity) == (atoms::BAR, 2);
            match (name, arity, role) {
                (atoms::COLON, 2, _) => match goal.argument(0).as_atom() {
                    Some(_) if !machine.policies().has_modules => pending.push((goal.argument(1), space, role)),
                    Some(module) => pending.push((goal.argument(1), machine.space_named(module), role)),
                    None => calls.has_others = true,
                },
                (atoms::CARET, 2, Role::Quantified) => pending.push((goal.argument(1), space, role)),
                (.., GOAL | Role::Quantified | Role::Grammar) if is_construct => {
                    pending.extend(goal.arguments().rev().map(|part| (part, space, role)));
                }
                (atoms::BRACES, 1, Role::Grammar) => pending.push((goal.argument(0), space, GOAL)),
                (atoms::NIL | atoms::BRACES, 0, Role::Grammar) | (atoms::DOT, 2, Role::Grammar) => {}
                (atoms::LAMBDA, 2.., _) if machine.policies().has_library => {
                    let extra = (role.extra() + arity - 2).checked_sub(parameter_count(machine, goal.argument(0)));
                    pending.extend(extra.map(|extra| (goal.argument(1), space, Role::Closure(extra))));
                }
                _ => {
                    let Ok(functor) = machine.functor(name, arity + role.extra()) else { continue };
                    let predicate = callee(machine, space, functor);
                    calls.known.push((predicate, goal));
                    let meta = predicate.meta_arguments();
                    let passed = (0..arity).rev().filter_map(|index| Some((index, Role::of_mark(meta.mark(index))?)));
                    pending.extend(passed.map(|(index, role)| (goal.argument(index), space, role)));
                }
            }
        }
        calls
    }
}

impl Role {
    fn of_mark(mark: char) -> Option<Role> {
        match mark {
            '^' => Some(Role::Quantified),
            '/' => Some(Role::Grammar),
            _ => mark.to_digit(10).map(|extra| Role::Closure(extra as usize)),
        }
    }

    fn extra(self) -> usize {
        match self {
            Role::Closure(extra) => extra,
            Role::Quantified => 0,
            Role::Grammar => 2,
        }
    }
}

/// The length of the list in the `Parameters` or `Free/Parameters` of a lambda.
fn parameter_count(machine: &Machine, head: Term) -> usize {
    let list = machine.store.arguments_of(head, atoms::SLASH).map_or(head, |[_, list]| list);
    machine.store.elements(list).map_or(usize::MAX, |parameters| parameters.len())
}

/// The library's `main/0` calls the program's `main/1`. Where there is none, it is `main/0` that is missing.
fn callee(machine: &mut Machine, space: NameSpace, functor: Functor) -> Predicate {
    let predicate = machine.database.predicate_in(space, functor);
    let is_library_main = functor.arity() == 0
        && machine.store.atoms.text(functor.name()) == "main"
        && predicate.clause_count() == 0
        && !machine.policies().has_modules
        && machine.policies().has_library;
    if is_library_main { machine.database.predicate(Functor::new(functor.name(), 1)) } else { predicate }
}
