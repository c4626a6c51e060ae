//! `wam_listing/1`: compiled code as text. Registers are `x0`, `x1`, ..., slots `y0`, `y1`, ..., and a label is the
//! offset of its instruction in cells. A `+` marks an instruction that is merged with those after it.

use std::fmt::Write;

use super::code::Compiled;
use super::encoding::Field;
use super::instruction::{Instruction, Opcode};
use crate::database::{Code, Predicate};
use crate::machine::Machine;
use crate::term::{Address, Key, Term};

/// The code of `predicate`, or `None` if it has none.
pub fn listing(machine: &Machine, predicate: Predicate) -> Option<String> {
    let code = Compiled::at(machine, predicate.code()?.start());
    let mut text = format!("{}:\n", machine.indicator_text(predicate.functor));
    for (address, mut instruction) in code.instructions() {
        let lister = Lister { machine, start: code.start(), address };
        let mut operands = Vec::new();
        let shift = if let Instruction::SwitchTable { shift, .. } = instruction { shift } else { 0 };
        instruction.for_each_field(|field| operands.push(lister.operand(field, shift)));
        let mark = if Opcode::at(address) == instruction.opcode() { ' ' } else { '+' };
        let name = format!("{:?}", instruction.opcode());
        let line = format!("{:6} {mark} {name:18} {}", address.above(code.start()), operands.join(", "));
        let _ = writeln!(text, "{}", line.trim_end());
    }
    Some(text)
}

struct Lister<'a> {
    machine: &'a Machine,
    start: Address,
    address: Address,
}

impl Lister<'_> {
    fn operand(&self, field: Field, shift: u8) -> String {
        match field {
            Field::Register(register) => format!("x{}", register.0),
            Field::Registers(registers) => format!(
                "({})",
                registers.iter().map(|register| format!("x{}", register.0)).collect::<Vec<_>>().join(", ")
            ),
            Field::Slot(slot) => format!("y{}", slot.0),
            Field::Label(label) => self.target(label.target(self.address)),
            Field::Fresh(fresh) => format!("fresh {:#b}", fresh.0),
            Field::Table(table) => {
                let mut entries: Vec<(Key, Address)> = table.entries(shift).collect();
                entries.sort_by_key(|&(_, target)| target);
                let entries: Vec<String> = entries
                    .into_iter()
                    .map(|(key, target)| format!("{}: {}", self.key(key), self.target(target)))
                    .collect();
                format!("{{{}}}", entries.join(", "))
            }
            Field::Small(number) => number.to_string(),
            Field::Index(number) => number.to_string(),
            Field::Integer(number) => number.to_string(),
            Field::Flag(flag) => flag.to_string(),
            Field::Constant(constant) => self.machine.abridged(*constant),
            Field::Key(key) => self.key(*key),
            Field::Functor(functor) => self.machine.indicator_text(*functor),
            Field::Predicate(predicate) => self.machine.indicator_text(predicate.functor),
            Field::Function(function) => format!("{function:?}"),
            Field::Divisor(divisor) => divisor.value.to_string(),
            Field::TypeTest(test) => test.kinds().collect::<Vec<_>>().join("|"),
        }
    }

    fn target(&self, address: Address) -> String {
        if address.is_null() { "fail".to_owned() } else { format!("@{}", address.above(self.start)) }
    }

    fn key(&self, key: Key) -> String {
        match key.functor() {
            Some(functor) => self.machine.indicator_text(functor),
            None if key.is_hash() => "a boxed constant".to_owned(),
            None => self.machine.abridged(Term::from_bits(key.bits())),
        }
    }
}
