//! The text that `format/2` is making, and its column stops.

use crate::stream::column_after;
use crate::term::{Resource, exhausted};

pub struct Page<'a> {
    pub text: &'a mut String,
    /// The most bytes that the text may have.
    limit: usize,
    /// Where in the text the present column starts, and the position in the line there.
    start: usize,
    position_at_start: usize,
    /// The position of the last column stop, from which `~+` counts. As in SWI-Prolog, it outlasts a line end.
    last_stop: usize,
    /// After a column that was too wide, the next ones are measured as if it had fitted.
    forgives_overflow: bool,
    /// The places in the present column that take padding, each with its character.
    fills: Vec<(usize, char)>,
}

impl Page<'_> {
    /// A page on the empty `text`, for an output that stands at `position` in its line.
    pub fn new(text: &mut String, position: usize, limit: usize, forgives_overflow: bool) -> Page<'_> {
        Page { text, limit, start: 0, position_at_start: position, last_stop: 0, forgives_overflow, fills: Vec::new() }
    }

    /// Gives up unless `bytes` more would fit.
    pub fn make_room(&self, bytes: usize) {
        if self.text.len().saturating_add(bytes) > self.limit {
            exhausted(Resource::Heap);
        }
    }

    pub fn repeat(&mut self, character: char, count: usize) {
        self.make_room(count.saturating_mul(character.len_utf8()));
        self.text.extend(std::iter::repeat_n(character, count));
    }

    /// `~N`
    pub fn fresh_line(&mut self) {
        if self.position() > 0 {
            self.text.push('\n');
        }
    }

    /// `~t`
    pub fn mark_fill(&mut self, character: char) {
        self.fills.push((self.text.len(), character));
    }

    /// The position in the line. A line end since the last stop has started the column afresh.
    fn position(&mut self) -> usize {
        if let Some(offset) = self.text[self.start..].rfind('\n') {
            (self.start, self.position_at_start) = (self.start + offset + 1, 0);
            self.fills.retain(|&(place, _)| place >= self.start);
        }
        column_after(self.position_at_start, &self.text[self.start..])
    }

    /// `~N+`
    pub fn stop_after(&mut self, width: usize) {
        self.stop_at(Some(self.last_stop.saturating_add(width)));
    }

    /// `~N|`: a column that is too wide already ends where it is.
    pub fn stop_at(&mut self, stop: Option<usize>) {
        let position = self.position();
        let stop = stop.filter(|&stop| stop >= position || self.forgives_overflow).unwrap_or(position);
        self.pad(stop.saturating_sub(position));
        (self.start, self.position_at_start, self.last_stop) = (self.text.len(), stop, stop);
    }

    /// Shares `padding` among the fills. What is left over goes to the last ones.
    fn pad(&mut self, padding: usize) {
        if self.fills.is_empty() {
            self.mark_fill(' ');
        }
        let fills = std::mem::take(&mut self.fills);
        let (share, first_with_more) = (padding / fills.len(), fills.len() - padding % fills.len());
        let (column, mut copied) = (self.text.split_off(self.start), 0);
        for (index, (place, character)) in fills.into_iter().enumerate() {
            self.text.push_str(&column[copied..place - self.start]);
            copied = place - self.start;
            self.repeat(character, share + usize::from(index >= first_with_more));
        }
        self.text.push_str(&column[copied..]);
    }
}
