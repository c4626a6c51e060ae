//! Named streams: files, the standard streams, text in memory, and windows.
//!
//! An engine owns one [`Streams`]. It maps names to open streams and knows the current input and output. Text is
//! read through a [`Reader`] and written through a [`Writer`], which borrow it for one operation.
//!
//! | to do this | use |
//! | --- | --- |
//! | read or write the current stream | [`Streams::input`], [`Streams::output`] |
//! | `tty` forms, ISO forms, trace and help | [`Streams::input_named`], [`Streams::output_named`] |
//! | an error or a warning | [`Streams::report`] |
//! | `consult/1` | [`Streams::begin_load`], [`Streams::resume_load`], [`Streams::end_load`] |
//! | `with_output_to/2` | [`Streams::begin_capture`], [`Streams::end_capture`] |
//! | run another program | [`Streams::release_terminal`] |
//! | leave | [`Streams::close_all`] |
//!
//! Nothing is global but the terminal's original settings, which signal handlers need.

mod adjustments;
mod decoder;
mod device;
mod encoding;
mod error;
mod headroom;
mod input;
mod names;
mod nesting;
mod open;
mod output;
mod paths;
mod properties;
mod reader;
mod select;
mod standard;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod window;
mod writer;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

pub use adjustments::Adjustment;
pub use device::LineSource;
pub use encoding::Encoding;
pub use error::{StreamError, StreamResult};
pub use input::line_ends;
pub use names::Assignment;
pub use open::{Mode, OpenOptions};
pub use output::{Buffering, column_after};
pub use properties::{EndAction, Properties, is_hu_name};
pub use reader::Reader;
pub use select::Selection;
pub use terminal::{allow_protection, protect_terminal, restore_terminal, signal_action, terminal_size};
pub use window::{Attribute, TypedAhead, WindowSpec};
pub use writer::Writer;

use names::Names;
use nesting::Nested;
use paths::TemporaryFile;
use table::{Stream, StreamId, Table};
use window::Console;

/// All the streams of one engine.
pub struct Streams {
    table: Table,
    names: Names,
    /// Open files and captures, by the name at the end of their chain. An ISO stream is here under each alias too.
    by_name: FxHashMap<Rc<str>, StreamId>,
    /// Open windows, by the name that is assigned their description.
    windows: FxHashMap<Rc<str>, StreamId>,
    /// The standard names that `set_stream/2` has led to another stream.
    redirections: Vec<(&'static str, StreamId)>,
    current_input: Selection,
    current_output: Selection,
    loads: Vec<Nested>,
    captures: Vec<Nested>,
    /// How many fresh names have been made.
    fresh_names: u64,
    /// The encoding of input, unless `open/4` names another.
    encoding: Encoding,
    /// See [`Streams::folder`].
    folder: Option<PathBuf>,
    temporary_files: Vec<TemporaryFile>,
    console: Console,
    /// See [`Streams::heed`].
    interrupted: Arc<AtomicBool>,
    /// See [`Streams::count_ends`].
    ends_in_a_row: Option<u8>,
    echo: bool,
    logging: bool,
    /// The log file, until the first text is logged. From then on it is `log`.
    log_path: Option<PathBuf>,
    log: Option<Stream>,
}
