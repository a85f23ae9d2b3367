//! Likely causes of missed matches are named once, with their cure.

use crate::run::{Folder, utf16};

/// Scans the text twice, and returns the lines of standard error.
fn warnings(list: impl AsRef<[u8]>, flags: &str, text: impl AsRef<[u8]>) -> Vec<String> {
    let folder = Folder::with(&[("list", list.as_ref()), ("text", text.as_ref()), ("copy", text.as_ref())]);
    let outcome = folder.run(&format!("scan -f list -c {flags} text copy"));
    assert!(outcome.code < 2, "{outcome:?}");
    outcome.err.lines().map(str::to_owned).collect()
}

#[track_caller]
fn expect_one(warnings: &[String], cause: &str, cure: &str) {
    assert!(matches!(warnings, [only] if only.contains(cause) && only.contains(cure)), "{warnings:?}");
}

#[track_caller]
fn expect_none(warnings: &[String]) {
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn a_text_that_is_not_utf_8() {
    let late = ["plain\n".repeat(250_000).as_bytes(), b"caf\xE9\n"].concat();
    for text in [&b"caf\xE9 au lait"[..], b"caf\xE9", &late] {
        expect_one(&warnings("café", "", text), "text is not valid UTF-8", "--encoding");
    }
    expect_none(&warnings("café", "--encoding latin1 --words-encoding utf-8", b"caf\xE9"));
    expect_none(&warnings("cafe", "", b"caf\xE9"));
    expect_none(&warnings(r"\xE9", "--escapes", b"caf\xE9"));
}

#[test]
fn utf_16_without_a_mark() {
    for text in ["spam", "привет, мир\n", "東京は大きい都市です。\n"] {
        for (to_bytes, name) in
            [(u16::to_le_bytes as fn(u16) -> _, "utf-16le"), (u16::to_be_bytes, "utf-16be")]
        {
            let unmarked = &utf16(text, to_bytes)[2..];
            expect_one(&warnings("spam\nмир", "", unmarked), "text looks like UTF-16", "--encoding");
            expect_none(&warnings("spam", &format!("--encoding {name} --words-encoding utf-8"), unmarked));
            expect_none(&warnings("spam", "", utf16(text, to_bytes)));
        }
    }
    expect_none(&warnings("spam", "", b"./one\0./two \0./three\0"));
    expect_none(&warnings("spam", "", b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"));
}

#[test]
fn decomposed_accents_and_no_break_spaces() {
    let cases = [
        ("café", "cafe\u{301}", "text has decomposed accents"),
        ("한", "\u{1112}\u{1161}\u{11AB}", "text has decomposed accents"),
        ("a\ncafe\u{301}\nnai\u{308}ve", "café", "list: line 2 has decomposed accents"),
        ("new york", "new\u{A0}york", "text has a no-break space"),
        ("new\u{A0}york", "new york", "list: line 1 has a no-break space"),
    ];
    for (list, text, cause) in cases {
        expect_one(&warnings(list, "", text), cause, "--normalize");
        expect_none(&warnings(list, "--normalize", text));
    }
    expect_none(&warnings("york", "", "new\u{A0}york cafe\u{301}"));
    // A stress mark has no composed form.
    expect_none(&warnings("мир\nnew york", "", "доро\u{301}га — 東京 café\n".repeat(20_000)));
}

#[test]
fn a_list_that_does_not_decode_cleanly() {
    let cure = "--words-encoding";
    expect_one(
        &warnings(b"ab\x82\n", "--encoding shift_jis", "a"),
        "list has bytes that are not Shift_JIS",
        cure,
    );
    expect_one(&warnings("café\n", "--encoding latin1", "a"), "list looks like UTF-8", cure);
    expect_one(&warnings("spam\nham\n\n", "--encoding utf-16le", "a\0"), "list looks like UTF-8", cure);
    expect_one(&warnings(b"a\ncaf\xE9\n", "", "a"), "list: line 2 is not valid UTF-8", cure);
}

#[test]
fn other_archives_and_lines_that_end_with_cr() {
    expect_one(&warnings("spam", "", b"PK\x03\x04\x14\0"), "text is packed in a format", "--no-decompress");
    expect_none(&warnings("spam", "--no-decompress", b"PK\x03\x04\x14\0"));
    expect_one(&warnings("spam", "--lines", "a\rspam\r"), "text ends its lines with CR alone", "LF");
    expect_none(&warnings("spam", "", "a\rspam\r"));
}

#[test]
fn a_title_swapped_columns_and_an_empty_allow_list() {
    let flags = "--labels --header";
    expect_one(
        &warnings("Report,\nword,label\na,x\n", flags, "a"),
        "line 1: the header \"Report,\"",
        "title",
    );
    expect_one(&warnings("Label,Word\nx,a\n", flags, "a"), "line 1: the header", "puts the label first");
    expect_none(&warnings("word,label\na,x\n", flags, "a"));
    expect_one(&warnings("a", "--allow /dev/null", "a"), "allowed phrases", "empty");
}

#[test]
fn a_table_that_is_read_as_a_plain_list() {
    let cause = "looks like a row of a table";
    for table in ["spam,FOOD\n\nyork,CITY\n", "spam;FOOD\r\nyork;CITY", "spam\tFOOD\nLee, Ann\tWHO\n"] {
        expect_one(&warnings(table, "", "spam"), cause, "--labels");
        expect_none(&warnings(table, "--labels", "spam"));
    }
    expect_one(&warnings("a,b\nc,d\nspam\n", "", "spam"), cause, "--labels");
    expect_one(&warnings("\"a\"\n\"b\"\n", "", "spam"), "looks like a quoted field", "--format csv");
    for plain in ["Lee, Ann\nDoe, Jo\n", "1,000\n2,000\n", "a,b\n", "a,b\nham\nspam\n", "\"a\"\nb\n"] {
        expect_none(&warnings(plain, "", "spam"));
    }

    let folder = Folder::with(&[("names.CSV", b"spam\n\"Lee, Ann\"\n"), ("plain.csv", b"spam\nham\n")]);
    folder.run("scan -q -f plain.csv names.CSV").expect(0, "", "");
    folder.run("scan -q -f names.CSV plain.csv").expect(
        0,
        "",
        "names.CSV: line 2: \"\"Lee, Ann\"\" looks like",
    );
    folder.run("scan -q -e ham --allow names.CSV plain.csv").expect(0, "", "write one word a line");
}

#[test]
fn apostrophes_of_the_other_kind() {
    expect_one(&warnings("can't", "", "can’t"), "text has curly apostrophes", "--fold punctuation");
    expect_one(&warnings("can’t", "", "can't"), "text has straight apostrophes", "--fold punctuation");
    expect_none(&warnings("can't", "--fold punctuation", "can’t"));
    expect_none(&warnings("can't", "", "can't"));
    expect_none(&warnings("cant", "", "can’t"));
}
