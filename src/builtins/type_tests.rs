//! Tests of what kind of term something is.

use crate::database::TypeTest;
use crate::machine::{Builtin, Machine, Outcome, det};
use crate::term::{ListEnd, Term};

/// The row for a test that looks at nothing but the tag.
macro_rules! type_test {
    ($name:literal, $test:ident) => {{
        fn test(_: &mut Machine, [term]: [Term; 1]) -> Outcome {
            Ok(TypeTest::$test.holds(term))
        }
        det!($name, test)
    }};
}

pub const BUILTINS: &[Builtin] = &[
    type_test!("var", VARIABLE),
    type_test!("nonvar", NONVARIABLE),
    type_test!("atom", ATOM),
    type_test!("integer", INTEGER),
    type_test!("real", REAL),
    type_test!("float", REAL).in_library(),
    type_test!("number", NUMBER),
    type_test!("atomic", ATOMIC),
    type_test!("compound", COMPOUND),
    det!("callable", callable).in_library(),
    det!("ground", ground),
    det!("invar", invar),
    det!("list", list),
    det!("is_list", list).in_library(),
    det!("string", string).only_if(|policies| !policies.has_strings),
    type_test!("string", STRING).only_if(|policies| policies.has_strings),
];

fn callable(_: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(TypeTest::ATOM.holds(term) || TypeTest::COMPOUND.holds(term))
}

fn ground(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(machine.store.is_ground(term))
}

/// `invar(?Term)`: there is a variable in `Term`.
fn invar(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(!machine.store.is_ground(term))
}

fn list(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    Ok(machine.store.walk_list(term, |_| {}) == ListEnd::Nil)
}

/// `string(?Term)`: `Term` is a list of character codes.
fn string(machine: &mut Machine, [term]: [Term; 1]) -> Outcome {
    let codes = &machine.policies().string_codes;
    let mut all_codes = true;
    let end = machine.store.walk_list(term, |code| all_codes &= code.as_small().is_some_and(|c| codes.contains(&c)));
    Ok(all_codes && end == ListEnd::Nil)
}
