//! `--jsonl`: the decoded strings are searched, and the file's own bytes are reported and rewritten.

use serde_json::{Value, json};
use wordsieve::{Dictionary, MatchKind};

use super::{objects, scan};
use crate::run::{Folder, feed};

const RECORD: &str = "{\"spam\": 1, \"text\": \"hi\\nspam at the caf\\u00e9\"}\n";

#[test]
fn values_are_searched_decoded_and_offsets_refer_to_the_file() {
    let words = ["-w", "-e", "spam", "-e", "café"];
    let run = |flags: &[&str]| scan(&[&words, flags].concat(), RECORD);
    run(&["--jsonl", "-h"]).expect(0, "1:26:spam\n1:38:café\n", "");
    run(&["--jsonl", "-o"]).expect(0, "spam\ncaf\\u00e9\n", "");
    run(&["--jsonl", "--lines"]).expect(0, RECORD, "");
    let found = &objects(&run(&["--jsonl", "--json"]).out)[1];
    assert_eq!([&found["start"], &found["end"]], [37, 46]);
    run(&["-h"]).expect(0, "1:3:spam\n", "looks like JSON Lines, whose escapes can hide a word; --jsonl");
    scan(&["-e", "x"], "{\"a\": 1}\n{a\\b}\n").expect(1, "", "");
}

#[test]
fn no_match_reaches_from_one_value_into_the_next() {
    for flags in [&[][..], &["--normalize"], &["--skip", "\", \\n"]] {
        scan(&[&["--jsonl", "-e", "ab", "-e", "a b"], flags].concat(), "[\"a\", \"b\"]\n\"a\"\n\"b\"")
            .expect(1, "", "");
    }
    scan(&["--jsonl", "--escapes", "-e", r"a\xFF"], "[\"a\"]").expect(2, "", "is not UTF-8");
}

#[test]
fn a_field_is_found_at_any_depth() {
    let text =
        "{\"id\":\"x\",\"te\\u0078t\":[\"x\",{\"a\":\"x\"}],\"b\":{\"text\":\"x\",\"c\":\"x\"},\"d\":\"x\"}";
    let redacted =
        "{\"id\":\"x\",\"te\\u0078t\":[\"#\",{\"a\":\"#\"}],\"b\":{\"text\":\"#\",\"c\":\"x\"},\"d\":\"x\"}";
    scan(&["--field", "text", "-e", "x", "--redact", "#"], text).expect(0, redacted, "");
    scan(&["--jsonl", "--field", "id", "--field", "d", "-e", "x", "-ch"], text).expect(0, "2\n", "");
    scan(&["--field", "Text", "-e", "x"], text).expect(1, "", "no line has a field \"Text\"");
}

#[test]
fn rewriting_leaves_valid_json_whatever_the_replacement_holds() {
    let run =
        |flags: &[&str], text: &str| scan(&[&["--jsonl", "-e", "nick", "-e", "é😀"], flags].concat(), text);
    run(&["--mask", "*"], r#""x\nick""#).expect(1, r#""x\nick""#, "");
    run(&["--mask", "\""], r#"[ "\u00e9\ud83d\ude00\/", 1.50 ]"#).expect(0, r#"[ "\"\"\/", 1.50 ]"#, "");
    run(&["--replace", "\\\n"], "\"\\ud800nick\"\r\n").expect(0, "\"\\ud800\\\\\\u000a\"\r\n", "");
    let folder = Folder::with(&[("list", b"nick,\"a \"\"b\"\"\"")]);
    feed(&mut folder.command("scan --jsonl --labels -f list --replace-with-labels"), "\"nick\"").expect(
        0,
        r#""a \"b\"""#,
        "",
    );
}

#[test]
fn a_bad_line_is_named_and_never_passed_on() {
    let bad_lines: [&[u8]; 12] = [
        b"secret",
        b"{\"a\": \"secret\"",
        b"{\"a\": \"secret",
        b"{\"a\": \"secret\",}",
        b"{\"a\" \"secret\"}",
        b"[\"secret\"}",
        b"\"secret\" 1",
        b"\"secret\\x\"",
        b"\"secret\\u12\"",
        b"\"secret\t\"",
        b"\"secret\xFF\"",
        b"[\"secret\", 01]",
    ];
    for bad in bad_lines {
        let text = [b"\"a secret\"\n\n", bad, b"\n\"open\"\n", bad].concat();
        let redacted = scan(&["--jsonl", "-e", "secret", "--redact", "#"], &text);
        redacted.expect(
            2,
            "\"a #\"\n\n\"open\"\n",
            "(standard input): line 3 is left out, since it is not JSON",
        );
        assert!(redacted.err.contains("line 5") && !redacted.err.contains("secret"), "{}", redacted.err);
        scan(&["--jsonl", "-e", "secret", "-v"], &text).expect(2, "\n\"open\"\n", "line 3");
        scan(&["--jsonl", "-e", "secret", "-ch"], &text).expect(2, "1\n", "line 3");
    }
    let many = scan(&["--jsonl", "-e", "a"], "a\n".repeat(1000));
    many.expect(2, "", "1000 lines in all are not JSON");
    assert_eq!(many.err.lines().count(), 21);
    let deep = format!("{}\"a\"{}", "[".repeat(500_000), "]".repeat(500_000));
    scan(&["--jsonl", "-e", "a", "-ch"], deep).expect(0, "1\n", "");
}

#[test]
fn a_large_file_gives_what_the_library_gives_for_each_value() {
    const PIECES: [&str; 10] = ["ann", " lee", " st", "\n", "\"", "\\", "zoë", "😀", " ", "some other words"];
    let words = ["ann lee", "lee st", "ë😀", "\"\\"];
    let dictionary = Dictionary::from_iter(words);
    let mut random = fastrand::Rng::with_seed(1);
    let mut string =
        || String::from_iter((0..random.usize(..30)).map(|_| PIECES[random.usize(..PIECES.len())]));
    let values = Vec::from_iter((0..6000).map(|_| [string(), string()]));
    let record = |[a, b]: &[String; 2]| json!({"ann lee": a, "more": [-1.5e3, null, {}, b]});
    let mut text = String::new();
    for (index, pair) in values.iter().enumerate() {
        let line = format!("{}\n", record(pair));
        text += &if index % 2 == 0 {
            line
        } else {
            line.replace('ë', "\\u00EB").replace('😀', "\\ud83d\\ude00")
        };
    }
    assert!(text.len() > 3 * (256 << 10));
    let folder = Folder::with(&[("words", words.join("\n").as_bytes()), ("text", text.as_bytes())]);

    let mask = |value: &String| String::from_utf8(dictionary.mask(value, '\\')).unwrap();
    let masked = Vec::from_iter(values.iter().map(|pair| record(&pair.each_ref().map(mask))));
    assert!(objects(&folder.run("scan --jsonl -f words --mask \\ text").out) == masked);
    assert!(objects(&feed(&mut folder.command("scan --jsonl -f words --mask \\"), &text).out) == masked);

    let found = objects(&folder.run("scan --jsonl -f words --json text").out);
    let count: usize =
        values.iter().flatten().map(|value| dictionary.find(MatchKind::All, value).len()).sum();
    assert_eq!(found.len(), count);
    for found in found {
        let [start, end] = ["start", "end"].map(|name| found[name].as_u64().unwrap() as usize);
        assert_eq!(
            serde_json::from_str::<Value>(&format!("\"{}\"", &text[start..end])).unwrap(),
            found["word"]
        );
    }
    folder.write("text", text + "bad");
    assert!(folder.run("scan --jsonl -f words -c text").err.contains("text: line 6001 is left out"));
}
