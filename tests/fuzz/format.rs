//! `format` writes the same text to a stream as to an atom, or raises a numbered error and writes nothing.

use fastrand::Rng;
use huprolog::{Capture, Engine, Value};

use super::mutation::mutate;
use super::{Checked, Dialect, Verdict, builder, fuzz};

/// Templates, each with arguments that suit it.
const SAMPLES: &[(&str, &[&str])] = &[
    ("~w and ~q~n", &["f(a, 'B')", "'it''s'"]),
    ("~a~t~20|~t~2f~10+~n", &["näme", "3.14159"]),
    ("~`-t~30|~N~t~s~t~11+", &["\"日本\""]),
    ("~D ~2d ~3I ~8r ~16R", &["1234567", "-5", "10^30", "64", "255"]),
    ("~e ~4g ~0f~~", &["1.0e300", "0.00001", "2.5"]),
    ("~*c~i~p~k", &["3", "0'x", "skipped", "[1, 2]", "- 1"]),
    ("~W~t~*|", &["1 + 2", "[ignore_ops(true), max_depth(3)]", "12"]),
];
const WORDS: &str = "~ ~~ ~t ~| ~+ ~n ~N ~* ~` ~w ~a ~c ~d ~D ~e ~f ~g ~i ~r ~s ~I : 0 1 9 37 1100 65536 4294967296 \
                     18446744073709551615 é 日 \u{301} \t \n \r \u{8}";
const ARGUMENTS: &str = "_ [] '' a 0 -1 1 55296 1114112 9223372036854775807 -9223372036854775808 10^400 -0.0 5.0e-324 \
                         1.7976931348623157e308 1/0 [a|_] [-1] [a,b] \"a\\nb\" f(x) 'é\\t' [max_depth(-1)]";

fn case(random: &mut Rng, engine: &mut Engine, output: &Capture) -> Checked {
    let (words, others): (Vec<_>, Vec<_>) = (WORDS.split(' ').collect(), ARGUMENTS.split(' ').collect());
    let (template, arguments) = SAMPLES[random.usize(..SAMPLES.len())];
    let template = Value::atom(String::from_utf8_lossy(&mutate(random, template.as_bytes(), &words)));
    let mut arguments = arguments.to_vec();
    for _ in 0..random.usize(..3) {
        let (start, other) = (random.usize(..=arguments.len()), random.choice(&others).copied());
        let end = arguments.len().min(start + random.usize(..2));
        arguments.splice(start..end, other.filter(|_| random.u8(..4) > 0));
    }
    let arguments = format!("{template}, [{}]", arguments.join(", "));
    // Column stops depend on where the text starts.
    let mut written = |goal: String| {
        engine.run("nl").unwrap();
        output.take();
        (engine.run(&goal).map_err(|error| error.number()), output.take())
    };
    let direct = written(format!("format({arguments})"));
    let through_atom = written(format!("format(atom(Text), {arguments}), write(Text)"));
    let nameless = |text: &str| if text.contains('_') { String::new() } else { text.to_owned() };
    match (&direct, &through_atom) {
        ((Ok(true), one), (Ok(true), other)) if nameless(one) == nameless(other) => Ok(Verdict::Accepted),
        ((Err(Some(_)), text), _) if text.is_empty() && direct == through_atom => Ok(Verdict::Refused),
        // The goal of `~@` may fail.
        ((Ok(false), text), _) if text.is_empty() && direct == through_atom && arguments.contains('@') => {
            Ok(Verdict::Refused)
        }
        _ => Err(format!("format({arguments}) gives {direct:?}, and through an atom {through_atom:?}")),
    }
}

#[test]
fn format() {
    let output = Capture::new();
    let mut engine = builder(Dialect::Default).stack_limit(1 << 20).output(output.clone()).build().unwrap();
    fuzz("format", 20_000, |random| case(random, &mut engine, &output));
}
