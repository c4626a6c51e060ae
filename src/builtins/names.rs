//! What a name means to the reader: which atom it gives, and whether it is an operator.

use crate::database::{NameSpace, OperatorDeclaration};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Next, Outcome, Result, Warning, control, det};
use crate::syntax::{Operator, OperatorKind};
use crate::term::{Atom, AtomTable, Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("private", private),
    det!("hide", hide),
    det!("op", op).only_if(|policies| !policies.has_modules),
    det!("op", op_in_module).only_if(|policies| policies.has_modules),
    control!("current_op", current_op),
];

/// An atom, or the atoms of a list.
fn names(machine: &Machine, term: Term) -> Result<Vec<Atom>> {
    machine.one_or_list(term)?.into_iter().map(|name| machine.atom(name)).collect()
}

fn change_scope(machine: &mut Machine, term: Term, change: fn(&mut AtomTable, &str)) -> Outcome {
    for name in names(machine, term)? {
        let text = machine.store.atoms.text(name).to_owned();
        change(&mut machine.store.atoms, &text);
    }
    Ok(true)
}

/// `private(+Names)`
fn private(machine: &mut Machine, [names]: [Term; 1]) -> Outcome {
    change_scope(machine, names, AtomTable::make_private)
}

/// `hide(+Names)`
fn hide(machine: &mut Machine, [names]: [Term; 1]) -> Outcome {
    change_scope(machine, names, AtomTable::hide)
}

fn priority_of(machine: &Machine, term: Term) -> Result<u16> {
    let priority =
        u16::try_from(machine.integer(term)?).ok().filter(|&value| value <= machine.operators.highest_priority());
    priority.ok_or_else(|| Error::domain("operator_priority", term))
}

fn kind_of(machine: &Machine, term: Term) -> Result<OperatorKind> {
    OperatorKind::from_name(machine.atom_text(term)?).ok_or_else(|| Error::domain("operator_specifier", term))
}

/// `op(+Priority, +Type, +Names)`: declares all the names, or none of them if there is an error.
fn op(machine: &mut Machine, [priority, kind, operators]: [Term; 3]) -> Outcome {
    let priority = machine.integer_argument(priority)?;
    let (priority, kind) = (priority_of(machine, priority)?, kind_of(machine, kind)?);
    let (mut changed, mut redeclared) = (machine.operators.clone(), Vec::new());
    for name in names(machine, operators)? {
        let declared = |(other, operator): &(Atom, Operator)| *other == name && operator.kind.arity() == kind.arity();
        if let Some((_, old)) = machine.operators.declarations().find(declared) {
            if (old.priority, old.kind, old.from_library) == (priority, kind, false)
                && machine.policies().allows_repeated_operators
            {
                continue;
            }
            redeclared.extend((priority > 0).then(|| Functor::new(name, kind.arity())));
        }
        let predicate = machine.database.find(Functor::new(name, kind.arity()));
        if !machine.flags.system_mode && predicate.is_some_and(|predicate| machine.is_system(predicate)) {
            return Err(refusal("modify", name)
                .numbered(ErrorNumber::ProtectedPredicate)
                .with_note("the operator of a system predicate can be changed only under sysmode(on)")
                .pointing_to_modern(name == atoms::NOT));
        }
        changed.define(name, priority, kind).map_err(|_| {
            refusal("create", name).with_note("a postfix operator cannot also be a prefix or an infix one")
        })?;
    }
    machine.operators = changed;
    if machine.policies().warns_of_listings_and_operators {
        for functor in redeclared {
            machine
                .warn(Warning::Operator, &format!("redeclaration of operator {}", machine.indicator_text(functor)))?;
        }
    }
    Ok(true)
}

fn refusal(action: &'static str, name: Atom) -> Error {
    Error::new(ErrorNumber::BadArgument, Formal::Permission(action, "operator", name.into()))
}

/// `op(+Priority, +Type, :Names)`, where operators belong to modules: by default to the one that is being loaded.
fn op_in_module(machine: &mut Machine, arguments: [Term; 3]) -> Outcome {
    for (space, declaration) in operator_declarations(machine, machine.source_module.space, arguments)? {
        declare_operator(machine, space, declaration);
    }
    Ok(true)
}

/// What the arguments of an `op/3` in `space` declare, and in which modules.
pub fn operator_declarations(
    machine: &mut Machine,
    space: NameSpace,
    [priority, kind, names]: [Term; 3],
) -> Result<Vec<(NameSpace, OperatorDeclaration)>> {
    let (priority, kind) = (priority_of(machine, priority)?, kind_of(machine, kind)?);
    let (space, names) = machine.strip_module(names, space)?;
    let names = if names.as_atom().is_some() { machine.one_or_list(names) } else { machine.list(names) }?;
    let declaration = |name: Term| {
        let (space, name) = machine.strip_module(name, space)?;
        match machine.atom(name)? {
            atoms::COMMA => Err(refusal("modify", atoms::COMMA)),
            atoms::BAR if kind.arity() != 2 || (1..=1000).contains(&priority) => Err(refusal("create", atoms::BAR)),
            name @ (atoms::NIL | atoms::BRACES) => Err(refusal("create", name)),
            name => Ok((space, OperatorDeclaration { priority, kind, name })),
        }
    };
    names.into_iter().map(declaration).collect()
}

pub fn declare_operator(machine: &mut Machine, space: NameSpace, declaration: OperatorDeclaration) {
    let OperatorDeclaration { priority, kind, name } = declaration;
    if let NameSpace::Module(module) = space {
        let declared = &mut machine.database.module(module).operators;
        declared.retain(|earlier| (earlier.name, earlier.kind) != (name, kind));
        declared.push(declaration);
    } else {
        machine.operators.define(name, priority, kind).expect("a dialect with modules allows every mix of roles");
    }
    machine.set_source_module(machine.source_module.space);
}

/// `current_op(?Priority, ?Type, :Name)`
fn current_op(machine: &mut Machine, [priority, kind, name]: [Term; 3]) -> Next {
    let (space, name) = machine.strip_module(name, machine.source_module.space)?;
    if machine.policies().has_iso_errors {
        (!priority.is_unbound()).then(|| priority_of(machine, priority)).transpose()?;
        (!kind.is_unbound()).then(|| kind_of(machine, kind)).transpose()?;
        (!name.is_unbound()).then(|| machine.atom(name)).transpose()?;
    }
    let local = machine.local_operators(space);
    let (table, wanted) = (&machine.store.atoms, name.as_atom());
    let is_candidate = |name: Atom| wanted.map_or_else(|| table.is_visible(name), |wanted| name == wanted);
    let mut operators: Vec<_> =
        local.as_ref().unwrap_or(&machine.operators).iter().filter(|&(name, ..)| is_candidate(name)).collect();
    // SWI-Prolog gives the prefix operator of a name first, then the infix one, and then the postfix one.
    let rank = |kind: OperatorKind| (!kind.name().starts_with('f'), kind.name().ends_with('f'));
    operators
        .sort_by_key(|&(name, _, kind)| (table.text(name), machine.policies().has_swi_predicates.then(|| rank(kind))));
    let mut solutions = Vec::with_capacity(operators.len());
    for (name, priority, kind) in operators {
        let kind = machine.store.atom(kind.name());
        solutions.push(machine.store.list([Term::count(priority.into()), kind, name.into()]));
    }
    machine.unify_each(machine.store.list([priority, kind, name]), solutions)
}
