//! The top level: prompt, query, answers and replies, from a pipe, a terminal or a window, in every dialect.

use super::answers;
use super::colour::{self, Colour};
use super::{Shell, UnlessExit, signals};
use crate::Error;
use crate::builtins::reading;
use crate::builtins::session::EndRequested;
use crate::engine::Query;
use crate::error_number::ErrorNumber;
use crate::machine::{self, Machine};
use crate::syntax::{end_with_dot, is_blank, is_layout, write_term};
use crate::term::Term;

/// What came of asking for a query.
enum Prompted {
    Query(Term),
    /// Ctrl-C.
    Dropped,
    End,
}

impl Shell {
    pub(super) fn top_level(&mut self) -> UnlessExit {
        loop {
            let is_hooked = self.hook("toplevel").is_some();
            let machine = self.engine.machine();
            if signals::is_terminating() || machine.state::<EndRequested>().0 || machine.streams.input_is_exhausted() {
                return Ok(());
            }
            machine.streams.reset_current();
            machine.streams.count_ends(is_hooked);
            let outcome = if is_hooked {
                self.call_hook("toplevel").map(drop)
            } else {
                match self.ask()? {
                    Prompted::Query(goal) => self.answer(goal),
                    Prompted::Dropped => Ok(()),
                    Prompted::End => return Ok(()),
                }
            };
            let machine = self.engine.machine();
            if matches!(outcome, Err(Error::Prolog { .. })) && machine.policies().errors_end_system_mode {
                machine.flags.system_mode = false;
            }
            outcome.or_else(|error| self.report(error))?;
        }
    }

    pub(super) fn shows_prompts(&mut self) -> bool {
        let mut is_typed = || self.engine.machine().streams.input_named("stdin").is_ok_and(|input| input.is_terminal());
        !self.options.quiet && (self.options.policies().prompts_in_pipes || is_typed())
    }

    fn ask(&mut self) -> UnlessExit<Prompted> {
        // An interrupt that came too late for the last query is not meant for the next.
        self.engine.machine().alarm.take_interrupt();
        if signals::is_terminating() {
            return Ok(Prompted::End);
        }
        let prompted = self.call_hook("prompt").and_then(|is_hooked| {
            if is_hooked || !self.shows_prompts() { Ok(()) } else { self.engine.attempt(prompt) }
        });
        prompted.or_else(|error| self.report(error))?;

        if let Some(context) = &self.editing {
            context.borrow_mut().expect_query(self.engine.machine());
        }
        let entry = self.engine.attempt(read_entry);
        self.engine.machine().streams.set_prompt("");
        if let Some(context) = &self.editing {
            context.borrow_mut().expect_text();
        }
        signals::take_signalled();
        match entry {
            Ok(entry) => Ok(entry),
            // Asking again would meet the same failure for ever.
            Err(error) if error.is(ErrorNumber::InputOutput) && self.input_is_broken() => Err(self.fatal(error)),
            Err(error) => self.report(error).map(|()| Prompted::Dropped),
        }
    }

    fn input_is_broken(&mut self) -> bool {
        let streams = &mut self.engine.machine().streams;
        streams.input_named("stdin").and_then(|mut input| input.peek_char()).is_err_and(|error| error.cause().is_some())
    }

    fn answer(&mut self, goal: Term) -> Result<(), Error> {
        let mut query = self.engine.open_as_read(goal)?;
        if self.options.policies().writes_as_swi {
            let outcome = self.offer_answers(&mut query);
            return outcome.and(self.engine.close(query));
        }
        let outcome = self.offer_solutions(&mut query);
        let closed = self.engine.close(query);
        let is_accepted = outcome?;
        closed?;
        if self.options.quiet { Ok(()) } else { self.engine.attempt(|machine| write_verdict(machine, is_accepted)) }
    }

    /// Shows answers in SWI-Prolog's way, until one is accepted or is known to be the last.
    fn offer_answers(&mut self, query: &mut Query) -> Result<(), Error> {
        let (is_quiet, mut has_answered) = (self.options.quiet, false);
        while self.engine.advance(query)? {
            let has_choices = self.engine.attempt(|machine| Ok(query.has_choices(machine)))?;
            let bindings = self
                .engine
                .with_residual_goals(query, |machine, goals| answers::text(machine, &query.bindings(machine), goals))?;
            if bindings.is_empty() && is_quiet {
                return self.engine.attempt(|machine| end_answers(machine, has_answered));
            }
            has_answered = true;
            let wants_more = self.engine.attempt(|machine| {
                let truth = Colour::of(&mut machine.streams, "stdout").paint(colour::GREEN, "true");
                let mut text = if bindings.is_empty() { truth } else { bindings };
                if has_choices {
                    text.push(' ')
                } else {
                    end_with_dot(&mut text, 0, machine.policies())
                }
                write_on_fresh_line(machine, &text)?;
                let wants_more = has_choices && read_key_reply(machine)?;
                let reply = if wants_more {
                    ";"
                } else if has_choices {
                    "."
                } else {
                    ""
                };
                machine.streams.output_named("stdout")?.write_str(&format!("{reply}\n"))?;
                Ok(wants_more)
            })?;
            if !wants_more {
                return self.engine.attempt(|machine| end_answers(machine, true));
            }
        }
        self.engine.attempt(|machine| {
            if !is_quiet {
                let verdict = Colour::of(&mut machine.streams, "stdout").paint(colour::RED, "false.");
                write_on_fresh_line(machine, &(verdict + "\n"))?;
            }
            end_answers(machine, has_answered || !is_quiet)
        })
    }

    /// Shows solutions until one is accepted, and says whether one was.
    fn offer_solutions(&mut self, query: &mut Query) -> Result<bool, Error> {
        while self.engine.advance(query)? {
            if !query.has_variables() {
                if self.engine.machine().has_delays() {
                    self.engine.attempt(|machine| write_on_fresh_line(machine, "undefined\n"))?;
                }
                return Ok(true);
            }
            self.engine.with_residual_goals(query, |machine, goals| write_bindings(machine, query, goals))?;
            let wants_more = self.engine.attempt(read_reply);
            self.engine.machine().streams.set_prompt("");
            if !wants_more? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn write_on_fresh_line(machine: &mut Machine, text: &str) -> machine::Result<()> {
    let mut output = machine.streams.output_named("stdout")?;
    output.fresh_line()?;
    Ok(output.write_str(text)?)
}

/// Writes the empty line after a query's last answer, if any has been shown.
fn end_answers(machine: &mut Machine, has_answered: bool) -> machine::Result<()> {
    if has_answered { write_on_fresh_line(machine, "\n") } else { Ok(()) }
}

/// Like [`read_reply`], but at a terminal one key replies.
fn read_key_reply(machine: &mut Machine) -> machine::Result<bool> {
    pass_rest_of_query_line(machine)?;
    let mut input = machine.streams.input_named("stdin")?;
    if !input.is_terminal() || !input.buffered().is_empty() {
        return read_reply_line(machine, false);
    }
    match input.get_key() {
        Err(error) if matches!(*error, crate::stream::StreamError::Interrupted) => Err(machine::Error::restart()),
        key => Ok(matches!(key?, Some(';' | ' ' | '\t' | 'n'))),
    }
}

fn prompt(machine: &mut Machine) -> machine::Result<()> {
    begin_line(machine)?;
    show_prompt(machine, machine.policies().query_prompt)
}

/// Goes to the line for a prompt or a verdict.
fn begin_line(machine: &mut Machine) -> machine::Result<()> {
    let only_if_needed = machine.policies().starts_fresh_lines;
    let mut output = machine.streams.output_named("stdout")?;
    Ok(if only_if_needed { output.fresh_line() } else { output.write_str("\n") }?)
}

fn show_prompt(machine: &mut Machine, text: &str) -> machine::Result<()> {
    if machine.streams.input_named("stdin")?.has_line_source() {
        machine.streams.set_prompt(text);
    } else {
        machine.streams.output_named("stdout")?.write_str(text)?;
    }
    Ok(())
}

fn read_entry(machine: &mut Machine) -> machine::Result<Prompted> {
    machine.streams.reset_current();
    let policies = machine.policies();
    let is_end = |machine: &Machine, goal| {
        machine
            .atom_text(goal)
            .is_ok_and(|name| name == if policies.has_plain_hook_names { "end_of_file" } else { "end" })
    };
    let read = if policies.writes_as_swi { pass_needless_replies(machine) } else { Ok(()) };
    match read.and_then(|()| reading::read_clause(machine, Some("stdin"))) {
        Ok(Some(goal)) if !is_end(machine, goal) => Ok(Prompted::Query(goal)),
        Ok(_) => Ok(Prompted::End),
        Err(error) if error.is_interrupted_wait() => {
            let mut input = machine.streams.input_named("stdin")?;
            if input.is_terminal() {
                input.discard_buffered();
            }
            Ok(Prompted::Dropped)
        }
        Err(error) => Err(error),
    }
}

/// A script cannot know which answer is the last, and may ask for more after it.
fn pass_needless_replies(machine: &mut Machine) -> machine::Result<()> {
    let mut input = machine.streams.input_named("stdin")?;
    while !input.is_terminal()
        && input.peek_line()?.is_some_and(|line| matches!(line.trim_matches(is_layout), ";" | ""))
    {
        input.read_line()?;
    }
    Ok(())
}

fn write_bindings(machine: &mut Machine, query: &Query, goals: &[Term]) -> machine::Result<()> {
    let mut text = String::new();
    for (name, value) in query.bindings(machine) {
        let is_first = text.is_empty();
        text.extend([if is_first { "" } else { "\n" }, name, " = "]);
        let options = crate::syntax::WriteOptions { priority: answers::OPERAND, ..machine.write_options() };
        write_term(&mut text, &machine.store, &machine.operators, value, &options)?;
    }
    for &goal in goals {
        text.push('\n');
        write_term(&mut text, &machine.store, &machine.operators, goal, &machine.write_options())?;
    }
    let starts_fresh_line = machine.policies().starts_fresh_lines;
    let mut output = machine.streams.output_named("stdout")?;
    if starts_fresh_line {
        output.fresh_line()?;
    }
    Ok(output.write_str(&text)?)
}

/// Reads the reply to a solution, and says whether it asks for the next.
fn read_reply(machine: &mut Machine) -> machine::Result<bool> {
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
    read_reply_line(machine, is_typed || policies.any_line_is_a_reply)
}

fn pass_rest_of_query_line(machine: &mut Machine) -> machine::Result<()> {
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

/// Says whether the next line asks for more. Unless it is `sure` to be the reply, it is left if it looks like a query.
fn read_reply_line(machine: &mut Machine, sure: bool) -> machine::Result<bool> {
    let mut input = machine.streams.input_named("stdin")?;
    let is_reply = |line: &str| line.trim_start_matches(is_layout).chars().next().is_none_or(|first| first == ';');
    match input.peek_line() {
        Ok(Some(line)) if !sure && !is_reply(line) => return Ok(false),
        Ok(_) => {}
        Err(error) if matches!(*error, crate::stream::StreamError::Interrupted) => {
            return Err(machine::Error::restart());
        }
        Err(error) => return Err(error.into()),
    }
    Ok(input.read_line()?.is_some_and(|line| line.trim_start_matches(is_layout).starts_with(';')))
}

fn write_verdict(machine: &mut Machine, is_accepted: bool) -> machine::Result<()> {
    let (style, word) = if is_accepted { (colour::GREEN, "yes") } else { (colour::RED, "no") };
    let word = Colour::of(&mut machine.streams, "stdout").paint(style, word);
    begin_line(machine)?;
    // Where prompts always begin with a line break, that one ends this line.
    let ending = if machine.policies().starts_fresh_lines { "\n" } else { "" };
    Ok(machine.streams.output_named("stdout")?.write_str(&(word + ending))?)
}
