//! Output: terms, characters, bytes and the cursor.

use super::channel::{Channel, Content, current, heed_interrupt, stream_first, tty};
use super::options::{Setting, settings};
use super::text::only_character;
use crate::database::NameSpace;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Outcome, Result};
use crate::syntax::{self, Names, Operators, Style, Unwritten, WriteOptions, alphabetic_name, is_alphanumeric};
use crate::term::{Functor, Number, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    current!("write", write),
    tty!("ttywrite", write),
    stream_first!("write", write),
    current!("writeq", writeq),
    tty!("ttywriteq", writeq),
    stream_first!("writeq", writeq),
    current!("display", display),
    tty!("ttydisplay", display),
    stream_first!("display", display),
    current!("put", put),
    tty!("ttyput", put),
    stream_first!("put", put),
    current!("nl", nl),
    tty!("ttynl", nl),
    stream_first!("nl", nl),
    current!("tab", tab),
    tty!("ttytab", tab),
    stream_first!("tab", tab),
    current!("cls", cls),
    tty!("ttycls", cls),
    current!("gotoxy", gotoxy),
    tty!("ttygotoxy", gotoxy),
    current!("writeln", writeln).in_library(),
    stream_first!("writeln", writeln),
    current!("print", print).in_library().only_if(|policies| !policies.writes_as_swi),
    stream_first!("print", print).only_if(|policies| !policies.writes_as_swi),
    current!("write_canonical", write_canonical).in_library(),
    stream_first!("write_canonical", write_canonical),
    current!("write_term", write_term).in_library().only_if(|policies| !policies.writes_as_swi),
    stream_first!("write_term", write_term).only_if(|policies| !policies.writes_as_swi),
    current!("portray_clause", portray_clause).in_library(),
    stream_first!("portray_clause", portray_clause),
    stream_first!("portray_clause", portray_clause_as_asked).extension(),
    current!("put_char", put_char).in_library(),
    stream_first!("put_char", put_char),
    current!("put_code", put_code).in_library(),
    stream_first!("put_code", put_code),
    current!("put_byte", put_byte).in_library(),
    stream_first!("put_byte", put_byte),
    current!("flush_output", flush_output).in_library(),
    stream_first!("flush_output", flush_output),
];

/// Appends the text of `term`.
#[inline]
pub fn append_term(machine: &Machine, text: &mut String, term: Term, options: &WriteOptions) -> Result<()> {
    match syntax::write_term(text, &machine.store, &machine.operators, term, options) {
        Err(Unwritten::Cyclic) if machine.policies().writes_as_swi => {
            append_named(machine, text, term, options, Names::default())
        }
        written => Ok(written?),
    }
}

/// Like [`append_term`], with names for some variables.
fn append_named(
    machine: &Machine,
    text: &mut String,
    term: Term,
    options: &WriteOptions,
    mut names: Names,
) -> Result<()> {
    let mut write = |term, names: &Names| {
        syntax::write_term_with_names(text, &machine.store, &machine.operators, term, options, names)
    };
    match write(term, &names) {
        Err(Unwritten::Cyclic) if machine.policies().writes_as_swi => {
            let term = without_cycles(machine, term, options.number_vars.then_some(&mut names));
            Ok(write(term, &names)?)
        }
        written => Ok(written?),
    }
}

/// `@(Term, [S_1 = Part, ...])` for a cyclic term, whose new variables get those names among `names`.
fn without_cycles(machine: &Machine, term: Term, names: Option<&mut Names>) -> Term {
    let (store, (rest, cycles)) = (&machine.store, machine.store.cut_cycles(machine.store.smallest_copy(term)));
    if let Some(names) = names {
        names.extend((1..).zip(&cycles).map(|(number, cycle)| (cycle.variable, format!("S_{number}"))));
    }
    let equations = cycles.iter().map(|cycle| store.compound(atoms::UNIFY, &[cycle.variable, cycle.value]));
    store.compound(atoms::AT, &[rest, store.list(equations)])
}

/// Appends a clause as the dialect's listings lay it out.
pub fn append_clause(machine: &Machine, text: &mut String, clause: Term, options: &WriteOptions) -> Result<()> {
    append_clause_named(machine, text, clause, options, Names::default())
}

/// Like [`append_clause`], with names for some variables.
fn append_clause_named(
    machine: &Machine,
    text: &mut String,
    clause: Term,
    options: &WriteOptions,
    given: Names,
) -> Result<()> {
    let (store, operators, policies) = (&machine.store, &machine.operators, machine.policies());
    if !policies.writes_as_swi {
        return Ok(syntax::write_clause(text, store, operators, (clause, given), options)?);
    }
    let mut cycle_names = Names::default();
    let clause = if store.is_cyclic(clause) { without_cycles(machine, clause, Some(&mut cycle_names)) } else { clause };
    let mut names = syntax::name_variables(store, clause, policies, given)?;
    names.extend(cycle_names);
    let is_goal = |functor: Functor, index| {
        let own = machine.database.mentioned(NameSpace::Program, functor).map(|predicate| predicate.meta_arguments());
        let meta = own.or(machine.database.provided(functor).map(|provided| provided.meta));
        meta.is_some_and(|meta| meta.mark(index).is_ascii_digit())
    };
    Ok(syntax::write_blocks(text, (store, operators), clause, options, &names, &is_goal)?)
}

/// Appends a term as `write_canonical/1` writes it.
pub fn append_canonical(machine: &Machine, text: &mut String, term: Term) -> Result<()> {
    let (mut names, mut count) = (Names::default(), 0..);
    let uses = machine.policies().writes_as_swi.then(|| syntax::variable_uses(&machine.store, term).ok()).flatten();
    for (variable, is_repeated) in uses.unwrap_or_default() {
        names.insert(variable, is_repeated.then(|| count.next()).flatten().map_or("_".into(), alphabetic_name));
    }
    append_named(machine, text, term, &canonical_options(machine), names)
}

pub fn writeq_options(machine: &Machine) -> WriteOptions {
    WriteOptions { quoted: true, ..machine.write_options() }
}

pub fn print_options(machine: &Machine) -> WriteOptions {
    WriteOptions { portrays_text: machine.portrays_text(), ..clause_options(machine) }
}

impl Machine {
    /// Whether `portray_text/1` has been switched on.
    pub fn portrays_text(&self) -> bool {
        let switch = self.store.atoms.find("$portray_text").and_then(|key| self.globals.get(key));
        switch.is_some_and(|value| value.as_atom() == Some(atoms::TRUE))
    }
}

fn clause_options(machine: &Machine) -> WriteOptions {
    WriteOptions { number_vars: true, unicode_escapes: machine.policies().writes_as_swi, ..writeq_options(machine) }
}

pub fn canonical_options(machine: &Machine) -> WriteOptions {
    let (plain, quotes_wide_atoms) = (WriteOptions::new(machine.policies()), machine.policies().writes_as_swi);
    WriteOptions { quoted: true, ignore_ops: true, style: Style::Iso, quotes_wide_atoms, ..plain }
}

#[inline]
fn write_with(machine: &mut Machine, channel: Channel, term: Term, options: WriteOptions) -> Outcome {
    channel.write(machine, |machine, text| append_term(machine, text, term, &options))
}

/// `write(?Term)`
fn write(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    write_with(machine, channel, term, machine.write_options())
}

/// `writeln(?Term)`
fn writeln(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    write(machine, channel, [term])?;
    nl(machine, channel, [])
}

/// `writeq(?Term)`
fn writeq(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    write_with(machine, channel, term, writeq_options(machine))
}

/// `display(?Term)`
fn display(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    let options = WriteOptions { style: machine.flags.write_style, ..WriteOptions::display(machine.policies()) };
    write_with(machine, channel, term, options)
}

/// `print(?Term)`
fn print(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    write_with(machine, channel, term, print_options(machine))
}

/// `write_canonical(?Term)`
fn write_canonical(machine: &mut Machine, channel: Channel, [term]: [Term; 1]) -> Outcome {
    channel.write(machine, |machine, text| append_canonical(machine, text, term))
}

/// `write_term(?Term, +Options)`
fn write_term(machine: &mut Machine, channel: Channel, [term, options]: [Term; 2]) -> Outcome {
    channel.write(machine, |machine, text| append_term_as_asked(machine, text, term, options))
}

/// Appends `term` as the option list of `write_term/2` says. Options of other systems are passed over.
pub fn append_term_as_asked(machine: &Machine, text: &mut String, term: Term, list: Term) -> Result<()> {
    let mut options = WriteOptions { style: Style::Iso, keeps_braces: true, ..WriteOptions::new(machine.policies()) };
    let (mut names, is_swi) = (Names::default(), machine.policies().writes_as_swi);
    let (mut has_dot, mut has_line_end) = (false, false);
    options.unicode_escapes = is_swi;
    for setting in settings(machine, list, "write_option")? {
        let natural = || machine.natural(setting.value).map_err(|_| setting.unsuitable());
        match setting.name.as_str() {
            "quoted" => options.quoted = setting.boolean(machine)?,
            "ignore_ops" => options.ignore_ops = setting.boolean(machine)?,
            "numbervars" => options.number_vars = setting.boolean(machine)?,
            "max_depth" => options.max_depth = Some(natural()?).filter(|&depth| depth > 0),
            "priority" => options.priority = natural()?.min(Operators::MAX_PRIORITY.into()) as u16,
            "dotlists" if is_swi => options.ignore_lists = setting.boolean(machine)?,
            "fullstop" if is_swi => has_dot = setting.boolean(machine)?,
            "nl" if is_swi => has_line_end = setting.boolean(machine)?,
            "spacing" if is_swi => match setting.word(machine)? {
                word @ ("standard" | "next_argument") => options.spaces_arguments = word != "standard",
                _ => return Err(setting.unsuitable()),
            },
            "portray" if machine.portrays_text() => options.portrays_text = setting.boolean(machine)?,
            "variable_names" | "$portrayed" => add_names(machine, &mut names, &setting)?,
            _ => {}
        }
    }
    let start = text.len();
    append_named(machine, text, term, &options, names)?;
    if has_dot {
        syntax::end_with_dot(text, start, machine.policies());
    }
    text.extend(if has_line_end { Some('\n') } else { has_dot.then_some(' ') });
    Ok(())
}

fn is_variable_name(text: &str) -> bool {
    text.starts_with(|first: char| first == '_' || first.is_uppercase()) && text.chars().all(is_alphanumeric)
}

/// Adds the names of the option `variable_names(Pairs)`. Of two for one variable, the first counts. Those of
/// `$portrayed(Pairs)` may be any text.
fn add_names(machine: &Machine, names: &mut Names, setting: &Setting) -> Result<()> {
    for pair in machine.list(setting.value)? {
        let [name, variable] = machine.store.arguments_of(pair, atoms::UNIFY).ok_or_else(|| setting.unsuitable())?;
        let text = machine.atom_text(name)?;
        if machine.policies().has_iso_errors && setting.name == "variable_names" && !is_variable_name(text) {
            return Err(Error::domain("variable_name", name));
        }
        names.entry(variable.dereference()).or_insert(text.to_owned());
    }
    Ok(())
}

/// `portray_clause(+Stream, +Clause, +Options)`
fn portray_clause_as_asked(machine: &mut Machine, channel: Channel, [clause, list]: [Term; 2]) -> Outcome {
    let (mut options, mut names, mut indent) = (clause_options(machine), Names::default(), 0);
    for setting in settings(machine, list, "write_option")? {
        match setting.name.as_str() {
            "variable_names" => add_names(machine, &mut names, &setting)?,
            "indent" => {
                let count = setting.value.as_small().and_then(|count| u16::try_from(count).ok());
                indent = count.ok_or_else(|| setting.unsuitable())?.into();
            }
            "ignore_ops" => options.ignore_ops = setting.boolean(machine)?,
            "numbervars" => options.number_vars = setting.boolean(machine)?,
            _ => {}
        }
    }
    let mut text = String::new();
    append_clause_named(machine, &mut text, clause, &options, names)?;
    let mut writer = channel.writer(machine)?;
    for line in text.split_inclusive('\n') {
        writer.write_spaces(indent)?;
        writer.write_str(line)?;
    }
    Ok(true)
}

/// `portray_clause(+Clause)`
fn portray_clause(machine: &mut Machine, channel: Channel, [clause]: [Term; 1]) -> Outcome {
    channel.write(machine, |machine, text| append_clause(machine, text, clause, &clause_options(machine)))
}

/// The character with this code. The classic dialect has only bytes, and takes the low eight bits as C does.
pub fn character(machine: &Machine, code: i64) -> Result<char> {
    let code = if machine.policies().text_is_bytes { code & 0xff } else { code };
    u32::try_from(code)
        .ok()
        .and_then(char::from_u32)
        .ok_or_else(|| Error::new(ErrorNumber::CharacterOutOfRange, Formal::Representation("character_code")))
}

/// `put(+Code)` or `put(+Codes)`
fn put(machine: &mut Machine, channel: Channel, [codes]: [Term; 1]) -> Outcome {
    if let Some(named) = only_character(machine, codes).filter(|_| machine.policies().has_swi_predicates) {
        return put_one(machine, channel, named);
    }
    if !machine.starts_list(codes) {
        let code = machine.evaluate_integer(codes)?;
        return put_one(machine, channel, character(machine, code)?);
    }
    channel.write(machine, |machine, text| {
        for code in machine.list(codes)? {
            let code = machine.integer_argument(code)?;
            text.push(character(machine, machine.integer(code)?)?);
        }
        Ok(())
    })
}

fn put_one(machine: &mut Machine, channel: Channel, character: char) -> Outcome {
    channel.writer(machine)?.write_char(character)?;
    Ok(true)
}

/// `put_char(+Char)`
fn put_char(machine: &mut Machine, channel: Channel, [atom]: [Term; 1]) -> Outcome {
    if let Some(code @ 0..) = atom.as_small().filter(|_| machine.policies().has_swi_predicates) {
        return put_one(machine, channel, character(machine, code)?);
    }
    put_one(machine, channel, only_character(machine, atom).ok_or_else(|| Error::wrong_type("character", atom))?)
}

/// `put_code(+Code)`
fn put_code(machine: &mut Machine, channel: Channel, [code]: [Term; 1]) -> Outcome {
    if let Some(named) = only_character(machine, code).filter(|_| machine.policies().has_swi_predicates) {
        return put_one(machine, channel, named);
    }
    put_one(machine, channel, character(machine, machine.integer(code)?)?)
}

/// `put_byte(+Byte)`
fn put_byte(machine: &mut Machine, channel: Channel, [byte]: [Term; 1]) -> Outcome {
    let value = byte.as_small().and_then(|value| u8::try_from(value).ok());
    channel.writer_of(machine, Content::Bytes)?.write_byte(value.ok_or_else(|| Error::wrong_type("byte", byte))?)?;
    Ok(true)
}

fn nl(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    channel.writer(machine)?.write_str("\n")?;
    Ok(true)
}

/// `tab(+Count)`: a negative count writes nothing.
fn tab(machine: &mut Machine, channel: Channel, [count]: [Term; 1]) -> Outcome {
    const BETWEEN_INTERRUPTS: usize = 1 << 16;
    let value = machine.evaluate(count)?;
    if machine.policies().has_iso_errors && matches!(value.as_number(), Some(Number::Real(_))) {
        return Err(Error::wrong_type("integer_expression", count));
    }
    let mut count = usize::try_from(machine.integer(value)?).unwrap_or(0);
    while count > BETWEEN_INTERRUPTS {
        heed_interrupt(machine)?;
        channel.writer(machine)?.write_spaces(BETWEEN_INTERRUPTS)?;
        count -= BETWEEN_INTERRUPTS;
    }
    channel.writer(machine)?.write_spaces(count)?;
    Ok(true)
}

fn flush_output(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    channel.writer_of(machine, Content::Either)?.flush()?;
    Ok(true)
}

fn cls(machine: &mut Machine, channel: Channel, []: [Term; 0]) -> Outcome {
    channel.writer(machine)?.clear_screen()?;
    Ok(true)
}

/// `gotoxy(?Column, ?Row)`: in a window, an unbound argument is given the place of the cursor.
fn gotoxy(machine: &mut Machine, channel: Channel, [column, row]: [Term; 2]) -> Outcome {
    if let Some((x, y)) = channel.writer(machine)?.cursor() {
        let unbound = [(column, x), (row, y)].map(|(term, place)| term.is_unbound().then_some((term, place)));
        if !unbound.into_iter().flatten().all(|(term, place)| machine.unify(term, Term::count(place))) {
            return Ok(false);
        }
    }
    let (x, y) = (machine.evaluate_integer(column)?, machine.evaluate_integer(row)?);
    channel.writer(machine)?.go_to(x, y)?;
    Ok(true)
}
