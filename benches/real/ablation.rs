//! Times each case without each path that it takes, for `benches/paths.sh`.

use wordsieve::Engine;

use crate::cases::Case;
use crate::{matchers, total, turn};

const TURNS: usize = 4;

/// Prints a line for each path: its name, the time without it over the time with it, and the case.
pub fn compare(case: &Case) {
    let texts = case.texts();
    Engine::paths_taken();
    let mut with = matchers::wordsieve(case);
    let matches = total(&mut with, &texts);
    for path in Engine::paths_taken() {
        Engine::switch_off(&path);
        let mut without = matchers::wordsieve(case);
        assert_eq!(total(&mut without, &texts), matches, "{} without {path}", case.name);
        let (mut time_with, mut time_without) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            Engine::switch_off(&path);
            time_without = time_without.min(turn(|| total(&mut without, &texts)));
            Engine::switch_off("");
            time_with = time_with.min(turn(|| total(&mut with, &texts)));
        }
        println!("{path} {:.2} {}", time_without / time_with, case.name);
    }
}
