//! Tests of saved states.
