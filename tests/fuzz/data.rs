//! A text of CSV or JSON gives the same term or the same error however its bytes arrive, and the term can be written
//! and read back.

use std::io::Cursor;

use fastrand::Rng;
use huprolog::{Builder, Capture};

use super::mutation::mutate;
use super::{Checked, Dialect, Pieces, Verdict, builder, fuzz};

struct Format {
    samples: &'static [&'static str],
    /// Separated by `|`.
    words: &'static str,
    /// Defines `take(-Term)`, which reads standard input, and `again(+Term, -Back)`.
    program: &'static str,
    /// What the errors for a malformed text start with.
    refusals: &'static [&'static str],
}

const CSV: Format = Format {
    samples: &[
        "id,name\r\n1,\"a \"\"b\"\", c\"\r\n2.5,größe\r\n",
        "a;b\n\n\"two\nlines\";-3\n",
        "x\ty\n0x1F\t\n",
        "one",
    ],
    words: "\"|\"\"|,|;|\t|\n|\r| |0'|1e400|1.0Inf|_|é|\u{feff}",
    program: "take(Rows) :- csv_read_stream(user_input, Rows, []).
              again(Rows, Back) :- phrase(csv(Rows), Codes), phrase(csv(Back), Codes).",
    refusals: &["syntax_error(", "domain_error(row_arity("],
};

const JSON: Format = Format {
    samples: &[
        r#"{"a": [1, -2.5e3, true, null], "b": {"": "x\n\u00e4\ud83d\ude00"}}"#,
        "[[], {}, [[12345678901234567890123]],\r\n \"größe\", false]",
        r#""\\\"""#,
        "0.125",
    ],
    words: "\"|\\|\\u|\\ud800|[|]|{|}|,|:| |\n|-|0|1|.|e|1e400|true|nul|é",
    program: ":- use_module(library(json)).
              take(Term) :- json_read(user_input, Term).
              again(Term, Back) :- atom_json_term(Text, Term, []), atom_json_term(Text, Back, []).",
    refusals: &["syntax_error("],
};

fn case(random: &mut Rng, format: &Format) -> Checked {
    let (sample, words) =
        (format.samples[random.usize(..format.samples.len())], Vec::from_iter(format.words.split('|')));
    let bytes = mutate(random, sample.as_bytes(), &words);
    let dialect = if random.bool() { Dialect::Default } else { Dialect::Modern };
    // What is written, or else the message with its line and column, and the ball.
    let outcome = |builder: Builder| {
        let output = Capture::new();
        let mut engine = builder.output(output.clone()).build().unwrap();
        engine.consult_text(format.program).unwrap();
        let result = engine.run("take(Term), writeq(Term), again(Term, Back), Back == Term");
        (result.map_err(|error| format!("{error} {:?}", error.ball().map(ToString::to_string))), output.take())
    };
    let whole = outcome(builder(dialect).input(Cursor::new(bytes.clone())));
    let in_pieces = outcome(builder(dialect).input(Pieces::new(&bytes, random)));
    let is_refusal = |error: &String| format.refusals.iter().any(|refusal| error.contains(refusal));
    match &whole {
        (Ok(true), _) if whole == in_pieces => Ok(Verdict::Accepted),
        (Err(error), written) if whole == in_pieces && is_refusal(error) && written.is_empty() => Ok(Verdict::Refused),
        _ => Err(format!("\"{}\" gives {whole:?}, and in pieces {in_pieces:?}", bytes.escape_ascii())),
    }
}

#[test]
fn csv() {
    fuzz("csv", 600, |random| case(random, &CSV));
}

#[test]
fn json() {
    fuzz("json", 1000, |random| case(random, &JSON));
}
