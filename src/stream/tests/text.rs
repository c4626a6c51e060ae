//! Decoding, positions and the input buffer.

use super::*;

/// Gives a few bytes at each read.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn samples() -> Vec<(Vec<u8>, &'static str)> {
    let text = "aé\n€😀\n\nz";
    vec![
        (text.into(), text),
        ("\u{feff}aé\r\n€😀\r\r\nz\x1a\x1a".into(), text),
        (utf16("aé\r\n€😀\n\rz\x1a", u16::to_le_bytes), text),
        (utf16("aé\r\n€😀\n\rz", u16::to_be_bytes), text),
        (utf16("\u{feff}aé\r€😀\n\nz", u16::to_le_bytes), text),
        (utf16("\u{feff}€", u16::to_be_bytes), "€"),
        (b"\xff\xfe\x00\xd8a\x00b".into(), "\u{fffd}a\u{fffd}"),
        (b"\x93caf\xe9\x94\r".into(), "“café”\n"),
        (b"caf\xe9".into(), "café"),
        (b"a\x1ab".into(), "a\x1ab"),
        (b"a\0\0\0".into(), "a\0\0\0"),
        (b"\xff".into(), "ÿ"),
        (b"".into(), ""),
    ]
}

#[test]
fn files_and_pipes_give_the_same_text_however_they_are_cut() {
    let mut bench = Bench::new();
    for (bytes, text) in samples() {
        bench.see(&bytes);
        assert_eq!(bench.rest(), text, "{bytes:x?}");
        bench.streams.seen().unwrap();
        for size in 1..6 {
            bench.streams.set_stdin(Box::new(Trickle(io::Cursor::new(bytes.clone()), size)));
            assert_eq!(bench.rest(), text, "{bytes:x?} by {size}");
        }
    }
}

#[test]
fn every_reported_position_leads_back_to_the_same_text() {
    let mut bench = Bench::new();
    for (bytes, text) in samples() {
        let name = bench.see(&bytes);
        for (index, character) in text.char_indices() {
            let position = bench.streams.position(&name).unwrap() as i64;
            bench.rest();
            bench.streams.seek(&name, Some(position)).unwrap();
            assert_eq!(bench.rest(), text[index..], "{bytes:x?} at {position}");
            bench.streams.seek(&name, Some(position)).unwrap();
            assert_eq!(bench.get(), Some(character));
        }
    }
}

#[test]
fn positions_lines_and_unget_hold_across_refills() {
    let mut bench = Bench::new();
    let name = bench.see("é€\r\n".repeat(30_000));
    for line in 1..=30_000 {
        assert_eq!([bench.get(), bench.get(), bench.get()], ['é', '€', '\n'].map(Some));
        let mut reader = bench.streams.input().unwrap();
        reader.peek_char().unwrap();
        reader.unget();
        reader.unget();
        assert_eq!((reader.line_so_far(), reader.line_ends()), ("é€", line - 1));
        assert_eq!(bench.get(), Some('\n'));
        if line % 97 == 0 {
            assert_eq!(bench.streams.position(&name).unwrap(), line * 7);
        }
    }
    assert_eq!(bench.get(), None);
    bench.streams.input().unwrap().unget();
    assert_eq!(bench.get(), None);
}

#[test]
fn a_late_byte_makes_the_whole_file_latin_1() {
    let mut bench = Bench::new();
    let text = format!("é{}", " ".repeat(200_000));
    bench.see([text.as_bytes(), b"\xe9"].concat());
    assert_eq!([bench.get(), bench.get()], [Some('Ã'), Some('©')]);
    bench.see(format!("a{}", "é".repeat(100_000)));
    assert_eq!([bench.get(), bench.get()], [Some('a'), Some('é')]);
}

#[test]
fn named_encodings_decode_and_encode() {
    for (name, byte, character) in
        [("cp437", 0xE1, 'ß'), ("CP850", 0x9B, 'ø'), ("latin-1", 0xE9, 'é'), ("koi8-r", 0xC1, 'а')]
    {
        let encoding = Encoding::from_name(name);
        let mut bench = Bench::with(&dialect::DEFAULT, encoding);
        let file = bench.see([byte]);
        assert_eq!(bench.get(), Some(character), "{name}");
        let options = OpenOptions { encoding, ..Default::default() };
        let stream = bench.streams.open_fresh(&file, Mode::Append, &options).unwrap();
        bench.streams.output_named(&stream).unwrap().write_char(character).unwrap();
        assert_eq!(number(bench.streams.output_named(&stream).unwrap().write_char('😀')), Some(17));
        bench.streams.close(&stream).unwrap();
        assert_eq!(std::fs::read(file).unwrap(), [byte, byte]);
    }
    assert_eq!(Encoding::from_name("cp1"), None);
}

#[test]
fn classic_streams_pass_every_byte_through() {
    let mut bench = Bench::with(&dialect::CLASSIC, None);
    let bytes: Vec<u8> = [0xFF, 0xFE, 13, 10].into_iter().chain(0..=255).chain([26]).collect();
    bench.see(&bytes);
    let text = bench.rest();
    assert_eq!(text.chars().count(), bytes.len());
    bench.write(&text);
    bench.streams.flush_all().unwrap();
    assert_eq!(*bench.shown.0.borrow(), bytes);
}

#[test]
fn bytes_and_characters_mix_on_a_text_stream() {
    let mut bench = Bench::new();
    bench.see("aé\r\n€".repeat(3000));
    let mut reader = bench.streams.input().unwrap();
    for _ in 0..3000 {
        assert_eq!(reader.get_char().unwrap(), Some('a'));
        for byte in [0xC3, 0xA9, 13, 10] {
            assert!(!reader.at_end().unwrap());
            assert_eq!(reader.get_byte().unwrap(), Some(byte));
        }
        assert_eq!(reader.get_char().unwrap(), Some('€'));
    }
    assert_eq!(reader.get_byte().unwrap(), None);
}

#[test]
fn a_long_clause_takes_few_fills_and_a_long_line_little_memory() {
    let mut bench = Bench::new();
    bench.see("x".repeat(4 << 20));
    let mut reader = bench.streams.input().unwrap();
    assert!(std::iter::from_fn(|| reader.fill().unwrap().then_some(())).count() < 16);
    assert_eq!(reader.buffered().len(), 4 << 20);

    bench.see("é".repeat(1 << 20) + "!?");
    let mut reader = bench.streams.input().unwrap();
    reader.skip_past('!').unwrap();
    assert_eq!(reader.column(), (1 << 20) + 1);
    assert!(reader.line_so_far().len() < 1 << 17);
    assert_eq!(reader.progress(), Some(((2 << 20) + 1, (2 << 20) + 2)));
}

#[test]
fn lines_can_be_seen_before_they_are_taken() {
    let mut bench = Bench::new();
    bench.streams.set_stdin(Box::new(Trickle(io::Cursor::new(b"one\r\n\r\ntwo".into()), 2)));
    let mut reader = bench.streams.input().unwrap();
    for line in [Some("one"), Some(""), Some("two"), None] {
        assert_eq!(reader.peek_line().unwrap(), line);
        assert_eq!(reader.at_line_end().unwrap(), line.is_none_or(str::is_empty));
        assert_eq!(reader.read_line().unwrap().as_deref(), line);
    }
}
