//! Characters that match one another.

use icu_casemap::CaseMapper;
use wordsieve::{Builder, Dictionary, Fold, MatchKind};

use crate::word_rules::with;

fn folding(fold: Fold) -> Builder {
    Dictionary::builder().fold(fold)
}

/// The text of every match.
fn found<'a>(builder: Builder, word: &str, text: &'a str) -> Vec<&'a str> {
    with(builder, &[word]).find(MatchKind::All, text).iter().map(|found| &text[found.range()]).collect()
}

/// Every set of folds, under every way to convert.
fn every_builder() -> impl Iterator<Item = Builder> {
    (1..16 * 6).filter(|number| number % 16 != 0).map(|number| {
        let builder = Dictionary::builder()
            .ignore_case(number / 16 % 2 == 1)
            .normalize(number / 32 == 1)
            .ignore_accents(number / 32 == 2);
        let folds = Fold::ALL.iter().enumerate().filter(|(bit, _)| number >> bit & 1 == 1);
        folds.fold(builder, |builder, (_, &fold)| builder.fold(fold))
    })
}

#[test]
fn a_class_works_in_both_directions() {
    let same = || Dictionary::builder().same("赌賭").same("ab").same("bé");
    assert_eq!(found(same(), "赌博", "賭博 赌博"), ["賭博", "赌博"]);
    assert_eq!(found(same(), "賭博", "赌博"), ["赌博"]);
    assert_eq!(found(same(), "éé", "ab é-a"), ["ab"]);
    assert_eq!(with(same(), &["赌", "賭"]).len(), 1);
}

#[test]
fn the_ready_classes() {
    assert_eq!(found(folding(Fold::Punctuation), "can't", "I can’t"), ["can’t"]);
    assert_eq!(found(folding(Fold::Punctuation), "“a–b”", "\"a-b\""), ["\"a-b\""]);
    assert_eq!(found(folding(Fold::Lookalikes), "spam", "sp\u{430}m 𝐬𝐩𝐚𝐦"), ["sp\u{430}m", "𝐬𝐩𝐚𝐦"]);
    assert_eq!(found(folding(Fold::Leet), "spam", "$p4m 5p@m"), ["$p4m", "5p@m"]);
    assert_eq!(found(folding(Fold::Leet), "eiot", "3107"), ["3107"]);
    assert_eq!(found(folding(Fold::Kana), "スパム", "すぱむ"), ["すぱむ"]);
    assert_eq!(found(folding(Fold::Kana).normalize(true), "すぱむ", "ｽﾊﾟﾑ"), ["ｽﾊﾟﾑ"]);
}

#[test]
fn capital_lookalikes_count() {
    // All but the listed words are Cyrillic or Greek.
    for (word, text) in [("SPAM", "ЅРАМ"), ("BITCH", "ВІТСН"), ("HIKE", "ΗΙΚΕ"), ("TAXI", "ТАХІ")]
    {
        assert_eq!(found(folding(Fold::Lookalikes), word, text), [text]);
        for normalize in [false, true] {
            let builder = folding(Fold::Lookalikes).ignore_case(true).normalize(normalize);
            assert_eq!(found(builder, &word.to_lowercase(), text), [text]);
        }
    }
}

#[test]
fn boundaries_go_by_the_characters_as_written() {
    let leet = || folding(Fold::Leet).whole_words(true);
    assert_eq!(found(leet(), "spam", "@spam spam$ $p@m aspam 4spam spams"), ["spam", "spam", "$p@m"]);
    assert_eq!(found(folding(Fold::Lookalikes).whole_words(true), "spam", "|spam× lspam"), ["spam"]);
    assert_eq!(found(Dictionary::builder().same("x-").whole_words(true), "a", "xax -a-"), ["a"]);
}

/// With an allowed phrase, every match is checked. Without one, only those near a sign are.
#[test]
fn words_near_signs_and_far_from_them_are_found_alike() {
    let mut rng = fastrand::Rng::with_seed(1);
    let builder = folding(Fold::Leet).fold(Fold::Lookalikes).whole_words(true);
    let words = ["as", "as as", "as as as x", "x", "sax"];
    let [quick, checked] = [(); 2].map(|()| with(builder.clone(), &words));
    checked.allow("absent").unwrap();
    for rarity in [3, 30, 300] {
        let mut part = || match rng.usize(..rarity) {
            0 => ["@", "$", "×", "@s ", "ʼ"][rng.usize(..5)],
            _ => ["as ", "as ", "x ", "s\u{430}x ", "4s", " "][rng.usize(..6)],
        };
        let text = String::from_iter((0..20_000).map(|_| part()));
        for kind in [MatchKind::All, MatchKind::Distinct, MatchKind::Longest] {
            assert!(quick.find(kind, &text) == checked.find(kind, &text), "{kind:?}, {rarity}");
        }
    }
}

#[test]
fn a_skipped_sign_takes_its_class_with_it_but_no_letter() {
    assert_eq!(found(folding(Fold::Punctuation).skip("-"), "e-mail", "e–mail"), ["e–mail"]);
    assert_eq!(found(folding(Fold::Leet).skip("$"), "spam", "pam s$pam"), ["s$pam"]);
}

#[test]
fn no_ready_class_makes_two_ascii_letters_or_common_signs_equal() {
    for builder in every_builder() {
        let dictionary = builder.build();
        let expected = if dictionary.options().ignore_case { 26 } else { 52 };
        let letters = (b'a'..=b'z').chain(b'A'..=b'Z').map(|letter| [letter]);
        assert_eq!(dictionary.try_extend(letters), Ok(expected), "{builder:?}");
        let signs = ["-", ".", ",", "+", "*", "=", "/", " ", "'", "\"", "2", "8", "9", "一"];
        assert_eq!(dictionary.try_extend(signs), Ok(signs.len()), "{builder:?}");
    }
}

#[test]
fn no_class_loses_a_match_of_ignoring_case() {
    let folded = |c| CaseMapper::new().simple_fold(c);
    let capitals = String::from_iter(('A'..='\u{1E943}').filter(|&c| folded(c) != c));
    let small = String::from_iter(capitals.chars().map(folded));
    let builder = Fold::ALL.iter().copied().fold(Dictionary::builder().same("Aб"), Builder::fold);
    assert_eq!(found(builder.ignore_case(true), &small, &capitals), [&capitals]);
}
