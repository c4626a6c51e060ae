//! Running programs of the common language in SWI-Prolog, many in one process.

use std::fmt::Write;
use std::fs;
use std::process::{Command, Stdio};

use crate::program::{FUEL, Program};
use crate::transcript::normalise;

const DRIVER: &str = "
:- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).
:- set_prolog_flag(optimise_unify, false), set_prolog_flag(occurs_check, true).
tick(Cost) :- nb_getval(fuel, Fuel), Fuel >= Cost, Left is Fuel - Cost, nb_setval(fuel, Left).
ask(Goal) :- catch((Goal -> Outcome = true ; Outcome = false), _, Outcome = error), writeln(Outcome).
run(Module, Fuel, Last) :-
    load_files(Module:Module, []),
    forall(between(0, Last, N), (nb_setval(fuel, Fuel), ask(Module:query(N)))),
    writeln('====').
";

/// The transcript of each program.
pub fn run(programs: &[Program]) -> Vec<String> {
    let (folder, mut driver) = (tempfile::tempdir().unwrap(), DRIVER.to_owned());
    for (index, program) in programs.iter().enumerate() {
        fs::write(folder.path().join(format!("m{index}.pl")), program.text()).unwrap();
        writeln!(driver, ":- run(m{index}, {FUEL}, {}).", program.queries - 1).unwrap();
    }
    fs::write(folder.path().join("driver.pl"), driver).unwrap();
    let mut command = Command::new("swipl");
    command.args(["-q", "-f", "none", "-g", "halt", "driver.pl"]).current_dir(&folder).stdin(Stdio::null());
    let output = command.output().expect("this test needs `swipl`");
    let text = String::from_utf8_lossy(&output.stdout).replace("_G", "_");
    let transcripts: Vec<String> = text.split_terminator("====\n").map(normalise).collect();
    assert_eq!(transcripts.len(), programs.len(), "{:.2000}", String::from_utf8_lossy(&output.stderr));
    transcripts
}
