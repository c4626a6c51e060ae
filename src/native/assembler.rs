//! The macro-assembler: some twenty operations that any 64-bit processor has in a few instructions.
//!
//! Templates write these, and an emitter turns them into the bytes for one processor. Any operation may overwrite
//! [`Gpr::TEMPORARY`] where the processor cannot take its operands as they are: a constant of more than 32 bits, two
//! operands in memory, a test of a tag, a shift by a register.

use crate::database::Comparison;
use crate::term::{Address, Tag, Term};

/// A general register of the processor, by its role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gpr(pub u8);

impl Gpr {
    /// These two hold nothing from one template to the next.
    pub const FIRST: Gpr = Gpr(0);
    pub const SECOND: Gpr = Gpr(1);
    pub const TEMPORARY: Gpr = Gpr(2);
    pub const CORE: Gpr = Gpr(3);
    /// The address of the WAM's registers in memory.
    pub const REGISTERS: Gpr = Gpr(4);
    pub const HEAP: Gpr = Gpr(5);
    pub const ENVIRONMENT: Gpr = Gpr(6);
    pub const CHOICE: Gpr = Gpr(7);
    pub const CONTINUATION: Gpr = Gpr(8);
    /// These hold the first registers of the WAM.
    pub const PINNED: [Gpr; 6] = [Gpr(9), Gpr(10), Gpr(11), Gpr(12), Gpr(13), Gpr(14)];

    /// The word so many bytes after the address in this register.
    pub fn plus(self, bytes: usize) -> Memory {
        Memory { base: self, offset: bytes as i32 }
    }

    pub fn cell(self, index: usize) -> Memory {
        self.plus(index * size_of::<Term>())
    }

    /// A cell of the term with this tag that the register holds.
    pub fn part(self, tag: Tag, index: usize) -> Memory {
        self.cell(index).shifted(-(tag as i32))
    }
}

/// A register for reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fpr(pub u8);

impl Fpr {
    pub const FIRST: Fpr = Fpr(0);
    pub const SECOND: Fpr = Fpr(1);
    /// How many more there are.
    pub const PINNED: usize = 14;

    pub fn pinned(index: usize) -> Fpr {
        Fpr(2 + index as u8)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    pub base: Gpr,
    pub offset: i32,
}

impl Memory {
    pub fn shifted(self, bytes: i32) -> Memory {
        Memory { offset: self.offset + bytes, ..self }
    }
}

/// Where an operation finds a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Gpr),
    Memory(Memory),
    Constant(i64),
}

macro_rules! locations {
    ($($type:ty => |$from:ident| $location:expr,)*) => {$(
        impl From<$type> for Location {
            fn from($from: $type) -> Location {
                $location
            }
        }
    )*};
}

locations! {
    Gpr => |register| Location::Register(register),
    Memory => |memory| Location::Memory(memory),
    i64 => |word| Location::Constant(word),
    Term => |term| Location::Constant(term.bits() as i64),
    Address => |address| Location::Constant(address.bits() as i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeLabel(pub u32);

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Signed(Location, Comparison, Location),
    Unsigned(Location, Comparison, Location),
    /// Whether the low byte has one of these bits is as said.
    Bits(Gpr, u8, bool),
    /// Whether it has this tag is as said.
    Tagged(Gpr, Tag, bool),
    /// Neither may be NaN.
    Reals(Fpr, Comparison, Fpr),
    /// Whether it is finite is as said.
    Finite(Fpr, bool),
}

impl Condition {
    pub fn equal(left: impl Into<Location>, right: impl Into<Location>) -> Condition {
        Condition::signed(left, Comparison::EQUAL, right)
    }

    pub fn unequal(left: impl Into<Location>, right: impl Into<Location>) -> Condition {
        Condition::signed(left, Comparison::UNEQUAL, right)
    }

    pub fn signed(left: impl Into<Location>, comparison: Comparison, right: impl Into<Location>) -> Condition {
        Condition::Signed(left.into(), comparison, right.into())
    }

    pub fn unsigned(left: impl Into<Location>, comparison: Comparison, right: impl Into<Location>) -> Condition {
        Condition::Unsigned(left.into(), comparison, right.into())
    }

    pub fn has_tag(term: Gpr, tag: Tag) -> Condition {
        if tag == Tag::Reference { Condition::Bits(term, 7, false) } else { Condition::Tagged(term, tag, true) }
    }

    pub fn lacks_tag(term: Gpr, tag: Tag) -> Condition {
        !Condition::has_tag(term, tag)
    }
}

impl std::ops::Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        match self {
            Condition::Signed(left, comparison, right) => Condition::Signed(left, comparison.negated(), right),
            Condition::Unsigned(left, comparison, right) => Condition::Unsigned(left, comparison.negated(), right),
            Condition::Reals(left, comparison, right) => Condition::Reals(left, comparison.negated(), right),
            Condition::Bits(register, mask, holds) => Condition::Bits(register, mask, !holds),
            Condition::Tagged(register, tag, holds) => Condition::Tagged(register, tag, !holds),
            Condition::Finite(real, holds) => Condition::Finite(real, !holds),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordOperator {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    ExclusiveOr,
    ShiftLeft,
    /// It fills with the sign.
    ShiftRight,
    ShiftRightUnsigned,
}

/// The last two ignore the old value of their target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RealOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Copy,
    SquareRoot,
}

#[derive(Clone, Debug)]
pub enum MacroOp {
    Label(CodeLabel),
    /// Starts the next operation where the processor fetches it best. Nothing runs into it.
    Align,
    /// To the first from the second.
    Move(Location, Location),
    /// Takes the address of the memory, not its word.
    Offset(Gpr, Memory),
    AddressOf(Gpr, CodeLabel),
    /// Moves the second to the first if the condition holds.
    MoveIf(Gpr, Gpr, Condition),
    Compute(WordOperator, Gpr, Location),
    /// Adds, subtracts or multiplies, and jumps if that overflows.
    Checked(WordOperator, Gpr, Location, CodeLabel),
    /// `SECOND` gets the high half of the unsigned product of `FIRST` and this. `FIRST` is lost.
    MultiplyHigh(u64),
    /// Divides `FIRST` by `TEMPORARY`, with signs. The quotient goes to `FIRST`, and the remainder to `SECOND`.
    Divide,
    ComputeReal(RealOperator, Fpr, Fpr),
    /// Takes the 64 bits as they are, like the next.
    LoadReal(Fpr, Location),
    StoreReal(Location, Fpr),
    IntegerToReal(Fpr, Gpr),
    /// Rounds towards zero. A real that is out of range gives a word of more than 61 bits.
    RealToInteger(Gpr, Fpr),
    Branch(Condition, CodeLabel),
    Jump(CodeLabel),
    /// To the address in a register or in memory, or to a constant one in the same arena.
    JumpTo(Location),
    /// To the label whose number is in the register, which is lost.
    JumpTable(Gpr, Box<[CodeLabel]>),
    /// Calls a stub in the same arena.
    Call(Address),
    CallLabel(CodeLabel),
    Return,
    Push(Gpr),
    Pop(Gpr),
    /// Starts a C function of three words, which go to `CORE`, `SECOND` and `FIRST`.
    Prologue,
    /// Returns `FIRST` and `SECOND` from that function.
    Epilogue,
}

impl MacroOp {
    fn for_each_target(&mut self, mut visit: impl FnMut(&mut CodeLabel)) {
        match self {
            MacroOp::AddressOf(_, label)
            | MacroOp::Checked(.., label)
            | MacroOp::Branch(_, label)
            | MacroOp::Jump(label)
            | MacroOp::CallLabel(label) => visit(label),
            MacroOp::JumpTable(_, labels) => labels.iter_mut().for_each(visit),
            _ => {}
        }
    }

    fn is_final(&self) -> bool {
        matches!(
            self,
            MacroOp::Jump(_) | MacroOp::JumpTo(_) | MacroOp::JumpTable(..) | MacroOp::Return | MacroOp::Epilogue
        )
    }
}

/// Operations that follow each other in memory.
pub type Block = Vec<MacroOp>;

#[derive(Default)]
pub struct Assembler {
    block: Block,
    /// What is seldom run. It comes after all else.
    cold: Block,
    label_count: u32,
}

/// Finished code, with no jump that leads straight to another.
pub struct Listing {
    pub operations: Block,
    /// For each label, the one that the operations have in its place.
    pub aliases: Vec<CodeLabel>,
}

impl Assembler {
    pub fn label(&mut self) -> CodeLabel {
        self.label_count += 1;
        CodeLabel(self.label_count - 1)
    }

    pub fn emit(&mut self, operation: MacroOp) {
        self.block.push(operation);
    }

    /// Puts `label` at the next operation. A jump that only leads here is dropped.
    pub fn bind(&mut self, label: CodeLabel) {
        match self.block[..] {
            [.., MacroOp::Jump(target)] if target == label => _ = self.block.pop(),
            [.., MacroOp::Branch(condition, target), MacroOp::Jump(other)] if target == label => {
                self.block.truncate(self.block.len() - 2);
                self.branch(!condition, other);
            }
            _ => {}
        }
        self.emit(MacroOp::Label(label));
    }

    /// A new label at the next operation.
    pub fn here(&mut self) -> CodeLabel {
        let label = self.label();
        self.bind(label);
        label
    }

    pub fn set(&mut self, to: impl Into<Location>, from: impl Into<Location>) {
        let (to, from) = (to.into(), from.into());
        if to != from {
            self.emit(MacroOp::Move(to, from));
        }
    }

    /// Gives `to` the address of `memory`.
    pub fn offset(&mut self, to: impl Into<Location>, memory: Memory) {
        match to.into() {
            to if memory.offset == 0 => self.set(to, memory.base),
            Location::Register(to) => self.emit(MacroOp::Offset(to, memory)),
            to => {
                self.offset(Gpr::TEMPORARY, memory);
                self.set(to, Gpr::TEMPORARY);
            }
        }
    }

    /// The register that `location` is, or else `spare`, loaded from it.
    pub fn in_register(&mut self, location: Location, spare: Gpr) -> Gpr {
        if let Location::Register(register) = location {
            return register;
        }
        self.set(spare, location);
        spare
    }

    pub fn compute(&mut self, operator: WordOperator, to: Gpr, operand: impl Into<Location>) {
        self.emit(MacroOp::Compute(operator, to, operand.into()));
    }

    pub fn branch(&mut self, condition: Condition, target: CodeLabel) {
        self.emit(MacroOp::Branch(condition, target));
    }

    pub fn jump(&mut self, target: CodeLabel) {
        self.emit(MacroOp::Jump(target));
    }

    pub fn jump_to(&mut self, address: impl Into<Location>) {
        self.emit(MacroOp::JumpTo(address.into()));
    }

    /// From now on, operations go to the end of `block`. This gives the block that they went to before.
    pub fn switch_to(&mut self, block: Block) -> Block {
        std::mem::replace(&mut self.block, block)
    }

    pub fn append(&mut self, block: Block) {
        for operation in block {
            if let MacroOp::Label(label) = operation { self.bind(label) } else { self.emit(operation) }
        }
    }

    pub fn append_cold(&mut self, mut block: Block) {
        self.cold.append(&mut block);
    }

    /// Puts what `emit` makes at `label`, out of the way. It must not run off its end.
    pub fn aside(&mut self, label: CodeLabel, emit: impl FnOnce(&mut Assembler)) {
        let outer = self.switch_to(vec![MacroOp::Label(label)]);
        emit(self);
        let block = self.switch_to(outer);
        self.append_cold(block);
    }

    pub fn finish(mut self) -> Listing {
        self.block.append(&mut self.cold);
        let mut aliases: Vec<CodeLabel> = (0..self.label_count).map(CodeLabel).collect();
        let resolve = |aliases: &[CodeLabel], mut label: CodeLabel| {
            while aliases[label.0 as usize] != label {
                label = aliases[label.0 as usize];
            }
            label
        };
        let mut operations = Block::with_capacity(self.block.len());
        for operation in self.block {
            if let MacroOp::Jump(target) = operation {
                let target = resolve(&aliases, target);
                while let Some(&MacroOp::Label(label)) =
                    operations.last().filter(|last| !matches!(last, MacroOp::Label(label) if *label == target))
                {
                    aliases[label.0 as usize] = target;
                    operations.pop();
                }
                if operations.last().is_some_and(MacroOp::is_final) {
                    continue;
                }
            }
            operations.push(operation);
        }
        let aliases: Vec<CodeLabel> = aliases.iter().map(|&label| resolve(&aliases, label)).collect();
        operations
            .iter_mut()
            .for_each(|operation| operation.for_each_target(|label| *label = aliases[label.0 as usize]));
        Listing { operations, aliases }
    }
}

/// The bytes that an emitter has made of a [`Listing`].
pub struct Image {
    pub bytes: Vec<u8>,
    /// The offset of each label that is in use.
    pub offsets: Vec<usize>,
    /// The jumps and calls to other code, which depend on where the bytes will lie: the offset of each, and its target.
    pub far_targets: Vec<(usize, Address)>,
}
