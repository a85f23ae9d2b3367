//! `cargo test` runs the slowest tests in a short form, and `.ci/run` sets `WORDSIEVE_LONG_TESTS` to run them whole.

pub fn is_long_form() -> bool {
    std::env::var_os("WORDSIEVE_LONG_TESTS").is_some()
}

/// All of `cases` in the long form, and otherwise every `step`th.
pub fn sampled<I: IntoIterator>(cases: I, step: usize) -> impl Iterator<Item = I::Item> {
    cases.into_iter().step_by(if is_long_form() { 1 } else { step })
}
