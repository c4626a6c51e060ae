//! The `prolog` command.

fn main() -> std::process::ExitCode {
    huprolog::shell_main()
}
