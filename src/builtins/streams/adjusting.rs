//! `set_stream/2`: changing a stream while it is open.

use crate::builtins::channel::Channel;
use crate::builtins::stream_properties::{BUFFERINGS, END_ACTIONS, named};
use crate::machine::{Error, Machine, Outcome, Result};
use crate::stream::{Adjustment, Encoding};
use crate::term::Term;

/// SWI-Prolog has these too. Our streams have nothing that they could change, so they are passed over.
const WITHOUT_EFFECT: [&str; 8] = [
    "buffer_size",
    "close_on_abort",
    "close_on_exec",
    "locale",
    "record_position",
    "representation_errors",
    "timeout",
    "write_errors",
];

/// `set_stream(+Stream, +Property)`
pub fn set_stream(machine: &mut Machine, [stream, property]: [Term; 2]) -> Outcome {
    Channel::named(machine, stream)?;
    let name = machine.atom_text(stream)?.to_owned();
    machine.streams.describe(&name)?;
    if let Some(adjustment) = adjustment(machine, property)? {
        machine.streams.adjust(&name, adjustment)?;
    }
    Ok(true)
}

fn adjustment(machine: &Machine, property: Term) -> Result<Option<Adjustment>> {
    let compound = machine.store.as_compound(property).filter(|compound| compound.arity() == 1);
    let compound = compound.ok_or_else(|| Error::wrong_type("stream_attribute", property))?;
    let value = compound.argument(0);
    let (word, unfit) = (|| machine.atom_text(value), |domain| Error::domain(domain, value));
    Ok(Some(match machine.store.atoms.text(compound.name()) {
        "alias" => Adjustment::Alias(word()?.to_owned()),
        "buffer" => Adjustment::Buffering(named(&BUFFERINGS, word()?).ok_or_else(|| unfit("buffer"))?),
        "encoding" => Adjustment::Encoding(Encoding::from_name(word()?).ok_or_else(|| unfit("encoding"))?),
        "eof_action" => Adjustment::EndAction(named(&END_ACTIONS, word()?).ok_or_else(|| unfit("eof_action"))?),
        "file_name" => Adjustment::FileName(machine.name_text(value)?.into()),
        "line_position" => Adjustment::Column(machine.natural(value)?.min(i32::MAX as usize)),
        "newline" => {
            let kinds = [("posix", false), ("detect", false), ("dos", true)];
            Adjustment::WritesReturns(named(&kinds, word()?).ok_or_else(|| unfit("newline"))?)
        }
        "tty" => Adjustment::IsTerminal(word()?.parse().map_err(|_| Error::wrong_type("bool", value))?),
        "type" => {
            Adjustment::IsBinary(named(&[("text", false), ("binary", true)], word()?).ok_or_else(|| unfit("type"))?)
        }
        name if WITHOUT_EFFECT.contains(&name) => return Ok(None),
        _ => return Err(Error::domain("stream_attribute", property)),
    }))
}
