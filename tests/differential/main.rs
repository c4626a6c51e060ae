//! Generated programs must give the same answers, order, output and errors in every tier, with collection at every
//! call, and without indexes.
//!
//! `SEEDS=FROM..TO` chooses the programs. The long run, which also compares with `swipl`, is
//!
//! ```text
//! SEEDS=0..100000 cargo test --test differential -- --include-ignored --nocapture
//! ```
//!
//! A disagreement is shown with as few clauses as still have it. After a crash or a hang, the program that was running
//! is in `target/tmp/differential.pl`.

mod constraints;
mod examples;
mod expressions;
mod extensions;
mod goals;
mod lines;
mod modern;
mod passing;
mod peer;
mod program;
#[path = "../support/seeds.rs"]
mod seeds;
#[path = "../support/swipl.rs"]
mod swipl;
mod terms;
#[path = "../support/tiers.rs"]
mod tiers;
mod transcript;
mod writing;

use std::collections::HashSet;
use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::atomic::Ordering;

use program::{Language, Program};
use transcript::{Configuration, first_difference};

/// A test ends when it has found this many disagreements.
const MOST_FAILURES: usize = 8;
/// A program that takes this long has hung.
const PATIENCE_SECONDS: u32 = 30;

fn seeds() -> Range<u64> {
    seeds::chosen("SEEDS", 0..400)
}

fn program_for(seed: u64) -> Program {
    // The configurations take turns by threes and fours, so the languages take turns by five.
    let languages = [Language::Default, Language::Modern, Language::Default, Language::Classic, Language::Modern];
    Program::new(seed, languages[seed as usize % languages.len()])
}

#[test]
fn every_configuration_agrees_with_the_interpreter() {
    let running = File::create(concat!(env!("CARGO_TARGET_TMPDIR"), "/differential.pl")).unwrap();
    let check = |seed| {
        let program = program_for(seed);
        let text = format!("% seed {seed}, {:?}\n{}", program.language, program.text());
        running.write_all_at(text.as_bytes(), 0).and_then(|()| running.set_len(text.len() as u64)).unwrap();
        // SAFETY: `alarm` only sets a timer, whose signal ends the process.
        unsafe { libc::alarm(PATIENCE_SECONDS) };
        let expected = Configuration::REFERENCE.run(&program);
        let other = Configuration::others(seed).into_iter().find(|other| other.run(&program) != expected)?;
        let program = shrink(program, |program| other.run(program) != Configuration::REFERENCE.run(program));
        let difference = first_difference(&Configuration::REFERENCE.run(&program), &other.run(&program));
        Some(format!("seed {seed}, {:?}, {other:?}: {difference}\n{}\n", program.language, program.clauses.join("\n")))
    };
    let failures: Vec<String> = seeds().filter_map(check).take(MOST_FAILURES).collect();
    // SAFETY: this only clears the timer.
    unsafe { libc::alarm(0) };
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    // If it were common, the collector would be keeping what it should free.
    let outgrown = transcript::OUTGROWN.load(Ordering::Relaxed);
    println!("{outgrown} programs outgrew the small stacks");
    assert!(outgrown <= 1 + seeds().count() / 1000);
}

/// Drops each clause without which the program still shows the fault.
fn shrink(mut program: Program, is_faulty: impl Fn(&Program) -> bool) -> Program {
    for index in (0..program.clauses.len()).rev() {
        let clause = program.clauses.remove(index);
        if !is_faulty(&program) {
            program.clauses.insert(index, clause);
        }
    }
    program
}

#[test]
fn most_generated_goals_are_reached() {
    let (mut generated, mut reached) = (0, 0);
    for program in (0..200).map(program_for) {
        let transcript = Configuration::REFERENCE.run(&program);
        let notes = transcript.lines().filter_map(|line| Some(line.strip_prefix("n(")?.split_once(',')?.0));
        reached += notes.collect::<HashSet<_>>().len();
        generated += program.notes;
    }
    println!("{reached} of {generated} notes were reached");
    assert!(2 * reached > generated);
}

#[test]
#[ignore = "needs swipl"]
fn the_common_language_agrees_with_swi_prolog() {
    compare_with_swi_prolog(Language::Common, 20);
}

#[test]
#[ignore = "needs swipl"]
fn the_modern_dialect_agrees_with_swi_prolog() {
    compare_with_swi_prolog(Language::Swi, 5);
}

/// SWI-Prolog takes longer to load a program, so it gets only one seed in `step`.
fn compare_with_swi_prolog(language: Language, step: usize) {
    let (seeds, mut failures): (Vec<u64>, _) = (seeds().step_by(step).collect(), Vec::new());
    for batch in seeds.chunks(250) {
        let programs: Vec<Program> = batch.iter().map(|&seed| Program::new(seed, language)).collect();
        for ((&seed, program), expected) in batch.iter().zip(&programs).zip(peer::run(&programs)) {
            let found = Configuration::others(seed)[1].run(program);
            if found != expected {
                let path = format!("{}/seed-{seed}.pl", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&path, program.text()).unwrap();
                failures.push(format!("{path}: {}", first_difference(&expected, &found)));
            }
        }
        if failures.len() >= MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "{} disagree\n{}", failures.len(), failures.join("\n"));
    println!("{} programs agree, {language:?}", seeds.len());
}
