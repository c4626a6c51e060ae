//! Getting back the keys that the line editor has read ahead.
//!
//! rustyline reads all that the terminal holds, and keeps what lies beyond the end of an entry for the next one. The
//! top level must know of such keys before it waits for a reply, and rustyline has no call that tells. So it is made to
//! read on, with a terminal that has no keys as its input and nothing as its output.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::ptr::null_mut;

use libc::{STDIN_FILENO, STDOUT_FILENO};

/// Runs `read` while each read of standard input fails at once and standard output is dropped.
pub fn without_terminal(read: impl FnOnce()) -> io::Result<()> {
    let ((_master, silent), nowhere) = (silent_terminal()?, File::options().write(true).open("/dev/null")?);
    let _input = Detour::new(io::stdin().as_fd(), STDIN_FILENO, silent.as_fd())?;
    let _output = Detour::new(io::stdout().as_fd(), STDOUT_FILENO, nowhere.as_fd())?;
    read();
    Ok(())
}

/// The two ends of a new pseudo-terminal. A read of the second does not wait.
fn silent_terminal() -> io::Result<(OwnedFd, OwnedFd)> {
    let (mut master, mut slave) = (0, 0);
    // SAFETY: the first two pointers are valid, and the others may be null. The new descriptors have no other owner.
    unsafe {
        check(libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()))?;
        let ends = (OwnedFd::from_raw_fd(master), OwnedFd::from_raw_fd(slave));
        check(libc::fcntl(slave, libc::F_SETFL, libc::O_NONBLOCK)).map(|()| ends)
    }
}

fn check(result: libc::c_int) -> io::Result<()> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// While it lives, a standard descriptor leads elsewhere.
struct Detour {
    number: RawFd,
    original: OwnedFd,
}

impl Detour {
    fn new(standard: BorrowedFd, number: RawFd, target: BorrowedFd) -> io::Result<Detour> {
        let detour = Detour { number, original: standard.try_clone_to_owned()? };
        detour.lead_to(target).map(|()| detour)
    }

    fn lead_to(&self, target: BorrowedFd) -> io::Result<()> {
        // SAFETY: `number` stays open throughout, so whoever has borrowed it still has a valid descriptor.
        check(unsafe { libc::dup2(target.as_raw_fd(), self.number) })
    }
}

impl Drop for Detour {
    fn drop(&mut self) {
        // With two open descriptors, this cannot fail.
        _ = self.lead_to(self.original.as_fd());
    }
}
