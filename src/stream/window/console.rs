//! The process's terminal, shared by the standard streams and the windows of one engine.
//!
//! Without windows, text passes straight through and only its end is remembered. With windows, it goes to the
//! backdrop behind them, and to the main screen when the last one closes.

use std::cell::{RefCell, RefMut};
use std::fs::File;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use crossterm::event::KeyCode;

use super::desktop::{BACKDROP, Desktop, LayerId};
use super::keyboard::{CONTROL_D, Keyboard};
use super::pane::Pane;
use super::screen::Layer;
use super::{TypedAhead, WindowSpec};
use crate::stream::LineSource;
use crate::stream::device::{read_file, write_file};
use crate::stream::terminal::KeyMode;

/// Enough to fill a large screen.
const RECENT_KEPT: usize = 1 << 15;
/// When this much has been written behind windows, they step aside for a moment so that the main screen gets it.
const HELD_LIMIT: usize = 1 << 20;
const LONGEST_TYPED_LINE: usize = 1 << 12;

#[derive(Clone, Default)]
pub(in crate::stream) struct Console(Rc<RefCell<ConsoleState>>);

/// What a program wants to be shown when it reads a line from the plain terminal.
#[derive(Default)]
pub struct Prompts {
    /// For every line.
    pub standing: Option<String>,
    /// For the next line, in place of the other.
    pub next: Option<String>,
}

#[derive(Default)]
struct ConsoleState {
    keyboard: Option<Keyboard>,
    line_source: Option<Box<dyn LineSource>>,
    ahead: TypedAhead,
    prompt: String,
    program_prompts: Prompts,
    /// The end of what was written and typed on the plain terminal.
    recent: Vec<u8>,
    /// What the main screen has missed while windows were open.
    held: Vec<u8>,
    /// The start of a character that is being written to the backdrop byte by byte.
    partial: Vec<u8>,
    /// Present exactly while a window is open.
    desktop: Option<Desktop>,
}

/// Decodes bytes for the screen: UTF-8, or else Latin-1. The start of a character waits in `partial`.
fn decode(partial: &mut Vec<u8>, bytes: &[u8]) -> String {
    let bytes = [&std::mem::take(partial), bytes].concat();
    let mut text = String::new();
    let mut chunks = bytes.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        text.push_str(chunk.valid());
        if chunks.peek().is_none() && crate::stream::encoding::unfinished_utf8(chunk.invalid()).is_some() {
            partial.extend(chunk.invalid());
        } else {
            text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
        }
    }
    text
}

impl ConsoleState {
    fn keyboard(&self) -> io::Result<Keyboard> {
        self.keyboard.clone().ok_or_else(|| io::Error::other("standard input is not a terminal"))
    }

    fn desktop(&mut self) -> &mut Desktop {
        self.desktop.as_mut().expect("the desktop lives as long as any window")
    }

    fn remember(&mut self, bytes: &[u8]) {
        self.recent.extend_from_slice(bytes);
        if self.recent.len() > 2 * RECENT_KEPT {
            self.recent.drain(..self.recent.len() - RECENT_KEPT);
        }
        if self.desktop.is_some() {
            self.held.extend_from_slice(bytes);
        }
    }

    fn pending_line(&self) -> String {
        let start = memchr::memrchr2(b'\n', b'\r', &self.recent).map_or(0, |end| end + 1);
        let line = decode(&mut Vec::new(), &self.recent[start..]);
        // What stands before `cls` or `gotoxy` is elsewhere on the screen, and they must not be sent again.
        let after_move = line.rmatch_indices("\x1b[").find_map(|(index, _)| {
            line[index + 2..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix(['H', 'J'])
        });
        after_move.unwrap_or(&line).into()
    }

    /// Writes the program's prompt, unless the system has one of its own.
    fn show_program_prompt(&mut self) -> io::Result<()> {
        if self.desktop.is_some() || !self.prompt.is_empty() {
            return Ok(());
        }
        let prompt = self.program_prompts.next.take().or_else(|| self.program_prompts.standing.clone());
        let prompt = prompt.unwrap_or_default();
        self.remember(prompt.as_bytes());
        // A terminal that was opened only for reading cannot show it, and is read all the same.
        let _ = write_file(&self.keyboard()?.0, prompt.as_bytes());
        Ok(())
    }

    fn release(&mut self) -> io::Result<()> {
        let Some(desktop) = &mut self.desktop else { return Ok(()) };
        desktop.release()?;
        write_file(&desktop.display, &std::mem::take(&mut self.held))
    }
}

impl Console {
    pub fn set_keyboard(&self, file: Rc<File>) {
        self.0.borrow_mut().keyboard = Some(Keyboard(file));
    }

    pub fn set_line_source(&self, source: Box<dyn LineSource>) {
        self.0.borrow_mut().line_source = Some(source);
    }

    pub fn has_line_source(&self) -> bool {
        let state = self.0.borrow();
        state.line_source.is_some() && state.desktop.is_none()
    }

    pub fn set_prompt(&self, prompt: &str) {
        prompt.clone_into(&mut self.0.borrow_mut().prompt);
    }

    pub fn program_prompts(&self) -> RefMut<'_, Prompts> {
        RefMut::map(self.0.borrow_mut(), |state| &mut state.program_prompts)
    }

    /// The unfinished line on the plain terminal.
    pub fn pending_line(&self) -> String {
        self.0.borrow().pending_line()
    }

    /// Writes to the plain terminal, which `file` leads to.
    pub fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.remember(bytes);
        if state.held.len() > HELD_LIMIT {
            state.release()?;
        }
        match &mut state.desktop {
            Some(desktop) => desktop.write(BACKDROP, &decode(&mut state.partial, bytes)),
            None => write_file(file, bytes),
        }
    }

    /// Appends a line typed on the plain terminal, or nothing at the end of input.
    pub fn read_line(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.show_program_prompt()?;
        let (start, pending) = (bytes.len(), state.pending_line());
        let line = if let Some(desktop) = &mut state.desktop {
            desktop.read_line(BACKDROP, &mut state.ahead)
        } else if let Some(source) = &mut state.line_source {
            let line = source.read_line(&pending, &state.prompt, &mut state.ahead);
            state.recent.extend_from_slice(state.prompt.as_bytes());
            line
        } else {
            let (keyboard, Some((typed, is_whole))) = (state.keyboard()?, state.ahead.take_line()) else {
                return Ok(());
            };
            bytes.extend(typed.bytes().chain(is_whole.then_some(b'\n')));
            // These keys have not been echoed. A terminal that was opened only for reading cannot show them.
            _ = write_file(&keyboard.0, &bytes[start..]);
            if !is_whole {
                read_file(&keyboard.0, bytes, LONGEST_TYPED_LINE)?;
            }
            state.remember(&bytes[start..]);
            return Ok(());
        };
        // An editor ends its line on the screen however it returns.
        state.remember(line.as_ref().ok().and_then(Option::as_deref).unwrap_or_default().as_bytes());
        state.remember(b"\n");
        append_line(bytes, line?);
        Ok(())
    }

    /// The mode in which the line editor should find the terminal, unless windows are open and it does not run.
    pub fn editor_mode(&self) -> Option<KeyMode> {
        self.0.borrow().desktop.is_none().then(KeyMode::for_editor)
    }

    /// The mode for reading a key, unless windows are open and see to that.
    pub fn plain_key_mode(&self) -> Option<KeyMode> {
        self.0.borrow().desktop.is_none().then(KeyMode::for_any_key)
    }

    /// Reads one key, under [`Self::plain_key_mode`]. `None` is Ctrl-D.
    pub fn read_key(&self, is_bytewise: bool) -> io::Result<Option<char>> {
        let state = &mut *self.0.borrow_mut();
        let key = match &mut state.desktop {
            _ if let Some(key) = state.ahead.take_key() => Some(key),
            Some(desktop) => desktop.read_character(is_bytewise)?,
            None => state.keyboard()?.character(is_bytewise)?,
        };
        Ok(key.filter(|&key| key != CONTROL_D))
    }

    /// The keys that have been typed and not used yet. With `waits`, there is at least one.
    pub fn peek_keys(&self, waits: bool, is_stopped: impl Fn() -> bool) -> io::Result<String> {
        let state = &mut *self.0.borrow_mut();
        let keyboard = state.keyboard()?;
        state.line_source.iter_mut().for_each(|source| source.surrender_keys(&mut state.ahead));
        state.desktop.iter_mut().try_for_each(Desktop::take_terminal)?;
        let _mode = KeyMode::for_reading();
        if is_stopped() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        while waits && state.ahead.keys().is_empty() || keyboard.wait(Duration::ZERO).unwrap_or(false) {
            match state.desktop.as_mut().map_or_else(|| keyboard.key(), Desktop::await_key) {
                Ok(Some(KeyCode::Char(key))) => state.ahead.push(key),
                Ok(Some(_)) => {}
                Ok(None) => {
                    state.ahead.push(CONTROL_D);
                    break;
                }
                Err(error) => {
                    state.ahead = TypedAhead::default();
                    return Err(error);
                }
            }
        }
        Ok(state.ahead.keys().to_owned())
    }

    pub fn drop_keys(&self, count: usize) {
        (0..count).for_each(|_| _ = self.0.borrow_mut().ahead.take_key());
    }

    /// Gives the terminal back until a window is next used.
    pub fn release(&self) -> io::Result<()> {
        self.0.borrow_mut().release()
    }

    /// Shows a window that fits the screen that it was described for.
    pub fn open(&self, spec: &WindowSpec, display: Rc<File>) -> io::Result<Window> {
        let id = {
            let state = &mut *self.0.borrow_mut();
            let keyboard = state.keyboard()?;
            let new_desktop = || Desktop::new(display, keyboard, decode(&mut Vec::new(), &state.recent));
            state.desktop.get_or_insert_with(new_desktop).add(Layer::of_window(spec))
        };
        let window = Window { console: self.clone(), id, partial: RefCell::default() };
        window.raise().map(|()| window)
    }
}

fn append_line(bytes: &mut Vec<u8>, line: Option<String>) {
    if let Some(line) = line {
        bytes.extend(line.bytes().chain([b'\n']));
    }
}

/// An open window. Dropping it takes it off the screen. Places count from 0.
pub(in crate::stream) struct Window {
    console: Console,
    id: LayerId,
    partial: RefCell<Vec<u8>>,
}

impl Window {
    fn with_desktop<T>(&self, operation: impl FnOnce(&mut Desktop) -> T) -> T {
        operation(self.console.0.borrow_mut().desktop())
    }

    fn with_pane<T>(&self, operation: impl FnOnce(&mut Pane) -> T) -> T {
        self.with_desktop(|desktop| operation(desktop.pane(self.id)))
    }

    fn draw(&self) -> io::Result<()> {
        self.with_desktop(|desktop| desktop.draw(self.id))
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let text = decode(&mut self.partial.borrow_mut(), bytes);
        self.with_desktop(|desktop| desktop.write(self.id, &text))
    }

    /// Appends a line typed in the window, or nothing at the end of input.
    pub fn read_line(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let state = &mut *self.console.0.borrow_mut();
        let mut ahead = std::mem::take(&mut state.ahead);
        let line = state.desktop().read_line(self.id, &mut ahead);
        state.ahead = ahead;
        line.map(|line| append_line(bytes, line))
    }

    pub fn raise(&self) -> io::Result<()> {
        self.with_desktop(|desktop| desktop.raise(self.id));
        self.draw()
    }

    pub fn clear(&self) -> io::Result<()> {
        self.with_pane(Pane::clear);
        self.draw()
    }

    pub fn go_to(&self, column: usize, row: usize) -> io::Result<()> {
        self.with_pane(|pane| pane.go_to(column, row));
        self.draw()
    }

    pub fn column(&self) -> usize {
        self.with_pane(|pane| pane.column)
    }

    pub fn cursor(&self) -> (usize, usize) {
        self.with_pane(|pane| pane.cursor())
    }

    pub fn size(&self) -> (usize, usize) {
        self.with_pane(|pane| (pane.width, pane.height()))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let state = &mut *self.console.0.borrow_mut();
        // If the terminal has gone, the next write to it says so.
        let _ = state.desktop().remove(self.id);
        if !state.desktop().has_windows() {
            let _ = state.release();
            state.desktop = None;
        }
    }
}
