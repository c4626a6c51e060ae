//! Running SWI-Prolog, for the tests that compare with it.

use std::path::Path;
use std::process::{Command, Stdio};

/// Loads a file and halts. Gives the standard output and the standard error.
pub fn run(folder: &Path, file: &str) -> (String, String) {
    let mut command = Command::new("swipl");
    command.args(["-q", "-f", "none", "--no-threads", "-g", "halt", file]).env("LC_ALL", "C.UTF-8");
    let output = command.current_dir(folder).stdin(Stdio::null()).output().expect("this test needs `swipl`");
    (String::from_utf8_lossy(&output.stdout).replace("_G", "_"), String::from_utf8_lossy(&output.stderr).into_owned())
}
