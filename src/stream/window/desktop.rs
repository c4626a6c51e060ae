//! The terminal while windows are open: it draws the layers and reads keys and lines in them.
//!
//! Windows live on the alternate screen, so leaving it restores what they covered. The lowest layer is the backdrop,
//! which takes the output that is meant for the plain terminal.

use std::fs::File;
use std::io;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use crossterm::event::KeyCode;

use super::TypedAhead;
use super::display::{frame_characters, update};
use super::editor::{Edit, Editor};
use super::keyboard::Keyboard;
use super::pane::Pane;
use super::screen::{FrameCharacters, Layer, Screen};
use crate::stream::device::write_file;
use crate::stream::terminal::{ENTER_SCREEN, KeyMode, LEAVE_SCREEN, SCREEN_IS_LOST, SCREEN_TAKEN, terminal_size};

pub(super) type LayerId = u64;
pub(super) const BACKDROP: LayerId = 0;

/// How often the size is checked during a wait. A handler for SIGWINCH would displace the line editor's.
const RESIZE_CHECK: Duration = Duration::from_millis(50);
/// How much of the backdrop's text is kept to fill it again after a resize.
const BACKDROP_KEPT: usize = 1 << 15;

pub(super) struct Desktop {
    /// From bottom to top.
    layers: Vec<(LayerId, Layer)>,
    last_id: LayerId,
    /// The layer that shows the cursor.
    focus: LayerId,
    backdrop_text: String,
    frame: &'static FrameCharacters,
    pub display: Rc<File>,
    keyboard: Keyboard,
    /// What the terminal shows, while we have it.
    taken: Option<(Screen, KeyMode)>,
    history: Vec<String>,
}

impl Desktop {
    /// A desktop without windows, over a terminal that was last sent `recent`.
    pub fn new(display: Rc<File>, keyboard: Keyboard, recent: String) -> Self {
        Self {
            layers: vec![(BACKDROP, Layer::backdrop(terminal_size(), &recent))],
            last_id: BACKDROP,
            focus: BACKDROP,
            backdrop_text: recent,
            frame: frame_characters(),
            display,
            keyboard,
            taken: None,
            history: Vec::new(),
        }
    }

    fn index(&self, id: LayerId) -> usize {
        self.layers.iter().position(|(known, _)| *known == id).expect("a layer lives as long as its window")
    }

    fn layer(&mut self, id: LayerId) -> &mut Layer {
        let index = self.index(id);
        &mut self.layers[index].1
    }

    pub fn pane(&mut self, id: LayerId) -> &mut Pane {
        &mut self.layer(id).pane
    }

    /// Puts a layer on top, without drawing it yet.
    pub fn add(&mut self, mut layer: Layer) -> LayerId {
        layer.follow(terminal_size());
        self.last_id += 1;
        self.layers.push((self.last_id, layer));
        self.last_id
    }

    pub fn remove(&mut self, id: LayerId) -> io::Result<()> {
        self.layers.remove(self.index(id));
        self.focus = self.layers.last().map_or(BACKDROP, |(top, _)| *top);
        if self.taken.is_some() { self.draw(self.focus) } else { Ok(()) }
    }

    pub fn has_windows(&self) -> bool {
        self.layers.len() > 1
    }

    pub fn raise(&mut self, id: LayerId) {
        if id != BACKDROP {
            let index = self.index(id);
            self.layers[index..].rotate_left(1);
        }
    }

    /// Brings the terminal up to date, with the cursor in the layer `focus`.
    pub fn draw(&mut self, focus: LayerId) -> io::Result<()> {
        self.focus = focus;
        let size = terminal_size();
        if self.taken.as_ref().is_none_or(|(shown, _)| shown.size != size) {
            self.layers[0].1 = Layer::backdrop(size, &self.backdrop_text);
            self.layers.iter_mut().for_each(|(_, layer)| layer.follow(size));
        }
        let mut screen = Screen::blank(size);
        let mut cursor = (0, 0);
        for (id, layer) in &self.layers {
            let place = screen.paint(layer, self.frame);
            if *id == focus {
                cursor = place;
            }
        }
        let mut bytes = Vec::new();
        // A panic gives the terminal back behind our back.
        let (shown, mode) = self.taken.take().filter(|_| SCREEN_TAKEN.load(Ordering::Relaxed)).unzip();
        let mode = mode.unwrap_or_else(KeyMode::for_running);
        if shown.is_none() {
            SCREEN_TAKEN.store(true, Ordering::Relaxed);
            bytes.extend(ENTER_SCREEN);
        }
        let is_lost = SCREEN_IS_LOST.swap(false, Ordering::Relaxed);
        let shown = shown.filter(|_| !is_lost);
        update(&mut bytes, shown.as_ref(), &screen, cursor)?;
        self.taken = Some((screen, mode));
        write_file(&self.display, &bytes)
    }

    /// Gives the terminal back until the next draw.
    pub fn release(&mut self) -> io::Result<()> {
        if self.taken.take().is_some() && SCREEN_TAKEN.swap(false, Ordering::Relaxed) {
            write_file(&self.display, LEAVE_SCREEN)?;
        }
        Ok(())
    }

    /// Writes `text` into a layer, and waits for a key at each full page.
    pub fn write(&mut self, id: LayerId, mut text: &str) -> io::Result<()> {
        self.remember(id, text);
        loop {
            text = self.pane(id).write(text);
            if text.is_empty() {
                return self.draw(id);
            }
            self.raise(id);
            self.layer(id).note = " more ";
            let mode = self.begin_reading(id);
            let key = mode.and_then(|_mode| self.key());
            self.layer(id).note = "";
            self.pane(id).turn_page();
            text = text.strip_prefix('\n').unwrap_or(text);
            key?;
        }
    }

    fn remember(&mut self, id: LayerId, text: &str) {
        if id == BACKDROP {
            self.backdrop_text.push_str(text);
            if self.backdrop_text.len() > 2 * BACKDROP_KEPT {
                self.backdrop_text
                    .drain(..self.backdrop_text.floor_char_boundary(self.backdrop_text.len() - BACKDROP_KEPT));
            }
        }
    }

    /// Draws first, because that may take the terminal, and the modes must be left in the order they were entered.
    fn begin_reading(&mut self, focus: LayerId) -> io::Result<KeyMode> {
        self.draw(focus)?;
        Ok(KeyMode::for_reading())
    }

    /// Takes the terminal again, if it has been given back.
    pub fn take_terminal(&mut self) -> io::Result<()> {
        if self.taken.is_some() { Ok(()) } else { self.draw(self.focus) }
    }

    /// Waits until a key can be read, and draws again whenever the size changes or the process has been suspended.
    fn wait(&mut self) -> io::Result<()> {
        loop {
            let ready = self.keyboard.wait(RESIZE_CHECK);
            let is_resized = self.taken.as_ref().is_some_and(|(shown, _)| shown.size != terminal_size());
            if is_resized || SCREEN_IS_LOST.load(Ordering::Relaxed) {
                // If a signal ended the wait, it was the one that announced this.
                self.draw(self.focus)?;
            } else if ready? {
                return Ok(());
            }
        }
    }

    fn key(&mut self) -> io::Result<Option<KeyCode>> {
        self.wait()?;
        self.keyboard.key()
    }

    /// Reads one key, in a mode for reading.
    pub fn await_key(&mut self) -> io::Result<Option<KeyCode>> {
        self.key().inspect(|_| self.mark_read())
    }

    /// Reads one character, unechoed.
    pub fn read_character(&mut self, is_bytewise: bool) -> io::Result<Option<char>> {
        let _mode = self.begin_reading(self.focus)?;
        self.wait()?;
        self.mark_read();
        self.keyboard.character(is_bytewise)
    }

    /// While we waited, the user could read every window.
    fn mark_read(&mut self) {
        self.layers.iter_mut().for_each(|(_, layer)| layer.pane.unread = 0);
    }

    /// Reads a line that is echoed and edited in a layer. `None` is Ctrl-D.
    ///
    /// The layer comes to the front only at the first key, so that a message that lies over it can be read.
    pub fn read_line(&mut self, id: LayerId, ahead: &mut TypedAhead) -> io::Result<Option<String>> {
        let _mode = self.begin_reading(id)?;
        let mut editor = Editor::new(self.pane(id).clone());
        let result = loop {
            let key = ahead.take_key().map_or_else(|| self.key(), |key| Ok(Some(KeyCode::Char(key))));
            let edit = key.map(|key| key.map_or(Edit::End, |key| editor.press(key, &self.history)));
            editor.fit(self.pane(id));
            self.raise(id);
            match edit {
                Ok(Edit::Continue) => {}
                Ok(Edit::Line(line)) => break Ok(Some(line)),
                Ok(Edit::End) => break Ok(None),
                Err(error) => break Err(error),
            }
            // Pasted text is drawn once.
            if ahead.keys().is_empty() && !self.keyboard.wait(Duration::ZERO).unwrap_or(false) {
                *self.pane(id) = editor.echo();
                self.draw(id)?;
            }
        };
        *self.pane(id) = editor.finish();
        self.mark_read();
        if let Ok(Some(line)) = &result {
            self.remember(id, line);
            if !line.trim().is_empty() && self.history.last() != Some(line) {
                self.history.push(line.clone());
            }
        }
        self.remember(id, "\n");
        self.draw(id).and(result)
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // A terminal that cannot be written needs no restoring.
        let _ = self.release();
    }
}
