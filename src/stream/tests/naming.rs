//! Names, the current streams, loads, captures, the flags and failures.

use super::*;

/// Fails every transfer.
struct Failing(io::ErrorKind);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_chain_of_names_shares_one_file() {
    let mut bench = Bench::new();
    let file = bench.file("out", "old text");
    bench.streams.assign("first", to("second")).unwrap();
    bench.streams.assign("second", to(&file)).unwrap();
    for name in ["first", &file, "second"] {
        bench.streams.tell(name).unwrap();
        assert_eq!(bench.streams.telling(), name);
        bench.write("x");
    }
    bench.streams.close("first").unwrap();
    assert_eq!((bench.streams.telling(), &*contents(&file)), ("stdout", "xxx"));
    bench.streams.assign("second", to("first")).unwrap();
    assert_eq!(number(bench.streams.tell("first")), Some(13));
}

#[test]
fn misuse_gets_its_number() {
    let mut bench = Bench::new();
    let (input, output, missing) = (bench.see("text"), bench.name("out"), bench.name("no/file"));
    let folder = bench.name("");
    let streams = &mut bench.streams;
    assert_eq!(number(streams.tell(&missing)), Some(36));
    assert_eq!([streams.see(&missing), streams.open(&missing), streams.see(&folder)].map(number), [Some(37); 3]);
    assert_eq!(number(streams.close(&missing)), Some(38));
    assert_eq!(number(streams.position("stdin")), Some(39));
    assert_eq!(number(streams.seek(&input, Some(-5))), Some(17));
    streams.tell(&output).unwrap();
    assert_eq!([streams.see(&output), streams.tell(&input)].map(number), [Some(41), Some(42)]);
    streams.reset_current();
    assert_eq!([streams.see(&output), streams.tell(&input)].map(number), [Some(43), Some(44)]);
    let spec =
        WindowSpec { x: 1, y: 1, width: 5, height: 5, title: String::new(), attributes: Vec::new(), screen: None };
    streams.assign("pane", Assignment::Window(spec)).unwrap();
    assert_eq!(number(streams.tell("pane")), Some(40));
}

#[test]
fn reading_and_writing_share_a_position() {
    let mut bench = Bench::new();
    let file = bench.file("both", "é\r\n1234");
    bench.streams.open(&file).unwrap();
    bench.streams.input_named(&file).unwrap().skip_past('\n').unwrap();
    bench.streams.output_named(&file).unwrap().write_str("ab").unwrap();
    assert_eq!(bench.streams.position(&file).unwrap(), 6);
    assert_eq!(bench.streams.input_named(&file).unwrap().get_char().unwrap(), Some('3'));
    bench.streams.seek(&file, None).unwrap();
    bench.streams.output_named(&file).unwrap().write_str("!").unwrap();
    bench.streams.close_all().unwrap();
    assert_eq!(contents(&file), "é\r\nab34!");
}

#[test]
fn standard_names_follow_assignments_and_recover_from_bad_ones() {
    let mut bench = Bench::new();
    let file = bench.name("out");
    bench.write("a");
    bench.streams.assign("stdout", to(&file)).unwrap();
    bench.write("b");
    bench.streams.assign("stdout", to("user")).unwrap();
    bench.write("c");
    bench.streams.assign("stderr", to(&file)).unwrap();
    bench.streams.report("stdwarn", "d").unwrap();
    bench.streams.assign("stderr", to(&bench.name("no/file"))).unwrap();
    assert_eq!(number(bench.streams.report("stderr", "e")), Some(36));
    bench.streams.report("stderr", "f").unwrap();
    bench.streams.close_all().unwrap();
    assert_eq!((&*bench.shown.text(), &*contents(&file)), ("acef", "bd"));
}

#[test]
fn fresh_names_and_aliases_end_with_their_stream() {
    let mut bench = Bench::new();
    let file = bench.file("data", "ab");
    let options = OpenOptions { aliases: vec!["data".into()], ..OpenOptions::default() };
    let streams = &mut bench.streams;
    let first = streams.open_fresh(&file, Mode::Read, &options).unwrap();
    assert_eq!(number(streams.open_fresh(&file, Mode::Read, &options)), Some(37));
    let second = streams.open_fresh(&file, Mode::Read, &OpenOptions::default()).unwrap();
    let read = [&first, "data", &second].map(|name| streams.input_named(name).unwrap().get_char().unwrap());
    assert_eq!(read, ['a', 'b', 'a'].map(Some));
    assert!(streams.is_iso_name("data") && !streams.is_iso_name(&file));
    streams.close("data").unwrap();
    assert_eq!([streams.tell(&first), streams.close("data")].map(number), [Some(38); 2]);
}

#[test]
fn loads_of_one_file_nest_and_survive_their_directives() {
    let mut bench = Bench::new();
    let file = bench.see("abc");
    bench.streams.begin_load("program", file.as_ref()).unwrap();
    assert_eq!(bench.get(), Some('a'));
    bench.streams.begin_load("program", file.as_ref()).unwrap();
    assert_eq!(bench.rest(), "abc");
    bench.streams.end_load();
    bench.streams.seen().unwrap();
    bench.streams.see("program").unwrap();
    assert_eq!(bench.get(), Some('b'));
    bench.streams.close("program").unwrap();
    bench.streams.resume_load();
    assert_eq!(bench.get(), Some('c'));
    bench.streams.begin_load_text("text", "x\r\ny");
    assert_eq!(bench.rest(), "x\ny");
    bench.streams.unwind_loads(0);
    assert_eq!((bench.streams.seeing().to_owned(), &*bench.rest()), (file, "abc"));
}

#[test]
fn captures_nest_and_keep_their_own_column() {
    let mut bench = Bench::new();
    bench.write("é\tb");
    bench.streams.begin_capture();
    bench.write("outer");
    bench.streams.begin_capture();
    bench.write("inner");
    bench.streams.told().unwrap();
    assert_eq!(bench.streams.end_capture(), "inner");
    bench.streams.output().unwrap().fresh_line().unwrap();
    bench.streams.output().unwrap().fresh_line().unwrap();
    assert_eq!(bench.streams.end_capture(), "outer\n");
    assert_eq!(bench.streams.output().unwrap().column(), 9);
}

#[test]
fn echo_and_log_copy_each_character_once() {
    let mut bench = Bench::new();
    let log = bench.name("log");
    bench.streams.set_log_file(log.as_ref()).unwrap();
    bench.streams.set_echo(true);
    bench.streams.set_logging(true);
    bench.see("ab");
    bench.get();
    bench.streams.input().unwrap().unget();
    bench.rest();
    bench.streams.begin_load_text("built in", "silent");
    bench.rest();
    bench.write("c");
    bench.streams.close_all().unwrap();
    assert_eq!((&*bench.shown.text(), &*contents(&log)), ("abc", "abc"));
}

#[test]
fn output_goes_out_before_an_error_message_and_before_a_wait() {
    let mut bench = Bench::new();
    bench.write("a");
    assert_eq!(bench.shown.text(), "");
    bench.streams.output_named("user_error").unwrap().write_str("b").unwrap();
    bench.streams.output().unwrap().go_to(3, 4).unwrap();
    bench.get();
    assert_eq!(bench.shown.text(), "ab\x1b[4;3H");
}

#[test]
fn failed_transfers_are_told_apart() {
    let mut bench = Bench::new();
    bench.streams.set_stdout(Box::new(Failing(io::ErrorKind::StorageFull))).unwrap();
    bench.write("lost");
    assert_eq!(number(bench.streams.close_all()), Some(17));
    bench.streams.set_stdout(Box::new(Failing(io::ErrorKind::BrokenPipe))).unwrap();
    bench.write("lost");
    assert!(matches!(*bench.streams.flush_all().unwrap_err(), StreamError::ClosedPipe));
    bench.streams.set_stdin(Box::new(Failing(io::ErrorKind::Interrupted)));
    assert!(matches!(*bench.streams.input().unwrap().fill().unwrap_err(), StreamError::Interrupted));
}
