//! The signals that the shell handles: SIGINT interrupts the engine, and SIGXFSZ becomes a failed write.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use libc::c_int;

use crate::Interrupter;

static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();
static SIGNALLED: AtomicBool = AtomicBool::new(false);

pub fn install(interrupter: Interrupter) {
    INTERRUPTER.get_or_init(|| interrupter);
    claim_interrupt();
    // Unlike ignoring the signal, a handler is not inherited by the programs that `system/1` runs.
    handle(libc::SIGXFSZ, on_file_too_large);
}

/// Takes SIGINT over from whoever has it.
pub fn claim_interrupt() {
    handle(libc::SIGINT, on_interrupt);
}

/// Whether SIGINT has come since the last call. The terminal has then echoed `^C`.
pub fn take_signalled() -> bool {
    SIGNALLED.swap(false, Ordering::Relaxed)
}

/// There is no `SA_RESTART`, so that the signal also ends a wait for input.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros are a valid `sigaction`, whose flags ask for a handler of this signature. Both handlers only
    // touch atomics.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

extern "C" fn on_interrupt(_: c_int) {
    SIGNALLED.store(true, Ordering::Relaxed);
    if let Some(interrupter) = INTERRUPTER.get() {
        interrupter.interrupt();
    }
}

extern "C" fn on_file_too_large(_: c_int) {}
