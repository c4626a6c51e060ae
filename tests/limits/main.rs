//! The promises of `docs/limits.md`, in every tier. `FULL_SIZE=1` runs them at the sizes that are promised, and
//! `PROLOG=PATH` on another binary.

mod files;
mod signals;
#[path = "../support/mod.rs"]
#[expect(dead_code)]
mod support;

use std::env;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn is_full_size() -> bool {
    env::var_os("FULL_SIZE").is_some()
}

/// Starts `prolog` in `folder`, after the shell has run `setup`. A limit on processor time ends one that hangs.
fn start(folder: &Path, setup: &str, arguments: &[&str], input: &str) -> Child {
    let binary = std::path::absolute(env::var("PROLOG").unwrap_or(env!("CARGO_BIN_EXE_prolog").into())).unwrap();
    let seconds = if is_full_size() { 900 } else { 60 };
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(format!("ulimit -t {seconds}; {setup}; exec \"$0\" -q \"$@\"")).arg(binary).args(arguments);
    support::signals::with_default_signals(&mut command).current_dir(folder).env_clear().env("HOME", folder);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A process that has died already is reported by its status.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    child
}

/// The standard output and error of a run that must end normally.
fn finish(child: Child) -> Result<[String; 2], String> {
    let output = child.wait_with_output().unwrap();
    let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    if output.status.success() { Ok(texts) } else { Err(format!("  {}\n{:.1000}", output.status, texts.concat())) }
}

/// Gives `input` to the top level, with one of the programs in this folder loaded.
fn ask(setup: &str, options: &[&str], program: &str, input: &str) -> Result<[String; 2], String> {
    let (folder, program) =
        (tempfile::tempdir().unwrap(), format!("{}/tests/limits/{program}", env!("CARGO_MANIFEST_DIR")));
    finish(start(folder.path(), setup, &[options, &[&program]].concat(), input))
}

/// Checks each of the words in `cases` with the option for each tier.
fn in_every_tier(cases: &str, check: impl Fn(&str, &str) -> Result<(), String> + Sync) {
    let with_tiers = |case| support::TIERS.map(|tier| (format!("{case} ({tier})"), (case, format!("--tier={tier}"))));
    let jobs: Vec<_> = cases.split_whitespace().flat_map(with_tiers).collect();
    support::check_all(&jobs, |(case, tier)| check(case, tier));
}

fn expect_only(expected: &str, texts: [String; 2]) -> Result<(), String> {
    if texts.concat() == expected { Ok(()) } else { Err(format!("{:.2000}", texts.concat())) }
}

#[test]
fn long_and_deep_terms_pass_through_every_operation() {
    let (length, depth) = if is_full_size() { (10_000_000, 1_000_000) } else { (20_000, 10_000) };
    let shapes = "list variables first middle last heads braces left_sum right_sum prefix left_conjunction \
                  right_conjunction disjunction condition negation";
    in_every_tier(shapes, |shape, tier| {
        // In so small a native stack, recursion on the depth overflows even at the small size.
        let query = format!("check({shape}, {length}, {depth}), write(done).\n");
        expect_only("done", ask("ulimit -s 192", &[tier], "large_terms.pl", &query)?)
    });
}

#[test]
fn cyclic_terms_finish_or_raise_error_13() {
    in_every_tier("cyclic", |_, tier| {
        expect_only("done", ask(":", &[tier], "cyclic_terms.pl", "check, write(done).\n")?)
    });
}

/// `endless(case)` ends in one of these errors, which can be caught, and after which the top level goes on.
fn check_endless(setup: &str, options: &[&str], case: &str, numbers: &[u8]) -> Result<(), String> {
    let query = format!(
        "assert(kept).\ncatch(endless({case}), error(_, _), write(caught)).\nendless({case}).\nkept, write(' on').\n"
    );
    let [output, errors] = ask(setup, options, "memory.pl", &query)?;
    let is_reported = numbers.iter().any(|number| errors.contains(&format!("ERROR {number}:")));
    if output == "caught on" && is_reported { Ok(()) } else { Err(format!("{output:.500}\n{errors:.1000}")) }
}

const RUNAWAYS: &str =
    "recursion choices list findall length numlist power shift catches atom_doubling padding shared_text";

#[test]
fn runaway_computations_end_in_a_resource_error() {
    let limit = if is_full_size() { "--stack-limit=1G" } else { "--stack-limit=8M" };
    in_every_tier(RUNAWAYS, |case, tier| check_endless(":", &[tier, limit], case, &[16, 18]));
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_aborts_when_the_system_refuses_memory() {
    let setup = if is_full_size() { "ulimit -v 1000000" } else { "ulimit -v 150000" };
    let hoards = "facts indexed_facts predicates atoms short_atoms globals";
    in_every_tier(&format!("{RUNAWAYS} {hoards} capture line clause"), |case, tier| {
        check_endless(
            setup,
            &[tier],
            case,
            if matches!(case, "capture" | "line" | "clause") { &[17] } else { &[16, 18] },
        )
    });
}

#[test]
#[cfg(target_os = "linux")]
fn what_a_loop_drops_is_collected() {
    let rounds = if is_full_size() { 5_000_000 } else { 50_000 };
    in_every_tier("atoms clauses ground_terms globals code passed_goals predicates", |case, tier| {
        let loops = |rounds| format!("by_failure({case}, {rounds}), by_recursion({case}, {rounds}), peak_memory.\n");
        let [output, errors] = ask(":", &[tier], "memory.pl", &(loops(40_000) + &loops(rounds)))?;
        let peaks: Vec<u64> = output.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        // The heap is collected every 2 MB, which the first loops need not reach.
        let slack = if is_full_size() { 8000 } else { 2000 };
        match peaks[..] {
            [early, late] if late <= early + slack && errors.is_empty() => Ok(()),
            _ => Err(format!("{output}{errors:.1000}")),
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn the_binary_is_position_independent() {
    const SHARED_OBJECT: u16 = 3;
    let binary = std::fs::read(env!("CARGO_BIN_EXE_prolog")).unwrap();
    assert_eq!(u16::from_ne_bytes([binary[16], binary[17]]), SHARED_OBJECT, "the type in the ELF header");
}

#[test]
fn loops_that_assign_wake_or_shift_run_in_constant_space() {
    let (limit, steps) = if is_full_size() { ("--stack-limit=32M", 20_000_000) } else { ("--stack-limit=1M", 100_000) };
    in_every_tier("setarg cut_setarg nb_setarg nb_linkarg b_setval freeze dif stream shift", |case, tier| {
        expect_only(
            "done",
            ask(":", &[tier, limit], "extensions.pl", &format!("loop({case}, {steps}), write(done).\n"))?,
        )
    });
}

#[test]
fn runaway_wakes_shifts_and_assignments_end_in_a_resource_error() {
    in_every_tier("wakes shifts nb_setarg within_itself frozen_within_itself", |case, tier| {
        let query = format!("catch(endless({case}), error(resource_error(_), _), write(caught)).\nwrite(' on').\n");
        expect_only("caught on", ask(":", &[tier, "--stack-limit=8M"], "extensions.pl", &query)?)
    });
}

#[test]
fn constraints_cope_with_long_and_deep_input() {
    let size = if is_full_size() { 1_000_000 } else { 10_000 };
    in_every_tier("deep_sum deep_function deep_formula deep_domain long_chain many_aliases labelling", |case, tier| {
        let query = format!("large({case}, {size}), write(done).\n");
        expect_only("done", ask("ulimit -s 192", &[tier], "constraints.pl", &query)?)
    });
}

#[test]
fn long_propagations_and_loops_of_constraints_run_in_constant_space() {
    let steps = if is_full_size() { 20_000_000 } else { 200_000 };
    in_every_tier("creep relay search", |case, tier| {
        let query = format!("steady({case}, {steps}), write(done).\n");
        expect_only("done", ask(":", &[tier, "--stack-limit=1M"], "constraints.pl", &query)?)
    });
}

#[test]
fn runaway_constraints_end_in_a_resource_error() {
    in_every_tier("shared_sum shared_formula posting", |case, tier| {
        let query =
            format!("catch(endless({case}), error(resource_error(_), _), write(caught)).\n1 #< 2, write(' on').\n");
        expect_only("caught on", ask(":", &[tier, "--stack-limit=8M"], "constraints.pl", &query)?)
    });
}

#[test]
fn many_answers_and_many_tables_fit() {
    let size = if is_full_size() { 1_000_000 } else { 20_000 };
    in_every_tier("answers tables nested_tables one_component long_call deep_answer negations", |case, tier| {
        let query = format!("large({case}, {size}), write(done).\n");
        expect_only("done", ask("ulimit -s 192", &[tier], "tables.pl", &query)?)
    });
}

#[test]
fn a_table_without_end_is_a_resource_error_and_its_memory_comes_back() {
    let limit = if is_full_size() { 1_000_000_000 } else { 4_000_000 };
    in_every_tier("numbers terms calls improvements", |case, tier| {
        let query = format!(
            "set_prolog_flag(table_space, {limit}), catch(endless({case}), error(resource_error(_), _), write(caught)).\n\
             statistics(table_space_used, 0), large(answers, 10), write(' on').\n"
        );
        expect_only("caught on", ask(":", &[tier], "tables.pl", &query)?)
    });
}

#[test]
fn runaway_left_recursion_suggests_a_table() {
    in_every_tier("left mutual right", |case, tier| {
        let [_, errors] = ask(":", &[tier, "--stack-limit=8M"], "tables.pl", &format!("{case}(a, _).\n"))?;
        let advice = if case == "right" { "look for endless recursion" } else { "declare `:- table " };
        if errors.contains(advice) { Ok(()) } else { Err(errors) }
    });
}
