//! Running one small program on many terms, here under `--modern` and in SWI-Prolog.

use std::fs;

use fastrand::Rng;
use huprolog::{Capture, Engine, Tier};

use crate::seeds;
use crate::transcript::number_variables;

/// What `show/1` prints for a term on which the modern dialect differs from SWI-Prolog on purpose.
const DEPARTS: &str = "departs\n";

/// Makes one term for each seed, and compares what the `show/1` of `program` prints for it.
pub fn compare_with_swi_prolog(program: &str, term: impl Fn(&mut Rng) -> String) {
    let terms: Vec<String> = seeds().map(|seed| term(&mut Rng::with_seed(seed).fork())).collect();
    // SWI-Prolog gets slower with each clause that is retracted, so it is started anew for each batch.
    let (expected, found): (Vec<String>, Vec<String>) =
        terms.chunks(5000).flat_map(|terms| show(program, terms)).unzip();
    let compared: Vec<usize> = (0..terms.len()).filter(|&index| expected[index] != DEPARTS).collect();
    let mut different: Vec<usize> = compared.iter().copied().filter(|&index| expected[index] != found[index]).collect();
    different.sort_by_key(|&index| (terms[index].len(), &terms[index]));
    different.dedup_by_key(|index| &terms[*index]);
    let describe =
        |&index: &usize| format!("{}, {}\n", terms[index], crate::first_difference(&expected[index], &found[index]));
    let shortest: String = different.iter().take(40).map(describe).collect();
    assert!(different.is_empty(), "{} of {} differ\n{shortest}", different.len(), terms.len());
    println!("{} agree, and {} were left out as departures", compared.len(), terms.len() - compared.len());
    assert!(compared.len() * 10 > terms.len() * 9);
}

/// What SWI-Prolog prints for each term, and what huprolog does.
fn show(program: &str, terms: &[String]) -> Vec<(String, String)> {
    let cases: String = terms.iter().map(|term| format!("case({term}).\n")).collect();
    let text = format!(":- style_check(-singleton).\n{program}{cases}:- forall(case(T), (show(T), writeln(====))).\n");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cases.pl"), &text).unwrap();
    let (expected, errors) = crate::swipl::run(folder.path(), "cases.pl");
    let output = Capture::new();
    let mut engine = Engine::builder().modern().tier(Tier::Compile).output(output.clone()).build().unwrap();
    engine.consult_text(&text).unwrap();

    let split = |text: String| Vec::from_iter(text.split_terminator("====\n").map(number_variables));
    let [expected, found] = [expected, output.take()].map(split);
    assert_eq!(expected.len(), terms.len(), "swipl stops at {}\n{errors:.2000}", terms[expected.len() % terms.len()]);
    assert_eq!(found.len(), terms.len());
    expected.into_iter().zip(found).collect()
}
