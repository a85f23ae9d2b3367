//! Small changes to a list must not multiply the counted steps of a query.

use fastrand::Rng;

use super::cost_tests::{LETTERS, change, loaded, query, random, settled_steps};
use super::*;
use crate::engine::Boundary;
use crate::engine::plan::Settings;
use crate::engine::shared::Shared;
use crate::engine::words::Action;

type Maker = fn(&mut Rng) -> Vec<u8>;

fn address(rng: &mut Rng) -> Vec<u8> {
    format!("192.{}.{}.{}", rng.u8(..), rng.u8(..), rng.u8(..)).into_bytes()
}

fn hash(rng: &mut Rng) -> Vec<u8> {
    random(rng, b"0123456789abcdef", 40)
}

fn name(rng: &mut Rng) -> Vec<u8> {
    let len = rng.usize(6..12);
    random(rng, LETTERS, len)
}

fn url(rng: &mut Rng) -> Vec<u8> {
    [format!("http://cdn{}.example/", rng.u8(..50)).into_bytes(), name(rng)].concat()
}

fn list(maker: Maker, count: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    (0..count).map(|_| maker(rng)).collect()
}

fn log(rng: &mut Rng) -> Vec<u8> {
    let lines =
        (0..2000).map(|_| [address(rng), url(rng), hash(rng), name(rng), Vec::new()].join(&b" - "[..]));
    lines.collect::<Vec<_>>().join(&b'\n')
}

#[test]
fn a_mixed_list_costs_about_its_parts() {
    let rng = &mut Rng::with_seed(1);
    let text = log(rng);
    let mixes: [[(Maker, usize); 2]; 4] = [
        [(address, 20_000), (hash, 30)],
        [(url, 10_000), (hash, 10_000)],
        [(name, 3000), (url, 500)],
        [(hash, 20_000), (name, 300)],
    ];
    for (number, mix) in mixes.into_iter().enumerate() {
        let [one, other] = mix.map(|(maker, count)| list(maker, count, rng));
        let steps = |words: &Shared| query(words, SearchMode::All, &text).steps;
        let (joined, apart) =
            (steps(&loaded(one.iter().chain(&other))), steps(&loaded(&one)) + steps(&loaded(&other)));
        assert!(joined <= 2 * apart + text.len() / 16, "mix {number}: {joined} steps, and {apart} apart");
    }
}

#[test]
fn words_of_another_kind_get_the_plan_of_a_fresh_load() {
    let rng = &mut Rng::with_seed(2);
    let (text, addresses, hashes) = (log(rng), list(address, 10_000, rng), list(hash, 4000, rng));
    let grown = loaded(&addresses);
    change(&grown, Action::Add, &hashes);
    let (steps, fresh) =
        (settled_steps(&grown, &text), settled_steps(&loaded(addresses.iter().chain(&hashes)), &text));
    assert!(steps <= fresh * 5 / 4, "{steps} steps, and {fresh} when fresh");
}

#[test]
fn ids_inside_a_template_cost_what_ids_at_its_end_do() {
    let ids = list(|rng| random(rng, LETTERS, 8), 20_000, &mut Rng::with_seed(3));
    let [inside, last] =
        [("user/profile/", "/settings.json"), ("user/profile/settings.json/", "")].map(|(before, after)| {
            let filled =
                Vec::from_iter(ids.iter().map(|id| [before.as_bytes(), id, after.as_bytes()].concat()));
            let words = Shared::new(Settings { boundary: Boundary::whole_words([]), ..Settings::default() });
            change(&words, Action::Add, &filled[1000..]);
            query(&words, SearchMode::All, &filled[..2000].join(&b' ')).steps
        });
    assert!(inside <= last * 5 / 4, "{inside} steps, and {last}");
}

#[test]
fn distinct_words_in_a_ruler_cost_the_text_and_not_their_occurrences() {
    let ruler = vec![b'-'; 200_000];
    let others = list(name, 10_000, &mut Rng::with_seed(4));
    for nested in [3, 10, 30, 55, 100] {
        for others in [&others[..0], &others] {
            let words = loaded((1..=nested).map(|len| vec![b'-'; len]).chain(others.iter().cloned()));
            let cost = query(&words, SearchMode::Distinct, &ruler);
            assert_eq!(cost.matches, nested);
            assert!(
                cost.steps < 3 * ruler.len(),
                "{} steps for {nested} and {} words",
                cost.steps,
                others.len()
            );
        }
    }
}
