//! The ports of the box model.

use crate::database::Predicate;
use crate::machine::{Machine, Next, Step};

/// Makes a call, whose arguments are in the registers, while calls are observed.
pub fn observe(_machine: &mut Machine, predicate: Predicate) -> Next {
    Ok(Step::Enter(predicate))
}
