//! The file around a state's body: its header, and a way of writing it that never leaves half a file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8; 8] = b"\x89HUPL\r\n\x1a";
/// The format that is written. All earlier ones are read.
pub const VERSION: u32 = 2;
/// The system gives up on a chain of symbolic links at about this length too.
const MOST_LINKS: usize = 40;
/// The magic number, the checksum, the version and the length of the body.
const HEADER: usize = 8 + 4 + 4 + 8;

#[derive(Debug)]
pub enum Refusal {
    NotAState,
    OtherVersion(u32),
    Damaged,
    Unreadable(io::Error),
}

fn header(version: u32, body: &[u8]) -> Vec<u8> {
    let described = [&version.to_le_bytes()[..], &(body.len() as u64).to_le_bytes()].concat();
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(&described);
    checksum.update(body);
    [&MAGIC[..], &checksum.finalize().to_le_bytes(), &described].concat()
}

/// The format version and the body of a state, if its header is the one that belongs to it.
pub fn read(mut source: impl Read) -> Result<(u32, Vec<u8>), Refusal> {
    let mut take = |limit: u64| {
        let mut bytes = Vec::new();
        source.by_ref().take(limit).read_to_end(&mut bytes).map(|_| bytes).map_err(Refusal::Unreadable)
    };
    let found = take(HEADER as u64)?;
    if found.is_empty() || !found.iter().zip(MAGIC).all(|(byte, expected)| byte == expected) {
        return Err(Refusal::NotAState);
    }
    let Ok(found) = <[u8; HEADER]>::try_from(found) else { return Err(Refusal::Damaged) };
    let version = u32::from_le_bytes(std::array::from_fn(|index| found[12 + index]));
    let length = u64::from_le_bytes(std::array::from_fn(|index| found[16 + index]));
    // One byte more shows whether anything follows the body.
    let body = take(length.saturating_add(1))?;
    if header(version, &body) != found {
        return Err(Refusal::Damaged);
    }
    if (1..=VERSION).contains(&version) { Ok((version, body)) } else { Err(Refusal::OtherVersion(version)) }
}

pub enum StateFailure {
    Create(io::Error),
    Write(io::Error),
}

/// Where a chain of symbolic links from `path` ends, whether or not there is a file.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path.set_file_name(target);
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

/// A new name is on the disk only once its folder is. Some file systems cannot sync a folder, and a folder may be
/// writable but not readable. The state is in place all the same, so only a failed transfer counts.
fn sync_folder(file: &Path) -> io::Result<()> {
    let Ok(folder) = File::open(file.with_file_name(".")) else { return Ok(()) };
    folder.sync_all().or_else(|error| if error.raw_os_error() == Some(libc::EIO) { Err(error) } else { Ok(()) })
}

/// Puts a state at `path`. What was there stays until the new file is whole and on the disk.
pub fn write(path: &Path, body: &[u8]) -> Result<(), StateFailure> {
    // Renaming would replace a link, or a device, rather than write to it.
    let path = link_target(path).map_err(StateFailure::Create)?;
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(StateFailure::Create(io::Error::other("it is not a regular file")));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(StateFailure::Create(io::ErrorKind::PermissionDenied.into()));
    }
    let temporary = path.with_file_name(format!(".state-{:016x}.tmp", fastrand::u64(..)));
    let mut file = File::create_new(&temporary).map_err(StateFailure::Create)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(&header(VERSION, body)))
        .and_then(|()| file.write_all(body))
        .and_then(|()| file.sync_all())
        .map_err(StateFailure::Write)
        .and_then(|()| fs::rename(&temporary, &path).map_err(StateFailure::Create));
    if written.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    written.and_then(|()| sync_folder(&path).map_err(StateFailure::Write))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn state(version: u32) -> Vec<u8> {
        [&header(version, b"the body")[..], b"the body"].concat()
    }

    #[test]
    fn every_truncation_and_every_flipped_bit_is_noticed() {
        let whole = state(VERSION);
        assert_eq!(read(&whole[..]).unwrap(), (VERSION, b"the body".to_vec()));
        assert!(matches!(read(&[][..]), Err(Refusal::NotAState)));
        assert!(matches!(read(&[&whole[..], b"!"].concat()[..]), Err(Refusal::Damaged)));
        for length in 1..whole.len() {
            assert!(matches!(read(&whole[..length]), Err(Refusal::Damaged)), "{length} bytes");
        }
        for bit in 0..8 * whole.len() {
            let mut damaged = whole.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            match read(&damaged[..]) {
                Err(Refusal::NotAState) => assert!(bit / 8 < MAGIC.len()),
                Err(Refusal::Damaged) => assert!(bit / 8 >= MAGIC.len()),
                other => panic!("bit {bit} gives {other:?}"),
            }
        }
    }

    #[test]
    fn a_later_version_is_told_from_damage() {
        assert!(matches!(read(&state(VERSION + 1)[..]), Err(Refusal::OtherVersion(version)) if version == VERSION + 1));
    }
}
