//! What a person sees and types at a terminal.

mod answers;
mod docs;
mod editing;
mod examples;
mod help;
mod modern;
mod prompts;
mod running;
mod session;
mod windows;

/// The option for each dialect that converses, and what follows its last answer up to the next prompt.
const DIALECTS: [(&str, &str); 2] = [("--tier=auto", "\nyes\n?-"), ("--modern", ".\n\n?-")];

/// A home folder that holds these files.
fn home(files: &[(&str, &str)]) -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = home.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    home
}
