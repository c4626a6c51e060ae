//! The help as a person uses it, on a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

const ROWS: u16 = 24;
const COLUMNS: u16 = 80;
/// A screen that takes this long to appear never will.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    parser: vt100::Parser,
    output: Receiver<Vec<u8>>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    fn running(goal: &str) -> Terminal {
        let pair = native_pty_system().openpty(PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_prolog"));
        command.env_clear();
        command.env("TERM", "xterm");
        command.args(["--no-rc", "-g", goal]);
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..length].to_vec()).ok();
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Terminal { parser: vt100::Parser::new(ROWS, COLUMNS, 0), output, keyboard, child, _master: pair.master }
    }

    /// Types `keys`, and waits until the screen shows `text` with the help's prompt after it.
    fn answer(&mut self, keys: &str, text: &str) -> String {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        loop {
            let screen = self.parser.screen().contents();
            if screen.rsplit_once(text).is_some_and(|(_, rest)| rest.contains("q quit:")) {
                return screen;
            }
            let bytes = self.output.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no `{text}` in\n{screen}"));
            self.parser.process(&bytes);
        }
    }

    fn leave(mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        while self.output.recv_timeout(PATIENCE).is_ok() {}
        self.child.kill().ok();
        assert!(self.child.wait().unwrap().success());
    }
}

#[test]
fn a_long_page_comes_a_screen_at_a_time() {
    let mut terminal = Terminal::running("help");
    let first = terminal.answer("", "toplevel[2]");
    assert!(first.starts_with("contents\n") && first.contains("Enter for more") && !first.contains("porting"));
    terminal.answer("\r", "sorting[");
    terminal.leave("0\r");
}

#[test]
fn numbers_and_words_lead_on_and_two_dots_lead_back() {
    let mut terminal = Terminal::running("help(nl/0)");
    terminal.answer("", "See also: format/2[1], put/1[2]");
    terminal.answer("7\r", "This page has no link 7.");
    terminal.answer("1\r", "text from a template");
    terminal.answer("..\r", "a number of spaces");
    terminal.answer("isattz\x7fy\r", "Tests whether a stream is a terminal.");
    terminal.leave("q\r");
}

#[test]
fn a_window_pages_and_reads_by_itself() {
    let mut terminal = Terminal::running("assign(stdhelp, window(3, 3, 70, 12, ' Help ', [])), help(format)");
    let first = terminal.answer("", "text from a template");
    assert!(first.contains(" Help ") && !first.contains("a tilde"));
    terminal.answer("isatty\r", "Tests whether a stream is a terminal.");
    terminal.leave("q\r");
}
