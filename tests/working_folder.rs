//! The working folder and the environment belong to one engine, and not to the process that holds it.

use std::{env, fs};

use huprolog::{Engine, Value};

#[test]
fn an_engine_changes_neither_the_process_nor_another_engine() {
    let (folder, start) = (tempfile::tempdir().unwrap(), env::current_dir().unwrap());
    let (mut moved, mut other) = (Engine::builder().build().unwrap(), Engine::builder().build().unwrap());
    let name = Value::atom(folder.path().to_str().unwrap());
    assert_eq!(moved.run(&format!("working_directory(_, {name}), tell(made_here), told")), Ok(true));
    assert_eq!(moved.run("setenv('MOVED', yes), unsetenv('PATH'), exists_file(made_here)"), Ok(true));

    assert!(folder.path().join("made_here").exists());
    assert_eq!(other.run("exists_file(made_here) ; getenv(_, 'MOVED')"), Ok(false));
    assert_eq!(other.run("getenv(_, 'PATH')"), Ok(true));
    assert_eq!(env::current_dir().unwrap(), start);
}

#[test]
fn temporary_files_go_with_their_engine() {
    let (folder, mut engine) = (tempfile::tempdir().unwrap(), Engine::builder().build().unwrap());
    let name = Value::atom(folder.path().to_str().unwrap());
    assert_eq!(engine.run(&format!("setenv('TMPDIR', {name}), tmp_file(a, File), tell(File), told")), Ok(true));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    drop(engine);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
