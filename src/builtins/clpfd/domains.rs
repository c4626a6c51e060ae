//! Giving variables domains, and asking about them.

use super::{Walk, as_integer, exported, operand};
use crate::constraints::{Value, domain_term, int_term};
use crate::machine::{Builtin, Error, Machine, Outcome, Result, det};
use crate::solver::{Domain, Int, Operand, Space};
use crate::term::{Store, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    exported(det!("in", within)),
    exported(det!("ins", all_within)),
    exported(det!("fd_var", fd_var)),
    exported(det!("fd_inf", fd_inf)),
    exported(det!("fd_sup", fd_sup)),
    exported(det!("fd_size", fd_size)),
    exported(det!("fd_dom", fd_dom)),
    exported(det!("fd_degree", fd_degree)),
];

/// The set that an integer, `Low..High`, `Domain \/ Domain` or `\ Domain` stands for.
pub(super) fn domain(store: &Store, whole: Term) -> Result<Domain> {
    enum Task {
        Add(Term),
        /// Replaces the ranges from this place on by the rest of the integers.
        Complement(usize),
    }
    let (mut walk, mut ranges) = (Walk::new(whole, "clpfd_domain"), Vec::new());
    let unsuitable =
        || if store.is_ground(whole) { Error::domain("clpfd_domain", whole) } else { Error::instantiation() };
    let end = |term: Term, name, infinity| as_integer(term).or((term.as_atom() == Some(name)).then_some(infinity));
    let mut tasks = vec![Task::Add(whole)];
    while let Some(task) = tasks.pop() {
        walk.step(store)?;
        match task {
            Task::Add(term) if let Some([low, high]) = store.arguments_of(term, atoms::RANGE) => {
                ranges
                    .push(end(low, atoms::INF, Int::INF).zip(end(high, atoms::SUP, Int::SUP)).ok_or_else(unsuitable)?);
            }
            Task::Add(term) if let Some(parts) = store.arguments_of::<2>(term, atoms::BIT_OR) => {
                tasks.extend(parts.map(Task::Add))
            }
            Task::Add(term) if let Some([rest]) = store.arguments_of(term, atoms::COMPLEMENT) => {
                tasks.extend([Task::Complement(ranges.len()), Task::Add(rest)]);
            }
            Task::Add(term) => ranges.push(as_integer(term).map(|value| (value, value)).ok_or_else(unsuitable)?),
            Task::Complement(start) => {
                let rest = Domain::from_iter(ranges.drain(start..)).complement();
                ranges.extend(rest.ranges());
            }
        }
    }
    Ok(ranges.into_iter().collect())
}

fn restrict_all(machine: &mut Machine, variables: &[Term], allowed: Term) -> Outcome {
    machine.constrain(|network| {
        variables.iter().try_for_each(|&variable| operand(network, variable).map(drop))?;
        let allowed = domain(network.store, allowed)?;
        Ok(variables
            .iter()
            .filter_map(|&variable| Value::of(variable))
            .try_for_each(|value| network.restrict(value, &allowed))?)
    })
}

/// `?Variable in +Domain`
fn within(machine: &mut Machine, [variable, allowed]: [Term; 2]) -> Outcome {
    restrict_all(machine, &[variable], allowed)
}

/// `+Variables ins +Domain`
fn all_within(machine: &mut Machine, [variables, allowed]: [Term; 2]) -> Outcome {
    let variables = machine.list(variables)?;
    restrict_all(machine, &variables, allowed)
}

/// `fd_var(?Term)`
fn fd_var(_: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(term.is_unbound() && Value::of(term).is_some())
}

/// The domain of an integer or a variable, as a term. The variable gets no attribute from being asked.
pub fn domain_of(store: &Store, term: Term) -> Term {
    let domain = domain_term(store, &Value::of(term).map_or(Domain::interval(Int::INF, Int::SUP), Value::domain));
    _ = Int::release();
    domain
}

/// Unifies `answer` with the `measure` of `term`, or with `unconstrained` if that is a variable without a record.
fn reflect(machine: &Machine, [term, answer]: [Term; 2], measure: fn(Value) -> Int, unconstrained: Int) -> Outcome {
    let found = Value::of(term).map(measure).or(term.is_unbound().then_some(unconstrained));
    let found = int_term(&machine.store, found.ok_or_else(|| Error::wrong_type("integer", term))?);
    _ = Int::release();
    Ok(machine.unify(answer, found))
}

/// `fd_inf(?Variable, -Least)`
fn fd_inf(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    reflect(machine, arguments, Value::min, Int::INF)
}

/// `fd_sup(?Variable, -Greatest)`
fn fd_sup(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    reflect(machine, arguments, Value::max, Int::SUP)
}

/// `fd_size(?Variable, -Count)`
fn fd_size(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    reflect(machine, arguments, Value::size, Int::SUP)
}

/// `fd_degree(?Variable, -Count)`
fn fd_degree(machine: &mut Machine, arguments: [Term; 2]) -> Outcome {
    reflect(machine, arguments, |value| Int::count(value.degree()), Int::ZERO)
}

/// `fd_dom(?Variable, -Domain)`
fn fd_dom(machine: &mut Machine, [term, answer]: [Term; 2]) -> Outcome {
    if !term.is_unbound() && Value::of(term).is_none() {
        return Err(Error::wrong_type("integer", term));
    }
    Ok(machine.unify(answer, domain_of(&machine.store, term)))
}
