//! The compiler, for programs that want to ask for it or look at its work.

use crate::database::{Definition, NameSpace, Predicate};
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result, det};
use crate::term::Term;
use crate::{native, wam};

pub const BUILTINS: &[Builtin] = &[
    det!("compile", compile).in_library().only_if(|policies| !policies.has_swi_predicates),
    det!("wam_listing", wam_listing).meta(":").in_library(),
];

/// `compile(+Name/+Arity)`
fn compile(machine: &mut Machine, [indicator]: [Term; 1]) -> Outcome {
    let predicate = with_clauses(machine, indicator)?;
    wam::compile(machine, predicate);
    native::adopt(machine, predicate);
    Ok(true)
}

/// `wam_listing(+Name/+Arity)`: compiles the predicate if need be, and writes its code.
fn wam_listing(machine: &mut Machine, [indicator]: [Term; 1]) -> Outcome {
    let predicate = with_clauses(machine, indicator)?;
    wam::compile(machine, predicate);
    native::adopt(machine, predicate);
    let text = wam::listing(machine, predicate).unwrap_or_default();
    machine.streams.output()?.write_str(&text)?;
    Ok(true)
}

/// The predicate that holds the clauses for an indicator: the program's own, or the library's.
fn with_clauses(machine: &mut Machine, indicator: Term) -> Result<Predicate> {
    let (space, plain) = machine.strip_module(indicator, NameSpace::Program)?;
    let predicate = machine.database.predicate_in(space, machine.indicator(plain)?).original();
    match predicate.definition() {
        Definition::Builtin(_) => {
            return Err(Error::new(
                ErrorNumber::BadArgument,
                Formal::Permission("compile", "built_in_procedure", indicator),
            ));
        }
        Definition::Unloaded(file) => machine.load_library(file)?,
        _ if machine.is_unknown(predicate) => {
            return Err(Error::new(ErrorNumber::BadArgument, Formal::Existence("procedure", indicator)));
        }
        _ => {}
    }
    Ok(predicate)
}
