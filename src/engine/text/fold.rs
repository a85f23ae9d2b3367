//! Simple case folding, and the way back from folded offsets to original ones.

use std::sync::LazyLock;

use icu_casemap::CaseMapper;

/// ASCII is folded this many bytes at a time.
const ASCII_RUN: usize = 256;

/// Latin, Greek, Cyrillic and the other two-byte characters, looked up once.
static TWO_BYTE_FOLDS: LazyLock<Vec<char>> =
    LazyLock::new(|| ('\0'..'\u{800}').map(|c| CaseMapper::new().simple_fold(c)).collect());

/// Whether capitals count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Case {
    #[default]
    Exact,
    Folded,
}

impl Case {
    /// Appends `word` as it is matched.
    #[inline]
    pub(crate) fn write_key(self, word: &[u8], key: &mut Vec<u8>) {
        match self {
            Self::Exact => key.extend_from_slice(word),
            Self::Folded => fold_into(word, key, |_, _, _| {}),
        }
    }
}

/// Appends `text` to `folded`, with its case folded. Bytes that are not UTF-8 are copied.
///
/// `resized(end, from, to)` reports each character whose length changed from `from` to `to` bytes and
/// which now ends at `folded[end]`.
pub(crate) fn fold_into(mut text: &[u8], folded: &mut Vec<u8>, mut resized: impl FnMut(usize, usize, usize)) {
    while !text.is_empty() {
        let mut run = &text[..text.len().min(ASCII_RUN)];
        if run.is_ascii() {
            folded.extend(run.iter().map(u8::to_ascii_lowercase));
        } else {
            if run.len() < text.len() {
                run = &run[..run.len() - incomplete_tail(run)];
            }
            for chunk in run.utf8_chunks() {
                for c in chunk.valid().chars() {
                    let lower = fold_char(c);
                    folded.extend(lower.encode_utf8(&mut [0; 4]).bytes());
                    if lower.len_utf8() != c.len_utf8() {
                        resized(folded.len(), c.len_utf8(), lower.len_utf8());
                    }
                }
                folded.extend_from_slice(chunk.invalid());
            }
        }
        text = &text[run.len()..];
    }
}

fn fold_char(c: char) -> char {
    TWO_BYTE_FOLDS.get(c as usize).copied().unwrap_or_else(|| CaseMapper::new().simple_fold(c))
}

/// How many bytes at the end of `text` begin a character that further bytes could complete.
pub(crate) fn incomplete_tail(text: &[u8]) -> usize {
    (1..=text.len().min(3))
        .find(|&n| {
            str::from_utf8(&text[text.len() - n..])
                .is_err_and(|e| e.valid_up_to() == 0 && e.error_len().is_none())
        })
        .unwrap_or(0)
}

/// Where the characters are whose length folding changed.
#[derive(Default)]
pub(crate) struct OffsetMap {
    resized: Vec<Resized>,
}

struct Resized {
    folded: std::ops::Range<usize>,
    original: std::ops::Range<usize>,
}

impl OffsetMap {
    pub(crate) fn clear(&mut self) {
        self.resized.clear();
    }

    /// Notes that a character of `from` bytes became one of `to` bytes that ends at `end`.
    pub(crate) fn push(&mut self, end: usize, from: usize, to: usize) {
        let start = self.start(end - to);
        self.resized.push(Resized { folded: end - to..end, original: start..start + from });
    }

    /// Frees what only offsets before `folded` need.
    pub(crate) fn forget_before(&mut self, folded: usize) {
        let passed = self.resized.partition_point(|c| c.folded.end <= folded);
        self.resized.drain(..passed.saturating_sub(1));
    }

    /// The original offset of a match's start. Inside a resized character it rounds down.
    #[inline]
    pub(crate) fn start(&self, folded: usize) -> usize {
        self.original(folded, |inside| inside.start)
    }

    /// The original offset of a match's end. Inside a resized character it rounds up.
    #[inline]
    pub(crate) fn end(&self, folded: usize) -> usize {
        self.original(folded, |inside| inside.end)
    }

    #[inline]
    fn original(&self, folded: usize, round: impl Fn(&std::ops::Range<usize>) -> usize) -> usize {
        match self.resized[..self.resized.partition_point(|c| c.folded.start < folded)].last() {
            None => folded,
            Some(c) if folded < c.folded.end => round(&c.original),
            Some(c) => c.original.end + (folded - c.folded.end),
        }
    }
}
