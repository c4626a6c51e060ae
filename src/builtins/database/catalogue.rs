//! Which predicates and names there are. Whatever is enumerated comes by name and then by arity, without hidden atoms.

use rustc_hash::FxHashSet;

use crate::builtins::load::LOAD;
use crate::database::{Definition, Origin, Predicate, Property};
use crate::machine::{Builtin, Machine, Next, Outcome, Step, control, det};
use crate::term::{Atom, Compound, Functor, Piece, Tag, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("current_predicate", current_predicate).only_if(|policies| !policies.has_modules),
    control!("current_atom", current_atom).only_if(|policies| !policies.has_swi_predicates),
    control!("current_atom", current_plain_atom).only_if(|policies| policies.has_swi_predicates),
    control!("predicate_property", predicate_property).in_library().only_if(|policies| !policies.has_modules),
    det!("sys", sys),
    det!("dict", dict),
    det!("sdict", sdict),
];

pub(super) fn sort_by_name(machine: &Machine, functors: &mut Vec<Functor>) {
    let atoms = &machine.store.atoms;
    functors.sort_unstable_by_key(|functor| (atoms.text(functor.name()), functor.arity()));
    functors.dedup();
}

/// `Name/Arity` for each functor that is called `name`, or else for each one whose name is visible.
fn indicators(machine: &Machine, mut functors: Vec<Functor>, name: Option<Atom>) -> Vec<Term> {
    let is_visible = |functor: &Functor| machine.store.atoms.is_visible(functor.name());
    functors.retain(|functor| name.map_or_else(|| is_visible(functor), |name| functor.name() == name));
    sort_by_name(machine, &mut functors);
    functors.into_iter().map(|functor| machine.store.indicator(functor)).collect()
}

/// The name in `Name/Arity`, if it is given.
fn given_name(machine: &Machine, indicator: Term) -> Option<Atom> {
    machine.store.arguments_of(indicator, atoms::SLASH).and_then(|[name, _]| name.as_atom())
}

/// The built-ins that are system predicates.
fn protected_builtins(machine: &Machine) -> impl Iterator<Item = Functor> {
    let protected = machine.database.predefined().filter(|(_, predefined)| predefined.is_protected);
    protected.map(|(functor, _)| functor).filter(|functor| machine.store.atoms.text(functor.name()) != LOAD)
}

fn is_own(machine: &Machine, predicate: Predicate) -> bool {
    predicate.origin() == Origin::Program && !machine.is_system(predicate)
}

fn is_current(machine: &Machine, predicate: Predicate) -> bool {
    if machine.policies().lists_system_predicates {
        return predicate.clause_count() > 0
            || predicate.definition() != Definition::Clauses && machine.is_system(predicate);
    }
    predicate.clause_count() > 0 && !machine.is_system(predicate)
}

/// `current_predicate(?Name/?Arity)`
fn current_predicate(machine: &mut Machine, [indicator]: [Term; 1]) -> Next {
    let name = given_name(machine, indicator);
    let arity = machine.store.arguments_of(indicator, atoms::SLASH).and_then(|[_, arity]| arity.as_small());
    if let Some((name, arity)) = name.zip(arity) {
        let predicate =
            u16::try_from(arity).ok().and_then(|arity| machine.database.find(Functor::new(name, arity.into())));
        return Ok(predicate.is_some_and(|predicate| is_current(machine, predicate)).into());
    }
    let current = machine.database.predicates().filter(|predicate| predicate.clause_count() > 0);
    let current = current.filter(|&predicate| is_current(machine, predicate)).map(|predicate| predicate.functor);
    let builtins =
        machine.policies().lists_system_predicates.then(|| protected_builtins(machine)).into_iter().flatten();
    let solutions = indicators(machine, current.chain(builtins).collect(), name);
    machine.unify_each(indicator, solutions)
}

/// The functors of these predicates, and all that occur in their clauses.
fn functors_used(predicates: impl Iterator<Item = Predicate>) -> FxHashSet<Functor> {
    let (mut functors, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for predicate in predicates {
        functors.insert(predicate.functor);
        for clause in predicate.clauses() {
            clause.for_each_cell(|pattern| {
                if let Piece::Ground(term) = pattern.piece() {
                    pending.push(term);
                }
            });
            while let Some(term) = pending.pop() {
                if term.has_tag(Tag::Atom) {
                    // An atom, or the functor cell of a skeleton.
                    let cell = Functor::from_cell(term);
                    functors.insert(Functor::new(cell.name(), cell.arity()));
                } else if term.is_compound() && seen.insert(term) {
                    functors.insert(Compound::of(term).functor);
                    pending.extend(Compound::of(term).arguments());
                }
            }
        }
    }
    functors
}

/// `current_atom(?Name/?Arity)`
fn current_atom(machine: &mut Machine, [indicator]: [Term; 1]) -> Next {
    let (name, table) = (given_name(machine, indicator), &machine.store.atoms);
    let mut functors =
        functors_used(machine.database.predicates().filter(|predicate| predicate.origin() != Origin::Library));
    functors.extend(protected_builtins(machine));
    functors.extend(machine.operators.iter().map(|(name, _, kind)| Functor::new(name, kind.arity())));
    // An atom that no clause holds has been read or built at run time.
    let names: FxHashSet<Atom> = functors.iter().map(|functor| functor.name()).collect();
    let loose = table.iter().filter(|atom| atom.index() >= table.permanent() && !names.contains(atom));
    functors.extend(loose.chain(name).map(|atom| Functor::new(atom, 0)));
    let solutions = indicators(machine, functors.into_iter().collect(), name);
    machine.unify_each(indicator, solutions)
}

/// `current_atom(?Atom)`
fn current_plain_atom(machine: &mut Machine, [atom]: [Term; 1]) -> Next {
    if !atom.is_unbound() {
        return Ok(atom.as_atom().is_some().into());
    }
    let table = &machine.store.atoms;
    let atoms: Vec<Term> = table.iter().filter(|&atom| table.is_visible(atom)).map(Term::from).collect();
    machine.unify_each(atom, atoms)
}

/// `sys(+Name/+Arity)`
fn sys(machine: &mut Machine, [indicator]: [Term; 1]) -> Outcome {
    let functor = machine.indicator(indicator)?;
    Ok(machine.database.find(functor).is_some_and(|predicate| machine.is_system(predicate)))
}

/// `sdict(-List)`
fn sdict(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    let marked = machine.database.predicates().filter(|predicate| predicate.is(Property::System));
    let functors = marked.map(|predicate| predicate.functor).chain(protected_builtins(machine)).collect();
    Ok(machine.unify(list, machine.store.list(indicators(machine, functors, None))))
}

/// `dict(-List)`
fn dict(machine: &mut Machine, [list]: [Term; 1]) -> Outcome {
    let used = functors_used(machine.database.predicates().filter(|&predicate| is_own(machine, predicate)));
    let mut functors: Vec<Functor> = used.into_iter().collect();
    functors.retain(|&functor| machine.database.find(functor).is_none_or(|predicate| is_own(machine, predicate)));
    Ok(machine.unify(list, machine.store.list(indicators(machine, functors, None))))
}

fn properties(machine: &mut Machine, predicate: Predicate) -> Vec<Term> {
    let is_provided = predicate.definition() != Definition::Clauses;
    let is_declared = predicate.is(Property::Dynamic) || predicate.is(Property::Multifile);
    let is_defined = is_provided || is_declared || predicate.clause_count() > 0;
    let simple = [
        ("defined", is_defined),
        ("built_in", is_provided || machine.is_system(predicate)),
        ("dynamic", predicate.is(Property::Dynamic)),
        ("tabled", predicate.is(Property::Tabled)),
        ("incremental", predicate.is(Property::Incremental)),
        ("compiled", predicate.original().code().is_some()),
        ("native", predicate.original().code().is_some_and(|code| code.is_native())),
    ];
    let holding = simple.into_iter().filter(|&(_, holds)| holds);
    let mut properties: Vec<Term> = holding.map(|(name, _)| machine.store.atom(name)).collect();
    if is_defined && !is_provided {
        let name = machine.store.atoms.intern("number_of_clauses");
        properties.push(machine.store.compound(name, &[Term::count(predicate.clause_count())]));
    }
    properties
}

/// `predicate_property(?Head, ?Property)`: an unbound `Head` goes through the program's own predicates or, for
/// `built_in`, the system's.
fn predicate_property(machine: &mut Machine, [head, property]: [Term; 2]) -> Next {
    let head = machine.store.arguments_of(head, atoms::COLON).map_or(head, |[_, inner]| inner);
    if !head.is_unbound() {
        let functor = machine.callable(head)?.functor;
        let Some(predicate) = machine.database.find(functor) else { return Ok(Step::Fail) };
        let solutions = properties(machine, predicate);
        return machine.unify_each(property, solutions);
    }
    let mut functors: Vec<Functor> = if machine.atom_text(property).is_ok_and(|name| name == "built_in") {
        let marked = machine
            .database
            .predicates()
            .filter(|predicate| predicate.is(Property::System) || predicate.is(Property::Imported));
        let provided = machine.database.predefined().map(|(functor, _)| functor);
        let functors = marked.map(|predicate| predicate.functor).chain(provided);
        functors.filter(|functor| machine.store.atoms.text(functor.name()) != LOAD).collect()
    } else {
        let own = machine.database.predicates().filter(|&predicate| is_own(machine, predicate));
        own.map(|predicate| predicate.functor).collect()
    };
    functors.retain(|functor| machine.store.atoms.is_visible(functor.name()));
    sort_by_name(machine, &mut functors);
    let mut solutions = Vec::new();
    for functor in functors {
        let (predicate, general) = (machine.database.predicate(functor), machine.store.most_general(functor));
        solutions.extend(properties(machine, predicate).into_iter().map(|found| machine.store.cons(general, found)));
    }
    machine.unify_each(machine.store.cons(head, property), solutions)
}
