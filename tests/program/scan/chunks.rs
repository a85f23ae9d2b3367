//! Wherever a text is cut, the output is what the library gives for the whole of it.

use std::io::Write;

use fastrand::Rng;
use serde_json::json;
use wordsieve::{Dictionary, MatchKind, Offsets, Unit};

use super::objects;
use crate::run::{Folder, Outcome, feed, utf16};

const CHUNK_BYTES: usize = 256 << 10;
const WORDS: [&str; 6] = ["ann lee", "lee st", "st", "zoë", "ëa", "a\nz"];
const ALLOWED: &str = "zoë ann lee";
const PIECES: [&str; 16] = [
    "ann lee",
    " st",
    "Ann\r\nlee",
    "zoë ",
    "zoe\u{308}",
    "a",
    "\n",
    "\r\n",
    "z",
    " ",
    "s.t",
    "ﬆ",
    "𐐀",
    "\u{301}",
    "\u{200B}",
    ".",
];

struct Case {
    flags: &'static str,
    dictionary: Dictionary,
    text: String,
    folder: Folder,
}

impl Case {
    fn new(flags: &'static str, text: String) -> Self {
        let has = |flag| flags.split(' ').any(|given| given == flag);
        let builder = Dictionary::builder().ignore_case(has("-i")).whole_words(has("-w"));
        let skipped = if has(r".\n") {
            ".\n\r"
        } else if has(".") {
            "."
        } else {
            ""
        };
        let dictionary = builder.normalize(has("--normalize")).skip(skipped).build();
        let words = if has("--escapes") { &WORDS[..] } else { &WORDS[..5] };
        for word in words {
            dictionary.add(word).unwrap();
        }
        dictionary.allow(ALLOWED).unwrap();
        let list = Vec::from_iter(words.iter().map(|word| word.replace('\n', r"\n"))).join("\n");
        let folder = Folder::with(&[
            ("words", list.as_bytes()),
            ("allowed", ALLOWED.as_bytes()),
            ("text", text.as_bytes()),
        ]);
        Self { flags, dictionary, text, folder }
    }

    fn command(&self, more: &str) -> std::process::Command {
        self.folder.command(&format!("scan -f words --allow allowed {} {more}", self.flags))
    }

    /// The line, the start and the end of each match.
    fn places(&self, kind: MatchKind, unit: Unit) -> Vec<serde_json::Value> {
        let mut offsets = Offsets::new(&self.text, unit);
        let line_ends = Vec::from_iter(self.text.match_indices('\n').map(|(at, _)| at));
        let mut places = Vec::new();
        for found in &self.dictionary.find(kind, &self.text) {
            let range = offsets.range(found.range());
            places.push(json!([
                1 + line_ends.partition_point(|&end| end < found.start()),
                range.start,
                range.end
            ]));
        }
        assert!(!places.is_empty());
        places
    }

    fn matching_lines(&self) -> String {
        let matches = self.dictionary.find(MatchKind::All, &self.text);
        let mut is_covered = vec![false; self.text.len()];
        matches.iter().for_each(|found| is_covered[found.range()].fill(true));
        let (mut lines, mut start) = (String::new(), 0);
        for (index, line) in self.text.split_inclusive('\n').enumerate() {
            if is_covered[start..start + line.len()].contains(&true) {
                lines += &format!("{}:{}\n", index + 1, line.strip_suffix('\n').unwrap_or(line));
            }
            start += line.len();
        }
        lines
    }

    fn check(&self, run: impl Fn(&str) -> Outcome) {
        let (flags, text) = (self.flags, &self.text);
        let places = |more| places_in(&run(more));
        assert!(places("--json --threads 3") == self.places(MatchKind::All, Unit::Bytes), "{flags}");
        assert!(
            places("--json --longest --offsets utf16") == self.places(MatchKind::Longest, Unit::Utf16),
            "{flags}"
        );
        assert!(run("--replace # --threads 1").bytes == self.dictionary.replace(text, |_| "#"), "{flags}");
        assert!(run("--redact # --threads 2").bytes == self.dictionary.redact(text, "#"), "{flags}");
        assert!(run("--mask # --threads 5").bytes == self.dictionary.mask(text, '#'), "{flags}");
        assert!(run("--lines -n").out == self.matching_lines(), "{flags}");
    }
}

fn places_in(outcome: &Outcome) -> Vec<serde_json::Value> {
    objects(&outcome.out).iter().map(|found| json!([found["line"], found["start"], found["end"]])).collect()
}

fn dense(random: &mut Rng, len: usize) -> String {
    let mut text = String::new();
    while text.len() < len {
        text += PIECES[random.usize(..PIECES.len())];
    }
    text
}

const FLAGS: [&str; 6] =
    ["", "-i -w", "--escapes", "--normalize -i", "--skip . -w", r"--normalize --skip .\n"];

#[test]
fn a_file_is_cut_in_the_midst_of_matches() {
    for (seed, flags) in FLAGS.into_iter().enumerate() {
        let mut random = Rng::with_seed(seed as u64);
        let mut text = String::new();
        for (chunk, middle) in [(1, "ann lee st"), (2, ALLOWED), (3, "zoëa\nz")] {
            let before = dense(&mut random, 2000);
            let filler = chunk * CHUNK_BYTES - text.len() - before.len() - 1 - random.usize(1..middle.len());
            text += &format!("{}{before} {middle} {}", "-".repeat(filler), dense(&mut random, 200));
        }
        let case = Case::new(flags, text);
        case.check(|more| feed(&mut case.command(&format!("{more} text")), ""));
    }
}

#[test]
fn a_pipe_delivers_a_few_bytes_at_a_time() {
    for (seed, flags) in FLAGS.into_iter().enumerate() {
        let case = Case::new(flags, dense(&mut Rng::with_seed(seed as u64), 4000));
        case.check(|more| {
            let output = case.folder.0.path().join("output");
            let mut child =
                case.command(more).stdout(std::fs::File::create(&output).unwrap()).spawn().unwrap();
            let mut stdin = child.stdin.take().unwrap();
            for piece in case.text.as_bytes().chunks(37) {
                stdin.write_all(piece).unwrap();
                std::thread::sleep(std::time::Duration::from_micros(300));
            }
            drop(stdin);
            let code = child.wait().unwrap().code().unwrap();
            let bytes = case.folder.read("output");
            Outcome { code, out: String::from_utf8_lossy(&bytes).into_owned(), bytes, err: String::new() }
        });
    }
}

#[test]
fn a_match_reaches_over_runs_that_are_longer_than_a_chunk() {
    let run = |unit: &str| unit.repeat(3 * CHUNK_BYTES / 2 / unit.len());
    let text = format!("st ann{}lee{}s{}t zoë", run(" \r\n\u{A0}"), run(" ."), run(".\u{200B}"));
    let case = Case::new("--normalize --skip .", text);
    assert_eq!(case.dictionary.redact(&case.text, "#"), b"# # #");
    case.check(|more| feed(&mut case.command(&format!("{more} text")), ""));

    let last_line = case.text.rsplit('\n').next().unwrap();
    let listed = feed(&mut case.command("text"), "").out;
    assert!(listed.ends_with(&format!(":{}:zoë\n", last_line.len() - "zoë".len() + 1)), "{listed}");

    case.folder.write("wide", utf16(&case.text, u16::to_le_bytes));
    let mut expected = case.places(MatchKind::All, Unit::Utf16);
    for place in &mut expected {
        let in_file = |index: usize| 2 + 2 * place[index].as_u64().unwrap();
        *place = json!([place[0], in_file(1), in_file(2)]);
    }
    assert_eq!(places_in(&feed(&mut case.command("--json wide"), "")), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_run_is_not_held_in_memory() {
    let mut child =
        crate::run::wordsieve(&["scan", "--normalize", "--threads", "1", "-e", "new york"]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"new").unwrap();
    let mut peak_kib_after = |mebibytes: usize| {
        stdin.write_all(&vec![b' '; mebibytes << 20]).unwrap();
        super::peak_kib(child.id())
    };
    let (early, late) = (peak_kib_after(4), peak_kib_after(8));
    assert!(late < early + 2048, "{early} KiB, then {late} KiB");
    stdin.write_all(b"york").unwrap();
    drop(stdin);
    assert_eq!(child.wait_with_output().unwrap().stdout, b"(standard input):1:1:new york\n");
}

#[test]
fn a_run_of_marks_is_grouped_from_its_start() {
    let dictionary = Dictionary::builder().normalize(true).build();
    dictionary.add("\u{327}").unwrap();
    for filler in 0..4 {
        // Normalising reorders these marks, so a match covers a whole group of them.
        let marks = "\u{301}\u{323}".repeat(2000);
        let text = format!("{}{marks}\u{327}{marks}", "-".repeat(CHUNK_BYTES - 7000 - 10 * filler));
        let folder = Folder::with(&[("text", text.as_bytes())]);
        assert!(
            folder.run("scan --normalize -e \u{327} --redact # text").bytes == dictionary.redact(&text, "#")
        );
    }
}
