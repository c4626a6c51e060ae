//! A test run in the background or under `nohup` ignores some signals, and `prolog` would inherit that.

use std::os::unix::process::CommandExt;
use std::process::Command;

pub fn with_default_signals(command: &mut Command) -> &mut Command {
    let reset = || {
        for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
            // SAFETY: the default action is valid for these signals.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: `signal` is async-signal-safe, as all that runs between `fork` and `exec` must be.
    unsafe { command.pre_exec(reset) }
}
