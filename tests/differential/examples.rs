//! The example programs of GNU Prolog, from Debian's `gprolog-doc`, must print under `--modern` what they print in
//! SWI-Prolog. They are run from where they are installed.

use std::fs;

use huprolog::{Capture, Engine};

use crate::transcript::number_variables;

const FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

/// The two predicates of GNU Prolog by which an example learns how often to run.
const COUNT: &str = "argument_value(1, '1').\nnumber_atom(Number, Atom) :- atom_number(Atom, Number).\n";

/// Two are parts of the others. `reducer` and `sdda` need `'.'/2` to be the list cell, so SWI-Prolog cannot run them.
/// `tak_gvar` needs GNU Prolog's global variables.
const LEFT_OUT: [&str; 5] = ["common.pl", "hook.pl", "reducer.pl", "sdda.pl", "tak_gvar.pl"];

#[test]
#[ignore = "needs swipl and gprolog-doc"]
fn the_examples_of_gnu_prolog_print_what_they_print_in_swi_prolog() {
    let folder = tempfile::tempdir().unwrap();
    let names = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name.ends_with(".pl") && !LEFT_OUT.contains(&name.as_str())).collect();
    assert!(names.len() > 15);
    for name in names {
        let text = format!("{COUNT}:- consult('{FOLDER}/{name}').\n");
        fs::write(folder.path().join("main.pl"), &text).unwrap();
        let (expected, _) = crate::swipl::run(folder.path(), "main.pl");
        let output = Capture::new();
        Engine::builder().modern().output(output.clone()).build().unwrap().consult_text(&text).unwrap();
        // Each example ends with a line of timings, if it has succeeded.
        let [expected, found] = [expected, output.take()].map(|text| {
            assert!(text.ends_with(" msec\n"), "{name}: {text}");
            number_variables(&text).lines().filter(|line| !line.contains(" msec")).collect::<Vec<_>>().join("\n")
        });
        assert_eq!(found, expected, "{name}");
    }
}
