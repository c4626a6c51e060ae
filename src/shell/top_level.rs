//! The top level: prompts, queries and their answers, from a pipe, a terminal or a window, in every dialect.

use super::answers::{self, Extent};
use super::colour::{self, Colour};
use super::{Shell, UnlessExit, editor, replies, signals};
use crate::Error;
use crate::builtins::reading;
use crate::builtins::session::EndRequested;
use crate::engine::Query;
use crate::error_number::ErrorNumber;
use crate::machine::{self, Machine};
use crate::syntax::{end_with_dot, is_blank, is_layout};
use crate::term::{Term, atoms};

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
        let has_own_prompt = self.hook("prompt").is_none() && self.shows_prompts();
        let prompted =
            self.call_hook("prompt").and_then(|_| if has_own_prompt { self.engine.attempt(prompt) } else { Ok(()) });
        prompted.or_else(|error| self.report(error))?;

        if let Some(context) = &self.editing {
            context.borrow_mut().expect_query(self.engine.machine());
        }
        let entry = self.engine.attempt(|machine| read_entry(machine, has_own_prompt));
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
            let reply = self.engine.with_residual_goals(query, |machine, goals| {
                let bindings = query.bindings(machine);
                if is_quiet && answers::as_equations(machine, &bindings, goals, Extent::Short)?.is_empty() {
                    return Ok(None);
                }
                offer_equations(machine, &bindings, goals, has_choices).map(Some)
            })?;
            has_answered |= reply.is_some();
            if reply != Some(true) {
                return self.engine.attempt(|machine| end_answers(machine, has_answered));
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
            let has_choices = self.engine.attempt(|machine| Ok(query.has_choices(machine)))?;
            let wants_more = self.engine.with_residual_goals(query, |machine, goals| {
                offer_bindings(machine, &query.bindings(machine), goals, has_choices)
            });
            self.engine.machine().streams.set_prompt("");
            if !wants_more? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Shows one answer in SWI-Prolog's way, and says whether another is wanted.
fn offer_equations(
    machine: &mut Machine,
    bindings: &[(&str, Term)],
    goals: &[Term],
    has_choices: bool,
) -> machine::Result<bool> {
    let text = |machine: &mut Machine, extent| {
        let mut text = answers::as_equations(machine, bindings, goals, extent)?;
        if text.is_empty() {
            text = Colour::of(&mut machine.streams, "stdout").paint(colour::GREEN, "true");
        }
        if !has_choices {
            end_with_dot(&mut text, 0, machine.policies());
        }
        Ok(text)
    };
    let wants_more = if replies::is_conversation(machine) {
        replies::converse(machine, has_choices, text)?
    } else {
        let text = text(machine, Extent::Short)?;
        replies::show(machine, &(text + if has_choices { " " } else { "" }))?;
        has_choices && replies::read_reply_silently(machine)?
    };
    let ending = match (wants_more, has_choices) {
        (true, _) => ";\n",
        (false, true) => ".\n",
        (false, false) => "\n",
    };
    machine.streams.output_named("stdout")?.write_str(ending)?;
    Ok(wants_more)
}

/// Shows one solution in HU-Prolog's way, and says whether another is wanted.
fn offer_bindings(
    machine: &mut Machine,
    bindings: &[(&str, Term)],
    goals: &[Term],
    has_choices: bool,
) -> machine::Result<bool> {
    if !replies::is_conversation(machine) {
        replies::show(machine, &answers::as_written(machine, bindings, goals)?)?;
        return replies::read_reply(machine);
    }
    let wants_more = replies::converse(machine, has_choices, |machine, extent| {
        answers::as_listed(machine, bindings, goals, extent)
    })?;
    machine.streams.output_named("stdout")?.write_str(if wants_more { ";\n" } else { "\n" })?;
    Ok(wants_more)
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

pub fn show_prompt(machine: &mut Machine, text: &str) -> machine::Result<()> {
    if machine.streams.input_named("stdin")?.has_line_source() {
        machine.streams.set_prompt(text);
    } else {
        machine.streams.output_named("stdout")?.write_str(text)?;
    }
    Ok(())
}

fn read_entry(machine: &mut Machine, has_own_prompt: bool) -> machine::Result<Prompted> {
    machine.streams.reset_current();
    let policies = machine.policies();
    let is_end = |machine: &Machine, goal| {
        machine
            .atom_text(goal)
            .is_ok_and(|name| name == if policies.has_plain_hook_names { "end_of_file" } else { "end" })
    };
    let is_conversation = replies::is_conversation(machine);
    let waited = match () {
        _ if is_conversation => await_entry(machine, has_own_prompt),
        _ if policies.writes_as_swi => pass_needless_replies(machine),
        _ => Ok(()),
    };
    // A query that has been copied from a book comes with its prompt.
    let without_prompt = |machine: &Machine, goal| {
        machine.store.arguments_of(goal, atoms::QUERY).filter(|_| is_conversation).map_or(goal, |[query]| query)
    };
    let read = waited.and_then(|()| reading::read_clause(machine, Some("stdin")));
    match read.map(|goal| goal.map(|goal| without_prompt(machine, goal))) {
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

/// Waits until a whole entry has been typed, or the end of input. Empty lines and late replies are passed over. Where
/// no line editor does it, each further line gets a prompt.
fn await_entry(machine: &mut Machine, has_own_prompt: bool) -> machine::Result<()> {
    let (policies, mut has_prompted) = (machine.policies(), true);
    loop {
        let mut input = machine.streams.input_named("stdin")?;
        while let Some((line, _)) = input.buffered().split_once('\n')
            && (is_blank(line, policies) || line.trim() == ";")
        {
            input.consume(line.len() + 1)?;
        }
        let is_begun = !is_blank(input.buffered(), policies);
        if is_begun && editor::is_complete(input.buffered(), policies) {
            return Ok(());
        }
        if !std::mem::take(&mut has_prompted) && has_own_prompt && !input.has_line_source() {
            show_prompt(machine, if is_begun { editor::CONTINUATION_PROMPT } else { policies.query_prompt })?;
        }
        if !machine.streams.input_named("stdin")?.look_further()? {
            return Ok(());
        }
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

fn write_verdict(machine: &mut Machine, is_accepted: bool) -> machine::Result<()> {
    let (style, word) = if is_accepted { (colour::GREEN, "yes") } else { (colour::RED, "no") };
    let word = Colour::of(&mut machine.streams, "stdout").paint(style, word);
    begin_line(machine)?;
    // Where prompts always begin with a line break, that one ends this line.
    let ending = if machine.policies().starts_fresh_lines { "\n" } else { "" };
    Ok(machine.streams.output_named("stdout")?.write_str(&(word + ending))?)
}
