//! RESP requests do not depend on how reads cut them, and each refusal is one line.

#![no_main]

use wordsieve::fuzzing::{Parsed, requests};

const MAX_DEPTH: usize = 3;

libfuzzer_sys::fuzz_target!(|data: &[u8]| check(data));

/// The first byte chooses the limit and the cuts, and the rest is what a client sends.
fn check(data: &[u8]) {
    let Some((&choice, sent)) = data.split_first() else { return };
    let choice = usize::from(choice);
    let max_bytes = [1 << 20, 1 << 20, 100, 24][choice % 4];
    let whole = requests(&[sent], max_bytes, MAX_DEPTH);
    for size in [1, 2 + choice / 4] {
        let chunks = Vec::from_iter(sent.chunks(size));
        assert_eq!(requests(&chunks, max_bytes, MAX_DEPTH), whole, "in chunks of {size}");
    }
    for request in &whole {
        let Parsed::Strings { is_line, strings, refusal } = request else { continue };
        assert!(strings.iter().map(Vec::len).sum::<usize>() <= max_bytes);
        if let Some(refusal) = refusal {
            let line = refusal.strip_suffix(b"\r\n").expect("a line end");
            assert!(line.starts_with(b"-") && !line.contains(&b'\r') && !line.contains(&b'\n'));
        }
        if !is_line {
            assert_eq!(requests(&[&encode(strings)], max_bytes, MAX_DEPTH), std::slice::from_ref(request));
        }
    }
}

fn encode(strings: &[Vec<u8>]) -> Vec<u8> {
    let mut array = format!("*{}\r\n", strings.len()).into_bytes();
    for string in strings {
        array.extend(format!("${}\r\n", string.len()).bytes());
        array.extend(string);
        array.extend(b"\r\n");
    }
    array
}
