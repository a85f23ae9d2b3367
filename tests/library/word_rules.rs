//! Wildcards, acronyms and domains: single cases with known answers.

use wordsieve::{Builder, Dictionary, Error, MatchKind, Update};

pub fn with(builder: Builder, words: &[&str]) -> Dictionary {
    let dictionary = builder.build();
    dictionary.apply(words.iter().map(Update::Add)).unwrap();
    dictionary
}

/// `text` with each leftmost-longest match as its word in brackets.
fn tagged(dictionary: &Dictionary, text: &str) -> String {
    dictionary.replace_str(text, |found| format!("[{}]", String::from_utf8(found.word()).unwrap()))
}

fn wildcards() -> Builder {
    Dictionary::builder().whole_words(true).wildcards(true)
}

fn acronyms() -> Builder {
    Dictionary::builder().ignore_case(true).acronyms(true)
}

#[test]
fn a_star_lifts_the_boundary_on_its_side() {
    let dictionary = with(wildcards(), &["spam*", "ham", "*ware", "*mid*"]);
    assert_eq!(tagged(&dictionary, "spammers hamper ham antispam"), "[spam*]mers hamper [ham] antispam");
    assert_eq!(tagged(&dictionary, "malware wares amidst"), "mal[*ware] wares a[*mid*]st");
}

#[test]
fn other_stars_are_stars() {
    let dictionary = with(wildcards(), &[r"a\*", r"\*b", "f*ck"]);
    assert_eq!(tagged(&dictionary, "a* a ab *b f*ck fick"), r"[a\*] a ab [\*b] [f*ck] fick");
    assert_eq!((dictionary.add("*"), dictionary.add("**")), (Err(Error::EmptyWord), Err(Error::EmptyWord)));
    let without_boundaries = with(Dictionary::builder().wildcards(true), &["a*"]);
    assert_eq!(tagged(&without_boundaries, "ab a*"), "ab [a*]");
}

#[test]
fn a_wildcard_is_read_before_stars_are_skipped() {
    assert_eq!(tagged(&with(wildcards().skip("*"), &["spam*"]), "s*p*ammer"), "[spam*]mer");
}

#[test]
fn words_with_one_pattern_come_and_go_apart() {
    let dictionary = wildcards().build();
    dictionary.apply([Update::AddWithValue("spam", 1), Update::AddWithValue("spam*", 2)]).unwrap();
    let values = |kind, text| Vec::from_iter(dictionary.find(kind, text).iter().map(|found| found.value()));
    assert_eq!((dictionary.len(), dictionary.value("spam*"), dictionary.value("*spam")), (2, Some(2), None));
    assert_eq!((values(MatchKind::All, "spam"), values(MatchKind::Longest, "spam")), (vec![2, 1], vec![1]));

    let before = dictionary.snapshot();
    assert!(dictionary.delete("spam*") && !dictionary.is_match("spammer") && before.is_match("spammer"));
    assert_eq!(values(MatchKind::All, "spam"), [1]);
    assert!(dictionary.delete("spam") && !dictionary.is_match("spam"));
}

#[test]
fn allowed_phrases_take_wildcards_and_acronyms() {
    let dictionary = with(wildcards().ignore_case(true).acronyms(true), &["ass*"]);
    dictionary.apply([Update::Allow("assist*"), Update::Allow("ASSN")]).unwrap();
    assert_eq!(tagged(&dictionary, "assistant asses ASSN assn"), "assistant [ass*]es ASSN [ass*]n");
}

#[test]
fn an_acronym_matches_only_in_capitals() {
    let dictionary = with(acronyms(), &["US", "paris", "A1", "США"]);
    assert_eq!(tagged(&dictionary, "tell us of PARIS"), "tell us of [paris]");
    assert_eq!(tagged(&dictionary, "Us US a1 сша США"), "Us [US] [A1] сша [США]");
    assert_eq!((dictionary.add("us"), dictionary.add("Us")), (Ok(true), Ok(false)));
    assert_eq!(tagged(&dictionary, "us US"), "[us] [US]");
    assert_eq!(dictionary.find(MatchKind::Distinct, "US").len(), 2);
}

#[test]
fn the_other_options_hold_for_an_acronym() {
    let dictionary = with(acronyms().ignore_accents(true).skip("."), &["EU"]);
    assert_eq!(tagged(&dictionary, "É.U. ＥＵ é.u. E.u."), "[EU]. [EU] é.u. E.u.");
    let gap = ".".repeat(200_000);
    for (first, matches) in [("E", 1), ("e", 0)] {
        assert_eq!(dictionary.find(MatchKind::All, format!("{first}{gap}U")).len(), matches);
    }
}

#[test]
fn a_domain_is_a_whole_host_name_or_its_end() {
    let dictionary = with(Dictionary::builder().domains(true), &["bad.example", "10.0.0.1", "163.com"]);
    for text in [
        "a.bad.example",
        "See bad.example.",
        "See bad.example. Then",
        "https://bad.example:8080/x",
        "me@bad.example",
        "访问bad.example了",
        "10.0.0.1:22",
        "from 10.0.0.1.",
        "1.163.com",
    ] {
        assert!(dictionary.is_match(text), "{text}");
    }
    for text in [
        "not-bad.example",
        "bad.example.org",
        "bad.example.рф",
        "bad.example-cdn.net",
        "bad.examples",
        "10.0.0.1.5",
        "10.0.0.15",
        "5.10.0.0.1",
    ] {
        assert!(!dictionary.is_match(text), "{text}");
    }
}

#[test]
fn a_domain_may_be_listed_with_the_marks_of_other_tools() {
    for word in [".bad.example", "*.bad.example", "bad.example."] {
        let dictionary = with(Dictionary::builder().domains(true), &[word]);
        assert_eq!(dictionary.mask_str("a.bad.example", '#'), "a.###########", "{word}");
        assert!(dictionary.contains("bad.example"));
    }
}

#[test]
fn a_query_sees_a_pattern_and_its_words_together() {
    let dictionary = with(wildcards(), &["a*"]);
    std::thread::scope(|threads| {
        let writer = threads.spawn(|| {
            for (old, new) in [("a*", "*b"), ("*b", "a*")].into_iter().cycle().take(4000) {
                dictionary.apply([Update::Delete(old), Update::Add(new)]).unwrap();
            }
        });
        while !writer.is_finished() {
            assert_eq!(dictionary.find(MatchKind::All, "ab").len(), 1);
        }
    });
}
