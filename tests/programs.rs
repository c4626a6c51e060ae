//! Runs `main` of each `tests/programs/NAME.pl` in every tier, in the default dialect and under `--modern`. It must
//! print exactly `NAME.out`, which is what SWI-Prolog prints, and no warning.

mod support;

use std::fs;

#[test]
fn every_program_prints_its_output_in_every_tier() {
    check_programs(&["-g", "set_prolog_flag(write_style, iso), main"]);
}

#[test]
fn the_modern_dialect_needs_no_flag() {
    check_programs(&["--modern", "-g", "main"]);
}

fn check_programs(options: &[&str]) {
    let programs = support::files("tests/programs", "pl");
    let runs = programs.iter().flat_map(|path| {
        support::TIERS.map(|tier| (format!("{} ({tier})", path.file_name().unwrap().display()), (path, tier)))
    });
    support::check_all(&runs.collect::<Vec<_>>(), |&(path, tier)| {
        let folder = tempfile::tempdir().unwrap();
        let arguments: Vec<String> = options.iter().copied().chain(path.to_str()).map(str::to_owned).collect();
        let output = support::run(folder.path(), tier, &arguments, "");
        if !output.status.success() || !output.stderr.is_empty() {
            return Err(format!("  {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
        }
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        support::compare("output", &expected, &String::from_utf8_lossy(&output.stdout))
    });
}
