//! Reports on time and memory, and collecting garbage on request.

use std::time::{SystemTime, UNIX_EPOCH};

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

/// What `statistics/2` gave last for each clock.
#[derive(Default)]
struct Readings {
    processor: i64,
    wall: i64,
    /// In seconds.
    calendar: i64,
    system: i64,
}

impl State for Readings {}

/// Counting calls would slow every one of them down. Programs use the count as a clock, so it is one.
fn estimated_inferences() -> i64 {
    const PER_SECOND: f64 = 5e7;
    (cpu_seconds() * PER_SECOND) as i64
}

fn seconds_since_1970() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

/// The part of the processor time that the operating system has spent on this process.
fn system_milliseconds() -> f64 {
    // SAFETY: `rusage` is plain data, for which zeros are valid, and `usage` is a valid place for the result.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_stime.tv_sec as f64 * 1e3 + usage.ru_stime.tv_usec as f64 / 1e3
}

/// `statistics(+Key, -Value)`
fn statistic(machine: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let with_lap = |machine: &mut Machine, total: f64, reading: fn(&mut Readings) -> &mut i64| {
        let total = total as i64;
        let last = std::mem::replace(reading(machine.state()), total);
        machine.store.list([total, total - last].map(Term::small))
    };
    let [heap, trail, stack] = machine.cells_in_use().map(|cells| cells * size_of::<Term>());
    let (stacks, database) = (heap + trail + stack, machine.database.bytes() + machine.store.atoms.bytes());
    let (free, age) =
        (machine.settings.stack_limit.saturating_sub(stacks), machine.usage.since.elapsed().as_secs_f64());
    let with_free = |used: usize| machine.store.list([used, free].map(Term::count));
    let found = match machine.atom_text(key)? {
        "runtime" => with_lap(machine, cpu_seconds() * 1e3, |readings| &mut readings.processor),
        "walltime" => with_lap(machine, age * 1e3, |readings| &mut readings.wall),
        "real_time" => with_lap(machine, seconds_since_1970(), |readings| &mut readings.calendar),
        "system_time" => with_lap(machine, system_milliseconds(), |readings| &mut readings.system),
        "epoch" | "process_epoch" => machine.store.real(seconds_since_1970() - age),
        "cputime" | "process_cputime" => machine.store.real(cpu_seconds()),
        "globalused" | "global" => Term::count(heap),
        "trailused" | "trail" => Term::count(trail),
        "localused" | "local" => Term::count(stack),
        "stack" => Term::count(stacks),
        "stack_limit" => Term::count(machine.settings.stack_limit),
        "heapused" => Term::count(database),
        "global_stack" => with_free(heap),
        "local_stack" => with_free(stack),
        "memory" | "core" => with_free(stacks + database),
        "program" => machine.store.list([database, 0].map(Term::count)),
        "predicates" => Term::count(machine.database.statistics().predicates),
        "atoms" => Term::count(machine.store.atoms.iter().count()),
        "inferences" => Term::small(estimated_inferences()),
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
