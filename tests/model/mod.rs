//! A naive matcher to compare with, and random words and texts to compare on.

use std::collections::BTreeMap;

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub start: usize,
    pub end: usize,
    pub word: Vec<u8>,
    pub value: u64,
}

#[derive(Clone, Default)]
pub struct Model {
    pub ignore_case: bool,
    pub whole_words: bool,
    /// From the folded word to its spelling and value.
    pub words: BTreeMap<Vec<u8>, (Vec<u8>, u64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Separator,
    Letter,
    Mark,
    Unspaced,
}

/// What Unicode says of the characters beyond ASCII that the tests use: each one, its folding, its class.
const UNICODE: [(&str, &str, Class); 14] = [
    ("É", "é", Class::Letter),
    ("é", "é", Class::Letter),
    ("İ", "İ", Class::Letter),
    ("\u{212A}", "k", Class::Letter),
    ("ſ", "s", Class::Letter),
    ("Ⱥ", "ⱥ", Class::Letter),
    ("ⱥ", "ⱥ", Class::Letter),
    ("Σ", "σ", Class::Letter),
    ("ς", "σ", Class::Letter),
    ("𐐀", "𐐨", Class::Letter),
    ("\u{301}", "\u{301}", Class::Mark),
    ("東", "東", Class::Unspaced),
    ("ก", "ก", Class::Unspaced),
    ("—", "—", Class::Separator),
];

/// A character, or a byte that is not part of one.
struct Unit {
    start: usize,
    folded: Vec<u8>,
    class: Class,
}

impl Model {
    fn units(&self, text: &[u8]) -> Vec<Unit> {
        let (mut units, mut start) = (Vec::new(), 0);
        while let Some(&byte) = text.get(start) {
            let known =
                UNICODE.iter().find(|(c, ..)| !byte.is_ascii() && text[start..].starts_with(c.as_bytes()));
            let (len, folded, class) = match known {
                Some((c, folded, class)) => (c.len(), folded.as_bytes().to_vec(), *class),
                None if byte.is_ascii_alphanumeric() || byte == b'_' => {
                    (1, vec![byte.to_ascii_lowercase()], Class::Letter)
                }
                None => (1, vec![byte], Class::Separator),
            };
            units.push(Unit {
                start,
                folded: if self.ignore_case { folded } else { text[start..][..len].to_vec() },
                class,
            });
            start += len;
        }
        units
    }

    pub fn key(&self, word: &[u8]) -> Vec<u8> {
        self.units(word).into_iter().flat_map(|unit| unit.folded).collect()
    }

    pub fn add(&mut self, word: &[u8]) -> bool {
        let known = self.words.len();
        self.words.entry(self.key(word)).or_insert((word.to_vec(), 0));
        self.words.len() > known
    }

    pub fn delete(&mut self, word: &[u8]) -> bool {
        self.words.remove(&self.key(word)).is_some()
    }

    /// Every occurrence, by start and then by length.
    pub fn all(&self, text: &[u8]) -> Vec<Found> {
        let units = self.units(text);
        let folded: Vec<u8> = units.iter().flat_map(|unit| unit.folded.iter().copied()).collect();
        // For each folded offset, the unit that starts there.
        let mut unit_at = Vec::new();
        for (number, unit) in units.iter().enumerate() {
            unit_at.extend((0..unit.folded.len()).map(|at| (at == 0).then_some(number)));
        }
        unit_at.push(Some(units.len()));
        let class = |unit: usize| units.get(unit).map_or(Class::Separator, |unit| unit.class);
        let splits_mark = |unit: usize| unit > 0 && class(unit) == Class::Mark;
        let is_open = |outside, inside| {
            !matches!(class(outside), Class::Letter | Class::Mark) || class(inside) == Class::Unspaced
        };
        let offset = |unit: usize| units.get(unit).map_or(text.len(), |unit| unit.start);

        let mut all = Vec::new();
        for at in 0..folded.len() {
            for end in at + 1..=folded.len() {
                let Some((key, (word, value))) = self
                    .words
                    .range::<[u8], _>((
                        std::ops::Bound::Included(&folded[at..end]),
                        std::ops::Bound::Unbounded,
                    ))
                    .next()
                else {
                    break;
                };
                if !key.starts_with(&folded[at..end]) {
                    break;
                }
                let Some((first, next)) = unit_at[at].zip(unit_at[end]).filter(|_| key.len() == end - at)
                else {
                    continue;
                };
                let is_whole = !splits_mark(first)
                    && !splits_mark(next)
                    && is_open(first.wrapping_sub(1), first)
                    && is_open(next, next - 1);
                if is_whole || !self.whole_words {
                    all.push(Found {
                        start: offset(first),
                        end: offset(next),
                        word: word.clone(),
                        value: *value,
                    });
                }
            }
        }
        all
    }
}

pub fn distinct(all: &[Found]) -> Vec<Found> {
    let mut seen = std::collections::HashSet::new();
    all.iter().filter(|found| seen.insert(&found.word)).cloned().collect()
}

pub fn longest(all: &[Found]) -> Vec<Found> {
    let mut kept: Vec<Found> = Vec::new();
    for found in all {
        match kept.last_mut() {
            Some(last) if last.start == found.start => *last = found.clone(),
            Some(last) if last.end > found.start => {}
            _ => kept.push(found.clone()),
        }
    }
    kept
}

pub fn replaced(text: &[u8], longest: &[Found], with: &[u8]) -> Vec<u8> {
    let starts = [0].into_iter().chain(longest.iter().map(|found| found.end));
    let ends = longest.iter().map(|found| found.start).chain([text.len()]);
    starts.zip(ends).map(|(start, end)| &text[start..end]).collect::<Vec<_>>().join(with)
}

/// Draws words that often extend, shorten or repeat earlier ones, and texts that hold them.
pub struct Language {
    pub rng: Rng,
    letters: Vec<Vec<u8>>,
    /// In letters.
    lengths: std::ops::RangeInclusive<usize>,
    known: Vec<Vec<usize>>,
}

impl Language {
    /// The seed chooses among narrow and wide alphabets, and short and long words.
    pub fn new(seed: u64) -> Self {
        let bytes = |bytes: &mut dyn Iterator<Item = u8>| bytes.map(|byte| vec![byte]).collect::<Vec<_>>();
        let letters = match seed % 6 {
            0 => bytes(&mut "ab".bytes()),
            1 => bytes(&mut "aB ".bytes()),
            2 => bytes(&mut (b'a'..=b'z')),
            3 => bytes(&mut (0..0x80).chain(0xF8..=0xFF).filter(|byte| !b"\r\n|".contains(byte))),
            4 => bytes(&mut "aaaaaaaaaaaaaaaaaaaaaaaab".bytes()),
            _ => UNICODE
                .iter()
                .map(|(c, ..)| c.as_bytes().to_vec())
                .chain(bytes(&mut b"kKsS  _\0\xff".iter().copied()))
                .collect(),
        };
        let lengths = [1..=4, 1..=12, 5..=24, 9..=14, 17..=70][(seed / 6 % 5) as usize].clone();
        Self { rng: Rng::with_seed(seed), letters, lengths, known: Vec::new() }
    }

    fn spell(&self, letters: &[usize]) -> Vec<u8> {
        letters.iter().flat_map(|&letter| self.letters[letter].iter().copied()).collect()
    }

    /// It neither starts nor ends with a space or a tab.
    pub fn word(&mut self) -> Vec<u8> {
        loop {
            let mut letters = match self.rng.bool() && !self.known.is_empty() {
                true => self.known[self.rng.usize(..self.known.len())].clone(),
                false => Vec::new(),
            };
            if letters.is_empty() || self.rng.bool() {
                letters.resize_with(self.rng.usize(self.lengths.clone()), || {
                    self.rng.usize(..self.letters.len())
                });
            }
            let word = self.spell(&letters);
            if [word[0], word[word.len() - 1]].iter().all(|byte| !b" \t".contains(byte)) {
                self.known.push(letters);
                return word;
            }
        }
    }

    pub fn known_word(&mut self) -> Vec<u8> {
        match self.known.len() {
            0 => self.word(),
            len => {
                let number = self.rng.usize(..len);
                self.spell(&self.known[number])
            }
        }
    }

    /// At least `len` bytes.
    pub fn text(&mut self, len: usize) -> Vec<u8> {
        let mut text = Vec::new();
        while text.len() < len {
            match self.rng.u8(..12) {
                0 => text.extend(self.known_word()),
                1 => text.extend([&b" "[..], &self.known_word(), b" "].concat()),
                2 => text.extend(self.known_word().to_ascii_uppercase()),
                _ => text.extend(&self.letters[self.rng.usize(..self.letters.len())]),
            }
        }
        text
    }
}
