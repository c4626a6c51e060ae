//! Translating between positions in characters and offsets in bytes, in constant time even in a long text.
//!
//! A string has what that takes in its box. For the last few long atoms it is kept here.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::database::RootSet;
use crate::machine::{Machine, State};
use crate::term::text::{STRIDE, marks, offset_by_marks};
use crate::term::{Atom, Term, Text};

/// How many long atoms keep their rulers.
const REMEMBERED: usize = 8;

#[derive(Clone)]
pub struct Ruler {
    /// In characters.
    pub length: usize,
    marks: Marks,
}

#[derive(Clone)]
enum Marks {
    /// The text is too short to have any.
    None,
    OfAtom(Rc<[usize]>),
    InString(Text),
}

#[derive(Default)]
struct Rulers(VecDeque<(Atom, Ruler)>);

impl State for Rulers {
    fn report(&self, roots: &mut RootSet) {
        self.0.iter().for_each(|&(atom, _)| roots.atom(atom));
    }
}

impl Ruler {
    /// The ruler of an atom or a string.
    #[inline]
    pub fn of(machine: &mut Machine, term: Term) -> Ruler {
        if let Some(string) = term.as_string() {
            return Ruler { length: string.length(), marks: Marks::InString(string) };
        }
        let text = machine.store.text_of(term).unwrap_or_default();
        match term.as_atom() {
            Some(atom) if text.len() >= STRIDE => Ruler::of_long(machine, atom),
            _ => Ruler { length: text.chars().count(), marks: Marks::None },
        }
    }

    fn of_long(machine: &mut Machine, atom: Atom) -> Ruler {
        if let Some((_, ruler)) = machine.state::<Rulers>().0.iter().find(|(known, _)| *known == atom) {
            return ruler.clone();
        }
        let text = machine.store.atoms.text(atom);
        let length = text.chars().count();
        let ruler = Ruler { length, marks: Marks::OfAtom(marks(text, length).collect()) };
        let Rulers(rulers) = machine.state();
        rulers.truncate(REMEMBERED - 1);
        rulers.push_front((atom, ruler.clone()));
        ruler
    }

    /// The offset in `text` of the character at `position`, which may be the end.
    #[inline]
    pub fn offset(&self, text: &str, position: usize) -> usize {
        match &self.marks {
            Marks::None => offset_by_marks(text, self.length, position, |_| 0),
            Marks::OfAtom(marks) => offset_by_marks(text, self.length, position, |number| marks[number - 1]),
            Marks::InString(string) => string.offset(position),
        }
    }
}
