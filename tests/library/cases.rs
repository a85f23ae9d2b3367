//! Single cases with known answers.

use std::ops::Range;

use wordsieve::{Builder, Dictionary, Engine, Error, MatchKind};

/// The same on all three engines.
fn ranges(builder: &Builder, words: &[&str], kind: MatchKind, text: &str) -> Vec<(usize, usize)> {
    let [auto, table, automaton] = [Engine::Auto, Engine::Table, Engine::Automaton].map(|engine| {
        let mut dictionary = builder.clone().engine(engine).build();
        dictionary.extend(words);
        dictionary.find(kind, text).iter().map(|found| (found.start(), found.end())).collect::<Vec<_>>()
    });
    assert_eq!((&auto, &auto), (&table, &automaton));
    auto
}

#[test]
fn the_longest_match_is_chosen_among_true_matches() {
    let (plain, whole) = (Dictionary::builder(), Dictionary::builder().whole_words(true));
    assert_eq!(ranges(&plain, &["ring", "springs"], MatchKind::Longest, "spring"), [(2, 6)]);
    assert_eq!(ranges(&whole, &["new", "new york"], MatchKind::Longest, "new yorker"), [(0, 3)]);
}

#[test]
fn word_boundaries_know_unicode() {
    let whole = |word, text| ranges(&Dictionary::builder().whole_words(true), &[word], MatchKind::All, text);
    assert_eq!(whole("caf", "café"), []);
    assert_eq!(whole("cafe", "cafe\u{301}"), []);
    assert_eq!(whole("мир", "«мир» мира"), [(2, 8)]);
    assert_eq!(whole("北京", "我爱北京天安门"), [(6, 12)]);
    assert_eq!(whole("すし", "おすしです"), [(3, 9)]);
    assert_eq!(whole("ภาษา", "พูดภาษาไทย"), [(9, 21)]);
    assert_eq!(whole("rust", "用rust写"), [(3, 7)]);
}

#[test]
fn offsets_refer_to_the_original_text_when_case_is_ignored() {
    let folded = |words, text| ranges(&Dictionary::builder().ignore_case(true), words, MatchKind::All, text);
    assert_eq!(folded(&["port"], "İzmir PORT"), [(7, 11)]);
    assert_eq!(folded(&["sun", "set", "sunset"], "SunSet"), [(0, 3), (0, 6), (3, 6)]);
    assert_eq!(folded(&["kelvin", "ⱥ"], "\u{212A}elvin Ⱥ"), [(0, 8), (9, 11)]);
}

#[test]
fn a_ten_megabyte_word_is_added_found_and_deleted() {
    let word = [&b"ab".repeat(5_000_000)[..], b"c"].concat();
    let text = [&b"ab".repeat(1_000_000)[..], &word, b"ab"].concat();
    for engine in [Engine::Auto, Engine::Automaton] {
        let dictionary = Dictionary::builder().engine(engine).build();
        assert_eq!(dictionary.add(&word), Ok(true));
        for kind in [MatchKind::Distinct, MatchKind::Longest] {
            let found: Vec<Range<usize>> =
                dictionary.find(kind, &text).iter().map(|found| found.range()).collect();
            assert_eq!((found.len(), &found[0]), (1, &(2_000_000..12_000_001)));
        }
        assert!(dictionary.delete(&word) && !dictionary.is_match(&text));
        assert!(dictionary.heap_bytes() < 1 << 20);
    }
}

#[test]
fn refused_words_leave_the_dictionary_as_it_was() {
    let (dictionary, limit) = (Dictionary::from_iter(["vine"]), 16 << 20);
    assert_eq!(dictionary.add(""), Err(Error::EmptyWord));
    assert_eq!(dictionary.add(vec![b'x'; limit + 1]), Err(Error::WordTooLong { length: limit + 1, limit }));
    assert!(!dictionary.delete("") && !dictionary.contains(""));
    assert_eq!(dictionary.len(), 1);
    assert_eq!(dictionary.add(vec![b'x'; limit]), Ok(true));
}

#[test]
fn a_closure_that_panics_leaves_later_queries_whole() {
    for builder in [Dictionary::builder(), Dictionary::builder().normalize(true)] {
        let mut dictionary = builder.build();
        dictionary.extend(["a", "b"]);
        let query = || dictionary.for_each(MatchKind::Distinct, "a  b", |_| panic!("from the caller"));
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(query)).is_err());
        assert_eq!(dictionary.find(MatchKind::Distinct, "b  a b").len(), 2);
    }
}

#[test]
fn a_closure_may_use_the_dictionary() {
    let dictionary = Dictionary::from_iter(["a"]);
    let replaced = dictionary.replace("a b a", |_| {
        dictionary.add("b").unwrap();
        dictionary.find(MatchKind::All, "ab").len().to_string()
    });
    assert_eq!(replaced, b"2 b 2");
}

#[test]
fn dead_words_under_a_text_that_keeps_reaching_them_are_cleared_out() {
    let dictionary = Dictionary::builder().engine(Engine::Automaton).build();
    let runs = || (1..=200).map(|len| "a".repeat(len));
    dictionary.apply(runs().chain(["b".repeat(100_000)]).map(wordsieve::Update::Add)).unwrap();
    dictionary.apply(runs().map(wordsieve::Update::Delete)).unwrap();
    assert!(!dictionary.is_match("a".repeat(300)));
    let before = dictionary.heap_bytes();
    assert!((0..2000).all(|_| !dictionary.is_match("a".repeat(300))));
    assert!(dictionary.heap_bytes() < before);
}
