//! Terms as owned Rust values. Nothing here recurses, so a value may be as deep as a term.

use std::fmt;

use crate::dialect;
use crate::syntax::quoted_atom;

/// A Prolog term that belongs to no engine.
///
/// It is displayed in canonical form, and can be dropped, cloned, compared and displayed at any depth.
///
/// ```
/// use huprolog::Value;
///
/// let point = Value::compound("point", [1.into(), 2.5.into(), Value::list(["a", "B"]), Value::variable("Z")]);
/// assert_eq!(point.to_string(), "point(1, 2.5, [a, 'B'], Z)");
/// ```
pub enum Value {
    /// An unbound variable. Within one goal or solution, equal names are the same variable, except for `_`.
    Variable(String),
    /// An atom. In the classic dialect, each of its characters stands for a byte.
    Atom(String),
    /// An integer that fits into 64 bits.
    Integer(i64),
    /// Any other integer, as decimal digits with an optional sign.
    BigInteger(String),
    /// A real, which must be finite but in the modern dialect.
    Real(f64),
    /// A proper list, `[]` included. Any other list cell is a compound term named `.`.
    List(Vec<Value>),
    /// A name with its arguments. A string is one too: see [`Value::string`].
    Compound(String, Vec<Value>),
}

/// The name of the compound term that stands for a string.
const STRING: &str = "$string";

impl Value {
    /// The string with this text, for an engine of the modern dialect.
    ///
    /// It is the compound term `'$string'(Atom)`, which is reserved for that there. The other dialects have no strings,
    /// and take it as it is.
    ///
    /// ```
    /// use huprolog::Value;
    ///
    /// assert_eq!(Value::string("text").as_string(), Some("text"));
    /// assert_eq!(Value::atom("text").as_string(), None);
    /// ```
    pub fn string(text: impl Into<String>) -> Value {
        Value::compound(STRING, [Value::atom(text)])
    }

    /// The text, if this is a string.
    pub fn as_string(&self) -> Option<&str> {
        match self {
            Value::Compound(name, parts) if name == STRING && parts.len() == 1 => parts[0].as_atom(),
            _ => None,
        }
    }

    /// The atom with this spelling.
    pub fn atom(text: impl Into<String>) -> Value {
        Value::Atom(text.into())
    }

    /// The variable with this name.
    pub fn variable(name: impl Into<String>) -> Value {
        Value::Variable(name.into())
    }

    /// `name(arguments...)`.
    pub fn compound(name: impl Into<String>, arguments: impl IntoIterator<Item = Value>) -> Value {
        Value::Compound(name.into(), arguments.into_iter().collect())
    }

    /// The list of these elements.
    pub fn list(elements: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        Value::List(elements.into_iter().map(Into::into).collect())
    }

    /// The spelling, if this is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        if let Value::Atom(text) = self { Some(text) } else { None }
    }

    /// The number, if this is an integer that fits.
    pub fn as_integer(&self) -> Option<i64> {
        if let Value::Integer(value) = *self { Some(value) } else { None }
    }

    /// The number, if this is a real.
    pub fn as_real(&self) -> Option<f64> {
        if let Value::Real(value) = *self { Some(value) } else { None }
    }

    /// The elements, if this is a proper list.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Value::List(elements) = self { Some(elements) } else { None }
    }

    /// The elements of a list, or the arguments of a compound term.
    pub(super) fn parts(&self) -> &[Value] {
        if let Value::List(parts) | Value::Compound(_, parts) = self { parts } else { &[] }
    }

    /// Combines the results for the parts of each value into one for that value, from the leaves up and from the left.
    pub(super) fn fold<T, E>(&self, mut combine: impl FnMut(&Value, Vec<T>) -> Result<T, E>) -> Result<T, E> {
        let mut waiting = Vec::new();
        let (mut value, mut results) = (self, Vec::new());
        loop {
            if let Some(part) = value.parts().get(results.len()) {
                waiting.push((value, results));
                (value, results) = (part, Vec::with_capacity(part.parts().len()));
                continue;
            }
            let result = combine(value, results)?;
            let Some(parent) = waiting.pop() else { return Ok(result) };
            (value, results) = parent;
            results.push(result);
        }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::Integer(value)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Value {
        Value::Real(value)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::atom(text)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::Atom(text)
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        let (Value::List(parts) | Value::Compound(_, parts)) = self else { return };
        while let Some(mut part) = parts.pop() {
            if let Value::List(inner) | Value::Compound(_, inner) = &mut part {
                parts.append(inner);
            }
        }
    }
}

impl Clone for Value {
    fn clone(&self) -> Value {
        let Ok(copy) = self.fold::<_, std::convert::Infallible>(|value, parts| {
            Ok(match value {
                Value::Variable(name) => Value::variable(name),
                Value::Atom(text) => Value::atom(text),
                Value::Integer(value) => Value::Integer(*value),
                Value::BigInteger(digits) => Value::BigInteger(digits.clone()),
                Value::Real(value) => Value::Real(*value),
                Value::List(_) => Value::List(parts),
                Value::Compound(name, _) => Value::Compound(name.clone(), parts),
            })
        });
        copy
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            let is_alike = match (left, right) {
                (Value::Variable(left), Value::Variable(right))
                | (Value::Atom(left), Value::Atom(right))
                | (Value::BigInteger(left), Value::BigInteger(right))
                | (Value::Compound(left, _), Value::Compound(right, _)) => left == right,
                (Value::Integer(left), Value::Integer(right)) => left == right,
                (Value::Real(left), Value::Real(right)) => left == right,
                (Value::List(_), Value::List(_)) => true,
                _ => false,
            };
            if !is_alike || left.parts().len() != right.parts().len() {
                return false;
            }
            pending.extend(left.parts().iter().zip(right.parts()));
        }
        true
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |text: &str| quoted_atom(text, &dialect::DEFAULT);
        // Each entry is a value that is being written, and how many of its parts have been begun.
        let mut open = vec![(self, 0)];
        while let Some((value, begun)) = open.pop() {
            match value {
                Value::Variable(text) | Value::BigInteger(text) => formatter.write_str(text)?,
                Value::Atom(text) => formatter.write_str(&quoted(text))?,
                Value::Integer(value) => write!(formatter, "{value}")?,
                Value::Real(value) => write!(formatter, "{value:?}")?,
                Value::List(_) if begun == 0 => formatter.write_str("[")?,
                Value::Compound(name, _) if begun == 0 => write!(formatter, "{}(", quoted(name))?,
                _ if begun < value.parts().len() => formatter.write_str(", ")?,
                _ => {}
            }
            match (value.parts().get(begun), value) {
                (Some(part), _) => open.extend([(value, begun + 1), (part, 0)]),
                (None, Value::List(_)) => formatter.write_str("]")?,
                (None, Value::Compound(..)) => formatter.write_str(")")?,
                (None, _) => {}
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
