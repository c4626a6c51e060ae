//! Translating between positions in characters and offsets in bytes, in constant time even in a long atom.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::database::RootSet;
use crate::machine::{Machine, State};
use crate::term::Atom;

/// The characters between two marks. A text of no more bytes than this is measured anew each time.
const STRIDE: usize = 128;
/// How many long atoms keep their rulers.
const REMEMBERED: usize = 8;

#[derive(Clone)]
pub struct Ruler {
    /// In characters.
    pub length: usize,
    /// The offset of every `STRIDE`th character, if the text is long and not all ASCII.
    marks: Option<Rc<[usize]>>,
}

#[derive(Default)]
struct Rulers(VecDeque<(Atom, Ruler)>);

impl State for Rulers {
    fn report(&self, roots: &mut RootSet) {
        self.0.iter().for_each(|&(atom, _)| roots.atom(atom));
    }
}

impl Ruler {
    #[inline]
    pub fn of(machine: &mut Machine, atom: Atom) -> Ruler {
        let text = machine.store.atoms.text(atom);
        if text.len() <= STRIDE {
            return Ruler { length: text.chars().count(), marks: None };
        }
        Ruler::of_long(machine, atom)
    }

    fn of_long(machine: &mut Machine, atom: Atom) -> Ruler {
        if let Some((_, ruler)) = machine.state::<Rulers>().0.iter().find(|(known, _)| *known == atom) {
            return ruler.clone();
        }
        let text = machine.store.atoms.text(atom);
        let length = text.chars().count();
        let offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
        let ruler = Ruler { length, marks: (length < text.len()).then(|| offsets.step_by(STRIDE).collect()) };
        let Rulers(rulers) = machine.state();
        rulers.truncate(REMEMBERED - 1);
        rulers.push_front((atom, ruler.clone()));
        ruler
    }

    /// The offset in `text` of the character at `position`, which may be the end.
    #[inline]
    pub fn offset(&self, text: &str, position: usize) -> usize {
        if self.length == text.len() {
            return position;
        }
        let (start, rest) =
            self.marks.as_ref().map_or((0, position), |marks| (marks[position / STRIDE], position % STRIDE));
        text[start..].char_indices().nth(rest).map_or(text.len(), |(offset, _)| start + offset)
    }
}
