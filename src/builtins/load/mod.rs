//! Loading programs: the built-ins that start a load, and what the shell needs to start one.
//!
//! `opening` finds and opens the text, `session` runs the loop that reads it, and `clauses` stores what it defines.
//! `files` remembers where each clause has come from, so that `make` can replace it. `check` and `undefined` look for
//! slips without running the program.

mod calls;
pub mod check;
mod clauses;
pub mod conditionals;
pub mod context;
pub mod editing;
mod files;
mod halting;
pub mod make;
mod opening;
mod progress;
mod session;
mod singletons;
mod state;
mod test_units;
mod undefined;

pub use clauses::note_dynamic;
pub use context::{file_being_loaded, file_of};
pub use halting::take_halt_goal;
pub use opening::find_source;
use session::begin;
pub use state::{History, keep_unknown_local, present_source};
use state::{Initialization, Loads, Manner, Stage};

use crate::database::NameSpace;
use crate::dialect::Policies;
use crate::error_number::ErrorNumber;
use crate::machine::{Builtin, Error, Formal, Machine, Native, Next, Outcome, Step, control, det, native};
use crate::stream::Encoding;
use crate::term::{Functor, Record, Term, atoms};

pub const BUILTINS: &[Builtin] = &[
    control!("consult", consult).only_if(adds_clauses),
    control!("reconsult", reconsult).only_if(adds_clauses),
    control!(".", consult_list).only_if(adds_clauses),
    control!("ensure", ensure),
    control!("ensure_loaded", ensure_loaded).in_library().only_if(adds_clauses),
    control!("include", include).in_library().only_if(adds_clauses),
    det!("encoding", encoding).in_library(),
    control!("initialization", initialization).meta("0").in_library(),
    control!("initialization", initialization_at).meta("0").in_library(),
    det!("at_halt", halting::at_halt).meta("0").extension(),
    det!("$enter_test_unit", test_units::enter).in_library(),
    det!("$leave_test_unit", test_units::leave).in_library(),
    det!("$inherit_predicates", test_units::inherit_predicates).in_library(),
    det!("$test_files", test_units::test_files).in_library(),
    control!(LOAD, load_named),
    control!(LOAD, load_text),
];

/// Where files own their predicates, the library has the predicates that start a load, built on those of `context`.
fn adds_clauses(policies: &Policies) -> bool {
    !policies.files_own_predicates
}

/// The name of the goals that [`goal_to_load`] makes.
pub const LOAD: &str = "$load";

/// A program to load.
pub enum Source {
    /// A name as `consult/1` takes it.
    File(String),
    Text {
        name: String,
        text: String,
    },
}

/// A goal that consults `source`, whatever the program has hidden or redefined.
pub fn goal_to_load(machine: &mut Machine, source: Source) -> Term {
    let texts = match source {
        Source::File(name) => vec![name],
        Source::Text { name, text } => vec![name, text],
    };
    // Hidden, because a file may be called `[]`.
    let arguments: Vec<Term> = texts.iter().map(|text| machine.store.atoms.new_hidden(text).into()).collect();
    let name = machine.store.atoms.intern_original(LOAD);
    machine.store.compound(name, &arguments)
}

/// The goal of the last `initialization(Goal, main)`, which is then forgotten.
pub fn take_main_goal(machine: &mut Machine) -> Option<Term> {
    machine.state::<Loads>().main_goal.take().map(|goal| goal.load(&machine.store))
}

/// The goal of the first `initialization(Goal, program)` that has not run, which is then forgotten.
pub fn take_program_goal(machine: &mut Machine) -> Option<Term> {
    machine.state::<Loads>().program_goals.pop_front().map(|goal| goal.load(&machine.store))
}

/// Says whether `[user]` prompts for each clause.
pub fn set_prompting(machine: &mut Machine, prompting: bool) {
    machine.state::<Loads>().prompting = prompting;
}

/// `end/0` in a directive: the file that is being read ends after that directive. False if there is no such file.
pub fn end_after_directive(machine: &mut Machine) -> bool {
    let reading = machine.state::<Loads>().active.last_mut().filter(|load| load.stage != Stage::Initializing);
    reading.map(|load| load.stage = Stage::Ending).is_some()
}

/// The step that enters the system's own `name/N`, unseen by the tracer.
pub fn enter_original<const N: usize>(machine: &mut Machine, name: &str, arguments: [Term; N]) -> Step {
    let functor = Functor::new(machine.store.atoms.intern_original(name), N);
    machine.set_arguments(&arguments);
    Step::Enter(machine.database.predicate_in(NameSpace::Library, functor))
}

/// The step that gives a list of files to the built-in `name`, or `library(Name)` to `use_module/1`.
fn delegate(machine: &mut Machine, name: &str, files: Term) -> Result<Option<Step>, Error> {
    if machine.starts_list(files) && !opening::is_codes(machine, files) {
        machine.list(files)?;
        let name = machine.store.atoms.intern_original(name);
        return load_each(machine, [name.into(), files]).map(Some);
    }
    let library = machine.store.atoms.intern_original("library");
    let is_library = machine.policies().has_library && machine.store.arguments_of::<1>(files, library).is_some();
    Ok(is_library.then(|| enter_original(machine, "use_module", [files])))
}

static LOAD_EACH: Native = native!(load_each);

fn load_each(machine: &mut Machine, [name, files]: [Term; 2]) -> Next {
    let Some([file, rest]) = machine.store.arguments_of(files, atoms::DOT) else { return Ok(Step::Proceed) };
    // Lists within lists may go on for ever, and make no call.
    if machine.needs_attention() {
        machine.then(&LOAD_EACH, &[name, files]);
        return Ok(Step::Call(machine.idle));
    }
    machine.then(&LOAD_EACH, &[name, rest]);
    let name = machine.atom_text(name)?.to_owned();
    Ok(match machine.store.arguments_of(file, atoms::MINUS) {
        Some(file) => enter_original::<1>(machine, "reconsult", file),
        None => enter_original(machine, &name, [file]),
    })
}

fn load(machine: &mut Machine, file: Term, manner: Manner) -> Next {
    let name = opening::file_name(machine, file)?;
    let opened = opening::open(machine, &name)?;
    begin(machine, opened, manner, machine.source_module.space)
}

/// `$load(+Name)`
fn load_named(machine: &mut Machine, [name]: [Term; 1]) -> Next {
    Ok(enter_original(machine, "consult", [name]))
}

/// `consult(+File)`, and `consult(- File)` for `reconsult(File)`.
fn consult(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    if let Some(file) = machine.store.arguments_of(file, atoms::MINUS) {
        return reconsult(machine, file);
    }
    delegate(machine, "consult", file)?.map_or_else(|| load(machine, file, Manner::Add), Ok)
}

/// `reconsult(+File)`
fn reconsult(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    delegate(machine, "reconsult", file)?.map_or_else(|| load(machine, file, Manner::Replace), Ok)
}

/// `[+File, -File, ...]`
fn consult_list(machine: &mut Machine, [first, rest]: [Term; 2]) -> Next {
    consult(machine, [machine.store.cons(first, rest)])
}

/// `$load(+Name, +Text)`
fn load_text(machine: &mut Machine, [name, text]: [Term; 2]) -> Next {
    let (name, text) = (machine.atom_text(name)?.to_owned(), machine.atom_text(text)?.to_owned());
    let opened = opening::open_text(machine, &name, &text);
    begin(machine, opened, if machine.flags.system_mode { Manner::Defaults } else { Manner::Add }, NameSpace::Program)
}

/// `ensure(+Folder, +Name, +Arity)`
fn ensure(machine: &mut Machine, [folder, name, arity]: [Term; 3]) -> Next {
    let functor = machine.functor(machine.atom(name)?, machine.natural(arity)?)?;
    let folder = machine.atom_text(folder)?;
    let slash = if folder.is_empty() || folder.ends_with('/') { "" } else { "/" };
    let file = format!("{folder}{slash}{}.{}", machine.atom_text(name)?, functor.arity());
    if machine.state::<Loads>().ensured.contains(&functor) {
        return Ok(Step::Proceed);
    }
    let Some(path) = opening::find_exactly(machine, &file) else { return Ok(Step::Fail) };
    let opened = opening::open_file(machine, &file, path)?;
    machine.state::<Loads>().ensured.insert(functor);
    begin(machine, opened, Manner::Ensure, machine.source_module.space)
}

/// `ensure_loaded(+File)`
fn ensure_loaded(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    if let Some(step) = delegate(machine, "ensure_loaded", file)? {
        return Ok(step);
    }
    let name = opening::file_name(machine, file)?;
    let path = find_source(machine, &name).and_then(|path| path.canonicalize().ok());
    let files = &machine.state::<Loads>().files;
    if let Some(path) = path.filter(|path| files.find(path).is_some_and(|file| files.all[file].is_loaded())) {
        state::request(machine, &path);
        return Ok(Step::Proceed);
    }
    load(machine, file, Manner::Add)
}

/// `include(+File)`
fn include(machine: &mut Machine, [file]: [Term; 1]) -> Next {
    let manner = if machine.state::<Loads>().active.is_empty() { Manner::Add } else { Manner::Include };
    load(machine, file, manner)
}

/// `encoding(+Name)`: the rest of the file that is being loaded has this encoding.
fn encoding(machine: &mut Machine, [name]: [Term; 1]) -> Outcome {
    let encoding = Encoding::from_name(machine.atom_text(name)?).ok_or_else(|| Error::domain("encoding", name))?;
    if machine.state::<Loads>().active.is_empty() {
        let error = Error::new(ErrorNumber::BadArgument, Formal::Permission("set", "encoding", name));
        return Err(error.with_note("`encoding` works only as a directive in a file"));
    }
    machine.streams.set_load_encoding(encoding);
    Ok(true)
}

/// `initialization(:Goal)`
fn initialization(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    machine.callable(goal)?;
    let pending = Initialization { goal: Record::of(&machine.store, goal), place: machine.place.clone() };
    let needs_load = machine.policies().files_own_predicates;
    match machine.state::<Loads>().unit() {
        Some(unit) => unit.initializations.push_back(pending),
        None if needs_load => {}
        None => return run_now(machine, goal),
    }
    Ok(Step::Proceed)
}

fn run_now(machine: &mut Machine, goal: Term) -> Next {
    machine.then_commit();
    Ok(machine.call(goal))
}

/// `initialization(:Goal, +When)`
fn initialization_at(machine: &mut Machine, [goal, when]: [Term; 2]) -> Next {
    machine.callable(goal)?;
    match machine.atom_text(when)? {
        "program" if machine.policies().has_swi_predicates => {
            let goal = Record::of(&machine.store, goal);
            machine.state::<Loads>().program_goals.push_back(goal);
            Ok(Step::Proceed)
        }
        // In SWI-Prolog these belong to saved states, and do not run when their file is loaded.
        "restore" | "restore_state" | "prepare_state" if machine.policies().has_swi_predicates => Ok(Step::Proceed),
        "now" => run_now(machine, goal),
        "after_load" => initialization(machine, [goal]),
        "main" => {
            machine.state::<Loads>().main_goal = Some(Record::of(&machine.store, goal));
            Ok(Step::Proceed)
        }
        _ => Err(Error::domain("initialization_type", when)),
    }
}
