//! Evaluation: `is/2`, `:=` and the six comparisons.

use crate::machine::{Builtin, Machine, Next, Outcome, control, det};
use crate::term::{Atom, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("is", is),
    control!(":=", evaluate::<{ atoms::ASSIGN.index() }>),
    control!("<", evaluate::<{ atoms::LESS.index() }>),
    control!(">", evaluate::<{ atoms::GREATER.index() }>),
    control!("=<", evaluate::<{ atoms::AT_MOST.index() }>),
    control!(">=", evaluate::<{ atoms::AT_LEAST.index() }>),
    control!("=:=", evaluate::<{ atoms::EQUAL.index() }>),
    control!("=\\=", evaluate::<{ atoms::UNEQUAL.index() }>),
];

/// `?Value is +Expression`
fn is(machine: &mut Machine, [result, expression]: [Term; 2]) -> Outcome {
    let value = machine.evaluate(expression)?;
    Ok(machine.unify(result, value))
}

/// `?Target := +Expression`, and `+Left < +Right` with its kin. They may call a program's functions.
fn evaluate<const NAME: usize>(machine: &mut Machine, sides: [Term; 2]) -> Next {
    machine.evaluate_goal(Atom::from_index(NAME as u32), sides)
}
