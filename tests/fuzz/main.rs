//! Seeded mutation fuzzing of everything that reads what users give it. See `docs/testing.md`.
//!
//! A case depends on nothing but its number, so `FUZZ_FIRST=number FUZZ_CASES=1` runs it again.

mod data;
mod decoder;
#[path = "../support/dialect.rs"]
mod dialect;
mod format;
mod mutation;
mod reader;
mod saved_state;

use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use fastrand::Rng;
use huprolog::{Builder, Capture, Value};

use crate::dialect::Dialect;

/// A case that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);
const MOST_FINDINGS: usize = 20;

/// What the product made of an input, having kept its promises.
enum Verdict {
    Accepted,
    Refused,
}

/// The error tells of the promise that was broken, and of the input.
type Checked = Result<Verdict, String>;

fn setting(name: &str) -> Option<u64> {
    env::var(name).ok().map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Runs `cases` cases, or as many as the environment asks for.
fn fuzz(target: &'static str, cases: u64, mut case: impl FnMut(&mut Rng) -> Checked) {
    let (first, seconds) = (setting("FUZZ_FIRST").unwrap_or(0), setting("FUZZ_SECONDS"));
    let cases = setting("FUZZ_CASES").unwrap_or(if seconds.is_some() { u64::MAX } else { cases });
    // After a hang or an abort, this file still tells which case it was.
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{target}.case"));
    let progress = fs::File::create(&path).unwrap();
    let (pulse, pulses) = mpsc::channel();
    thread::spawn(move || {
        if std::iter::repeat_with(|| pulses.recv_timeout(PATIENCE)).find_map(Result::err)
            == Some(RecvTimeoutError::Timeout)
        {
            io::Write::write_all(&mut io::stderr(), format!("{target} hangs: see {}\n", path.display()).as_bytes())
                .ok();
            process::exit(1);
        }
    });
    let (start, mut accepted, mut refused, mut findings) = (Instant::now(), 0, 0, Vec::new());
    for number in first..first.saturating_add(cases) {
        if findings.len() == MOST_FINDINGS || seconds.is_some_and(|seconds| start.elapsed().as_secs() >= seconds) {
            break;
        }
        progress.write_all_at(format!("{number}\n").as_bytes(), 0).unwrap();
        pulse.send(()).unwrap();
        match catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(number)))).unwrap_or(Err("panic".into())) {
            Ok(Verdict::Accepted) => accepted += 1,
            Ok(Verdict::Refused) => refused += 1,
            Err(finding) => findings.push(format!("case {number}: {finding:.1500}")),
        }
    }
    println!(
        "{target}: {accepted} accepted, {refused} refused, {} findings in {:.0?}",
        findings.len(),
        start.elapsed()
    );
    assert!(findings.is_empty(), "\n{}", findings.join("\n"));
    assert!(accepted * 50 >= refused - 100, "the mutations leave too little that is valid");
}

fn random_dialect(random: &mut Rng) -> Dialect {
    [Dialect::Classic, Dialect::Default, Dialect::Default, Dialect::Modern, Dialect::Modern][random.usize(..5)]
}

/// A small engine that has no input and shows no output.
fn builder(dialect: Dialect) -> Builder {
    dialect.builder().stack_limit(8 << 20).input(io::empty()).output(io::sink()).errors(io::sink())
}

/// Loads `program`, runs `goal`, which must succeed, and returns what it wrote.
fn output_of(builder: Builder, program: &str, goal: &str) -> Result<String, String> {
    let output = Capture::new();
    let mut engine = builder.output(output.clone()).build().unwrap();
    engine.consult_text(program).unwrap();
    match engine.run(goal) {
        Ok(true) => Ok(output.take()),
        other => Err(format!("{goal} gives {other:?} after {:?}", output.take())),
    }
}

fn quoted(path: &Path) -> String {
    Value::atom(path.to_str().unwrap()).to_string()
}

/// A pipe that delivers its bytes in pieces of random sizes.
struct Pieces {
    bytes: io::Cursor<Vec<u8>>,
    largest: usize,
    random: Rng,
}

impl Pieces {
    fn new(bytes: &[u8], random: &mut Rng) -> Pieces {
        Pieces { bytes: io::Cursor::new(bytes.into()), largest: 1 << random.u8(..8), random: random.fork() }
    }
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.random.usize(1..=self.largest).min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}
