//! Tests of the streams through their interface, and what those tests share.

mod naming;
mod terminal;
mod text;

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

use super::*;
use crate::dialect::{self, Policies};

/// An output that the test can look into.
#[derive(Clone, Default)]
struct Shared(Rc<RefCell<Vec<u8>>>);

impl Shared {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow()).into()
    }
}

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Streams whose standard output and error go to one buffer, and a folder for files.
struct Bench {
    streams: Streams,
    shown: Shared,
    folder: tempfile::TempDir,
}

impl Bench {
    fn new() -> Self {
        Self::with(&dialect::DEFAULT, None)
    }

    fn with(policies: &'static Policies, encoding: Option<Encoding>) -> Self {
        let (mut streams, shown) = (Streams::new(policies, encoding), Shared::default());
        streams.set_stdin(Box::new(io::empty()));
        streams.set_stdout(Box::new(shown.clone())).unwrap();
        streams.set_stderr(Box::new(shown.clone()));
        Self { streams, shown, folder: tempfile::tempdir().unwrap() }
    }

    fn name(&self, file: &str) -> String {
        self.folder.path().join(file).to_str().unwrap().into()
    }

    fn file(&self, file: &str, bytes: impl AsRef<[u8]>) -> String {
        std::fs::write(self.name(file), bytes).unwrap();
        self.name(file)
    }

    fn see(&mut self, bytes: impl AsRef<[u8]>) -> String {
        let name = self.file("input", bytes);
        self.streams.seen().unwrap();
        self.streams.see(&name).unwrap();
        name
    }

    fn write(&mut self, text: &str) {
        self.streams.output().unwrap().write_str(text).unwrap();
    }

    fn get(&mut self) -> Option<char> {
        self.streams.input().unwrap().get_char().unwrap()
    }

    fn rest(&mut self) -> String {
        std::iter::from_fn(|| self.get()).collect()
    }
}

fn number<T>(result: StreamResult<T>) -> Option<u32> {
    result.err().map(|error| error.number().value())
}

fn contents(name: &str) -> String {
    std::fs::read_to_string(name).unwrap()
}

fn to(name: &str) -> Assignment {
    Assignment::Name(name.into())
}
