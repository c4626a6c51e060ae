//! Turning the tracer on and off, spy points, debug mode, the leash, and `ancestors/1`.

use super::flags::switch;
use super::prolog_flags::set_debug_flag;
use crate::database::{NameSpace, Predicate, Property};
use crate::error_number::ErrorNumber;
use crate::interpreter::tracer::{self, Leash, Port, set_tracing};
use crate::machine::{Builtin, Error, Formal, Machine, Observation, Outcome, Result, Warning, det};
use crate::term::{Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("trace", set_trace::<true>),
    det!("notrace", set_trace::<false>),
    det!("trace", trace).only_if(|policies| !policies.has_swi_predicates),
    det!("trace", set_spy_points::<true>).meta(":").only_if(|policies| policies.has_swi_predicates),
    det!("spy", set_spy_points::<true>).meta(":"),
    det!("nospy", set_spy_points::<false>).meta(":"),
    det!("ancestors", ancestors),
    det!("debug", debug).extension(),
    det!("nodebug", nodebug).extension(),
    det!("debugging", debugging).extension(),
    det!("leash", leash).extension(),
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
    let spying = (ON || machine.observation().spying) && spy_points(machine).next().is_some();
    machine.set_observation(Observation { spying, ..machine.observation() });
    Ok(true)
}

fn spy_points(machine: &Machine) -> impl Iterator<Item = Predicate> {
    machine.database.predicates().filter(|predicate| predicate.is(Property::Spied))
}

/// `debug`: spy points work, and every clause keeps its frame.
fn debug(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let spying = spy_points(machine).next().is_some();
    machine.set_observation(Observation { debugging: true, spying, ..machine.observation() });
    set_debug_flag(machine, true).map(|()| true)
}

/// `nodebug`: ends tracing too. Spy points stay, but rest.
fn nodebug(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    machine.set_observation(Observation { debugging: false, spying: false, tracing: false, ..machine.observation() });
    set_debug_flag(machine, false).map(|()| true)
}

/// `debugging`
fn debugging(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    let Observation { debugging, spying, tracing, .. } = machine.observation();
    let mut spied: Vec<String> = spy_points(machine).map(|it| machine.indicator_text(it.functor)).collect();
    spied.sort();
    let leash = *machine.state::<Leash>();
    let ports: Vec<&str> = Port::ALL.into_iter().filter(|&port| leash.stops_at(port)).map(Port::name).collect();
    let [mode, tracer] = [debugging || spying || tracing, tracing].map(|is_on| if is_on { "on" } else { "off" });
    let [spied, ports] =
        [spied.join(", "), ports.join(", ")].map(|list| if list.is_empty() { "none".into() } else { list });
    let text = format!("Debug mode is {mode}, and tracing is {tracer}.\nSpy points: {spied}\nLeashed ports: {ports}\n");
    let mut output = machine.streams.output()?;
    output.fresh_line()?;
    output.write_str(&text)?;
    Ok(true)
}

/// `leash(+Ports)`: a port, a group of them or a list of these. Those with a sign are added or taken away, and the
/// others replace the present ones. `?(Port)` tests one.
fn leash(machine: &mut Machine, [which]: [Term; 1]) -> Outcome {
    let items = machine.one_or_list(which)?;
    let mut leash = *machine.state::<Leash>();
    if items.iter().all(|item| item.as_atom().is_some()) {
        leash.set(&Port::ALL, false);
    }
    for item in items {
        let signed = |sign| machine.store.arguments_of(item, sign).map(|[name]| (sign, name));
        let (sign, name) =
            [atoms::PLUS, atoms::MINUS, atoms::QUESTION].into_iter().find_map(signed).unwrap_or((atoms::PLUS, item));
        let ports = ports_named(machine.atom_text(name)?).ok_or_else(|| {
            Error::domain("port", name)
                .with_note("the ports are call, exit, redo and fail, or all, none, tight, half and loose")
        })?;
        match sign {
            atoms::QUESTION if !ports.iter().all(|&port| leash.stops_at(port)) => return Ok(false),
            atoms::QUESTION => {}
            _ => leash.set(ports, sign == atoms::PLUS),
        }
    }
    *machine.state() = leash;
    Ok(true)
}

fn ports_named(name: &str) -> Option<&'static [Port]> {
    Some(match name {
        "all" | "full" => &Port::ALL,
        "tight" => &[Port::Call, Port::Redo, Port::Fail],
        "half" => &[Port::Call, Port::Redo],
        "loose" => &[Port::Call],
        // The last two are ports of other tracers.
        "none" | "off" | "unify" | "exception" => &[],
        _ => std::slice::from_ref(Port::ALL.iter().find(|port| port.name() == name)?),
    })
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
