//! Delays: the conditions that the running computation has got past without deciding them.
//!
//! They are a list of `Literal-Goal`, newest first, which backtracking shortens. The literal is for the tables, and the
//! goal for `call_delays/2`.

use super::{Request, arguments_of};
use crate::database::NameSpace;
use crate::machine::{Machine, Native, Next, Step, native};
use crate::tabling::{Literal, Position, TableId};
use crate::term::{Compound, Store, Term, atoms};

static DELAYS_FOUND: Native = native!(delays_found);

impl Machine {
    #[inline(always)]
    pub(super) fn delays(&self) -> Term {
        self.store.delays.get().dereference()
    }

    #[inline(always)]
    pub(super) fn set_delays(&self, delays: Term) {
        if delays != self.delays() {
            self.store.assign_root(&self.store.delays, delays);
        }
    }

    /// Whether what has been proved so far is only undefined.
    pub fn has_delays(&self) -> bool {
        self.delays() != Term::NIL
    }

    fn push_delay(&self, literal: Literal, goal: Term) {
        self.set_delays(self.store.cons(self.store.compound(atoms::MINUS, &[literal.term(), goal]), self.delays()));
    }

    /// Goes on after a request to a table, which has been granted only under a condition.
    #[cold]
    pub(super) fn delay(&self, literal: Literal, id: TableId, request: Request) {
        let goal = self.goal_of_table(id, &Vec::from_iter(arguments_of(request.variables)));
        self.push_delay(
            literal,
            if request.is_negated { self.store.compound(atoms::TABLED_NOT, &[goal]) } else { goal },
        );
    }

    /// `undefined/0`.
    pub fn delay_for_good(&self) {
        self.push_delay(Literal::Undefined, atoms::UNDEFINED.into());
    }

    fn delay_entries(&self) -> impl DoubleEndedIterator<Item = Compound> + use<> {
        self.store.elements(self.delays()).unwrap_or_default().into_iter().map(Compound::of)
    }

    /// Notes the delays as the conditions of an answer.
    #[cold]
    pub(super) fn justify(&mut self, position: Position, answer: u32, is_new: bool) {
        let literals = self.delay_entries().map(|entry| Literal::from_term(entry.argument(0))).collect();
        self.tables.justify(position, answer, is_new, literals);
    }

    /// The step that calls `goal`, and unifies `condition` with the conjunction of the delays of each solution.
    pub fn call_delays(&mut self, goal: Term, condition: Term) -> Step {
        self.then(&DELAYS_FOUND, &[self.delays(), condition]);
        self.set_delays(Term::NIL);
        self.call(goal)
    }
}

/// `goal` without its module, if that is `space`.
fn as_seen_from(store: &Store, space: NameSpace, goal: Term) -> Term {
    let parts = store.arguments_of(goal, atoms::COLON);
    parts.filter(|[module, _]| module.as_atom() == Some(space.name())).map_or(goal, |[_, plain]| plain)
}

fn delays_found(machine: &mut Machine, [earlier, condition]: [Term; 2]) -> Next {
    let (space, condition) = machine.strip_atoms(condition, NameSpace::Program)?;
    let store = &machine.store;
    let goals =
        machine.delay_entries().rev().map(|entry| match store.arguments_of(entry.argument(1), atoms::TABLED_NOT) {
            Some([goal]) => store.compound(atoms::TABLED_NOT, &[as_seen_from(store, space, goal)]),
            None => as_seen_from(store, space, entry.argument(1)),
        });
    let conjunction = goals.reduce(|older, goal| store.compound(atoms::COMMA, &[goal, older]));
    machine.set_delays(store.list_with_tail(store.elements(machine.delays()).unwrap_or_default(), earlier));
    Ok(machine.unify(condition, conjunction.unwrap_or(atoms::TRUE.into())).into())
}
