//! The loader's part in `library(plunit)`: which unit of tests is being read, and the module of each unit.

use std::path::PathBuf;

use super::context::path_atom;
use super::state::{FileScope, Loads};
use crate::database::{NameSpace, Property};
use crate::machine::{Machine, Outcome};
use crate::syntax::Quotes;
use crate::term::{Atom, Term, atoms};

/// A `begin_tests/1` that has not met its `end_tests/1`.
pub struct OpenTestUnit {
    pub name: Atom,
    /// What was in force before it began.
    outer: FileScope,
}

/// The name of the unit that the terms which are read now belong to.
pub fn innermost(machine: &mut Machine) -> Option<Atom> {
    Some(machine.state::<Loads>().unit()?.test_units.last()?.name)
}

/// `$enter_test_unit(+Name, -Module, -Outer)`: from here on, text goes into `Module`. Fails if nothing is being loaded.
pub fn enter(machine: &mut Machine, [name, module, outer_module]: [Term; 3]) -> Outcome {
    let (open, outer) =
        (OpenTestUnit { name: machine.atom(name)?, outer: FileScope::of(machine) }, machine.source_module.space);
    let Some(unit) = machine.state::<Loads>().unit() else { return Ok(false) };
    unit.test_units.push(open);
    if machine.policies().has_modules {
        let own = format!("plunit_{}", machine.atom_text(name)?);
        let own = machine.store.atoms.intern(&own);
        let operators = machine.database.find_module(outer.name()).map(|outer| outer.operators.clone());
        machine.database.module(own).operators = operators.unwrap_or_default();
        inherit(machine, NameSpace::Module(own), outer);
        machine.flags.quotes = Quotes::standard(machine.policies());
        machine.set_source_module(NameSpace::Module(own));
    }
    let space = machine.source_module.space;
    Ok(machine.unify(module, space.name().into()) && machine.unify(outer_module, outer.name().into()))
}

/// `$leave_test_unit(+Name, -Innermost)`: ends the innermost unit if it has this name. Fails if there is none.
pub fn leave(machine: &mut Machine, [name, found]: [Term; 2]) -> Outcome {
    let Some(open) = innermost(machine) else { return Ok(false) };
    if name.as_atom() == Some(open) {
        close_innermost(machine);
    }
    Ok(machine.unify(found, open.into()))
}

/// Ends the innermost unit, and says whether there was one.
pub fn close_innermost(machine: &mut Machine) -> bool {
    let Some(open) = machine.state::<Loads>().unit().and_then(|unit| unit.test_units.pop()) else { return false };
    if machine.policies().has_modules {
        open.outer.restore(machine);
    }
    true
}

/// `$inherit_predicates(+Module, +Outer)`
pub fn inherit_predicates(machine: &mut Machine, [module, outer]: [Term; 2]) -> Outcome {
    let (space, outer) = (machine.space_named(machine.atom(module)?), machine.space_named(machine.atom(outer)?));
    inherit(machine, space, outer);
    Ok(true)
}

/// Tests may call what the module around them does not export. So each name that `space` has left to `user` now stands
/// for its namesake in `outer`. That module may go on after the unit, so this is done again before the tests run.
fn inherit(machine: &mut Machine, space: NameSpace, outer: NameSpace) {
    if outer == NameSpace::Program || outer == space {
        return;
    }
    for source in Vec::from_iter(machine.database.predicates_in(outer)) {
        let alias = machine.database.predicate_in(space, source.functor);
        if !alias.is(Property::Imported) && alias.link().is_some_and(|link| link.space == NameSpace::Program) {
            alias.import(source, false);
            // Unlike an import, it gives way to a definition of the unit's own without a word.
            alias.set(Property::Imported, false);
        }
    }
}

/// `$test_files(-Files)`: `Module:Path` for each `.plt` file beside a file that has been loaded into `Module`.
pub fn test_files(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    let loaded = machine.state::<Loads>().files.all.iter().filter(|file| file.is_loaded());
    let loaded: Vec<(PathBuf, NameSpace)> = loaded.map(|file| (file.path.clone(), file.space)).collect();
    let mut found = Vec::new();
    for (source, space) in loaded {
        let tests = source.with_extension("plt");
        if tests != source && tests.is_file() {
            let path = path_atom(machine, &tests);
            found.push(machine.store.compound(atoms::COLON, &[space.name().into(), path]));
        }
    }
    Ok(machine.unify(list, machine.store.list(found)))
}
