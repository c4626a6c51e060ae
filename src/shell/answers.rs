//! The bindings of an answer as text. HU-Prolog lists each variable on a line of its own. SWI-Prolog shows them so:
//!
//! ```text
//! X = Y, Y = f(Z, _, _A, _A),      variables with one value share a line; others have their names or get some
//! L = [1, 2, 3, 4, 5, 6, 7, 8, 9|...],
//! C = f(C),
//! D = g(_S1), % where
//!     _S1 = h(_S1),                a cycle that is no variable's whole value
//! dif(Z, a)                        a goal that still waits
//! ```

use crate::machine::{Machine, Result};
use crate::syntax::{
    Names, Operators, WriteOptions, alphabetic_name, variable_uses, write_term, write_term_with_names,
};
use crate::term::Term;

/// The priority of the right operand of `=`.
const OPERAND: u16 = 699;

/// How much of each value is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Short,
    Whole,
}

/// HU-Prolog's text of the bindings and the residual `goals`, as `write/1` has it.
pub fn as_written(machine: &Machine, bindings: &[(&str, Term)], goals: &[Term]) -> Result<String> {
    let mut text = String::new();
    for &(name, value) in bindings {
        text.extend([if text.is_empty() { "" } else { "\n" }, name, " = "]);
        let options = WriteOptions { priority: OPERAND, ..machine.write_options() };
        write_term(&mut text, &machine.store, &machine.operators, value, &options)?;
    }
    for &goal in goals {
        text.push('\n');
        write_term(&mut text, &machine.store, &machine.operators, goal, &machine.write_options())?;
    }
    Ok(text)
}

/// Like [`as_written`], for a person: atoms are quoted, and a cycle has the name of its variable or a line of its own.
pub fn as_listed(machine: &Machine, bindings: &[(&str, Term)], goals: &[Term], extent: Extent) -> Result<String> {
    /// A value whose text has up to so many bytes is shown whole, and any other to the depth of `SHORTENED`.
    const LONGEST: usize = 400;
    const SHORTENED: usize = 30;
    let store = &machine.store;
    let all = store.list(bindings.iter().map(|&(_, value)| value).chain(goals.iter().copied()));
    let (all, cycles) = if store.is_cyclic(all) { store.cut_cycles(all) } else { (all, Vec::new()) };
    let owners = bindings.iter().map(|&(name, _)| Some(name.to_owned())).chain(std::iter::repeat(None));
    let (mut lines, mut names) = (Vec::from_iter(owners.zip(machine.list(all)?)), Names::default());
    let mut nameless = (1..).map(|number| format!("_S{number}"));
    for cycle in cycles {
        let own = lines.iter().position(|(name, value)| name.is_some() && value.dereference() == cycle.variable);
        let own = own.unwrap_or_else(|| {
            lines.push((nameless.next(), cycle.variable));
            lines.len() - 1
        });
        lines[own].1 = cycle.value;
        names.extend(lines[own].0.clone().map(|name| (cycle.variable, name)));
    }
    let line = |(name, value): (Option<String>, Term)| {
        let priority = if name.is_some() { OPERAND } else { Operators::MAX_PRIORITY };
        let to_depth = |max_depth| -> Result<String> {
            let (mut text, options) =
                (String::new(), WriteOptions { quoted: true, max_depth, priority, ..machine.write_options() });
            write_term_with_names(&mut text, store, &machine.operators, value, &options, &names)?;
            Ok(text)
        };
        let mut text = to_depth(Some(LONGEST).filter(|_| extent == Extent::Short))?;
        if extent == Extent::Short && text.len() > LONGEST {
            text = to_depth(Some(SHORTENED))?;
        }
        Ok(name.map(|name| name + " = ").unwrap_or_default() + &text)
    };
    Ok(lines.into_iter().map(line).collect::<Result<Vec<String>>>()?.join("\n"))
}

/// The variables of a query that have one value.
struct Group<'a> {
    names: Vec<&'a str>,
    value: Term,
}

/// SWI-Prolog's text, without its closing dot. It is empty if there is nothing to show.
pub fn as_equations(machine: &Machine, bindings: &[(&str, Term)], goals: &[Term], extent: Extent) -> Result<String> {
    let (store, mut groups) = (&machine.store, Vec::<Group>::new());
    for &(name, value) in bindings {
        match groups.iter_mut().find(|group| machine.identical(group.value, value)) {
            Some(group) => group.names.push(name),
            None => groups.push(Group { names: vec![name], value: store.resolve(value) }),
        }
    }
    let last_name = |group: &Group| group.names[group.names.len() - 1].to_owned();
    let unbound = groups.iter().filter(|group| group.value.is_unbound());
    let mut names: Names = unbound.map(|group| (group.value, last_name(group))).collect();
    let all = store.list(groups.iter().map(|group| group.value));
    let (all, mut cycles) = if store.is_cyclic(all) { store.cut_cycles(all) } else { (all, Vec::new()) };
    let (mut lines, mut nameless) = (Vec::new(), (1..).map(|number| format!("_S{number}")));
    for (group, mut value) in groups.iter().zip(machine.list(all)?) {
        if let Some(place) = cycles.iter().position(|cycle| cycle.original == group.value) {
            let cycle = cycles.remove(place);
            names.insert(cycle.variable, last_name(group));
            value = cycle.value;
        } else if let Some(cycle) = lines
            .iter()
            .flat_map(|(_, _, inner): &(_, _, Vec<(Term, Term)>)| inner)
            .find(|(variable, _)| *variable == value)
        {
            value = cycle.1;
        }
        // The cycles that this value is the first to show follow it, and so do those that they lead to.
        let mut inner: Vec<(Term, Term)> = Vec::new();
        while let Some(place) = cycles.iter().position(|cycle| {
            let mut shown = inner.iter().map(|&(_, part)| part).chain([value]);
            shown.any(|term| store.any_subterm(term, |part| part == cycle.variable))
        }) {
            let cycle = cycles.remove(place);
            names.extend(nameless.next().map(|name| (cycle.variable, name)));
            inner.push((cycle.variable, cycle.value));
        }
        lines.push((group, value, inner));
    }
    let shown = lines.iter().flat_map(|(_, value, inner)| inner.iter().map(|&(_, part)| part).chain([*value]));
    let mut fresh = (0..)
        .map(|number| format!("_{}", alphabetic_name(number)))
        .filter(|name| bindings.iter().all(|(own, _)| own != name));
    let goals: Vec<Term> = goals.iter().map(|&goal| store.cut_cycles(goal).0).collect();
    for (variable, is_repeated) in variable_uses(store, store.list(shown.chain(goals.iter().copied())))? {
        names.entry(variable).or_insert_with(|| is_repeated.then(|| fresh.next()).flatten().unwrap_or("_".into()));
    }
    let mut texts = Vec::new();
    for (group, value, inner) in lines {
        let mut equations: Vec<String> = group.names.windows(2).map(|pair| pair.join(" = ")).collect();
        if !group.value.is_unbound() {
            equations.push(format!("{} = {}", last_name(group), value_text(machine, value, &names, OPERAND, extent)?));
        }
        let mut text = equations.join(", ");
        for (index, (variable, part)) in inner.into_iter().enumerate() {
            let lead = if index == 0 { ", % where" } else { "," };
            text +=
                &format!("{lead}\n    {} = {}", names[&variable], value_text(machine, part, &names, OPERAND, extent)?);
        }
        texts.extend(Some(text).filter(|text| !text.is_empty()));
    }
    for goal in goals {
        texts.push(value_text(machine, goal, &names, Operators::ARGUMENT_PRIORITY, extent)?);
    }
    Ok(texts.join(",\n"))
}

fn value_text(machine: &Machine, value: Term, names: &Names, priority: u16, extent: Extent) -> Result<String> {
    const DEPTH: usize = 10;
    let (mut text, usual) = (String::new(), machine.write_options());
    let options = WriteOptions {
        quoted: true,
        spaces_arguments: true,
        unicode_escapes: true,
        portrays_text: machine.portrays_text(),
        max_depth: Some(DEPTH).filter(|_| extent == Extent::Short),
        priority,
        ..usual
    };
    write_term_with_names(&mut text, &machine.store, &machine.operators, value, &options, names)?;
    let is_operator = value.as_atom().is_some_and(|name| machine.operators.iter().any(|(other, ..)| other == name));
    Ok(if is_operator { format!("({text})") } else { text })
}
