//! Turns the Markdown of the help into plain lines of a given width, with numbers on its links if they are wanted.

use super::entries::{Edition, Entry, Span, spans};
use super::search::Answer;

const INDENT: &str = "    ";

pub struct Page {
    pub lines: Vec<String>,
    /// The keys that the numbers stand for, from 1.
    pub links: Vec<String>,
    edition: Edition,
    width: usize,
    numbers_links: bool,
}

fn length(text: &str) -> usize {
    text.chars().count()
}

impl Page {
    pub fn new(edition: Edition, answer: &Answer, width: usize, numbers_links: bool) -> Page {
        let mut page = Page { lines: Vec::new(), links: Vec::new(), edition, width, numbers_links };
        match answer {
            Answer::Entries(entries) => entries.iter().for_each(|entry| page.entry(entry)),
            Answer::List(introduction, keys) => {
                page.wrap(introduction, "", "");
                let rows = keys.iter().map(|&(key, entry)| vec![page.link(key), page.inline(&entry.summary(), false)]);
                let rows: Vec<_> = rows.collect();
                page.columns(&rows, "");
            }
        }
        page
    }

    fn entry(&mut self, entry: &Entry) {
        self.heading(&entry.keys.join(", "), "=");
        let mut lines = entry.body.lines().peekable();
        while let Some(first) = lines.next() {
            if first.starts_with("```") {
                let example: Vec<&str> = lines.by_ref().take_while(|&line| line != "```").collect();
                self.separate();
                self.lines.extend(example.iter().map(|line| format!("{INDENT}{line}").trim_end().to_owned()));
            } else if !first.is_empty() {
                let rest = std::iter::from_fn(|| lines.next_if(|line| !line.is_empty()));
                self.block(&std::iter::once(first).chain(rest).collect::<Vec<_>>(), entry.is_topic);
            }
        }
    }

    fn separate(&mut self) {
        if !self.lines.is_empty() {
            self.lines.push(String::new());
        }
    }

    fn heading(&mut self, text: &str, underline: &str) {
        self.separate();
        self.wrap(text, "", "");
        self.lines.push(underline.repeat(length(text).min(self.width)));
    }

    /// Lines with no empty one between them: a subheading, call patterns, a table, a list or a paragraph.
    fn block(&mut self, lines: &[&str], is_topic: bool) {
        if let Some(title) = lines[0].strip_prefix("### ") {
            let title = self.inline(title, false);
            return self.heading(&title, "-");
        }
        self.separate();
        if lines[0].starts_with(INDENT) {
            self.lines.extend(lines.iter().map(|&line| line.to_owned()));
        } else if lines[0].starts_with("| ") {
            self.table(lines, is_topic);
        } else if lines[0].starts_with("- ") {
            for item in lines.join("\n")[2..].split("\n- ") {
                let item = self.inline(&item.replace("\n  ", " "), is_topic);
                self.wrap(&item, "- ", "  ");
            }
        } else {
            let paragraph = self.inline(&lines.join(" "), lines[0].starts_with("See also: "));
            self.wrap(&paragraph, "", "");
        }
    }

    fn table(&mut self, lines: &[&str], has_links: bool) {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for line in lines {
            let cells = line.trim_start_matches("| ").trim_end_matches(" |").split(" | ").map(str::trim);
            rows.push(if line.starts_with("| --") {
                rows.iter().flatten().map(|title| "-".repeat(length(title))).collect()
            } else {
                cells.map(|cell| self.inline(&cell.replace("\\|", "|"), has_links)).collect()
            });
        }
        self.columns(&rows, "  ");
    }

    /// Aligns the cells of `rows`. The last of each is wrapped.
    fn columns(&mut self, rows: &[Vec<String>], margin: &str) {
        let width_of = |index: usize| rows.iter().filter_map(|row| row.get(index)).map(|cell| length(cell)).max();
        let widths: Vec<usize> = (0..).map_while(width_of).collect();
        for (last, others) in rows.iter().filter_map(|row| row.split_last()) {
            let start = others
                .iter()
                .zip(&widths)
                .fold(margin.to_owned(), |start, (cell, width)| format!("{start}{cell:width$}  "));
            if length(&start) > self.width * 2 / 3 {
                self.lines.push(start.trim_end().to_owned());
                self.wrap(last, INDENT, INDENT);
            } else {
                self.wrap(last, &start, &" ".repeat(length(&start)));
            }
        }
    }

    /// Text without its backquotes.
    fn inline(&mut self, text: &str, has_links: bool) -> String {
        let plain = |span| match span {
            Span::Code(key) if has_links && self.edition.entry(key).is_some() => self.link(key),
            Span::Code(text) | Span::Prose(text) => text.to_owned(),
        };
        spans(text).map(plain).collect()
    }

    fn link(&mut self, key: &str) -> String {
        if !self.numbers_links {
            return key.to_owned();
        }
        let index = self.links.iter().position(|known| known == key).unwrap_or_else(|| {
            self.links.push(key.to_owned());
            self.links.len() - 1
        });
        format!("{key}[{}]", index + 1)
    }

    /// Adds `text` in lines that start with `first` and then with `later`.
    fn wrap(&mut self, text: &str, first: &str, later: &str) {
        let mut words = text.split_whitespace();
        let mut line = format!("{first}{}", words.next().unwrap_or_default());
        for word in words {
            if length(&line) + 1 + length(word) > self.width {
                self.lines.push(std::mem::replace(&mut line, later.to_owned()));
            } else {
                line.push(' ');
            }
            line.push_str(word);
        }
        self.lines.extend(Some(line.trim_end().to_owned()).filter(|line| !line.is_empty()));
    }
}
