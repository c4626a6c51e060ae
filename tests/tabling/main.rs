//! Random Datalog programs must have the answers of a naive fixed point in every tier, whatever their recursion, and
//! whatever has been asked, changed or thrown before.
//!
//! `DATALOG=FROM..TO` chooses the seeds. The long run is
//!
//! ```text
//! DATALOG=0..100000 cargo test --release --test tabling -- --nocapture
//! ```

mod oracle;
mod program;
#[path = "../support/seeds.rs"]
mod seeds;
#[path = "../support/tiers.rs"]
mod tiers;

use huprolog::{Capture, Engine};
use program::Program;

/// The test ends when it has found this many disagreements.
const MOST_FAILURES: usize = 4;
/// So many programs share an engine.
const BATCH: u64 = 25;

/// `spark/0` throws when the fuse has burnt down. A line that starts with `!` says that this has happened.
const DRIVER: &str = "
:- warn(off).
:- discontiguous(steps/1).
:- nb_setval(fuse, 0).
spark :- nb_getval(fuse, Fuse), Less is Fuse - 1, nb_setval(fuse, Less), ( Less =:= 0 -> throw(bang) ; true ).
abort_after(Fuse, Goal) :- nb_setval(fuse, Fuse), catch(\\+ ( Goal, fail ), bang, ( write(!), nl )), nb_setval(fuse, 0).
show(Goal) :- forall(call_delays(Goal, Delays), ( write_canonical(Goal), ( Delays == true -> write(' ') ; write('? ') ) )), nl.
toggle(Fact) :- ( retract(Fact) -> true ; assertz(Fact) ).
through(Goal) :- call(Goal), true.
union_of_bits(One, Other, Both) :- Both is One \\/ Other.
less(One, Other) :- One < Other.
";

/// What each program prints. The batches take turns at the dialects and at eager collection.
fn run(batch: u64, tier: &str, programs: &[Program]) -> Vec<String> {
    let (output, mut builder) = (Capture::new(), tiers::in_tier(Engine::builder().hot_threshold(2), tier));
    builder = if batch.is_multiple_of(2) { builder } else { builder.modern() };
    builder = if batch % 31 == 3 { builder.collect_eagerly() } else { builder };
    let mut engine = builder.output(output.clone()).errors(output.clone()).build().unwrap();
    let loaded = engine.consult_text(&programs.iter().fold(DRIVER.to_owned(), |text, program| text + &program.text()));
    assert_eq!((loaded, output.take()), (Ok(()), String::new()));
    let transcript = |program: &Program| match engine.run(&format!("steps({})", program.seed)) {
        Ok(true) => output.take(),
        outcome => format!("{}{outcome:?}", output.take()),
    };
    programs.iter().map(transcript).collect()
}

fn sorted_answers(line: &str) -> Vec<&str> {
    let mut answers = Vec::from_iter(line.split_whitespace());
    answers.sort_unstable();
    answers
}

#[test]
fn tables_have_the_answers_of_a_naive_fixed_point() {
    let (seeds, mut failures) = (seeds::chosen("DATALOG", 0..1500), Vec::new());
    let (mut answered, mut undefined, mut aborted) = (0, 0, 0);
    for start in seeds.clone().step_by(BATCH as usize) {
        let programs: Vec<Program> = (start..seeds.end.min(start + BATCH)).map(Program::new).collect();
        let transcripts = tiers::TIERS.map(|tier| run(start / BATCH, tier, &programs));
        for (index, program) in programs.iter().enumerate() {
            let expected = oracle::answers(program);
            answered += usize::from(expected.iter().any(|answers| !answers.is_empty()));
            undefined += usize::from(expected.iter().flatten().any(|answer| answer.ends_with('?')));
            aborted += usize::from(transcripts[0][index].contains('!'));
            let found = |tier: usize| {
                Vec::from_iter(transcripts[tier][index].lines().filter(|&line| line != "!").map(sorted_answers))
            };
            failures.extend((0..tiers::TIERS.len()).find(|&tier| found(tier) != expected).map(|tier| {
                format!(
                    "{}tier: {}\nexpected: {expected:?}\nfound:    {:?}\n",
                    program.text(),
                    tiers::TIERS[tier],
                    found(tier)
                )
            }));
        }
        if failures.len() >= MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    let count = seeds.count();
    println!("{count} programs agree; {answered} have answers, {undefined} undefined ones, and {aborted} an exception");
    assert!(2 * answered > count && 20 * undefined > count && 10 * aborted > count);
}
