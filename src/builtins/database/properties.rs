//! Which predicates there are and what they are like, in a dialect with modules.

use crate::builtins::load;
use crate::database::{Definition, NameSpace, Predicate, Property};
use crate::machine::{Builtin, Error, Machine, Next, Result, control, holds_built_ins, is_last_resort};
use crate::term::{Atom, Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("current_predicate", current_predicate).meta(":").only_if(|policies| policies.has_modules),
    control!("predicate_property", predicate_property).meta(":").in_library().only_if(|policies| policies.has_modules),
];

/// Whether a predicate that is no alias has no clauses to show: it is written in Rust, or other Prologs build it in.
pub fn is_built_in(machine: &Machine, predicate: Predicate) -> bool {
    match (predicate.definition(), machine.database.provided(predicate.functor).map(|provided| provided.definition)) {
        (Definition::Builtin(_), _) => true,
        (_, Some(Definition::Unloaded(file))) => {
            predicate.space == NameSpace::Library && (holds_built_ins(file) || predicate.is(Property::Protected))
        }
        _ => false,
    }
}

/// Whether the program has given a predicate that is no alias a clause or a declaration.
pub fn is_programs(predicate: Predicate) -> bool {
    let is_declared = [Property::Dynamic, Property::Multifile].into_iter().any(|property| predicate.is(property));
    predicate.space != NameSpace::Library && (predicate.clause_count() > 0 || is_declared)
}

/// The modules that a term asks about, each with the term for its name, and the term without its module.
fn modules_asked(machine: &mut Machine, term: Term) -> Result<(Vec<NameSpace>, Term, Term)> {
    let (space, plain) = machine.strip_atoms(term, NameSpace::Program)?;
    match machine.store.arguments_of(plain, atoms::COLON) {
        Some([module, inner]) if module.is_unbound() => Ok((crate::builtins::modules::all(machine), module, inner)),
        _ => Ok((vec![space], space.name().into(), plain)),
    }
}

/// The predicates that `spaces` define or import, with visible names, in order.
fn own_predicates(machine: &Machine, spaces: &[NameSpace], name: Option<Atom>) -> Vec<Predicate> {
    let table = &machine.store.atoms;
    let is_named = |own: Atom| name.map_or_else(|| table.is_visible(own), |name| own == name);
    let is_own = |predicate: Predicate| {
        is_programs(predicate) && !predicate.is(Property::System)
            || predicate.is(Property::Imported) && is_programs(predicate.original())
    };
    let candidates = machine.database.predicates().filter(|predicate| is_named(predicate.functor.name()));
    let mut found: Vec<Predicate> =
        candidates.filter(|&predicate| spaces.contains(&predicate.space) && is_own(predicate)).collect();
    found
        .sort_by_key(|found| (table.text(found.space.name()), table.text(found.functor.name()), found.functor.arity()));
    found
}

/// `current_predicate(:Name/?Arity)`, or `Name//Arity` for a non-terminal.
fn current_predicate(machine: &mut Machine, [whole]: [Term; 1]) -> Next {
    let (spaces, module, indicator) = modules_asked(machine, whole)?;
    let [name, arity] = [(); 2].map(|()| machine.store.variable());
    let is_non_terminal = machine.store.arguments_of::<2>(indicator, atoms::QUOTIENT).is_some();
    let (separator, hidden_arguments) = if is_non_terminal { (atoms::QUOTIENT, 2) } else { (atoms::SLASH, 0) };
    let is_shaped = machine.unify(indicator, machine.store.compound(separator, &[name, arity]));
    if let Some([module, name]) = machine.store.arguments_of(name, atoms::COLON) {
        let indicator = machine.store.compound(separator, &[name, arity]);
        let whole = machine.store.compound(atoms::COLON, &[module, indicator]);
        machine.set_arguments(&[whole]);
        return Ok(crate::machine::Step::Call(machine.running_builtin().expect("this is a built-in")));
    }
    if !is_shaped || !name.is_unbound() && name.as_atom().is_none() || !arity.is_unbound() && arity.as_small().is_none()
    {
        return Err(Error::wrong_type("predicate_indicator", indicator));
    }
    let count = (!arity.is_unbound()).then(|| machine.natural(arity)).transpose()?;
    if let (Some(name), Some(count), false) = (name.as_atom(), count, module.is_unbound()) {
        let functor = machine.functor(name, count + hidden_arguments).ok();
        let found = functor.and_then(|functor| machine.database.find_in(spaces[0], functor)).map(Predicate::original);
        return Ok(found.is_some_and(|found| is_programs(found) || is_built_in(machine, found)).into());
    }
    let store = &machine.store;
    let solution = |found: Predicate| {
        let arity = Term::count(found.functor.arity().checked_sub(hidden_arguments)?);
        Some(store.cons(found.space.name().into(), store.compound(separator, &[found.functor.name().into(), arity])))
    };
    let solutions: Vec<Term> =
        own_predicates(machine, &spaces, name.as_atom()).into_iter().filter_map(solution).collect();
    machine.unify_each(machine.store.cons(module, indicator), solutions)
}

/// The head of the `meta_predicate` declaration of `predicate`, if it has one.
pub fn meta_head(machine: &mut Machine, predicate: Predicate) -> Option<Term> {
    let meta = predicate.meta_arguments();
    meta.qualified().next()?;
    let argument = |index| match meta.mark(index) {
        '/' => atoms::QUOTIENT.into(),
        mark => {
            mark.to_digit(10).map_or_else(|| machine.store.atom(&mark.to_string()), |count| Term::small(count.into()))
        }
    };
    let arguments: Vec<Term> = (0..predicate.functor.arity()).map(argument).collect();
    Some(machine.store.compound(predicate.functor.name(), &arguments))
}

fn properties(machine: &mut Machine, visible: Predicate) -> Result<Vec<Term>> {
    let predicate = visible.original();
    let (is_built_in, is_own) = (is_built_in(machine, predicate), is_programs(predicate));
    let is_provided = is_built_in || predicate.space == NameSpace::Library;
    if !is_own && !is_provided {
        // Goals are expanded by a declaration that may come before the clauses.
        let (head, name) = (meta_head(machine, predicate), machine.store.atoms.intern("meta_predicate"));
        return Ok(Vec::from_iter(head.map(|head| machine.store.compound(name, &[head]))));
    }
    if let (Definition::Unloaded(file), false) = (predicate.definition(), is_built_in) {
        machine.load_library(file)?;
    }
    let module = machine.database.find_module(visible.space.name());
    let simple = [
        ("defined", true),
        ("visible", true),
        ("built_in", is_built_in),
        ("system", is_built_in),
        ("interpreted", !is_built_in),
        ("iso", predicate.is(Property::Protected)),
        ("dynamic", predicate.is(Property::Dynamic)),
        ("static", !predicate.is(Property::Dynamic)),
        ("multifile", predicate.is(Property::Multifile)),
        ("discontiguous", predicate.is(Property::Discontiguous)),
        ("exported", module.is_some_and(|module| module.exports.contains(&visible.functor))),
        ("tabled", predicate.is(Property::Tabled)),
        ("incremental", predicate.is(Property::Incremental)),
        ("ssu", predicate.is(Property::Matching)),
        ("compiled", predicate.code().is_some()),
        ("native", predicate.code().is_some_and(|code| code.is_native())),
    ];
    let home = if is_provided { machine.store.atom("system") } else { predicate.space.name().into() };
    let clause_count = predicate.clause_count() - usize::from(predicate.last_clause().is_some_and(is_last_resort));
    let with_argument = [
        ("imported_from", (is_provided || predicate.space != visible.space).then_some(home)),
        ("number_of_clauses", (!is_built_in).then_some(Term::count(clause_count))),
        ("file", load::file_of(machine, predicate).filter(|_| is_own)),
        ("meta_predicate", meta_head(machine, predicate)),
    ];
    let store = &mut machine.store;
    let mut all: Vec<Term> = simple.into_iter().filter(|&(_, holds)| holds).map(|(name, _)| store.atom(name)).collect();
    for (name, argument) in with_argument.into_iter().filter(|(_, argument)| argument.is_some()) {
        let name = store.atoms.intern(name);
        all.push(store.compound(name, argument.as_slice()));
    }
    Ok(all)
}

/// `predicate_property(:Head, ?Property)`: an unbound `Head` goes through the program's own predicates, and for
/// `built_in` and `visible` through the system's too.
fn predicate_property(machine: &mut Machine, [whole, property]: [Term; 2]) -> Next {
    let (spaces, module, head) = modules_asked(machine, whole)?;
    let functor = (!head.is_unbound()).then(|| machine.callable(head)).transpose()?.map(|head| head.functor);
    let predicates = match functor {
        Some(functor) if !module.is_unbound() => Vec::from_iter(machine.database.find_in(spaces[0], functor)),
        None if machine.atom_text(property).is_ok_and(|name| matches!(name, "built_in" | "visible")) => {
            let mut functors: Vec<Functor> = machine.database.predefined().map(|(functor, _)| functor).collect();
            let imported = machine.database.predicates_in(spaces[0]).filter(|alias| alias.is(Property::Imported));
            functors.extend(imported.map(|alias| alias.functor));
            functors.extend(own_predicates(machine, &spaces[..1], None).iter().map(|own| own.functor));
            super::catalogue::sort_by_name(machine, &mut functors);
            functors.into_iter().map(|functor| machine.database.predicate_in(spaces[0], functor)).collect()
        }
        _ => own_predicates(machine, &spaces, functor.map(Functor::name)),
    };
    let mut solutions = Vec::new();
    for predicate in predicates {
        let (module, general) = (predicate.space.name().into(), machine.store.most_general(predicate.functor));
        solutions.extend(
            properties(machine, predicate)?.into_iter().map(|found| machine.store.list([module, general, found])),
        );
    }
    machine.unify_each(machine.store.list([module, head, property]), solutions)
}
