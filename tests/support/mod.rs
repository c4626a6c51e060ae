//! Runs the `prolog` binary in a folder of its own, cut off from the user's settings, in every tier.

pub mod signals;
mod tiers;

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Mutex, mpsc};
use std::time::Duration;
use std::{fs, thread};

pub use tiers::TIERS;

/// A run that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(60);

/// Runs `prolog` in `folder`, which is also its home. Programs that it starts find the binary as `prolog`.
pub fn run(folder: &Path, tier: &str, arguments: &[String], input: &str) -> Output {
    let binary = Path::new(env!("CARGO_BIN_EXE_prolog"));
    let mut command = Command::new(binary);
    command.arg(format!("--tier={tier}")).args(arguments).current_dir(folder).env_clear();
    command.env("HOME", folder).env("PATH", format!("{}:{}", binary.parent().unwrap().display(), env!("PATH")));
    // Even the smallest test then changes tiers in the middle of its run.
    command.env("HUPROLOG_HOT_THRESHOLD", "2");
    signals::with_default_signals(&mut command).process_group(0);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    thread::scope(|scope| {
        // A program need not read all its input.
        scope.spawn(move || pipe.write_all(input.as_bytes()).ok());
        let (group, (_running, ended)) = (child.id() as i32, mpsc::channel::<()>());
        scope.spawn(move || {
            if ended.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                // SAFETY: `killpg` has no preconditions. The group holds only the child and what it started.
                unsafe { libc::killpg(group, libc::SIGKILL) };
            }
        });
        child.wait_with_output().unwrap()
    })
}

/// The files with this extension in a folder of the repository, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// Checks, on all processors, the named jobs whose names contain `$CASE`, and fails with all that went wrong.
pub fn check_all<Job: Sync>(jobs: &[(String, Job)], check: impl Fn(&Job) -> Result<(), String> + Sync) {
    let filter = std::env::var("CASE").unwrap_or_default();
    let chosen: Vec<_> = jobs.iter().filter(|(name, _)| name.contains(&filter)).collect();
    assert!(!chosen.is_empty(), "no case has `{filter}` in its name");
    let (queue, failures) = (Mutex::new(chosen.iter()), Mutex::new(Vec::new()));
    let take = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((name, job)) = take() {
                    if let Err(problem) = check(job) {
                        failures.lock().unwrap().push(format!("FAILED {name}\n{problem}"));
                    }
                }
            });
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    assert!(failures.is_empty(), "\n{}\n{} of {} runs failed", failures.join("\n"), failures.len(), chosen.len());
}

/// Says where `found` first departs from `expected`, if it does.
pub fn compare(what: &str, expected: &str, found: &str) -> Result<(), String> {
    let (mut expected, mut found) = (expected.split('\n'), found.split('\n'));
    for number in 1.. {
        match (expected.next(), found.next()) {
            (None, None) => break,
            (expected, found) if expected == found => {}
            (expected, found) => {
                let (expected, found) = (expected.unwrap_or("(the end)"), found.unwrap_or("(the end)"));
                return Err(format!(
                    "  {what}, line {number}\n  expected: {expected:.300}\n  found:    {found:.300}\n"
                ));
            }
        }
    }
    Ok(())
}
