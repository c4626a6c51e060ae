//! The reader comes to the end of any text, reads it alike however it arrives, and what it reads can be written and
//! read back.

use std::io::{Cursor, Read};

use fastrand::Rng;
use huprolog::{Builder, Capture};

use super::mutation::mutate;
use super::{Checked, Dialect, Pieces, Verdict, builder, fuzz, random_dialect};

const SAMPLES: &[&str] = &[
    include_str!("../programs/calculator.pl"),
    include_str!("../programs/grade_report.pl"),
    include_str!("../../lib/built_in/grammars.pl"),
    "a(0'a, 0''', 0'\\n, 0x1F, 0b101, 0o17, 16'ff, 1.5e10, -1, - 1, -(1), 1.0e-3, 123456789012345678901234567890).\n",
    "'it''s\\x41\\\\101\\\\\n\\u00e9' = \"a\"\"b\\t\". /* a. */ [a,b|T] = {T, _}. % c.\n- - a. \\+ (a, b ; c -> d).\n",
    "f(-, (:-), [-], - (-), 1 - -1, 2 ** -1, a= \\b, not not, dynamic a/1). x ! . @@ x ! ! === é. '$VAR'(1).\n",
];

const WORDS: &str = r#"( ) [ ] { } , | . .. ; ! ' " ` '' \ \x \u \U \0 \e \z 0' 0x 0b 0o 36' 1' 0 9 1.0 e E e- 1e999 Inf
    _ X _Y % /* */ - + * ^ :- --> -> \+ = := not mod dynamic @@ === [] {} '.' f( $ # é É ß € 😀 “ ” ’ 2147483648
    9223372036854775808 end_of_file end \c \s 1_0 NaN r → => : "" "#;
const UNSEEN: [&str; 10] = [" ", "\n", "\t", "\r", ". ", ".\n", "\0", "\u{a0}", "\u{feff}", "\u{301}"];

const PROGRAM: &str = "
    :- op(200, xf, @@), op(200, fy, ===), op(700, xfx, ===).
    reads_back(Term) :- forall(member(Options, [[], [ignore_ops(true)]]), reads_back(Term, Options)).
    reads_back(Term, Options) :- format(atom(Text), '~W', [Term, [quoted(true) | Options]]),
        term_to_atom(Copy, Text), '=@='(Copy, Term).
";

/// Each term that `query` displays, and each error message, up to the end of an input of `length` bytes.
fn readings(builder: Builder, query: &str, length: usize) -> Result<Vec<Result<String, String>>, String> {
    let (output, mut readings) = (Capture::new(), Vec::new());
    let mut engine = builder.output(output.clone()).build().unwrap();
    engine.consult_text(PROGRAM).unwrap();
    while engine.run("eof") == Ok(false) && readings.len() <= length {
        readings.push(match (engine.run(query), output.take()) {
            (Ok(true), term) => Ok(term),
            (Err(error), term) if term.is_empty() && error.number().is_some() => {
                // The second line quotes the text, as far as it has arrived.
                Err(error.to_string().lines().enumerate().filter(|line| line.0 != 1).map(|line| line.1).collect())
            }
            (outcome, term) => return Err(format!("{term} does not read back: {outcome:?}")),
        });
    }
    if readings.len() > length { Err("reading makes no progress".into()) } else { Ok(readings) }
}

fn case(random: &mut Rng, words: &[&str]) -> Checked {
    let clauses: Vec<&str> = SAMPLES[random.usize(..SAMPLES.len())].split_inclusive(".\n").collect();
    let sample = clauses[random.usize(..clauses.len())..].iter().take(random.usize(1..5)).copied().collect::<String>();
    // Other encodings are the business of the decoder's fuzzer.
    let text = String::from_utf8_lossy(&mutate(random, sample.as_bytes(), words)).into_owned();
    let dialect = random_dialect(random);
    let blame = |problem| format!("{dialect:?} {text:?}: {problem}");
    // The classic dialect writes too few digits for every real to read back.
    let check = if dialect == Dialect::Classic { "true" } else { "reads_back(Term)" };
    let query = &format!("read(Term), display(Term), {check}");
    let whole = builder(dialect).input(Cursor::new(text.clone()));
    let whole = readings(whole, query, text.len()).map_err(blame)?;
    let pieces = builder(dialect).input(Pieces::new(text.as_bytes(), random));
    let pieces = readings(pieces, query, text.len()).map_err(blame)?;
    if whole != pieces {
        let difference = whole.iter().zip(&pieces).find(|(whole, pieces)| whole != pieces);
        return Err(blame(format!("whole and in pieces, it reads differently: {difference:?}")));
    }
    Ok(if whole.iter().all(Result::is_ok) { Verdict::Accepted } else { Verdict::Refused })
}

#[test]
fn a_line_end_that_arrives_in_halves_is_taken_whole() {
    let input = (&b"a.\r"[..]).chain(&b"\nb"[..]);
    assert_eq!(builder(Dialect::Classic).input(input).build().unwrap().run("read(a), get0(98)"), Ok(true));
}

#[test]
fn reader() {
    let words: Vec<&str> = WORDS.split_whitespace().chain(UNSEEN).collect();
    fuzz("reader", 2000, |random| case(random, &words));
}
