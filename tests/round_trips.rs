//! What is written comes back the same: random programs through `listing` and `consult`, and through `save` and
//! `restore`; and one text in each way that editors save it. `PROGRAMS=N` sets the number of programs.

#[path = "support/dialect.rs"]
mod dialect;

use std::path::Path;
use std::{fs, io};

use dialect::Dialect;
use fastrand::Rng;
use huprolog::{Engine, Value};

const NAMES: &[&str] = &[
    "a",
    "-",
    "+",
    "\\",
    "=",
    ":-",
    "?-",
    "-->",
    ",",
    ";",
    "->",
    "!",
    "|",
    ".",
    "[]",
    "{}",
    "not",
    "\\+",
    "dynamic",
    "mod",
    "A b",
    "",
    "/*",
    "%",
    "\n'\"\\",
    "é",
    "$VAR",
    "end_of_file",
    "true",
    "is",
    ":=",
    "`",
    "to",
];
const HEADS: &[(&str, usize)] = &[("p", 0), ("p", 2), ("to", 1), ("to", 2), ("A b", 1), ("===", 0), ("===", 3)];

fn compound(name: &str, arguments: Vec<Value>) -> Value {
    if arguments.is_empty() { Value::atom(name) } else { Value::compound(name, arguments) }
}

fn term(random: &mut Rng, depth: usize) -> Value {
    let name = NAMES[random.usize(..NAMES.len())];
    match random.u8(..if depth == 0 { 7 } else { 16 }) {
        0 | 1 => Value::variable(format!("V{}", random.u8(..6))),
        2 => Value::Integer(random.choice([0, 1, -1, i32::MAX.into(), -i64::from(i32::MAX)]).unwrap()),
        3 => Value::Real(f64::from(random.i8(..)) / 4.0),
        4 if random.bool() => Value::string(name),
        4 => Value::list(name.bytes().map(i64::from)),
        5 | 6 => Value::atom(name),
        kind => compound(name, (0..=kind % 3).map(|_| term(random, depth - 1)).collect()),
    }
}

fn head(random: &mut Rng) -> Value {
    let (name, arity) = HEADS[random.usize(..HEADS.len())];
    compound(name, (0..arity).map(|_| term(random, 3)).collect())
}

fn body(random: &mut Rng, depth: usize) -> Value {
    match random.u8(..if depth == 0 { 5 } else { 10 }) {
        0 => Value::atom(random.choice(["!", "true", "fail", "-", "dynamic"]).unwrap()),
        1 => Value::variable("V0"),
        2 => compound(random.choice(["=", "is", "<", ":="]).unwrap(), vec![term(random, 2), term(random, 2)]),
        3 | 4 => head(random),
        5 => compound(random.choice(["not", "\\+"]).unwrap(), vec![body(random, depth - 1)]),
        _ => compound(random.choice([",", ",", ";", "->"]).unwrap(), (0..2).map(|_| body(random, depth - 1)).collect()),
    }
}

#[track_caller]
fn prove(engine: &mut Engine, goal: &Value) {
    assert_eq!(engine.solve(goal).unwrap().next().map(|found| found.map(drop)), Some(Ok(())), "{goal}");
}

fn list(engine: &mut Engine, file: &Path) -> String {
    assert_eq!(engine.run(&format!("tell({}), listing, told", Value::atom(file.to_str().unwrap()))), Ok(true));
    String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned()
}

/// Every clause, as a value that owes nothing to the writer.
fn clauses(engine: &mut Engine) -> Vec<[Value; 2]> {
    let mut clauses = Vec::new();
    for &(name, arity) in HEADS {
        let head = compound(name, vec![Value::variable("_"); arity]);
        let [whole, body] = ["Head", "Body"].map(Value::variable);
        let goal = compound(",", vec![compound("=", vec![whole.clone(), head]), compound("clause", vec![whole, body])]);
        let found = engine.solve(&goal).unwrap().map(Result::unwrap);
        clauses.extend(found.map(|found| [found["Head"].clone(), found["Body"].clone()]));
    }
    clauses
}

#[test]
fn random_programs_come_back_from_a_listing_and_from_a_saved_state() {
    let folder = tempfile::tempdir().unwrap();
    let file = Value::atom(folder.path().join("state").to_str().unwrap());
    let source = folder.path().join("listing.pl");
    for seed in 0..std::env::var("PROGRAMS").map_or(200, |count| count.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let dialect = [Dialect::Classic, Dialect::Default, Dialect::Default, Dialect::Modern][seed as usize % 4];
        let fresh = || dialect.builder().output(io::sink()).errors(io::sink()).build().unwrap();
        let (mut original, mut consulted, mut restored) = (fresh(), fresh(), fresh());
        for name in ["to", "==="] {
            let priority = random.choice([0, 200, 700, 999, 1000, 1200]).unwrap();
            let kind = random.choice(["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"]).unwrap();
            let declaration = compound("op", vec![priority.into(), kind.into(), name.into()]);
            [&mut original, &mut consulted].into_iter().for_each(|engine| prove(engine, &declaration));
        }
        for _ in 0..12 {
            let clause = compound(":-", vec![head(&mut random), body(&mut random, 3)]);
            prove(&mut original, &compound("assertz", vec![clause]));
        }
        let expected = clauses(&mut original);
        assert_eq!(expected.len(), 12);

        let listing = list(&mut original, &source);
        // The modern dialect lists as SWI-Prolog does, and that leaves out some brackets.
        if dialect != Dialect::Modern {
            assert_eq!(consulted.consult_file(&source), Ok(()), "seed {seed}\n{listing}");
            for (found, expected) in clauses(&mut consulted).iter().zip(&expected) {
                assert_eq!(found, expected, "seed {seed}\n{listing}");
            }
            assert_eq!(clauses(&mut consulted).len(), expected.len(), "seed {seed}\n{listing}");
        }

        prove(&mut original, &compound("save", vec![file.clone()]));
        prove(&mut restored, &compound("restore", vec![file.clone()]));
        assert_eq!(clauses(&mut restored), expected, "seed {seed}");
        assert_eq!(list(&mut restored, &source), listing, "seed {seed}");
    }
}

/// `text` with each kind of line end and ending, in each encoding.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        for ending in ["", line_end, "\x1a"] {
            let plain = text.replace('\n', line_end) + ending;
            forms.push(encoding_rs::WINDOWS_1252.encode(&plain).0.into_owned());
            for text in [format!("\u{feff}{plain}"), plain] {
                forms.extend(
                    [u16::to_le_bytes, u16::to_be_bytes].map(|order| text.encode_utf16().flat_map(order).collect()),
                );
                forms.push(text.into_bytes());
            }
        }
    }
    forms
}

#[test]
fn a_program_and_its_data_mean_the_same_however_they_were_saved() {
    let program = "% Prices\ncurrency('€'). /* two\nlines */ größe(12).\nlines(S, Lines) :-\u{a0}read_line_to_codes(S, L),\n\
                   \t( L = [_ | _] -> name(A, L), Lines = [A | Rest], lines(S, Rest) ; Lines = [] ).";
    let folder = tempfile::tempdir().unwrap();
    let (source, data) = (folder.path().join("prices.pl"), folder.path().join("prices.txt"));
    for (program, table) in saved_forms(program).iter().zip(saved_forms("name;price\nCafé crème;3,50 €")) {
        fs::write(&source, program).unwrap();
        fs::write(&data, table).unwrap();
        let mut engine = Engine::new().unwrap();
        engine.consult_file(&source).unwrap();
        let file = Value::atom(data.to_str().unwrap());
        let query =
            format!("currency('€'), größe(12), open({file}, read, S), lines(S, ['name;price', 'Café crème;3,50 €'])");
        assert_eq!(engine.run(&query), Ok(true), "{program:x?}");
    }
}
