//! Holds a dictionary against the naive matcher. The property tests and the fuzzer share this.

use std::ops::{ControlFlow, Range};

use wordsieve::{Dictionary, Error, Match, MatchKind, Offsets, Unit, Update};

use super::written::{Answers, Naive, Occurrence};

fn owned(found: Match<'_>) -> Occurrence {
    Occurrence { range: found.range(), word: found.word() }
}

/// Applies `update` to both, and checks what the dictionary says of it.
pub fn update(dictionary: &Dictionary, naive: &mut Naive, update: Update<&[u8]>) {
    let (list, word, adds) = match update {
        Update::Add(word) => (&mut naive.words, word, true),
        Update::Delete(word) => (&mut naive.words, word, false),
        Update::Allow(phrase) => (&mut naive.allowed, phrase, true),
        Update::Disallow(phrase) => (&mut naive.allowed, phrase, false),
        _ => panic!("the naive matcher keeps no values"),
    };
    let (key, len) = (naive.options.key(word), list.len());
    let expected = if !adds {
        Ok(usize::from(list.remove(&key).is_some()))
    } else if key.pattern.is_empty() {
        Err(Error::EmptyWord)
    } else {
        list.entry(key).or_insert(word.to_vec());
        Ok(list.len() - len)
    };
    assert_eq!(dictionary.apply([update]), expected, "{update:x?}, {:?}", naive.options);
    assert_eq!((dictionary.len(), dictionary.allowed().len()), (naive.words.len(), naive.allowed.len()));
}

fn by_kind(answers: &Answers) -> [(MatchKind, &[Occurrence]); 3] {
    [
        (MatchKind::All, &answers.all),
        (MatchKind::Distinct, &answers.distinct),
        (MatchKind::Longest, &answers.longest),
    ]
}

fn rewritten(
    text: &[u8],
    ranges: impl Iterator<Item = Range<usize>>,
    with: impl Fn(&[u8]) -> String,
) -> Vec<u8> {
    let (mut copy, mut done) = (Vec::new(), 0);
    for range in ranges {
        copy.extend(&text[done..range.start]);
        copy.extend(with(&text[range.clone()]).bytes());
        done = range.end;
    }
    [&copy, &text[done..]].concat()
}

/// Every query on the whole text.
pub fn whole(dictionary: &Dictionary, text: &[u8], answers: &Answers, context: &str) {
    for (kind, expected) in by_kind(answers) {
        let found = Vec::from_iter(dictionary.find(kind, text).iter().map(owned));
        assert_eq!(found, expected, "{kind:?}, {context}");
        let lazily = Vec::from_iter(dictionary.find_iter(kind, text).map(|found| owned(found.as_match())));
        assert_eq!(lazily, expected, "{kind:?}, {context}");
        let first = dictionary.snapshot().try_for_each(kind, text, |found| ControlFlow::Break(owned(found)));
        assert_eq!(first.break_value().as_ref(), expected.first(), "{kind:?}, {context}");
    }
    let first = dictionary.find_first(text).map(|found| owned(found.as_match()));
    assert_eq!(first.as_ref(), answers.longest.first(), "{context}");
    for start in (0..=text.len()).step_by(1 + text.len() / 40) {
        let expected = Vec::from_iter(answers.all.iter().filter(|found| found.range.start == start).cloned());
        assert_eq!(
            Vec::from_iter(dictionary.find_at(text, start).iter().map(owned)),
            expected,
            "at {start}, {context}"
        );
    }
    assert_eq!(dictionary.is_match(text), !answers.all.is_empty(), "{context}");

    let longest = answers.longest.iter().map(|found| found.range.clone());
    let chains = || answers.chains.iter().cloned();
    let stars = |covered: &[u8]| "*".repeat(String::from_utf8_lossy(covered).chars().count());
    assert_eq!(dictionary.replace(text, |_| "#"), rewritten(text, longest, |_| "#".into()), "{context}");
    assert_eq!(dictionary.redact(text, "#"), rewritten(text, chains(), |_| "#".into()), "{context}");
    assert_eq!(dictionary.mask(text, '*'), rewritten(text, chains(), stars), "{context}");

    if let Ok(text) = str::from_utf8(text) {
        let mut offsets = Offsets::new(text, Unit::Utf16);
        let units = |at: usize| text.get(..at).map(|before| before.encode_utf16().count());
        for Occurrence { range, .. } in answers.all.iter().take(100) {
            if let Some((start, end)) = units(range.start).zip(units(range.end)) {
                assert_eq!(offsets.range(range.clone()), start..end, "{context}");
            }
        }
    }
}

/// Every kind of scanner and rewriter on the text in these chunks.
pub fn chunked(dictionary: &Dictionary, chunks: &[&[u8]], answers: &Answers, context: &str) {
    for (kind, expected) in by_kind(answers) {
        let (mut scanner, mut found) = (dictionary.scanner(kind), Vec::new());
        for chunk in chunks {
            scanner.push(chunk, |next| found.push(owned(next)));
        }
        scanner.finish(|next| found.push(owned(next)));
        assert_eq!(found, expected, "{kind:?} in {} chunks, {context}", chunks.len());
    }

    let text = chunks.concat();
    let name = |found: Match<'_>| format!("{:?}{:x?}", found.range(), found.word());
    for (mut rewriter, expected) in [
        (dictionary.masker('█'), dictionary.mask(&text, '█')),
        (dictionary.redactor("#"), dictionary.redact(&text, "#")),
        (dictionary.replacer(name), dictionary.replace(&text, name)),
    ] {
        let mut parts = Vec::from_iter(chunks.iter().map(|chunk| rewriter.push(chunk)));
        parts.push(rewriter.finish());
        assert_eq!(parts.concat(), expected, "rewritten in {} chunks, {context}", chunks.len());
        let has_whole_characters = parts.iter().all(|part| str::from_utf8(part).is_ok());
        assert!(has_whole_characters || str::from_utf8(&expected).is_err(), "{parts:x?}, {context}");
    }
}
