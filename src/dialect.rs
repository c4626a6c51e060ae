//! The dialects, as one table: a row for each way in which they differ, and a column for each dialect.
//!
//! Code never asks which dialect is running. It asks for the policy that it needs, so a new dialect has to take a
//! stand in every row here, and nowhere else.

use std::any::Any;
use std::f64::consts;
use std::ops::RangeInclusive;

use VariableNames::{Alphabet, Letters, Numbers};

/// Which HU-Prolog an engine speaks. [`Builder::modern`](crate::Builder::modern) chooses the third dialect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// The language of the HU-Prolog manual, with unbounded integers, Unicode text and the library.
    #[default]
    Default,
    /// The language of HU-Prolog 2.029, unchanged.
    Classic,
}

impl Dialect {
    pub(crate) fn policies(self) -> &'static Policies {
        match self {
            Dialect::Default => &DEFAULT,
            Dialect::Classic => &CLASSIC,
        }
    }
}

/// The names that `listing` gives to variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableNames {
    /// `X`, `Y`, `Z`, `X1` and so on, with `_` for a variable that occurs once.
    Letters,
    /// `_0`, `_1` and so on.
    Numbers,
    /// `A`, `B`, `C` and so on, with `_` for a variable that occurs once.
    Alphabet,
}

macro_rules! policies {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, $classic:expr, $modern:expr;)*) => {
        /// One column of the table.
        #[derive(Debug, PartialEq)]
        pub struct Policies {
            $($(#[$doc])* pub $name: $type,)*
        }

        pub static DEFAULT: Policies = Policies { $($name: $default,)* };
        #[allow(clippy::approx_constant, reason = "release 2.029 has its constants cut short")]
        pub static CLASSIC: Policies = Policies { $($name: $classic,)* };

        pub static MODERN: Policies = Policies { $($name: $modern,)* };

        impl Policies {
            /// Whether the policy with this name is on, if there is one that is either on or off. This is how the
            /// library's Prolog asks.
            pub fn switch(&self, name: &str) -> Option<bool> {
                let value: &dyn Any = match name {
                    $(stringify!($name) => &self.$name,)*
                    _ => return None,
                };
                value.downcast_ref().copied()
            }
        }
    };
}

policies! {
    // policy                                  default              classic              modern

    /// What messages and the banner call the dialect. The default one goes without saying.
    name: Option<&'static str> =               None,                Some("classic"),     Some("modern");
    /// The library's predicates, functions, operators and stream names exist, and loads expand grammar rules.
    has_library: bool =                        true,                false,               true;

    // Numbers.

    /// Integers have 32 bits and wrap round. A longer literal is read as a real.
    wraps_integers: bool =                     false,               true,                false;
    pi: f64 =                                  consts::PI,          3.1415926535,        consts::PI;
    e: f64 =                                   consts::E,           2.7182818284,        consts::E;
    /// How many digits a real is rounded to when it is written. `None` is the fewest that read back.
    real_digits: Option<usize> =               None,                Some(16),            None;

    /// The function `maxdepth`, where there is one: how deep release 2.029 let terms nest.
    max_depth: Option<i64> =                   None,                Some(5000),          None;
    /// `op/3`, `abolish/2`, `name/2` and `put/1` evaluate the integers that they take, and `functor/3` passes on the
    /// error of evaluating its arity.
    evaluates_integer_arguments: bool =        false,               true,                false;
    /// The functions are those of ISO and SWI-Prolog: `4/2` is 2, `-7 mod 2` is 1, and `floor` gives an integer.
    has_iso_functions: bool =                  false,               false,               true;
    /// A real may be infinite, or not a number.
    has_special_reals: bool =                  false,               false,               true;
    /// The comparisons evaluate as `is/2` does, and that takes operands from the right and a character for its code.
    /// Otherwise they may call a program's functions, as `:=` does.
    evaluates_strictly: bool =                 false,               false,               true;

    // Syntax.

    /// A quoted item may hold a line end as it is.
    quotes_span_lines: bool =                  false,               true,                true;
    /// `||` is an atom.
    has_double_bar: bool =                     false,               true,                false;
    /// `display/1` writes `{a}`, not `{}(a)`.
    display_keeps_braces: bool =               false,               true,                false;

    /// `0'c`, `0x1F`, `16'FF`, `1_000`, mathematical symbols, the further escapes in quotes, and `|` for `;`.
    has_library_syntax: bool =                 true,                false,               true;
    /// An argument or a list element with a priority above 999 needs brackets.
    limits_argument_priority: bool =           false,               true,                false;
    /// The priority of `not` and `\+`.
    negation_priority: u16 =                   900,                 800,                 900;
    /// A character is a byte, in atoms and streams alike. Otherwise it is a Unicode character.
    text_is_bytes: bool =                      false,               true,                false;
    listing_variables: VariableNames =         Letters,             Numbers,             Alphabet;
    /// Strings are a type, which double quotes give at first.
    has_strings: bool =                        false,               false,               true;
    /// `$` is a symbol character, back quotes enclose text, escapes are ISO's, and digits may stand in groups.
    has_swi_tokens: bool =                     false,               false,               true;
    /// The table of operators, what `op/3` allows, and how the reader tells an operator from an atom.
    has_swi_operators: bool =                  false,               false,               true;
    /// Terms, clauses and answers are laid out as SWI-Prolog does it, and `print/1` calls `portray/1`.
    writes_as_swi: bool =                      false,               false,               true;

    // Terms.

    max_arity: usize =                         65535,               127,                 (1 << 24) - 1;
    /// In the order of terms, an atom ranks as a compound term without arguments. Otherwise all atoms come first.
    atoms_rank_as_compounds: bool =            false,               true,                false;
    /// `arg/3` raises an error for an unsuitable index or term. Otherwise it fails.
    arg_raises_errors: bool =                  false,               true,                true;
    /// The codes that `string/1` accepts.
    string_codes: RangeInclusive<i64> =        0..=255,             32..=127,            0..=255;
    sort_keeps_duplicates: bool =              false,               true,                false;

    /// `sort0/2` drops the terms that are equal by `@=`, not only identical ones.
    sort0_ignores_ties: bool =                 false,               true,                false;
    /// Compound terms go by arity first, and `@<` and its kin order all terms that are not identical.
    has_iso_order: bool =                      false,               false,               true;

    /// What marks a node of an association list that leans to the left, is even, or leans to the right.
    balance_marks: &'static str =              "left even right",   "left even right",   "< - >";

    // Control and the database.

    /// Abolishing a system predicate does nothing. Otherwise it is an error.
    abolish_skips_system_predicates: bool =    false,               true,                false;
    /// Declaring the operator of a system predicate as it already is succeeds.
    allows_repeated_operators: bool =          true,                false,               true;

    /// `->` commits the whole clause, not only its own construct.
    arrow_commits_clause: bool =               false,               true,                false;
    /// A fact is a rule with the body `true`: `retract((H :- B))` finds facts, and `retractall(H)` removes rules.
    facts_are_rules: bool =                    true,                false,               true;
    /// A predicate that has lost its clauses is unknown again.
    forgets_emptied_predicates: bool =         false,               true,                false;
    /// Under `:=` and the comparisons, an unknown name is called as a function, and so gets its warning.
    calls_unknown_functions: bool =            false,               true,                false;
    /// The built-ins that release 2.029 added to the manual's are system predicates.
    protects_additions: bool =                 false,               true,                false;
    /// `current_predicate/1` gives system predicates too.
    lists_system_predicates: bool =            false,               true,                false;
    /// Modules have name spaces of their own. Otherwise `Module:Goal` is just `Goal`.
    has_modules: bool =                        false,               false,               true;
    /// A body is checked before it is stored or called, and a variable in it stands for `call/1`.
    converts_bodies: bool =                    false,               false,               true;
    /// `Head => Body` is a rule that matches its head without binding the call.
    has_matching_rules: bool =                 false,               false,               true;
    /// A name that came after the first release is unknown to a program that seems to use it for something else.
    withholds_extensions: bool =               true,                false,               false;
    /// Every call sees the clauses that there were when it began, even those that have been removed since.
    has_logical_view: bool =                   false,               false,               true;
    /// Loaded predicates are static, and `assert/1` makes a new predicate dynamic.
    has_static_code: bool =                    false,               false,               true;
    /// ISO's built-ins are the system predicates, in place of those of the manual and the start-up files.
    protects_iso_only: bool =                  false,               false,               true;
    /// `error/2`, `login/0` and the other hooks count only if a start-up file defines them, and `end` is a plain atom.
    has_plain_hook_names: bool =               false,               false,               true;
    /// `abort/0` throws a ball, which is thrown again after each recovery.
    abort_is_a_ball: bool =                    false,               false,               true;
    /// Where HU-Prolog and SWI-Prolog give a name such as `getenv/2` different meanings, it has SWI-Prolog's.
    has_swi_predicates: bool =                 false,               false,               true;
    /// ISO's flags exist, a program may add its own, and an unknown predicate is an error at first.
    has_iso_flags: bool =                      false,               false,               true;

    // Loading.

    /// A file that another one loads is first looked for beside that one.
    looks_beside_loading_file: bool =          true,                false,               true;
    /// After a syntax error or a clause that cannot be stored, the load goes on.
    loads_past_errors: bool =                  true,                false,               true;
    /// A `:-` directive that fails gets a warning, as a `?-` directive always does.
    warns_of_failed_directives: bool =         true,                false,               true;
    /// A variable whose name starts with `_` gets the warning for occurring once too.
    warns_of_marked_singletons: bool =         false,               true,                false;
    /// A file owns its predicates: loading it again replaces them, and so does another file that defines them.
    files_own_predicates: bool =               false,               false,               true;
    /// An error in a directive is reported, and the load goes on. A directive does not read the file that it is in.
    isolates_directives: bool =                false,               false,               true;
    /// `goal_expansion/2` rewrites bodies, and `term_expansion/2` is asked about the end of a file.
    expands_goals: bool =                      false,               false,               true;
    /// A variable that occurs once in a branch gets a warning, and so does `_Name` if it occurs twice.
    warns_of_branch_singletons: bool =         false,               false,               true;
    /// The user's start-up file is `init.pl`, and there is no global one.
    starts_from_init_file: bool =              false,               false,               true;

    // Messages.

    /// Warnings and errors have just the words of release 2.029: no cause, place or advice.
    terse_messages: bool =                     false,               true,                false;
    /// A warning comes at every occasion. Otherwise it comes once for each predicate in a query or a load.
    repeats_warnings: bool =                   false,               true,                false;
    /// `listing/1` warns of a name without clauses, and `op/3` of an operator that is declared again.
    warns_of_listings_and_operators: bool =    false,               true,                false;
    /// The stream that `stdwarn` stands for until it is assigned.
    warning_stream: &'static str =             "stderr",            "stdout",            "stderr";
    /// `warn/1` reports and takes a list of the kinds of warning.
    has_warning_kinds: bool =                  false,               true,                false;
    /// What the option `-w` sets `warn/1` to.
    option_w_warns: bool =                     true,                false,               true;
    /// An erroneous call gets ISO's error, or else SWI-Prolog's, where HU-Prolog would fail or name another.
    has_iso_errors: bool =                     false,               false,               true;
    /// Messages leave out HU-Prolog's error numbers and their wording.
    plain_messages: bool =                     false,               false,               true;
    /// A message whose likely cause is a program for another Prolog says which option runs those.
    points_to_modern: bool =                   true,                false,               false;

    // The top level.

    query_prompt: &'static str =               "?- ",               "?-",                "?- ";
    /// The prompt of `[user]`.
    clause_prompt: &'static str =              "user> ",            "user >",            "user> ";
    /// The banner and the prompts are shown even if nobody types the input.
    prompts_in_pipes: bool =                   false,               true,                false;
    /// Prompts, bindings and verdicts each start a fresh line. Otherwise a line break comes before prompts and
    /// verdicts wherever the cursor is, and none around bindings.
    starts_fresh_lines: bool =                 true,                false,               true;
    /// In a pipe, the next line is the reply to the top level or the tracer, whatever it looks like.
    any_line_is_a_reply: bool =                false,               true,                false;

    /// At a terminal, one key replies to an answer and turns a page, long answers are shortened, and what is typed gets
    /// colours and a prompt on each line.
    converses: bool =                          true,                false,               true;
    /// The window of a standard stream is made to fit the screen, and an `elastic` one follows the screen's size.
    windows_adapt: bool =                      true,                false,               true;
    /// The tracer has the key `r`.
    tracer_retries: bool =                     true,                false,               true;

    /// An error that reaches the top level turns system mode off.
    errors_end_system_mode: bool =             false,               true,                false;

    // Streams and the operating system.

    /// Assigning a standard name has no effect on the current input or output until a program next selects the name.
    assignment_waits_for_switch: bool =        false,               true,                false;
    /// `assign/2` reports what `stdwarn` and its kin stand for, and takes a window with variables in it as a question.
    reports_standard_assignments: bool =       false,               true,                false;
    /// `ask/1` gives an unbound argument the first code of the line.
    ask_binds_variables: bool =                false,               true,                false;

    /// The order is `putenv(Name, Value)`, not the manual's `putenv(Value, Name)`.
    putenv_takes_name_first: bool =            false,               true,                false;
    /// `system/1` joins its words and hands them to the shell. Otherwise it runs the program directly.
    system_uses_shell: bool =                  false,               true,                false;
    /// Streams have ISO's types and properties and only ISO's standard names, and `seen` and `told` go back to the
    /// stream before.
    has_iso_streams: bool =                    false,               false,               true;
}
