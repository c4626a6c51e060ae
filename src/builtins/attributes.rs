//! Attributed variables, and `freeze/2`. The library has the coroutines that are built on these.

use rustc_hash::FxHashSet;

use super::clpfd::domains::domain_of;
use super::terms::copy_of;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Result, control, det, native};
use crate::term::{Atom, Record, Revisits, Store, Term, TrailEntry, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("attvar", attvar).extension(),
    det!("put_attr", put_attr).extension(),
    det!("get_attr", get_attr).extension(),
    det!("del_attr", del_attr).extension(),
    det!("put_attrs", put_attrs).extension(),
    det!("get_attrs", get_attrs).extension(),
    det!("del_attrs", del_attrs).extension(),
    det!("term_attvars", term_attvars).extension(),
    det!("copy_term_nat", copy_term_nat).extension(),
    det!("unifiable", unifiable).extension(),
    det!("?=", is_decided).extension(),
    det!("freeze", freeze).meta("?0").extension(),
    control!("call_residue_vars", call_residue_vars).meta("0").extension(),
];

/// `attvar(?Term)`
fn attvar(_: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(term.dereference().is_attributed())
}

/// Checks that `term` can get attributes.
fn prepare(machine: &mut Machine, term: Term) -> Result<()> {
    if !term.is_unbound() {
        return Err(Error::new(ErrorNumber::BadArgument, Formal::Uninstantiation(term)));
    }
    machine.allow_attributes();
    Ok(())
}

/// The module of an attribute that a program may put. The solver trusts what it finds under its own name.
fn own_module(machine: &Machine, module: Term) -> Result<Atom> {
    if machine.atom(module)? == atoms::CLPFD {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Permission("modify", "attribute", module));
        return Err(error.with_note("post a constraint instead, such as `X in 1..9`"));
    }
    machine.atom(module)
}

/// An attribute of `variable` as a program sees it: that of the solver is the domain.
fn visible(store: &Store, variable: Term, module: Atom, value: Term) -> Term {
    if module == atoms::CLPFD { domain_of(store, variable) } else { value }
}

fn visible_chain(store: &Store, variable: Term) -> Term {
    store
        .attribute_chain(variable.attributes().map(|(module, value)| (module, visible(store, variable, module, value))))
}

/// `put_attr(-Variable, +Module, ?Value)`
fn put_attr(machine: &mut Machine, [variable, module, value]: [Term; 3]) -> Outcome {
    let module = own_module(machine, module)?;
    prepare(machine, variable)?;
    machine.store.put_attribute(variable, module, value);
    Ok(true)
}

/// `get_attr(?Variable, +Module, -Value)`
fn get_attr(machine: &mut Machine, [variable, module, value]: [Term; 3]) -> Outcome {
    if !variable.dereference().is_attributed() {
        return Ok(false);
    }
    let module = machine.atom(module)?;
    Ok(variable
        .attribute(module)
        .is_some_and(|found| machine.unify(value, visible(&machine.store, variable, module, found))))
}

/// `del_attr(?Variable, +Module)`
fn del_attr(machine: &mut Machine, [variable, module]: [Term; 2]) -> Outcome {
    let module = machine.atom(module)?;
    if variable.attribute(module).is_some() {
        machine.store.set_attributes(variable, variable.attributes().filter(|&(other, _)| other != module));
    }
    Ok(true)
}

/// `put_attrs(-Variable, +Attributes)`: they are given as `att(Module, Value, Rest)`, down to `[]`.
fn put_attrs(machine: &mut Machine, [variable, chain]: [Term; 2]) -> Outcome {
    prepare(machine, variable)?;
    let (mut attributes, mut rest, mut revisits) = (Vec::new(), chain, Revisits::new());
    while let Some([module, value, later]) = machine.store.arguments_of(rest, atoms::ATTRIBUTE)
        && !revisits.note(machine.store.resolve(rest))
    {
        attributes.push((own_module(machine, module)?, value));
        rest = later;
    }
    if rest.dereference() != Term::NIL {
        return Err(Error::wrong_type("attributes", rest));
    }
    machine.store.set_attributes(variable, attributes.into_iter());
    Ok(true)
}

/// `get_attrs(?Variable, -Attributes)`
fn get_attrs(machine: &mut Machine, [variable, chain]: [Term; 2]) -> Outcome {
    Ok(variable.dereference().is_attributed() && machine.unify(chain, visible_chain(&machine.store, variable)))
}

/// `del_attrs(?Variable)`
fn del_attrs(machine: &mut Machine, [variable]: [Term; 1]) -> Outcome {
    if variable.is_unbound() {
        machine.store.set_attributes(variable, std::iter::empty());
    }
    Ok(true)
}

/// The attributed variables in `term` and, in turn, in their attributes.
fn attributed_variables(store: &Store, term: Term) -> Vec<Term> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
    // The attributes of many variables may lead to one large term, so no part is entered twice.
    while let Some(part) = pending.pop() {
        let part = store.resolve(part);
        if (part.is_attributed() || part.is_compound() && store.holds(part)) && seen.insert(part) {
            found.extend(part.is_attributed().then_some(part));
            pending.push(part.attribute_chain());
            pending.extend(store.as_compound(part).into_iter().flat_map(|compound| compound.arguments().rev()));
        }
    }
    found
}

/// A term that shows the attributes of the variables of `term` to what sees only plain variables.
pub fn with_attributes(store: &Store, term: Term) -> Term {
    let entry = |variable: Term| store.compound(atoms::MINUS, &[variable, visible_chain(store, variable)]);
    let entries: Vec<Term> = attributed_variables(store, term).into_iter().map(entry).collect();
    store.compound(atoms::MINUS, &[term, store.list(entries)])
}

/// `term_attvars(?Term, -Variables)`
fn term_attvars(machine: &mut Machine, [term, variables]: [Term; 2]) -> Outcome {
    let found = if machine.has_attributes() { attributed_variables(&machine.store, term) } else { Vec::new() };
    Ok(machine.unify(variables, machine.store.list(found)))
}

/// `copy_term_nat(?Term, -Copy)`
fn copy_term_nat(machine: &mut Machine, [term, copy]: [Term; 2]) -> Outcome {
    let made = copy_of(machine, term, Record::without_attributes);
    Ok(machine.unify(copy, made))
}

/// `unifiable(?Left, ?Right, -Bindings)`: `Variable = Value` for each binding that unifying would make, newest first.
fn unifiable(machine: &mut Machine, [left, right, bindings]: [Term; 3]) -> Outcome {
    let store = &machine.store;
    // The values must outlast the trial, so the molecules that it would unfold are unfolded before it: the tops of both
    // terms, and all their parts if it will look at those.
    let [left, right] = [left, right].map(|term| store.resolve(term));
    if machine.occurs_check || left.is_compound() && right.is_compound() {
        [left, right].into_iter().for_each(|term| _ = store.any_subterm(term, |_| false));
    }
    let made = store.tentatively(|| {
        let start = store.trail_top();
        machine.unify_unfolded(left, right).then(|| {
            let binding = |entry: TrailEntry| {
                let variable = entry.old_value.map_or(Term::reference(entry.cell), |place| place.get());
                (variable.is_reference() && variable.address() == entry.cell).then(|| [variable, entry.cell.get()])
            };
            TrailEntry::between(start, store.trail_top()).filter_map(binding).collect::<Vec<_>>()
        })
    });
    let equations = made.map(|made| store.list(made.iter().rev().map(|pair| store.compound(atoms::UNIFY, pair))));
    Ok(equations.is_some_and(|equations| machine.unify(bindings, equations)))
}

/// `?=(?Left, ?Right)`: no binding can change whether they are identical.
fn is_decided(machine: &mut Machine, [left, right]: [Term; 2]) -> Outcome {
    Ok(machine.identical(left, right) || !machine.unifiable(left, right))
}

/// `freeze(?Variable, :Goal)`
fn freeze(machine: &mut Machine, [variable, goal]: [Term; 2]) -> Outcome {
    if !variable.is_unbound() {
        return Err(Error::instead(goal));
    }
    machine.add_frozen_goal(variable, goal);
    Ok(true)
}

static RESIDUE: Native = native!(residue);

/// `call_residue_vars(:Goal, -Variables)`
fn call_residue_vars(machine: &mut Machine, [goal, variables]: [Term; 2]) -> Next {
    let start = machine.store.cons(Term::NIL, machine.store.residue.get());
    machine.store.assign_root(&machine.store.residue, start);
    machine.then(&RESIDUE, &[start, variables]);
    Ok(machine.call(goal))
}

/// Gives the variables that have been listed before the cell `start`, and still have attributes.
fn residue(machine: &mut Machine, [start, variables]: [Term; 2]) -> Next {
    let (store, mut found) = (&machine.store, Vec::new());
    let mut rest = store.residue.get().dereference();
    while let Some([variable, older]) = store.arguments_of(rest, atoms::DOT) {
        if rest == start {
            // Only an outer call still needs the list.
            if older.dereference() == Term::NIL {
                store.assign_root(&store.residue, Term::NIL);
            }
            break;
        }
        found.extend(Some(variable.dereference()).filter(|variable| variable.is_attributed()));
        rest = older.dereference();
    }
    found.sort_unstable_by_key(|variable| variable.bits());
    found.dedup();
    Ok(machine.unify(variables, store.list(found)).into())
}
