//! The process's own streams and what replaces them, the terminal, and the `echo` and `log` flags.

use std::cell::RefMut;
use std::ffi::CString;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::device::{ByteSource, Sink};
use super::input::Input;
use super::names::Names;
use super::output::Output;
use super::table::{Owner, STDERR, STDIN, STDOUT, Stream, Table};
use super::window::{Console, Prompts};
use super::{Encoding, EndAction, LineSource, Mode, Selection, StreamError, StreamResult, Streams};
use crate::dialect::Policies;

/// A descriptor of our own for a standard stream, which bypasses the standard library's buffers and locks.
fn duplicate(stream: impl AsFd) -> Option<Rc<File>> {
    stream.as_fd().try_clone_to_owned().ok().map(|descriptor| Rc::new(descriptor.into()))
}

fn process_input(console: &Console, encoding: Encoding) -> Input {
    let Some(file) = duplicate(io::stdin()) else {
        return Input::new(ByteSource::Custom(Box::new(io::stdin())), encoding);
    };
    if file.is_terminal() {
        console.set_keyboard(file);
        // A terminal types in the encoding that it shows, whatever the files are in.
        let encoding = if encoding == Encoding::Bytes { encoding } else { Encoding::Utf8 };
        return Input::new(ByteSource::Console(console.clone()), encoding);
    }
    let mut input = Input::new(ByteSource::of_file(file.clone()), encoding);
    input.restart_at((&*file).stream_position().unwrap_or(0));
    input
}

fn process_sink(console: &Console, stream: impl AsFd + Write + 'static) -> Sink {
    match duplicate(&stream) {
        Some(file) if file.is_terminal() => Sink::Console(console.clone(), file),
        Some(file) => Sink::File(file),
        None => Sink::Custom(Box::new(stream)),
    }
}

impl Streams {
    /// Streams on the process's standard input, output and error.
    ///
    /// `encoding` is that of all input, if one was asked for.
    pub fn new(policies: &'static Policies, encoding: Option<Encoding>) -> Self {
        let mut streams = Self {
            table: Table::default(),
            names: Names { assignments: Default::default(), policies },
            by_name: Default::default(),
            windows: Default::default(),
            redirections: Vec::new(),
            current_input: Selection::unresolved("stdin"),
            current_output: Selection::unresolved("stdout"),
            loads: Vec::new(),
            captures: Vec::new(),
            fresh_names: 0,
            encoding: encoding.unwrap_or(if policies.text_is_bytes { Encoding::Bytes } else { Encoding::Detect }),
            folder: None,
            temporary_files: Vec::new(),
            console: Console::default(),
            interrupted: Arc::default(),
            ends_in_a_row: None,
            echo: false,
            logging: false,
            log_path: None,
            log: None,
        };
        let input = process_input(&streams.console, streams.encoding);
        let output = streams.new_output(process_sink(&streams.console, io::stdout()));
        let error = streams.new_output(process_sink(&streams.console, io::stderr())).unbuffered();
        streams.table.insert(Stream::new("stdin", Some(input), None, Owner::System));
        streams.table.insert(Stream::new("stdout", None, Some(output), Owner::System));
        streams.table.insert(Stream::new("stderr", None, Some(error), Owner::System));
        streams.table[STDIN].properties.end_action = EndAction::Reset;
        streams
    }

    /// Ends any wait for a pipe once `interrupted` is set.
    pub fn heed(&mut self, interrupted: Arc<AtomicBool>) {
        self.interrupted = interrupted;
    }

    /// Whether the characters of text in this engine stand for bytes.
    pub(super) fn is_bytewise(&self) -> bool {
        self.encoding == Encoding::Bytes
    }

    pub(super) fn new_output(&self, sink: Sink) -> Output {
        Output::new(sink, if self.is_bytewise() { Encoding::Bytes } else { Encoding::Utf8 })
    }

    /// Reads standard input from `reader` from now on.
    pub fn set_stdin(&mut self, reader: Box<dyn Read>) {
        self.table[STDIN].input = Some(Input::new(ByteSource::Custom(reader), self.encoding));
    }

    /// Sends standard output to `writer` from now on. It is buffered: see [`Self::flush_all`].
    pub fn set_stdout(&mut self, writer: Box<dyn Write>) -> StreamResult<()> {
        let flushed = self.table[STDOUT].flush();
        self.table[STDOUT].output = Some(self.new_output(Sink::Custom(writer)));
        flushed
    }

    /// Sends standard error to `writer` from now on.
    pub fn set_stderr(&mut self, writer: Box<dyn Write>) {
        self.table[STDERR].output = Some(self.new_output(Sink::Custom(writer)).unbuffered());
    }

    /// Takes the lines of standard input from `source` whenever it is a terminal and no window is open.
    pub fn set_line_source(&mut self, source: Box<dyn LineSource>) {
        self.console.set_line_source(source);
    }

    /// Sets the prompt that the line source is given, until it is set again. Where
    /// [`Reader::has_line_source`](super::Reader::has_line_source) is false, write the prompt instead.
    pub fn set_prompt(&mut self, prompt: &str) {
        self.console.set_prompt(prompt);
    }

    /// What is shown when the program itself reads a line from the terminal.
    pub fn program_prompts(&self) -> RefMut<'_, Prompts> {
        self.console.program_prompts()
    }

    /// While this is on, reads that meet the end of standard input are counted, and one that follows two such reads
    /// in a row is [`StreamError::Exhausted`]. That ends a user's top level which ignores the end.
    pub fn count_ends(&mut self, on: bool) {
        self.ends_in_a_row = on.then(|| self.ends_in_a_row.unwrap_or(0));
    }

    /// Whether [`Self::count_ends`] has seen two ends in a row.
    pub fn input_is_exhausted(&self) -> bool {
        self.ends_in_a_row.is_some_and(|ends| ends >= 2)
    }

    /// The terminal that windows can be drawn on.
    pub(super) fn display(&self) -> Option<Rc<File>> {
        let can_address_cursor = || std::env::var_os("TERM").is_some_and(|name| !name.is_empty() && name != "dumb");
        match (&self.table[STDIN].input.as_ref()?.source, &self.table[STDOUT].output.as_ref()?.sink) {
            (ByteSource::Console(_), Sink::Console(_, file)) if can_address_cursor() => Some(file.clone()),
            _ => None,
        }
    }

    /// `window/0`: whether windows can be opened.
    pub fn has_windows(&self) -> bool {
        self.display().is_some()
    }

    /// Whether standard output and error both go to the terminal.
    pub(super) fn shares_terminal(&self) -> bool {
        [STDOUT, STDERR].iter().all(|&id| matches!(self.table[id].output, Some(Output { sink: Sink::Console(..), .. })))
    }

    /// The echo of a typed line has moved the terminal's cursor.
    pub(super) fn note_typed_line(&mut self) {
        for id in [STDOUT, STDERR] {
            if let Some(output @ Output { sink: Sink::Console(..), .. }) = &mut self.table[id].output {
                output.column = self.console.pending_line().chars().count();
            }
        }
    }

    /// Waits for one key at the terminal, unechoed, and leaves buffered input alone: for the tracer and the pager.
    /// Enter is 10. `None` is Ctrl-D, or that the process's input is no terminal.
    pub fn read_key(&mut self) -> StreamResult<Option<char>> {
        if !matches!(self.table[STDIN].input, Some(Input { source: ByteSource::Console(_), .. })) {
            return self.flush_all().map(|()| None);
        }
        // The echo goes off before the question appears, or a quick answer would be shown.
        let _mode = self.console.plain_key_mode();
        self.flush_all()?;
        self.console.read_key(self.is_bytewise()).map_err(|cause| StreamError::transfer("stdin", cause))
    }

    /// The keys that have been typed at the terminal and not used yet, unechoed. They stay for the next read, until
    /// [`Self::drop_keys`]. With `waits`, all output is flushed and there is at least one. Ctrl-C is a key during
    /// the wait, and `is_stopped` says whether it has come as a signal just before.
    pub fn peek_keys(&mut self, waits: bool, is_stopped: impl Fn() -> bool) -> StreamResult<String> {
        if waits {
            self.flush_all()?;
        }
        self.console.peek_keys(waits, is_stopped).map_err(|cause| StreamError::transfer("stdin", cause))
    }

    pub fn drop_keys(&mut self, count: usize) {
        self.console.drop_keys(count);
    }

    /// Keeps the terminal from echoing keys for as long as the result lives.
    pub fn hide_keys(&self) -> impl Sized + use<> {
        self.console.editor_mode()
    }

    /// Flushes all output and hands the terminal over as it was found, before another program runs.
    /// Windows come back when one is next used.
    pub fn release_terminal(&mut self) -> StreamResult<()> {
        let flushed = self.flush_all();
        flushed.and(self.console.release().map_err(|cause| StreamError::transfer("stdout", cause)))
    }

    /// Flushes every output and the log, and returns the first failure.
    pub fn flush_all(&mut self) -> StreamResult<()> {
        let mut result = Ok(());
        for stream in self.table.iter_mut().chain(&mut self.log) {
            result = result.and(stream.flush());
        }
        result
    }

    /// Writes a message to a standard stream such as `stderr` or `stdwarn`. If that fails, the message goes to the
    /// process's own standard error, and the failure is returned.
    pub fn report(&mut self, name: &str, message: &str) -> StreamResult<()> {
        let earlier = self.table[STDOUT].flush();
        let result = self.output_named(name).and_then(|mut writer| writer.write_str(message));
        if result.as_ref().is_err_and(|error| !matches!(**error, StreamError::Interrupted)) {
            // There is nowhere left to say that this failed too.
            let _ = self.table[STDERR].with_output(|output| output.write_str(message));
        }
        earlier.and(result)
    }

    /// The `echo` flag: whether what is consumed from any input but text in memory is copied to `stdout`.
    pub fn echo(&self) -> bool {
        self.echo
    }

    /// Sets the `echo` flag.
    pub fn set_echo(&mut self, on: bool) {
        self.echo = on;
    }

    /// The `log` flag: whether all input and output but text in memory is copied to the log file, if there is one.
    pub fn logging(&self) -> bool {
        self.logging
    }

    /// Sets the `log` flag.
    pub fn set_logging(&mut self, on: bool) {
        self.logging = on;
    }

    /// Names the log file. It is opened when there is something to log, and is only ever added to. A name
    /// that is plainly of no use is an error now, before the session starts.
    pub fn set_log_file(&mut self, path: &Path) -> StreamResult<()> {
        check_writable(path).map_err(|cause| StreamError::CannotCreate(path.to_string_lossy().into(), cause))?;
        self.log_path = Some(path.into());
        Ok(())
    }

    pub(super) fn write_log(&mut self, text: &str) -> StreamResult<()> {
        // A file that cannot be opened is an error once, so that the message about it is not logged in turn.
        if let Some(path) = self.log_path.take_if(|_| self.logging && !text.is_empty()) {
            self.log = Some(self.file_stream(&path.to_string_lossy(), &path, Mode::Append, None)?);
        }
        match &mut self.log {
            Some(log) if self.logging => log.with_output(|output| output.write_str(text)),
            _ => Ok(()),
        }
    }
}

/// Whether the file may be written or, if it does not exist, made. This touches nothing.
fn check_writable(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Err(io::Error::from_raw_os_error(libc::EISDIR));
    }
    let target = if path.exists() { path.into() } else { std::path::absolute(path)?.with_file_name(".") };
    let target = CString::new(target.as_os_str().as_bytes())?;
    // SAFETY: the argument is a valid C string.
    if unsafe { libc::access(target.as_ptr(), libc::W_OK) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
