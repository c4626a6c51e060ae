//! `table/1` and `untable/1`: reading a declaration, and writing one.

use crate::builtins::database::declarations::{Optioned, declarable, indicated_once, items_with_options};
use crate::builtins::load;
use crate::database::{Definition, NameSpace, Predicate, Property};
use crate::machine::{Error, Machine, Outcome, Result};
use crate::tabling::Mode;
use crate::term::{Atom, Functor, Term, atoms};

/// The first name of a mode is the one that is listed.
const MODES: [(&str, Mode); 8] = [
    ("index", Mode::Index),
    ("+", Mode::Index),
    ("min", Mode::Min),
    ("max", Mode::Max),
    ("first", Mode::First),
    ("-", Mode::First),
    ("last", Mode::Last),
    ("sum", Mode::Sum),
];

struct Declaration {
    predicate: Predicate,
    modes: Vec<Mode>,
    properties: Vec<Property>,
}

/// `table(:Declarations)`. If one of them is wrong, none is made.
pub fn table(machine: &mut Machine, [whole]: [Term; 1]) -> Outcome {
    for Declaration { predicate, modes, properties } in declarations(machine, whole)? {
        // The declaration alone does not make a call fail quietly, since it may have the wrong arity.
        if predicate.definition() != Definition::Clauses {
            predicate.become_ordinary();
        }
        properties.iter().for_each(|&property| predicate.declare(property, true));
        if properties.contains(&Property::Dynamic) {
            predicate.take_over();
            load::note_dynamic(machine, predicate);
        }
        let source = load::present_source(machine);
        machine.declare_tabled(predicate, modes, source);
    }
    Ok(true)
}

/// `untable(:Declarations)`
pub fn untable(machine: &mut Machine, [whole]: [Term; 1]) -> Outcome {
    for Declaration { predicate, .. } in declarations(machine, whole)? {
        machine.untable(predicate);
    }
    Ok(true)
}

fn declarations(machine: &mut Machine, whole: Term) -> Result<Vec<Declaration>> {
    let mut declarations = Vec::new();
    for Optioned { space, item, options } in items_with_options(machine, whole)? {
        let (space, functor, modes) = subject(machine, space, item)?;
        let properties = options.into_iter().filter_map(|option| property(machine, option).transpose());
        let properties = properties.collect::<Result<_>>()?;
        declarations.push(Declaration { predicate: declarable(machine, space, functor)?, modes, properties });
    }
    Ok(declarations)
}

/// What an indicator, or a head with modes, declares.
fn subject(machine: &mut Machine, space: NameSpace, item: Term) -> Result<(NameSpace, Functor, Vec<Mode>)> {
    let Some(head) = machine.store.callable(item) else {
        return Err(Error::wrong_type("table_declaration", item).with_note("write Name/Arity, or a head with modes"));
    };
    if head.arity() == 2 && matches!(head.name(), atoms::SLASH | atoms::QUOTIENT) {
        return indicated_once(machine, space, item).map(|(space, functor)| (space, functor, Vec::new()));
    }
    let mut modes: Vec<Mode> =
        head.arguments().map(|argument| mode(machine, space, argument)).collect::<Result<_>>()?;
    if modes.iter().all(|&mode| mode == Mode::Index) {
        modes.clear();
    }
    Ok((space, head.functor, modes))
}

fn mode(machine: &mut Machine, space: NameSpace, argument: Term) -> Result<Mode> {
    let name = machine.store.callable(argument).map(|mode| (machine.store.atoms.text(mode.name()), mode));
    match name.map(|(name, mode)| (name, mode.arity(), mode)) {
        _ if argument.is_unbound() => Ok(Mode::Index),
        Some((name, 0, _)) if let Some(&(_, mode)) = MODES.iter().find(|&&(own, _)| own == name) => Ok(mode),
        Some(("lattice", 1, mode)) => named_predicate(machine, space, mode.argument(0), (3, "lattice_arity"))
            .map(|(space, name)| Mode::Lattice(space, name)),
        Some(("po", 1, mode)) => named_predicate(machine, space, mode.argument(0), (2, "po_arity"))
            .map(|(space, name)| Mode::Order(space, name)),
        _ => Err(Error::domain("tabled_mode", argument)
            .with_note("the modes are _, index, min, max, first, last, sum, lattice(Name/3) and po(Name/2)")),
    }
}

/// The predicate of a mode, as a name, an indicator or a head. With another arity, it is an error of this domain.
fn named_predicate(
    machine: &mut Machine,
    space: NameSpace,
    term: Term,
    (arity, domain): (usize, &'static str),
) -> Result<(NameSpace, Atom)> {
    let (space, plain) = machine.strip_module(term, space)?;
    let (space, functor) = match machine.callable(plain)?.functor {
        functor if functor == Functor::new(atoms::SLASH, 2) => indicated_once(machine, space, plain)?,
        functor if functor.arity() == 0 => (space, Functor::new(functor.name(), arity)),
        functor => (space, functor),
    };
    if functor.arity() != arity {
        return Err(
            Error::domain(domain, Term::count(functor.arity())).with_note(format!("it must have {arity} arguments"))
        );
    }
    Ok((space, functor.name()))
}

/// The options that other Prologs have for threads, or for another way to the same answers, change nothing here.
fn property(machine: &Machine, option: Term) -> Result<Option<Property>> {
    match machine.atom_text(option) {
        // A monotonic table has the answers of an incremental one. Elsewhere it is kept up to date in another way.
        Ok("incremental" | "monotonic") => Ok(Some(Property::Incremental)),
        Ok("dynamic") => Ok(Some(Property::Dynamic)),
        Ok("variant" | "subsumptive" | "shared" | "private" | "opaque" | "lazy") => Ok(None),
        _ if option.is_unbound() => Err(Error::instantiation()),
        _ => Err(Error::domain("table_option", option).with_note("the options are incremental, dynamic and variant")),
    }
}

/// The argument of the `table` directive for `predicate`, if that is tabled.
pub fn declaration_of(machine: &mut Machine, predicate: Predicate) -> Option<Term> {
    let modes = machine.tables.definition(predicate).filter(|_| predicate.is(Property::Tabled))?.modes.clone();
    let argument = |mode: Mode| {
        let (kind, space, functor) = match mode {
            Mode::Lattice(space, name) => ("lattice", space, Functor::new(name, 3)),
            Mode::Order(space, name) => ("po", space, Functor::new(name, 2)),
            _ => return MODES.iter().find(|&&(_, own)| own == mode).map(|(name, _)| machine.store.atom(name)),
        };
        let kind = machine.store.atoms.intern(kind);
        Some(machine.store.compound(kind, &[machine.indicator_in(space, functor)]))
    };
    let arguments: Vec<Term> = modes.into_iter().filter_map(argument).collect();
    let subject = match arguments.is_empty() {
        true => machine.store.indicator(predicate.functor),
        false => machine.store.compound(predicate.functor.name(), &arguments),
    };
    let option = machine.store.atom(if predicate.is(Property::Incremental) { "incremental" } else { "variant" });
    Some(machine.store.compound(atoms::AS, &[subject, option]))
}
