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

fn planner() -> Result<Engine, Error> {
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
    Ok(engine)
}

fn journeys(engine: &mut Engine, from: &str, to: &str) -> Result<Vec<String>, Error> {
    let (towns, minutes) = (Value::variable("Towns"), Value::variable("Minutes"));
    let goal = Value::compound("route", [from.into(), to.into(), Value::List(vec![]), towns, minutes]);
    let mut journeys = Vec::new();
    for solution in engine.solve(&goal)? {
        let solution = solution?;
        journeys.push(format!("{} minutes: {}", solution["Minutes"], solution["Towns"]));
    }
    Ok(journeys)
}

fn main() -> Result<(), Error> {
    let mut engine = planner()?;
    println!("{}", journeys(&mut engine, "Berlin", "Erfurt")?.join("\n"));

    // An error is a value, and the engine goes on after it.
    if let Err(error) = engine.run("trains(42, _)") {
        println!("{error}");
    }
    Ok(())
}

#[test]
fn both_ways_to_erfurt_are_found() {
    let found = journeys(&mut planner().unwrap(), "Berlin", "Erfurt").unwrap();
    assert_eq!(
        found,
        ["120 minutes: ['Berlin', 'Leipzig', 'Erfurt']", "225 minutes: ['Berlin', 'Dresden', 'Leipzig', 'Erfurt']"]
    );
}
