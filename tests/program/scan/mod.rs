//! `scan`.

mod chunks;
mod files;
mod formats;
mod grep;
mod json_lines;
mod lines;
mod lists;
mod matching;
mod saving;
mod warnings;

use std::fs::File;
use std::io::Write;

use serde_json::{Value, json};

use crate::long_form::sampled;
use crate::model::{self, Language, Model};
use crate::run::{Folder, Outcome, exit_code, feed, utf16, wordsieve};
use crate::stream_pipes::line_reader;

fn folder() -> Folder {
    Folder::with(&[
        ("words", "new\nNew York\ncafé\n".as_bytes()),
        ("a", "New York\r\nrenew café\n".as_bytes()),
        ("b", b"old\n"),
    ])
}

/// Scans `text` on standard input.
fn scan(arguments: &[&str], text: impl AsRef<[u8]>) -> Outcome {
    feed(wordsieve(&["scan"]).args(arguments), text)
}

fn objects(out: &str) -> Vec<Value> {
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The most memory that a process has held.
#[cfg(target_os = "linux")]
fn peak_kib(process: u32) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
fn each_report_and_exit_status() {
    let folder = folder();
    folder.run("scan -f words a b").expect(0, "a:1:1:New York\na:2:3:new\na:2:7:café\n", "");
    folder.run("scan -f words -iw a").expect(0, "a:1:1:new\na:1:1:New York\na:2:7:café\n", "");
    folder.run("scan -f words -iw --longest a").expect(0, "a:1:1:New York\na:2:7:café\n", "");
    folder.run("scan -f words -c b a").expect(0, "b:0\na:3\n", "");
    folder.run("scan -f words -l b a").expect(0, "a\n", "");
    folder.run("scan -f words -q b a").expect(0, "", "");
    folder.run("scan -f words --replace * a b").expect(0, "*\r\nre* *\nold\n", "");
    folder.run("scan -f words b").expect(1, "", "");
    folder.run("scan -f words -c absent . a").expect(2, "a:3\n", "cannot read absent: No such file");
    folder.run("scan -f absent a").expect(2, "", "cannot read the word list absent");
    folder.run("scan -f -").expect(2, "", "standard input cannot hold both");
    feed(&mut folder.command("scan -f words"), "x\rnew").expect(0, "(standard input):2:1:new\n", "");
    assert!(folder.run("scan -f words --color always a").out.contains("\x1b[1;31mcafé\x1b[0m"));
}

#[test]
fn json_offsets_are_bytes_of_the_file_in_any_encoding() {
    let folder = folder();
    let text = "𐐀\nun café";
    folder.write("mark", format!("\u{FEFF}{text}"));
    folder.write("wide", utf16(text, u16::to_be_bytes));
    folder.write("latin", b"\xE9\nun caf\xE9");
    let found = objects(
        &folder.run("scan -f words --json --encoding latin1 --words-encoding utf-8 mark wide latin").out,
    );
    let expected = [("mark", 11, 16), ("wide", 14, 22), ("latin", 5, 9)].map(
        |(path, start, end)| json!({"path": path, "line": 2, "start": start, "end": end, "word": "café"}),
    );
    assert_eq!(found, expected);
    folder.run("scan -f words --replace tea mark").expect(0, "\u{FEFF}𐐀\nun tea", "");
}

#[test]
fn word_lists_are_read_as_people_save_them() {
    let folder = folder();
    let forms =
        [utf16("\r\n café\t\r\n", u16::to_le_bytes), "\u{FEFF}x\rcafé".into(), "x\n\u{FEFF}café\n".into()];
    for form in forms {
        folder.write("list", form);
        folder.run("scan -f list a").expect(0, "a:2:7:café\n", "");
    }
    folder.write("list", b"caf\xE9\n");
    folder.run("scan -f list a").expect(1, "", "list: line 1 is not valid UTF-8");
    folder.run("scan -f list --words-encoding latin-1 a").expect(0, "a:2:7:café\n", "");
    folder.run("scan -f list --encoding latin-1 a").expect(
        1,
        "",
        "a looks like UTF-8, but is read as windows-1252",
    );
}

#[test]
fn control_characters_neither_drive_the_terminal_nor_break_the_json() {
    let (word, path) = ("\x1b[2J\"\\\u{9b}", "new\nline\x07");
    let folder = Folder::with(&[("words", word.as_bytes()), (path, word.as_bytes())]);
    feed(folder.command("scan -f words").arg(path), "").expect(
        0,
        "new\\x0aline\\x07:1:1:\\x1b[2J\"\\\\u{9b}\n",
        "",
    );
    let out = feed(folder.command("scan -f words --json").arg(path), "").out;
    assert!(!out.trim_end().contains(char::is_control));
    assert_eq!(
        objects(&out),
        [json!({"path": path, "line": 1, "start": 0, "end": word.len(), "word": word})]
    );
}

#[test]
fn slow_lines_are_answered_as_they_come() {
    let folder = folder();
    let mut child = folder.command("scan -f words").spawn().unwrap();
    let (mut stdin, next_line) = (child.stdin.take().unwrap(), line_reader(&mut child));
    for line in 1..=3 {
        stdin.write_all(b"s new\nne").unwrap();
        assert!(next_line().starts_with(&format!("(standard input):{line}:")));
    }
    drop(stdin);
    assert_eq!(exit_code(&mut child), Some(0));

    let mut quiet = folder.command("scan -q -f words").spawn().unwrap();
    quiet.stdin.as_ref().unwrap().write_all(b"new\n").unwrap();
    assert_eq!(exit_code(&mut quiet), Some(0));
}

#[test]
fn the_output_file_is_not_scanned() {
    let folder = folder();
    let log = File::options().append(true).open(folder.0.path().join("a")).unwrap();
    feed(folder.command("scan -f words a").stdout(log), "").expect(2, "", "it is also the output");
}

#[test]
fn large_files_agree_with_the_model_across_chunks() {
    for seed in sampled([0, 1, 5, 7, 10, 11, 14, 17], 3) {
        let mut language = Language::new(seed);
        let mut model = Model { ignore_case: seed % 2 == 1, whole_words: seed % 3 == 2, ..Model::default() };
        let words: Vec<_> = (0..8).map(|_| language.word()).filter(|word| model.add(word)).collect();
        // Lines of several chunks, and many short ones.
        let lengths = [600_000, 0, 300_000].into_iter().chain((0..3000).map(|n| n % 200));
        let text: Vec<u8> = lengths.flat_map(|len| [language.text(len), b"\r\n".to_vec()].concat()).collect();
        let folder = Folder::with(&[("words", &words.join(&b'\n')), ("text", &[b" ", &text[..]].concat())]);
        let text = folder.read("text");
        let line_ends: Vec<_> = (0..text.len()).filter(|&at| text[at] == b'\n').collect();

        let options =
            [if model.ignore_case { "-i" } else { "" }, if model.whole_words { "-w" } else { "" }].join(" ");
        let (all, threads) = (model.all(&text), [1, 2, 7][seed as usize % 3]);
        let scan =
            |more: &str| folder.run(&format!("scan -f words {options} --threads {threads} {more} text"));
        let longest = model::longest(&all);
        for (option, expected) in [("", &all), ("--longest", &longest)] {
            let places = expected.iter().map(|found| {
                let line = line_ends.partition_point(|&end| end < found.start);
                (line + 1, found.start - line.checked_sub(1).map_or(0, |before| line_ends[before] + 1) + 1)
            });
            let out = scan(option).out;
            let printed = out.lines().map(|line| line.split(':').skip(1).map(str::parse::<usize>));
            assert!(
                printed.map(|mut n| (n.next().unwrap().unwrap(), n.next().unwrap().unwrap())).eq(places),
                "seed {seed} {option}"
            );
            assert_eq!(scan(&format!("-c {option}")).out, format!("text:{}\n", expected.len()));
        }
        let offsets = objects(&scan("--json --longest").out)
            .into_iter()
            .map(|found| [found["start"].clone(), found["end"].clone()]);
        assert!(
            offsets.eq(longest.iter().map(|found| [json!(found.start), json!(found.end)])),
            "seed {seed}"
        );
        assert!(scan("--replace <>").bytes == model::replaced(&text, &longest, b"<>"), "seed {seed}");
    }
}

#[test]
fn each_word_is_counted_over_all_files() {
    let folder = folder();
    folder.run("scan -f words -e absent -e NEW -i --count-words a b a").expect(
        0,
        "4\tnew\n2\tNew York\n2\tcafé\n0\tabsent\n",
        "",
    );
    folder.run("scan -f words -i --longest --count-words a").expect(0, "1\tnew\n1\tNew York\n1\tcafé\n", "");
    folder.write("labelled", "old,AGE\nyoung,AGE\n");
    let counted = objects(&folder.run("scan -f labelled --labels --count-words --json b").out);
    assert_eq!(counted[1], json!({"count": 0, "word": "young", "label": "AGE"}));
    folder.run("scan -e new --count-words b").expect(1, "0\tnew\n", "");
}
