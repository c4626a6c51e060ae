//! Runs whole programs that were written for SWI-Prolog under `--modern`, in every tier.
//!
//! Each folder in `tests/modern_programs` is copied, and its `main.pl` is run in the copy. These files have a meaning:
//!
//! | file | meaning |
//! | --- | --- |
//! | `output` | all that SWI-Prolog prints on standard output |
//! | `arguments` | what follows `main.pl` on the command line, quoted as in a shell |
//! | `input` | standard input |
//! | `errors` | lines that standard error must contain; without this file, it must be empty |

#[allow(dead_code, reason = "the programs are folders, so nothing here lists files")]
mod support;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

#[test]
fn every_program_prints_its_output_in_every_tier() {
    let programs = programs();
    let runs =
        programs.iter().flat_map(|(name, path)| support::TIERS.map(|tier| (format!("{name} ({tier})"), (path, tier))));
    support::check_all(&runs.collect::<Vec<_>>(), |&(program, tier)| {
        check(program, |folder, arguments| {
            let input = fs::read_to_string(folder.join("input")).unwrap_or_default();
            support::run(folder, tier, &[&["--modern".to_owned()], arguments].concat(), &input)
        })
    });
}

#[test]
fn swi_prolog_prints_the_same() {
    if Command::new("swipl").arg("--version").output().is_err() {
        return eprintln!("skipped: `swipl` is not installed");
    }
    support::check_all(&programs(), |program| {
        check(program, |folder, arguments| {
            let mut command = Command::new("swipl");
            command.args(["-q", "-f", "none"]).args(arguments).env("LC_ALL", "C.UTF-8").current_dir(folder);
            command.stdin(File::open(folder.join("input")).map_or(Stdio::null(), Stdio::from)).output().unwrap()
        })
    });
}

/// The name and the folder of each.
fn programs() -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/modern_programs")).unwrap();
    entries.map(Result::unwrap).map(|entry| (entry.file_name().display().to_string(), entry.path())).collect()
}

/// `run` gets a copy of the program's folder, and the command line from `main.pl` on.
fn check(program: &Path, run: impl Fn(&Path, &[String]) -> Output) -> Result<(), String> {
    let text = |name| fs::read_to_string(program.join(name));
    let folder = tempfile::tempdir().unwrap();
    copy_folder(program, folder.path());
    let arguments = shell_words::split(&format!("main.pl {}", text("arguments").unwrap_or_default())).unwrap();
    let output = run(folder.path(), &arguments);
    let errors = String::from_utf8_lossy(&output.stderr);
    let errors_fit = text("errors").map_or(errors.is_empty(), |lines| lines.lines().all(|line| errors.contains(line)));
    if !output.status.success() || !errors_fit {
        return Err(format!("  {}\n{errors}", output.status));
    }
    support::compare("output", &text("output").unwrap(), &String::from_utf8_lossy(&output.stdout))
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
