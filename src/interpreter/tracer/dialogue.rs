//! The tracer's lines on `stdtrace`, and the answers that it takes from `stdin`.

use crate::machine::{Machine, Result};

pub enum Answer {
    Continue,
    Skip,
    Abort,
    Tracing(bool),
    Fail,
    Retry,
}

const KEYS: &str = "    s  skip: run this call without showing its inside
    a  abort the query
    n  notrace: turn tracing off and go on
    f  make this call fail
    t  trace: turn tracing on and go on
";
const RETRY_KEY: &str = "    r  retry: start this call again\n";
const OTHER_KEYS: &str = "    ?  show these keys
    Any other key goes on to the next port.";

pub fn tell(machine: &mut Machine, line: &str) -> Result<()> {
    start_line(machine, line)?;
    end_line(machine)
}

fn start_line(machine: &mut Machine, text: &str) -> Result<()> {
    let mut output = machine.streams.output_named("stdtrace")?;
    if output.is_terminal() {
        output.fresh_line()?;
    }
    Ok(output.write_str(text)?)
}

fn end_line(machine: &mut Machine) -> Result<()> {
    Ok(machine.streams.output_named("stdtrace")?.write_char('\n')?)
}

pub fn ask(machine: &mut Machine, line: &str) -> Result<Answer> {
    let retries = machine.policies().tracer_retries;
    loop {
        start_line(machine, &format!("{line} [sanft?]"))?;
        return Ok(match key(machine)? {
            Some('s') => Answer::Skip,
            Some('a') => Answer::Abort,
            Some('n') => Answer::Tracing(false),
            Some('f') => Answer::Fail,
            Some('t') => Answer::Tracing(true),
            Some('r') if retries => Answer::Retry,
            Some('?') => {
                // What a pipe gets is an output format that programs may rely on.
                let is_seen = retries && machine.streams.output_named("stdtrace")?.is_terminal();
                tell(machine, &[KEYS, if is_seen { RETRY_KEY } else { "" }, OTHER_KEYS].concat())?;
                continue;
            }
            _ => Answer::Continue,
        });
    }
}

/// Takes the answer, and ends the line of the question.
fn key(machine: &mut Machine) -> Result<Option<char>> {
    if machine.streams.input_named("stdin")?.is_terminal() {
        let key = machine.streams.read_key();
        end_line(machine)?;
        return Ok(key?);
    }
    end_line(machine)?;
    let takes_any_line = machine.policies().any_line_is_a_reply;
    let mut input = machine.streams.input_named("stdin")?;
    let Some(mut line) = input.peek_line()?.map(str::chars) else { return Ok(None) };
    let key = line.next();
    if line.next().is_some() && !takes_any_line {
        return Ok(None);
    }
    input.read_line()?;
    Ok(key)
}
