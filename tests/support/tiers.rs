//! The four tiers, by the names that `--tier` takes.

pub const TIERS: [&str; 4] = ["interpret", "auto", "compile", "native"];

/// A builder for an engine that runs in the tier with this name.
#[allow(dead_code, reason = "the tests that run the binary do not use it")]
pub fn builder_in(tier: &str) -> huprolog::Builder {
    let builder = huprolog::Engine::builder();
    match tier {
        "interpret" => builder.tier(huprolog::Tier::Interpret),
        "auto" => builder.tier(huprolog::Tier::Auto),
        "compile" => builder.tier(huprolog::Tier::Compile),
        "native" => builder.native(),
        _ => panic!("there is no tier {tier}"),
    }
}
