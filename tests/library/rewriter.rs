//! What a rewriter gives at each push. The model tests compare what it gives in all.

use wordsieve::{Dictionary, Fold, Part, Update};

use crate::model::Language;
use crate::word_rules::with;

/// What a masker gives for each chunk, and at the end.
fn masked(dictionary: &Dictionary, chunks: &[&str]) -> Vec<String> {
    let mut masker = dictionary.masker('*');
    let mut parts = Vec::from_iter(chunks.iter().map(|chunk| masker.push_str(chunk)));
    parts.push(masker.finish_str());
    parts
}

#[test]
fn a_cut_neither_hides_a_match_nor_makes_one() {
    let dictionary = with(Dictionary::builder().whole_words(true), &["Project Falcon", "ass"]);
    assert_eq!(masked(&dictionary, &["Project Fal", "con", "!"]), ["", "", "**************!", ""]);
    assert_eq!(masked(&dictionary, &["ass", "istant"]), ["", "assistant", ""]);
    assert_eq!(masked(&dictionary, &["cl", "ass", " ass"]), ["cl", "ass", " ", "***"]);
}

#[test]
fn only_what_could_become_a_match_is_held() {
    let kite = Dictionary::from_iter(["red kite"]);
    assert_eq!(
        masked(&kite, &["Hello, a red ki", "te", " red kin"]),
        ["Hello, a ", "********", " red kin", ""]
    );

    let stars = with(Dictionary::builder().whole_words(true).wildcards(true), &["spam*", "*ware"]);
    assert_eq!(masked(&stars, &["spam", "sp", "wa", "re"]), ["****", "sp", "", "", "****"]);
    let acronyms = with(Dictionary::builder().ignore_case(true).acronyms(true), &["USA"]);
    assert_eq!(masked(&acronyms, &["us", " US"]), ["us", " ", "US"]);
    let domains = with(Dictionary::builder().domains(true), &["a.bc"]);
    assert_eq!(masked(&domains, &["a.bc.", "d a.bc.", " "]), ["", "a.bc.d ", "****. ", ""]);
    let leet = with(Dictionary::builder().fold(Fold::Leet).skip("."), &["spam"]);
    assert_eq!(masked(&leet, &["x... $.p.", "4m..."]), ["x... ", "******...", ""]);
    let normalized = with(Dictionary::builder().normalize(true), &["café"]);
    assert_eq!(masked(&normalized, &["a cafe", "\u{301} "]), ["a ", "***** ", ""]);
}

#[test]
fn an_allowed_phrase_holds_only_the_match_that_it_may_excuse() {
    let dictionary = Dictionary::from_iter(["sex"]);
    dictionary.allow("Middlesex County").unwrap();
    assert_eq!(masked(&dictionary, &["Middle", "sex Co", "unty"]), ["Middle", "", "sex County", ""]);
    assert_eq!(masked(&dictionary, &["Middle", "sex Co", "urt"]), ["Middle", "", "*** Court", ""]);
}

#[test]
fn a_replacer_does_not_wait_for_a_word_that_has_lost() {
    let mut replacer = Dictionary::from_iter(["ann lee", "lee st"]).replacer(|_| "#");
    assert_eq!(replacer.push_str("ann lee s"), "# s");
}

#[test]
fn what_is_held_follows_updates() {
    let mut dictionary = Dictionary::new();
    dictionary.extend((0..5000).map(|number| format!("word{number}")));
    let held = |dictionary: &Dictionary| masked(dictionary, &["a red ki"]).pop().unwrap();
    let empty = dictionary.heap_bytes();
    assert_eq!(held(&dictionary), "");
    assert!(dictionary.heap_bytes() >= empty + 5000 * 16);

    let mut before_the_add = dictionary.masker('*');
    dictionary.add("red kite").unwrap();
    let with_kite = dictionary.snapshot();
    assert_eq!(held(&dictionary), "red ki");
    dictionary.delete("red kite");
    assert_eq!(held(&dictionary), "");
    assert_eq!(before_the_add.push_str("a red ki"), "a red ki");
    assert_eq!(with_kite.masker('*').push_str("a red ki"), "a ");

    dictionary.clear();
    assert_eq!(held(&dictionary), "");
    assert_eq!(with_kite.masker('*').push_str("a red ki"), "a ");
}

#[test]
fn the_held_text_is_the_longest_end_that_begins_a_word() {
    for seed in [0, 2, 3, 6, 8, 12, 14, 26] {
        let (mut language, dictionary) = (Language::new(seed), Dictionary::new());
        for _ in 0..12 {
            let mut updates = Vec::from_iter((0..9).map(|_| Update::Add(language.word())));
            updates.extend((0..3).map(|_| Update::Delete(language.known_word())));
            dictionary.apply(updates).unwrap();
            let words = Vec::from_iter(dictionary.words().map(|(word, _)| word));
            let (text, mut masker, mut given) = (language.text(150), dictionary.masker('*'), 0);
            for end in 1..=text.len() {
                given += masker.push(&text[end - 1..end]).len();
                let begins_word =
                    |rest: &[u8]| words.iter().any(|word| word.len() > rest.len() && word.starts_with(rest));
                let safe = (0..end).find(|&start| begins_word(&text[start..end])).unwrap_or(end);
                assert!(given >= safe, "seed {seed}: {given} of {safe} bytes");
            }
        }
    }
}

#[test]
fn long_words_and_large_chunks() {
    let word = "ab".repeat(3000) + "c";
    let dictionary = Dictionary::from_iter([&word[..], "ba"]);
    let text = format!("{} {word} é", "ab".repeat(50_000)).repeat(2);
    for size in [3, 1000, 150_000] {
        let (mut redactor, mut out) = (dictionary.redactor("#"), Vec::new());
        text.as_bytes().chunks(size).for_each(|chunk| redactor.push_into(chunk, &mut out));
        assert_eq!(redactor.finish_into(&mut out), 100_000);
        assert!(out == dictionary.redact(&text, "#"), "in chunks of {size}");
    }
}

#[test]
fn the_parts_of_a_split_are_the_text() {
    let dictionary = with(Dictionary::builder().ignore_case(true), &["é", "ann lee"]);
    let text = "ÉÉ and Ann Lee.";
    let mut marked = [Vec::new(), Vec::new()];
    let mark = |part: Part<'_>, out: &mut Vec<u8>| match part {
        Part::Text(between) => out.extend(between),
        Part::Match(found, matched) => {
            assert_eq!(matched, text[found.range()].as_bytes());
            out.extend([b"<", matched, b">"].concat());
        }
    };
    dictionary.split(text, |part| mark(part, &mut marked[0]));
    let mut splitter = dictionary.splitter();
    text.bytes().for_each(|byte| splitter.push([byte], |part| mark(part, &mut marked[1])));
    splitter.finish(|part| mark(part, &mut marked[1]));
    assert_eq!(marked, ["<É><É> and <Ann Lee>.".as_bytes(); 2]);
}

#[test]
fn words_that_overlap_inside_a_character_mask_it_once() {
    let dictionary = Dictionary::from_iter([&b"a\xE6\x9D"[..], b"\x9D\xB1b"]);
    let mut masker = dictionary.masker('*');
    let parts = Vec::from_iter("a東b".bytes().flat_map(|byte| masker.push([byte])));
    assert_eq!((parts, dictionary.mask("a東b", '*')), (b"***".to_vec(), b"***".to_vec()));
}
