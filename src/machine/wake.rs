//! Running the hooks of the attributed variables that have been bound.
//!
//! The hooks run before the next goal. A call finds them through the alarm. Whatever goes on without a call asks
//! [`Store::has_woken`](crate::term::Store::has_woken): the engine's loop, the interpreter after each unification, and
//! compiled code with its `Wake` instruction.

use super::{Core, Machine, Native, Next, Rest, Step, native};
use crate::database::NameSpace;
use crate::term::{Address, Functor, Term, atoms};

static RUN_HOOKS: Native = native!(run_hooks).captured_by(capture_hooks);
static THAW: Native = native!(thaw).captured_by(|machine, slots, rest| {
    rest.push(machine.store.compound(atoms::WAKE, &[atoms::FREEZE.into(), slots.get(), Term::NIL]));
});

impl Core {
    /// Whether two terms unify, unless that is for the hooks of their variables to say. Nothing is bound.
    #[inline]
    pub fn unifiable_without_hooks(&self, left: Term, right: Term) -> Option<bool> {
        self.store.tentatively(|| {
            if self.unify(left, right) { (!self.store.has_woken()).then_some(true) } else { Some(false) }
        })
    }
}

impl Machine {
    /// The step that runs the hooks of the variables in the queue, oldest first, and then proceeds.
    #[inline(never)]
    pub fn wake(&mut self) -> Step {
        let mut bindings = self.store.take_woken(self.choice.mark().trail);
        let Some(mut next) = bindings.next() else { return Step::Proceed };
        for older in bindings {
            self.then(&RUN_HOOKS, &std::mem::replace(&mut next, older));
            self.check_stack();
        }
        run_hooks(self, next).unwrap_or_else(Step::Raise)
    }

    /// The step that runs the hook of `module` for a variable that had this `attribute` and now has this `value`.
    #[inline]
    pub(super) fn run_hook(&mut self, [module, attribute, value]: [Term; 3]) -> Next {
        let (space, hook) = match self.atom(module)? {
            atoms::FREEZE if value.is_unbound() => {
                self.add_frozen_goal(value, attribute);
                return Ok(Step::Proceed);
            }
            atoms::FREEZE => return thaw(self, [attribute]),
            atoms::DIF => (NameSpace::Library, atoms::WAKE_DIF),
            atoms::LAZY_LIST => (NameSpace::Library, atoms::WAKE_LAZY_LIST),
            atoms::WHEN => (NameSpace::Library, atoms::WAKE_WHEN),
            name if self.policies().has_modules => (self.space_named(name), atoms::UNIFY_HOOK),
            _ => (NameSpace::Program, atoms::UNIFY_HOOK),
        };
        self.set_arguments(&[attribute, value]);
        Ok(Step::Call(self.database.predicate_in(space, Functor::new(hook, 2))))
    }

    /// Makes `goal` run when an unbound variable is bound, after those that wait for that already.
    #[inline]
    pub fn add_frozen_goal(&mut self, variable: Term, goal: Term) {
        self.allow_attributes();
        let earlier = variable.attribute(atoms::FREEZE);
        let goals = earlier.map_or(goal, |earlier| self.store.compound(atoms::BOTH, &[earlier, goal]));
        self.store.put_attribute(variable, atoms::FREEZE, goals);
    }
}

#[inline]
fn run_hooks(machine: &mut Machine, [chain, value]: [Term; 2]) -> Next {
    let Some((module, attribute, rest)) = chain.first_attribute() else { return Ok(Step::Proceed) };
    if rest != Term::NIL {
        machine.then(&RUN_HOOKS, &[rest, value]);
    }
    // A continuation gets to `run_hook` too, with terms of the program's, which must not be taken for the solver's.
    if module == atoms::CLPFD {
        machine.wake_solver(attribute, value)
    } else {
        machine.run_hook([module.into(), attribute, value])
    }
}

/// A program must not get at the chain, so the continuation has one part for each of its attributes.
fn capture_hooks(machine: &mut Machine, slots: Address, rest: &mut Rest) {
    for (module, attribute, _) in std::iter::successors(slots.get().first_attribute(), |link| link.2.first_attribute())
    {
        let store = &machine.store;
        if module == atoms::CLPFD {
            // Nor must it get at the solver's record. That goes to a new variable, whose binding has the same effect.
            let variable = store.variable();
            store.put_attribute(variable, module, attribute);
            rest.call(store, store.compound(atoms::UNIFY, &[variable, slots.at(1)]));
        } else {
            rest.push(store.compound(atoms::WAKE, &[module.into(), attribute, slots.at(1)]));
        }
    }
}

/// Runs the goals of `freeze/2`, which `'$and'/2` joins.
#[inline]
fn thaw(machine: &mut Machine, [mut goals]: [Term; 1]) -> Next {
    while let Some([earlier, later]) = machine.store.arguments_of(goals, atoms::BOTH) {
        machine.then(&THAW, &[later]);
        machine.check_stack();
        goals = earlier;
    }
    machine.begin_goal(goals, machine.choice)
}
