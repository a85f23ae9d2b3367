//! Prose and its words, from Debian's dict-gcide, fortunes-ru and fortunes-zh.

use std::collections::BTreeSet;
use std::process::Command;

/// Each language, with the command that prints its text.
pub const SOURCES: [(&str, &str); 3] = [
    ("English", "zcat /usr/share/dictd/gcide.dict.dz | tail -c 20000000"),
    ("Russian", "cat /usr/share/games/fortunes/ru/*.u8"),
    ("Chinese", "cat /usr/share/games/fortunes/chinese"),
];

/// The standard output of a shell command.
pub fn output_of(command: &str) -> String {
    let output = Command::new("sh").args(["-c", command]).output().expect("a shell");
    assert!(!output.stdout.is_empty(), "`{command}` gave nothing; is its package installed?");
    String::from_utf8_lossy(&output.stdout).replace('\u{FFFD}', "")
}

/// The files are laid out for a terminal. Prose has no colours, no tables and no indentation.
pub fn prose(laid_out: &str, bytes: usize) -> String {
    let mut text = String::new();
    for line in laid_out.lines().filter(|line| !line.contains(['─', '│'])) {
        let mut parts = line.split('\x1b');
        let mut plain = parts.next().unwrap_or("").to_owned();
        for coloured in parts {
            plain += coloured.split_once('m').map_or("", |(_, after)| after);
        }
        text += plain.trim();
        text.push('\n');
        if text.len() >= bytes {
            break;
        }
    }
    text
}

/// Words of the text. Chinese has no spaces, so there they are runs of three characters.
pub fn vocabulary(text: &str) -> Vec<String> {
    let mut words = BTreeSet::new();
    for run in text.split(|c: char| !c.is_alphabetic()) {
        let chars = Vec::from_iter(run.chars());
        if chars.iter().all(|&c| c >= '\u{3400}') {
            words.extend(chars.chunks_exact(3).map(String::from_iter));
        } else if chars.len() >= 5 {
            words.insert(run.to_owned());
        }
    }
    let mut words = Vec::from_iter(words);
    fastrand::Rng::with_seed(1).shuffle(&mut words);
    words
}
