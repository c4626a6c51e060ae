//! Tables with modes keep one answer for each key. A further one is merged into it, argument by argument.

use smallvec::SmallVec;

use super::arguments_of;
use crate::machine::{Machine, Native, Next, Step, Ties, native};
use crate::tabling::{Decoder, Mode, Position};
use crate::term::{Term, atoms};

static MERGED: Native = native!(merged);

impl Machine {
    /// The values of `variables` have the key of this `answer` of the table at `position`.
    pub(super) fn merge_answers(&mut self, position: Position, answer: u32, variables: Term) -> Next {
        let (id, mut decoder) = (self.tables.at(position), Decoder::new(&self.store, []));
        let mut values: SmallVec<[Term; 8]> =
            self.tables[id].answers.get(answer).iter().map(|&word| decoder.term(word)).collect();
        drop(decoder);
        let modes = self.tables.definition_of(id).modes.iter().copied().filter(|&mode| mode != Mode::Index);
        let modes: SmallVec<[Mode; 4]> =
            std::iter::repeat_n(Mode::Index, self.tables[id].answers.key_width()).chain(modes).collect();
        let (mut goal, mut may_differ) = (None, false);
        for ((value, new), mode) in values.iter_mut().zip(arguments_of(variables)).zip(modes) {
            let old = *value;
            *value = match mode {
                // The keys are variants. This makes them one, since the other values may have their variables.
                Mode::Index if self.unify(old, new) => old,
                Mode::Min if self.compare(new, old, Ties::Break).is_lt() => new,
                Mode::Max if self.compare(new, old, Ties::Break).is_gt() => new,
                Mode::Last => new,
                Mode::Sum => self.evaluate(self.store.compound(atoms::PLUS, &[old, new]))?,
                Mode::Lattice(..) | Mode::Order(..) => {
                    let (result, call) = self.merging_goal(mode, old, new);
                    goal = Some(goal.map_or(call, |earlier| self.store.compound(atoms::COMMA, &[earlier, call])));
                    result
                }
                Mode::Index | Mode::Min | Mode::Max | Mode::First => old,
            };
            may_differ |= *value != old;
        }
        if !may_differ && !self.tables[id].is_conditional(answer) {
            return Ok(Step::Fail);
        }
        let slots =
            [Term::count(position as usize), Term::count(answer as usize), self.store.compound(atoms::ANSWER, &values)];
        let Some(goal) = goal else { return merged(self, slots) };
        self.then(&MERGED, &slots);
        self.then_commit();
        Ok(self.call(goal))
    }

    /// A variable, and the goal that binds it to what a mode with a predicate makes of two values.
    fn merging_goal(&self, mode: Mode, old: Term, new: Term) -> (Term, Term) {
        let (store, result) = (&self.store, self.store.variable());
        let goal = match mode {
            Mode::Order(space, name) => {
                let [keep, replace] = [old, new].map(|value| store.compound(atoms::UNIFY, &[result, value]));
                let test = self.qualified(space, store.compound(name, &[old, new]));
                store.compound(atoms::SEMICOLON, &[store.compound(atoms::ARROW, &[test, keep]), replace])
            }
            Mode::Lattice(space, name) => self.qualified(space, store.compound(name, &[old, new, result])),
            _ => store.compound(atoms::UNIFY, &[result, old]),
        };
        (result, goal)
    }
}

fn merged(machine: &mut Machine, [position, answer, values]: [Term; 3]) -> Next {
    let (position, answer) = (position.count_value() as Position, answer.count_value() as u32);
    let (id, shared_before) = (machine.tables.at(position), machine.database.bytes());
    machine.encode_answer(id, values)?;
    let (answers, row) = (&machine.tables[id].answers, &machine.tables.encoder.row);
    let (old, key_width) = (answers.get(answer), answers.key_width());
    // A predicate of the program may have bound a variable of the key, and then this is no longer that answer.
    if old[..key_width] != row[..key_width] {
        return Ok(Step::Fail);
    }
    let has_changed = old != row;
    if has_changed {
        machine.tables.replace_answer(position, answer);
    }
    if machine.has_delays() || machine.tables[id].is_conditional(answer) {
        machine.justify(position, answer, has_changed);
    }
    machine.charge_for_sharing(id, shared_before).map(|()| Step::Fail)
}
