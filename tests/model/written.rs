//! A naive matcher for every option, with allowed phrases. It asks ICU4X anew for each character.

use std::collections::BTreeMap;
use std::ops::Range;

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup};
use icu_properties::{CodePointMapData, CodePointSetData};
use wordsieve::{Builder, Dictionary};

/// Letters that reach every rule, in groups that are drawn from together.
pub const ALPHABETS: [&[&str]; 7] = [
    &["a", "b", "A", " ", " ", "\n", "\t", ".", "-", "+", "\0"],
    &["e", "E", "é", "É", "\u{301}", "\u{323}", "ẹ", "\u{200B}", "\u{AD}", " ", ".", "´", "ø", "o"],
    &["s", "S", "ß", "ẞ", "ſ", "f", "i", "ﬁ", "İ", "ı", "\u{212A}", "k", "Ⱥ", "ⱥ", " ", "-"],
    &["и", "И", "й", "Й", "\u{306}", "е", "ё", "Ё", "р", "Р", "я", "Я", "А", "ѐ", " ", "\u{A0}", "—"],
    &[
        "東", "京", "，", ",", "．", ".", "…", "ａ", "Ａ", "a", "\u{3000}", "＋", "か", "が", "\u{3099}",
        "\u{FF9E}",
    ],
    &[
        "\u{1100}", "\u{1161}", "\u{11A8}", "가", "각", "ㅏ", "ก", "\u{E34}", "\u{E48}", "क", "\u{93F}",
        "\u{200D}", " ",
    ],
    &[
        "Σ",
        "ς",
        "ά",
        "α",
        "\u{345}",
        "ι",
        "𐐀",
        "𐐨",
        "𝐀",
        "❤",
        "\u{FE0F}",
        "\u{FDFA}",
        "\u{2028}",
        "\u{E0041}",
        "a",
    ],
];

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub ignore_case: bool,
    pub whole_words: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub skip: &'static str,
    pub word_chars: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: Range<usize>,
    pub word: Vec<u8>,
}

/// The rules of the manual, one after the other.
#[derive(Clone, Default)]
pub struct Naive {
    pub options: Options,
    /// From the key to the spelling.
    pub words: BTreeMap<Vec<u8>, Vec<u8>>,
    pub allowed: BTreeMap<Vec<u8>, Vec<u8>>,
}

/// A text as it is matched.
#[derive(Default)]
struct Converted {
    bytes: Vec<u8>,
    /// The original bytes behind each byte.
    origins: Vec<Range<usize>>,
    /// The characters that were passed over before each offset.
    skipped: BTreeMap<usize, Vec<char>>,
}

fn is_in(group: GeneralCategoryGroup, c: char) -> bool {
    group.contains(CodePointMapData::<GeneralCategory>::new().get(c))
}

fn is_ignorable(c: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}

fn is_mark(c: char) -> bool {
    is_in(GeneralCategoryGroup::Mark, c) && c != '\u{FE0F}'
}

fn decomposed(text: &str) -> String {
    DecomposingNormalizer::new_nfkd().normalize(text).into_owned()
}

fn without_accents(text: &str) -> String {
    let mut kept = String::new();
    for c in text.chars() {
        match c {
            '\u{306}' if kept.ends_with(['и', 'И']) => kept.push(c),
            '\u{300}'..='\u{36F}' => {}
            'ø' => kept.push('o'),
            'ı' => kept.push('i'),
            _ => kept.push(c),
        }
    }
    kept
}

impl Options {
    pub const COMBINATIONS: usize = 72;

    pub fn combination(number: usize) -> Self {
        Self {
            ignore_case: number % 2 == 1,
            normalize: number / 2 % 3 == 1,
            ignore_accents: number / 2 % 3 == 2,
            whole_words: [false, true, true][number / 6 % 3],
            word_chars: ["", "", "+.—"][number / 6 % 3],
            skip: ["", ".-\n", " …Р\0", "S\u{200B}東ά"][number / 18 % 4],
        }
    }

    pub fn builder(&self) -> Builder {
        Dictionary::builder()
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .skip(self.skip)
            .word_chars(self.word_chars)
    }

    fn normalizes(&self) -> bool {
        self.normalize || self.ignore_accents
    }

    pub fn form(&self, text: &str) -> String {
        if !self.normalizes() {
            let fold = |c| if self.ignore_case { CaseMapper::new().simple_fold(c) } else { c };
            return text.chars().map(fold).collect();
        }
        let mut text = decomposed(&text.replace(is_ignorable, "")).replace(char::is_whitespace, " ");
        if self.ignore_accents {
            text = without_accents(&text);
        }
        if self.ignore_case {
            text = CaseMapper::new().fold_string(&text).into_owned();
        }
        ComposingNormalizer::new_nfkc().normalize(&text).into_owned()
    }

    fn lists(&self, list: &str, c: char) -> bool {
        let is_form_of = |listed: char| c != ' ' && self.form(&listed.to_string()) == c.to_string();
        list.contains(c) || list.chars().any(is_form_of)
    }

    /// The length of the first character with the marks and the ignorable characters after it.
    fn cluster_len(&self, text: &str) -> usize {
        let first = text.chars().next().unwrap();
        let mut len = first.len_utf8();
        if !self.normalizes() || first.is_whitespace() || self.lists(self.skip, first) {
            return len;
        }
        for c in text.chars().skip(1).take(31) {
            let attaches = decomposed(&c.to_string()).starts_with(|c| is_mark(c) || ('ᅡ'..='ᇂ').contains(&c));
            if !(attaches || is_ignorable(c)) || self.lists(self.skip, c) {
                break;
            }
            len += c.len_utf8();
        }
        len
    }

    /// The parts of a cluster that offsets do not split.
    fn units(&self, cluster: &str) -> Vec<String> {
        let singles: Vec<String> = cluster.chars().map(String::from).collect();
        let one_by_one: String = singles.iter().map(|single| self.form(single)).collect();
        let drops_accent = cluster.chars().any(|c| !is_ignorable(c) && self.form(&c.to_string()).is_empty());
        if one_by_one == self.form(cluster) && !drops_accent { singles } else { vec![cluster.to_owned()] }
    }

    fn append(&self, unit: &str, start: usize, out: &mut Converted) {
        let is_listed = unit.starts_with(|c| self.lists(self.skip, c));
        let (mut kept, mut dropped) = (String::new(), None);
        for c in if is_listed { unit.to_owned() } else { self.form(unit) }.chars() {
            let follows_space = if kept.is_empty() { out.bytes.ends_with(b" ") } else { kept.ends_with(' ') };
            if self.lists(self.skip, c) || (c == ' ' && follows_space && self.normalizes()) {
                dropped = Some(c);
            } else {
                kept.push(c);
            }
        }
        if kept.is_empty() && !self.skip.is_empty() {
            out.skipped.entry(out.bytes.len()).or_default().extend(dropped);
        }
        let is_one_for_one = kept.len() == unit.len() && kept.chars().count() + unit.chars().count() == 2;
        for (at, byte) in (start..).zip(kept.bytes()) {
            out.bytes.push(byte);
            out.origins.push(if is_one_for_one { at..at + 1 } else { start..start + unit.len() });
        }
    }

    fn convert(&self, text: &[u8]) -> Converted {
        let (mut out, mut at) = (Converted::default(), 0);
        for chunk in text.utf8_chunks() {
            let mut rest = chunk.valid();
            while !rest.is_empty() {
                let (cluster, later) = rest.split_at(self.cluster_len(rest));
                for unit in self.units(cluster) {
                    self.append(&unit, at, &mut out);
                    at += unit.len();
                }
                rest = later;
            }
            for &byte in chunk.invalid() {
                out.bytes.push(byte);
                out.origins.push(at..at + 1);
                at += 1;
            }
        }
        out
    }

    pub fn key(&self, word: &[u8]) -> Vec<u8> {
        self.convert(word).bytes
    }

    /// Whether a word may start, or else end, between `left` and `right`.
    fn is_edge(&self, left: &[u8], right: &[u8], is_start: bool) -> bool {
        let (left, right) = (&left[left.len().saturating_sub(4)..], &right[..right.len().min(4)]);
        let chars = |bytes: &[u8]| Vec::from_iter(String::from_utf8_lossy(bytes).chars());
        let whole_chars = |bytes: &[u8]| chars(bytes).iter().filter(|&&c| c != '\u{FFFD}').count();
        if whole_chars(&[left, right].concat()) > whole_chars(left) + whole_chars(right) {
            return false;
        }
        let (before, after) = (chars(left).pop(), chars(right).first().copied());
        if before.is_some() && after.is_some_and(is_mark) {
            return false;
        }
        let is_unspaced = |c| matches!(c, '\u{E01}'..='\u{E4E}' | '\u{3041}'..='\u{30FF}' | '\u{4E00}'..='\u{9FFF}' | '\u{FF9E}');
        let is_word = |c: char| {
            let is_joiner = matches!(c, '\u{AD}' | '\u{200D}');
            let is_letter = is_in(GeneralCategoryGroup::Letter, c) || is_mark(c);
            self.lists(self.word_chars, c) || is_joiner || (is_letter && !is_unspaced(c))
        };
        let (outside, inside) = if is_start { (before, after) } else { (after, before) };
        !outside.is_some_and(is_word) || inside.is_some_and(is_unspaced)
    }

    fn is_whole(&self, text: &Converted, range: &Range<usize>) -> bool {
        let skipped = |at| text.skipped.get(&at).map_or(&[][..], Vec::as_slice);
        let before = skipped(range.start).last().map(char::to_string);
        let after = skipped(range.end).first().map(char::to_string);
        let before = before.as_ref().map_or(&text.bytes[..range.start], String::as_bytes);
        let after = after.as_ref().map_or(&text.bytes[range.end..], String::as_bytes);
        self.is_edge(before, &text.bytes[range.start..], true)
            && self.is_edge(&text.bytes[..range.end], after, false)
    }

    fn occurrences(&self, list: &BTreeMap<Vec<u8>, Vec<u8>>, text: &Converted) -> Vec<Occurrence> {
        let mut all = Vec::new();
        for start in 0..text.bytes.len() {
            // A word comes before those that it is a prefix of.
            for (key, word) in list {
                let range = start..start + key.len();
                if text.bytes[start..].starts_with(key) && (!self.whole_words || self.is_whole(text, &range))
                {
                    all.push(Occurrence { range, word: word.clone() });
                }
            }
        }
        all
    }
}

/// What each query must give for one text.
pub struct Answers {
    pub all: Vec<Occurrence>,
    pub distinct: Vec<Occurrence>,
    pub longest: Vec<Occurrence>,
    pub chains: Vec<Range<usize>>,
}

impl Naive {
    pub fn answers(&self, text: &[u8]) -> Answers {
        let converted = self.options.convert(text);
        let phrases = self.options.occurrences(&self.allowed, &converted);
        let mut found = self.options.occurrences(&self.words, &converted);
        found.retain(|word| {
            !phrases
                .iter()
                .any(|phrase| phrase.range.start <= word.range.start && word.range.end <= phrase.range.end)
        });

        let mut answers = Answers { all: vec![], distinct: vec![], longest: vec![], chains: vec![] };
        for (number, Occurrence { range, word }) in found.iter().enumerate() {
            let is_longest = found.get(number + 1).is_none_or(|next| next.range.start > range.start);
            let range = converted.origins[range.start].start..converted.origins[range.end - 1].end;
            let occurrence = Occurrence { range: range.clone(), word: word.clone() };
            if answers.distinct.iter().all(|earlier| earlier.word != *word) {
                answers.distinct.push(occurrence.clone());
            }
            if is_longest && answers.longest.last().is_none_or(|last| last.range.end <= range.start) {
                answers.longest.push(occurrence.clone());
            }
            match answers.chains.last_mut() {
                Some(chain) if range.start < chain.end => chain.end = chain.end.max(range.end),
                _ => answers.chains.push(range),
            }
            answers.all.push(occurrence);
        }
        answers
    }
}
