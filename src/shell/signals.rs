//! The signals that the shell handles.
//!
//! | signal | effect |
//! | --- | --- |
//! | SIGINT | interrupts the engine |
//! | SIGTERM, SIGHUP | ends the session as `halt/0` does, so that `logout/0` runs and files are flushed, and then kills |
//! | SIGXFSZ | makes the write fail |
//!
//! A signal that the process has inherited as ignored, as under `nohup` or in a background job, stays ignored.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering};

use libc::{SIG_DFL, SIG_IGN, SIGALRM, SIGHUP, SIGINT, SIGTERM, SIGWINCH, SIGXFSZ, c_int};

use crate::Interrupter;
use crate::stream::{restore_terminal, signal_action};

/// How long the session may take to end after a request to terminate. It may be stuck in a write, or in `logout/0`.
const GRACE_SECONDS: u32 = 5;

static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();
static SIGNALLED: AtomicBool = AtomicBool::new(false);
/// The signal that has asked the process to terminate, or 0.
static TERMINATION: AtomicI32 = AtomicI32::new(0);
/// While the line editor waits for keys: its handler, which is the only way to end that wait. Otherwise 0.
static EDITOR_HANDLER: AtomicUsize = AtomicUsize::new(0);

type Handler = extern "C" fn(c_int);

pub fn install(interrupter: Interrupter) {
    INTERRUPTER.get_or_init(|| interrupter);
    // Unlike ignoring SIGXFSZ, a handler for it is not inherited by the programs that `system/1` runs.
    let handlers: [(c_int, Handler); 4] =
        [(SIGINT, on_interrupt), (SIGTERM, on_termination), (SIGHUP, on_termination), (SIGXFSZ, on_file_too_large)];
    for (signal, handler) in handlers.into_iter().filter(|&(signal, _)| signal_action(signal).sa_sigaction != SIG_IGN) {
        handle(signal, handler as usize);
    }
}

/// Whether SIGINT has come since the last call. The terminal has then echoed `^C`.
pub fn take_signalled() -> bool {
    SIGNALLED.swap(false, Ordering::Relaxed)
}

pub fn is_terminating() -> bool {
    TERMINATION.load(Ordering::SeqCst) != 0
}

/// If a signal has ended the session, dies of it, so that the parent process learns the cause.
pub fn finish_termination() {
    let signal = TERMINATION.load(Ordering::SeqCst);
    if signal != 0 {
        restore_terminal();
        handle(signal, SIG_DFL);
        // SAFETY: `raise` has no preconditions, and is async-signal-safe.
        unsafe { libc::raise(signal) };
    }
}

/// The line editor's handler for changes of the terminal's size.
///
/// The editor installs handlers for as long as it lives. They write to a socket that only `readline` drains, so outside
/// of that they would block the process once the socket is full.
pub struct EditorSignals(usize);

impl EditorSignals {
    /// Runs `create`, which makes the editor, and takes the signals back from it.
    pub fn take_back<T>(create: impl FnOnce() -> T) -> (T, EditorSignals) {
        let ours = [SIGINT, SIGWINCH].map(|signal| (signal, signal_action(signal).sa_sigaction));
        let (editor, handler) = (create(), signal_action(SIGWINCH).sa_sigaction);
        ours.into_iter().for_each(|(signal, handler)| handle(signal, handler));
        (editor, EditorSignals(handler))
    }

    /// Runs `read_line` with the editor's handler in place.
    pub fn during<T>(&self, read_line: impl FnOnce() -> T) -> T {
        let earlier = signal_action(SIGWINCH).sa_sigaction;
        handle(SIGWINCH, self.0);
        EDITOR_HANDLER.store(self.0, Ordering::SeqCst);
        let result = read_line();
        EDITOR_HANDLER.store(0, Ordering::SeqCst);
        handle(SIGWINCH, earlier);
        result
    }
}

/// `handler` is a [`Handler`], `SIG_DFL` or `SIG_IGN`. There is no `SA_RESTART`, so the signal also ends a wait for
/// input.
fn handle(signal: c_int, handler: usize) {
    // SAFETY: all zeros are a valid `sigaction`, whose flags ask for a handler of this signature. The handlers make
    // only async-signal-safe calls.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

extern "C" fn on_interrupt(_: c_int) {
    SIGNALLED.store(true, Ordering::Relaxed);
    if let Some(interrupter) = INTERRUPTER.get() {
        interrupter.interrupt();
    }
}

extern "C" fn on_termination(signal: c_int) {
    // A second request changes nothing: `timeout` and a closing terminal both send their signal twice.
    if TERMINATION.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_err() {
        return;
    }
    handle(SIGALRM, on_grace_over as Handler as usize);
    // SAFETY: `alarm` only sets a timer.
    unsafe { libc::alarm(GRACE_SECONDS) };
    if let Some(interrupter) = INTERRUPTER.get() {
        interrupter.terminate();
    }
    let editor = EDITOR_HANDLER.load(Ordering::SeqCst);
    if ![0, SIG_DFL, SIG_IGN].contains(&editor) {
        // SAFETY: the system gave this address as that of a plain handler. The editor has the same one for SIGINT.
        unsafe { std::mem::transmute::<usize, Handler>(editor)(SIGINT) };
    }
}

extern "C" fn on_grace_over(_: c_int) {
    finish_termination();
}

extern "C" fn on_file_too_large(_: c_int) {}
