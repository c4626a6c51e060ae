//! Where the bytes of a stream come from and go to.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::encoding::unfinished_utf8;
use super::terminal::wait_until_ready;
use super::window::{Console, TypedAhead, Window};

/// A supplier of typed lines for standard input, such as a line editor.
pub trait LineSource {
    /// Reads one entry, of one or more lines, without its closing line break. `None` is the end of input, and
    /// an error of the kind `Interrupted` is Ctrl-C.
    ///
    /// `pending` is the unfinished line that stands on the terminal, which an editor that redraws its line must
    /// show again. `prompt` is what [`Streams::set_prompt`](super::Streams::set_prompt) set; it is not shown yet.
    /// `ahead` comes before anything that is still to be typed.
    fn read_line(&mut self, pending: &str, prompt: &str, ahead: &mut TypedAhead) -> io::Result<Option<String>>;

    /// Gives up the keys that it has read from the terminal beyond its last entry.
    fn surrender_keys(&mut self, _ahead: &mut TypedAhead) {}
}

pub(super) enum ByteSource {
    /// A regular file, which never waits and can be read anywhere.
    File(Rc<File>),
    /// A pipe, socket or device.
    Pipe(Rc<File>),
    /// The process's terminal.
    Console(Console),
    Window(Rc<Window>),
    Custom(Box<dyn Read>),
    /// Text that is in the buffer from the start.
    Memory,
}

impl ByteSource {
    pub fn of_file(file: Rc<File>) -> Self {
        if is_regular(&file) { Self::File(file) } else { Self::Pipe(file) }
    }

    pub fn may_wait(&self) -> bool {
        !matches!(self, Self::File(_) | Self::Memory)
    }

    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Console(_) | Self::Window(_) => true,
            Self::Pipe(file) => file.is_terminal(),
            _ => false,
        }
    }

    /// Appends the result of one read of about `size` bytes. Nothing appended is the end.
    pub fn read(&mut self, bytes: &mut Vec<u8>, size: usize, interrupted: &AtomicBool) -> io::Result<()> {
        match self {
            Self::File(file) => read_file(file, bytes, size),
            Self::Pipe(file) => wait_for_input(file, interrupted).and_then(|()| read_file(file, bytes, size)),
            Self::Custom(reader) => read_once(reader, bytes, size),
            Self::Console(console) => console.read_line(bytes),
            Self::Window(window) => window.read_line(bytes),
            Self::Memory => Ok(()),
        }
    }

    /// Whether the writer has stopped for now, perhaps to wait for our answer.
    pub fn has_paused(&self) -> bool {
        const PATIENCE: Duration = Duration::from_millis(250);
        match self {
            Self::Pipe(file) => !wait_until_ready(file.as_fd(), libc::POLLIN, Some(PATIENCE)).unwrap_or(true),
            Self::Console(_) | Self::Window(_) => true,
            _ => false,
        }
    }
}

pub(super) fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Waits until a read would not, or until `interrupted` is set. A signal alone cannot be relied on to end the wait:
/// it may have come just before, or the interrupt may be another thread's.
fn wait_for_input(file: &File, interrupted: &AtomicBool) -> io::Result<()> {
    const INTERRUPT_CHECK: Duration = Duration::from_millis(100);
    loop {
        match wait_until_ready(file.as_fd(), libc::POLLIN, Some(INTERRUPT_CHECK)) {
            Ok(true) => return Ok(()),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ if interrupted.load(Ordering::SeqCst) => return Err(io::ErrorKind::Interrupted.into()),
            _ => {}
        }
    }
}

fn read_once(mut reader: impl Read, bytes: &mut Vec<u8>, size: usize) -> io::Result<()> {
    let start = bytes.len();
    bytes.resize(start + size, 0);
    let result = reader.read(&mut bytes[start..]);
    bytes.truncate(start + result.as_ref().map_or(0, |&count| count));
    result.map(drop)
}

/// Reads once, and waits even if a parent process left the descriptor non-blocking.
pub(super) fn read_file(file: &File, bytes: &mut Vec<u8>, size: usize) -> io::Result<()> {
    loop {
        match read_once(file, bytes, size) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                wait_until_ready(file.as_fd(), libc::POLLIN, None)?;
            }
            result => return result,
        }
    }
}

/// Writes everything, and waits even if a parent process left the descriptor non-blocking.
pub(super) fn write_file(mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match file.write(bytes) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                // Whatever ends the wait, the next write tells how things stand.
                let _ = wait_until_ready(file.as_fd(), libc::POLLOUT, None);
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Whether the whole of a regular file is UTF-8. Leaves its position alone.
pub(super) fn is_utf8(file: &File) -> io::Result<bool> {
    let mut block = vec![0; 1 << 16];
    let (mut offset, mut carried) = (0, 0);
    loop {
        let count = file.read_at(&mut block[carried..], offset)?;
        if count == 0 {
            return Ok(carried == 0);
        }
        offset += count as u64;
        let end = carried + count;
        let Some(unfinished) = unfinished_utf8(&block[..end]) else { return Ok(false) };
        block.copy_within(end - unfinished..end, 0);
        carried = unfinished;
    }
}

pub(super) enum Sink {
    File(Rc<File>),
    /// The process's terminal, through its standard output or error.
    Console(Console, Rc<File>),
    Window(Rc<Window>),
    Custom(Box<dyn Write>),
    /// Text that stays in the buffer until it is collected.
    Memory,
}

impl Sink {
    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Console(..) | Self::Window(_) => true,
            Self::File(file) => file.is_terminal(),
            _ => false,
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::File(file) => write_file(file, bytes),
            Self::Console(console, file) => console.write(file, bytes),
            Self::Window(window) => window.write(bytes),
            Self::Custom(writer) => writer.write_all(bytes).and_then(|()| writer.flush()),
            Self::Memory => Ok(()),
        }
    }
}
