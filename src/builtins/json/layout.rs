//! From a term to JSON text, laid out as SWI-Prolog does, without recursion.
//!
//! An array or an object stands on one line if an estimate of its length fits the width, and else has a line for each
//! of its members.

use std::borrow::Cow;

use super::{DEEPEST, Vocabulary};
use crate::builtins::channel::heed_interrupt;
use crate::builtins::options::Setting;
use crate::builtins::output::append_term;
use crate::builtins::text::strings::proper_text;
use crate::builtins::text::{append, constant_text};
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Result};
use crate::stream::column_after;
use crate::syntax::WriteOptions;
use crate::term::{Cyclic, ListEnd, Number, Term, atoms};

/// The options of `json_write/3`.
pub struct Layout {
    /// Zero stands for no limit.
    width: usize,
    indent: usize,
    step: usize,
    tab: usize,
    writes_unknown: bool,
}

impl Layout {
    pub fn of(machine: &Machine, settings: &[Setting]) -> Result<Layout> {
        let mut layout = Layout { width: 72, indent: 0, step: 2, tab: 8, writes_unknown: false };
        for setting in settings {
            let at_least = |least, kind| {
                let value = setting.value.as_small().filter(|&value| value >= least);
                value.map(|value| value as usize).ok_or_else(|| Error::wrong_type(kind, setting.value))
            };
            match setting.name.as_str() {
                "width" => layout.width = at_least(0, "nonneg")?,
                "indent" => layout.indent = at_least(0, "nonneg")?,
                "step" => layout.step = at_least(1, "positive_integer")?,
                "tab" => layout.tab = at_least(1, "positive_integer")?,
                "serialize_unknown" => layout.writes_unknown = setting.boolean(machine)?,
                _ => {}
            }
        }
        Ok(layout)
    }
}

/// What a term is written as.
enum Shape<'a> {
    /// A number, `true`, `false` or `null`.
    Bare(Cow<'a, str>),
    /// A string, and the number of characters that it counts for beyond its own.
    Quoted(Cow<'a, str>, usize),
    Container(Members),
}

/// The members of an array or an object that are still to come.
#[derive(Clone, Copy)]
struct Members {
    is_object: bool,
    list: Term,
}

/// An array or an object whose closing bracket is still to be written.
struct Open {
    members: Members,
    is_empty_so_far: bool,
    is_on_one_line: bool,
    indent: usize,
}

pub struct Composer<'a> {
    machine: &'a Machine,
    words: &'a Vocabulary,
    layout: &'a Layout,
    text: String,
    column: usize,
}

impl<'a> Composer<'a> {
    /// A composer for text that will start in `column`.
    pub fn new(machine: &'a Machine, words: &'a Vocabulary, layout: &'a Layout, column: usize) -> Composer<'a> {
        Composer { machine, words, layout, text: String::new(), column }
    }

    pub fn compose(mut self, term: Term) -> Result<String> {
        if self.machine.store.is_cyclic(term) {
            return Err(Cyclic.into());
        }
        let mut open = Vec::from_iter(self.begin_value(term, self.layout.indent, self.layout.width == 0)?);
        while let Some(container) = open.last_mut() {
            heed_interrupt(self.machine)?;
            let Some((key, value)) = self.next_member(&mut container.members)? else {
                self.close(container);
                open.pop();
                continue;
            };
            let indent = self.begin_member(container, key);
            let is_on_one_line = container.is_on_one_line;
            open.extend(self.begin_value(value, indent, is_on_one_line)?);
            if open.len() > DEEPEST {
                let error = Error::new(ErrorNumber::CyclicTerm, Formal::Representation("json_nesting"));
                return Err(error.with_note("arrays and objects may nest 10,000 deep"));
            }
        }
        Ok(self.text)
    }

    fn shape(&self, term: Term) -> Result<Shape<'a>> {
        let (machine, store) = (self.machine, &self.machine.store);
        let unfit = || Error::wrong_type("json_term", term);
        if term.is_unbound() {
            return Err(Error::instantiation());
        }
        if let Some(number) = term.as_number() {
            let is_special = matches!(number, Number::Real(real) if !real.is_finite());
            return if is_special { Err(unfit()) } else { constant_text(machine, term).map(Shape::Bare) };
        }
        if let Some([list]) = store.arguments_of(term, self.words.object) {
            return match store.walk_list(list, |_| {}) {
                ListEnd::Nil => Ok(Shape::Container(Members { is_object: true, list })),
                end => Err(machine.not_a_list(list, end)),
            };
        }
        if store.walk_list(term, |_| {}) == ListEnd::Nil {
            return Ok(Shape::Container(Members { is_object: false, list: term }));
        }
        if let Some(&(name, _)) = self.words.constants.iter().find(|(_, constant)| machine.unifiable(term, *constant)) {
            return Ok(Shape::Bare(name.into()));
        }
        if let Some(text) = store.text_of(term) {
            return Ok(Shape::Quoted(text.into(), r#""""#.len()));
        }
        let (mut text, options) = (String::new(), machine.write_options());
        match store.arguments_of(term, atoms::HASH) {
            Some([inner]) => {
                append_term(machine, &mut text, inner, &options)?;
                Ok(Shape::Quoted(text.into(), r##""#()""##.len()))
            }
            None if self.layout.writes_unknown => {
                append_term(machine, &mut text, term, &WriteOptions { quoted: true, ..options })?;
                Ok(Shape::Quoted(text.into(), r#""""#.len()))
            }
            None => Err(unfit()),
        }
    }

    /// Takes the next member, which in an object has a key.
    fn next_member(&self, members: &mut Members) -> Result<Option<(Option<Cow<'a, str>>, Term)>> {
        let (machine, store) = (self.machine, &self.machine.store);
        let Some([member, rest]) = store.arguments_of(members.list, atoms::DOT) else { return Ok(None) };
        members.list = rest;
        if !members.is_object {
            return Ok(Some((None, member)));
        }
        let pair = store.arguments_of(member, atoms::UNIFY).or_else(|| store.arguments_of(member, atoms::MINUS));
        let applied = || {
            let compound = store.as_compound(member).filter(|compound| compound.arity() == 1)?;
            Some([compound.name().into(), compound.argument(0)])
        };
        let [key, value] = pair.or_else(applied).ok_or_else(|| Error::wrong_type("pair", member))?;
        let text = store.text_of(key).map(Cow::from).or_else(|| proper_text(machine, key).ok());
        Ok(Some((Some(text.ok_or_else(|| Error::wrong_type("text", key))?), value)))
    }

    /// Whether SWI-Prolog's estimate of the length of a container is at most `room`.
    fn fits(&self, members: Members, room: usize) -> Result<bool> {
        let (mut length, mut waiting) = (0, vec![members]);
        while let Some(mut members) = waiting.pop() {
            heed_interrupt(self.machine)?;
            // A member counts for two more characters: the brackets, or the comma and blank before it.
            length += if self.machine.store.resolve(members.list) == Term::NIL { 2 } else { 0 };
            while length <= room
                && let Some((key, value)) = self.next_member(&mut members)?
            {
                length += 2 + key.map_or(0, |key| key.chars().count() + r#""": "#.len());
                match self.shape(value)? {
                    Shape::Bare(text) => length += text.len(),
                    Shape::Quoted(text, more) => length += text.chars().count() + more,
                    Shape::Container(inner) => waiting.push(inner),
                }
            }
            if length > room {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Writes a simple value, or the opening bracket of a container.
    fn begin_value(&mut self, term: Term, indent: usize, is_on_one_line: bool) -> Result<Option<Open>> {
        match self.shape(term)? {
            Shape::Bare(text) => self.put(&text),
            Shape::Quoted(text, _) => self.put_string(&text),
            Shape::Container(members) => {
                if self.column != 0 && self.column != indent {
                    self.put(" ");
                }
                self.put(if members.is_object { "{" } else { "[" });
                let is_on_one_line = is_on_one_line || self.fits(members, self.layout.width.saturating_sub(indent))?;
                return Ok(Some(Open { members, is_empty_so_far: true, is_on_one_line, indent }));
            }
        }
        Ok(None)
    }

    /// Writes what comes before the value of a member, and returns the indentation of that.
    fn begin_member(&mut self, container: &mut Open, key: Option<Cow<str>>) -> usize {
        if !std::mem::take(&mut container.is_empty_so_far) {
            self.put(if container.is_on_one_line { ", " } else { "," });
        }
        let mut indent = container.indent;
        if !container.is_on_one_line {
            indent = indent.saturating_add(self.layout.step);
            self.new_line(indent);
        }
        if let Some(key) = key {
            self.put_string(&key);
            self.put(":");
        }
        indent
    }

    fn close(&mut self, container: &Open) {
        if !container.is_on_one_line {
            self.new_line(container.indent);
        } else if !container.members.is_object && !container.is_empty_so_far {
            self.put(" ");
        }
        self.put(if container.members.is_object { "}" } else { "]" });
    }

    fn new_line(&mut self, indent: usize) {
        self.put("\n");
        (0..indent / self.layout.tab).for_each(|_| self.put("\t"));
        (0..indent % self.layout.tab).for_each(|_| self.put(" "));
    }

    fn put_string(&mut self, text: &str) {
        self.put("\"");
        let mut written = 0;
        for (place, byte) in text.bytes().enumerate() {
            let escape: Cow<str> = match byte {
                b'"' => r#"\""#.into(),
                b'\\' => r"\\".into(),
                // Inside an HTML page, `</script>` would end the script that holds the string.
                b'/' if text[..place].ends_with('<') => r"\/".into(),
                0x8 => r"\b".into(),
                0xc => r"\f".into(),
                b'\n' => r"\n".into(),
                b'\r' => r"\r".into(),
                b'\t' => r"\t".into(),
                ..b' ' => format!(r"\u{byte:04x}").into(),
                _ => continue,
            };
            self.put(&text[written..place]);
            self.put(&escape);
            written = place + 1;
        }
        self.put(&text[written..]);
        self.put("\"");
    }

    fn put(&mut self, text: &str) {
        append(self.machine, &mut self.text, text);
        self.column = column_after(self.column, text);
    }
}
