//! Plans journeys in Prolog over a timetable that lives in Rust. Run it with `cargo run --example embedding`.

use std::collections::HashMap;

use huprolog::{Engine, Error, Value};

const RULES: &str = "
    route(Town, Town, _, [Town], 0).
    route(From, To, Visited, [From | Towns], Minutes) :-
        trains(From, Trains),
        member(Next - First, Trains),
        not member(Next, Visited),
        route(Next, To, [From | Visited], Towns, Rest),
        Minutes is First + Rest.
";

fn main() -> Result<(), Error> {
    let timetable = HashMap::from([
        ("Berlin", vec![("Leipzig", 75), ("Dresden", 110)]),
        ("Dresden", vec![("Leipzig", 70)]),
        ("Leipzig", vec![("Erfurt", 45), ("Berlin", 75)]),
    ]);

    // trains(+Town, -Trains)
    let trains = move |arguments: &mut [Value]| {
        let town = arguments[0].as_atom().ok_or_else(|| Value::atom("town_expected"))?;
        let Some(trains) = timetable.get(town) else { return Ok(false) };
        arguments[1] =
            Value::list(trains.iter().map(|&(to, minutes)| Value::compound("-", [to.into(), minutes.into()])));
        Ok(true)
    };
    let mut engine = Engine::builder().predicate("trains", 2, trains).build()?;
    engine.consult_text(RULES)?;

    let (towns, minutes) = (Value::variable("Towns"), Value::variable("Minutes"));
    let goal = Value::compound("route", ["Berlin".into(), "Erfurt".into(), Value::List(vec![]), towns, minutes]);
    for solution in engine.solve(&goal)? {
        let solution = solution?;
        println!("{} minutes: {}", solution["Minutes"], solution["Towns"]);
    }

    // An error is a value, and the engine goes on after it.
    if let Err(error) = engine.run("trains(42, _)") {
        println!("{error}");
    }
    Ok(())
}
