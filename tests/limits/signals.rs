//! What signals do to a process that has no terminal.

use std::fs;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use super::{finish, start};

/// Sends `signal` as soon as the process has written a word of five letters.
fn send_when_ready(child: &mut Child, signal: i32) {
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
    // SAFETY: `kill` has no preconditions, and the child has not been waited for, so the number is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

#[test]
fn a_request_to_terminate_flushes_files_and_runs_logout() {
    let query = "assert((logout :- write(stdout, bye))), open(log, write, S), write(S, buffered), \
                 write(ready), flush_output, repeat, fail.\n";
    for signal in [libc::SIGTERM, libc::SIGHUP] {
        let folder = tempfile::tempdir().unwrap();
        let mut child = start(folder.path(), ":", &[], query);
        send_when_ready(&mut child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(signal), &b"bye"[..]));
        assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "buffered");
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_ignored() {
    let query = "write(ready), flush_output, repeat, exists_file(sent), !, write(undisturbed).\n";
    for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
        let folder = tempfile::tempdir().unwrap();
        let mut child = start(folder.path(), &format!("trap '' {signal}"), &[], query);
        send_when_ready(&mut child, signal);
        fs::write(folder.path().join("sent"), "").unwrap();
        assert_eq!(finish(child).unwrap(), ["undisturbed", ""]);
    }
}
