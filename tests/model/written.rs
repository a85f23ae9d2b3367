//! A naive matcher for every option, with allowed phrases. It asks ICU4X anew for each character.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup};
use icu_properties::{CodePointMapData, CodePointSetData};

use super::combinations::Options;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: Range<usize>,
    pub word: Vec<u8>,
}

/// What tells one word from another. Of two words that match at one place, the lesser comes first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub pattern: Vec<u8>,
    is_acronym: bool,
    has_bounded_start: bool,
    has_bounded_end: bool,
}

/// The rules of the manual, one after the other.
#[derive(Clone, Default)]
pub struct Naive {
    pub options: Options,
    /// From the key to the spelling.
    pub words: BTreeMap<Key, Vec<u8>>,
    pub allowed: BTreeMap<Key, Vec<u8>>,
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

fn has_small(text: &[u8]) -> bool {
    String::from_utf8_lossy(text).contains(char::is_lowercase)
}

fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{E01}'..='\u{E4E}' | '\u{3041}'..='\u{30FF}' | '\u{4E00}'..='\u{9FFF}' | '\u{FF9E}')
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

    fn skips(&self, c: char) -> bool {
        let class = self.class_of(c);
        let is_of_signs = !class.iter().any(|member| member.is_alphanumeric());
        self.lists(self.skip, c)
            || (is_of_signs && class.len() > 1 && class.iter().any(|&member| self.lists(self.skip, member)))
    }

    /// The converted characters that match `c`.
    fn class_of(&self, c: char) -> BTreeSet<char> {
        let mut members = BTreeSet::from([c]);
        let classes = self
            .converted_classes
            .get_or_init(|| self.classes().into_iter().map(|class| self.form(class)).collect());
        for class in classes.iter().cycle().take(2 * classes.len()) {
            if class.chars().any(|member| members.contains(&member)) {
                members.extend(class.chars());
            }
        }
        members
    }

    /// `text` with the first of each class, and for each offset of that the one in `text`.
    fn with_classes(&self, text: &[u8]) -> (Vec<u8>, Vec<usize>) {
        let (mut bytes, mut offsets, mut at) = (Vec::new(), Vec::new(), 0);
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                let first = self.class_of(c).first().unwrap().to_string();
                bytes.extend(first.bytes());
                offsets.extend(at..at + first.len());
                at += c.len_utf8();
            }
            bytes.extend(chunk.invalid());
            offsets.extend(at..at + chunk.invalid().len());
            at += chunk.invalid().len();
        }
        offsets.push(at);
        (bytes, offsets)
    }

    /// The length of the first character with the marks and the ignorable characters after it.
    fn cluster_len(&self, text: &str) -> usize {
        let first = text.chars().next().unwrap();
        let mut len = first.len_utf8();
        if !self.normalizes() || first.is_whitespace() || self.skips(first) {
            return len;
        }
        for c in text.chars().skip(1).take(31) {
            let attaches = decomposed(&c.to_string()).starts_with(|c| is_mark(c) || ('ᅡ'..='ᇂ').contains(&c));
            if !(attaches || is_ignorable(c)) || self.skips(c) {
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
        let is_listed = unit.starts_with(|c| self.skips(c));
        let (mut kept, mut dropped) = (String::new(), None);
        for c in if is_listed { unit.to_owned() } else { self.form(unit) }.chars() {
            let follows_space = if kept.is_empty() { out.bytes.ends_with(b" ") } else { kept.ends_with(' ') };
            if self.skips(c) || (c == ' ' && follows_space && self.normalizes()) {
                dropped = Some(c);
            } else {
                kept.push(c);
            }
        }
        // A repeated space is not skipped, though it can part a match from a skipped character.
        let is_skipped = dropped.is_some_and(|c| self.skips(c));
        if kept.is_empty() && (is_skipped || out.skipped.contains_key(&out.bytes.len())) {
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

    pub fn key(&self, mut word: &[u8]) -> Key {
        if self.domains {
            word = word.strip_prefix(b"*.").or(word.strip_prefix(b".")).unwrap_or(word);
            word = word.strip_suffix(b".").unwrap_or(word);
        }
        let mut key =
            Key { pattern: vec![], is_acronym: false, has_bounded_start: true, has_bounded_end: true };
        let mut literal = Vec::new();
        for (at, &byte) in word.iter().enumerate() {
            match byte {
                b'*' if self.wildcards && self.has_boundaries() => match literal.last_mut() {
                    Some(escape @ b'\\') => *escape = b'*',
                    _ if at == 0 => key.has_bounded_start = false,
                    _ if at + 1 == word.len() => key.has_bounded_end = false,
                    _ => literal.push(byte),
                },
                _ => literal.push(byte),
            }
        }
        let capitals = String::from_utf8_lossy(&literal).matches(char::is_uppercase).count();
        key.is_acronym = self.acronyms && self.ignore_case && capitals >= 2 && !has_small(&literal);
        key.pattern = self.with_classes(&self.convert(&literal).bytes).0;
        key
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
        let (outside, inside) = if is_start { (before, after) } else { (after, before) };
        !outside.is_some_and(|c| self.is_word(c)) || inside.is_some_and(is_unspaced)
    }

    fn is_word(&self, c: char) -> bool {
        let is_joiner = matches!(c, '\u{AD}' | '\u{200D}') || (self.domains && c == '-');
        let is_letter = is_in(GeneralCategoryGroup::Letter, c) || is_mark(c) || c.is_ascii_digit();
        self.lists(self.word_chars, c) || is_joiner || (is_letter && !is_unspaced(c))
    }

    fn starts_well(&self, text: &Converted, range: &Range<usize>) -> bool {
        let (before, matched) = (&text.bytes[..range.start], &text.bytes[range.clone()]);
        let is_address = matched.len() <= 15 && matched.iter().all(|byte| b"0123456789.".contains(byte));
        if self.domains && is_address && matches!(before, [.., b'0'..=b'9', b'.']) {
            return false;
        }
        let skipped = text.skipped.get(&range.start).and_then(|run| run.last()).map(char::to_string);
        self.is_edge(skipped.as_ref().map_or(before, String::as_bytes), &text.bytes[range.start..], true)
    }

    fn ends_well(&self, text: &Converted, end: usize) -> bool {
        let after = &text.bytes[end..];
        let next = Vec::from_iter(String::from_utf8_lossy(&after[..after.len().min(5)]).chars());
        if self.domains
            && matches!(next[..], ['.', c, ..] if self.is_word(c) && !is_mark(c) && !".-".contains(c))
        {
            return false;
        }
        let skipped = text.skipped.get(&end).and_then(|run| run.first()).map(char::to_string);
        self.is_edge(&text.bytes[..end], skipped.as_ref().map_or(after, String::as_bytes), false)
    }

    fn occurrences(
        &self,
        list: &BTreeMap<Key, Vec<u8>>,
        original: &[u8],
        text: &Converted,
    ) -> Vec<Occurrence> {
        let (searched, offsets) = self.with_classes(&text.bytes);
        let mut all = Vec::new();
        for start in 0..searched.len() {
            // A word comes before those that it is a prefix of.
            for (key, word) in list.iter().filter(|(key, _)| searched[start..].starts_with(&key.pattern)) {
                let range = offsets[start]..offsets[start + key.pattern.len()];
                let is_whole = (!key.has_bounded_start || self.starts_well(text, &range))
                    && (!key.has_bounded_end || self.ends_well(text, range.end));
                let has_its_case = !key.is_acronym || !has_small_in(original, text.origin(&range));
                if (is_whole || !self.has_boundaries()) && has_its_case {
                    all.push(Occurrence { range, word: word.clone() });
                }
            }
        }
        all
    }
}

/// Whether a small letter starts in `range`.
fn has_small_in(text: &[u8], range: Range<usize>) -> bool {
    let rest_of_character = text[range.end..].iter().take_while(|&byte| byte & 0xC0 == 0x80).count();
    has_small(&text[range.start..range.end + rest_of_character])
}

impl Converted {
    fn origin(&self, range: &Range<usize>) -> Range<usize> {
        self.origins[range.start].start..self.origins[range.end - 1].end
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
        let phrases = self.options.occurrences(&self.allowed, text, &converted);
        let mut found = self.options.occurrences(&self.words, text, &converted);
        found.retain(|word| {
            !phrases
                .iter()
                .any(|phrase| phrase.range.start <= word.range.start && word.range.end <= phrase.range.end)
        });

        let mut answers = Answers { all: vec![], distinct: vec![], longest: vec![], chains: vec![] };
        for (number, Occurrence { range, word }) in found.iter().enumerate() {
            let is_longest = found.get(number + 1).is_none_or(|next| next.range.start > range.start);
            let range = converted.origin(range);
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
