//! A plain list gives its lines, and any list that is read gives the same words when it is saved again.

#![no_main]

use wordsieve::fuzzing::{ListFlags, Listed, word_list};
use wordsieve_fuzz::{check_message, file_with, lines, without_mark};

libfuzzer_sys::fuzz_target!(|data: &[u8]| check(data));

/// The first byte chooses the flags, and the rest is the file.
fn check(data: &[u8]) {
    let Some((&choice, file)) = data.split_first() else { return };
    let has = |bit: u8| choice >> bit & 1 == 1;
    let flags = ListFlags {
        labels: has(0),
        header: has(1),
        comments: has(2),
        escapes: has(3),
        encoding: [None, Some("latin1"), Some("shift_jis"), Some("utf-16le")][usize::from(choice >> 6)],
    };
    let read = word_list(flags, file_with(file).path()).map_err(check_message);
    if !flags.labels && !flags.escapes && flags.encoding.is_none() && is_plain_text(file) {
        assert_eq!(read, Ok(naive(file, flags)), "{flags:?}");
    }
    let Ok(rows) = read else { return };
    assert!(rows.iter().all(|row| !row.word.is_empty() && row.label.is_some() == flags.labels), "{rows:?}");

    let saved_flags = ListFlags { labels: flags.labels, escapes: true, ..ListFlags::default() };
    let saved = save(&rows, ['\t', ',', ';'][usize::from(choice >> 4) % 3]);
    assert_eq!(word_list(saved_flags, file_with(&saved).path()).unwrap(), rows, "{flags:?}");
}

/// UTF-8 that no compressed format starts like.
fn is_plain_text(file: &[u8]) -> bool {
    str::from_utf8(file).is_ok() && !file.starts_with(b"BZh") && file.get(1..4) != Some(b"*M\x18")
}

fn naive(file: &[u8], flags: ListFlags) -> Vec<Listed> {
    lines(file)
        .map(|line| str::from_utf8(without_mark(line)).unwrap().trim())
        .filter(|word| !word.is_empty() && !(flags.comments && word.starts_with('#')))
        .skip(usize::from(flags.header))
        .map(|word| Listed { word: word.into(), label: None })
        .collect()
}

/// Words are written all in escapes, and labels in quotes.
fn save(rows: &[Listed], separator: char) -> Vec<u8> {
    let mut file = Vec::new();
    for row in rows {
        for byte in &row.word {
            file.extend(format!("\\x{byte:02x}").bytes());
        }
        if let Some(label) = &row.label {
            file.extend(format!("{separator}\"").bytes());
            for &byte in label {
                match byte {
                    b'"' => file.extend(b"\"\""),
                    // A mark at the start of a line is dropped, so this keeps one that the label holds.
                    b'\n' => file.extend("\r\n\u{FEFF}".bytes()),
                    _ => file.push(byte),
                }
            }
            file.push(b'"');
        }
        file.extend(b"\r\n");
    }
    file
}
