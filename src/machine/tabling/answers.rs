//! Answers on their way into a table and out of it.

use super::{Request, arguments_of, unfit_error};
use crate::machine::{ChoicePoint, Continuation, Machine, Native, Next, Result, Step, native};
use crate::tabling::{Decoder, Literal, Position, TableId, is_plain};
use crate::term::{Tag, Term};

/// Its slots are the position of a table, and the variables whose values are an answer for it.
pub(super) static NEW_ANSWER: Native = native!(new_answer);
static FEED: Native = native!(feed);
static LATER_ANSWERS: Native = native!(later_answers);

fn new_answer(machine: &mut Machine, [position, variables]: [Term; 2]) -> Next {
    let position = position.count_value() as Position;
    let (id, shared_before) = (machine.tables.at(position), machine.database.bytes());
    machine.encode_answer(id, variables)?;
    let table = &machine.tables[id];
    let (answer, is_new) = match table.answers.find(&machine.tables.encoder.row) {
        Ok(old) if table.has_modes() => return machine.merge_answers(position, old, variables),
        Ok(old) if !table.is_conditional(old) => return Ok(Step::Fail),
        Ok(old) => (old, false),
        Err(chain) => (machine.tables.add_answer(position, chain), true),
    };
    if !is_new || machine.delays() != Term::NIL {
        machine.justify(position, answer, is_new);
    }
    machine.charge_for_sharing(id, shared_before)?;
    // A call without variables that is true needs no further proof.
    Ok(match machine.tables[id].is_decided().then(|| machine.tables.generator()).flatten() {
        Some((barrier, own)) if own == position => machine.cut_and_fail(ChoicePoint::from_term(barrier)),
        _ => Step::Fail,
    })
}

/// Gives a consumer the next answer that it has not seen.
pub(super) fn feed(machine: &mut Machine, saved @ [position, number, variables]: [Term; 3]) -> Next {
    let position = position.count_value() as Position;
    let Some(answer) = machine.tables.next_answer(position, number.count_value() as u32) else { return Ok(Step::Fail) };
    machine.otherwise(&FEED, &saved);
    Ok(machine.give_answer(machine.tables.at(position), answer, variables))
}

fn later_answers(machine: &mut Machine, [table, answer, variables]: [Term; 3]) -> Next {
    Ok(machine.return_answers_from(TableId::from_term(table), answer.count_value() as u32, variables))
}

impl Machine {
    /// Puts the row for the values of `variables` into the encoder.
    #[inline(always)]
    pub(super) fn encode_answer(&mut self, id: TableId, variables: Term) -> Result<()> {
        self.tables.encoder.encode(&self.core.store, &mut self.database, arguments_of(variables)).map_err(|unfit| {
            let error = unfit_error(unfit, self.goal_of_table(id, &Vec::from_iter(arguments_of(variables))));
            error.running(self.tables.definition_of(id).predicate)
        })
    }

    /// Gives `variables` each answer of a table that will get no more.
    #[inline(always)]
    pub(super) fn return_answers(&mut self, id: TableId, variables: Term) -> Step {
        if self.tables[id].answers.count() == 0 { Step::Fail } else { self.return_answers_from(id, 0, variables) }
    }

    #[inline(always)]
    fn return_answers_from(&mut self, id: TableId, answer: u32, variables: Term) -> Step {
        if answer + 1 < self.tables[id].answers.count() {
            self.otherwise(&LATER_ANSWERS, &[id.term(), Term::count(answer as usize + 1), variables]);
        }
        self.give_answer(id, answer, variables)
    }

    #[inline(always)]
    fn give_answer(&mut self, id: TableId, answer: u32, variables: Term) -> Step {
        let (table, mut decoder) = (&self.tables[id], None);
        for (variable, &word) in arguments_of(variables).zip(table.answers.get(answer)) {
            let value = if is_plain(word) {
                word
            } else {
                decoder.get_or_insert_with(|| Decoder::new(&self.store, [])).term(word)
            };
            match variable.dereference() {
                variable if variable.has_tag(Tag::Reference) && value.is_immediate() => {
                    self.store.bind_plain(variable, value)
                }
                variable if self.unify_out_of_line(variable, value) => {}
                _ => return Step::Fail,
            }
        }
        drop(decoder);
        if table.is_conditional(answer) {
            let literal = table.position.map_or(Literal::Undefined, |position| Literal::Answer(position, answer));
            self.delay(literal, id, Request { variables, is_negated: false });
        }
        Step::Proceed
    }

    /// Frees the tables that have been removed, but for those whose answers are still being returned.
    pub fn reclaim_tables(&mut self) {
        if self.tables.has_retired() {
            let readers =
                self.choice.and_older().filter(|choice| choice.alternative() == Continuation::native(&LATER_ANSWERS));
            self.tables.reclaim(|| readers.map(|choice| TableId::from_term(choice.saved().get())).collect());
        }
    }
}
