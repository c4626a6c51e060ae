//! Puts an image in place of the running state. Calls that are under way go on, as they do after `abolish/1`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::image::{Image, Indicator, SavedMode, SavedPredicate, modes};
use super::modules;
use crate::builtins::load::History;
use crate::database::{Definition, End, NameSpace, Predicate, Property, SourceId};
use crate::machine::{Machine, Result};
use crate::term::atoms::{TRUE, USER};
use crate::term::{Address, Atom, Compound, Functor, Record, Resource};

/// `known` holds atoms of this run that are hidden or private, by their numbers in the image.
pub fn install(machine: &mut Machine, image: &Image, known: &[(usize, Atom)]) -> Result<()> {
    // Each term is built on the heap, and the values stay there.
    if machine.store.top().plus(image.most_cells()) > machine.store.ceiling()
        || !machine.has_room_for_values(image.value_cells())
    {
        return Err(machine.out_of(Resource::Heap));
    }
    let atoms = install_atoms(machine, image, known);
    let functor = |&(name, arity): &Indicator| Functor::new(atoms[name], arity);
    machine.operators = image.operator_table(|number| atoms[number]).expect("the image has been checked");
    clear_database(machine);
    // The image says which predicates are the system's.
    machine.flags.system_mode = false;
    let history = History {
        ensured: image.ensured.iter().map(functor).collect(),
        defaults: image.defaults.iter().map(functor).collect(),
        files: image.files.iter().map(|path| OsStr::from_bytes(path).into()).collect(),
    };
    let sources = history.install(machine);
    install_predicates(machine, NameSpace::Program, &image.predicates, &atoms, &sources)?;
    modules::install(machine, &image.extension, &atoms, &sources)?;
    for functor in image.imports.iter().map(functor) {
        machine.grant_extension(functor);
    }
    (machine.flags, machine.occurs_check) = (image.flags, image.occurs_check);
    machine.globals.clear();
    for &(key, value) in &image.variables {
        let store = &machine.store;
        let record = store.tentatively(|| Record::of(store, value.build(store, &atoms)[0]));
        machine.set_global_from(atoms[key], &record)?;
    }
    Ok(())
}

pub fn install_predicates(
    machine: &mut Machine,
    space: NameSpace,
    predicates: &[SavedPredicate],
    atoms: &[Atom],
    sources: &[SourceId],
) -> Result<()> {
    let mark = machine.store.mark();
    for saved in predicates {
        let predicate = machine.database.predicate_in(space, Functor::new(atoms[saved.indicator.0], saved.indicator.1));
        predicate.take_over();
        saved.properties.iter().for_each(|&property| predicate.declare(property, true));
        if let Some(saved) = &saved.modes {
            let mode = |&(kind, called): &SavedMode| {
                let (module, name) = called.map_or((USER, TRUE), |(module, name)| (atoms[module], atoms[name]));
                modes(machine.space_named(module), name)[kind]
            };
            let modes = saved.iter().map(mode).collect();
            machine.declare_tabled(predicate, modes, SourceId::default());
        }
        for clause in &saved.clauses {
            let row = clause.row.build(&machine.store, atoms);
            let head = Compound { functor: predicate.functor, place: Address::of(row.as_ptr()) };
            let body = Some(row[head.arity()]).filter(|&body| clause.is_rule || body != TRUE.into());
            let source = clause.file.map(|file| sources[file]).unwrap_or_default();
            machine.add_clause(predicate, head, body, End::Back)?.source.set(source);
            machine.store.reset(mark);
        }
    }
    Ok(())
}

/// Gives each atom of the image its counterpart, and each spelling the meaning that it had.
fn install_atoms(machine: &mut Machine, image: &Image, known: &[(usize, Atom)]) -> Vec<Atom> {
    let table = &mut machine.store.atoms;
    table.forget_scopes();
    let mut known = known.iter().peekable();
    let mut atoms = Vec::with_capacity(image.atoms.len());
    for (number, saved) in image.atoms.iter().enumerate() {
        let same = known.next_if(|&&(other, _)| other == number).map(|&(_, atom)| atom);
        atoms.push(match same.filter(|&atom| table.text(atom) == saved.text && !table.is_visible(atom)) {
            _ if saved.is_original => table.intern(saved.text),
            Some(atom) => atom,
            None => table.new_hidden(saved.text),
        });
    }
    for scope in &image.scopes {
        let covered = scope.covered.iter().map(|&number| atoms[number]).collect();
        table.set_scope(atoms[scope.original], covered, scope.visible.map(|number| atoms[number]));
    }
    atoms
}

fn clear_database(machine: &mut Machine) {
    let is_programs =
        |predicate: &Predicate| predicate.definition() == Definition::Clauses || predicate.is(Property::Imported);
    machine.abolish_tables(None);
    machine.database.forget_declarations_of_modules();
    let predicates: Vec<Predicate> = machine.database.predicates().filter(is_programs).collect();
    predicates.into_iter().for_each(|predicate| machine.database.reset(predicate));
}
