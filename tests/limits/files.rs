//! What a kill or a full disk leaves of a file.

use std::fs;
use std::io::Read;
use std::path::Path;

use super::{finish, is_full_size, start};

fn run(folder: &Path, setup: &str, input: &str) -> [String; 2] {
    finish(start(folder, setup, &[], input)).unwrap()
}

fn names(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

const LARGE_STATE: &str = "format(atom(A), '~`xt~2000000|', []), assert(large(A)), fail.\n";

#[test]
fn a_kill_during_save_leaves_a_whole_state() {
    let (wanted, mut hits) = (if is_full_size() { 50 } else { 3 }, 0);
    for _ in 0..100 * wanted {
        let folder = tempfile::tempdir().unwrap();
        let input = format!("{LARGE_STATE}save(state), write(saved), flush_output, repeat, save(state), fail.\n");
        let mut child = start(folder.path(), ":", &[], &input);
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
        let whole = fs::read(folder.path().join("state")).unwrap();
        while names(folder.path()).len() == 1 && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(fs::read(folder.path().join("state")).unwrap() == whole);
        assert_eq!(run(folder.path(), ":", "restore(state), large(_), write(whole).\n"), ["whole", ""]);
        // A temporary file that is left shows that the kill came in the middle.
        hits += names(folder.path()).len() - 1;
        if hits == wanted {
            return;
        }
    }
    panic!("only {hits} kills came during a save");
}

#[test]
fn a_save_that_finds_no_room_is_error_17_and_keeps_the_old_state() {
    let folder = tempfile::tempdir().unwrap();
    let input = format!("assert(old), save(state).\n{LARGE_STATE}save(state).\nrestore(state), listing.\n");
    let [output, errors] = run(folder.path(), "ulimit -f 100", &input);
    assert!(errors.contains("ERROR 17:"), "{errors}");
    assert_eq!((output.trim(), names(folder.path())), ("old.", vec!["state".to_owned()]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_error_17_at_the_latest_on_exit() {
    let folder = tempfile::tempdir().unwrap();
    for (setup, query) in [
        (":", "tell('/dev/full'), write(a), told."),
        (":", "tell('/dev/full'), repeat, write(a), fail."),
        (":", "open('/dev/full', write, _, [alias(s)]), put_byte(s, 1), close(s)."),
        (":", "tell('/dev/full'), write(a), halt."),
        (":", "tell('/dev/full'), write(a)."),
        ("exec >/dev/full", "write(a)."),
    ] {
        let errors = start(folder.path(), setup, &[], &format!("{query}\n")).wait_with_output().unwrap().stderr;
        let errors = String::from_utf8_lossy(&errors);
        assert!(errors.contains("ERROR 17:") && errors.contains("No space left"), "{query}: {errors}");
    }
}

#[test]
fn a_save_through_a_dangling_link_makes_its_target() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("target", folder.path().join("link")).unwrap();
    assert_eq!(run(folder.path(), ":", "assert(kept), save(link).\n"), ["", ""]);
    assert!(folder.path().join("link").is_symlink());
    assert_eq!(run(folder.path(), ":", "restore(target), kept, write(whole).\n"), ["whole", ""]);
}
