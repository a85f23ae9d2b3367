//! The forms that a command stream may take, and its errors.

use crate::run::{Outcome, feed, utf16, wordsieve};

const CLEAN: &str = "3\nabc\nab\nbbé\nQ abc\nQ bbéa\nA bé\nQ abbé\nD ab\nQ ab\n";
const ANSWERS: &str = "R\nab|abc\nbbé\nab|bbé|bé\n-1\n";

fn stream(input: impl AsRef<[u8]>) -> Outcome {
    feed(&mut wordsieve(&[]), input)
}

#[test]
fn saved_forms_give_the_answers_of_the_clean_file() {
    let forms: [Vec<u8>; 13] = [
        CLEAN.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace("c\n", "c\r").replace("é\n", "é\r\n").into(),
        format!("\u{FEFF}{CLEAN}").into(),
        utf16(&CLEAN.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.trim_end().into(),
        format!("\n{}", CLEAN.replace('\n', "\n\n \t\n")).into(),
        CLEAN.replace("\nab\n", "\n \tab \n").replace("A bé", "A  bé\t").replace("D ab", "D\tab  ").into(),
        CLEAN.replace('3', "3 // initial words").into(),
        CLEAN.to_lowercase().into(),
        CLEAN.replace("3\n", "5\nab\nab\n").into(),
    ];
    for form in forms {
        stream(form).expect(0, ANSWERS, "");
    }
    stream("0\nQ\nA x\nQ\nQ x\n").expect(0, "R\n-1\n-1\nx\n", "");
}

#[test]
fn a_bad_start_stops_the_program() {
    stream("").expect(2, "", "line 1: the input is empty");
    for count in ["three", "-1", "2.5", "1 000", "99999999999999999999999"] {
        stream(format!("\n{count}\nab\n")).expect(2, "", "line 2: expected the count");
    }
    stream("18446744073709551615\nab\n").expect(
        2,
        "",
        "line 2: the input ends after 1 of 18446744073709551615",
    );
    let outcome = stream("4\nab\nQ ab\nQ b\n");
    outcome.expect(2, "", "line 3: an initial word starts with \"Q \"");
    assert_eq!(outcome.err.matches("warning").count(), 1);
}

#[test]
fn a_bad_line_is_skipped_and_named() {
    let too_long = format!("A {}", "x".repeat((16 << 20) + 1));
    let cases = [
        (
            "cd",
            "unknown command \"cd\" (expected Q, A or D; if it is an initial word, the count is too small)",
        ),
        ("\x1b[2J", "unknown command \"\\x1b[2J\""),
        ("F", "unknown command"),
        ("A", "the word is empty"),
        ("D  ", "the word is empty"),
        ("A a|b", "the word holds \"|\""),
        (&too_long, "the word has 16777217 bytes, over the limit of 16777216"),
    ];
    for (line, cause) in cases {
        stream(format!("1\r\nab\r\n{line}\r\nQ a|b ab\r\n")).expect(
            2,
            "R\nab\n",
            &format!("line 3 skipped: {cause}"),
        );
    }
    stream("2\na|b\nb\nQ a|b\n").expect(2, "R\nb\n", "line 2 skipped");
}

#[test]
fn a_line_over_the_limit_stops_the_program_after_the_answers_owed() {
    let input = "1\nab\nQ 345678ab\nQ 3456789ab\nQ ab\n";
    feed(&mut wordsieve(&["--max-line-bytes", "10"]), input).expect(
        2,
        "R\nab\n",
        "line 4 is longer than the limit of 10",
    );
    let endless = std::fs::File::open("/dev/zero").unwrap();
    feed(wordsieve(&["--max-line-bytes", "1M"]).stdin(endless), "").expect(2, "", "line 1 is longer");
}

#[test]
fn a_query_that_is_searched_while_it_arrives_keeps_to_the_line_rules() {
    const LIMIT: usize = 3 << 20;
    let query = |verb: &str, len: usize| format!("{verb}ab{}cd", " ".repeat(len - verb.len() - 4));
    for (verb, end) in [("Q ", "\n"), (" \tq\t", "\r\n"), ("Q ", "\r"), (&format!("{:99}Q ", ""), "\n")] {
        let lines = ["2", "ab", "cd", &query(verb, LIMIT), "Q cd", &query(verb, LIMIT + 1), "Q ab", ""];
        feed(&mut wordsieve(&["--max-line-bytes", &LIMIT.to_string()]), lines.join(end)).expect(
            2,
            "R\nab|cd\ncd\n",
            "line 6 is longer than the limit",
        );
    }
    feed(&mut wordsieve(&[]), format!("0\n{}\n", query("Q ", LIMIT))).expect(0, "R\n-1\n", "");
}

#[test]
fn a_word_of_megabytes_is_found_in_a_query_that_is_still_arriving() {
    let word = format!("{}b", "a".repeat(1_500_000));
    for before in [0, 1_600_000, 2_500_000, 4_000_000] {
        let text = format!("{}{word}{}", "a".repeat(before), "a".repeat(2_000_000));
        let outcome = feed(&mut wordsieve(&[]), format!("0\nA {word}\nQ {text}\nD {word}\nQ {text}\n"));
        assert!(outcome.code == 0 && outcome.out == format!("R\n{word}\n-1\n"), "{before}: {}", outcome.err);
    }
}

#[test]
fn ngrams_lie_between_spaces_that_are_not_collapsed() {
    let input = "a b\nb\nS\nQ a b\nQ a  b\nQ xa bx\nQ A b\tb\nF\nD b\nA a  b\nQ b a  b a b\nF\n";
    let answers = "R\na b|b\nb\n-1\n-1\na  b|a b\n";
    feed(&mut wordsieve(&["--protocol", "ngram"]), input).expect(0, answers, "");
    feed(wordsieve(&[]).env("WORDSIEVE_PROTOCOL", "ngram").env("WORDSIEVE_THREADS", "3"), input)
        .expect(0, answers, "");
    feed(&mut wordsieve(&["--protocol", "ngram"]), "a\n").expect(2, "", "before the line \"S\"");
}

#[test]
fn the_kernel_is_named_and_checked() {
    let version = feed(wordsieve(&["--version"]).env("WORDSIEVE_KERNEL", "portable"), "");
    assert!(version.out.ends_with("(portable kernel)\n"), "{version:?}");
    feed(wordsieve(&[]).env("WORDSIEVE_KERNEL", "sse9"), CLEAN).expect(2, "", "no kernel is called \"sse9\"");
    let outcome = feed(wordsieve(&[]).env("WORDSIEVE_KERNEL", "avx512"), CLEAN);
    match wordsieve::Dictionary::builder().kernel(wordsieve::Kernel::Avx512) {
        Ok(_) => outcome.expect(0, ANSWERS, ""),
        Err(_) => outcome.expect(2, "", "this CPU cannot run the avx512 kernel"),
    }
    feed(wordsieve(&[]).env("WORDSIEVE_THREADS", "0"), CLEAN).expect(2, "", "from 1 to 1024");
}
