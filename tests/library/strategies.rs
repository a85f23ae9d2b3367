//! Every way through the engine against the model: each kind of dictionary gets its own plan.

use fastrand::Rng;
use wordsieve::{Dictionary, Kernel, MatchKind, Update};

use crate::model::{self, Found, Model};

const PROSE: &str = "eeeeeetttttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvk";

/// What a dictionary's words look like.
#[derive(Clone, Copy, Debug)]
struct Kind {
    letters: &'static str,
    words: usize,
    shortest: usize,
    longest: usize,
}

const fn kind(letters: &'static str, words: usize, shortest: usize, longest: usize) -> Kind {
    Kind { letters, words, shortest, longest }
}

const KINDS: [Kind; 16] = [
    kind(PROSE, 1, 1, 1),
    kind(PROSE, 1, 7, 7),
    kind(PROSE, 1, 90, 90),
    kind(PROSE, 3, 2, 9),
    kind(PROSE, 7, 4, 12),
    kind(PROSE, 14, 5, 12),
    kind(PROSE, 50, 6, 12),
    kind(PROSE, 400, 5, 14),
    kind(PROSE, 3000, 1, 7),
    kind("aaaaab", 200, 1, 70),
    kind("ééééééⱥςςς", 6, 4, 9),
    kind("éééééςςςeⱥ東東", 600, 1, 9),
    kind("eeeeetttaaoin  ", 300, 3, 60),
    kind("0123456789abcdef", 500, 32, 32),
    kind("0123456789abcdef", 300, 50, 130),
    kind("acgt", 500, 3, 24),
];

impl Kind {
    fn word(self, rng: &mut Rng) -> Vec<u8> {
        let letters = Vec::from_iter(self.letters.chars());
        let len = rng.usize(self.shortest..=self.longest);
        String::from_iter((0..len).map(|_| rng.choice(&letters).unwrap())).into_bytes()
    }
}

/// A model, and a dictionary of its words for each kernel that this CPU has.
struct Subjects {
    model: Model,
    dictionaries: Vec<Dictionary>,
}

impl Subjects {
    fn new(whole_words: bool, words: &[Vec<u8>]) -> Self {
        let mut subjects =
            Self { model: Model { whole_words, ..Model::default() }, dictionaries: Vec::new() };
        for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Portable] {
            if let Ok(builder) = Dictionary::builder().whole_words(whole_words).kernel(kernel) {
                subjects.dictionaries.push(builder.build());
            }
        }
        subjects.add(words);
        subjects
    }

    fn add(&mut self, words: &[Vec<u8>]) {
        for word in words {
            self.model.add(word);
        }
        for dictionary in &self.dictionaries {
            dictionary.apply(words.iter().map(Update::Add)).unwrap();
        }
    }

    fn delete(&mut self, word: &[u8]) {
        self.model.delete(word);
        for dictionary in &self.dictionaries {
            dictionary.apply([Update::Delete(word)]).unwrap();
        }
    }

    #[track_caller]
    fn check(&self, text: &[u8], context: &str) {
        let all = self.model.all(text);
        let (distinct, longest) = (model::distinct(&all), model::longest(&all));
        for dictionary in &self.dictionaries {
            let kernel = dictionary.kernel();
            for (kind, expected) in
                [(MatchKind::All, &all), (MatchKind::Distinct, &distinct), (MatchKind::Longest, &longest)]
            {
                let mut found = Vec::new();
                dictionary.for_each(kind, text, |next| {
                    found.push(Found { start: next.start(), end: next.end(), word: next.word(), value: 0 });
                });
                let wrong = found.iter().zip(expected).find(|(found, expected)| found != expected);
                assert!(found == *expected, "{kind:?} on {kernel}, {context}: {wrong:?}");
            }
            assert_eq!(dictionary.is_match(text), !all.is_empty(), "{kernel}, {context}");
        }
    }
}

/// Words, their halves and strangers, at one of three densities.
fn text_of(kind: Kind, words: &[Vec<u8>], len: usize, rng: &mut Rng) -> Vec<u8> {
    let widest_gap = [0, 2, 300][rng.usize(..3)];
    let mut text = Vec::new();
    while text.len() < len {
        let word = rng.choice(words).unwrap();
        match rng.usize(..6) {
            0 => text.extend(kind.word(rng)),
            1 => text.extend(String::from_utf8_lossy(word).chars().skip(1).collect::<String>().bytes()),
            _ => text.extend(word),
        }
        text.resize(text.len() + rng.usize(..=widest_gap), b' ');
    }
    text
}

#[test]
fn every_kind_of_dictionary_answers_as_the_model_under_updates() {
    for (seed, kind) in KINDS.into_iter().enumerate() {
        for whole_words in [false, true] {
            let mut rng = Rng::with_seed(seed as u64);
            let mut words = Vec::from_iter((0..kind.words).map(|_| kind.word(&mut rng)));
            let mut subjects = Subjects::new(whole_words, &words);
            for round in 0..12 {
                let len = [10, 200, 700, 12_000][round % 4];
                let context = format!("{kind:?}, whole words {whole_words}, round {round}");
                subjects.check(&text_of(kind, &words, len, &mut rng), &context);

                subjects.delete(rng.choice(&words).unwrap());
                let stranger = if round % 3 == 2 { *rng.choice(&KINDS).unwrap() } else { kind };
                words.push(stranger.word(&mut rng));
                subjects.add(&[words[words.len() - 1].clone(), rng.choice(&words).unwrap().clone()]);
            }
        }
    }
}

#[test]
fn a_word_is_found_at_every_offset_around_the_edges_of_groups_and_blocks() {
    for (seed, kind) in KINDS.into_iter().enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let words = Vec::from_iter((0..kind.words.min(400)).map(|_| kind.word(&mut rng)));
        let subjects = Subjects::new(seed % 2 == 1, &words);
        // The first block ends at 512, and after an empty one the second ends 16 KiB later.
        for edge in [64, 256, 512, 512 + (16 << 10)] {
            let word = rng.choice(&words).unwrap();
            for start in edge - word.len().min(edge)..edge + 2 {
                let mut text = vec![b'-'; start];
                text.extend(word);
                text.resize(text.len() + [0, 1, 200][start % 3], b'-');
                let expected = subjects.model.all(&text[start..]).len();
                for dictionary in &subjects.dictionaries {
                    let found = dictionary.find(MatchKind::All, &text);
                    assert_eq!(found.len(), expected, "{kind:?} at {start} on {}", dictionary.kernel());
                    assert!(found.iter().any(|found| found.range() == (start..start + word.len())));
                }
            }
        }
    }
}

#[test]
fn words_shorter_than_most_are_found_in_tiny_texts_whenever_they_came() {
    let mut rng = Rng::with_seed(7);
    let usual = kind(PROSE, 2000, 7, 12);
    for whole_words in [false, true] {
        let mut words = Vec::from_iter((0..usual.words).map(|_| usual.word(&mut rng)));
        words.push(b"quiz".to_vec());
        let mut subjects = Subjects::new(whole_words, &words);
        for newcomer in ["quiz", "jumbo", "jazzmen", "zax", "q"] {
            subjects.add(&[newcomer.into()]);
            for before in 0..45 {
                for after in [0, 1, 9] {
                    let text = format!("{}{newcomer}{}", " ".repeat(before), " ".repeat(after));
                    subjects.check(text.as_bytes(), &text);
                }
                subjects.check(&text_of(usual, &words, before, &mut rng), newcomer);
            }
        }
    }
}

#[test]
fn every_length_of_a_short_text_answers_as_the_model() {
    for (seed, kind) in KINDS.into_iter().enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let words = Vec::from_iter((0..kind.words.min(600)).map(|_| kind.word(&mut rng)));
        for whole_words in [false, true] {
            let subjects = Subjects::new(whole_words, &words);
            for len in 0..=66 {
                let text = text_of(kind, &words, 200, &mut rng);
                for cut in [&text[..len], &text[text.len() - len..]] {
                    subjects.check(cut, &format!("{kind:?}, whole words {whole_words}, {len} bytes"));
                }
            }
        }
    }
}

#[test]
fn a_short_text_can_be_hard() {
    // Words that differ only in their middle share a column, so every probe walks many rows.
    let mut rulers = Vec::from_iter((1..=63).map(|len| vec![b'='; len]));
    for len in 17..56 {
        for notch in 8..len - 8 {
            let mut notched = vec![b'='; len];
            notched[notch] = b'-';
            rulers.push(notched);
        }
    }
    let subjects = Subjects::new(true, &rulers);
    for len in 54..=66 {
        subjects.check(&vec![b'='; len], &format!("{len} bytes"));
    }
}

#[test]
fn dense_texts_answer_as_the_model_under_updates() {
    let kinds =
        [kind(PROSE, 20, 1, 1), kind(PROSE, 60, 1, 4), kind("acgt", 99, 3, 3), kind("éςe東", 40, 1, 5)];
    for (seed, kind) in kinds.into_iter().enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let mut words = Vec::from_iter((0..kind.words).map(|_| kind.word(&mut rng)));
        let mut subjects = Subjects::new(false, &words);
        for round in 0..4 {
            // The gaps send the search back to the table.
            let mut text = Vec::new();
            for gap in [0, 3000, 0] {
                text.resize(text.len() + gap, b'-');
                for _ in 0..3000 {
                    text.extend(rng.choice(&words).unwrap());
                }
            }
            subjects.check(&text, &format!("{kind:?}, round {round}"));
            // One dictionary at a time, since a thread keeps one DFA.
            for dictionary in &subjects.dictionaries {
                assert!(!dictionary.find(MatchKind::All, &text).is_empty());
                for len in 0..100 {
                    let line = &text[len..2 * len];
                    let found = dictionary.find(MatchKind::All, line);
                    let expected = subjects.model.all(line);
                    assert!(found.iter().map(|it| it.range()).eq(expected.iter().map(|it| it.start..it.end)));
                }
            }
            subjects.delete(&words[round]);
            subjects.check(&text, &format!("{kind:?}, round {round}, after a delete"));
            words.push([kind.word(&mut rng), kind.word(&mut rng), kind.word(&mut rng)].concat());
            subjects.add(&words[words.len() - 1..]);
        }
    }
}

#[test]
fn a_word_is_found_where_the_end_of_a_text_is_copied() {
    let mut rng = Rng::with_seed(8);
    for kind in [kind(PROSE, 3, 5, 9), kind(PROSE, 2000, 1, 7), kind("aaaaab", 100, 50, 70)] {
        let words = Vec::from_iter((0..kind.words).map(|_| kind.word(&mut rng)));
        let subjects = Subjects::new(false, &words);
        let text = text_of(kind, &words, 1000, &mut rng);
        for len in (250..400).chain(630..780) {
            subjects.check(&text[..len], &format!("{kind:?}, {len} bytes"));
        }
    }
}

#[cfg(unix)]
#[test]
#[allow(unsafe_code)]
fn a_text_between_unreadable_pages_is_searched_in_place() {
    use rustix::mm::{MprotectFlags, mprotect};

    const GUARD: usize = 64 << 10;
    let mut pages = memmap2::MmapMut::map_anon(3 * GUARD).unwrap();
    let (before, rest) = pages.split_at_mut(GUARD);
    let (readable, after) = rest.split_at_mut(GUARD);
    for guard in [before, after] {
        // SAFETY: the pages belong to this test, which does not touch them again.
        unsafe { mprotect(guard.as_mut_ptr().cast(), GUARD, MprotectFlags::empty()) }.unwrap();
    }
    for (seed, kind) in KINDS.into_iter().enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let words = Vec::from_iter((0..kind.words.min(400)).map(|_| kind.word(&mut rng)));
        let subjects = Subjects::new(seed % 2 == 0, &words);
        for len in (0..400).step_by(7).chain([1500, 6000]) {
            let mut text = text_of(kind, &words, len, &mut rng);
            text.extend(rng.choice(&words).unwrap());
            for start in [0, GUARD - text.len()] {
                let place = &mut readable[start..start + text.len()];
                place.copy_from_slice(&text);
                subjects.check(place, &format!("{kind:?}, {len} bytes"));
            }
        }
    }
}
