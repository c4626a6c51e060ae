//! Taking terms apart, building them and copying them.

use super::lambdas::copy_open_parts;
use crate::database::TypeTest;
use crate::error_number::ErrorNumber;
use crate::machine::{
    Builtin, Core, Error, Formal, Machine, Native, Next, Outcome, Result, Step, control, det, native,
};
use crate::term::{Number, Record, Store, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("=..", univ),
    det!("functor", functor),
    det!("arg", arg).only_if(|policies| !policies.has_swi_predicates),
    control!("arg", any_arg).only_if(|policies| policies.has_swi_predicates),
    det!("acyclic_term", acyclic_term).extension(),
    det!("copy_term", copy_term).in_library(),
    det!("term_variables", term_variables).in_library(),
    det!("numbervars", numbervars).in_library(),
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
    Ok(!machine.store.is_cyclic(term))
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
