//! The command line, and the options in `$HUPROLOG` that come before it.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use lexopt::{Arg, Parser, ValueExt};

use super::first_file::{expects_swi, is_script};
use crate::Tier;
use crate::builtins::saved_state;
use crate::dialect::{self, Policies};
use crate::stream::Encoding;

pub const USAGE: &str = "\
Usage: prolog [OPTION]... [FILE]... [-- ARGUMENT...]

Loads each FILE, and then answers queries from standard input.

  -g GOAL             run GOAL after loading, and exit; may be repeated
      --check         report the slips in each FILE, and run nothing
  -q, -v, --quiet     no banner, no prompts, no yes and no
  -s FILE             load FILE in place of your start-up file
  -S FILE             load FILE in place of the global start-up file
      --no-rc         skip your start-up file
  -r FILE             start from a saved state, in place of the start-up files
  -e                  copy all input to standard output
  -w, -W              turn warnings on, or off; with --classic, both turn them off
  -l FILE             name the log file
  -L FILE             name the log file, and start logging
  -t                  start with the tracer on
  -o                  start with the occurs check on
      --classic       behave as HU-Prolog 2.029
      --modern        run programs that were written for SWI-Prolog or ISO Prolog
      --tier=TIER     compile hot predicates (auto), none (interpret), or all: to WAM
                      code (compile) or to machine code (native)
      --stack-limit=SIZE
                      bytes for the stacks, with K, M or G; the default is 1G
      --encoding=NAME the encoding of all input, such as cp437, cp850 or latin1
  -x, -d              accepted and ignored
  -h, --help          show the options
      --version       show the version

If the first FILE starts with #!, all that follows it is its arguments.
Options in $HUPROLOG come first. In Prolog, type `help.` for the manual.

Exit status: that of exit/1; else 0, or 1 if a GOAL or a check fails, or 2 on an error.
";

/// What the command line asks for.
pub enum Request {
    Run(Box<Options>),
    Help,
    Version,
}

#[derive(Default)]
pub struct Options {
    pub files: Vec<OsString>,
    pub goals: Vec<OsString>,
    pub arguments: Vec<OsString>,
    /// The first file starts with `#!`.
    pub is_script: bool,
    pub only_checks: bool,
    pub quiet: bool,
    pub global_start_up: Option<OsString>,
    pub user_start_up: UserStartUp,
    pub saved_state: Option<OsString>,
    pub echo: bool,
    pub warn: Option<bool>,
    pub log_file: Option<OsString>,
    pub logging: bool,
    pub trace: bool,
    pub occurs_check: bool,
    /// `None` until something has chosen one.
    dialect: Option<&'static Policies>,
    pub tier: Tier,
    pub is_native: bool,
    pub stack_limit: Option<usize>,
    pub encoding: Option<Encoding>,
}

#[derive(Default)]
pub enum UserStartUp {
    #[default]
    Search,
    Skip,
    File(OsString),
}

/// Reads `$HUPROLOG`, and then `words`, which are the command line without the command.
pub fn parse(environment: &OsStr, words: &[OsString]) -> Result<Request, String> {
    let mut options = Options::default();
    let early = options.read(split(environment)).map_err(|error| format!("in $HUPROLOG: {error}"))?;
    let words = match words {
        // The kernel passes all the options of a `#!` line as one word.
        [first, script, ..] if first.as_bytes().starts_with(b"-") && is_script(script) => {
            [&split(first), &words[1..]].concat()
        }
        _ => words.to_vec(),
    };
    let request = options.read(words).map_err(|error| error.to_string())?.or(early);
    if options.only_checks && options.files.is_empty() && request.is_none() {
        return Err("--check needs a file".to_owned());
    }
    options.quiet |= options.is_script || !options.goals.is_empty();
    options.dialect = options.dialect.or_else(|| match (&options.saved_state, options.files.first()) {
        (Some(state), _) => saved_state::dialect_of(Path::new(state)),
        (_, file) => file.is_some_and(|file| expects_swi(file)).then_some(&dialect::MODERN),
    });
    options.warn = options.warn.map(|is_lower_case| is_lower_case && options.policies().option_w_warns);
    Ok(request.unwrap_or(Request::Run(Box::new(options))))
}

fn split(text: &OsStr) -> Vec<OsString> {
    let words = text.as_bytes().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.map(|word| OsStr::from_bytes(word).into()).collect()
}

impl Options {
    pub fn policies(&self) -> &'static Policies {
        self.dialect.unwrap_or(&dialect::DEFAULT)
    }

    /// Whether an error before the top level ends the process.
    pub fn is_batch(&self) -> bool {
        self.is_script || !self.goals.is_empty()
    }

    fn read(&mut self, words: Vec<OsString>) -> Result<Option<Request>, lexopt::Error> {
        let mut parser = Parser::from_args(words);
        loop {
            if let Some(mut rest) = parser.try_raw_args()
                && (self.is_script || rest.next_if(|word| word == "--").is_some())
            {
                self.arguments.extend(rest);
            }
            let Some(word) = parser.next()? else { return Ok(None) };
            match word {
                Arg::Value(file) => {
                    self.is_script = self.files.is_empty() && !self.only_checks && is_script(&file);
                    self.files.push(file);
                }
                Arg::Short('g') => self.goals.push(parser.value()?),
                Arg::Long("check") => self.only_checks = true,
                Arg::Short('q' | 'v') | Arg::Long("quiet") => self.quiet = true,
                Arg::Short('s') => self.user_start_up = UserStartUp::File(parser.value()?),
                Arg::Short('S') => self.global_start_up = Some(parser.value()?),
                Arg::Long("no-rc") => self.user_start_up = UserStartUp::Skip,
                Arg::Short('r') => self.saved_state = Some(parser.value()?),
                Arg::Short('e') => self.echo = true,
                Arg::Short(letter @ ('w' | 'W')) => self.warn = Some(letter == 'w'),
                Arg::Short(letter @ ('l' | 'L')) => {
                    (self.log_file, self.logging) = (Some(parser.value()?), letter == 'L')
                }
                Arg::Short('t') => self.trace = true,
                Arg::Short('o') => self.occurs_check = true,
                Arg::Short('x' | 'd') => {}
                Arg::Long("classic") => self.dialect = Some(&dialect::CLASSIC),
                Arg::Long("modern") => self.dialect = Some(&dialect::MODERN),
                Arg::Long("tier") => {
                    (self.tier, self.is_native) =
                        value(&mut parser, "--tier", "auto, interpret, compile or native", tier)?
                }
                Arg::Long("stack-limit") => {
                    self.stack_limit = Some(value(&mut parser, "--stack-limit", "a size such as 512M or 2G", size)?);
                }
                Arg::Long("encoding") => {
                    let wanted = "an encoding such as utf8, latin1 or cp437";
                    self.encoding = Some(value(&mut parser, "--encoding", wanted, Encoding::from_name)?);
                }
                Arg::Short('h') | Arg::Long("help") => return Ok(Some(Request::Help)),
                Arg::Long("version") => return Ok(Some(Request::Version)),
                _ => return Err(word.unexpected()),
            }
        }
    }
}

fn value<T>(parser: &mut Parser, option: &str, wanted: &str, read: fn(&str) -> Option<T>) -> Result<T, lexopt::Error> {
    let text = parser.value()?.string()?;
    read(&text).ok_or_else(|| format!("{option} takes {wanted}, not '{text}'").into())
}

/// The tier, and whether its code is machine code from the start.
fn tier(name: &str) -> Option<(Tier, bool)> {
    match name {
        "auto" => Some((Tier::Auto, false)),
        "interpret" => Some((Tier::Interpret, false)),
        "compile" => Some((Tier::Compile, false)),
        "native" => Some((Tier::Compile, true)),
        _ => None,
    }
}

fn size(text: &str) -> Option<usize> {
    let units = [(['k', 'K'], 1 << 10), (['m', 'M'], 1 << 20), (['g', 'G'], 1 << 30)];
    let scaled = units.into_iter().find_map(|(letters, unit)| Some((text.strip_suffix(letters)?, unit)));
    let (digits, unit) = scaled.unwrap_or((text, 1));
    digits.parse::<usize>().ok()?.checked_mul(unit).filter(|&bytes| bytes > 0)
}
