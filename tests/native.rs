//! Machine code: when it is made, what its memory may be used for, and what happens where there can be none.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use huprolog::{Engine, Tier};

const PROGRAM: &str = "
    count(N, N) :- !.
    count(I, N) :- J is I + 1, count(J, N).
    until_native(N, N) :- (N =:= 1000000 ; predicate_property(until_native(_, _), native)), !.
    until_native(N, Rounds) :- M is N + 1, until_native(M, Rounds).
    endless(N) :- M is N xor 1, endless(M).";

fn loaded(builder: huprolog::Builder) -> Engine {
    let mut engine = builder.build().unwrap();
    engine.consult_text(PROGRAM).unwrap();
    engine
}

#[test]
fn a_hot_loop_becomes_machine_code_while_it_runs() {
    let rounds = |builder| {
        let solution = loaded(builder).query("until_native(0, N)").unwrap().next().unwrap().unwrap();
        solution["N"].as_integer().unwrap()
    };
    assert!((100..100_000).contains(&rounds(Engine::builder())));
    assert_eq!(rounds(Engine::builder().native()), 0);
    assert_eq!(rounds(Engine::builder().native().tier(Tier::Compile)), 1_000_000);
}

#[test]
fn a_change_takes_the_machine_code_back_until_the_predicate_is_hot_again() {
    let mut engine = loaded(Engine::builder());
    let is_native = "predicate_property(count(_, _), native)";
    assert_eq!(engine.run(&format!("count(0, 200000), {is_native}")), Ok(true));
    assert_eq!(engine.run(&format!("asserta((count(7, _) :- !, fail)), \\+ {is_native}, \\+ count(0, 9)")), Ok(true));
    assert_eq!(engine.run(&format!("count(8, 200000), {is_native}")), Ok(true));
}

#[test]
fn a_loop_that_mostly_wakes_goals_stays_in_the_emulator() {
    let mut engine = Engine::builder().build().unwrap();
    engine.consult_text("wake(0) :- !. wake(N) :- freeze(X, true), X = N, M is N - 1, wake(M).").unwrap();
    let goal = "wake(200000), predicate_property(wake(_), compiled), \\+ predicate_property(wake(_), native)";
    assert_eq!(engine.run(goal), Ok(true));
}

#[test]
fn an_interrupt_ends_a_loop_in_machine_code() {
    let mut engine = loaded(Engine::builder().native());
    let interrupter = engine.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(50));
        interrupter.interrupt();
    });
    assert_eq!(engine.run("endless(0)").unwrap_err().number(), Some(1));
}

/// Runs the binary, and gives what it writes. `prepare` runs in its process first.
fn output_of(tier: &str, goal: &str, prepare: fn() -> std::io::Result<()>) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.pl"), PROGRAM).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_prolog"));
    command
        .args(["--no-rc", tier, "-g", goal, "main.pl"])
        .current_dir(&folder)
        .env_remove("HUPROLOG")
        .stdin(Stdio::null());
    // SAFETY: each `prepare` only makes system calls.
    let output = unsafe { command.pre_exec(prepare) }.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// From now on, `mprotect` fails if it is asked for all of these rights.
fn refuse_protection(rights: libc::c_int) -> std::io::Result<()> {
    use libc::{BPF_ABS, BPF_ALU, BPF_AND, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W, sock_filter};
    const THIRD_ARGUMENT: u32 = 32;
    let step = |code: u32, k: u32, skipped: u8| sock_filter { code: code as u16, jt: 0, jf: skipped, k };
    let mut filter = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mprotect as u32, 4),
        step(BPF_LD | BPF_W | BPF_ABS, THIRD_ARGUMENT, 0),
        step(BPF_ALU | BPF_AND, rights as u32, 0),
        step(BPF_JMP | BPF_JEQ, rights as u32, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EACCES as u32, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
    // SAFETY: the program outlives the call, which copies it.
    let has_failed = unsafe {
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
            || libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &raw const program) != 0
    };
    if has_failed { Err(std::io::Error::last_os_error()) } else { Ok(()) }
}

const WHICH_TIER: &str =
    "count(0, 200000), (predicate_property(count(_, _), native) -> write(native) ; write(emulated))";

#[test]
fn without_executable_memory_the_emulator_runs_silently() {
    for tier in ["--tier=auto", "--tier=native"] {
        assert_eq!(output_of(tier, WHICH_TIER, || refuse_protection(libc::PROT_EXEC)), "emulated");
    }
}

#[test]
fn no_page_is_writable_and_executable_at_once() {
    assert_eq!(
        output_of("--tier=auto", WHICH_TIER, || refuse_protection(libc::PROT_EXEC | libc::PROT_WRITE)),
        "native"
    );
}

#[test]
fn nothing_is_mapped_for_machine_code_until_some_is_hot() {
    let anonymous_code = |work: &str| {
        let goal = format!(
            "{work}, see('/proc/self/maps'), repeat, get_char(C), (C == end_of_file ; C == end ; put_char(C), fail), !"
        );
        let maps = output_of("--tier=auto", &goal, || Ok(()));
        assert!(maps.contains("[stack]") && !maps.contains(" rwx"), "{maps}");
        maps.lines().filter(|line| line.contains(" r-xp ") && line.split_whitespace().count() == 5).count()
    };
    assert_eq!((anonymous_code("count(0, 1000)"), anonymous_code("count(0, 200000)")), (0, 1));
}
