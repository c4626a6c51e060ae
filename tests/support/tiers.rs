//! The four tiers, by the names that `--tier` takes.

pub const TIERS: [&str; 4] = ["interpret", "auto", "compile", "native"];

/// Chooses the tier with this name.
#[allow(dead_code, reason = "the tests that run the binary do not use it")]
pub fn in_tier(builder: huprolog::Builder, tier: &str) -> huprolog::Builder {
    match tier {
        "interpret" => builder.tier(huprolog::Tier::Interpret),
        "auto" => builder.tier(huprolog::Tier::Auto),
        "compile" => builder.tier(huprolog::Tier::Compile),
        "native" => builder.native(),
        _ => panic!("there is no tier {tier}"),
    }
}
