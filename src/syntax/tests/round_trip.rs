//! What is written with quotes reads back as the same term, whatever the operators.

use fastrand::Rng;

use super::*;
use crate::term::{Atom, atoms};

const NAMES: &[&str] = &[
    "a",
    "e",
    "x1",
    "-",
    "+",
    "\\",
    "/",
    "*",
    "=",
    ":-",
    ",",
    ";",
    "!",
    "|",
    ".",
    "..",
    "[]",
    "{}",
    "^",
    ":",
    "not",
    "dynamic",
    "mode",
    "rem",
    "mod",
    "A b",
    "",
    "/*",
    "%",
    "\n'\"\\\u{1}",
    "é",
    "É",
    "$",
    "$v",
];

fn random_name(bench: &mut Bench, random: &mut Rng) -> Atom {
    bench.store.atoms.intern(NAMES[random.usize(..NAMES.len())])
}

fn random_term(bench: &mut Bench, random: &mut Rng, depth: usize) -> Term {
    let arity = match random.u8(..if depth == 0 { 6 } else { 24 }) {
        0 => return Term::small(random.i64(-2..3)),
        // The classic dialect writes too few digits for every real to read back.
        1 if bench.policies.real_digits.is_some() => return bench.store.real(f64::from(random.i8(..)) / 4.0),
        1 => {
            return bench
                .store
                .real(Some(f64::from_bits(random.u64(..))).filter(|real| real.is_finite()).unwrap_or(0.0));
        }
        2 => return bench.store.codes(NAMES[random.usize(..NAMES.len())]),
        3..6 => 0,
        6..13 => 1,
        13..23 => 2,
        _ => 3,
    };
    let arguments: Vec<Term> = (0..arity).map(|_| random_term(bench, random, depth - 1)).collect();
    let name = if arity == 2 && random.u8(..8) == 0 { atoms::DOT } else { random_name(bench, random) };
    bench.store.compound(name, &arguments)
}

#[test]
fn quoted_text_reads_back() {
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let mut bench = Bench::new(if seed % 3 == 0 { &dialect::CLASSIC } else { &dialect::DEFAULT });
        for _ in 0..random.usize(..30) {
            let priority = random.choice([0, 1, 200, 300, 500, 500, 999, 1000, 1200, 2047]).unwrap();
            let name = random_name(&mut bench, &mut random);
            // A refused declaration leaves a table that serves as well.
            let _ = bench.operators.define(name, priority, random.choice(OperatorKind::ALL).unwrap());
        }
        let display = WriteOptions::display(bench.policies);
        for _ in 0..150 {
            let term = random_term(&mut bench, &mut random, 4);
            for options in [bench.quoted(Style::Hu), bench.quoted(Style::Iso), display] {
                let text = bench.text(term, &options);
                let Reading::Term { term: copy, .. } = bench.read(&format!("{text} ."), true) else {
                    panic!("seed {seed}: {text}")
                };
                assert_eq!(bench.text(copy, &display), bench.text(term, &display), "seed {seed}: {text}");
            }
        }
    }
}
