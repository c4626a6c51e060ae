//! How instructions lie in memory, and the macro that derives all that from their declaration.
//!
//! An instruction is a `repr(C)` struct: a 16-bit opcode and its operands, padded to whole cells. A *merged*
//! instruction is only another opcode for the first of a run of instructions. The others keep their place and their
//! opcodes, so a jump into the run still works, and the emulator does the whole run with one dispatch.
//!
//! An *entry point* is an instruction that control comes to from outside: the start, a continuation or an alternative.
//! Two cells before it are for the tier above, and nothing runs into them.
//!
//! ```text
//! | own opcode | machine code | instruction |      with the opcode `Trap` while the tier above wants the control
//! ```

use crate::database::{Predicate, TypeTest};
use crate::machine::Function;
use crate::term::{Address, Functor, Key, Term};

/// The number of cells before an entry point.
pub const ENTRY_CELLS: usize = 2;

/// An argument register or a temporary one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    /// Takes values that nobody needs.
    pub const SCRATCH: Register = Register(u8::MAX);
}

/// A slot of the environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub u8);

/// The distance in bytes from this instruction to another, or 0 for backtracking. Until the code is assembled, it
/// holds the number of a place instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub i32);

impl Label {
    /// Where it leads from the instruction at `here`, or the null address for backtracking.
    pub fn target(self, here: Address) -> Address {
        if self.0 == 0 { Address::NULL } else { Address::from_bits(here.bits().wrapping_add_signed(self.0 as isize)) }
    }
}

/// A bit for each part of a compound term that is a new variable, rather than a register's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fresh(pub u8);

impl Fresh {
    pub const fn all(count: usize) -> Fresh {
        Fresh((1 << count) - 1)
    }

    #[inline(always)]
    pub fn has(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

/// A positive constant to divide by. Multiplying by its reciprocal is several times as fast as dividing.
#[derive(Clone, Copy, Debug)]
pub struct Divisor {
    reciprocal: u64,
    pub value: i32,
}

impl Divisor {
    /// `value` must be at least 2.
    pub fn new(value: i32) -> Divisor {
        Divisor { reciprocal: u64::MAX / value as u64 + 1, value }
    }

    /// The quotient, which is exact for every dividend of 32 bits.
    #[inline(always)]
    pub fn divide(&self, dividend: u32) -> i64 {
        ((u128::from(self.reciprocal) * u128::from(dividend)) >> 64) as i64
    }
}

/// An open hash table of keys and the addresses that they lead to, or its number until the code is assembled. Its size
/// is a power of two, and an empty entry has the key of a variable.
#[derive(Clone, Copy, Debug)]
pub struct Table(pub Address);

impl Table {
    /// Where the search for `key` starts in a table of `64 - shift` bits.
    #[inline(always)]
    pub fn home(key: Key, shift: u8) -> usize {
        (key.bits().wrapping_mul(Table::MULTIPLIER) >> shift) as usize
    }

    /// Atoms differ in their high half and integers in their low half, so both halves are the golden ratio.
    pub const MULTIPLIER: u64 = 0x9e37_79b9_9e37_79b9;

    /// Its keys, each with the address that it leads to, which is null for backtracking.
    pub fn entries(self, shift: u8) -> impl Iterator<Item = (Key, Address)> {
        let entry = move |index: usize| (Key::from_cell(self.0.at(2 * index)), self.0.at(2 * index + 1).address());
        (0..1 << (64 - shift)).map(entry).filter(|&(key, _)| key != Key::ANY)
    }
}

/// An operand, as the assembler and the listing see it.
pub enum Field<'a> {
    Register(&'a mut Register),
    Registers(&'a mut [Register]),
    Slot(&'a mut Slot),
    Label(&'a mut Label),
    Fresh(&'a mut Fresh),
    Table(&'a mut Table),
    Small(&'a mut u8),
    Index(&'a mut u16),
    Integer(&'a mut i32),
    Constant(&'a mut Term),
    Key(&'a mut Key),
    Functor(&'a mut Functor),
    Predicate(&'a mut Predicate),
    Function(&'a mut &'static Function),
    Divisor(&'a mut Divisor),
    TypeTest(&'a mut TypeTest),
    Flag(&'a mut bool),
}

macro_rules! fields {
    ($($variant:ident($type:ty))*) => {$(
        impl<'a> From<&'a mut $type> for Field<'a> {
            fn from(operand: &'a mut $type) -> Field<'a> {
                Field::$variant(operand)
            }
        }
    )*};
}

fields! {
    Register(Register) Slot(Slot) Label(Label) Fresh(Fresh) Table(Table) Small(u8) Index(u16) Integer(i32) Constant(Term)
    Key(Key) Functor(Functor) Predicate(Predicate) Function(&'static Function) Divisor(Divisor) TypeTest(TypeTest)
    Flag(bool) Registers([Register; 1]) Registers([Register; 2]) Registers([Register; 3]) Registers([Register; 4])
}

/// The emulator's function for a run of instructions.
macro_rules! handler {
    ($name:ident, $is_fast:literal: $($instruction:ident)+) => {
        #[allow(non_snake_case, reason = "it has the name of its instruction, for profiles to show")]
        pub fn $name(machine: &mut Machine, here: Address, registers: Address, heap: Address) {
            let mut processor = Processor::<$is_fast> { machine, here, registers, heap };
            let flow = 'run: {
                $(if let Err(away) = processor.step::<op::$instruction>() {
                    break 'run Err(away);
                })+
                Ok(())
            };
            processor.go(flow)
        }
    };
}

/// From one declaration, makes: `Instruction`, for the compiler and the listing; a struct in `op` for each
/// instruction, as it lies in memory; `Opcode`; `MERGED`; and the emulator's two tables of functions.
macro_rules! declare_instructions {
    (
        $($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* })*
        ; $($merged:ident = $first:ident $(+ $later:ident)+;)*
    ) => {
        #[derive(Clone, Copy)]
        pub enum Instruction {
            $($(#[$doc])* $name { $($field: $type),* },)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub enum Opcode {
            $($name,)*
            $($merged,)*
        }

        pub mod op {
            use super::*;
            $(
                #[repr(C, align(8))]
                pub struct $name {
                    /// Retiring code changes some opcodes while it runs.
                    pub(super) opcode: std::cell::Cell<Opcode>,
                    $(pub $field: $type),*
                }
            )*
        }

        /// Each merged instruction, with the run that it stands for.
        pub const MERGED: &[(Opcode, &[Opcode])] =
            &[$((Opcode::$merged, &[Opcode::$first $(, Opcode::$later)+])),*];

        impl Opcode {
            pub const COUNT: usize = [$(Opcode::$name,)* $(Opcode::$merged,)*].len();

            /// The opcode of the instruction at `address`, which must be in assembled code. It sees through a trap.
            #[inline(always)]
            pub fn at(address: Address) -> Opcode {
                match Opcode::to_dispatch(address) {
                    Opcode::Trap => Opcode::to_dispatch(address.minus(ENTRY_CELLS)),
                    opcode => opcode,
                }
            }

            /// Like [`Opcode::at`], but `Trap` where there is one.
            #[inline(always)]
            pub fn to_dispatch(address: Address) -> Opcode {
                // SAFETY: every instruction starts with its opcode.
                unsafe { address.pointer::<Opcode>().read() }
            }

            /// Gives the instruction at `address` this opcode, which must need no operands that it lacks.
            pub fn write(self, address: Address) {
                // SAFETY: every instruction starts with its opcode, in a `Cell`.
                unsafe { address.pointer::<Opcode>().write(self) }
            }

            /// The first instruction of the run, if this is a merged one.
            #[inline(always)]
            pub fn plain(self) -> Opcode {
                match self {
                    $(Opcode::$merged => Opcode::$first,)*
                    plain => plain,
                }
            }
        }

        impl Instruction {
            pub fn opcode(&self) -> Opcode {
                match self {
                    $(Instruction::$name { .. } => Opcode::$name,)*
                }
            }

            /// In cells.
            pub fn size(&self) -> usize {
                let bytes = match self {
                    $(Instruction::$name { .. } => size_of::<op::$name>(),)*
                };
                bytes / size_of::<Term>()
            }

            pub fn for_each_field(&mut self, mut visit: impl FnMut(Field)) {
                match self {
                    $(Instruction::$name { $($field),* } => { $(visit(Field::from($field));)* })*
                }
            }

            /// Its labels `otherwise` and `slow`, where it has them.
            pub fn exits(mut self) -> (Option<Label>, Option<Label>) {
                let (mut otherwise, mut slow) = (None, None);
                match &mut self {
                    $(Instruction::$name { $($field),* } => { $(match (stringify!($field), Field::from($field)) {
                        ("otherwise", Field::Label(label)) => otherwise = Some(*label),
                        ("slow", Field::Label(label)) => slow = Some(*label),
                        _ => {}
                    })* })*
                }
                (otherwise, slow)
            }

            /// Writes the instruction to `address`, where there must be room for its size.
            pub fn encode(self, address: Address) {
                match self {
                    // SAFETY: the caller has made room, and an address is aligned for a cell.
                    $(Instruction::$name { $($field),* } => unsafe {
                        address.pointer::<op::$name>().write(op::$name { opcode: Opcode::$name.into(), $($field),* })
                    },)*
                }
            }

            /// The instruction at `address`, which must be in assembled code.
            pub fn decode(address: Address) -> Instruction {
                match Opcode::at(address).plain() {
                    $(Opcode::$name => {
                        // SAFETY: the opcode says which struct is there.
                        let op::$name { $($field,)* .. } = *unsafe { &*address.pointer::<op::$name>() };
                        Instruction::$name { $($field),* }
                    })*
                    $(Opcode::$merged)|* => unreachable!("a plain opcode is not merged"),
                }
            }
        }

        mod fast {
            use super::*;
            $(handler!($name, true: $name);)*
            $(handler!($merged, true: $first $($later)+);)*
        }

        mod general {
            use super::*;
            $(handler!($name, false: $name);)*
        }

        pub static FAST: [Handler; Opcode::COUNT] = [$(fast::$name,)* $(fast::$merged,)*];
        /// These do one instruction at a time.
        pub static GENERAL: [Handler; Opcode::COUNT] = [$(general::$name,)* $(general::$first,)*];
    };
}

pub(super) use {declare_instructions, handler};
