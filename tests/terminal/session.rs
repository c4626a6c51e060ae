//! The binary on a real pseudo-terminal, seen through a terminal emulator. Every wait is for something on the screen.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);

pub const CONTROL_C: &str = "\x03";
pub const CONTROL_D: &str = "\x04";
pub const UP: &str = "\x1b[A";

pub struct Session {
    terminal: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
    child: Box<dyn Child + Send + Sync>,
    first_settings: String,
}

impl Session {
    /// Starts `prolog` on 80 × 24 cells in `home`, and waits for its first prompt.
    pub fn start(home: &Path, arguments: &[&str]) -> Session {
        Session::start_with(home, arguments, &[])
    }

    pub fn start_with(home: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Session {
        let mut session = Session::launch(home, arguments, variables);
        session.wait_at("?-");
        session
    }

    /// Starts `prolog` for a run that may show no prompt.
    pub fn launch(home: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Session {
        Session::launch_program(Path::new(env!("CARGO_BIN_EXE_prolog")), home, arguments, variables)
    }

    /// Starts `prolog` on so many rows and columns.
    pub fn launch_sized(home: &Path, arguments: &[&str], (rows, columns): (u16, u16)) -> Session {
        Session::open(Path::new(env!("CARGO_BIN_EXE_prolog")), home, arguments, &[], size(rows, columns))
    }

    pub fn launch_program(program: &Path, home: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Session {
        Session::open(program, home, arguments, variables, size(24, 80))
    }

    fn open(program: &Path, home: &Path, arguments: &[&str], variables: &[(&str, &str)], size: PtySize) -> Session {
        let pair = portable_pty::native_pty_system().openpty(size).unwrap();
        let first_settings = settings(&*pair.master);
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(home);
        command.env_clear();
        command.env("HOME", home);
        for (name, value) in [("TERM", "xterm"), ("LANG", "C.UTF-8"), ("PATH", env!("PATH"))].iter().chain(variables) {
            command.env(name, value);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        // A real terminal takes no more than it can show, which holds back a program that writes faster.
        let (sender, output) = mpsc::sync_channel(16);
        let mut reader = pair.master.try_clone_reader().unwrap();
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut block)
                && sender.send(block[..count].to_vec()).is_ok()
            {}
        });
        let (keyboard, emulator) = (pair.master.take_writer().unwrap(), vt100::Parser::new(size.rows, size.cols, 0));
        Session { terminal: pair.master, keyboard, output, emulator, child, first_settings }
    }

    pub fn press(&mut self, keys: &str) -> &mut Session {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn enter(&mut self, line: &str) -> &mut Session {
        self.press(line).press("\r")
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    /// The rows of the screen, without blanks at their ends.
    pub fn text(&self) -> String {
        rows(self.screen()).join("\n")
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Session {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.screen()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(cause) => panic!("waiting for {what:?}: {cause}\n{}", self.text()),
            }
        }
        self
    }

    /// Waits until `text`, which may have several lines, is anywhere on the screen.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Session {
        self.wait_until(text, |screen| rows(screen).join("\n").contains(text))
    }

    /// Waits until `text` is what comes before the cursor, but for blanks.
    #[track_caller]
    pub fn wait_at(&mut self, text: &str) -> &mut Session {
        self.wait_until(text, |screen| {
            let (row, column) = screen.cursor_position();
            let mut lines = rows(screen)[..row.into()].to_vec();
            lines.extend(screen.rows(0, column).nth(row.into()));
            lines.join("\n").trim_end_matches(' ').ends_with(text)
        })
    }

    /// Waits until the line editor has the keyboard. Pending output appears an instant before that.
    #[track_caller]
    pub fn wait_for_editor(&mut self) -> &mut Session {
        self.wait_until("the line editor", vt100::Screen::bracketed_paste)
    }

    pub fn resize(&mut self, rows: u16, columns: u16) {
        self.emulator.screen_mut().set_size(rows, columns);
        self.terminal.resize(size(rows, columns)).unwrap();
    }

    pub fn signal(&mut self, signal: i32) -> &mut Session {
        // SAFETY: `kill` has no preconditions, and the child has not been waited for, so the number is still its own.
        assert_eq!(unsafe { libc::kill(self.child.process_id().unwrap() as i32, signal) }, 0);
        self
    }

    /// Waits for the process to end, checks that it has left the terminal as it found it, and returns its status.
    #[track_caller]
    pub fn finish(&mut self) -> portable_pty::ExitStatus {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
                Err(mpsc::RecvTimeoutError::Timeout) => panic!("the process does not end\n{}", self.text()),
            }
        }
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!((screen.fgcolor(), screen.bold()), (vt100::Color::Default, false));
        assert_eq!(settings(&*self.terminal), self.first_settings);
        self.child.wait().unwrap()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}

pub fn rows(screen: &vt100::Screen) -> Vec<String> {
    screen.rows(0, screen.size().1).map(|row| row.trim_end().to_owned()).collect()
}

fn size(rows: u16, cols: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn settings(terminal: &dyn MasterPty) -> String {
    let modes = terminal.get_termios().expect("a pseudo-terminal has settings");
    format!("{:?}", (modes.input_flags, modes.output_flags, modes.local_flags, modes.control_chars))
}
