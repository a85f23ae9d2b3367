//! `scan --jsonl` refuses the lines that `serde_json` does, and rewrites the others as the library would.

#![no_main]

use serde::de::IgnoredAny;
use serde_json::Value;
use wordsieve::Dictionary;
use wordsieve::fuzzing::rewrite_json_lines;
use wordsieve_fuzz::{file_with, is_wide, without_mark};

libfuzzer_sys::fuzz_target!(|data: &[u8]| check(data));

const WORDS: [&str; 8] = ["aa", "n", "é", "\"", "\\", "😀", "u0", "\ta"];
const REPLACEMENT: &str = "\"\\\n";

/// The first byte chooses the word and the rewriting, and the rest is the file.
fn check(data: &[u8]) {
    let Some((&choice, file)) = data.split_first().filter(|(_, file)| !is_wide(file)) else { return };
    let (word, mask) = (WORDS[usize::from(choice % 8)], (choice & 8 > 0).then_some('"'));
    let output = file_with(b"");
    let has_failed =
        rewrite_json_lines(word, mask, REPLACEMENT, file_with(file).path(), output.reopen().unwrap())
            .unwrap();
    let written = std::fs::read(output.path()).unwrap();

    let (good, bad): (Vec<_>, Vec<_>) = records(file).partition(|line| is_json(line));
    let rewritten = Vec::from_iter(records(&written));
    assert_eq!((has_failed, rewritten.len()), (!bad.is_empty(), good.len()));

    let dictionary = Dictionary::from_iter([word]);
    let rewrite = |text: &str| match mask {
        Some(mask) => dictionary.mask(text, mask),
        None => dictionary.redact(text, REPLACEMENT),
    };
    for (line, rewritten) in good.into_iter().zip(rewritten) {
        assert!(is_json(rewritten));
        // A `Value` cannot hold half a surrogate pair, a huge number or deep nesting.
        if let Ok(mut expected) = serde_json::from_slice::<Value>(line) {
            rewrite_strings(&mut expected, &rewrite);
            assert_eq!(serde_json::from_slice::<Value>(rewritten).unwrap(), expected);
        }
    }
}

/// The lines that are not blank.
fn records(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = without_mark(file).split(|&byte| byte == b'\n').map(without_mark);
    lines.filter(|line| !line.iter().all(|byte| b" \t\r".contains(byte)))
}

fn is_json(line: &[u8]) -> bool {
    str::from_utf8(line).is_ok_and(|line| serde_json::from_str::<IgnoredAny>(line).is_ok())
}

fn rewrite_strings(value: &mut Value, rewrite: &dyn Fn(&str) -> Vec<u8>) {
    match value {
        Value::String(text) => *text = String::from_utf8(rewrite(text)).unwrap(),
        Value::Array(items) => items.iter_mut().for_each(|item| rewrite_strings(item, rewrite)),
        Value::Object(fields) => fields.values_mut().for_each(|field| rewrite_strings(field, rewrite)),
        _ => {}
    }
}
