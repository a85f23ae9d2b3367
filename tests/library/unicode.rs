//! Unicode's own normalisation tests, from Debian's package unicode-data.

use std::io::Write;
use std::process::Command;

use wordsieve::{Dictionary, MatchKind};

use crate::combinations::Options;

const FILE: &str = "/usr/share/unicode/NormalizationTest.txt.bz2";

fn decode(column: &str) -> String {
    let code = |hex| char::from_u32(u32::from_str_radix(hex, 16).unwrap()).unwrap();
    column.split(' ').map(code).collect()
}

/// A line holds a text and its four normal forms, which must all be one word. Two lines are one word only
/// if their NFKC forms are.
#[test]
fn the_normalization_test_file() {
    let Some(file) = Command::new("bzcat").arg(FILE).output().ok().filter(|file| file.status.success())
    else {
        // Written past the harness, which hides what a passing test prints.
        let _ =
            writeln!(std::io::stderr(), "skipped: it needs bzcat and {FILE}, from the package unicode-data");
        return;
    };
    let options = Options { normalize: true, ..Options::default() };
    let (dictionary, mut known) = (options.builder().build(), std::collections::HashSet::new());
    let mut lines = 0;
    for line in str::from_utf8(&file.stdout).unwrap().lines().filter(|line| !line.starts_with(['#', '@'])) {
        let forms = Vec::from_iter(line.split(';').take(5).map(|column| format!("[{}]", decode(column))));
        // The model drops ignorable characters too.
        assert_eq!(dictionary.add(&forms[3]), Ok(known.insert(options.form(&forms[3]))), "{line}");
        assert!(forms.iter().all(|form| dictionary.contains(form)), "{line}");
        let text = forms.concat();
        let mut found = Vec::new();
        dictionary.for_each(MatchKind::Longest, &text, |next| found.push(&text[next.range()]));
        assert_eq!(found, forms, "{line}");
        lines += 1;
    }
    assert!(lines > 18_000);
}

/// Clusters are normalised one by one, which is right only if no other character composes backward.
#[test]
fn every_composition_is_found() {
    let dictionary = Dictionary::builder().normalize(true).build();
    let decomposer = icu_normalizer::DecomposingNormalizer::new_nfd();
    for c in ('\0'..'\u{AC80}').chain('\u{F900}'..'\u{20000}') {
        let composed = c.to_string();
        let parts = decomposer.normalize(&composed);
        if parts != composed {
            dictionary.add(&composed).unwrap();
            assert!(dictionary.contains(&*parts), "{c:?}");
        }
    }
}

/// The vector code knows these ranges without asking.
#[test]
fn russian_and_han_letters_convert_as_unicode_says() {
    let text = String::from_iter(('\u{400}'..'\u{480}').chain('\u{4000}'..'\u{A000}'));
    for options in (1..6).map(Options::combination) {
        let dictionary = options.builder().build();
        let expected = options.form(&text);
        dictionary.add(&text).unwrap();
        assert!(dictionary.contains(&expected), "{options:?}");
        let letters = Vec::from_iter(text.chars().take(128).map(String::from));
        let forms = std::collections::HashSet::<_>::from_iter(letters.iter().map(|c| options.form(c)));
        assert_eq!(
            dictionary.apply(letters.iter().map(wordsieve::Update::Add)),
            Ok(forms.len()),
            "{options:?}"
        );
    }
}
