//! Text as people write it: single cases with known answers.

use wordsieve::{Builder, Dictionary, Error, MatchKind, Offsets, Unit, Update};

fn with(builder: &Builder, words: &[&str]) -> Dictionary {
    let dictionary = builder.build();
    dictionary.apply(words.iter().map(Update::Add)).unwrap();
    dictionary
}

/// The text of every match.
fn found<'a>(builder: &Builder, word: &str, text: &'a str) -> Vec<&'a str> {
    with(builder, &[word]).find(MatchKind::All, text).iter().map(|found| &text[found.range()]).collect()
}

const NOTHING: [&str; 0] = [];

#[test]
fn normalising() {
    let normalize = Dictionary::builder().normalize(true);
    assert_eq!(found(&normalize, "café", "un cafe\u{301}!"), ["cafe\u{301}"]);
    assert_eq!(found(&normalize, "cafe", "café cafe\u{301}"), NOTHING);
    assert_eq!(found(&normalize, "abc", "ａｂｃ"), ["ａｂｃ"]);
    assert_eq!(found(&normalize, "spam", "\u{200B}sp\u{200B}am\u{200B}"), ["sp\u{200B}am"]);
    assert_eq!(
        found(&normalize, "new york", "new\u{A0}york, new \r\n york"),
        ["new\u{A0}york", "new \r\n york"]
    );
    assert_eq!(found(&normalize, "off", "oﬃce"), ["oﬃ"]);
    assert_eq!(found(&normalize, "안녕", "안녕ㅠㅠ"), ["안녕"]);
    assert_eq!(found(&normalize, "maße", "MASSE masse"), NOTHING);
    assert_eq!(found(&normalize.ignore_case(true), "maße", "MASSE"), ["MASSE"]);
}

#[test]
fn accents() {
    let bare = Dictionary::builder().ignore_accents(true);
    assert_eq!(found(&bare, "resume", "résumé re\u{301}sume\u{301}"), ["résumé", "re\u{301}sume\u{301}"]);
    for (word, text) in
        [("Lodz", "Łódź"), ("елка", "ёлка"), ("שלום", "שָׁלוֹם"), ("كتب", "كَتَبَ"), ("Viet", "Việt")]
    {
        assert_eq!(found(&bare, word, text), [text]);
    }
    for (word, text) in [("कल", "कुल"), ("กน", "กิน"), ("か", "が"), ("мои", "мой мои\u{306}")]
    {
        assert_eq!(found(&bare, word, text), NOTHING);
    }
    assert_eq!(found(&bare.ignore_case(true), "istanbul", "İSTANBUL"), ["İSTANBUL"]);
}

#[test]
fn skipping() {
    let skip = |chars| Dictionary::builder().skip(chars);
    assert_eq!(found(&skip(".*-"), "spam", "-s.p*a-m."), ["s.p*a-m"]);
    assert_eq!(found(&skip("-"), "e-mail", "email"), ["email"]);
    assert_eq!(found(&skip("\r\n"), "GATTACA", "CCGAT\r\nTACAGG"), ["GAT\r\nTACA"]);
    assert_eq!(found(&skip("\n").normalize(true), "ab c", "a\nb\tc"), ["a\nb\tc"]);
    assert_eq!(found(&skip(".").normalize(true), "ab", "a．b a…b"), ["a．b", "a…b"]);
    assert_eq!(found(&skip(". ").whole_words(true), "spam", "buy s p a m.Now, no spams"), ["s p a m"]);
    assert_eq!(skip(".").build().add("..."), Err(Error::EmptyWord));
}

#[test]
fn a_repeated_space_is_no_skipped_character() {
    let whole = Dictionary::builder().whole_words(true).normalize(true);
    assert_eq!(found(&whole, "a ", "a  b"), NOTHING);
    assert_eq!(found(&whole.clone().skip("."), "a ", "a  b"), NOTHING);
    assert_eq!(found(&whole.skip(".").word_chars("."), "b", "a . b"), ["b"]);
}

#[test]
fn what_belongs_to_a_word() {
    let whole = Dictionary::builder().whole_words(true);
    assert_eq!(found(&whole.clone().word_chars("+#"), "c", "c++ c# c."), ["c"]);
    assert_eq!(found(&whole.clone().word_chars("."), "10.0.0.1", "10.0.0.1.5"), NOTHING);
    assert_eq!(found(&whole.clone().word_chars("’"), "don", "don’t"), NOTHING);
    for joiner in ['\u{AD}', '\u{200C}', '\u{200D}', '\u{2060}'] {
        for part in ["hyphen", "ation"] {
            assert_eq!(found(&whole, part, &format!("hyphen{joiner}ation")), NOTHING);
        }
    }
    assert_eq!(found(&whole, "می", "می\u{200C}روم"), NOTHING);
}

#[test]
fn allowed_phrases() {
    let dictionary = with(&Dictionary::builder().ignore_case(true), &["sex", "sexy"]);
    let ranges =
        |kind, text| Vec::from_iter(dictionary.find(kind, text).iter().map(|m| (m.start(), m.end())));
    assert_eq!((dictionary.allow("essex"), dictionary.allow("ESSEX")), (Ok(true), Ok(false)));
    assert!(!dictionary.is_match("Essex") && !dictionary.contains("essex"));
    assert_eq!(ranges(MatchKind::Distinct, "Essex sex"), [(6, 9)]);
    assert_eq!(ranges(MatchKind::All, "Essexy"), [(2, 6)]);

    let before = dictionary.snapshot();
    assert_eq!(dictionary.apply([Update::Disallow("Essex"), Update::Allow("")]), Err(Error::EmptyWord));
    assert!(!dictionary.is_match("Essex"));
    assert!(dictionary.disallow("Essex") && dictionary.is_match("Essex") && !before.is_match("Essex"));
    assert_eq!(Vec::from_iter(before.allowed()), [(b"essex".to_vec(), 0)]);
}

#[test]
fn rewriting() {
    let dictionary = Dictionary::from_iter(["ann lee", "lee st", "é"]);
    assert_eq!(dictionary.replace("to ann lee st now", |_| "#"), b"to # st now");
    assert_eq!(dictionary.redact("to ann lee st now", "#"), b"to # now");
    assert_eq!(dictionary.redact("éé", "#"), b"##");
    assert_eq!(dictionary.mask("é ann lee st", '█'), "█ ██████████".as_bytes());
}

#[test]
fn a_word_that_normalising_makes_too_long_is_refused() {
    let dictionary = Dictionary::builder().normalize(true).build();
    let word = "a".repeat((16 << 20) - 3) + "\u{FDFA}";
    assert_eq!(dictionary.add(word), Err(Error::WordTooLong { length: (16 << 20) + 30, limit: 16 << 20 }));
}

#[test]
fn offsets_in_any_order_and_in_broken_text() {
    let mut rng = fastrand::Rng::with_seed(1);
    let letters: [&[u8]; 8] =
        [b"a", "é".as_bytes(), "東".as_bytes(), "🍇".as_bytes(), b"\x80", b"\xF0\x9F", b"\xED\xA0", b"\xFF"];
    let text = Vec::from_iter((0..400).flat_map(|_| letters[rng.usize(..8)].iter().copied()));
    for unit in [Unit::Chars, Unit::Utf16] {
        // The units that hold each byte.
        let (mut holders, mut count) = (Vec::new(), 0);
        for chunk in text.utf8_chunks() {
            let valid = chunk.valid().chars().map(|c| (c.len_utf8(), c.len_utf16()));
            for (bytes, utf16) in valid.chain([(chunk.invalid().len(), 1)]).filter(|(bytes, _)| *bytes > 0) {
                let units = if unit == Unit::Utf16 { utf16 } else { 1 };
                holders.extend(std::iter::repeat_n(count..count + units, bytes));
                count += units;
            }
        }
        assert_eq!(unit.count(&text), count);
        let mut offsets = Offsets::new(&text, unit);
        for _ in 0..3000 {
            let start = rng.usize(..text.len());
            let last = rng.usize(start..text.len());
            assert_eq!(offsets.range(start..last + 1), holders[start].start..holders[last].end);
        }
    }
}
