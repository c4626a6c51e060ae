//! Terms: cells, atoms, numbers, strings, the heap with its trail, and safe views of all these.
//!
//! A [`Term`] is one word that may point into the heap. It stays valid until the next collection, or until
//! backtracking takes back the part of the heap that it points into. Both happen only between two steps of the
//! machine, so Rust code may hold terms freely within one step. What must last longer goes into a register, a stack
//! frame or a [`Record`].

mod address;
mod alarm;
mod area;
mod atom;
mod attributes;
mod boxed;
mod cell;
pub mod checks;
mod cycles;
mod key;
mod minimal;
mod molecule;
mod number;
mod numbering;
mod record;
mod store;
pub mod text;
mod trail;
mod view;
mod walk;

pub use address::{Address, Handle};
pub use alarm::{Alarm, Interrupt};
pub use area::{Area, Resource, exhausted, until_exhausted};
pub use atom::{Atom, AtomTable, atoms};
pub use boxed::{BoxKind, Boxed};
pub use cell::{Functor, Internal, Tag, Term};
pub use key::{Key, mix, mix_last};
pub use molecule::{Molecule, Pattern, Piece, Skeleton, Variable};
pub use number::Number;
pub use numbering::Numbering;
pub use record::Record;
pub use store::Store;
pub use text::Text;
pub use trail::{Mark, TrailEntry, Trial};
pub use view::{Compound, ListEnd, View};
pub use walk::{CycleGuard, Cyclic, Revisits};
