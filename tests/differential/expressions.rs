//! Random expressions must have under `--modern` the value or the error that they have in SWI-Prolog.

use fastrand::Rng;

use crate::lines::compare_with_swi_prolog;

/// Each expression is evaluated as a term, and as part of a compiled clause.
/// `departure/1` lists where the dialect differs on purpose.
const PROGRAM: &str = "
:- dynamic(stored/1).
show(E) :- departs(E), !, writeln(departs).
show(E) :-
    report(X is E, X),
    retractall(stored(_)),
    (   ground(E)
    ->  assertz((stored(Y) :- Y is E)),
        report(stored(Z), Z)
    ;   true
    ).
report(Goal, Value) :- catch(Goal, error(Value, _), true), writeq(Value), nl.

departs(E) :- compound(E), E \\= [_|_], E =.. [Name|Operands],
    (   member(Operand, Operands), departs(Operand)
    ;   catch(maplist(is, Values, Operands), _, fail), Applied =.. [Name|Values], departure(Applied)
    ).
% A real to any power is a real, and so is any number to the power of a real.
departure(X ** Y) :- departure(X ^ Y).
departure(X ^ Y) :- ( float(X) ; float(Y) ), catch(Z is X ^ Y, _, fail), integer(Z).
% The logarithm of 0 is undefined.
departure(log(X)) :- X =:= 0.
departure(log10(X)) :- X =:= 0.
% Integers and reals compare exactly.
departure(min(X, Y)) :- departure(max(X, Y)).
departure(max(X, Y)) :- member(I-R, [X-Y, Y-X]), integer(I), float(R), abs(I) > 2 ** 53.
departure(integer(X)) :- X == 9223372036854775808.0.
% This one ends SWI-Prolog with a signal.
departure(-9223372036854775808 / -1).
";

const SMALL: &[&str] = &["0", "1", "2", "3", "7", "-1", "-2", "-7", "10", "63", "64"];
const INTEGERS: &[&str] = &[
    "255",
    "2147483648",
    "1152921504606846975",
    "-1152921504606846976",
    "9223372036854775807",
    "-9223372036854775808",
    "9223372036854775808",
    "100000000000000000000",
    "-100000000000000000001",
];
const REALS: &[&str] = &[
    "0.0", "-0.0", "0.5", "1.0", "-1.0", "2.0", "2.5", "-2.5", "3.5", "0.1", "1.0e10", "1.0e20", "1.0e308", "1.0e-308",
    "pi", "e", "epsilon", "inf", "nan",
];
const ODDITIES: &[&str] = &["a", "_", "f(1)", "\"a\"", "[1]", "[a]", "[1, 2]"];
const UNARY: &[&str] = &[
    "-",
    "+",
    "\\",
    "abs",
    "sign",
    "floor",
    "ceiling",
    "round",
    "truncate",
    "integer",
    "float",
    "float_integer_part",
    "float_fractional_part",
    "sqrt",
    "exp",
    "log",
    "log10",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
    "erf",
    "erfc",
    "lgamma",
    "msb",
    "lsb",
    "popcount",
    "succ",
    "eval",
];
const BINARY: &[&str] = &[
    "+",
    "+",
    "-",
    "-",
    "*",
    "*",
    "/",
    "/",
    "//",
    "mod",
    "rem",
    "div",
    "min",
    "max",
    "gcd",
    "lcm",
    "/\\",
    "\\/",
    "xor",
    "atan2",
    "atan",
    "copysign",
    "nexttoward",
    "truncate",
];

fn expression(random: &mut Rng, depth: usize) -> String {
    let pick = |random: &mut Rng, choices: &[&str]| choices[random.usize(..choices.len())].to_owned();
    let operand = |random: &mut Rng| expression(random, depth - 1);
    match random.usize(..if depth == 0 { 10 } else { 36 }) {
        0 if random.usize(..6) == 0 => pick(random, ODDITIES),
        0..=4 => pick(random, SMALL),
        5 | 6 => pick(random, INTEGERS),
        7..=9 => pick(random, REALS),
        10..=18 => format!("{}({})", pick(random, UNARY), operand(random)),
        19..=31 => format!("{}({}, {})", pick(random, BINARY), operand(random), operand(random)),
        // A large right operand would make these fill the memory.
        _ => {
            let (name, left) = (pick(random, &["**", "^", "<<", ">>", "getbit"]), operand(random));
            let right = if random.usize(..4) == 0 { &REALS[..9] } else { SMALL };
            format!("{name}({left}, {})", pick(random, right))
        }
    }
}

#[test]
#[ignore = "needs swipl"]
fn expressions_have_the_values_that_swi_prolog_gives() {
    compare_with_swi_prolog(PROGRAM, |random| {
        let depth = random.usize(1..=3);
        expression(random, depth)
    });
}
