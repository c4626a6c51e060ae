//! The text of a stream as a list that is read when something looks at it.
//!
//! The list ends in a variable whose attribute `pure_input` is a *boundary*: the place between two blocks of text.
//!
//! ```text
//! '$boundary'(Stream, Line, Column, Count, Before, ColumnBefore, Next)
//! ```
//!
//! `Before` is the block that ends there, and starts at `ColumnBefore`. `Next` is `[]` at first. When the variable is
//! bound, a block is read, and `Next` becomes the boundary after it, for good. So after backtracking, the same block
//! comes again. A block is a hidden atom, and is freed with the last list that can still reach it. An empty one is the
//! end of the input.

use super::channel::{Channel, Content};
use crate::machine::{Builtin, Error, Machine, Next, Outcome, Result, control, det};
use crate::term::{Address, Compound, Functor, ListEnd, Record, Tag, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    det!("stream_to_lazy_list", stream_to_lazy_list).extension(),
    control!("$wake_lazy_list", wake).in_library(),
    det!("$lazy_list_place", place_of_list).in_library(),
];

/// The most bytes in a block. Each clause that is tried at a boundary makes its list anew.
const BLOCK: usize = 4096;

const BOUNDARY: Functor = Functor::new(atoms::BOUNDARY, 7);

/// A place in a text: its line from 1, its column from 0, and the number of characters before it.
#[derive(Clone, Copy)]
struct Place {
    line: i64,
    column: i64,
    count: i64,
}

/// The column after `text`, which starts at `column`.
fn column_after(text: &str, column: i64) -> i64 {
    text.rsplit_once('\n').map_or(column + length(text), |(_, last_line)| length(last_line))
}

fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

impl Place {
    fn after(self, text: &str) -> Place {
        let line = self.line + memchr::memchr_iter(b'\n', text.as_bytes()).count() as i64;
        Place { line, column: column_after(text, self.column), count: self.count + length(text) }
    }
}

struct Boundary {
    stream: Term,
    place: Place,
    before: Term,
    column_before: i64,
    next: Address,
}

impl Boundary {
    /// A program can give a variable any attribute, so nothing about `term` is taken for granted.
    fn of(machine: &Machine, term: Term) -> Result<Boundary> {
        let term = term.dereference();
        let parts = || {
            let compound = (term.has_tag(Tag::Structure) && machine.store.holds(term)).then(|| Compound::of(term))?;
            (compound.functor == BOUNDARY).then_some(())?;
            let number = |index| compound.argument(index).as_small().filter(|number| (0..1 << 59).contains(number));
            let place = Place { line: number(1)?, column: number(2)?, count: number(3)? };
            let (stream, before, next) = (compound.argument(0), compound.argument(4), compound.place.plus(6));
            Some(Boundary { stream, place, before, column_before: number(5)?, next })
        };
        parts().ok_or_else(|| Error::wrong_type("lazy_list", term))
    }

    fn term(machine: &Machine, stream: Term, place: Place, before: Term, column_before: i64) -> Term {
        let [line, column, count, start] = [place.line, place.column, place.count, column_before].map(Term::small);
        machine.store.compound(atoms::BOUNDARY, &[stream, line, column, count, before, start, Term::NIL])
    }
}

/// A new variable that stands for the text after `boundary`.
fn list_after(machine: &mut Machine, boundary: Term) -> Term {
    machine.allow_attributes();
    let variable = machine.store.variable();
    machine.store.put_attribute(variable, atoms::LAZY_LIST, boundary);
    variable
}

/// `stream_to_lazy_list(+Stream, -List)`
fn stream_to_lazy_list(machine: &mut Machine, [stream, list]: [Term; 2]) -> Outcome {
    let reader = Channel::named(machine, stream)?.reader_of(machine, Content::Either)?;
    let place = Place { line: reader.line_ends() as i64 + 1, column: reader.column() as i64, count: 0 };
    let nothing = machine.store.atom("");
    let text = list_after(machine, Boundary::term(machine, stream, place, nothing, place.column));
    Ok(machine.unify(list, text))
}

/// As much of a block as the stream has ready, and at least one character unless it is at its end.
fn read_block(machine: &mut Machine, stream: Term) -> Result<String> {
    let mut reader = Channel::named(machine, stream)?.reader_of(machine, Content::Either)?;
    if reader.properties().is_binary == Some(true) {
        let bytes = std::iter::from_fn(|| reader.get_byte().transpose()).take(BLOCK);
        return Ok(bytes.map(|byte| byte.map(char::from)).collect::<std::result::Result<_, _>>()?);
    }
    if reader.buffered().is_empty() {
        reader.fill()?;
    }
    let block = reader.buffered()[..reader.buffered().floor_char_boundary(BLOCK)].to_owned();
    reader.consume(block.len())?;
    Ok(block)
}

/// `$wake_lazy_list(+Boundary, ?List)`: the variable for the text after `Boundary` has been bound to `List`.
fn wake(machine: &mut Machine, [boundary, _]: [Term; 2]) -> Next {
    let Boundary { stream, place, next, .. } = Boundary::of(machine, boundary)?;
    if next.get() == Term::NIL {
        let text = read_block(machine, stream)?;
        let block = machine.store.atoms.new_hidden(&text).into();
        let following = Boundary::term(machine, stream, place.after(&text), block, place.column);
        // This may collect garbage, which moves the terms in the registers.
        let following = machine.load_lasting(&Record::of(&machine.store, following), 2)?;
        Boundary::of(machine, machine.registers.at(0))?.next.set(following);
    }
    let [boundary, list] = machine.arguments();
    let following = Boundary::of(machine, boundary)?.next.get();
    let block = Boundary::of(machine, following)?.before;
    let tail = if machine.atom_text(block)?.is_empty() { Term::NIL } else { list_after(machine, following) };
    let codes = machine.atom_text(block)?.chars().map(|character| Term::small(u32::from(character).into()));
    Ok(machine.unify(list, machine.store.list_with_tail(codes, tail)).into())
}

/// `$lazy_list_place(+List, -Place)`: `place(Stream, Line, Column, Count)` for the start of `List`, which is counted
/// back from its boundary. A list that has been read to its end has none, and gives `end_of_file - Length`.
fn place_of_list(machine: &mut Machine, [list, found]: [Term; 2]) -> Outcome {
    let (mut ahead, mut line_ends) = (0, 0);
    let end = machine.store.walk_list(list, |code| {
        ahead += 1;
        line_ends += i64::from(code.as_small() == Some(10));
    });
    let boundary = match end {
        ListEnd::Nil => {
            let place = machine.store.compound(atoms::MINUS, &[atoms::END_OF_FILE.into(), Term::small(ahead)]);
            return Ok(machine.unify(found, place));
        }
        ListEnd::Open(tail) => tail.attribute(atoms::LAZY_LIST),
        _ => None,
    };
    let Boundary { stream, place, before, column_before, .. } =
        Boundary::of(machine, boundary.ok_or_else(|| Error::wrong_type("lazy_list", list))?)?;
    let block = machine.atom_text(before)?;
    let column = match usize::try_from(length(block) - ahead) {
        Ok(passed) => column_after(&block.chars().take(passed).collect::<String>(), column_before),
        Err(_) if line_ends == 0 => place.column - ahead,
        // The start of that line lies in a block that is gone.
        Err(_) => -1,
    };
    let [line, column, count] = [place.line - line_ends, column, place.count - ahead].map(Term::small);
    let name = machine.store.atoms.intern("place");
    Ok(machine.unify(found, machine.store.compound(name, &[stream, line, column, count])))
}
