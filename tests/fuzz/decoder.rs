//! Any bytes in a file give the text that a plain model of the rules gives, and a pipe gives the same text however its
//! bytes arrive.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use fastrand::Rng;

use super::mutation::mutate;
use super::{Checked, Dialect, Pieces, Verdict, builder, fuzz, output_of, quoted};

const SAMPLES: &[&str] =
    &["a.\nb.\n", "café(“5 €”).\r\nß.\r\n\x1a", "\u{feff}😀\r\r\n日本\n\r", "\u{feff}é\r", "ab", ""];
const WORDS: &[&[u8]] = &[
    b"\r",
    b"\n",
    b"\r\n",
    b"\r\0",
    b"\0\n",
    b"\0",
    b"\x1a",
    b"\x1a\0",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"\xfe\xff",
    b"\xc3",
    b"\xc3\xa9",
    b"\xe2\x82",
    b"\xf0\x9f\x98\x80",
    b"\xed\xa0\x80",
    b"\xc0\x80",
    b"\x3d\xd8",
    b"\xde\x00",
    b"\x81",
    b"a",
];

const PROGRAM: &str = "copy :- repeat, get_code(Code), ( Code < 0 -> ! ; write(Code), nl, fail ).";

fn western(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

/// UTF-8, with stray bytes as Windows-1252.
fn lenient(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &western(chunk.invalid())).collect()
}

fn utf16(bytes: &[u8], order: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let text = String::from_utf16_lossy(&pairs.iter().map(|&pair| order(pair)).collect::<Vec<_>>());
    if matches!(odd, [] | [0x1a]) { text } else { text + "\u{fffd}" }
}

fn model(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => lenient(rest),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).unwrap_or_else(|_| western(bytes)),
    };
    text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n")
}

fn case(random: &mut Rng, file: &Path) -> Checked {
    let mut sample = SAMPLES[random.usize(..SAMPLES.len())].to_owned();
    if random.u8(..100) == 0 {
        // What follows then lies across the end of a buffer.
        sample.insert_str(0, &"x".repeat((1 << random.u8(12..=16)) - random.usize(..8)));
    }
    let sample = match random.u8(..5) {
        0 => sample.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => sample.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => WINDOWS_1252.encode(&sample).0.into_owned(),
        _ => sample.into_bytes(),
    };
    let (head, tail) = sample.split_at(sample.len().saturating_sub(64));
    let bytes = [head, &mutate(random, tail, WORDS)].concat();
    let blame = |problem| format!("{} bytes, then \"{}\": {problem}", head.len(), bytes[head.len()..].escape_ascii());
    let text = |builder, goal: &str| {
        let codes = output_of(builder, PROGRAM, goal).map_err(blame)?;
        Ok::<String, String>(codes.lines().map(|code| char::from_u32(code.parse().unwrap()).unwrap()).collect())
    };
    let agree = |what, found: &str, expected: &str| {
        let short = |text: &str| text.trim_start_matches('x').to_owned();
        (found == expected)
            .then_some(())
            .ok_or_else(|| blame(format!("{what} gives {:?}, not {:?}", short(found), short(expected))))
    };
    fs::write(file, &bytes).unwrap();
    let builder = || builder(Dialect::Default);
    agree("a file", &text(builder(), &format!("see({}), copy", quoted(file)))?, &model(&bytes))?;
    let whole = text(builder().input(Cursor::new(bytes.clone())), "copy")?;
    agree("a pipe in pieces", &text(builder().input(Pieces::new(&bytes, random)), "copy")?, &whole)?;
    Ok(Verdict::Accepted)
}

#[test]
fn decoder() {
    let folder = tempfile::tempdir().unwrap();
    fuzz("decoder", 800, |random| case(random, &folder.path().join("text")));
}
