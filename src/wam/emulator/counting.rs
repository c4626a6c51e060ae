//! With the feature `count-instructions`: how often each straight run of instructions is executed.
//!
//! A run goes on for as long as each instruction is followed by the next one in memory, so any part of it could be
//! merged. At exit, the file that `$INSTRUCTION_COUNTS` names gets a line for each run: its count, and then its
//! opcodes.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::term::Address;
use crate::wam::instruction::Opcode;

#[derive(Default)]
struct Counts {
    finished: HashMap<Vec<Opcode>, u64>,
    run: Vec<Opcode>,
    /// The last instruction of the run, and the address after it.
    last: Option<(Address, Address)>,
}

thread_local! {
    static COUNTS: RefCell<Counts> = RefCell::default();
}

/// Notes that the instruction from `start` to `end` is about to be executed.
pub fn note(start: Address, end: Address) {
    COUNTS.with_borrow_mut(|counts| {
        match counts.last.replace((start, end)) {
            // The general form is taking over from the fast one.
            Some((last, _)) if last == start => return,
            Some((_, next)) if next == start => {}
            _ => counts.finish_run(),
        }
        counts.run.push(Opcode::at(start).plain());
    });
}

impl Counts {
    fn finish_run(&mut self) {
        match self.finished.get_mut(&self.run) {
            Some(count) => *count += 1,
            None => _ = self.finished.insert(self.run.clone(), 1),
        }
        self.run.clear();
    }
}

impl Drop for Counts {
    fn drop(&mut self) {
        self.finish_run();
        let Some(path) = std::env::var_os("INSTRUCTION_COUNTS") else { return };
        let line = |(run, count): (&Vec<Opcode>, &u64)| {
            format!("{count}{}\n", run.iter().map(|opcode| format!(" {opcode:?}")).collect::<String>())
        };
        if let Err(error) = std::fs::write(&path, self.finished.iter().map(line).collect::<String>()) {
            eprintln!("cannot write {}: {error}", path.display());
        }
    }
}
