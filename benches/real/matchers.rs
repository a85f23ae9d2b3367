//! Each matcher, set up for a case in the fastest way that its interface offers.

use std::ops::ControlFlow;

use aho_corasick::{AhoCorasick, AhoCorasickKind, packed};
use daachorse::{CharwiseDoubleArrayAhoCorasickBuilder, DoubleArrayAhoCorasickBuilder};
use wordsieve::{Dictionary, MatchKind};

use crate::cases::{Case, Question};
use crate::hyperscan::{Database, Flags};
use crate::tally::{Tally, hand_over};
use crate::tries;

/// The DFA of more bytes of words than this takes gigabytes.
const DFA_BYTES: usize = 1 << 20;

/// Counts the matches of one text. For [`Question::IsMatch`] that is 0 or 1.
pub type Counter<'a> = Box<dyn FnMut(&str) -> usize + 'a>;

pub struct Matcher<'a> {
    pub name: &'static str,
    pub count: Counter<'a>,
}

pub fn dictionary(case: &Case) -> Dictionary {
    let mut dictionary =
        Dictionary::builder().ignore_case(case.ignore_case).whole_words(case.whole_words).build();
    dictionary.extend(&case.words);
    dictionary
}

pub fn wordsieve(case: &Case) -> Matcher<'_> {
    let dictionary = dictionary(case);
    let count = move |text: &str| {
        let kind = match case.question {
            Question::IsMatch => return usize::from(dictionary.is_match(text)),
            Question::All => MatchKind::All,
            Question::Distinct => MatchKind::Distinct,
            Question::Longest => MatchKind::Longest,
        };
        let mut count = 0;
        dictionary.for_each(kind, text, |found| count += hand_over(found.range()));
        count
    };
    Matcher { name: "wordsieve", count: Box::new(count) }
}

/// The peers that can do the case.
pub fn peers<'a>(case: &'a Case, database: Option<&'a Database>) -> Vec<Matcher<'a>> {
    // The words are in lower case wherever case is ignored.
    let is_ascii = case.words.iter().all(|word| word.is_ascii());
    let has_room_for_dfa = case.words.iter().map(String::len).sum::<usize>() <= DFA_BYTES;
    let mut peers = Vec::new();
    let mut enter = |name, counter: Option<Counter<'a>>, folds_by_itself: bool| {
        let Some(mut count) = counter else { return };
        if case.ignore_case && !folds_by_itself {
            count = Box::new(move |text| count(&text.to_lowercase()));
        }
        peers.push(Matcher { name, count });
    };
    enter("aho-corasick", aho_corasick(case, None), is_ascii);
    if has_room_for_dfa {
        enter("aho-corasick DFA", aho_corasick(case, Some(AhoCorasickKind::DFA)), is_ascii);
    }
    enter("aho-corasick packed", teddy(case), false);
    // Given a corpus, daachorse lays its states out for it.
    let corpus =
        &case.text[..(0..=case.text.len() / 5).rfind(|&at| case.text.is_char_boundary(at)).unwrap_or(0)];
    enter("daachorse", daachorse_by_bytes(case, None), false);
    enter("daachorse tuned", daachorse_by_bytes(case, Some(corpus)), false);
    enter("daachorse by chars", daachorse_by_chars(case, None), false);
    enter("daachorse by chars tuned", daachorse_by_chars(case, Some(corpus)), false);
    for (name, counter) in tries::all(case) {
        enter(name, counter, false);
    }
    enter("Hyperscan", database.and_then(|database| hyperscan(case, database)), is_ascii);
    peers
}

/// Hyperscan has no leftmost-longest matches.
pub fn compile(case: &Case) -> Option<Database> {
    let words = Vec::from_iter(case.words.iter().map(String::as_bytes));
    let flags = Flags {
        ignores_ascii_case: case.ignore_case && words.iter().all(|word| word.is_ascii()),
        // A word's first occurrence need not be a whole word.
        single_match: case.question == Question::Distinct && !case.whole_words,
    };
    if case.question == Question::Longest { None } else { Database::compile(&words, flags) }
}

fn aho_corasick(case: &Case, kind: Option<AhoCorasickKind>) -> Option<Counter<'_>> {
    let mut builder = AhoCorasick::builder();
    builder.kind(kind).ascii_case_insensitive(case.ignore_case);
    if matches!(case.question, Question::Longest | Question::IsMatch) {
        builder.match_kind(aho_corasick::MatchKind::LeftmostLongest);
    }
    let (peer, mut tally) = (builder.build(&case.words).ok()?, Tally::new(case));
    Some(Box::new(move |text| match case.question {
        Question::All | Question::Distinct => {
            for found in peer.find_overlapping_iter(text) {
                tally.offer(text, found.pattern().as_usize(), found.range());
            }
            tally.finish()
        }
        Question::Longest => peer.find_iter(text).map(|found| hand_over(found.range())).sum(),
        Question::IsMatch => usize::from(peer.is_match(text)),
    }))
}

fn teddy(case: &Case) -> Option<Counter<'_>> {
    let mut config = packed::Config::new();
    let peer = config.match_kind(packed::MatchKind::LeftmostLongest).builder().extend(&case.words).build()?;
    let count = move |text: &str| peer.find_iter(text).map(|found| hand_over(found.range())).sum();
    (case.question == Question::Longest).then(|| Box::new(count) as _)
}

/// The two automata of daachorse have the same methods, but no trait for them.
macro_rules! daachorse {
    ($name:ident, $builder:ty) => {
        fn $name<'a>(case: &'a Case, corpus: Option<&str>) -> Option<Counter<'a>> {
            let mut builder = <$builder>::new().corpus(corpus);
            if case.question == Question::Longest {
                builder = builder.match_kind(daachorse::MatchKind::LeftmostLongest);
            }
            let (peer, mut tally) = (builder.build::<_, _, u32>(&case.words).ok()?, Tally::new(case));
            Some(Box::new(move |text| match case.question {
                Question::All | Question::Distinct => {
                    for found in peer.find_overlapping_iter(text) {
                        tally.offer(text, found.value() as usize, found.start()..found.end());
                    }
                    tally.finish()
                }
                Question::Longest => {
                    peer.leftmost_find_iter(text).map(|m| hand_over(m.start()..m.end())).sum()
                }
                Question::IsMatch => peer.find_iter(text).take(1).count(),
            }))
        }
    };
}
daachorse!(daachorse_by_bytes, DoubleArrayAhoCorasickBuilder);
daachorse!(daachorse_by_chars, CharwiseDoubleArrayAhoCorasickBuilder);

fn hyperscan<'a>(case: &'a Case, database: &'a Database) -> Option<Counter<'a>> {
    let (mut scratch, mut tally) = (database.scratch()?, Tally::new(case));
    Some(Box::new(move |text| {
        let scanned = scratch.scan(text.as_bytes(), |word, start, end| {
            tally.offer(text, word, start..end);
            if case.question == Question::IsMatch {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        scanned.map_or(usize::MAX, |()| tally.finish())
    }))
}
