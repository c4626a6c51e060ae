//! From the text of an atom to a path and back, the working folder, and temporary files.
//!
//! Each engine has its own working folder. The process's stays as it is, since other engines and the program that
//! embeds them depend on it.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use super::Streams;
use super::encoding::narrow;

/// A file that is deleted, if it exists, when this is dropped.
pub(super) struct TemporaryFile(PathBuf);

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        // The program need not have made the file, and may have deleted it.
        let _ = std::fs::remove_file(&self.0);
    }
}

impl Streams {
    /// The text of an atom as the operating system takes it. In the classic dialect its characters are bytes.
    pub fn native(&self, text: &str) -> OsString {
        if !self.is_bytewise() {
            return text.into();
        }
        let mut bytes = Vec::new();
        narrow(text, &mut bytes);
        OsString::from_vec(bytes)
    }

    /// The text of the atom that stands for a name or value from the system: the reverse of [`Self::native`].
    pub fn text_of(&self, native: &OsStr) -> String {
        match native.to_str() {
            Some(text) if !self.is_bytewise() => text.into(),
            _ => native.as_encoded_bytes().iter().copied().map(char::from).collect(),
        }
    }

    /// The path by which the process reaches the file that a program calls `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        match &self.folder {
            Some(folder) if !name.is_empty() => folder.join(self.native(name)),
            _ => self.native(name).into(),
        }
    }

    /// The working folder, unless it is still that of the process.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Makes an absolute path the working folder.
    pub fn set_folder(&mut self, folder: PathBuf) {
        self.folder = Some(folder);
    }

    /// Has the file deleted when all streams are closed or dropped.
    pub fn delete_at_end(&mut self, file: PathBuf) {
        self.temporary_files.push(TemporaryFile(file));
    }
}
