//! Word lists: labels, headers, comments and escapes.

use serde_json::json;

use super::{objects, scan};
use crate::run::{Folder, Outcome, feed, utf16};

fn with_list(list: impl AsRef<[u8]>, flags: &str, text: impl AsRef<[u8]>) -> Outcome {
    let folder = Folder::with(&[("list", list.as_ref()), ("text", text.as_ref())]);
    folder.run(&format!("scan -f list {flags} text"))
}

#[test]
fn words_lose_all_white_space_around_them() {
    with_list("spam\u{A0}\n\u{3000}\n\u{2003}egg\x0C\n", "", "spam, egg").expect(
        0,
        "text:1:1:spam\ntext:1:7:egg\n",
        "",
    );
}

#[test]
fn words_can_be_arguments() {
    with_list("spam\n", "-e egg -e -x --replace _", "spam egg -x").expect(0, "_ _ _", "");
    scan(&["-e", " a\nb", "--replace", "_"], "a a b").expect(0, "a_ _", "");
    scan(&["-e", ""], "").expect(2, "", "-e: the word is empty");
    scan(&[], "").expect(2, "", "--words");
}

#[test]
fn labels_are_in_every_output() {
    let (list, text) = ("new york,CITY\nyork,\"a \"\"B\"\"\"\n", "in new york");
    with_list(list, "--labels", text).expect(0, "text:1:4:new york\tCITY\ntext:1:8:york\ta \"B\"\n", "");
    with_list(list, "--labels --replace-with-labels", text).expect(0, "in CITY", "");
    assert!(with_list(list, "--labels --color always", text).out.contains("new york\x1b[0m\tCITY\n"));
    let found = objects(&with_list(list, "--labels --json -e in", text).out);
    assert_eq!(
        found[1],
        json!({"path": "text", "line": 1, "start": 3, "end": 11, "word": "new york", "label": "CITY"})
    );
    assert_eq!([&found[0]["label"], &found[2]["label"]], [&json!(null), &json!("a \"B\"")]);
    with_list(list, "--replace-with-labels", text).expect(2, "", "--labels");
}

#[test]
fn labels_neither_forge_lines_nor_drive_the_terminal() {
    let list = "a,\"x\ny\x1b[2J\"\n";
    with_list(list, "--labels", "a").expect(0, "text:1:1:a\tx\\x0ay\\x1b[2J\n", "");
    with_list(list, "--labels --replace-with-labels", "a").expect(0, "x\\x0ay\\x1b[2J", "");
    assert_eq!(objects(&with_list(list, "--labels --json", "a").out)[0]["label"], "x\ny\x1b[2J");
}

#[test]
fn rows_are_read_as_spreadsheets_save_them() {
    let forms: [(&str, Vec<u8>); 9] = [
        ("", "\"Lee, Ann\",WHO\ncafé,WHERE".into()),
        ("", "Lee, Ann;WHO\r\ncafé;WHERE\r\n".into()),
        ("", "Lee, Ann\tWHO\rcafé\tWHERE\r".into()),
        ("", "\u{FEFF}\"Lee, Ann\";\"WHO\";;\n;;;\n\n café ; WHERE\u{A0};;\n".into()),
        ("", "sep=;\nLee, Ann;WHO\ncafé;WHERE\n".into()),
        ("", utf16("Lee, Ann\tWHO\r\ncafé\tWHERE\r\n", u16::to_le_bytes)),
        ("--header", "\nLee,label\n\"Lee, Ann\",WHO\ncafé,WHERE\n".into()),
        ("--header --comments", "# a \"note\nin;kind\nLee, Ann;WHO\n#in;x\ncafé;WHERE\n".into()),
        ("--words-encoding latin1", b"Lee, Ann;WHO\ncaf\xE9;WHERE\n".into()),
    ];
    for (flags, list) in forms {
        let flags = format!("--labels --replace-with-labels {flags}");
        with_list(list, &flags, "Lee, Ann in café, Lee").expect(0, "WHO in WHERE, Lee", "");
    }
    with_list("a,\"b;c\"\n", "--labels", "a").expect(0, "text:1:1:a\tb;c\n", "");
    with_list("a,b\tc\n", "--labels", "a,b").expect(0, "text:1:1:a,b\tc\n", "");
    for list in ["a,\"b\tc\"\n", "a;\"b\tc\"\n"] {
        with_list(list, "--labels --replace-with-labels", "a").expect(0, "b\tc", "");
    }
}

#[test]
fn a_bad_row_is_named_with_its_cause() {
    let cases = [
        ("\na,b;c\nd,e;f\n", "line 2: the separator is ambiguous"),
        ("a,x\r\n\r\nb\r\nc,y\r\n", "line 3: \"b\" has no label after a comma"),
        ("a;x\nb;\n", "line 2: \"b;\" has no label after a semicolon"),
        ("a\nb\n", "line 1: \"a\" has no label after a tab, a comma or a semicolon"),
        ("a,x\nb,y\nc;z\n", "line 3: \"c;z\" has no label after a comma"),
        ("a\tx\tnote\nb, c\ty\tnote\n", "line 1: \"a\tx\tnote\" has more than a word and a label"),
        ("# note\na,x\n", "line 1: \"# note\" has no label; --comments"),
        ("a,x\n,y\n", "line 2: \",y\" has a label but no word"),
        ("a,x\nLee, Ann,y\n", "line 2: \"Lee, Ann,y\" has more than a word and a label"),
        ("a,\"x\nb,y\n", "line 1: \"a,\"x\\x0ab,y\" has a quote that is not closed"),
        ("a,\"x\ny\"\nb\n", "line 3: \"b\" has no label"),
    ];
    for (list, message) in cases {
        with_list(list, "--labels", "a").expect(2, "", &format!("cannot read the word list list: {message}"));
    }
    let warning = "list: line 1: \"a\" has another label further on";
    with_list("a,x\nA,y\n", "--labels -i --replace-with-labels", "a").expect(0, "y", warning);
    with_list("a,x\na,x\n", "--labels --replace-with-labels", "a").expect(0, "x", "");
}

#[test]
fn comments_and_headers_are_skipped_only_on_request() {
    let (list, text) = ("word\n#tag\nspam\n", "word #tag spam");
    with_list(list, "--replace _", text).expect(0, "_ _ _", "");
    with_list(list, "--replace _ --comments", text).expect(0, "_ #tag _", "");
    with_list(list, "--replace _ --header", text).expect(0, "word _ _", "");
}

#[test]
fn escapes_make_byte_signatures() {
    let (list, text) = ("\\x4dZ\\x90\\x00\na\\nb\\tc\\\\\n\\x20x\n", b"MZ\x90\0|a\nb\tc\\| x|x");
    with_list(list, "--escapes --replace _", text).expect(0, "_|_|_|x", "");
    with_list(list, "--escapes", text).expect(
        0,
        "text:1:1:MZ\\x90\\x00\ntext:1:6:a\\x0ab\tc\\\ntext:2:6: x\n",
        "",
    );
    with_list(list, "", text).expect(1, "", "");
    scan(&["--escapes", "-c", "-e", r"\xFF"], b"a\xFF").expect(0, "(standard input):1\n", "");
    for broken in [r"\x4", r"\xZZ", r"\q", "\\"] {
        with_list(format!("a\nb{broken}\n"), "--escapes", "").expect(
            2,
            "",
            &format!("line 2: \"{broken}\" does not start"),
        );
    }
}

#[test]
fn a_list_can_come_on_standard_input() {
    let folder = Folder::with(&[("text", b"spam")]);
    feed(&mut folder.command("scan --labels -f - text"), "spam,MEAT").expect(0, "text:1:1:spam\tMEAT\n", "");
}

#[test]
fn a_word_can_keep_all_its_labels() {
    let list = "Jordan,PERSON\njordan,COUNTRY\nJordan,PERSON\nAnn,PERSON\n";
    let run = |flags: &str| with_list(list, &format!("-i {flags}"), "Jordan");
    run("--all-labels").expect(0, "text:1:1:Jordan\tPERSON\ntext:1:1:Jordan\tCOUNTRY\n", "");
    run("--labels --all-labels -c").expect(0, "text:2\n", "");
    run("--all-labels --replace-with-labels").expect(0, "PERSON|COUNTRY", "");
    run("--labels").expect(0, "text:1:1:Jordan\tPERSON\n", "--all-labels keeps them all");
}
