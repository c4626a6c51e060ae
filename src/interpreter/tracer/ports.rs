//! The ports of a box, and those at which the tracer waits for a key.

use crate::machine::State;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
}

impl Port {
    pub const ALL: [Port; 4] = [Port::Call, Port::Exit, Port::Redo, Port::Fail];

    pub fn name(self) -> &'static str {
        ["call", "exit", "redo", "fail"][self as usize]
    }
}

/// The ports at which the tracer waits.
#[derive(Clone, Copy)]
pub struct Leash([bool; 4]);

impl Default for Leash {
    fn default() -> Leash {
        Leash(Port::ALL.map(|port| matches!(port, Port::Call | Port::Redo)))
    }
}

impl State for Leash {}

impl Leash {
    pub fn stops_at(&self, port: Port) -> bool {
        self.0[port as usize]
    }

    pub fn set(&mut self, ports: &[Port], stops: bool) {
        ports.iter().for_each(|&port| self.0[port as usize] = stops);
    }
}
