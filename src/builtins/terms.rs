//! Taking terms apart, building them and copying them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lambdas::copy_open_parts;
use crate::database::TypeTest;
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Core, Error, Formal, Machine, Native, Next, Outcome, Result, Step, control, det, native,
};
use crate::syntax::left_out;
use crate::term::{Boxed, Compound, Functor, Number, Record, Revisits, Store, Tag, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("=..", univ),
    det!("functor", functor),
    det!("arg", arg).only_if(|policies| !policies.has_swi_predicates),
    control!("arg", any_arg).only_if(|policies| policies.has_swi_predicates),
    det!("compound_name_arguments", compound_name_arguments).extension(),
    det!("compound_name_arity", compound_name_arity).extension(),
    det!("acyclic_term", acyclic_term).extension(),
    det!("cyclic_term", cyclic_term).extension(),
    det!("copy_term", copy_term).in_library(),
    det!("term_variables", term_variables).in_library(),
    det!("term_variables", term_variables_with_tail).extension(),
    det!("$variables_beyond", variables_beyond).in_library(),
    det!("numbervars", numbervars).in_library(),
    det!("term_size", term_size).extension(),
    det!("$factorize", factorize).in_library(),
    det!("term_subsumer", term_subsumer).extension(),
];

/// `?Term =.. ?List`
fn univ(machine: &mut Machine, [term, list]: [Term; 2]) -> Outcome {
    let store = &machine.store;
    machine.check_list_result(list)?;
    if !term.is_unbound() {
        let parts = match store.as_compound(term) {
            Some(compound) => store.cons(compound.name().into(), store.list(compound.arguments())),
            None => store.cons(term, Term::NIL),
        };
        return Ok(machine.unify(list, parts));
    }
    let built = match machine.list(list)?[..] {
        [] => return Err(Error::domain("non_empty_list", list)),
        [name] => constant(name)?,
        [name, ref arguments @ ..] => {
            store.compound(machine.functor(machine.atom(name)?, arguments.len())?.name(), arguments)
        }
    };
    Ok(machine.unify(term, built))
}

fn constant(term: Term) -> Result<Term> {
    if TypeTest::ATOMIC.holds(term) { Ok(term) } else { Err(Error::wrong_type("atomic", term)) }
}

/// `functor(?Term, ?Name, ?Arity)`: to build a term, `Arity` is evaluated.
fn functor(machine: &mut Machine, [term, name, arity]: [Term; 3]) -> Outcome {
    if !term.is_unbound() {
        let (its_name, its_arity) = Core::name_and_arity(machine.store.resolve(term));
        return Ok(machine.unify(name, its_name) && machine.unify(arity, its_arity));
    }
    let name = constant(name)?;
    let arity = machine.integer_argument(arity)?;
    let arity = match machine.policies().has_swi_predicates {
        true => arity,
        false => machine.evaluate(arity).map_err(|_| Error::wrong_type("integer", arity))?,
    };
    let count = match arity.as_number() {
        Some(big @ Number::Big(_)) if big.to_real() > 0.0 => usize::MAX,
        _ => machine.natural(arity)?,
    };
    let built =
        if count == 0 { name } else { machine.store.most_general(machine.functor(machine.atom(name)?, count)?) };
    Ok(machine.unify(term, built))
}

/// `compound_name_arguments(?Compound, ?Name, ?Arguments)`
fn compound_name_arguments(machine: &mut Machine, [term, name, list]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    if term.is_unbound() {
        let arguments = machine.list(list)?;
        let functor = compound_functor(machine, name, arguments.len())?;
        return Ok(machine.unify(term, store.compound(functor.name(), &arguments)));
    }
    let compound = store.as_compound(term).ok_or_else(|| Error::wrong_type("compound", term))?;
    machine.check_list_result(list)?;
    Ok(machine.unify(name, compound.name().into()) && machine.unify(list, store.list(compound.arguments())))
}

/// `compound_name_arity(?Compound, ?Name, ?Arity)`
fn compound_name_arity(machine: &mut Machine, [term, name, arity]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    if term.is_unbound() {
        let functor = compound_functor(machine, name, machine.natural(arity)?)?;
        return Ok(machine.unify(term, store.most_general(functor)));
    }
    let compound = store.as_compound(term).ok_or_else(|| Error::wrong_type("compound", term))?;
    Ok(machine.unify(name, compound.name().into()) && machine.unify(arity, Term::count(compound.arity())))
}

fn compound_functor(machine: &Machine, name: Term, arity: usize) -> Result<Functor> {
    let functor = machine.functor(machine.atom(name)?, arity)?;
    if arity == 0 {
        let note = left_out("compound terms without arguments, such as f(),");
        return Err(Error::domain("compound_non_zero_arity", name).with_note(note));
    }
    Ok(functor)
}

/// `arg(+Index, +Term, ?Argument)`
fn arg(machine: &mut Machine, [index, term, argument]: [Term; 3]) -> Outcome {
    match Core::argument_at(index, machine.store.resolve(term)) {
        Some(found) => Ok(machine.unify(argument, found)),
        None if !machine.policies().arg_raises_errors => Ok(false),
        None if !TypeTest::COMPOUND.holds(term) => Err(Error::wrong_type("compound", term)),
        None => machine.integer(index).and(Err(Error::domain("argument_position", index))),
    }
}

/// `arg(?Index, +Term, ?Argument)`
fn any_arg(machine: &mut Machine, [index, term, argument]: [Term; 3]) -> Next {
    if !TypeTest::COMPOUND.holds(term) {
        return Err(Error::wrong_type("compound", term));
    }
    if index.is_unbound() {
        return next_argument(machine, [index, term, argument, Term::count(0)]);
    }
    match Core::argument_at(index, machine.store.resolve(term)) {
        Some(found) => Ok(machine.unify(argument, found).into()),
        None if matches!(index.as_number(), Some(big @ Number::Big(_)) if big.to_real() > 0.0) => Ok(Step::Fail),
        None => machine.natural(index).map(|_| Step::Fail),
    }
}

static NEXT_ARGUMENT: Native = native!(next_argument);

/// Gives each argument after the first `passed` that unifies.
fn next_argument(machine: &mut Machine, [index, term, argument, passed]: [Term; 4]) -> Next {
    let whole = machine.callable(term)?;
    let mut places = passed.count_value()..whole.arity();
    let Some(place) = places.find(|&place| machine.unifiable(argument, whole.argument(place))) else {
        return Ok(Step::Fail);
    };
    if !places.is_empty() {
        machine.otherwise(&NEXT_ARGUMENT, &[index, term, argument, Term::count(place + 1)]);
    }
    Ok((machine.unify(argument, whole.argument(place)) && machine.unify(index, Term::count(place + 1))).into())
}

/// `acyclic_term(?Term)`
fn acyclic_term(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(!cyclic_term(machine, [term])?)
}

/// `cyclic_term(?Term)`
fn cyclic_term(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    // The exact test needs a table of all subterms. Most terms are trees, and a plain walk shows that much sooner.
    let (store, mut revisits) = (&machine.store, Revisits::new());
    Ok(store.any_subterm(term, |part| part.is_compound() && revisits.note(part)) && store.is_cyclic(term))
}

/// `copy_term(?Term, -Copy)`
fn copy_term(machine: &mut Machine, [term, copy]: [Term; 2]) -> Outcome {
    let made = copy_of(machine, term, Record::of);
    Ok(machine.unify(copy, made))
}

/// `term` with fresh variables. `record` decides what becomes of attributes.
pub fn copy_of(machine: &mut Machine, term: Term, record: impl FnOnce(&Store, Term) -> Record) -> Term {
    let store = &machine.store;
    match () {
        _ if store.is_ground(term) => term,
        // SWI-Prolog shares the ground parts, which shows only after an assignment.
        _ if store.is_mutable() && !store.any_subterm(term, Term::is_attributed) => copy_open_parts(machine, term),
        _ => record(store, term).load(store),
    }
}

/// `term_variables(?Term, -Variables)`
fn term_variables(machine: &mut Machine, [term, variables]: [Term; 2]) -> Outcome {
    machine.check_list_result(variables)?;
    Ok(machine.unify(variables, machine.store.list(machine.store.variables(term))))
}

/// `term_variables(?Term, -Variables, ?Tail)`
fn term_variables_with_tail(machine: &mut Machine, [term, variables, tail]: [Term; 3]) -> Outcome {
    Ok(machine.unify(variables, machine.store.list_with_tail(machine.store.variables(term), tail)))
}

/// `$variables_beyond(?Term, ?Known, -Variables)`: those of `Term` that are not in `Known`.
fn variables_beyond(machine: &mut Machine, [term, known, variables]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    let known = FxHashSet::from_iter(store.variables(known));
    let others = store.variables(term).into_iter().filter(|variable| !known.contains(variable));
    Ok(machine.unify(variables, store.list(others)))
}

/// `numbervars(?Term, +Start, -End)`
fn numbervars(machine: &mut Machine, [term, start, end]: [Term; 3]) -> Outcome {
    let (store, start) = (&machine.store, machine.integer(start)?);
    let variables = store.variables(term);
    if variables.iter().any(|variable| variable.is_attributed()) {
        return Err(Error::wrong_type("free_of_attvar", term));
    }
    let Some(next) = start.checked_add(variables.len() as i64) else {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Representation("max_integer")));
    };
    for (number, variable) in (start..next).zip(variables) {
        store.bind(variable, store.compound(atoms::NUMBERED_VARIABLE, &[store.integer(number)]));
    }
    Ok(machine.unify(end, store.integer(next)))
}

/// The compound terms and boxes in `term`, each with the number of references to it. `term` itself counts as one.
fn reference_counts(store: &Store, term: Term) -> FxHashMap<Term, usize> {
    let (mut counts, mut pending) = (FxHashMap::default(), vec![term]);
    while let Some(part) = pending.pop().map(|part| store.resolve(part)) {
        if part.is_compound() || part.has_tag(Tag::Boxed) {
            let count = counts.entry(part).or_insert(0);
            *count += 1;
            if *count == 1 && part.is_compound() {
                pending.extend(Compound::of(part).arguments());
            }
        }
    }
    counts
}

/// `term_size(?Term, -Cells)`: a shared part counts once. The sizes are SWI-Prolog's, where a list cell has a functor
/// and a real takes three cells.
fn term_size(machine: &mut Machine, [term, cells]: [Term; 2]) -> Outcome {
    let size = |part: Term| 1 + if part.is_compound() { Compound::of(part).arity() } else { Boxed::of(part).size() };
    Ok(machine.unify(cells, Term::count(reference_counts(&machine.store, term).into_keys().map(size).sum())))
}

/// `$factorize(?Term, -Skeleton, -Pairs)`: each compound term that occurs twice is replaced by a variable, and gets a
/// pair `Part-(Variable = Value)`, in no order. `Value` is `Part` with the same replacements in its arguments.
fn factorize(machine: &mut Machine, [term, skeleton, pairs]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    // In this copy, identical parts are one part.
    let smallest = store.smallest_copy(term);
    let counts = reference_counts(store, smallest);
    let (mut replacements, mut places, mut equations) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (part, count) in counts.into_iter().filter(|(part, _)| part.is_compound()) {
        let (value, place) = store.allocate_compound(Compound::of(part).functor);
        places.push((Compound::of(part), place));
        let replacement = if count > 1 { store.variable() } else { value };
        if count > 1 {
            equations.push(store.compound(atoms::MINUS, &[part, store.compound(atoms::UNIFY, &[replacement, value])]));
        }
        replacements.insert(part, replacement);
    }
    let replaced = |part: Term| replacements.get(&part).copied().unwrap_or(part);
    for (part, place) in places {
        part.arguments().enumerate().for_each(|(index, argument)| place.plus(index).set(replaced(argument)));
    }
    Ok(machine.unify(skeleton, replaced(smallest)) && machine.unify(pairs, store.list(equations)))
}

/// `term_subsumer(?Left, ?Right, -General)`: the most specific term of which both are instances.
fn term_subsumer(machine: &mut Machine, [left, right, general]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    // In this copy identical parts are equal words, so a table can give each pair of parts one result.
    let both = Compound::of(store.smallest_copy(store.cons(left, right)));
    let (mut results, root) = (FxHashMap::<[Term; 2], Term>::default(), store.variable());
    let mut pending = vec![(both.argument(0), both.argument(1), root.address())];
    while let Some((left, right, cell)) = pending.pop() {
        let generalise = || match (store.as_compound(left), store.as_compound(right)) {
            _ if left == right => left,
            (Some(one), Some(other)) if one.functor == other.functor => {
                let (result, place) = store.allocate_compound(one.functor);
                let row = |index| (one.argument(index), other.argument(index), place.plus(index));
                pending.extend((0..one.arity()).rev().map(row));
                result
            }
            _ => store.variable(),
        };
        cell.set(*results.entry([left, right]).or_insert_with(generalise));
    }
    Ok(machine.unify(general, root))
}
