//! What language tests cannot reach: a file from an earlier release, and bodies that are wrong under a right checksum.

use super::image::Image;
use super::{file, restore, save};
use crate::builtins::TABLES;
use crate::builtins::reading::read_text;
use crate::dialect::{self, Policies};
use crate::engine::run;
use crate::machine::{Machine, Settings, Stop};
use crate::stream::Streams;
use crate::term::Term;

const VERSION_1: &[u8] = include_bytes!("../../../tests/fixtures/version-1.state");

const VERSION_2: &[u8] = include_bytes!("../../../tests/fixtures/version-2.state");

const VERSION_2_MODERN: &[u8] = include_bytes!("../../../tests/fixtures/version-2-modern.state");

fn machine(policies: &'static Policies) -> Machine {
    let settings = Settings { stack_limit: 16 << 20, policies, ..Settings::default() };
    Machine::new(settings, Streams::new(policies, None), TABLES).unwrap()
}

fn holds(machine: &mut Machine, goal: &str) -> bool {
    let goal = read_text(machine, goal).unwrap_or_else(|_| panic!("cannot read {goal}"));
    let (_, step) = machine.open_query(goal, Term::NIL);
    let stop = run(machine, step);
    machine.close_query();
    matches!(stop, Stop::Succeeded)
}

fn restored((version, body): &(u32, Vec<u8>)) -> Machine {
    let image = Image::decode(*version, body).unwrap();
    let mut machine = machine(image.policies);
    assert!(restore::install(&mut machine, &image, &[]).is_ok());
    machine
}

#[test]
fn a_state_of_each_version_opens() {
    for (version, state) in (1..=file::VERSION).zip([VERSION_1, VERSION_2]) {
        let state = file::read(state).unwrap();
        assert_eq!(state.0, version);
        check_fixture(restored(&state));
    }
}

fn check_fixture(mut machine: Machine) {
    for goal in [
        "ann likes [tea, 'crème brûlée']",
        "not current_op(_, _, rem)",
        "predicate_property(visited(_), dynamic)",
        "reveal(42), not current_predicate(secret/1)",
        "numbers(-7, 2.5, 123456789012345678901234567890)",
        "twice(f(g(a), g(a)), X, Y, Z), X == Y, X \\== Z",
        "findall(X, append(X, _, _), [mine])",
        "sys(tool/1), tool(hammer)",
        "3 := level, nb_getval(score, s(1)), current_prolog_flag(unknown, fail)",
    ] {
        assert!(holds(&mut machine, goal), "{goal}");
    }
}

#[test]
fn a_state_of_the_modern_dialect_opens() {
    let mut machine = restored(&file::read(VERSION_2_MODERN).unwrap());
    for goal in [
        "findall(Item-Amount, price(Item, Amount), [\"crème brûlée\"-1.0Inf, of(cup, tea)-2])",
        "shop:(_ costs 2), \\+ current_op(_, _, of), current_op(_, _, shop:of)",
        "kind(\"a\", text), catch((kind(_, _), fail), error(existence_error(matching_rule, _), _), true)",
        "each(named), predicate_property(shop:sold(_), dynamic), predicate_property(each(_), imported_from(shop))",
        "current_prolog_flag(currency, \"euro\"), current_char_conversion('€', e)",
    ] {
        assert!(holds(&mut machine, goal), "{goal}");
    }
}

#[test]
fn saving_a_restored_state_gives_the_same_bytes() {
    let encode = |mut machine: Machine| save::encode(&mut machine).ok().unwrap().0;
    for state in [VERSION_1, VERSION_2_MODERN] {
        let first = encode(restored(&file::read(state).unwrap()));
        assert_eq!(encode(restored(&(file::VERSION, first.clone()))), first);
    }
}

#[test]
fn a_changed_body_is_refused_or_can_be_installed_and_saved_again() {
    let states = [VERSION_1, VERSION_2].map(|state| file::read(state).unwrap());
    let (mut random, mut machine, mut verdicts) = (fastrand::Rng::with_seed(1), machine(&dialect::DEFAULT), [0, 0]);
    for (version, body) in states.iter().cycle().take(10_000) {
        let mut changed = body.clone();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..changed.len());
            match random.u8(..4) {
                0 => changed[place] = random.u8(..),
                1 => changed[place] = random.u8(..8),
                2 => drop(changed.remove(place)),
                _ => drop(changed.splice(place..place, [0xff; 8])),
            }
        }
        let image = Image::decode(*version, &changed).ok().filter(|image| image.policies == machine.policies());
        verdicts[usize::from(image.is_some())] += 1;
        if let Some(image) = image {
            assert!(restore::install(&mut machine, &image, &[]).is_ok());
            assert!(Image::decode(file::VERSION, &save::encode(&mut machine).ok().unwrap().0).is_ok());
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
