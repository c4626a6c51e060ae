//! How the machine runs the solver: for a built-in that posts constraints, and for a binding of a constrained variable.

use super::{Error, Formal, Machine, Native, Next, Outcome, Step, native};
use crate::constraints::{Agenda, Fault, Network};
use crate::error_number::ErrorNumber;
use crate::solver::Stop;
use crate::term::{Address, Term, atoms};

/// Why constraints could not be posted: they have no solution, or an argument is unsuitable.
pub enum Refusal {
    Stopped(Stop),
    Error(Error),
}

pub type Posted<T = ()> = Result<T, Refusal>;

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stopped(stop)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Error(error)
    }
}

static RESUME: Native = native!(resume);

/// Goes on with a propagation that has paused for a safepoint.
fn resume(machine: &mut Machine, [saved]: [Term; 1]) -> Next {
    let resume = |network: &mut Network| {
        network.resume(saved);
        Ok(())
    };
    machine.constrain(resume).map(Step::from)
}

impl Machine {
    /// Lets `post` add constraints or narrow domains, and then propagates. Goals may have been woken afterwards.
    #[inline(always)]
    pub fn constrain(&mut self, post: impl FnOnce(&mut Network) -> Posted) -> Outcome {
        self.allow_attributes();
        let heap_limit = if self.collects_eagerly() { Address::NULL } else { self.usage.heap_due };
        let mut network = Network::new(&self.core.store, &mut self.agenda);
        let outcome = match post(&mut network) {
            Ok(()) => Ok(()),
            Err(Refusal::Stopped(stop)) => Err(stop),
            Err(Refusal::Error(error)) => return Err(error),
        };
        match network.propagate(outcome, heap_limit) {
            Ok(()) => Ok(true),
            Err(Fault::Stopped(Stop::Failure)) => Ok(false),
            Err(fault) => Err(error_of(&network, fault)),
        }
    }

    /// The solver's hook, for a variable that had this `attribute` and now has this `value`.
    pub(super) fn wake_solver(&mut self, attribute: Term, value: Term) -> Next {
        if Agenda::is_saved(attribute) {
            self.then(&RESUME, &[attribute]);
            return Ok(Step::Call(self.idle));
        }
        let outcome = self.constrain(|network| {
            Ok(network.unified(attribute, value).ok_or_else(|| Error::wrong_type("integer", value))??)
        });
        let blamed = |error: Error| error.in_goal(self.store.compound(atoms::UNIFY, &[self.store.variable(), value]));
        outcome.map(Step::from).map_err(blamed)
    }
}

#[cold]
fn error_of(network: &Network, fault: Fault) -> Error {
    let Fault::Stopped(stop) = fault else {
        return Error::new(ErrorNumber::MemoryFull, Formal::Resource("memory"))
            .with_note("an integer may have 2^27 bits");
    };
    let domain = if stop == Stop::BelowOne { "not_less_than_one" } else { "not_less_than_zero" };
    Error::domain(domain, network.culprit()).numbered(ErrorNumber::BadOperand)
}
