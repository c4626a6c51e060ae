//! `print/1,2` and `write_term/2,3` where they may call the program's `portray/1`. The library does the calling.

use super::channel::Channel;
use super::load::enter_original;
use super::options::settings;
use super::output::{append_term, append_term_as_asked, print_options};
use super::streams::iso_name;
use crate::machine::{Builtin, Machine, Next, Outcome, Step, control, det};
use crate::term::{Functor, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    portraying(control!("print", print)),
    portraying(control!("print", print_to)),
    portraying(control!("write_term", write_term)),
    portraying(control!("write_term", write_term_to)),
    portraying(det!("$write_unportrayed", write_unportrayed)),
];

const fn portraying(builtin: Builtin) -> Builtin {
    builtin.in_library().only_if(|policies| policies.writes_as_swi)
}

/// Whether printing `term` takes calls of `portray/1`.
pub fn is_portrayed(machine: &mut Machine, term: Term) -> bool {
    let hook = Functor::new(machine.store.atoms.intern_original("portray"), 1);
    let is_defined = machine.database.find(hook).is_some_and(|hook| hook.original().clause_count() > 0);
    machine.policies().writes_as_swi && is_defined && !machine.store.is_cyclic(term)
}

fn write_portrayed(machine: &mut Machine, channel: Channel, term: Term, options: Term) -> Step {
    let stream = match channel {
        Channel::Named(name) => name.into(),
        _ => machine.core.store.atom(iso_name(machine.streams.telling())),
    };
    enter_original(machine, "$write_portrayed", [stream, term, options])
}

/// `$write_unportrayed(+Stream, ?Term, +Options)`: `write_term/3` for a term that `portray/1` has had its turn at.
fn write_unportrayed(machine: &mut Machine, [stream, term, options]: [Term; 3]) -> Outcome {
    Channel::named(machine, stream)?.write(machine, |machine, text| append_term_as_asked(machine, text, term, options))
}

/// `print(?Term)`
fn print(machine: &mut Machine, [term]: [Term; 1]) -> Next {
    print_on(machine, Channel::Current, term)
}

/// `print(+Stream, ?Term)`
fn print_to(machine: &mut Machine, [stream, term]: [Term; 2]) -> Next {
    print_on(machine, Channel::named(machine, stream)?, term)
}

fn print_on(machine: &mut Machine, channel: Channel, term: Term) -> Next {
    if !is_portrayed(machine, term) {
        let options = print_options(machine);
        return channel.write(machine, |machine, text| append_term(machine, text, term, &options)).map(Step::from);
    }
    let names = ["quoted", "numbervars", "portray"].map(|name| machine.store.atoms.intern(name));
    let options = machine.store.list(names.map(|name| machine.store.compound(name, &[atoms::TRUE.into()])));
    Ok(write_portrayed(machine, channel, term, options))
}

/// `write_term(?Term, +Options)`
fn write_term(machine: &mut Machine, [term, options]: [Term; 2]) -> Next {
    write_term_on(machine, Channel::Current, term, options)
}

/// `write_term(+Stream, ?Term, +Options)`
fn write_term_to(machine: &mut Machine, [stream, term, options]: [Term; 3]) -> Next {
    write_term_on(machine, Channel::named(machine, stream)?, term, options)
}

fn write_term_on(machine: &mut Machine, channel: Channel, term: Term, options: Term) -> Next {
    let asked = settings(machine, options, "write_option")?.into_iter().rfind(|setting| setting.name == "portray");
    if asked.map_or(Ok(false), |asked| asked.boolean(machine))? && is_portrayed(machine, term) {
        return Ok(write_portrayed(machine, channel, term, options));
    }
    channel.write(machine, |machine, text| append_term_as_asked(machine, text, term, options)).map(Step::from)
}
