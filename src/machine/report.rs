//! Messages: the text of an error that nothing has handled, and warnings.

use std::fmt::Write;

use super::{Fault, Formal, Machine, Result, Warning};
use crate::error_number::ErrorNumber;
use crate::syntax::{TRY_MODERN, WriteOptions, write_atom, write_term};
use crate::term::{Functor, Number, Record, Term, atoms};

/// An error that has left its query.
pub struct Report {
    pub number: ErrorNumber,
    /// Several lines, each with its line break.
    pub message: String,
    /// What a `catch/3` could have caught. An abort has none.
    pub ball: Option<Record>,
}

/// A syntax error in words that need no knowledge of HU-Prolog.
fn plain_syntax_error(number: ErrorNumber) -> &'static str {
    match number {
        ErrorNumber::OperatorExpected => "operator expected",
        ErrorNumber::OperandExpected => "term expected",
        ErrorNumber::PriorityClash => "the priorities of these operators clash; put brackets round one operand",
        ErrorNumber::MalformedTail => "only one term may follow the bar of a list",
        ErrorNumber::CharacterOutOfRange => "no such character",
        _ => number.text().unwrap_or_default(),
    }
}

impl Machine {
    /// A term as a message shows it: cut short if it is huge or cyclic.
    pub fn abridged(&self, term: Term) -> String {
        let mut text = String::new();
        let options = WriteOptions { quoted: true, max_depth: Some(12), ..self.write_options() };
        if write_term(&mut text, &self.store, &self.operators, term, &options).is_err() {
            text.push_str("...");
        }
        if let Some((end, _)) = text.char_indices().nth(1000) {
            text.replace_range(end.., "...");
        }
        text
    }

    /// `name/arity`.
    pub fn indicator_text(&self, functor: Functor) -> String {
        let mut text = String::new();
        write_atom(&mut text, self.store.atoms.text(functor.name()), !self.policies().terse_messages, self.policies());
        format!("{text}/{}", functor.arity())
    }

    /// Writes `WARNING: text` to `stdwarn`, with the file and line, unless warnings of this kind are off.
    pub fn warn(&mut self, kind: Warning, text: &str) -> Result<()> {
        if !self.flags.warnings.has(kind) {
            return Ok(());
        }
        if let Some(finding) = self.finding(None, text.lines()) {
            return Ok(self.streams.report("stderr", &finding)?);
        }
        let place = self.place.as_ref().filter(|_| !self.policies().terse_messages);
        let place = place.map(|(file, line)| format!("    at {file}:{line}\n")).unwrap_or_default();
        Ok(self.streams.report("stdwarn", &format!("WARNING: {text}\n{place}"))?)
    }

    pub fn report_fault(&mut self, fault: &Fault) -> Report {
        let heading = fault.heading.clone().or_else(|| fault.goal.map(|goal| self.abridged(goal)));
        let (is_plain, formal) = (self.policies().plain_messages, fault.formal.term(&mut self.store));
        let is_terse = self.policies().terse_messages;
        let cause = match fault.formal {
            Formal::Syntax(..) if is_plain || self.is_checking() => {
                Some(format!("syntax error: {}", plain_syntax_error(fault.number)))
            }
            Formal::Stream(..) | Formal::Syntax(..) | Formal::Resource(_) if !is_plain => None,
            _ => Some(fault.wording.map_or_else(|| self.explain(formal), str::to_owned)),
        };
        let advice = self.advice_on(formal).filter(|_| is_plain || self.unknown_procedure(formal).is_none());
        let mut details: Vec<String> = cause.into_iter().chain(fault.note.clone()).chain(advice).collect();
        if fault.heading.is_none() && !self.is_checking() {
            details.extend(self.whereabouts(fault.running));
        }
        if self.policies().points_to_modern && (fault.points_to_modern || self.is_whole_real_for_integer(formal)) {
            details.push(TRY_MODERN.to_owned());
        }
        let position = fault.heading.as_ref().and_then(|heading| heading.lines().next());
        if let Some(message) = self.finding(position, details.iter().map(String::as_str)) {
            return Report { number: fault.number, message, ball: None };
        }
        let is_needed = matches!(fault.formal, Formal::Resource(_));
        let wording = fault.wording.filter(|_| !is_terse);
        self.compose(heading, fault.number, wording, if is_needed || !is_terse { &details } else { &[] })
    }

    /// What may have been meant by a predicate or a file that does not exist.
    fn advice_on(&self, formal: Term) -> Option<String> {
        match self.culprit_in(formal, "existence_error", "source_sink") {
            Some(file) => self.advice_on_missing_file(self.name_text(file).ok()?),
            None => self.advice_on_unknown(self.unknown_procedure(formal)?),
        }
    }

    /// Adds to the `report` of an error that leaves its query that this has ended some loads, if it has.
    pub(super) fn naming_ended_loads(&self, mut report: Report) -> Report {
        let files: Vec<&str> = self.streams.files_being_loaded().collect();
        if let Some(innermost) = files.last().filter(|_| !self.policies().terse_messages && !self.is_checking()) {
            let others = match files.len() {
                1 => String::new(),
                2 => format!(", nor that of {}", files[0]),
                count => format!(", nor that of the {} files that led to it", count - 1),
            };
            _ = writeln!(report.message, "    loading has ended early: the rest of {innermost} is not loaded{others}");
        }
        report
    }

    /// The functor in `existence_error(procedure, Indicator)`.
    fn unknown_procedure(&self, formal: Term) -> Option<Functor> {
        let indicator = self.culprit_in(formal, "existence_error", "procedure")?;
        self.indicator(self.store.arguments_of(indicator, atoms::COLON).map_or(indicator, |[_, plain]| plain)).ok()
    }

    /// Whether an integer was due where there is a real such as `2.0`, which other Prologs would not have made of
    /// `4/2`.
    fn is_whole_real_for_integer(&self, formal: Term) -> bool {
        let culprit = self.culprit_in(formal, "type_error", "integer").and_then(Term::as_number);
        matches!(culprit, Some(Number::Real(real)) if real.fract() == 0.0)
    }

    fn culprit_in(&self, formal: Term, name: &str, kind: &str) -> Option<Term> {
        let [its_kind, culprit] = self.store.arguments_of(formal, self.store.atoms.find(name)?)?;
        (self.atom_text(its_kind).ok()? == kind).then_some(culprit)
    }

    pub(super) fn report_ball(&mut self, ball: Term) -> Report {
        let parts = self.store.arguments_of(ball, atoms::ERROR);
        let context = parts.and_then(|[_, context]| self.store.arguments_of(context, atoms::CONTEXT));
        let number = context.and_then(|[_, number]| u32::try_from(number.as_small()?).ok());
        // Only `abort/2` gives numbers of the program's own. In another ball, such a number may mean anything.
        let is_abort = parts.is_some_and(|[formal, _]| self.atom_text(formal).is_ok_and(|name| name == "system_error"));
        let number = number.map(ErrorNumber::from_value).filter(|number| is_abort || number.text().is_some());
        let cause = parts.map_or_else(|| "no catch/3 matched this ball".to_owned(), |[formal, _]| self.explain(formal));
        let number = number.unwrap_or(ErrorNumber::Aborted);
        if let Some(message) = self.finding(None, cause.lines()) {
            return Report { number, message, ball: None };
        }
        let details: Vec<String> = [cause].into_iter().chain(self.whereabouts(None)).collect();
        self.compose(Some(self.abridged(ball)), number, None, &details)
    }

    /// The lines for `error(formal, context)` in a message that a program asks for.
    pub fn error_in_words(&self, formal: Term, context: Term) -> Vec<String> {
        let parts = self.store.arguments_of::<2>(context, atoms::CONTEXT);
        let remark = parts.and_then(|[_, remark]| self.name_text(remark).ok()).map(str::to_owned);
        let culprit = parts.map(|[culprit, _]| culprit).filter(|culprit| !culprit.is_unbound()).map(|culprit| {
            let text = self.indicator(culprit).map_or_else(|_| self.abridged(culprit), |it| self.indicator_text(it));
            format!("in {text}")
        });
        [self.explain(formal)].into_iter().chain(remark).chain(self.advice_on(formal)).chain(culprit).collect()
    }

    pub(super) fn report_abort(&self, cause: Option<&str>) -> Report {
        let cause = cause.filter(|_| !self.policies().terse_messages).map(str::to_owned);
        self.compose(None, ErrorNumber::Aborted, None, cause.as_slice())
    }

    fn compose(
        &self,
        heading: Option<String>,
        number: ErrorNumber,
        wording: Option<&str>,
        details: &[String],
    ) -> Report {
        let mut message = heading.map(|heading| heading + "\n").unwrap_or_default();
        let wording = wording.or(number.text()).unwrap_or("unknown error");
        let is_plain = self.policies().plain_messages;
        if !is_plain {
            let _ = writeln!(message, "ERROR {}: {wording}.", number.value());
        } else if details.is_empty() {
            let _ = writeln!(message, "ERROR: {wording}");
        }
        for (index, line) in details.iter().enumerate() {
            let start = if is_plain && index == 0 { "ERROR: " } else { "    " };
            // A line may quote a name of any length. Its end is kept, since the cause comes last.
            let (head, tail) =
                (line.floor_char_boundary(2500), line.floor_char_boundary(line.len().saturating_sub(200)));
            let _ = match line.get(head..tail) {
                Some(_) => writeln!(message, "{start}{}...{}", &line[..head], &line[tail..]),
                None => writeln!(message, "{start}{line}"),
            };
        }
        Report { number, message, ball: None }
    }

    /// An ISO error term in words.
    fn explain(&self, formal: Term) -> String {
        let Some(compound) = self.store.callable(formal) else { return self.abridged(formal) };
        let words = |term: Term| match term.as_atom() {
            Some(atom) => self.store.atoms.text(atom).replace('_', " "),
            None => self.abridged(term),
        };
        let culprit = |term: Term| {
            let parts = self.store.arguments_of(term, atoms::SLASH);
            let functor = parts.and_then(|[name, arity]| {
                Some(Functor::new(name.as_atom()?, u16::try_from(arity.as_small()?).ok()?.into()))
            });
            functor.map_or_else(|| self.abridged(term), |functor| self.indicator_text(functor))
        };
        let arguments: Vec<Term> = compound.arguments().take(4).collect();
        match (self.store.atoms.text(compound.name()), &arguments[..]) {
            ("instantiation_error", []) => "a variable is unbound where a value is needed".to_owned(),
            ("type_error", &[kind, found]) if words(kind) == "evaluable" => {
                format!("{} is not a function", culprit(found))
            }
            ("type_error", &[kind, found]) if words(kind) == "[]" => {
                format!("expected a text of one character, found {}", culprit(found))
            }
            ("resource_error", &[what]) if self.policies().plain_messages => format!("out of {}", words(what)),
            ("existence_error", &[kind, goal]) if words(kind) == "matching rule" => {
                format!("no rule matches {}", culprit(goal))
            }
            ("existence_error", &[kind, file]) if words(kind) == "source sink" && self.policies().plain_messages => {
                format!("cannot find {}", culprit(file))
            }
            ("type_error" | "domain_error", &[kind, found]) => {
                format!("expected {}, found {}", words(kind), culprit(found))
            }
            ("existence_error", &[kind, missing]) => format!("there is no {} {}", words(kind), culprit(missing)),
            ("existence_error", &[kind, missing, place]) => {
                format!("there is no {} {} in {}", words(kind), culprit(missing), culprit(place))
            }
            ("uninstantiation_error", &[found]) => format!("expected an unbound variable, found {}", culprit(found)),
            ("permission_error", &[action, kind, what]) => {
                format!("cannot {} {} {}", words(action), words(kind), culprit(what))
            }
            ("system_error", []) => "the program raised this error".to_owned(),
            ("representation_error", &[limit]) if words(limit) == "acyclic term" => "a term contains itself".to_owned(),
            ("representation_error", &[limit]) => format!("limit passed: {}", words(limit)),
            ("context_error", &[problem]) if let Some([unit, open]) = self.misplaced_end_of_tests(problem) => {
                match open.as_atom() {
                    Some(atoms::MINUS) => format!("the unit {} has not begun", culprit(unit)),
                    _ => format!("the unit that must end here is {}, not {}", culprit(open), culprit(unit)),
                }
            }
            ("format", &[message]) => words(message),
            ("evaluation_error", &[what]) => format!("cannot evaluate: {}", words(what)),
            _ => self.abridged(formal),
        }
    }

    fn misplaced_end_of_tests(&self, problem: Term) -> Option<[Term; 2]> {
        self.store.arguments_of(problem, self.store.atoms.find("plunit_close")?)
    }
}
