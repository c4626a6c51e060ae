//! HU-Prolog's table of errors. Programs see the numbers in `error/2` and in messages, so they never change.

macro_rules! error_numbers {
    ($($number:literal $name:ident $text:literal)*) => {
        /// An error of the manual's table. Those about fixed table sizes are raised only by `abort/2`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ErrorNumber {
            $($name,)*
            /// A number that the table lacks, which a program has given to `abort/2`.
            Own(u32),
        }

        impl ErrorNumber {
            pub fn from_value(value: u32) -> ErrorNumber {
                match value {
                    $($number => ErrorNumber::$name,)*
                    _ => ErrorNumber::Own(value),
                }
            }

            pub fn value(self) -> u32 {
                match self {
                    $(ErrorNumber::$name => $number,)*
                    ErrorNumber::Own(value) => value,
                }
            }

            /// The wording of the table, with its spelling.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(ErrorNumber::$name => Some($text),)*
                    ErrorNumber::Own(_) => None,
                }
            }
        }
    };
}

error_numbers! {
     1 Aborted              "execution aborted"
     2 BadArgument          "unsuitable argument(s) to system predicates"
     3 AtomSpace            "out of atom space"
     4 ArityOutOfRange      "arity of functor out of range"
     5 MalformedTail        "probably malformed ',..'"
     6 CharacterOutOfRange  "character value out of range"
     7 BracketMissing       "closing bracket missing"
     8 MalformedExpression  "malformed expression"
     9 UnmatchedBracket     "unmatched closing bracket"
    10 BadNumericType       "bad numerical argument type"
    11 NotCallable          "unsuitable arguments to 'call'"
    12 UnclosedComment      "unterminated comment"
    13 CyclicTerm           "nesting too deep probably cyclic term"
    14 DivisionByZero       "division or mod by zero"
    15 UnexpectedEnd        "unexpected end of file"
    16 StackFull            "out of frame space"
    17 InputOutput          "I/O error"
    18 MemoryFull           "out of local stack space"
    19 OperatorExpected     "infix or postfix operator expected"
    20 UnclosedQuote        "closing quote expected"
    21 OperandExpected      "operand or prefix operator expected"
    22 BadNumber            "bad number syntax"
    23 VariableTableSpace   "out of variable table space"
    24 PriorityClash        "operator has unsuitable precedence"
    25 GoalFailed           "goal failed during program input"
    26 InputTooDeep         "nesting too deep in input"
    27 ReadStackFull        "read stack overflow"
    28 BadOperand           "function called with wrong argument(s)"
    29 ProtectedPredicate   "accessing or modifying system procedures"
    30 TrailFull            "out of trail space"
    31 UndefinedFunction    "undefined function in expression"
    32 VariableNameSpace    "out of variable name space"
    33 IllegalCharacter     "illegal character in input"
    34 StringSpace          "out of string space"
    35 FloatingPoint        "floating point error"
    36 CannotCreate         "can't create file"
    37 CannotOpen           "can't open file"
    38 NotOpen              "file is not open"
    39 NotSeekable          "file is a tty"
    40 TooManyFiles         "to many files"
    41 IsCurrentOutput      "file is current outputfile"
    42 IsCurrentInput       "file is current inputfile"
    43 OnlyOutput           "file is only open for output"
    44 OnlyInput            "file is only open for input"
    48 NotASavedState       "bad magic number"
    49 DamagedState         "checksum error"
}
