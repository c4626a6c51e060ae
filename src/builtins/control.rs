//! Control: the constructs as predicates, meta-calls, loops and exceptions.

use crate::database::NameSpace;
use crate::error_number::ErrorNumber;
use crate::interpreter::depth_limit;
use crate::machine::{Builtin, Error, Intrinsic, Machine, Native, Next, Outcome, Step, control, det, native};
use crate::term::{Atom, Number, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("true", succeed),
    det!("!", succeed),
    det!("fail", fail),
    det!("false", fail).in_library(),
    control!(",", construct::<{ atoms::COMMA.index() }>).meta("00"),
    control!(";", construct::<{ atoms::SEMICOLON.index() }>).meta("00"),
    control!("|", construct::<{ atoms::SEMICOLON.index() }>).meta("00").only_if(|policies| policies.converts_bodies),
    control!("->", construct::<{ atoms::ARROW.index() }>).meta("00"),
    control!("*->", construct::<{ atoms::SOFT_ARROW.index() }>).meta("00").in_library(),
    control!("not", negate).meta("0"),
    control!("\\+", negate).meta("0"),
    control!("repeat", repeat),
    control!("between", between).in_library().intrinsic(Intrinsic::Between),
    call_row::<1>("0"),
    call_row::<2>("1").in_library(),
    call_row::<3>("2").in_library(),
    call_row::<4>("3").in_library(),
    call_row::<5>("4").in_library(),
    call_row::<6>("5").in_library(),
    call_row::<7>("6").in_library(),
    call_row::<8>("7").in_library(),
    call_row::<9>("8").in_library().only_if(|policies| policies.has_swi_predicates),
    call_row::<10>("9").in_library().only_if(|policies| policies.has_swi_predicates),
    control!(":", qualified).in_library(),
    control!("^", quantified).in_library().only_if(|policies| !policies.has_swi_predicates),
    control!("catch", catch).meta("0?0").in_library().intrinsic(Intrinsic::Catch),
    det!("throw", throw).in_library(),
    control!("reset", reset).meta("0").extension(),
    control!("shift", shift).extension(),
    control!("call_continuation", call_continuation).extension(),
    control!("call_with_depth_limit", call_with_depth_limit).meta("0").extension(),
];

const fn call_row<const N: usize>(meta: &str) -> Builtin {
    control!("call", call::<N>).meta(meta).intrinsic(Intrinsic::Call)
}

fn succeed(_: &mut Machine, []: [Term; 0]) -> Outcome {
    Ok(true)
}

fn fail(_: &mut Machine, []: [Term; 0]) -> Outcome {
    Ok(false)
}

/// A control construct that is reached as a predicate, as in `call(;, A, B)`.
fn construct<const NAME: usize>(machine: &mut Machine, parts: [Term; 2]) -> Next {
    Ok(machine.call(machine.store.compound(Atom::from_index(NAME as u32), &parts)))
}

/// `not(:Goal)`
fn negate(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    Ok(machine.negate(goal))
}

static REPEAT: Native = native!(repeat);

fn repeat(machine: &mut Machine, []: [Term; 0]) -> Next {
    machine.otherwise(&REPEAT, &[]);
    Ok(Step::Proceed)
}

/// `between(+Low, +High, ?Value)`: `High` may be `inf` or `infinite`.
fn between(machine: &mut Machine, [low, high, value]: [Term; 3]) -> Next {
    let integer = |term: Term| {
        term.as_number()
            .filter(|number| !matches!(number, Number::Real(_)))
            .ok_or_else(|| Error::wrong_type("integer", term))
    };
    let is_endless = high.as_atom().is_some_and(|name| matches!(machine.store.atoms.text(name), "inf" | "infinite"));
    let (first, last) = (integer(low)?, if is_endless { None } else { Some(integer(high)?) });
    let is_in_range = |number: &Number| {
        first.compare(number).is_le() && last.as_ref().is_none_or(|last| number.compare(last).is_le())
    };
    if !value.is_unbound() {
        return Ok(is_in_range(&integer(value)?).into());
    }
    if is_in_range(&first) { machine.count_up(low, high, value) } else { Ok(Step::Fail) }
}

/// `call(:Goal, ?Argument...)`
fn call<const N: usize>(machine: &mut Machine, arguments: [Term; N]) -> Next {
    let (mut goal, extra) = (arguments[0], &arguments[1..]);
    if extra.is_empty() {
        return Ok(machine.call(goal));
    }
    let mut space = NameSpace::Program;
    if let Some([_, inner]) = machine.store.arguments_of(goal, atoms::COLON) {
        (space, goal) =
            if machine.policies().has_modules { machine.strip_module(goal, space)? } else { (space, inner) };
    }
    let closure = machine.callable(goal).map_err(|error| error.numbered(ErrorNumber::NotCallable))?;
    let functor = machine.functor(closure.name(), closure.arity() + extra.len())?;
    closure.place.copy_to(machine.registers, closure.arity());
    extra.iter().enumerate().for_each(|(index, &term)| machine.registers.plus(closure.arity() + index).set(term));
    Ok(Step::Call(machine.database.predicate_in(space, functor)))
}

/// `+Module : :Goal`: in a dialect without such modules, it just calls the goal.
fn qualified(machine: &mut Machine, parts @ [_, goal]: [Term; 2]) -> Next {
    Ok(machine.call(if machine.policies().has_modules { machine.store.compound(atoms::COLON, &parts) } else { goal }))
}

/// `?Variables ^ :Goal`: the variables matter only to `bagof/3` and `setof/3`.
fn quantified(machine: &mut Machine, [_, goal]: [Term; 2]) -> Next {
    Ok(machine.call(goal))
}

/// `catch(:Goal, ?Catcher, :Recovery)`
fn catch(machine: &mut Machine, [goal, catcher, recovery]: [Term; 3]) -> Next {
    Ok(machine.catch(goal, catcher, recovery))
}

/// `throw(+Ball)`
fn throw(_: &mut Machine, [ball]: [Term; 1]) -> Outcome {
    Err(if ball.is_unbound() { Error::instantiation() } else { Error::ball(ball) })
}

/// `reset(:Goal, ?Ball, -Continuation)`
fn reset(machine: &mut Machine, [goal, ball, continuation]: [Term; 3]) -> Next {
    Ok(machine.reset(goal, ball, continuation))
}

/// `shift(+Ball)`
fn shift(machine: &mut Machine, [ball]: [Term; 1]) -> Next {
    machine.shift(ball)
}

/// `call_continuation(+Parts)`
fn call_continuation(machine: &mut Machine, [parts]: [Term; 1]) -> Next {
    machine.call_continuation(parts)
}

/// `call_with_depth_limit(:Goal, +Limit, -Result)`
fn call_with_depth_limit(machine: &mut Machine, [goal, limit, result]: [Term; 3]) -> Next {
    // No computation gets that deep, and a small integer holds it.
    let limit = machine.natural(limit)?.min(1 << 59);
    Ok(depth_limit::call(machine, goal, limit as i64, result))
}
