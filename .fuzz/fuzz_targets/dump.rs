//! Whatever `load` accepts is dumped as JSON Lines that load to the same dictionaries again.

#![no_main]

use wordsieve::fuzzing::reload_dump;
use wordsieve_fuzz::{check_message, file_with};

libfuzzer_sys::fuzz_target!(|file: &[u8]| check(file));

fn check(file: &[u8]) {
    let Ok(first) = reload_dump(file_with(file).path(), 1 << 20).map_err(check_message) else { return };
    let second = reload_dump(file_with(&first).path(), 7).expect("a dump loads");
    assert_eq!(dictionaries(&first), dictionaries(&second));

    let cut_short = first.strip_suffix(b"{\"end\":true}\n").expect("the last line");
    assert!(reload_dump(file_with(cut_short).path(), 1 << 20).is_err());
}

/// The lines of each dictionary, sorted, since a dump promises no order.
fn dictionaries(dump: &[u8]) -> Vec<Vec<&str>> {
    let mut dictionaries = vec![Vec::new()];
    for line in str::from_utf8(dump).expect("UTF-8").lines() {
        assert!(!line.contains(char::is_control), "{line:?}");
        let fields: serde_json::Value = serde_json::from_str(line).expect("JSON");
        if fields.get("dictionary").is_some() {
            dictionaries.push(Vec::new());
        }
        dictionaries.last_mut().unwrap().push(line);
    }
    dictionaries.iter_mut().for_each(|lines| lines.sort_unstable());
    dictionaries.sort_unstable();
    dictionaries
}
