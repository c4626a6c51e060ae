//! The terminal's size and modes, and putting it back however the process ends or is suspended.
//!
//! The original settings are global because signal handlers need them. Nothing is installed unless
//! [`allow_protection`] has been called, and then not before it is needed.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Once, OnceLock};
use std::time::Duration;

use libc::{STDIN_FILENO, STDOUT_FILENO, c_int};

/// The alternate screen. Without wrapping, its bottom right cell can be written and it does not scroll.
pub(super) const ENTER_SCREEN: &[u8] = b"\x1b[?1049h\x1b[?7l";
/// Plain attributes, a visible cursor, wrapping, and the main screen.
pub(super) const LEAVE_SCREEN: &[u8] = b"\x1b[0m\x1b[?25h\x1b[?7h\x1b[?1049l";
const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";

/// Whether windows have the alternate screen.
pub(super) static SCREEN_TAKEN: AtomicBool = AtomicBool::new(false);
/// Whether the alternate screen has to be drawn anew, because the process has been suspended.
pub(super) static SCREEN_IS_LOST: AtomicBool = AtomicBool::new(false);
/// How many values of [`KeyMode`] live.
static KEY_MODES: AtomicUsize = AtomicUsize::new(0);
static PROTECTION_IS_ALLOWED: AtomicBool = AtomicBool::new(false);
static ORIGINAL_SETTINGS: OnceLock<Settings> = OnceLock::new();
static EARLIER_ACTIONS: OnceLock<Vec<(c_int, libc::sigaction)>> = OnceLock::new();

/// The columns and lines of the terminal; 80 × 24 without one.
pub fn terminal_size() -> (usize, usize) {
    // Unlike `size`, this never starts another program to find out.
    match crossterm::terminal::window_size() {
        Ok(size) if size.columns > 0 && size.rows > 0 => (size.columns.into(), size.rows.into()),
        _ => (80, 24),
    }
}

/// Waits for `events` on a descriptor. False if the time ran out first.
pub(super) fn wait_until_ready(file: BorrowedFd, events: i16, limit: Option<Duration>) -> io::Result<bool> {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    // SAFETY: `request` is one valid entry, and outlives the call.
    match unsafe { libc::poll(&mut request, 1, limit.map_or(-1, |limit| limit.as_millis() as c_int)) } {
        -1 => Err(io::Error::last_os_error()),
        ready => Ok(ready > 0),
    }
}

/// The terminal settings of standard input.
#[derive(Clone, Copy)]
struct Settings(libc::termios);

impl Settings {
    fn current() -> Option<Self> {
        let mut settings = MaybeUninit::zeroed();
        // SAFETY: the pointer is valid for a `termios`, for which all zeros are a valid value too.
        unsafe { (libc::tcgetattr(STDIN_FILENO, settings.as_mut_ptr()) == 0).then(|| Self(settings.assume_init())) }
    }

    fn apply(&self) {
        // SAFETY: the pointer is to a valid `termios`. A terminal that refuses has gone, and needs no settings.
        unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, &self.0) };
    }
}

/// While it lives, keys arrive one by one and unechoed.
///
/// A raw mode would not do: Ctrl-C must stay a signal while a program computes behind its windows.
pub(super) struct KeyMode(Option<Settings>);

impl KeyMode {
    /// Ctrl-C stays a signal.
    pub fn for_running() -> Self {
        Self::enter(&Vec::from_iter(Self::unsafe_suspension()))
    }

    /// Ctrl-C is a key.
    pub fn for_reading() -> Self {
        Self::enter(&Vec::from_iter(Self::unsafe_suspension().into_iter().chain([libc::VINTR])))
    }

    /// Ctrl-C and Ctrl-Z are keys.
    pub fn for_any_key() -> Self {
        Self::enter(&[libc::VSUSP, libc::VINTR])
    }

    /// Ctrl-Z, if no handler would put the terminal back before the process is suspended.
    fn unsafe_suspension() -> Option<usize> {
        protect_terminal();
        (signal_action(libc::SIGTSTP).sa_sigaction != on_suspension as extern "C" fn(c_int) as usize)
            .then_some(libc::VSUSP)
    }

    /// The special keys stay as they are, because the line editor takes its bindings from them.
    pub fn for_editor() -> Self {
        Self::enter(&[])
    }

    fn enter(disabled_keys: &[usize]) -> Self {
        protect_terminal();
        KEY_MODES.fetch_add(1, Ordering::SeqCst);
        let earlier = Settings::current();
        if let Some(Settings(mut settings)) = earlier {
            settings.c_lflag &= !(libc::ICANON | libc::ECHO | libc::IEXTEN);
            (settings.c_cc[libc::VMIN], settings.c_cc[libc::VTIME]) = (1, 0);
            disabled_keys.iter().for_each(|&key| settings.c_cc[key] = libc::_POSIX_VDISABLE);
            Settings(settings).apply();
        }
        Self(earlier)
    }
}

impl Drop for KeyMode {
    fn drop(&mut self) {
        self.0.iter().for_each(Settings::apply);
        KEY_MODES.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Lets [`protect_terminal`] install its handlers.
pub fn allow_protection() {
    PROTECTION_IS_ALLOWED.store(true, Ordering::Relaxed);
}

/// Notes the terminal's settings and sees to it that they are put back at exit, at a panic, at a fatal signal and
/// during a suspension. Windows and key reads call this themselves; call it before a line editor first changes the
/// settings.
pub fn protect_terminal() {
    static INSTALL: Once = Once::new();
    if !PROTECTION_IS_ALLOWED.load(Ordering::Relaxed) {
        return;
    }
    INSTALL.call_once(|| {
        let Some(settings) = Settings::current() else { return };
        ORIGINAL_SETTINGS.get_or_init(|| settings);
        let earlier_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore_terminal();
            earlier_hook(panic);
        }));
        // SAFETY: `restore_terminal` takes no arguments and does not unwind.
        unsafe { libc::atexit(restore_terminal) };
        catch_fatal_signals();
        if signal_action(libc::SIGTSTP).sa_sigaction == libc::SIG_DFL {
            handle_suspension(on_suspension as extern "C" fn(c_int) as usize);
        }
    });
}

/// What happens at `signal` now. This is async-signal-safe.
pub fn signal_action(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros are a valid `sigaction`, and a null new action only asks for the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action
    }
}

fn catch_fatal_signals() {
    use libc::{SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGQUIT, SIGSEGV, SIGTERM};
    use libc::{SIGPIPE, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    let requests = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGPIPE, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    let faults = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV];
    let earlier_actions = requests.into_iter().chain(faults).filter_map(|signal| {
        let action = signal_action(signal);
        // A request that somebody handles or ignores is not fatal.
        (action.sa_sigaction == libc::SIG_DFL || faults.contains(&signal)).then_some((signal, action))
    });
    for &(signal, mut action) in EARLIER_ACTIONS.get_or_init(|| earlier_actions.collect()) {
        action.sa_sigaction = on_fatal_signal as extern "C" fn(c_int) as usize;
        action.sa_flags = libc::SA_ONSTACK;
        // SAFETY: the handler has the signature that these flags ask for, and makes only async-signal-safe calls.
        unsafe { libc::sigaction(signal, &action, std::ptr::null_mut()) };
    }
}

extern "C" fn on_fatal_signal(signal: c_int) {
    // A later handler that passes the signal on to us has taken it over, so it is not fatal any more.
    let is_ours = signal_action(signal).sa_sigaction == on_fatal_signal as extern "C" fn(c_int) as usize;
    let earlier = EARLIER_ACTIONS.get().and_then(|actions| actions.iter().find(|(known, _)| *known == signal));
    let Some((_, action)) = earlier.filter(|_| is_ours) else { return };
    restore_terminal();
    // SAFETY: `action` came from the system, and both calls are async-signal-safe. The signal is delivered again
    // when this handler returns; a fault with a handler of its own recurs by itself, with its true address.
    unsafe {
        libc::sigaction(signal, action, std::ptr::null_mut());
        if action.sa_sigaction == libc::SIG_DFL {
            libc::raise(signal);
        }
    }
}

/// A read that Ctrl-Z comes into goes on afterwards.
fn handle_suspension(handler: usize) {
    let mut action = signal_action(libc::SIGTSTP);
    (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_RESTART | libc::SA_NODEFER);
    // SAFETY: the handler is the default or has the signature that these flags ask for. The call is async-signal-safe.
    unsafe { libc::sigaction(libc::SIGTSTP, &action, std::ptr::null_mut()) };
}

/// Gives the terminal to the user's shell, stops the process, and takes the terminal again when that goes on. While
/// another program runs, the terminal is that one's to look after.
extern "C" fn on_suspension(signal: c_int) {
    let settings = Settings::current().filter(|_| KEY_MODES.load(Ordering::SeqCst) > 0);
    let had_screen = SCREEN_TAKEN.load(Ordering::Relaxed);
    if settings.is_some() {
        restore_terminal();
    }
    handle_suspension(libc::SIG_DFL);
    // SAFETY: `raise` has no preconditions, and is async-signal-safe.
    unsafe { libc::raise(signal) };
    handle_suspension(on_suspension as extern "C" fn(c_int) as usize);
    settings.iter().for_each(Settings::apply);
    if had_screen && settings.is_some() {
        send(ENTER_SCREEN);
        SCREEN_TAKEN.store(true, Ordering::Relaxed);
        SCREEN_IS_LOST.store(true, Ordering::Relaxed);
    }
}

fn send(bytes: &[u8]) {
    // SAFETY: the pointer and length are those of a live slice.
    unsafe {
        if libc::isatty(STDOUT_FILENO) == 1 {
            libc::write(STDOUT_FILENO, bytes.as_ptr().cast(), bytes.len());
        }
    }
}

/// Puts the terminal back. Makes only async-signal-safe calls.
pub extern "C" fn restore_terminal() {
    if SCREEN_TAKEN.swap(false, Ordering::Relaxed) {
        send(LEAVE_SCREEN);
    }
    // Settings that are unchanged are left alone: a background job that set them would be stopped.
    if let (Some(original), Some(current)) = (ORIGINAL_SETTINGS.get(), Settings::current())
        && original.0.c_lflag != current.0.c_lflag
    {
        send(END_BRACKETED_PASTE);
        original.apply();
    }
}
