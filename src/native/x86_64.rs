//! The emitter for x86-64, with the calling convention of System V. It needs no extension beyond SSE2.
#![allow(clippy::useless_conversion, reason = "`dynasm!` converts each operand")]

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::assembler::{
    CodeLabel, Condition, Gpr, Image, Listing, Location, MacroOp, Memory, RealOperator, WordOperator,
};
use crate::database::Comparison;
use crate::term::Address;

/// The processor's number for each [`Gpr`]. Division needs `rax` and `rdx`, and a shift `rcx`.
const NUMBERS: [u8; 15] = [0, 2, 1, 15, 14, 3, 5, 12, 13, 7, 6, 8, 9, 10, 11];
/// What a C function must preserve.
const CALLEE_SAVED: [u8; 6] = [3, 5, 12, 13, 14, 15];
const TRAP: u8 = 0xcc;

fn number(register: Gpr) -> u8 {
    NUMBERS[usize::from(register.0)]
}

macro_rules! x64 {
    ($emitter:ident: $($text:tt)*) => { dynasmrt::dynasm!($emitter.code; .arch x64; $($text)*) };
}

/// An instruction with an operand in memory between two runs of text, in the shortest form for its offset.
macro_rules! with_memory {
    ($emitter:ident: [$($before:tt)*] $memory:ident [$($after:tt)*]) => {{
        let (base, offset) = (number($memory.base), $memory.offset);
        match i8::try_from(offset) {
            Ok(offset) => x64!($emitter: $($before)* [BYTE Rq(base) + offset] $($after)*),
            Err(_) => x64!($emitter: $($before)* [Rq(base) + offset] $($after)*),
        }
    }};
}

/// An instruction on a register and a location of any kind.
macro_rules! with_location {
    ($emitter:ident: $name:tt $to:ident, $from:expr) => {
        match $emitter.narrowed($from) {
            Location::Register(from) => x64!($emitter: $name Rq($to), Rq(number(from))),
            Location::Memory(from) => with_memory!($emitter: [$name Rq($to),] from []),
            Location::Constant(word) if i8::try_from(word).is_ok() => x64!($emitter: $name Rq($to), BYTE word as _),
            Location::Constant(word) => x64!($emitter: $name Rq($to), DWORD word as i32),
        }
    };
}

/// The code of a condition, as the opcodes of `jcc` and `cmovcc` have it.
#[derive(Clone, Copy)]
enum Flags {
    Below,
    NotBelow,
    Equal,
    Unequal,
    NotAbove,
    Above,
    Less,
    AtLeast,
    AtMost,
    Greater,
}

impl Flags {
    fn of(comparison: Comparison, is_signed: bool) -> Flags {
        let (signed, unsigned) = match comparison {
            Comparison::LESS => (Flags::Less, Flags::Below),
            Comparison::AT_MOST => (Flags::AtMost, Flags::NotAbove),
            Comparison::GREATER => (Flags::Greater, Flags::Above),
            Comparison::AT_LEAST => (Flags::AtLeast, Flags::NotBelow),
            Comparison::EQUAL => (Flags::Equal, Flags::Equal),
            _ => (Flags::Unequal, Flags::Unequal),
        };
        if is_signed { signed } else { unsigned }
    }
}

struct Emitter {
    code: VecAssembler<X64Relocation>,
    labels: Vec<DynamicLabel>,
    offsets: Vec<usize>,
    far_targets: Vec<(usize, Address)>,
    /// Each table of jumps, with its own label.
    tables: Vec<(DynamicLabel, Box<[CodeLabel]>)>,
}

pub fn emit(listing: Listing) -> Option<Image> {
    let (count, size) = (listing.aliases.len(), listing.operations.len());
    let mut code = VecAssembler::new_with_capacity(0, 6 * size, 0, 0, count, 0, size / 2);
    let labels = (0..count).map(|_| code.new_dynamic_label()).collect();
    let mut emitter = Emitter { code, labels, offsets: vec![0; count], far_targets: Vec::new(), tables: Vec::new() };
    listing.operations.into_iter().for_each(|operation| emitter.operation(operation));
    let Emitter { mut code, offsets, far_targets, tables, .. } = emitter;
    for (label, targets) in tables {
        code.align(4, TRAP);
        code.dynamic_label(label);
        let start = code.offset().0 as i32;
        targets.iter().for_each(|target| code.push_i32(offsets[target.0 as usize] as i32 - start));
    }
    let offsets = listing.aliases.iter().map(|label| offsets[label.0 as usize]).collect();
    Some(Image { bytes: code.finalize().expect("every label in use is bound"), offsets, far_targets })
}

/// Makes the far jumps and calls of an image right for the address `start`.
pub fn relocate(image: &mut Image, start: Address) {
    for &(offset, target) in &image.far_targets {
        let distance = target.bits().wrapping_sub(start.bits() + offset + 4) as i32;
        image.bytes[offset..offset + 4].copy_from_slice(&distance.to_le_bytes());
    }
}

impl Emitter {
    fn label(&self, label: CodeLabel) -> DynamicLabel {
        self.labels[label.0 as usize]
    }

    /// The location, unless it is a constant too wide for an operand. That goes into the temporary register.
    fn narrowed(&mut self, location: Location) -> Location {
        match location {
            Location::Constant(word) if i32::try_from(word).is_err() => self.in_temporary(location),
            _ => location,
        }
    }

    fn in_temporary(&mut self, location: Location) -> Location {
        self.load(Gpr::TEMPORARY, location);
        Gpr::TEMPORARY.into()
    }

    fn load(&mut self, to: Gpr, from: Location) {
        let to = number(to);
        match from {
            Location::Register(from) if number(from) == to => {}
            Location::Register(from) => x64!(self: mov Rq(to), Rq(number(from))),
            Location::Memory(from) => with_memory!(self: [mov Rq(to),] from []),
            Location::Constant(word) if u32::try_from(word).is_ok() => x64!(self: mov Rd(to), word as i32),
            Location::Constant(word) => x64!(self: mov Rq(to), QWORD word),
        }
    }

    fn store(&mut self, to: Memory, from: Location) {
        match self.narrowed(from) {
            Location::Register(from) => with_memory!(self: [mov] to [, Rq(number(from))]),
            Location::Constant(word) => with_memory!(self: [mov QWORD] to [, word as i32]),
            Location::Memory(_) => {
                let from = self.in_temporary(from);
                self.store(to, from);
            }
        }
    }

    fn compare(&mut self, left: Location, comparison: Comparison, right: Location, is_signed: bool) -> Flags {
        match (left, self.narrowed(right)) {
            (Location::Register(left), Location::Constant(0)) => x64!(self: test Rq(number(left)), Rq(number(left))),
            (Location::Register(left), right) => {
                let left = number(left);
                with_location!(self: cmp left, right)
            }
            (Location::Memory(left), Location::Register(right)) => with_memory!(self: [cmp] left [, Rq(number(right))]),
            (Location::Memory(left), Location::Constant(word)) => with_memory!(self: [cmp QWORD] left [, word as i32]),
            (Location::Constant(_), right @ (Location::Register(_) | Location::Memory(_))) => {
                assert!(right != Gpr::TEMPORARY.into(), "two constants are compared beforehand");
                return self.compare(right, comparison.mirrored(), left, is_signed);
            }
            (_, right) => {
                let left = self.in_temporary(left);
                return self.compare(left, comparison, right, is_signed);
            }
        }
        Flags::of(comparison, is_signed)
    }

    fn test(&mut self, condition: Condition) -> Flags {
        let zero_if = |is_zero: bool| if is_zero { Flags::Equal } else { Flags::Unequal };
        match condition {
            Condition::Signed(left, comparison, right) => self.compare(left, comparison, right, true),
            Condition::Unsigned(left, comparison, right) => self.compare(left, comparison, right, false),
            Condition::Bits(register, mask, holds) => {
                x64!(self: test Rb(number(register)), mask as i8);
                zero_if(!holds)
            }
            Condition::Tagged(register, tag, holds) => {
                x64!(self: lea ecx, [BYTE Rq(number(register)) + -(tag as i8)]; test cl, 7);
                zero_if(holds)
            }
            Condition::Reals(left, comparison, right) => {
                x64!(self: ucomisd Rx(left.0), Rx(right.0));
                Flags::of(comparison, false)
            }
            Condition::Finite(real, holds) => {
                // Without its sign, the word of an infinity or a NaN starts with eleven ones.
                x64!(self: movq rcx, Rx(real.0); add rcx, rcx; sar rcx, 53; inc rcx);
                zero_if(!holds)
            }
        }
    }

    fn compute(&mut self, operator: WordOperator, to: Gpr, operand: Location) {
        let to = number(to);
        match operator {
            WordOperator::Add => with_location!(self: add to, operand),
            WordOperator::Subtract => with_location!(self: sub to, operand),
            WordOperator::And => with_location!(self: and to, operand),
            WordOperator::Or => with_location!(self: or to, operand),
            WordOperator::ExclusiveOr => with_location!(self: xor to, operand),
            WordOperator::Multiply => match self.narrowed(operand) {
                Location::Register(from) => x64!(self: imul Rq(to), Rq(number(from))),
                Location::Memory(from) => with_memory!(self: [imul Rq(to),] from []),
                Location::Constant(word) => x64!(self: imul Rq(to), Rq(to), word as i32),
            },
            WordOperator::ShiftLeft | WordOperator::ShiftRight | WordOperator::ShiftRightUnsigned => {
                self.shift(operator, to, operand)
            }
        }
    }

    fn shift(&mut self, operator: WordOperator, to: u8, count: Location) {
        let Location::Constant(count) = count else {
            self.load(Gpr::TEMPORARY, count);
            return match operator {
                WordOperator::ShiftLeft => x64!(self: shl Rq(to), cl),
                WordOperator::ShiftRight => x64!(self: sar Rq(to), cl),
                _ => x64!(self: shr Rq(to), cl),
            };
        };
        match operator {
            WordOperator::ShiftLeft => x64!(self: shl Rq(to), count as i8),
            WordOperator::ShiftRight => x64!(self: sar Rq(to), count as i8),
            _ => x64!(self: shr Rq(to), count as i8),
        }
    }

    fn far(&mut self, opcode: u8, target: Address) {
        self.code.push(opcode);
        self.far_targets.push((self.code.offset().0, target));
        self.code.push_i32(0);
    }

    fn operation(&mut self, operation: MacroOp) {
        /// Runs the one of these instructions that goes with the flags.
        macro_rules! by_flags {
            ($flags:expr, [$($variant:ident $name:tt)*] $operands:tt) => {
                match $flags { $(Flags::$variant => by_flags!(@one $name $operands),)* }
            };
            (@one $name:tt [$($operands:tt)*]) => { x64!(self: $name $($operands)*) };
        }
        match operation {
            MacroOp::Label(label) => {
                self.offsets[label.0 as usize] = self.code.offset().0;
                self.code.dynamic_label(self.label(label));
            }
            MacroOp::Align => self.code.align(16, TRAP),
            MacroOp::Move(Location::Register(to), from) => self.load(to, from),
            MacroOp::Move(Location::Memory(to), from) => self.store(to, from),
            MacroOp::Move(Location::Constant(_), _) | MacroOp::StoreReal(Location::Constant(_), _) => {
                unreachable!("a constant is no target")
            }
            MacroOp::Offset(to, memory) => with_memory!(self: [lea Rq(number(to)),] memory []),
            MacroOp::AddressOf(to, label) => {
                let label = self.label(label);
                x64!(self: lea Rq(number(to)), [=>label])
            }
            MacroOp::MoveIf(to, from, condition) => by_flags!(
                self.test(condition),
                [Below cmovb NotBelow cmovae Equal cmove Unequal cmovne NotAbove cmovbe Above cmova
                 Less cmovl AtLeast cmovge AtMost cmovle Greater cmovg]
                [Rq(number(to)), Rq(number(from))]
            ),
            MacroOp::Compute(operator, to, operand) => self.compute(operator, to, operand),
            MacroOp::Checked(operator, to, operand, overflow) => {
                self.compute(operator, to, operand);
                let overflow = self.label(overflow);
                x64!(self: jo =>overflow)
            }
            MacroOp::MultiplyHigh(factor) => x64!(self: mov rcx, QWORD factor as i64; mul rcx),
            MacroOp::Divide => x64!(self: cqo; idiv rcx),
            MacroOp::ComputeReal(operator, to, from) => match operator {
                RealOperator::Add => x64!(self: addsd Rx(to.0), Rx(from.0)),
                RealOperator::Subtract => x64!(self: subsd Rx(to.0), Rx(from.0)),
                RealOperator::Multiply => x64!(self: mulsd Rx(to.0), Rx(from.0)),
                RealOperator::Divide => x64!(self: divsd Rx(to.0), Rx(from.0)),
                RealOperator::Copy => x64!(self: movaps Rx(to.0), Rx(from.0)),
                RealOperator::SquareRoot => x64!(self: movaps Rx(to.0), Rx(from.0); sqrtsd Rx(to.0), Rx(to.0)),
            },
            MacroOp::LoadReal(to, Location::Memory(from)) => with_memory!(self: [movsd Rx(to.0), QWORD] from []),
            MacroOp::LoadReal(to, from) => {
                self.load(Gpr::TEMPORARY, from);
                x64!(self: movq Rx(to.0), rcx)
            }
            MacroOp::StoreReal(Location::Memory(to), from) => with_memory!(self: [movsd QWORD] to [, Rx(from.0)]),
            MacroOp::StoreReal(Location::Register(to), from) => x64!(self: movq Rq(number(to)), Rx(from.0)),
            // The conversion keeps the upper half of its target, and so would wait for whatever wrote that.
            MacroOp::IntegerToReal(to, from) => {
                x64!(self: xorps Rx(to.0), Rx(to.0); cvtsi2sd Rx(to.0), Rq(number(from)))
            }
            MacroOp::RealToInteger(to, from) => x64!(self: cvttsd2si Rq(number(to)), Rx(from.0)),
            MacroOp::Branch(condition, target) => {
                let target = self.label(target);
                by_flags!(
                    self.test(condition),
                    [Below jb NotBelow jae Equal je Unequal jne NotAbove jbe Above ja Less jl AtLeast jge AtMost jle Greater jg]
                    [=>target]
                )
            }
            MacroOp::Jump(target) => {
                let target = self.label(target);
                x64!(self: jmp =>target)
            }
            MacroOp::JumpTo(Location::Register(address)) => x64!(self: jmp Rq(number(address))),
            MacroOp::JumpTo(Location::Memory(cell)) => with_memory!(self: [jmp QWORD] cell []),
            MacroOp::JumpTo(Location::Constant(address)) => self.far(0xe9, Address::from_bits(address as usize)),
            MacroOp::JumpTable(index, targets) => {
                let (index, table) = (number(index), self.code.new_dynamic_label());
                x64!(self: lea rcx, [=>table]; movsxd Rq(index), DWORD [rcx + Rq(index) * 4]; add rcx, Rq(index); jmp rcx);
                self.tables.push((table, targets));
            }
            MacroOp::Call(stub) => self.far(0xe8, stub),
            MacroOp::CallLabel(stub) => {
                let stub = self.label(stub);
                x64!(self: call =>stub)
            }
            MacroOp::Return => x64!(self: ret),
            MacroOp::Push(register) => x64!(self: push Rq(number(register))),
            MacroOp::Pop(register) => x64!(self: pop Rq(number(register))),
            MacroOp::Prologue => {
                CALLEE_SAVED.into_iter().for_each(|register| x64!(self: push Rq(register)));
                x64!(self: mov Rq(number(Gpr::CORE)), rdi; mov rax, rdx; mov rdx, rsi)
            }
            MacroOp::Epilogue => {
                CALLEE_SAVED.into_iter().rev().for_each(|register| x64!(self: pop Rq(register)));
                x64!(self: ret)
            }
        }
    }
}
