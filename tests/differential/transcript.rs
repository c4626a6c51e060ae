//! Running a program in one configuration of the engine, and all that can be seen of the run.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use huprolog::{Capture, Dialect, Engine};

use crate::program::{FUEL, Language, Program, TICK};
use crate::tiers::{TIERS, in_tier};

/// Room for what a program keeps alive, and for little of its garbage.
const SMALL_STACK_LIMIT: usize = 1 << 20;
/// How many runs have needed more than that.
pub static OUTGROWN: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, Debug)]
pub struct Configuration {
    pub tier: &'static str,
    pub hot_threshold: u32,
    pub collects_eagerly: bool,
    pub has_indexes: bool,
    /// In bytes.
    pub stack_limit: usize,
}

impl Configuration {
    pub const REFERENCE: Configuration = Configuration {
        tier: "interpret",
        hot_threshold: 0,
        collects_eagerly: false,
        has_indexes: true,
        stack_limit: 16 << 20,
    };

    /// What is compared with the reference: the other three tiers, and each of the four in turn with eager collection,
    /// and with stacks so small that they often fill up. Indexes are off in one of them, also in turn.
    ///
    /// With the threshold 0, `auto` translates code as soon as it has watched any of it, and again after each miss.
    pub fn others(seed: u64) -> [Configuration; 5] {
        let tier = |turn: u64| TIERS[(turn % 4) as usize];
        let base =
            Configuration { hot_threshold: [0, 1, 0, 2, 0, 3, 0][(seed % 7) as usize], ..Configuration::REFERENCE };
        let mut others = [
            Configuration { tier: "compile", ..base },
            Configuration { tier: "auto", ..base },
            Configuration { tier: tier(seed), collects_eagerly: true, ..base },
            Configuration { tier: tier(seed + 1), stack_limit: SMALL_STACK_LIMIT, ..base },
            Configuration { tier: "native", ..base },
        ];
        others[(seed % 3) as usize].has_indexes = false;
        others
    }

    /// The output, the warnings and the outcome of each query, in order. A rare program doubles a term again and again,
    /// and really needs more than small stacks. It is run again with larger ones.
    pub fn run(self, program: &Program) -> String {
        let transcript = self.run_once(program);
        let has_run_out = ["resource_error", "ERROR16:", "ERROR18:"].iter().any(|sign| transcript.contains(sign));
        if !has_run_out || self.stack_limit == Configuration::REFERENCE.stack_limit {
            return transcript;
        }
        OUTGROWN.fetch_add(1, Ordering::Relaxed);
        Configuration { stack_limit: Configuration::REFERENCE.stack_limit, ..self }.run_once(program)
    }

    fn run_once(self, program: &Program) -> String {
        let mut output = Capture::new();
        let mut builder = in_tier(Engine::builder(), self.tier).hot_threshold(self.hot_threshold);
        builder = match program.language {
            Language::Classic => builder.dialect(Dialect::Classic),
            Language::Default | Language::Common => builder,
            Language::Modern | Language::Swi => builder.modern(),
        };
        if self.collects_eagerly {
            builder = builder.collect_eagerly();
        }
        if !self.has_indexes {
            builder = builder.without_indexes();
        }
        let mut engine =
            builder.stack_limit(self.stack_limit).output(output.clone()).errors(output.clone()).build().unwrap();
        let is_common = program.language == Language::Common;
        let preface = if is_common {
            format!(":- warn(off), occur_check(on), set_prolog_flag(write_style, iso).\n{TICK}")
        } else {
            String::new()
        };
        for text in program.files() {
            if let Err(error) = engine.consult_text(&(preface.clone() + &text)) {
                panic!("{error}\n{}\n{}", output.take(), program.text());
            }
        }
        if program.language == Language::Swi {
            engine.run(&format!("forall(between(0, {}, N), ask(N, {FUEL}))", program.queries - 1)).unwrap();
            return number_variables(&output.take());
        }
        for number in 0..program.queries {
            match engine.run(&format!("fuel := {FUEL}, query({number})")) {
                Ok(outcome) => writeln!(output, "{outcome}"),
                Err(_) if is_common => writeln!(output, "error"),
                Err(error) => {
                    // Where a message cuts a long goal short depends on the digits of its variables.
                    let message = normalise(&error.to_string());
                    message.lines().try_for_each(|line| writeln!(output, "{line:.250}"))
                }
            }
            .unwrap();
        }
        normalise(&output.take())
    }
}

/// Numbers the variables and drops the spaces. It also drops the lines of a message that name the running clauses,
/// which may have given up their frames.
pub fn normalise(text: &str) -> String {
    let names_clause = |line: &str| line.starts_with("    in ") || line.starts_with("    called from ");
    let lines: String = text.split_inclusive('\n').filter(|line| !names_clause(line)).collect();
    number_variables(&lines).replace(' ', "")
}

/// Numbers the variables of each line from 0.
pub fn number_variables(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for line in text.lines() {
        let (mut parts, mut seen) = (line.split('_'), Vec::new());
        result.push_str(parts.next().unwrap_or_default());
        for part in parts {
            let (number, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_digit).count());
            // The parts of a cyclic term are named `S_1` and so on, and a variable may happen to have such a number.
            let is_name = result.ends_with('S');
            result.push('_');
            if is_name {
                result.push_str(number);
            } else if !number.is_empty() {
                let index = seen.iter().position(|&known| known == number).unwrap_or(seen.len());
                seen.extend((index == seen.len()).then_some(number));
                result.push_str(&index.to_string());
            }
            result.push_str(rest);
        }
        result.push('\n');
    }
    result
}

pub fn first_difference(expected: &str, found: &str) -> String {
    let same = expected.lines().zip(found.lines()).take_while(|(one, other)| one == other).count();
    let line = |text: &str| text.lines().nth(same).unwrap_or("(the end)").to_owned();
    format!("line {}\n  expected: {:.400}\n  found:    {:.400}", same + 1, line(expected), line(found))
}
