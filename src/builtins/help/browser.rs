//! Shows help on `stdhelp`. A person gets a long page a screen at a time, with links to follow.

use super::entries::Edition;
use super::render::Page;
use super::search::Answer;
use crate::machine::{Machine, Result};
use crate::stream::{Assignment, Streams};

const STREAM: &str = "stdhelp";
const WIDEST: usize = 78;

pub fn show(machine: &mut Machine, answer: Answer) -> Result<()> {
    let (edition, converses) = (super::edition(machine.policies()), machine.policies().converses);
    let streams = &mut machine.streams;
    let is_typed = streams.is_terminal("stdin").unwrap_or(false);
    let mut writer = streams.output_named(STREAM)?;
    writer.fresh_line()?;
    let (size, is_window) = (writer.size().filter(|_| is_typed || writer.is_window()), writer.is_window());
    let Some((columns, rows)) = size else {
        return write_lines(streams, &Page::new(edition, &answer, WIDEST, false).lines);
    };
    let lines = Page::new(edition, &answer, width(columns), false).lines;
    // Two lines are needed for the verdict and the next prompt. What scrolls out of a terminal can be scrolled back.
    let fits = screenful(&lines, columns, rows.saturating_sub(2)).len() == lines.len();
    let is_just_printed = match is_window {
        // A window of its own hides the top level, and so has to wait until it has been read.
        true => fits && !has_own_window(streams),
        false => fits || matches!(answer, Answer::List(..)),
    };
    if converses && is_just_printed {
        return write_lines(streams, &lines);
    }
    Browser { edition, size: (columns, rows), takes_single_keys: converses }.browse(streams, answer)
}

fn width(columns: usize) -> usize {
    columns.saturating_sub(1).min(WIDEST)
}

fn has_own_window(streams: &Streams) -> bool {
    matches!(streams.assignment(STREAM), Assignment::Window(_))
}

fn write(streams: &mut Streams, text: &str) -> Result<()> {
    let text = streams.text_of(text.as_ref());
    Ok(streams.output_named(STREAM)?.write_str(&text)?)
}

fn write_lines(streams: &mut Streams, lines: &[String]) -> Result<()> {
    lines.iter().try_for_each(|line| write(streams, &format!("{line}\n")))
}

#[derive(Clone, Copy)]
struct Browser {
    edition: Edition,
    size: (usize, usize),
    /// Whether `q` and `0` need no Enter.
    takes_single_keys: bool,
}

impl Browser {
    fn browse(self, streams: &mut Streams, answer: Answer) -> Result<()> {
        let Browser { edition, size: (columns, rows), takes_single_keys } = self;
        let render = |answer: &Answer| Page::new(edition, answer, width(columns), true);
        let (mut page, mut earlier, mut shown) = (render(&answer), Vec::new(), 0);
        loop {
            let screen = screenful(&page.lines[shown..], columns, rows.saturating_sub(2));
            write_lines(streams, screen)?;
            shown += screen.len();
            let has_more = shown < page.lines.len();
            if !has_more
                && page.links.is_empty()
                && earlier.is_empty()
                && !(takes_single_keys && has_own_window(streams))
            {
                return Ok(());
            }
            let next = loop {
                let more = if has_more { "Enter for more, " } else { "" };
                write(streams, &format!("-- {more}a number or a word, .. back, q quit: "))?;
                let Some(reply) = self.read_reply(streams)? else { return leave(streams) };
                match (reply.trim(), reply.trim().parse::<usize>()) {
                    ("", _) if has_more => break None,
                    ("" | "0" | "q", _) => return leave(streams),
                    ("..", _) => match earlier.pop() {
                        Some(previous) => {
                            (page, shown) = (previous, 0);
                            break None;
                        }
                        None => break Some(Answer::about(edition, "contents")),
                    },
                    (_, Ok(number)) => {
                        match page.links.get(number.wrapping_sub(1)).and_then(|key| edition.entry(key)) {
                            Some(entry) => break Some(Answer::Entries(vec![entry])),
                            None => write(streams, &format!("This page has no link {number}.\n"))?,
                        }
                    }
                    (word, _) => break Some(Answer::about(edition, word.strip_suffix('.').unwrap_or(word))),
                }
            };
            if let Some(answer) = next {
                earlier.push(std::mem::replace(&mut page, render(&answer)));
                shown = 0;
            }
        }
    }

    /// A line that is typed, or `None` for Ctrl-D. It is read by key, so that it stays out of the history of queries.
    fn read_reply(self, streams: &mut Streams) -> Result<Option<String>> {
        if !self.takes_single_keys && streams.output_named(STREAM)?.is_window() {
            return Ok(streams.input_named(STREAM)?.read_line()?);
        }
        let mut reply = String::new();
        loop {
            match streams.read_key()? {
                Some('q' | '0') if self.takes_single_keys && reply.is_empty() => {
                    return write(streams, "\n").map(|()| None);
                }
                Some('\x08' | '\x7f') if reply.pop().is_some() => write(streams, "\x08 \x08")?,
                Some(key) if key.is_ascii_graphic() || (key == ' ' && !reply.is_empty()) => {
                    reply.push(key);
                    write(streams, &key.to_string())?;
                }
                last @ (None | Some('\n' | ' ')) => return write(streams, "\n").map(|()| last.map(|_| reply)),
                Some(_) => {}
            }
        }
    }
}

/// Takes away the help's own window, which would hide the top level.
fn leave(streams: &mut Streams) -> Result<()> {
    if has_own_window(streams) {
        streams.close(STREAM)?;
    }
    Ok(())
}

/// As many of `lines` as fit into `rows` once the long ones have wrapped, but at least one.
fn screenful(lines: &[String], columns: usize, rows: usize) -> &[String] {
    let mut used = 0;
    let fitting = lines.iter().take_while(|line| {
        used += line.chars().count().div_ceil(columns.max(1)).max(1);
        used <= rows
    });
    &lines[..fitting.count().max(1).min(lines.len())]
}
