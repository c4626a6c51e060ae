//! The picture of the whole screen: panes laid over each other, with their frames and titles.

use crossterm::style::ContentStyle;

use super::WindowSpec;
use super::pane::{Glyph, Pane};

/// Horizontal, vertical, and the corners from top left to bottom right.
pub(super) type FrameCharacters = [char; 6];
pub(super) const LINE_FRAME: FrameCharacters = ['─', '│', '┌', '┐', '└', '┘'];
pub(super) const ASCII_FRAME: FrameCharacters = ['-', '|', '+', '+', '+', '+'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub glyph: Glyph,
    pub style: ContentStyle,
}

/// A pane with its place and looks. Its frame lies around it, as far as it is on the screen.
pub(super) struct Layer {
    pub pane: Pane,
    left: usize,
    top: usize,
    title: String,
    /// Shown in the bottom of the frame.
    pub note: &'static str,
    style: ContentStyle,
    /// The description of a window that follows the size of the screen.
    elastic: Option<WindowSpec>,
}

impl Layer {
    /// The layer of a window that fits the screen, or is elastic and gets its place from [`Self::follow`].
    pub fn of_window(spec: &WindowSpec) -> Self {
        let (elastic, spec) =
            (spec.screen.map(|_| spec.clone()), spec.screen.map_or_else(|| spec.clone(), |meant| spec.fitted(meant)));
        let mut pane = Pane::new(spec.width as usize, spec.height as usize);
        pane.is_paging = spec.is_paging();
        let (left, top) = (spec.x as usize - 1, spec.y as usize - 1);
        Self { pane, left, top, title: spec.title.replace(['\n', '\r'], " "), note: "", style: spec.style(), elastic }
    }

    /// Gives an elastic window its place and size on this screen.
    pub fn follow(&mut self, screen: (usize, usize)) {
        if let Some(WindowSpec { x, y, width, height, .. }) = self.elastic.as_ref().map(|spec| spec.fitted(screen)) {
            (self.left, self.top) = (x as usize - 1, y as usize - 1);
            self.pane.resize(width as usize, height as usize);
        }
    }

    /// The layer behind all windows, showing what a terminal of this size would after `text`.
    pub fn backdrop((columns, lines): (usize, usize), text: &str) -> Self {
        let mut pane = Pane::new(columns, lines);
        pane.obeys_escapes = true;
        pane.write(text);
        Self { pane, left: 0, top: 0, title: String::new(), note: "", style: ContentStyle::new(), elastic: None }
    }
}

/// The part of a pane that is shown, along one axis. On a screen that has shrunk, a window moves to stay on it,
/// and if it is too large shows the part with its cursor.
struct Span {
    start: isize,
    length: usize,
    skipped: usize,
}

impl Span {
    fn new(start: usize, length: usize, cursor: usize, room: usize) -> Self {
        let length = length.min(room);
        Self { start: start.min(room - length) as isize, length, skipped: (cursor + 1).saturating_sub(length) }
    }

    fn end(&self) -> isize {
        self.start + self.length as isize
    }
}

pub(super) struct Screen {
    pub size: (usize, usize),
    pub cells: Vec<Cell>,
}

impl Screen {
    pub fn blank(size: (usize, usize)) -> Self {
        Self { size, cells: vec![Cell { glyph: Glyph::BLANK, style: ContentStyle::new() }; size.0 * size.1] }
    }

    /// Paints `layer` over what is there, and returns where its cursor is on the screen.
    pub fn paint(&mut self, layer: &Layer, frame: &FrameCharacters) -> (usize, usize) {
        let (pane, style) = (&layer.pane, layer.style);
        let (column, row) = pane.cursor();
        let across = Span::new(layer.left, pane.width, column, self.size.0);
        let down = Span::new(layer.top, pane.height(), row, self.size.1);
        let [horizontal, vertical, top_left, top_right, bottom_left, bottom_right] = frame.map(Glyph::of);
        let mut paint_row = |y, left, glyphs: &[Glyph], right| {
            self.paint_run(across.start - 1, y, &[left], style);
            self.paint_run(across.start, y, glyphs, style);
            self.paint_run(across.end(), y, &[right], style);
        };
        paint_row(down.start - 1, top_left, &edge(horizontal, across.length, &layer.title), top_right);
        for (y, glyphs) in (down.start..down.end()).zip(pane.rows.iter().skip(down.skipped)) {
            paint_row(y, vertical, &glyphs[across.skipped..][..across.length], vertical);
        }
        paint_row(down.end(), bottom_left, &edge(horizontal, across.length, layer.note), bottom_right);
        (across.start as usize + column - across.skipped, down.start as usize + row - down.skipped)
    }

    /// Paints glyphs that are all on the screen or all off it, and blanks any wide character that is cut in two.
    fn paint_run(&mut self, x: isize, y: isize, glyphs: &[Glyph], style: ContentStyle) {
        let (columns, lines) = self.size;
        let (Ok(start), Ok(y)) = (usize::try_from(x), usize::try_from(y)) else { return };
        let end = start + glyphs.len();
        if y >= lines || end > columns {
            return;
        }
        let row = &mut self.cells[y * columns..][..columns];
        for (cell, &glyph) in row[start..end].iter_mut().zip(glyphs) {
            *cell = Cell { glyph, style };
        }
        for seam in [start, end] {
            if seam > 0 && row[seam - 1].glyph.is_wide() {
                row[seam - 1].glyph = Glyph::BLANK;
            }
            if let Some(cell) = row.get_mut(seam).filter(|cell| cell.glyph == Glyph::Tail) {
                cell.glyph = Glyph::BLANK;
            }
        }
    }
}

/// The top or bottom of a frame, with as much of `label` as fits in its middle.
fn edge(line: Glyph, length: usize, label: &str) -> Vec<Glyph> {
    // A full page of one line is where a pane stops, and the pane keeps escape sequences out.
    let mut pane = Pane::new(length, 1);
    pane.is_paging = true;
    pane.write(label);
    let mut glyphs = vec![line; length];
    glyphs[(length - pane.column) / 2..][..pane.column].copy_from_slice(&pane.rows[0][..pane.column]);
    glyphs
}
