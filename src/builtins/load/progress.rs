//! The line that shows at a terminal how far a long load has come. It is only a courtesy, so its failures are ignored.

use std::time::{Duration, Instant};

use super::state::Loads;
use crate::machine::Machine;

const PATIENCE: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Progress {
    due: Instant,
    is_shown: bool,
}

impl Progress {
    pub fn start() -> Progress {
        Progress { due: Instant::now() + PATIENCE, is_shown: false }
    }
}

/// Shows or updates the line for the current input, if it is time to.
pub fn show(machine: &mut Machine) {
    let (load, now) = (machine.state::<Loads>().innermost(), Instant::now());
    if now < load.progress.due {
        return;
    }
    load.progress.due = now + INTERVAL;
    let name = load.path.as_deref().and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy();
    let name: String = name.chars().filter(|character| !character.is_control()).take(40).collect();
    if machine.streams.echo() || !machine.streams.is_terminal("stderr").unwrap_or(false) {
        return;
    }
    let Some((done, size)) = machine.streams.input().ok().and_then(|input| input.progress()) else { return };
    // What the program has written on this line must not be erased.
    let is_shown = std::mem::replace(&mut machine.state::<Loads>().innermost().progress.is_shown, true);
    let is_mid_line = !is_shown && machine.streams.output_named("stdout").is_ok_and(|output| output.column() > 0);
    if is_mid_line {
        machine.state::<Loads>().innermost().progress.is_shown = false;
        return;
    }
    let _ = machine.streams.report("stderr", &format!("{ERASE_LINE}loading {name}: {}%", done * 100 / size.max(1)));
}

/// Takes the line away, before anything else is written.
pub fn hide(machine: &mut Machine) {
    if std::mem::take(&mut machine.state::<Loads>().innermost().progress.is_shown) {
        let _ = machine.streams.report("stderr", ERASE_LINE);
    }
}
