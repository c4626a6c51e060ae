//! Encodes the running state. The same state always gives the same bytes, because all that is unordered gets sorted.

use std::os::unix::ffi::OsStrExt;

use super::bytes::Encoder;
use super::image::{DIALECTS, PROPERTIES, STYLES, TEXT_FORMS, UNKNOWNS, modes};
use super::modules;
use super::terms::{self, AtomNumbers};
use crate::builtins::load::History;
use crate::database::{Definition, NameSpace, Predicate, Property, SourceId};
use crate::machine::{Flags, Machine, Result, Warnings};
use crate::syntax::OperatorKind;
use crate::tabling::Mode;
use crate::term::{Atom, Cyclic, Functor, atoms::TRUE};

/// The body of a state, and the atoms that its numbers stand for.
pub fn encode(machine: &mut Machine) -> Result<(Vec<u8>, Vec<Atom>)> {
    let (history, file_of) = History::of(machine);
    let settings = modules::Settings::of(machine);
    let (machine, mut atoms, mut rest) = (&*machine, AtomNumbers::default(), Encoder::default());
    rest.flag(machine.occurs_check);
    flags(&mut rest, machine);
    scopes(&mut rest, machine, &mut atoms);
    operators(&mut rest, machine, &mut atoms);
    predicates(&mut rest, machine, NameSpace::Program, &mut atoms, &file_of);
    values(&mut rest, machine, &mut atoms)?;
    for mut functors in [history.ensured, history.defaults] {
        functors.sort_by_key(|&functor| rank(machine, functor));
        rest.list(functors, |out, functor| indicator(out, functor, &mut atoms));
    }
    rest.list(&history.files, |out, path| out.bytes(path.as_os_str().as_bytes()));

    if machine.policies().has_modules {
        modules::encode(&mut rest, machine, &mut atoms, &file_of, &settings)?;
    } else {
        imports(&mut rest, machine, &mut atoms);
    }

    let mut body = Encoder::default();
    body.choice(machine.policies(), &DIALECTS);
    body.list(&atoms.atoms, |out, &atom| {
        out.bytes(machine.store.atoms.text(atom).as_bytes());
        out.flag(machine.store.atoms.is_original(atom));
    });
    body.0.append(&mut rest.0);
    Ok((body.0, atoms.atoms))
}

pub fn rank(machine: &Machine, functor: Functor) -> (&str, usize, usize) {
    (machine.store.atoms.text(functor.name()), functor.arity(), functor.name().index())
}

pub fn indicator(out: &mut Encoder, functor: Functor, atoms: &mut AtomNumbers) {
    out.count(atoms.of(functor.name()));
    out.count(functor.arity());
}

fn flags(out: &mut Encoder, machine: &Machine) {
    let Flags { warnings, system_mode, file_errors, unknown, quotes, write_style, converts_characters } = machine.flags;
    let kinds = Warnings::NAMES.map(|(_, kind)| kind);
    out.list(Vec::from_iter(kinds.into_iter().filter(|&kind| warnings.has(kind))), |out, kind| {
        out.choice(kind, &kinds)
    });
    [system_mode, file_errors].into_iter().for_each(|flag| out.flag(flag));
    out.choice(unknown, &UNKNOWNS);
    out.choice(quotes.double, &TEXT_FORMS);
    let has_iso_flags = machine.policies().has_iso_flags;
    has_iso_flags.then(|| out.choice(quotes.back, &TEXT_FORMS));
    out.choice(write_style, &STYLES);
    has_iso_flags.then(|| out.flag(converts_characters));
}

fn scopes(out: &mut Encoder, machine: &Machine, atoms: &mut AtomNumbers) {
    let table = &machine.store.atoms;
    let mut scopes: Vec<_> = table.scopes().collect();
    scopes.sort_by_key(|&(original, _)| table.text(original));
    out.list(scopes, |out, (original, covered)| {
        out.count(atoms.of(original));
        out.list(covered, |out, &atom| out.count(atoms.of(atom)));
        out.count(table.find(table.text(original)).map_or(0, |visible| atoms.of(visible) + 1));
    });
}

fn operators(out: &mut Encoder, machine: &Machine, atoms: &mut AtomNumbers) {
    let mut operators: Vec<_> = machine.operators.declarations().collect();
    operators.sort_by_key(|&(name, operator)| rank(machine, Functor::new(name, operator.kind.arity())));
    out.list(operators, |out, (name, operator)| {
        out.count(atoms.of(name));
        out.count(operator.priority.into());
        out.choice(operator.kind, &OperatorKind::ALL);
        out.flag(operator.from_library);
    });
}

fn imports(out: &mut Encoder, machine: &Machine, atoms: &mut AtomNumbers) {
    let imported = machine.database.predicates().filter(|predicate| predicate.is(Property::Imported));
    let mut functors: Vec<Functor> = imported.map(|predicate| predicate.functor).collect();
    functors.sort_by_key(|&functor| rank(machine, functor));
    if !functors.is_empty() {
        out.list(functors, |out, functor| indicator(out, functor, atoms));
    }
}

pub fn predicates(
    out: &mut Encoder,
    machine: &Machine,
    space: NameSpace,
    atoms: &mut AtomNumbers,
    file_of: &dyn Fn(SourceId) -> Option<usize>,
) {
    let is_saved =
        |predicate: &Predicate| predicate.definition() == Definition::Clauses && predicate.is(Property::Known);
    let mut predicates: Vec<Predicate> = machine.database.predicates_in(space).filter(is_saved).collect();
    predicates.sort_by_key(|predicate| rank(machine, predicate.functor));
    out.list(predicates, |out, predicate| {
        indicator(out, predicate.functor, atoms);
        let properties: Vec<Property> = PROPERTIES.into_iter().filter(|&property| predicate.is(property)).collect();
        out.list(properties, |out, property| out.choice(property, &PROPERTIES));
        if let Some(definition) = machine.tables.definition(predicate).filter(|_| predicate.is(Property::Tabled)) {
            out.list(&definition.modes, |out, &own| mode(out, own, atoms));
        }
        out.count(predicate.clause_count());
        for clause in predicate.clauses() {
            out.count(file_of(clause.source.get()).map_or(0, |file| file + 1));
            out.flag(!clause.is_fact());
            out.bytes(&machine.store.tentatively(|| {
                let (head, body) = machine.instantiate(clause);
                let arguments = machine.store.as_compound(head).into_iter().flat_map(|head| head.arguments());
                terms::encode(&machine.store, arguments.chain([body]), atoms)
            }));
        }
    });
}

fn mode(out: &mut Encoder, mode: Mode, atoms: &mut AtomNumbers) {
    let (space, name) = mode.predicate().unwrap_or((NameSpace::Program, TRUE));
    out.choice(mode, &modes(space, name));
    if mode.predicate().is_some() {
        [space.name(), name].into_iter().for_each(|name| out.count(atoms.of(name)));
    }
}

fn values(out: &mut Encoder, machine: &Machine, atoms: &mut AtomNumbers) -> Result<()> {
    let mut values: Vec<_> = machine.globals.iter().collect();
    values.sort_by_key(|&(key, _)| rank(machine, Functor::new(key, 0)));
    out.count(values.len());
    for (key, value) in values {
        if machine.store.is_cyclic(value) {
            return Err(Cyclic.into());
        }
        out.count(atoms.of(key));
        out.bytes(&terms::encode(&machine.store, [value].into_iter(), atoms));
    }
    Ok(())
}
