//! What the start of the first file on the command line says about the whole run. It is looked at before there is an
//! engine, so it is read here, in any encoding that keeps ASCII recognisable.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::dialect;
use crate::syntax::starts_with_tokens;

/// The first bytes of the file that `name` means as ASCII, and whether that is all of it. A pipe is never looked into,
/// since that would consume it.
fn start_of(name: &OsStr, bytes: usize) -> Option<(String, bool)> {
    let with_extension = [name, OsStr::new(".pl")].join(OsStr::new(""));
    let path = [name, &with_extension].into_iter().map(Path::new).find(|path| path.is_file())?;
    let mut start = Vec::with_capacity(bytes);
    File::open(path).and_then(|file| file.take(bytes as u64).read_to_end(&mut start)).ok()?;
    let marks = [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"];
    let text = marks.into_iter().find_map(|mark| start.strip_prefix(mark)).unwrap_or(&start);
    // In UTF-16, every other byte of such text is zero.
    let ascii =
        text.iter().filter(|&&byte| byte != 0).map(|&byte| if byte.is_ascii() { char::from(byte) } else { ' ' });
    Some((ascii.collect(), start.len() < bytes))
}

/// Whether the file starts with `#!`.
pub fn is_script(name: &OsStr) -> bool {
    start_of(name, 6).is_some_and(|(start, _)| start.starts_with("#!"))
}

/// Whether the first term of the file is `:- expects_dialect(swi).`
pub fn expects_swi(name: &OsStr) -> bool {
    let verdict = |bytes| {
        let Some((text, is_whole)) = start_of(name, bytes) else { return Some(false) };
        let text =
            if text.starts_with("#!") { text.trim_start_matches(|next| !matches!(next, '\n' | '\r')) } else { &text };
        starts_with_tokens(text, is_whole, &[":-", "expects_dialect", "(", "swi", ")", "."], &dialect::DEFAULT)
    };
    // Only comments can make the search longer.
    (10..27).step_by(4).find_map(|power| verdict(1 << power)).unwrap_or(false)
}
