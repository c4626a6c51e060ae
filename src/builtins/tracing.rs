//! Turning the tracer on and off, spy points, and `ancestors/1`.

use super::flags::switch;
use crate::database::{NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::interpreter::tracer::{self, set_tracing};
use crate::machine::{Builtin, Error, Formal, Machine, Observation, Outcome, Result, Warning, det};
use crate::term::{Functor, Term};

pub const BUILTINS: &[Builtin] = &[
    det!("trace", set_trace::<true>),
    det!("notrace", set_trace::<false>),
    det!("trace", trace).only_if(|policies| !policies.has_swi_predicates),
    det!("trace", set_spy_points::<true>).meta(":").only_if(|policies| policies.has_swi_predicates),
    det!("spy", set_spy_points::<true>).meta(":"),
    det!("nospy", set_spy_points::<false>).meta(":"),
    det!("ancestors", ancestors),
];

fn set_trace<const ON: bool>(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    set_tracing(machine, ON);
    Ok(true)
}

/// `trace(?State)`
fn trace(machine: &mut Machine, [state]: [Term; 1]) -> Outcome {
    set_tracing(machine, switch(machine, state, machine.observation().tracing)?);
    Ok(true)
}

/// `spy(+Predicates)` and `nospy(+Predicates)`: `Name/Arity`, a name, `all`, or a list of these.
fn set_spy_points<const ON: bool>(machine: &mut Machine, [which]: [Term; 1]) -> Outcome {
    let mut predicates = Vec::new();
    let (space, which) = machine.strip_module(which, NameSpace::Program)?;
    for description in machine.one_or_list(which)? {
        let mut described = described(machine, space, description)?;
        if machine.policies().has_iso_errors {
            described.retain(|&predicate| !machine.is_unknown(predicate));
            if described.is_empty() {
                return Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("procedure", description)));
            }
        }
        if ON && described.is_empty() {
            machine
                .warn(Warning::Spy, &format!("there is no predicate {} to spy on", machine.abridged(description)))?;
        }
        predicates.extend(described);
    }
    predicates.iter().for_each(|predicate| predicate.set(Property::Spied, ON));
    let spying = machine.database.predicates().any(|predicate| predicate.is(Property::Spied));
    machine.set_observation(Observation { spying, ..machine.observation() });
    Ok(true)
}

fn described(machine: &mut Machine, space: NameSpace, description: Term) -> Result<Vec<Predicate>> {
    let (space, description) = machine.strip_module(description, space)?;
    let functors: Vec<Functor> = match description.as_atom() {
        Some(name) => {
            let is_all = machine.store.atoms.text(name) == "all";
            let mentioned = machine.database.predicates().map(|predicate| predicate.functor);
            let known = mentioned.chain(machine.database.predefined().map(|(functor, _)| functor));
            known.filter(|functor| is_all || functor.name() == name).collect()
        }
        None => vec![machine.indicator(description)?],
    };
    // The tracer never shows a call within the library, so its predicates are spied on under the program's names.
    let spied = |predicate: Predicate| {
        Some(predicate.original()).filter(|original| original.space != NameSpace::Library).unwrap_or(predicate)
    };
    Ok(functors.into_iter().map(|functor| spied(machine.database.predicate_in(space, functor))).collect())
}

/// `ancestors(-Goals)`
fn ancestors(machine: &mut Machine, [goals]: [Term; 1]) -> Outcome {
    Ok(machine.unify(goals, machine.store.list(tracer::ancestors(machine))))
}
