//! Windows on a real pseudo-terminal. Each test runs the test program again as the process on that terminal.

use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::*;

const ON_TERMINAL: &str = "HUPROLOG_TEST_ON_TERMINAL";

struct Session {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
}

impl Session {
    /// Starts `program` on a terminal of 40 × 12.
    fn start(test: &str, program: fn(&mut Streams) -> StreamResult<()>) -> Self {
        if std::env::var_os(ON_TERMINAL).is_some() {
            allow_protection();
            let mut streams = Streams::new(&dialect::DEFAULT, None);
            program(&mut streams).and_then(|()| streams.close_all()).unwrap();
            std::process::exit(0);
        }
        let pair = native_pty_system().openpty(PtySize { rows: 12, cols: 40, ..Default::default() }).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "--exact", &format!("stream::tests::terminal::{test}")]);
        [(ON_TERMINAL, "1"), ("TERM", "xterm"), ("LC_ALL", "C")]
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        command.env_remove("NO_COLOR");
        let child = pair.slave.spawn_command(command).unwrap();
        let (sender, output) = channel();
        let mut reader = pair.master.try_clone_reader().unwrap();
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut block)
                && sender.send(block[..count].to_vec()).is_ok()
            {}
        });
        let keys = pair.master.take_writer().unwrap();
        Self { master: pair.master, child, keys, output, emulator: vt100::Parser::new(12, 40, 0) }
    }

    fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits until the screen shows all of `texts`.
    #[track_caller]
    fn expect(&mut self, texts: &[&str]) {
        while !texts.iter().all(|text| self.emulator.screen().contents().contains(text)) {
            let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(20)) else {
                panic!("no {texts:?} on the screen:\n{}", self.emulator.screen().contents());
            };
            self.emulator.process(&bytes);
        }
    }

    fn expect_restored(&mut self) {
        while let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(20)) {
            self.emulator.process(&bytes);
        }
        assert!(!self.emulator.screen().alternate_screen());
        let mode = self.master.get_termios().unwrap().local_flags.bits();
        assert_eq!(mode & (libc::ECHO | libc::ICANON), libc::ECHO | libc::ICANON);
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
        }
    }
}

fn show(streams: &mut Streams, name: &str, [x, y, width, height]: [i64; 4], text: &str) -> StreamResult<()> {
    let attributes = [("paging", None), ("fg", Some("red"))]
        .map(|(name, argument)| Attribute { name: name.into(), argument: argument.map(Into::into) });
    let spec = WindowSpec { x, y, width, height, title: name.into(), attributes: attributes.into(), screen: None };
    streams.assign(name, Assignment::Window(spec))?;
    streams.tell(name)?;
    streams.output()?.write_str(text)
}

#[test]
fn closing_restores_what_was_covered() {
    let mut session = Session::start("closing_restores_what_was_covered", |streams| {
        streams.output()?.clear_screen()?;
        streams.output()?.write_str("before\n")?;
        assert_eq!(number(show(streams, "wide", [2, 2, 40, 2], "")), Some(40));
        show(streams, "low", [2, 4, 11, 2], "underneath")?;
        show(streams, "top", [7, 4, 9, 2], "over")?;
        streams.read_key()?;
        streams.told()?;
        streams.output()?.write_str("behind\n")?;
        streams.read_key().map(drop)
    });
    session.expect(&["before", "+---top---+", "|unde|over     |"]);
    assert_eq!(session.emulator.screen().cell(3, 1).unwrap().fgcolor(), vt100::Color::Idx(1));
    session.press("x");
    session.expect(&["behind", "+----low----+", "|underneath |"]);
    session.press("x");
    session.expect_restored();
    assert_eq!(session.emulator.screen().contents().trim_end(), "before\nbehind");
}

#[test]
fn input_is_edited_and_pages_wait() {
    let mut session = Session::start("input_is_edited_and_pages_wait", |streams| {
        show(streams, "w", [2, 7, 10, 3], "1\n2\n3\n4\n> ")?;
        streams.see("w")?;
        loop {
            let answer = match streams.input()?.read_line() {
                Ok(Some(line)) => format!("<{line}>"),
                Ok(None) => return Ok(()),
                Err(error) => error.to_string()[..5].into(),
            };
            streams.output()?.write_str(&answer)?;
        }
    });
    session.expect(&["|1         |", "|3         |", " more "]);
    session.press(" ");
    session.expect(&["|4         |", "|>         |"]);
    session.press("acx\x7f\x1b[Dé");
    session.expect(&["|> aéc     |"]);
    session.press("\r");
    session.expect(&["<aéc>"]);
    session.press("z");
    session.expect(&["<aéc>z"]);
    session.press("\x03");
    session.expect(&["|inter"]);
    session.press("\x04");
    session.expect_restored();
    assert!(session.child.wait().unwrap().success());
}

#[test]
fn a_resize_redraws_and_a_signal_restores() {
    let mut session = Session::start("a_resize_redraws_and_a_signal_restores", |streams| {
        show(streams, "w", [30, 9, 6, 2], "corner")?;
        streams.read_key().map(drop)
    });
    session.expect(&["|corner|", "+------+"]);
    session.emulator.screen_mut().set_size(6, 20);
    session.master.resize(PtySize { rows: 6, cols: 20, ..Default::default() }).unwrap();
    session.expect(&["|corner"]);
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(session.child.process_id().unwrap() as i32, libc::SIGTERM) };
    session.expect_restored();
    assert!(!session.child.wait().unwrap().success());
}

#[test]
fn a_line_source_is_told_the_pending_line() {
    struct Parrot;
    impl LineSource for Parrot {
        fn read_line(
            &mut self,
            pending: &str,
            prompt: &str,
            _: &mut crate::stream::TypedAhead,
        ) -> io::Result<Option<String>> {
            Ok(Some(format!("[{pending}|{prompt}]")))
        }
    }
    let mut session = Session::start("a_line_source_is_told_the_pending_line", |streams| {
        streams.set_line_source(Box::new(Parrot));
        streams.set_prompt("?- ");
        streams.output()?.write_str("done\nname: ")?;
        let line = streams.input()?.read_line()?;
        let column = streams.output()?.column();
        streams.output()?.write_str(&format!("{}{column} key?", line.unwrap_or_default()))?;
        let key = streams.input()?.get_key()?;
        streams.output()?.write_str(&format!("{key:?}"))
    });
    session.expect(&["[name: |?- ]0 key?"]);
    session.press("é");
    session.expect(&["key?Some('é')"]);
    session.expect_restored();
}
