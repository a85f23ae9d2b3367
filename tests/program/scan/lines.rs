//! `--lines`, against GNU grep.

use std::fs::File;
use std::io::{BufRead, BufReader};

use super::grep::{compare_with_grep, has_gnu_grep};
use super::scan;
use crate::run::{Folder, feed, wordsieve};

/// Short lines, some of them empty or ended by CRLF, around lines that are longer than a chunk.
pub fn large_text() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = Vec::new();
    for line in 0..9000 {
        for _ in 0..random.usize(..7) {
            let words = ["Spam ", "spam", "eggs ", "ham ", "and", "\r", "bacon, bacon "];
            text.extend(words[random.usize(..words.len())].bytes());
        }
        if line % 4000 == 100 {
            text.extend("-".repeat(if line == 100 { 530_000 } else { 70_000 }).bytes());
        }
        text.push(b'\n');
    }
    text
}

#[test]
fn the_output_and_the_status_are_those_of_grep() {
    if !has_gnu_grep() {
        return;
    }
    let large = large_text();
    let folder = Folder::with(&[
        ("words", b"spam\neggs ham\n"),
        ("small", b"\xEF\xBB\xBFspam\r\n\nno\nSPAM spam\x1b\0\xFF\nspammer\nno end spam"),
        ("all", b"spam\n"),
        ("empty", b""),
        ("large", &large),
    ]);
    let compare = |arguments: &str, input: &[u8]| compare_with_grep(&folder, arguments, input);
    for chosen in 0..16 {
        let flags =
            ["-v", "-n", "-H", "-c"].into_iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
        let flags = Vec::from_iter(flags.map(|(_, flag)| flag)).join(" ");
        for files in ["small", "all", "empty", "all empty small", "absent all", "-"] {
            compare(&format!("{flags} {files}"), b"a\nspam\n");
        }
    }
    for flags in ["-i", "-w", "-l", "-lv", "-q", "-qv", "--no-filename"] {
        compare(&format!("{flags} all empty small"), b"");
    }
    for flags in ["-n", "-vn", "-c", "-cv"] {
        compare(&format!("{flags} large"), b"");
        compare(flags, &large);
    }
}

#[test]
fn a_match_selects_every_line_that_it_touches() {
    let text = "a\nin new\n\nyork\nb\n";
    scan(&["--lines", "-n", "--normalize", "-e", "new york"], text).expect(0, "2:in new\n3:\n4:york\n", "");
    scan(&["--lines", "-v", "--normalize", "-e", "new york"], text).expect(0, "a\nb\n", "");
}

#[test]
fn matches_are_coloured_in_their_lines() {
    let coloured = "a \x1b[1;31mann lee st\x1b[0m b\r\n";
    scan(&["--lines", "--color", "always", "-e", "ann lee", "-e", "lee st"], "a ann lee st b\r\nc\n")
        .expect(0, coloured, "");
}

#[test]
fn a_terminal_gets_control_characters_as_escapes() {
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let terminal = File::options().write(true).open(name.to_str().unwrap()).unwrap();
    let mut command = wordsieve(&["scan", "--lines", "--color", "never", "-e", "spam"]);
    feed(command.stdout(terminal), "spam\x1b[2J\rx\n").expect(0, "", "");
    let mut line = String::new();
    BufReader::new(File::from(screen)).read_line(&mut line).unwrap();
    assert_eq!(line.trim_end(), r"spam\x1b[2J\x0dx");
}
