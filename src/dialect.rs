//! The dialects, as one table: a row for each way in which they differ, and a column for each dialect.
//!
//! Code never asks which dialect is running. It asks for the policy that it needs, so a new dialect has to take a
//! stand in every row here, and nowhere else.

use std::f64::consts;
use std::ops::RangeInclusive;

/// Which language an engine speaks.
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
}

macro_rules! policies {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, $classic:expr;)*) => {
        /// One column of the table.
        #[derive(Debug, PartialEq)]
        pub struct Policies {
            $($(#[$doc])* pub $name: $type,)*
        }

        pub static DEFAULT: Policies = Policies { $($name: $default,)* };
        #[allow(clippy::approx_constant, reason = "release 2.029 has its constants cut short")]
        pub static CLASSIC: Policies = Policies { $($name: $classic,)* };
    };
}

policies! {
    // policy                                     default                 classic

    /// What messages and the banner call the dialect. The default one goes without saying.
    name: Option<&'static str> =                  None,                   Some("classic");
    /// The library's predicates, functions, operators and stream names exist, and loads expand grammar rules.
    has_library: bool =                           true,                   false;

    // Numbers.

    /// Integers have 32 bits and wrap round. A longer literal is read as a real.
    wraps_integers: bool =                        false,                  true;
    pi: f64 =                                     consts::PI,             3.1415926535;
    e: f64 =                                      consts::E,              2.7182818284;
    /// How many digits a real is rounded to when it is written. `None` is the fewest that read back.
    real_digits: Option<usize> =                  None,                   Some(16);

    /// The function `maxdepth`, where there is one: how deep release 2.029 let terms nest.
    max_depth: Option<i64> =                      None,                   Some(5000);
    /// `op/3`, `abolish/2`, `name/2` and `put/1` evaluate the integers that they take, and `functor/3` passes on the
    /// error of evaluating its arity.
    evaluates_integer_arguments: bool =           false,                  true;

    // Syntax.

    /// A quoted item may hold a line end as it is.
    quotes_span_lines: bool =                     false,                  true;
    /// `||` is an atom.
    has_double_bar: bool =                        false,                  true;
    /// `display/1` writes `{a}`, not `{}(a)`.
    display_keeps_braces: bool =                  false,                  true;

    /// `0'c`, `0x1F`, `16'FF`, `1_000`, mathematical symbols, the further escapes in quotes, and `|` for `;`.
    has_library_syntax: bool =                    true,                   false;
    /// An argument or a list element with a priority above 999 needs brackets.
    limits_argument_priority: bool =              false,                  true;
    /// The priority of `not` and `\+`.
    negation_priority: u16 =                      900,                    800;
    /// A character is a byte, in atoms and streams alike. Otherwise it is a Unicode character.
    text_is_bytes: bool =                         false,                  true;
    listing_variables: VariableNames =            VariableNames::Letters, VariableNames::Numbers;

    // Terms.

    max_arity: usize =                            65535,                  127;
    /// In the order of terms, an atom ranks as a compound term without arguments. Otherwise all atoms come first.
    atoms_rank_as_compounds: bool =               false,                  true;
    /// `arg/3` raises an error for an unsuitable index or term. Otherwise it fails.
    arg_raises_errors: bool =                     false,                  true;
    /// The codes that `string/1` accepts.
    string_codes: RangeInclusive<i64> =           0..=255,                32..=127;
    sort_keeps_duplicates: bool =                 false,                  true;

    /// `sort0/2` drops the terms that are equal by `@=`, not only identical ones.
    sort0_ignores_ties: bool =                    false,                  true;

    // Control and the database.

    /// Abolishing a system predicate does nothing. Otherwise it is an error.
    abolish_skips_system_predicates: bool =       false,                  true;
    /// Declaring the operator of a system predicate as it already is succeeds.
    allows_repeated_operators: bool =             true,                   false;

    /// `->` commits the whole clause, not only its own construct.
    arrow_commits_clause: bool =                  false,                  true;
    /// A fact is a rule with the body `true`: `retract((H :- B))` finds facts, and `retractall(H)` removes rules.
    facts_are_rules: bool =                       true,                   false;
    /// A predicate that has lost its clauses is unknown again.
    forgets_emptied_predicates: bool =            false,                  true;
    /// Under `:=` and the comparisons, an unknown name is called as a function, and so gets its warning.
    calls_unknown_functions: bool =               false,                  true;
    /// The built-ins that release 2.029 added to the manual's are system predicates.
    protects_additions: bool =                    false,                  true;
    /// `current_predicate/1` gives system predicates too.
    lists_system_predicates: bool =               false,                  true;

    // Loading.

    /// A file that another one loads is first looked for beside that one.
    looks_beside_loading_file: bool =             true,                   false;
    /// After a syntax error or a clause that cannot be stored, the load goes on.
    loads_past_errors: bool =                     true,                   false;
    /// A `:-` directive that fails gets a warning, as a `?-` directive always does.
    warns_of_failed_directives: bool =            true,                   false;
    /// A variable whose name starts with `_` gets the warning for occurring once too.
    warns_of_marked_singletons: bool =            false,                  true;

    // Messages.

    /// Warnings and errors have just the words of release 2.029: no cause, place or advice.
    terse_messages: bool =                        false,                  true;
    /// A warning comes at every occasion. Otherwise it comes once for each predicate in a query or a load.
    repeats_warnings: bool =                      false,                  true;
    /// `listing/1` warns of a name without clauses, and `op/3` of an operator that is declared again.
    warns_of_listings_and_operators: bool =       false,                  true;
    /// The stream that `stdwarn` stands for until it is assigned.
    warning_stream: &'static str =                "stderr",               "stdout";
    /// `warn/1` reports and takes a list of the kinds of warning.
    has_warning_kinds: bool =                     false,                  true;
    /// What the option `-w` sets `warn/1` to.
    option_w_warns: bool =                        true,                   false;

    // The top level.

    query_prompt: &'static str =                  "?- ",                  "?-";
    /// The prompt of `[user]`.
    clause_prompt: &'static str =                 "user> ",               "user >";
    /// The banner and the prompts are shown even if nobody types the input.
    prompts_in_pipes: bool =                      false,                  true;
    /// Prompts, bindings and verdicts each start a fresh line. Otherwise a line break comes before prompts and
    /// verdicts wherever the cursor is, and none around bindings.
    starts_fresh_lines: bool =                    true,                   false;
    /// In a pipe, the next line is the reply to the top level or the tracer, whatever it looks like.
    any_line_is_a_reply: bool =                   false,                  true;

    /// An error that reaches the top level turns system mode off.
    errors_end_system_mode: bool =                false,                  true;

    // Streams and the operating system.

    /// Assigning a standard name has no effect on the current input or output until a program next selects the name.
    assignment_waits_for_switch: bool =           false,                  true;
    /// `assign/2` reports what `stdwarn` and its kin stand for, and takes a window with variables in it as a question.
    reports_standard_assignments: bool =          false,                  true;
    /// `ask/1` gives an unbound argument the first code of the line.
    ask_binds_variables: bool =                   false,                  true;

    /// The order is `putenv(Name, Value)`, not the manual's `putenv(Value, Name)`.
    putenv_takes_name_first: bool =               false,                  true;
    /// `system/1` joins its words and hands them to the shell. Otherwise it runs the program directly.
    system_uses_shell: bool =                     false,                  true;
}
