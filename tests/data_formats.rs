//! CSV and JSON: random terms come back from their text, and a long read heeds interrupts and the stack limit.

use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

use fastrand::Rng;
use huprolog::{Builder, Engine, Interrupter, Value};

const CASES: u64 = 300;
const CHARACTERS: &str = "ab1-. ,;\t\n\"\\/<é→😀\u{1}\u{1a}\u{feff}";

fn engine(builder: Builder) -> Engine {
    let mut engine = builder.errors(io::sink()).build().unwrap();
    engine.consult_text(":- use_module(library(json)).").unwrap();
    engine
}

fn engines() -> [Engine; 2] {
    [Engine::builder(), Engine::builder().modern()].map(engine)
}

fn some<T>(random: &mut Rng, most: usize, mut one: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..random.usize(..=most)).map(|_| one(random)).collect()
}

fn atom(random: &mut Rng) -> Value {
    let characters: Vec<char> = CHARACTERS.chars().collect();
    Value::atom(String::from_iter(some(random, 4, |random| characters[random.usize(..characters.len())])))
}

fn number(random: &mut Rng) -> Value {
    match random.u8(..4) {
        0 => Value::BigInteger(random.i128(..).to_string()),
        1 => Value::Real(Some(f64::from_bits(random.u64(..))).filter(|real| real.is_finite()).unwrap_or(0.5)),
        _ => Value::Integer(random.i64(..) >> random.u8(..64)),
    }
}

fn json(random: &mut Rng, depth: usize) -> Value {
    match random.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => atom(random),
        1 => number(random),
        2 => Value::compound("@", [Value::atom(["true", "false", "null"][random.usize(..3)])]),
        3 | 4 => Value::List(some(random, 4, |random| json(random, depth - 1))),
        _ => {
            let pairs = some(random, 4, |random| Value::compound("=", [atom(random), json(random, depth - 1)]));
            Value::compound("json", [Value::List(pairs)])
        }
    }
}

fn assert_holds(engine: &mut Engine, name: &str, arguments: impl IntoIterator<Item = Value>) {
    let goal = Value::compound(name, arguments);
    let solution = engine.solve(&goal).unwrap().next();
    assert!(matches!(solution, Some(Ok(_))), "{goal} gives {solution:?}");
}

#[test]
fn json_comes_back_in_every_layout() {
    const PROGRAM: &str = "comes_back(Term, Width) :-
        atom_json_term(Text, Term, [width(Width)]), atom_json_term(Text, Back, []), Back == Term.";
    for mut engine in engines() {
        engine.consult_text(PROGRAM).unwrap();
        for mut random in (0..CASES).map(Rng::with_seed) {
            assert_holds(&mut engine, "comes_back", [json(&mut random, 4), random.i64(0..80).into()]);
        }
    }
}

#[test]
fn csv_comes_back_with_every_separator() {
    const PROGRAM: &str = "comes_back(Rows, File, Options) :-
        csv_write_file(File, Rows, Options), csv_read_file(File, Back, [match_arity(false)|Options]), Back == Rows.";
    let folder = tempfile::tempdir().unwrap();
    let file = Value::atom(folder.path().join("rows").to_str().unwrap());
    for mut engine in engines() {
        engine.consult_text(PROGRAM).unwrap();
        for mut random in (0..CASES).map(Rng::with_seed) {
            let (converts, width, is_ragged) = (random.u8(..4) == 0, random.usize(1..4), random.bool());
            let field = if converts { number } else { atom };
            let rows = some(&mut random, 3, |random| {
                let width = if is_ragged { random.usize(1..4) } else { width };
                Value::compound("row", (0..width).map(|_| field(random)))
            });
            let separator = ",;\t .→".chars().nth(random.usize(..12)).map(|character| character as i64);
            let mut options = vec![Value::compound("convert", [Value::atom(converts.to_string())])];
            options.extend(separator.map(|code| Value::compound("separator", [code.into()])));
            assert_holds(&mut engine, "comes_back", [Value::List(rows), file.clone(), Value::List(options)]);
        }
    }
}

/// A pipe that delivers a few bytes at a time, each time with an interrupt.
struct Restless(&'static [u8], Arc<OnceLock<Interrupter>>);

impl Read for Restless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.get().unwrap().interrupt();
        self.0.read(&mut buffer[..3])
    }
}

#[test]
fn a_read_goes_on_after_an_interrupt_that_the_program_handles() {
    let json = r#"{"first": [1.5, "a\"b", {"c": null}], "second": 12345}"#;
    for (text, goal) in [
        (json, r#"json_read(user_input, V), V == json([first = [1.5, 'a"b', json([c = @(null)])], second = 12345])"#),
        ("a;\"b\nc\"\n\n1.5;2\n", "csv_read_stream(user_input, Rows, []), Rows == [row(a, 'b\\nc'), row(1.5, 2)]"),
    ] {
        let interrupter = Arc::new(OnceLock::new());
        let mut engine = engine(Engine::builder().input(Restless(text.as_bytes(), Arc::clone(&interrupter))));
        interrupter.get_or_init(|| engine.interrupter());
        engine.consult_text(":- dynamic(heeded/0). interrupt :- assert(heeded), garbage_collect.").unwrap();
        assert!(engine.run(&format!("{goal}, heeded")).unwrap(), "{goal}");
    }
}

/// A pipe that repeats its text for ever.
struct Endless(std::iter::Cycle<std::str::Bytes<'static>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        buffer.iter_mut().zip(&mut self.0).for_each(|(place, byte)| *place = byte);
        Ok(buffer.len())
    }
}

#[test]
fn an_endless_read_ends_at_a_limit() {
    let (json, csv) = ("json_read(user_input, _)", "csv_read_stream(user_input, Rows, []), is_list(Rows)");
    let memory = |goal| format!("catch(({goal}, fail), error(resource_error(_), _), true)");
    let time = |goal| format!("catch(call_with_time_limit(0.05, ({goal}, fail)), time_limit_exceeded, true)");
    for (start, rest, goal) in
        [("[", "1,", memory(json)), ("[", " ", time(json)), ("", "1,a\n", memory(csv)), ("", "\n", time(csv))]
    {
        let input = start.as_bytes().chain(Endless(rest.bytes().cycle()));
        assert!(engine(Engine::builder().stack_limit(4 << 20).input(input)).run(&goal).unwrap(), "{goal}");
    }
}
