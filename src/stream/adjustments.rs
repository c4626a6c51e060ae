//! Changing a stream while it is open, for `set_stream/2`.

use std::rc::Rc;

use super::open::is_fresh_name;
use super::output::Buffering;
use super::table::{Direction, STDERR, STDIN, STDOUT, Stream, StreamId};
use super::{Assignment, Encoding, EndAction, StreamError, StreamResult, Streams};

pub enum Adjustment {
    Alias(String),
    Buffering(Buffering),
    Column(usize),
    Encoding(Encoding),
    EndAction(EndAction),
    FileName(Rc<str>),
    IsBinary(bool),
    IsTerminal(bool),
    /// Whether a line end is written as CR LF.
    WritesReturns(bool),
}

impl Stream {
    fn set_encoding(&mut self, encoding: Encoding) {
        self.encoding = Some(encoding);
        self.input.iter_mut().for_each(|input| input.set_encoding(encoding));
        self.output.iter_mut().for_each(|output| output.set_encoding(encoding));
    }
}

impl Streams {
    /// What concerns only output does nothing to an input.
    pub fn adjust(&mut self, name: &str, adjustment: Adjustment) -> StreamResult<()> {
        let id = self.find_open(name, Direction::Input)?;
        let stream = &mut self.table[id];
        match adjustment {
            Adjustment::Alias(alias) => return self.add_alias(id, alias),
            Adjustment::Buffering(buffering) => return stream.with_output(|output| output.set_buffering(buffering)),
            Adjustment::Column(column) => stream.set_column(column),
            Adjustment::Encoding(encoding) => stream.set_encoding(encoding),
            Adjustment::EndAction(action) => stream.properties.end_action = action,
            Adjustment::FileName(name) => stream.file_name = Some(name),
            Adjustment::IsBinary(is_binary) => {
                if is_binary || stream.encoding == Some(Encoding::Bytes) {
                    stream.set_encoding(if is_binary { Encoding::Bytes } else { self.encoding });
                }
                // A stream that takes both bytes and text goes on doing so.
                stream.properties.is_binary = stream.properties.is_binary.and(Some(is_binary));
            }
            Adjustment::IsTerminal(is_terminal) => stream.claims_terminal = Some(is_terminal),
            Adjustment::WritesReturns(on) => stream.output.iter_mut().for_each(|output| output.set_returns(on)),
        }
        Ok(())
    }

    /// An alias is taken away from the stream that had it. The only name of a stream cannot be.
    fn add_alias(&mut self, id: StreamId, alias: String) -> StreamResult<()> {
        match alias.as_str() {
            "user_input" => return self.redirect("stdin", id, Direction::Input),
            "user_output" => return self.redirect("stdout", id, Direction::Output),
            "user_error" => return self.redirect("stderr", id, Direction::Output),
            _ => {}
        }
        let is_own_name = self.by_name.get(&*alias).is_some_and(|&other| *self.table[other].name == *alias);
        if is_own_name || is_fresh_name(&alias) || self.names.is_standard(&alias) {
            return Err(StreamError::AliasInUse(alias).into());
        }
        if matches!(id, STDIN | STDOUT | STDERR) {
            self.by_name.remove(&*alias);
            self.names.assignments.insert(alias, Assignment::Name(self.table[id].name.to_string()));
        } else {
            self.names.assignments.remove(&alias);
            self.by_name.insert(alias.into(), id);
        }
        Ok(())
    }

    /// Makes a standard name lead to a stream, until that is closed.
    fn redirect(&mut self, standard: &'static str, id: StreamId, direction: Direction) -> StreamResult<()> {
        self.table[id].turn(direction)?;
        let fresh = self.by_name.iter().find(|&(name, &known)| known == id && is_fresh_name(name));
        let target = fresh.map_or(&self.table[id].name, |(name, _)| name).to_string();
        self.redirections.retain(|&(name, _)| name != standard);
        self.redirections.push((standard, id));
        self.assign(standard, Assignment::Name(target))
    }

    /// Gives the standard names that [`Self::redirect`] has led to this stream back to the process.
    pub(super) fn end_redirections(&mut self, id: StreamId) {
        for (standard, _) in self.redirections.extract_if(.., |&mut (_, target)| target == id) {
            self.names.assignments.remove(standard);
        }
    }
}
