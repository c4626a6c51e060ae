//! Running programs in SWI-Prolog, many in one process.

use std::fmt::Write;
use std::fs;

use crate::program::{FUEL, Language, Program};
use crate::transcript::{normalise, number_variables};

/// Each program of the common language gets a module of its own.
const COMMON_DRIVER: &str = "
:- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).
:- set_prolog_flag(optimise_unify, false), set_prolog_flag(occurs_check, true).
tick(Cost) :- nb_getval(fuel, Fuel), Fuel >= Cost, Left is Fuel - Cost, nb_setval(fuel, Left).
ask(Goal) :- catch((Goal -> Outcome = true ; Outcome = false), _, Outcome = error), writeln(Outcome).
run_files([Module], Fuel, Last) :-
    load_files(Module:Module, []),
    forall(between(0, Last, N), (nb_setval(fuel, Fuel), ask(Module:query(N)))),
    writeln('====').
";

/// A modern program needs `user` to itself, so each runs in a copy of the process.
const MODERN_DRIVER: &str = "
:- module(driver, []).
:- use_module(library(unix)), use_module(library(lists)), use_module(library(apply)), use_module(library(strings)).
run_files(Files, Fuel, Last) :-
    flush_output,
    fork(Child),
    (   Child == child
    ->  load_files(user:Files, []),
        forall(between(0, Last, N), user:ask(N, Fuel)),
        halt
    ;   wait(Child, _),
        writeln('====')
    ).
";

/// The transcript of each program. They are all of one language.
pub fn run(programs: &[Program]) -> Vec<String> {
    let is_modern = programs[0].language == Language::Swi;
    let folder = tempfile::tempdir().unwrap();
    let mut driver = if is_modern { MODERN_DRIVER } else { COMMON_DRIVER }.to_owned();
    for (index, program) in programs.iter().enumerate() {
        let mut names = Vec::new();
        for text in program.files() {
            names.push(format!("m{index}_{}", names.len()));
            fs::write(folder.path().join(format!("{}.pl", names[names.len() - 1])), text).unwrap();
        }
        writeln!(driver, ":- run_files([{}], {FUEL}, {}).", names.join(", "), program.queries - 1).unwrap();
    }
    fs::write(folder.path().join("driver.pl"), driver).unwrap();
    let (text, errors) = crate::swipl::run(folder.path(), "driver.pl");
    let tidy = if is_modern { number_variables } else { normalise };
    let transcripts: Vec<String> = text.split_terminator("====\n").map(tidy).collect();
    assert_eq!(transcripts.len(), programs.len(), "{errors:.2000}");
    transcripts
}
