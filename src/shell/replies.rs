//! Showing one answer, and finding out whether the user wants another: by one key at a terminal, and else by a line.

use super::answers::Extent;
use super::top_level::show_prompt;
use crate::builtins::channel::Channel;
use crate::machine::{Error, Machine, Result};
use crate::stream::{StreamError, StreamResult, TypedAhead};
use crate::syntax::{is_blank, is_layout};

const KEYS: &str = "
    ; space Tab n   the next answer
    Enter .         accept this one
    w               show this one in full
    Any other key accepts it too, and starts the next query.
";

/// A line of a short answer is cut after so many characters. Only one long atom, string or number makes it longer.
const LONGEST_LINE: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
    More,
    Accept,
    Whole,
    Keys,
}

/// Whether answers are for a person who replies with single keys.
pub fn is_conversation(machine: &mut Machine) -> bool {
    let policies = machine.policies();
    policies.converses
        && machine.streams.input_named("stdin").is_ok_and(|input| input.has_keyboard())
        && (policies.writes_as_swi || machine.streams.output_named("stdout").is_ok_and(|output| output.is_terminal()))
}

/// Writes an answer. Ctrl-C ends that, and the query with it.
pub fn show(machine: &mut Machine, text: &str) -> Result<()> {
    if machine.policies().starts_fresh_lines {
        machine.streams.output_named("stdout")?.fresh_line()?;
    }
    if Channel::Standard.write_until_stopped(machine, text)? { Ok(()) } else { Err(Error::restart()) }
}

/// In a conversation: shows the answer that `text` makes and, if it `has_choices`, says whether another is wanted. The
/// cursor stays behind the answer.
pub fn converse(
    machine: &mut Machine,
    has_choices: bool,
    text: impl Fn(&mut Machine, Extent) -> Result<String>,
) -> Result<bool> {
    let (_unechoed, mut extent) = (machine.streams.hide_keys(), Extent::Short);
    loop {
        let is_typed_ahead = has_choices && !peek_keys(machine, false)?.is_empty();
        let answer = text(machine, extent)?;
        let answer = if extent == Extent::Short { with_short_lines(&answer) } else { answer };
        show(machine, &(answer + if has_choices { " " } else { "" }))?;
        match if has_choices { read_key(machine, is_typed_ahead)? } else { Reply::Accept } {
            Reply::Whole => extent = Extent::Whole,
            Reply::Keys => machine.streams.output_named("stdout")?.write_str(KEYS)?,
            reply => return Ok(reply == Reply::More),
        }
    }
}

fn with_short_lines(text: &str) -> String {
    let cut = |line: &str| match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line.to_owned(),
    };
    text.split('\n').map(cut).collect::<Vec<_>>().join("\n")
}

/// Ctrl-C in place of a reply ends the query without a message.
fn quietly<T>(result: StreamResult<T>) -> Result<T> {
    result.map_err(|error| if matches!(*error, StreamError::Interrupted) { Error::restart() } else { error.into() })
}

fn peek_keys(machine: &mut Machine, waits: bool) -> Result<String> {
    quietly(machine.streams.peek_keys(waits, || machine.core.alarm.is_stopped()))
}

/// Keys that are the start of the next query are left for that, and accept the answer.
fn read_key(machine: &mut Machine, is_typed_ahead: bool) -> Result<Reply> {
    pass_rest_of_query_line(machine)?;
    // Text that was pasted along with the query is treated like that of a pipe.
    if !machine.streams.input_named("stdin")?.buffered().is_empty() {
        return Ok(if read_line(machine, false)? { Reply::More } else { Reply::Accept });
    }
    let keys = peek_keys(machine, true)?;
    let Some(first) = keys.chars().next() else { return Ok(Reply::Accept) };
    // Several keys that come at once are a paste, unless one key is held down.
    let is_alone = keys.chars().all(|key| key == first);
    let (reply, count) = match first {
        // Whoever replies with a line has typed its end too.
        ';' | '.' if keys[1..].starts_with('\n') => (if first == ';' { Reply::More } else { Reply::Accept }, 2),
        ';' => (Reply::More, 1),
        '\n' | '.' => (Reply::Accept, 1),
        ' ' | '\t' if is_alone => (Reply::More, 1),
        _ if is_typed_ahead || !is_alone => (Reply::Accept, 0),
        'n' => (Reply::More, 1),
        'w' => (Reply::Whole, 1),
        '?' => (Reply::Keys, 1),
        TypedAhead::END => (Reply::Accept, 1),
        _ => (Reply::Accept, 0),
    };
    machine.streams.drop_keys(count);
    Ok(reply)
}

/// Reads the line that replies to a solution in HU-Prolog's way, and says whether it asks for the next.
pub fn read_reply(machine: &mut Machine) -> Result<bool> {
    let policies = machine.policies();
    let is_seen = machine.streams.output_named("stdout")?.is_terminal();
    pass_rest_of_query_line(machine)?;
    let input = machine.streams.input_named("stdin")?;
    // Text that was pasted along with the query is treated like that of a pipe.
    let is_typed = input.is_terminal() && input.buffered().is_empty();
    if policies.starts_fresh_lines {
        if is_typed && is_seen {
            show_prompt(machine, " ")?;
        } else {
            machine.streams.output_named("stdout")?.write_str("\n")?;
        }
    }
    read_line(machine, is_typed || policies.any_line_is_a_reply)
}

fn pass_rest_of_query_line(machine: &mut Machine) -> Result<()> {
    let (policies, mut input) = (machine.policies(), machine.streams.input_named("stdin")?);
    // The line of the query is there already, unless a program writes to our pipe and waits for the answer.
    if !input.line_so_far().is_empty()
        && let Some(end) = input.buffered().find('\n')
        && is_blank(&input.buffered()[..end], policies)
    {
        input.consume(end + 1)?;
    }
    Ok(())
}

/// Like [`read_reply`], in SWI-Prolog's way: nothing is written.
pub fn read_reply_silently(machine: &mut Machine) -> Result<bool> {
    pass_rest_of_query_line(machine)?;
    read_line(machine, false)
}

/// Says whether the next line asks for more. Unless it is `sure` to be the reply, it is left if it looks like a query.
fn read_line(machine: &mut Machine, sure: bool) -> Result<bool> {
    let mut input = machine.streams.input_named("stdin")?;
    let is_reply = |line: &str| line.trim_start_matches(is_layout).chars().next().is_none_or(|first| first == ';');
    if quietly(input.peek_line())?.is_some_and(|line| !sure && !is_reply(line)) {
        return Ok(false);
    }
    Ok(input.read_line()?.is_some_and(|line| line.trim_start_matches(is_layout).starts_with(';')))
}
