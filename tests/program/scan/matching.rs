//! The matching flags, rewriting and offsets.

use std::io::Write;

use serde_json::json;

use super::{objects, scan};
use crate::run::{Folder, exit_code, feed, utf16, wait_until, wordsieve};
use crate::stream_pipes::line_reader;

#[test]
fn each_flag_finds_what_is_missed_without_it() {
    let cases: [(&[&str], &str, &str); 11] = [
        (&["--normalize"], "café", "cafe\u{301}"),
        (&["--normalize"], "abc", "ａｂｃ"),
        (&["--normalize"], "spam", "sp\u{200B}am"),
        (&["--normalize"], "new york", "new\u{A0}york"),
        (&["--normalize"], "new york", "new \r\n york"),
        (&["--normalize", "-i"], "maße", "MASSE"),
        (&["--ignore-accents"], "resume", "résumé"),
        (&["--ignore-accents", "-i"], "istanbul", "İSTANBUL"),
        (&["--skip", ".*-"], "spam", "s.p*a-m"),
        (&["--skip", "\n"], "GATTACA", "GATT\nACA"),
        (&["--skip", r"-\n"], "GATTACA", "GA-TT\r\nACA"),
    ];
    for (flags, word, written) in cases {
        let text = format!("<{written}>");
        scan(&[flags, &["-e", word, "--replace", "#"]].concat(), &text).expect(0, "<#>", "");
        let listed = format!("(standard input):1:2:{word}\n");
        scan(&[flags, &["-e", word]].concat(), &text).expect(0, &listed, "");
        assert_eq!(scan(&["-i", "-e", word], &text).code, 1, "{written}");
    }
    scan(&["--ignore-accents", "-e", "कल"], "कुल").expect(1, "", "");
}

#[test]
fn whole_words_mind_word_characters_and_joiners() {
    let replaced = |flags: &[&str], text: &str| scan(&[flags, &["-w", "--replace", "_"]].concat(), text).out;
    assert_eq!(replaced(&["-e", "c"], "c++ c# c"), "_++ _# _");
    assert_eq!(replaced(&["-e", "c", "--word-chars", "+#"], "c++ c# c"), "c++ c# _");
    assert_eq!(replaced(&["-e", "10.0.0.1", "--word-chars", "."], "10.0.0.1.5 10.0.0.1"), "10.0.0.1.5 _");
    for joiner in ['\u{AD}', '\u{200C}', '\u{200D}'] {
        let word = format!("hyphen{joiner}ation");
        assert_eq!(replaced(&["-e", "hyphen"], &format!("{word} hyphen")), format!("{word} _"));
    }
    scan(&["-e", "c", "--word-chars", "+"], "").expect(2, "", "--whole-words");
}

#[test]
fn a_match_inside_an_allowed_phrase_is_dropped() {
    let folder = Folder::with(&[("allowed", b"# towns\nessex\n"), ("text", b"Essex sex\n")]);
    folder.run("scan -i -e sex text").expect(0, "text:1:3:sex\ntext:1:7:sex\n", "");
    folder.run("scan -i -e sex --allow allowed text").expect(0, "text:1:7:sex\n", "");
    folder.run("scan -i -e sex --allow allowed --comments --header --mask * text").expect(
        0,
        "Essex ***\n",
        "",
    );
    folder.run("scan -e sex --allow absent text").expect(2, "", "absent: No such file");
    folder.run("scan -e sex --allow -").expect(2, "", "standard input cannot hold both");
}

#[test]
fn overlapping_matches_are_hidden_whole() {
    let rewritten = |flags: &[&str], text: &str| {
        scan(&[&["-e", "ann lee", "-e", "lee st", "-e", "zoë"], flags].concat(), text)
    };
    rewritten(&["--replace", "#"], "to ann lee st now").expect(0, "to # st now", "");
    rewritten(&["--redact", "#"], "to ann lee st now").expect(0, "to # now", "");
    rewritten(&["--mask", "█"], "to ann lee st now").expect(0, "to ██████████ now", "");
    rewritten(&["--redact", "#"], "\u{FEFF}zoëzoë\r\n").expect(0, "\u{FEFF}##\r\n", "");
    rewritten(&["--mask", "-"], "zoë!").expect(0, "---!", "");
    rewritten(&["--redact", "#"], "nobody").expect(1, "nobody", "");
    rewritten(&["--mask", "**"], "").expect(2, "", "too many characters");
}

#[test]
fn offsets_count_bytes_characters_or_utf_16_units() {
    let text = "𐐀é\nun café";
    let ranges = |unit: &str, text: &[u8]| {
        let found = objects(&scan(&["-e", "café", "-e", "fé", "--json", "--offsets", unit], text).out);
        json!(Vec::from_iter(found.iter().map(|found| [&found["start"], &found["end"]])))
    };
    assert_eq!(ranges("bytes", text.as_bytes()), json!([[10, 15], [12, 15]]));
    assert_eq!(ranges("chars", text.as_bytes()), json!([[6, 10], [8, 10]]));
    assert_eq!(ranges("utf16", text.as_bytes()), json!([[7, 11], [9, 11]]));
    assert_eq!(ranges("chars", format!("\u{FEFF}{text}").as_bytes()), json!([[7, 11], [9, 11]]));
    assert_eq!(ranges("chars", &utf16(text, u16::to_le_bytes)), json!([[6, 10], [8, 10]]));
    scan(&["-e", "a", "--offsets", "chars"], "").expect(2, "", "--json");
}

#[test]
fn a_slow_line_waits_only_if_a_phrase_could_go_on_in_the_next() {
    let mut child =
        wordsieve(&["scan", "--normalize", "-e", "spam", "-e", "new york", "--redact", "#"]).spawn().unwrap();
    let (mut stdin, next_line) = (child.stdin.take().unwrap(), line_reader(&mut child));
    for (written, answer) in
        [("ｓpam\n", "#"), ("in new\n", ""), ("york now\n", "in # now"), ("bye\n", "bye")]
    {
        stdin.write_all(written.as_bytes()).unwrap();
        if answer.is_empty() {
            // Time for a wrong answer; the right one does not depend on it.
            std::thread::sleep(std::time::Duration::from_millis(50));
        } else {
            assert_eq!(next_line().trim_end(), answer);
        }
    }
    drop(stdin);
    assert_eq!(exit_code(&mut child), Some(0));
}

#[test]
fn a_word_with_nothing_left_to_match_is_named() {
    let folder = Folder::with(&[("words", b"spam\n...\n")]);
    feed(&mut folder.command("scan -f words --skip ."), "").expect(
        2,
        "",
        "words: line 2: cannot match \"...\"",
    );
}

#[test]
fn the_options_for_what_a_list_means_are_flags() {
    let cases: [(&[&str], &str, &str); 8] = [
        (&["-w", "--wildcards", "-e", "spam*", "-e", "ham"], "spammers hamper", "#mers hamper"),
        (&["-i", "--acronyms", "-e", "US", "-e", "paris"], "tell us of PARIS", "tell us of #"),
        (
            &["--domains", "-e", "bad.example"],
            "a.bad.example. not-bad.example bad.example.org",
            "a.#. not-bad.example bad.example.org",
        ),
        (&["--domains", "-e", "10.0.0.1"], "10.0.0.1.5 10.0.0.1", "10.0.0.1.5 #"),
        (&["--same", "赌賭", "--same", "场場", "-e", "赌场"], "賭場", "#"),
        (&["--fold", "punctuation,lookalikes", "-e", "can't", "-e", "spam"], "can’t spаm", "# #"),
        (&["--fold", "leet", "-w", "-e", "spam"], "$p4m @spam", "# @#"),
        (&["--fold", "kana", "-e", "スパム"], "すぱむ", "#"),
    ];
    for (flags, text, redacted) in cases {
        let flags = [flags, &["--redact", "#"]].concat();
        scan(&flags, text).expect(0, redacted, "");
        let folder = Folder::with(&[("text", text.as_bytes())]);
        feed(folder.command("scan text").args(&flags), "").expect(0, redacted, "");
    }
    scan(&["-h", "-w", "--wildcards", "-e", "spam*"], "spammers").expect(0, "1:1:spam*\n", "");
    scan(&["--wildcards", "-e", "a*"], "").expect(2, "", "--wildcards needs --whole-words");
    scan(&["--fold", "l33t", "-e", "a"], "").expect(2, "", "leet");

    let folder = Folder::with(&[("classes", "赌 賭\n\n场場\n".as_bytes()), ("lone", b"ab\nc\n")]);
    feed(&mut folder.command("scan --same-file classes -e 赌场 --mask *"), "賭場").expect(0, "**", "");
    folder.run("scan --same-file lone -e a").expect(2, "", "lone: line 2: --same takes two or more");
}

#[test]
fn a_slow_pipe_is_rewritten_without_waiting_for_a_line_end() {
    for (flag, hidden) in [("--mask", "********"), ("--redact", "*"), ("--replace", "*")] {
        let folder = Folder::with(&[]);
        let output = std::fs::File::create(folder.0.path().join("output")).unwrap();
        let mut child = wordsieve(&["scan", "-e", "red kite", flag, "*"]).stdout(output).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut expect = |written: &[u8], so_far: &str| {
            stdin.write_all(written).unwrap();
            wait_until(so_far, || folder.read("output") == so_far.as_bytes());
        };
        expect(b"Hello, a red ki", "Hello, a ");
        expect(b"te! caf\xC3", &format!("Hello, a {hidden}! caf"));
        expect(b"\xA9!", &format!("Hello, a {hidden}! café!"));
        drop(stdin);
        assert_eq!(exit_code(&mut child), Some(0));
    }
}
