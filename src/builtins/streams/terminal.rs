//! Talking to a person: prompts, single keys and the size of the terminal.

use crate::builtins::text::any_text;
use crate::error_number::ErrorNumber;
use crate::machine::{Error, Formal, Machine, Outcome};
use crate::stream::terminal_size;
use crate::term::Term;

/// What `prompt/2` reports until a program has set a prompt. None is shown until then.
const FIRST_PROMPT: &str = "|: ";

/// `prompt(-Old, +New)`
pub fn prompt(machine: &mut Machine, [old, new]: [Term; 2]) -> Outcome {
    let only_asks = old.dereference() == new.dereference();
    let present = machine.streams.program_prompts().standing.clone();
    let present = machine.store.atom(present.as_deref().unwrap_or(FIRST_PROMPT));
    if !machine.unify(old, present) {
        return Ok(false);
    }
    if !only_asks {
        machine.streams.program_prompts().standing = Some(machine.atom_text(new.dereference())?.to_owned());
    }
    Ok(true)
}

/// `prompt1(+Text)`
pub fn prompt1(machine: &mut Machine, [text]: [Term; 1]) -> Outcome {
    machine.streams.program_prompts().next = Some(any_text(machine, text)?.into_owned());
    Ok(true)
}

/// `get_single_char(-Code)`: without a terminal, a whole line stands for the key.
pub fn get_single_char(machine: &mut Machine, [code]: [Term; 1]) -> Outcome {
    let mut input = machine.streams.input_named("stdin")?;
    let key = if input.is_terminal() {
        // Reading a key gives 10 for Enter, but programs expect the 13 that the keyboard sends.
        let is_pressed_now = input.buffered().is_empty();
        input.get_key()?.map(|key| if key == '\n' && is_pressed_now { '\r' } else { key })
    } else {
        input.read_line()?.map(|line| line.trim_start_matches([' ', '\t']).chars().next().unwrap_or('\n'))
    };
    Ok(machine.unify(code, Term::small(key.map_or(-1, |key| key as i64))))
}

/// `tty_size(-Rows, -Columns)`
pub fn tty_size(machine: &mut Machine, [rows, columns]: [Term; 2]) -> Outcome {
    if !["stdin", "stdout"].iter().any(|name| machine.streams.is_terminal(name).unwrap_or(false)) {
        let formal = Formal::Term(machine.store.atom("system_error"));
        return Err(Error::new(ErrorNumber::InputOutput, formal).with_note("there is no terminal"));
    }
    let (width, height) = terminal_size();
    Ok(machine.unify(rows, Term::count(height)) && machine.unify(columns, Term::count(width)))
}
