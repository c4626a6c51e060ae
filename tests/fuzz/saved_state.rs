//! A changed state is refused with the running state untouched, or else it can be listed, compiled and saved again.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use huprolog::Engine;

use super::mutation::mutate;
use super::{Checked, Dialect, Verdict, builder, fuzz, quoted, random_dialect};

const PROGRAMS: &[&str] = &[
    include_str!("../fixtures/version-1.pl"),
    "p(X, [X|T]) :- ( X > 1.5 -> q(T) ; not X = f(g(a), g(a)) ), !, Y is -X * 7, Y. q([]). :- v(1) := 2.",
    ":- op(200, xfy, to), private(s). s(a to b). t(X) :- s(X). :- hide(s).",
];
const MODERN: &[&str] = &[include_str!("../fixtures/version-2-modern.pl"), PROGRAMS[2]];
const WORDS: &[&[u8]] = &[
    &[0],
    &[1],
    &[2],
    &[3],
    &[4],
    &[5],
    &[6],
    &[0x7f],
    &[0x80],
    &[0xff; 9],
    &[0xff, 0xff, 0xff, 0xff, 0x0f],
    b",",
    b";",
    b".",
];

/// The magic number, the checksum, the version and the length of the body.
const HEADER: usize = 24;

fn state(engine: &mut Engine, file: &Path) -> Result<Vec<u8>, String> {
    expect(engine, &format!("save({})", quoted(file)))?;
    Ok(fs::read(file).unwrap())
}

fn expect(engine: &mut Engine, goal: &str) -> Result<(), String> {
    let outcome = engine.run(goal);
    if outcome == Ok(true) { Ok(()) } else { Err(format!("{goal} gives {outcome:?}")) }
}

/// Mostly a changed body under a header that fits it, since a checksum would stop nearly any other change.
fn changed(random: &mut Rng, sample: &[u8]) -> Vec<u8> {
    if random.u8(..20) == 0 {
        return mutate(random, sample, WORDS);
    }
    let mut body = sample[HEADER..].to_vec();
    if random.u8(..3) == 0 {
        body = mutate(random, &body, WORDS);
    } else {
        // These keep every length right, and so get further.
        for _ in 0..random.u8(1..4) {
            let (place, limit) = (random.usize(..body.len()), 1 << random.u8(1..8));
            body[place] = random.u8(..limit);
        }
    }
    let checked = [&sample[12..16], &(body.len() as u64).to_le_bytes(), &body].concat();
    [&sample[..8], &crc32fast::hash(&checked).to_le_bytes(), &checked].concat()
}

fn case(random: &mut Rng, samples: &[(Dialect, Vec<u8>)], file: &Path) -> Checked {
    let dialect = random_dialect(random);
    let samples: Vec<_> = samples.iter().filter(|sample| sample.0 == dialect).map(|sample| &sample.1).collect();
    let (running, sample) = (samples[0], samples[random.usize(..samples.len())]);
    let mut engine = builder(dialect).build().unwrap();
    let restore = format!("restore({})", quoted(file));
    fs::write(file, running).unwrap();
    expect(&mut engine, &restore)?;
    fs::write(file, changed(random, sample)).unwrap();
    match engine.run(&restore) {
        Ok(true) => {
            let first = state(&mut engine, file)?;
            expect(&mut engine, "listing")?;
            if dialect != Dialect::Classic {
                // The state may have other operators, so the goal uses none.
                expect(&mut engine, "forall(current_predicate('/'(N, A)), catch(wam_listing('/'(N, A)), _, true))")?;
            }
            let mut engine = builder(dialect).build().unwrap();
            expect(&mut engine, &restore)?;
            // Atoms of the same spelling may change places.
            let is_kept = state(&mut engine, file)?.len() == first.len();
            is_kept.then_some(Verdict::Accepted).ok_or("saving and restoring changes the state".into())
        }
        Err(error) if matches!(error.number(), Some(48 | 49)) => {
            let is_kept = state(&mut engine, file)? == *running;
            is_kept.then_some(Verdict::Refused).ok_or("a refused state changes the running one".into())
        }
        other => Err(format!("restore gives {other:?}")),
    }
}

#[test]
fn saved_state() {
    // Each save waits for the disk, unless there is none.
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let (file, mut samples) = (folder.path().join("state"), Vec::new());
    for (dialect, programs) in
        [(Dialect::Default, PROGRAMS), (Dialect::Classic, &PROGRAMS[1..]), (Dialect::Modern, MODERN)]
    {
        for program in programs.iter().rev() {
            let mut engine = builder(dialect).build().unwrap();
            engine.consult_text(program).unwrap();
            samples.push((dialect, state(&mut engine, &file).unwrap()));
        }
    }
    fuzz("saved_state", 2500, |random| case(random, &samples, &file));
}
