//! Attributed variables, and the queue of those that have been bound.
//!
//! ```text
//! attributed  100 -> | itself, or its value | att(Module, Value, att(...)) |
//! ```
//!
//! To all that only looks at terms, such a variable is one like any other. Binding it puts its attributes into the
//! queue and raises the alarm. The queue is changed by assignment, so whatever undoes the binding also takes it out.

use super::{Address, Atom, Compound, Store, Tag, Term, TrailEntry, atoms};

impl Term {
    /// The chain of `att/3` terms of the attributed variable that this is, or leads to. Any other term has `[]`.
    ///
    /// A chain is never handed to a program, so it consists of plain structures and never changes.
    #[inline]
    pub fn attribute_chain(self) -> Term {
        let term = self.dereference();
        if term.is_attributed() { term.address().at(1).dereference() } else { Term::NIL }
    }

    /// The module, the value and the rest of a chain that is not empty.
    #[inline]
    pub fn first_attribute(self) -> Option<(Atom, Term, Term)> {
        let link = self.has_tag(Tag::Structure).then(|| Compound::of(self))?;
        Some((link.argument(0).as_atom()?, link.argument(1), link.argument(2)))
    }

    /// Each attribute with its module, in the order in which they were first put.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (Atom, Term)> {
        std::iter::successors(self.attribute_chain().first_attribute(), |(.., rest)| rest.first_attribute())
            .map(|(module, value, _)| (module, value))
    }

    #[inline]
    pub fn attribute(self, module: Atom) -> Option<Term> {
        self.attributes().find(|&(other, _)| other == module).map(|(_, value)| value)
    }
}

impl Store {
    /// The `att/3` terms for these attributes.
    #[inline]
    pub fn attribute_chain(&self, attributes: impl Iterator<Item = (Atom, Term)>) -> Term {
        let (mut chain, mut end) = (Term::NIL, None::<Address>);
        for (module, value) in attributes {
            let link = self.compound(atoms::ATTRIBUTE, &[module.into(), value, Term::NIL]);
            match end.replace(Compound::of(link).place.plus(2)) {
                Some(end) => end.set(link),
                None => chain = link,
            }
        }
        chain
    }

    /// Gives an unbound variable just these attributes, until backtracking. With none, it is a plain variable.
    #[inline]
    pub fn set_attributes(&self, variable: Term, attributes: impl Iterator<Item = (Atom, Term)>) {
        self.set_chain(variable.dereference(), self.attribute_chain(attributes));
    }

    #[inline(always)]
    fn set_chain(&self, mut variable: Term, chain: Term) {
        match (variable.is_attributed(), chain) {
            (false, Term::NIL) => return,
            (true, Term::NIL) => return self.bind_quietly(variable, self.variable()),
            (true, _) => self.assign(variable.address().plus(1), chain),
            (false, _) => {
                let place = self.allocate(2);
                let attributed = Term::pointer(Tag::Attributed, place);
                place.set(attributed);
                place.plus(1).set(chain);
                self.bind_plain(std::mem::replace(&mut variable, attributed), attributed);
            }
        }
        self.note_residue(variable);
    }

    /// Gives an unbound variable an attribute, or a new value for one.
    #[inline]
    pub fn put_attribute(&self, variable: Term, module: Atom, value: Term) {
        let variable = variable.dereference();
        if !variable.is_attributed() {
            return self.set_chain(variable, self.compound(atoms::ATTRIBUTE, &[module.into(), value, Term::NIL]));
        }
        let changed = variable.attributes().map(|(other, old)| (other, if other == module { value } else { old }));
        self.set_attributes(variable, changed.chain(variable.attribute(module).is_none().then_some((module, value))));
    }

    /// Tells `call_residue_vars/2`, if that is running, of a variable that has got attributes.
    #[inline]
    pub(super) fn note_residue(&self, variable: Term) {
        if self.residue.get().dereference() != Term::NIL {
            self.assign_root(&self.residue, self.cons(variable, self.residue.get()));
        }
    }

    /// Binds an attributed variable, and runs no hook. Its cell refers to itself with its own tag, so the trail must
    /// keep its value.
    #[inline(always)]
    pub fn bind_quietly(&self, variable: Term, value: Term) {
        self.overwrite(variable.address(), value);
    }

    #[inline(never)]
    pub(super) fn bind_attributed(&self, variable: Term, value: Term) {
        let chain = variable.attribute_chain();
        self.bind_quietly(variable, value);
        self.enqueue(chain, value);
    }

    /// Has the hook of `module` run with this `attribute`, as if a variable with it had been bound to `[]`.
    pub fn wake_later(&self, module: Atom, attribute: Term) {
        self.enqueue(self.attribute_chain([(module, attribute)].into_iter()), Term::NIL);
    }

    #[inline(always)]
    fn enqueue(&self, chain: Term, value: Term) {
        self.assign_root(&self.woken, self.compound(atoms::WAKE, &[chain, value, self.woken.get()]));
        self.alarm.raise();
    }

    /// Unifies two different dereferenced terms, of which one at least is an attributed variable and none a plain one.
    pub fn unify_attributed(&self, left: Term, right: Term) {
        // Of two such variables, the younger is bound to the older.
        let binds_left = left.is_attributed() && !(right.is_attributed() && right.bits() > left.bits());
        if binds_left { self.bind_attributed(left, right) } else { self.bind_attributed(right, left) }
    }

    /// Whether hooks must run before the next goal.
    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        self.woken.get() != Term::NIL
    }

    /// Empties the queue, and gives the chain of attributes and the value of each variable in it, newest first.
    /// `floor` is the place on the trail of the newest choice point.
    #[inline]
    pub fn take_woken(&self, floor: Address) -> impl Iterator<Item = [Term; 2]> + use<> {
        let (queue, cell) = (self.woken.get(), Address::of(self.woken.as_ptr()));
        // Mostly the last entry on the trail is the one that filled the empty queue, and emptying it cancels that.
        if TrailEntry::last_assignment(floor, self.trail_top()) == Some((cell, Term::NIL)) {
            self.set_trail_top(self.trail_top().minus(3));
        } else {
            self.trail_value(cell);
        }
        self.woken.set(Term::NIL);
        let entry = |term: Term| (term != Term::NIL).then(|| Compound::of(term));
        std::iter::successors(entry(queue), move |newer| entry(newer.argument(2)))
            .map(|entry| [entry.argument(0), entry.argument(1)])
    }
}
