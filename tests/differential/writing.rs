//! Random terms must be written under `--modern` as SWI-Prolog writes them.
//!
//! The atoms `'.'` and `'[]'` are left out: here they are the list cell's name and the empty list.

use fastrand::Rng;

use crate::lines::compare_with_swi_prolog;

const PROGRAM: &str = "
:- op(200, xf, !), op(700, yf, after), op(200, fy, before), op(500, fx, once), op(500, yfx, once), op(400, xfy, 'a b').
show(T) :- writeq(T), nl, print(T), nl, write_canonical(T), nl, write(T), nl,
    write_term(T, [quoted(true), spacing(next_argument)]), nl.
";

const OPERATORS: &[&str] = &[
    "+", "-", "-", "-", "*", "/", "**", "^", "=", "<", "is", "mod", "rem", "xor", ":", ":-", "?-", "-->", "=>", "->",
    ";", "','", "'|'", "\\+", "\\", "$", "dynamic", "table", "as", "=..", "!", "after", "before", "once", "'a b'",
    ":=",
];
const ATOMS: &[&str] = &[
    "a",
    "f",
    "aB_1",
    "[]",
    "{}",
    "''",
    "'A'",
    "'_x'",
    "'1'",
    "'a.b'",
    "'it''s'",
    r"'a\\b'",
    r"'\n'",
    r"'\t\x1\\x7F\'",
    "'\"'",
    "'`'",
    "é",
    "'É'",
    "日本",
    "→",
    "'a→'",
    r"'\xA0\'",
    "@",
    "#",
    "..",
    "'/*'",
    "'%'",
    "&&",
    "'$a'",
    "'('",
    "not",
];
const NUMBERS: &[&str] = &[
    "0",
    "1",
    "42",
    "-1",
    "-7",
    "1.0",
    "-1.5",
    "0.1",
    "-0.0",
    "1.0e10",
    "1.0e15",
    "1.0e-7",
    "1.0e22",
    "1.0Inf",
    "-1.0Inf",
    "1.5NaN",
    "123456789012345678901234567890",
    "-123456789012345678901234567890",
];
const STRINGS: &[&str] = &[r#""""#, r#""a""#, r#""a b""#, r#""it's""#, r#""\"\\\n""#, r#""é→""#, r#""+""#, r#""1""#];

fn term(random: &mut Rng, depth: usize) -> String {
    let pick = |random: &mut Rng, choices: &[&str]| choices[random.usize(..choices.len())].to_owned();
    let terms = |random: &mut Rng, count| (0..count).map(|_| term(random, depth - 1)).collect::<Vec<_>>().join(", ");
    match random.usize(..if depth == 0 { 11 } else { 36 }) {
        0..=2 => pick(random, ATOMS),
        3 | 4 => format!("({})", pick(random, OPERATORS)),
        5 | 6 => pick(random, NUMBERS),
        7 if random.bool() => format!("{:e}", f64::from_bits(random.u64(..0x7FF0 << 48))).replacen('e', "E", 1),
        7 => pick(random, STRINGS),
        8 | 9 => pick(random, &["X", "Y", "_"]),
        10 => format!("'$VAR'({})", pick(random, &["0", "27", "-1", "'Foo'", "foo", "X", "\"A\""])),
        11..=18 => format!("{}({})", pick(random, OPERATORS), terms(random, 1)),
        19..=29 => format!("{}({})", pick(random, OPERATORS), terms(random, 2)),
        30..=32 => {
            let (names, count) = (if random.bool() { ATOMS } else { OPERATORS }, random.usize(1..=3));
            format!("{}({})", pick(random, names), terms(random, count))
        }
        33 => format!("[{}]", terms(random, 2)),
        34 => format!("[{} | {}]", terms(random, 1), terms(random, 1)),
        _ => format!("{{}}({})", terms(random, 1)),
    }
}

#[test]
#[ignore = "needs swipl"]
fn terms_are_written_as_in_swi_prolog() {
    compare_with_swi_prolog(PROGRAM, |random| {
        let depth = random.usize(1..=4);
        term(random, depth)
    });
}
