//! Notices likely causes of missed matches, and names the flag that cures each.

use std::fmt::Display;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use bstr::ByteSlice;
use encoding_rs::Encoding;
use icu_normalizer::properties::CanonicalCompositionBorrowed;
use memchr::{memchr, memmem};

use super::json::has_escaped_record;
use super::options::Options;
use super::position::character_start;
use super::words::Lists;
use crate::Dictionary;
use crate::program::input::report;

/// The chunks that start within this much of a file are examined whole.
const EXAMINED_BYTES: u64 = 1 << 20;
/// Of a later chunk, this much is examined from its first byte that is not ASCII.
const SAMPLE_BYTES: usize = 16 << 10;
/// So much of a file's start shows what kind of file it is.
const HEAD_BYTES: usize = 512;

const CURLY_APOSTROPHE: &str = "\u{2019}";
const NO_BREAK_SPACES: [&str; 3] = ["\u{A0}", "\u{2007}", "\u{202F}"];
/// How accents, Hangul vowels and the voicing marks of kana start in UTF-8.
const MARK_STARTS: [&[u8]; 4] = [b"\xCC", b"\xE1\x85", b"\xE3\x82\x99", b"\xE3\x82\x9A"];
/// Zip, 7-Zip, LZ4 and `compress`.
const OTHER_PACKINGS: [&[u8]; 4] =
    [b"PK\x03\x04", b"7z\xBC\xAF\x27\x1C", b"\x04\x22\x4D\x18", b"\x1F\x9D\x90"];

#[derive(Clone, Copy)]
pub(super) enum Diagnostic {
    Utf16,
    Packed,
    LoneCr,
    Crlf,
    JsonEscapes,
    StraightApostrophe,
    CurlyApostrophe,
    NotUtf8,
    Decomposed,
    NoBreakSpace,
}

impl Diagnostic {
    const COUNT: usize = Self::NoBreakSpace as usize + 1;

    fn explanation(self) -> &'static str {
        match self {
            Self::Utf16 => {
                "looks like UTF-16 without a byte-order mark; give --encoding utf-16le or --encoding utf-16be"
            }
            Self::Packed => {
                "is packed in a format that is not unpacked; unpack it first, or give --no-decompress"
            }
            Self::LoneCr => {
                "ends its lines with CR alone, which --lines reads as one line; change each CR to LF"
            }
            Self::Crlf => {
                "ends its lines with CRLF, and -x takes the CR for part of the line; change each CRLF to LF"
            }
            Self::JsonEscapes => "looks like JSON Lines, whose escapes can hide a word; --jsonl decodes them",
            Self::StraightApostrophe => {
                "has straight apostrophes, which differ from the words' curly ones without --fold punctuation"
            }
            Self::CurlyApostrophe => {
                "has curly apostrophes, which differ from the words' straight ones without --fold punctuation"
            }
            Self::NotUtf8 => {
                "is not valid UTF-8, so words beyond ASCII may be missed; --encoding names its encoding"
            }
            Self::Decomposed => "has decomposed accents, which differ from composed ones without --normalize",
            Self::NoBreakSpace => "has a no-break space, which differs from a space without --normalize",
        }
    }
}

/// The diagnostics that could matter to this scan and have not been reported.
pub(super) struct Diagnostics([AtomicBool; Diagnostic::COUNT]);

impl Diagnostics {
    /// Reports those that the lists themselves raise.
    pub(super) fn new(dictionary: &Dictionary, lists: &Lists, options: &Options) -> Self {
        let matching = dictionary.options();
        let normalizes = matching.normalize || matching.ignore_accents;
        let differ = |a: &str, b: &str| dictionary.convert(a.as_bytes()) != dictionary.convert(b.as_bytes());
        let has_apostrophe = |apostrophe: &str| lists.entries().any(|word| word.contains_str(apostrophe));
        let minds_apostrophes = differ("'", CURLY_APOSTROPHE);
        // Bytes that are not UTF-8 are a signature, which no encoding would help to find.
        let is_beyond_ascii = |word: &[u8]| !word.is_ascii() && word.is_utf8();
        let has_accents = lists.entries().any(is_beyond_ascii);
        let has_phrases = lists.entries().any(|word| word.contains(&b' '));
        let minds_spaces = differ(" ", NO_BREAK_SPACES[0]) && !matching.skip.contains(NO_BREAK_SPACES[0]);

        let diagnostics = Self(Default::default());
        diagnostics.watch(Diagnostic::Utf16, options.decoding.encoding.is_none());
        diagnostics.watch(Diagnostic::Packed, options.decoding.decompresses);
        diagnostics.watch(Diagnostic::LoneCr, options.lines.is_some());
        diagnostics
            .watch(Diagnostic::NotUtf8, options.json.is_none() && (has_accents || matching.ignore_accents));
        diagnostics.watch(Diagnostic::Crlf, options.whole_lines);
        diagnostics.watch(Diagnostic::JsonEscapes, options.json.is_none());
        diagnostics
            .watch(Diagnostic::StraightApostrophe, minds_apostrophes && has_apostrophe(CURLY_APOSTROPHE));
        diagnostics.watch(Diagnostic::CurlyApostrophe, minds_apostrophes && has_apostrophe("'"));
        diagnostics.watch(Diagnostic::Decomposed, has_accents && !normalizes);
        diagnostics.watch(Diagnostic::NoBreakSpace, minds_spaces);
        for list in [&lists.words, &lists.allowed] {
            for (index, word) in list.iter().enumerate().filter(|(_, word)| has_accents && !word.is_ascii()) {
                for diagnostic in [Diagnostic::Decomposed, Diagnostic::NoBreakSpace] {
                    if diagnostics.is_raised_by(diagnostic, word) {
                        diagnostics.report(diagnostic, &list.place(index));
                    }
                }
            }
        }
        diagnostics
            .watch(Diagnostic::NoBreakSpace, has_phrases && diagnostics.is_open(Diagnostic::NoBreakSpace));
        diagnostics
    }

    fn watch(&self, diagnostic: Diagnostic, matters: bool) {
        self.0[diagnostic as usize].store(matters, Relaxed);
    }

    fn is_open(&self, diagnostic: Diagnostic) -> bool {
        self.0[diagnostic as usize].load(Relaxed)
    }

    pub(super) fn report(&self, diagnostic: Diagnostic, subject: &dyn Display) {
        if self.0[diagnostic as usize].swap(false, Relaxed) {
            report(format_args!("warning: {subject} {}", diagnostic.explanation()));
        }
        if matches!(diagnostic, Diagnostic::Utf16) {
            // The rest of that file is not UTF-8 either, and the cure is the same.
            self.watch(Diagnostic::NotUtf8, false);
        }
    }

    /// `text` starts at `offset` in its file.
    pub(super) fn raised_by(&self, text: &[u8], offset: u64) -> Vec<Diagnostic> {
        use Diagnostic::*;
        // A file of another kind explains whatever else is odd about it.
        if offset == 0
            && let Some(diagnostic) =
                [Utf16, Packed, LoneCr].into_iter().find(|&diagnostic| self.is_raised_by(diagnostic, text))
        {
            return vec![diagnostic];
        }
        let mut raised = Vec::new();
        if offset < EXAMINED_BYTES {
            let of_ascii = [Crlf, JsonEscapes, StraightApostrophe];
            raised.extend(of_ascii.into_iter().filter(|&diagnostic| self.is_raised_by(diagnostic, text)));
        }
        let beyond_ascii = [NotUtf8, Decomposed, NoBreakSpace, CurlyApostrophe];
        if beyond_ascii.into_iter().any(|diagnostic| self.is_open(diagnostic)) {
            // An accent needs the letter before it.
            let mut sample = &text[Encoding::ascii_valid_up_to(text).saturating_sub(1)..];
            if offset >= EXAMINED_BYTES && sample.len() > SAMPLE_BYTES {
                sample = &sample[..character_start(sample, SAMPLE_BYTES)];
            }
            raised
                .extend(beyond_ascii.into_iter().filter(|&diagnostic| self.is_raised_by(diagnostic, sample)));
        }
        raised
    }

    fn is_raised_by(&self, diagnostic: Diagnostic, text: &[u8]) -> bool {
        let head = &text[..text.len().min(HEAD_BYTES)];
        self.is_open(diagnostic)
            && match diagnostic {
                Diagnostic::Utf16 => is_unmarked_utf_16(head),
                Diagnostic::Packed => is_packed(head),
                Diagnostic::LoneCr => {
                    head.trim_ascii_end().contains(&b'\r') && !text.contains(&b'\n') && !head.contains(&0)
                }
                Diagnostic::Crlf => head.contains_str("\r\n"),
                Diagnostic::JsonEscapes => has_escaped_record(text),
                Diagnostic::StraightApostrophe => text.contains(&b'\''),
                Diagnostic::CurlyApostrophe => text.contains_str(CURLY_APOSTROPHE),
                Diagnostic::NotUtf8 => Encoding::utf8_valid_up_to(text) < text.len(),
                Diagnostic::Decomposed => is_decomposed(text),
                Diagnostic::NoBreakSpace => NO_BREAK_SPACES.iter().any(|space| text.contains_str(space)),
            }
    }
}

/// Says why a file that starts with `text` does not show its words, if so.
pub(super) fn unreadable_form(text: &[u8], options: &Options) -> Option<&'static str> {
    let head = &text[..text.len().min(HEAD_BYTES)];
    if options.decoding.decompresses && is_packed(head) {
        Some("is packed in a format that is not unpacked")
    } else if options.decoding.encoding.is_none() && is_unmarked_utf_16(head) {
        Some("looks like UTF-16 without a byte-order mark")
    } else {
        None
    }
}

fn is_packed(head: &[u8]) -> bool {
    OTHER_PACKINGS.iter().any(|signature| head.starts_with(signature))
}

fn is_unmarked_utf_16(head: &[u8]) -> bool {
    memchr(0, head).is_some() && (is_utf_16(head, u16::from_le_bytes) || is_utf_16(head, u16::from_be_bytes))
}

/// Whether a mark follows a letter with which it has a composed form.
fn is_decomposed(text: &[u8]) -> bool {
    let composes_at =
        |at: usize| match (bstr::decode_last_utf8(&text[..at]).0, bstr::decode_utf8(&text[at..]).0) {
            (Some(letter), Some(mark)) => CanonicalCompositionBorrowed::new().compose(letter, mark).is_some(),
            _ => false,
        };
    MARK_STARTS.iter().any(|start| memmem::find_iter(text, start).any(composes_at))
}

/// Whether the bytes are text when they are read as UTF-16, and are not when they are read one by one.
fn is_utf_16(head: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = head.as_chunks().0.iter().map(|&pair| unit(pair));
    let (mut characters, mut ascii, mut white, mut broken) = (0, 0, 0, 0);
    for decoded in char::decode_utf16(units) {
        match decoded {
            Ok(' ' | '\t' | '\n' | '\r') => white += 1,
            Ok(c) if c.is_control() => return false,
            Ok(c) => ascii += usize::from(c.is_ascii()),
            Err(_) => broken += 1,
        }
        characters += 1;
    }
    // Names that are separated by NULs, as `find -print0` writes them, are text byte by byte.
    let is_odd = |&byte: &u8| byte.is_ascii_control() && byte != 0 && !byte.is_ascii_whitespace();
    let is_other_script = white > 0 && (head.iter().any(is_odd) || !head.is_utf8());
    // The head may end inside a character.
    broken <= 1 && characters > 1 && (2 * (ascii + white) > characters || is_other_script)
}
