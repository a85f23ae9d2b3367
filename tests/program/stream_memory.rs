//! The stream under a limit on its address space.

use std::fmt::Write;
use std::process::{Command, Stdio};

use crate::run::{BINARY, Outcome, feed};

fn limited(kilobytes: usize, threads: usize, input: &str) -> Outcome {
    let script = format!("ulimit -v {kilobytes} && exec \"$0\" --threads {threads}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, BINARY]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    feed(&mut command, input)
}

fn many_words(prefix: &str) -> String {
    let mut lines = String::new();
    for number in 0..2_000_000_u64 {
        writeln!(lines, "{prefix}{:x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 20 | 1 << 44).unwrap();
    }
    lines
}

#[test]
fn long_queries_reserve_address_space_in_proportion_to_their_size() {
    let query = format!("Q {}vine\n", "x".repeat(900_000));
    let input = format!("1\nvine\n{}", query.repeat(40));
    limited(300_000, 4, &input).expect(0, &format!("R\n{}", "vine\n".repeat(40)), "");
}

#[test]
fn initial_words_that_do_not_fit_are_an_error() {
    limited(60_000, 2, &format!("2000000\n{}Q vine\n", many_words(""))).expect(2, "", "memory");
}

#[test]
fn the_answers_before_an_add_that_does_not_fit_are_written() {
    let input = format!("1\nvine\nQ a vine\n{}Q vine\n", many_words("A "));
    limited(60_000, 2, &input).expect(2, "R\nvine\n", "memory");
}
