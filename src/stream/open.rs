//! Opening, positioning and closing streams.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use super::device::{ByteSource, Sink};
use super::input::Input;
use super::names::Target;
use super::output::Output;
use super::table::{Direction, Owner, STDERR, STDIN, STDOUT, Stream, StreamId};
use super::{Assignment, Encoding, EndAction, Properties, StreamError, StreamResult, Streams, WindowSpec};

/// How a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// For reading.
    Read,
    /// For writing; created or truncated.
    Write,
    /// For writing at its end; created if missing.
    Append,
    /// For reading and writing, with one position; created if missing.
    Update,
}

/// The options of `open/4`.
#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    /// Further names for the stream, until it is closed.
    pub aliases: Vec<String>,
    /// `type(binary)` is [`Encoding::Bytes`]. `None` is the engine's default.
    pub encoding: Option<Encoding>,
    pub is_binary: bool,
    pub end_action: EndAction,
}

/// As in SWI-Prolog, with `ignores_folders` a folder is no file to write, and one to read fails only at the first read.
fn open_file(path: &Path, mode: Mode, ignores_folders: bool) -> io::Result<File> {
    let mut options = File::options();
    match mode {
        Mode::Read => options.read(true),
        Mode::Write => options.write(true).create(true).truncate(true),
        Mode::Append => options.append(true).create(true),
        Mode::Update => options.read(true).write(true).create(true).truncate(false),
    };
    let mut file = options.open(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::IsADirectory if ignores_folders => io::Error::new(io::ErrorKind::NotFound, cause),
        _ => cause,
    })?;
    let metadata = file.metadata()?;
    if metadata.is_dir() && !ignores_folders {
        return Err(io::Error::from_raw_os_error(libc::EISDIR));
    }
    if mode == Mode::Append && metadata.is_file() {
        file.seek(SeekFrom::End(0))?;
    }
    Ok(file)
}

impl Streams {
    pub(super) fn file_stream(
        &mut self,
        name: &str,
        path: &Path,
        mode: Mode,
        encoding: Option<Encoding>,
    ) -> StreamResult<Stream> {
        // The file may be open for writing under another name.
        self.table.iter_mut().filter(|stream| stream.owner == Owner::Program).try_for_each(Stream::flush)?;
        let file = Rc::new(open_file(path, mode, self.names.policies.has_iso_streams).map_err(|cause| {
            match (cause.raw_os_error(), mode) {
                (Some(libc::EMFILE | libc::ENFILE), _) => StreamError::TooManyFiles(name.into(), cause),
                (_, Mode::Read | Mode::Update) => StreamError::CannotOpen(name.into(), cause),
                (_, Mode::Write | Mode::Append) => StreamError::CannotCreate(name.into(), cause),
            }
        })?);
        let input = matches!(mode, Mode::Read | Mode::Update)
            .then(|| Input::new(ByteSource::of_file(file.clone()), encoding.unwrap_or(self.encoding)));
        let output = (mode != Mode::Read).then(|| match encoding {
            Some(encoding) => Output::new(Sink::File(file), encoding),
            None => self.new_output(Sink::File(file)),
        });
        let properties = Properties { mode: Some(mode), ..Properties::default() };
        let stream = Stream::new(name, input, output, Owner::Program);
        Ok(Stream { properties, encoding, file_name: Some(stream.name.clone()), ..stream })
    }

    fn window_stream(&mut self, name: &str, spec: &WindowSpec) -> StreamResult<Stream> {
        let display = self.display().ok_or_else(|| StreamError::NoTerminal(name.into()))?;
        let screen = super::terminal_size();
        if !spec.fits(screen) && (spec.screen.is_none() || !spec.fitted(screen).fits(screen)) {
            return Err(StreamError::WindowDoesNotFit(name.into(), screen).into());
        }
        self.table[STDOUT].flush()?;
        let mut spec = spec.clone();
        if let Some(title) = self.native(&spec.title).to_str() {
            spec.title = title.into();
        }
        let window = Rc::new(self.console.open(&spec, display).map_err(|cause| StreamError::transfer(name, cause))?);
        let encoding = if self.is_bytewise() { Encoding::Bytes } else { Encoding::Utf8 };
        let input = Input::new(ByteSource::Window(window.clone()), encoding);
        Ok(Stream::new(name, Some(input), Some(self.new_output(Sink::Window(window))), Owner::Program))
    }

    /// Opens a target that is not open yet.
    pub(super) fn open_target(&mut self, target: Target, mode: Mode) -> StreamResult<StreamId> {
        let (stream, index, name) = match target {
            Target::Process(id) => return Ok(id),
            Target::Named(name) if is_fresh_name(&name) => return Err(StreamError::NotOpen(name.to_string()).into()),
            Target::Named(name) => (self.file_stream(&name, &self.path(&name), mode, None)?, &mut self.by_name, name),
            Target::Window(name, spec) => (self.window_stream(&name, &spec)?, &mut self.windows, name),
        };
        let id = self.table.insert(stream);
        index.insert(name, id);
        Ok(id)
    }

    /// `open/1`: opens a file for reading and writing, or shows a window.
    pub fn open(&mut self, name: &str) -> StreamResult<()> {
        let target = self.names.resolve(name, Direction::Output)?;
        match self.find(&target) {
            None => self.open_target(target, Mode::Update).map(drop),
            Some(STDIN | STDOUT | STDERR) => Ok(()),
            Some(id) if self.table[id].input.is_none() => Err(StreamError::OnlyOutput(name.into()).into()),
            Some(id) if self.table[id].output.is_none() => Err(StreamError::OnlyInput(name.into()).into()),
            Some(id) => self.raise(id),
        }
    }

    pub(super) fn fresh_name(&mut self) -> Rc<str> {
        self.fresh_names += 1;
        format!("{FRESH_PREFIX}{}", self.fresh_names).into()
    }

    /// `open/3,4`: opens `file` anew and returns the fresh name of the stream. If `file` leads to a standard stream
    /// or a window, the names are assigned to that.
    pub fn open_fresh(&mut self, file: &str, mode: Mode, options: &OpenOptions) -> StreamResult<String> {
        if let Some(alias) = options.aliases.iter().find(|alias| self.is_open(alias)) {
            return Err(StreamError::AliasInUse(alias.clone()).into());
        }
        let direction = if mode == Mode::Read { Direction::Input } else { Direction::Output };
        let fresh = self.fresh_name();
        let names = options.aliases.iter().map(String::as_str).chain([&*fresh]);
        if let Target::Named(path) = self.names.resolve(file, direction)? {
            let mut stream = self.file_stream(&path, &self.path(&path), mode, options.encoding)?;
            (stream.properties.is_binary, stream.properties.end_action) = (Some(options.is_binary), options.end_action);
            let id = self.table.insert(stream);
            for name in names {
                self.names.assignments.remove(name);
                self.by_name.insert(name.into(), id);
            }
        } else {
            self.open_for(file, direction)?;
            self.names.assignments.extend(names.map(|name| (name.into(), Assignment::Name(file.into()))));
        }
        Ok(fresh.to_string())
    }

    /// Whether `name` was made by [`Self::open_fresh`], open or not, or is a live alias or `user_input`: the names
    /// that make `read/2` the ISO predicate.
    pub fn is_iso_name(&self, name: &str) -> bool {
        let is_alias = || self.by_name.get(name).is_some_and(|&id| *self.table[id].name != *name);
        self.names.policies.has_library
            && (matches!(name, "user_input" | "current_input") || is_fresh_name(name) || is_alias())
    }

    /// `close/1`. A current stream goes back to `stdin` or `stdout`. The process's own streams, a file that is
    /// being loaded and a capture stay open.
    pub fn close(&mut self, name: &str) -> StreamResult<()> {
        if name == "user" {
            return Ok(());
        }
        match self.find_open(name, Direction::Input)? {
            STDIN | STDOUT | STDERR => Ok(()),
            id => self.close_stream(id),
        }
    }

    /// `seen/0`.
    pub fn seen(&mut self) -> StreamResult<()> {
        self.close_current(Direction::Input)
    }

    /// `told/0`.
    pub fn told(&mut self) -> StreamResult<()> {
        self.close_current(Direction::Output)
    }

    fn close_current(&mut self, direction: Direction) -> StreamResult<()> {
        let id = self.selected(direction);
        self.deselect(direction);
        id.map_or(Ok(()), |id| self.close_stream(id))
    }

    pub(super) fn close_stream(&mut self, id: StreamId) -> StreamResult<()> {
        if self.table[id].owner == Owner::System {
            self.deselect_stream(id);
            return Ok(());
        }
        self.remove(id).flush()
    }

    fn deselect_stream(&mut self, id: StreamId) {
        for direction in [Direction::Input, Direction::Output] {
            if self.selection(direction).id == Some(id) {
                self.deselect(direction);
            }
        }
    }

    /// Takes a stream out of the table, and its number out of everything that holds it.
    pub(super) fn remove(&mut self, id: StreamId) -> Stream {
        self.deselect_stream(id);
        self.end_redirections(id);
        self.by_name.retain(|_, known| *known != id);
        self.windows.retain(|_, known| *known != id);
        self.table.remove(id)
    }

    /// Flushes and closes everything, undoes all assignments and puts the terminal back. Call it on every way out:
    /// dropping the streams does the same, but cannot report a failed write. The process's streams stay usable.
    pub fn close_all(&mut self) -> StreamResult<()> {
        let flushed = self.flush_all();
        self.unwind_loads(0);
        self.unwind_captures(0);
        while let Some(&id) = self.by_name.values().chain(self.windows.values()).next() {
            self.remove(id);
        }
        self.names.assignments.clear();
        self.temporary_files.clear();
        self.reset_current();
        flushed
    }

    fn seekable(&mut self, name: &str) -> StreamResult<&mut Stream> {
        let id = self.find_open(name, Direction::Input)?;
        if matches!(id, STDIN | STDOUT | STDERR) || self.table[id].regular_file().is_none() {
            return Err(StreamError::NotSeekable(name.into()).into());
        }
        Ok(&mut self.table[id])
    }

    /// `seek/2` with a variable: the byte offset in an open file.
    pub fn position(&mut self, name: &str) -> StreamResult<u64> {
        self.seekable(name)?.position()
    }

    /// `seek/2`: goes to a byte offset, counted back from the end if it is negative, or to the end for `None`.
    /// An offset before the start is error 17.
    pub fn seek(&mut self, name: &str, offset: Option<i64>) -> StreamResult<()> {
        let place = match offset {
            Some(offset @ 0..) => SeekFrom::Start(offset as u64),
            _ => SeekFrom::End(offset.unwrap_or(0)),
        };
        self.seekable(name)?.seek(place).map(drop)
    }

    /// Goes to a byte offset that so many line ends come before.
    pub fn go_back(&mut self, name: &str, offset: u64, line_ends: u64) -> StreamResult<()> {
        let stream = self.seekable(name)?;
        stream.seek(SeekFrom::Start(offset))?;
        stream.input.iter_mut().for_each(|input| input.line_ends = line_ends);
        Ok(())
    }
}

const FRESH_PREFIX: &str = "$stream_";

pub(super) fn is_fresh_name(name: &str) -> bool {
    name.strip_prefix(FRESH_PREFIX).is_some_and(|number| number.parse::<u64>().is_ok())
}
