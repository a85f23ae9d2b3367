//! Each matcher, set up for a case in the fastest way that its interface offers.

use std::hint::black_box;
use std::ops::{ControlFlow, Range};

use aho_corasick::{AhoCorasick, AhoCorasickKind, packed};
use daachorse::{CharwiseDoubleArrayAhoCorasickBuilder, DoubleArrayAhoCorasickBuilder};
use wordsieve::{Dictionary, MatchKind};

use crate::cases::{Case, Question};
use crate::hyperscan::Database;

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
            Question::Longest => MatchKind::Longest,
        };
        let mut count = 0;
        dictionary.for_each(kind, text, |found| count += usize::from(!black_box(found.range()).is_empty()));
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
    enter("daachorse", daachorse_by_bytes(case), false);
    enter("daachorse by chars", daachorse_by_chars(case), false);
    enter("Hyperscan", database.and_then(|database| hyperscan(case, database)), is_ascii);
    peers
}

/// Hyperscan has no leftmost-longest matches.
pub fn compile(case: &Case) -> Option<Database> {
    let words = Vec::from_iter(case.words.iter().map(String::as_bytes));
    let folds = case.ignore_case && words.iter().all(|word| word.is_ascii());
    if case.question == Question::Longest { None } else { Database::compile(&words, folds) }
}

fn counts(case: &Case, text: &str, found: Range<usize>) -> bool {
    let is_in_word = |c: Option<char>| c.is_some_and(|c| c == '_' || c.is_alphanumeric());
    !case.whole_words
        || !is_in_word(text[..found.start].chars().next_back())
            && !is_in_word(text[found.end..].chars().next())
}

fn aho_corasick(case: &Case, kind: Option<AhoCorasickKind>) -> Option<Counter<'_>> {
    let mut builder = AhoCorasick::builder();
    builder.kind(kind).ascii_case_insensitive(case.ignore_case);
    if case.question != Question::All {
        builder.match_kind(aho_corasick::MatchKind::LeftmostLongest);
    }
    let peer = builder.build(&case.words).ok()?;
    Some(Box::new(move |text| match case.question {
        Question::All => peer.find_overlapping_iter(text).filter(|m| counts(case, text, m.range())).count(),
        Question::Longest => peer.find_iter(text).count(),
        Question::IsMatch => usize::from(peer.is_match(text)),
    }))
}

fn teddy(case: &Case) -> Option<Counter<'_>> {
    let mut config = packed::Config::new();
    let peer = config.match_kind(packed::MatchKind::LeftmostLongest).builder().extend(&case.words).build()?;
    (case.question == Question::Longest)
        .then(|| Box::new(move |text: &str| peer.find_iter(text).count()) as _)
}

/// The two automata of daachorse have the same methods, but no trait for them.
macro_rules! daachorse {
    ($name:ident, $builder:ty) => {
        fn $name(case: &Case) -> Option<Counter<'_>> {
            let mut builder = <$builder>::new();
            if case.question == Question::Longest {
                builder = builder.match_kind(daachorse::MatchKind::LeftmostLongest);
            }
            let peer = builder.build::<_, _, u32>(&case.words).ok()?;
            Some(Box::new(move |text| match case.question {
                Question::All => peer
                    .find_overlapping_iter(text)
                    .filter(|m| counts(case, text, m.start()..m.end()))
                    .count(),
                Question::Longest => peer.leftmost_find_iter(text).count(),
                Question::IsMatch => peer.find_iter(text).take(1).count(),
            }))
        }
    };
}
daachorse!(daachorse_by_bytes, DoubleArrayAhoCorasickBuilder);
daachorse!(daachorse_by_chars, CharwiseDoubleArrayAhoCorasickBuilder);

fn hyperscan<'a>(case: &'a Case, database: &'a Database) -> Option<Counter<'a>> {
    let mut scratch = database.scratch()?;
    Some(Box::new(move |text| {
        let mut count = 0;
        let scanned = scratch.scan(text.as_bytes(), |_, start, end| {
            count += usize::from(counts(case, text, start..end));
            if case.question == Question::IsMatch {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        scanned.map_or(usize::MAX, |()| count)
    }))
}
