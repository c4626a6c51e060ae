//! Reports on time and memory, and collecting garbage on request.

use crate::machine::{Builtin, Error, Machine, Next, Outcome, State, Step, control, cpu_seconds, det};
use crate::term::Term;

pub const BUILTINS: &[Builtin] = &[
    det!("stats", stats),
    det!("statistics", statistics).in_library(),
    det!("statistics", statistic).in_library(),
    control!("garbage_collect", garbage_collect).in_library(),
];

fn report(machine: &Machine) -> String {
    let limit = machine.settings.stack_limit;
    let [heap, trail, stack] = machine.cells_in_use().map(|cells| cells * size_of::<Term>());
    let share = |bytes: usize| format!("bytes, {}% of the limit", bytes * 100 / limit);
    let (database, atoms) = (machine.database.statistics(), &machine.store.atoms);
    let rows = [
        ("Heap", heap, share(heap)),
        ("Stack", stack, share(stack)),
        ("Trail", trail, share(trail)),
        ("Stack limit", limit, "bytes".into()),
        ("Atoms", atoms.iter().count(), format!("in {} bytes", atoms.bytes())),
        ("Predicates", database.predicates, "with clauses".into()),
        ("Compiled", database.compiled_predicates, "predicates".into()),
        ("Clauses", database.clauses, format!("in {} bytes", database.bytes)),
        ("Ground terms", database.ground_terms, "shared between clauses".into()),
        ("Indexes", database.indexes, "on arguments".into()),
        ("Tables", machine.tables.count(), format!("in {} bytes", machine.tables.bytes())),
        ("Collections", machine.usage.collections as usize, "of garbage".into()),
        ("Processor time", (cpu_seconds() * 1000.0) as usize, "milliseconds".into()),
    ];
    // Programs may read this report, so it has a line for tables only where there are any.
    let rows = rows.into_iter().filter(|&(subject, number, _)| subject != "Tables" || number > 0);
    let lines = rows.map(|(subject, number, unit)| format!("{:<16}{number:>12} {unit}\n", format!("{subject}:")));
    format!("Prolog Execution Statistics:\n{}", String::from_iter(lines))
}

fn write_report(machine: &mut Machine, stream: &str) -> Outcome {
    let report = report(machine);
    let mut writer = machine.streams.output_named(stream)?;
    writer.fresh_line()?;
    writer.write_str(&report)?;
    Ok(true)
}

fn stats(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    write_report(machine, "stdout")
}

fn statistics(machine: &mut Machine, []: [Term; 0]) -> Outcome {
    write_report(machine, "stderr")
}

/// The milliseconds that `statistics/2` gave last for each clock.
#[derive(Default)]
struct Readings {
    processor: i64,
    wall: i64,
}

impl State for Readings {}

/// Counting calls would slow every one of them down. Programs use the count as a clock, so it is one.
fn estimated_inferences() -> i64 {
    const PER_SECOND: f64 = 5e7;
    (cpu_seconds() * PER_SECOND) as i64
}

/// `statistics(+Key, -Value)`
fn statistic(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let with_lap = |machine: &mut Machine, seconds: f64, reading: fn(&mut Readings) -> &mut i64| {
        let total = (seconds * 1000.0) as i64;
        let last = std::mem::replace(reading(machine.state()), total);
        machine.store.list([total, total - last].map(Term::small))
    };
    let [heap, trail, stack] = machine.cells_in_use().map(|cells| Term::count(cells * size_of::<Term>()));
    let found = match machine.atom_text(key)? {
        "runtime" => with_lap(machine, cpu_seconds(), |readings| &mut readings.processor),
        "walltime" => with_lap(machine, machine.usage.since.elapsed().as_secs_f64(), |readings| &mut readings.wall),
        "cputime" | "process_cputime" => machine.store.real(cpu_seconds()),
        "globalused" => heap,
        "trailused" => trail,
        "localused" => stack,
        "atoms" => Term::count(machine.store.atoms.iter().count()),
        "inferences" if machine.policies().has_swi_predicates => Term::small(estimated_inferences()),
        "table_space_used" => {
            machine.heed_changes();
            machine.reclaim_tables();
            Term::count(machine.tables.bytes())
        }
        "collections" => Term::count(machine.usage.collections as usize),
        _ => return Err(Error::domain("statistics_key", key)),
    };
    Ok(machine.unify(value, found))
}

fn garbage_collect(machine: &mut Machine, []: [Term; 0]) -> Next {
    machine.collect_garbage(machine.idle, true);
    Ok(Step::Proceed)
}
