//! The text that a chunk needs on each side to decide on its matches, and so where a text may be cut.

use std::collections::HashSet;
use std::sync::OnceLock;

use bstr::ByteSlice;
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};
use memchr::memchr2;

use super::position::character_start;
use super::words::Lists;
use crate::Dictionary;

/// The bytes at the edges of a margin that may convert differently once it is cut from its text: a
/// character with all its marks at each edge, and the neighbour that a whole word is tested against.
const UNSURE_BYTES: usize = 1024;
/// A margin is converted in pieces of this size, until enough of it is left.
const PIECE_BYTES: usize = 32 << 10;
/// So much of a phrase's part before a space is compared with the end of a line.
const ENDING_BYTES: usize = 8;

pub(super) struct Margins {
    dictionary: Dictionary,
    pub(super) margin: Margin,
    /// A match, or what decides on one, may lie on both sides of a line end.
    pub(super) crosses_lines: bool,
    /// Any run of white space, line ends included, is compared as one space.
    pub(super) collapses_spaces: bool,
    skips_line_ends: bool,
    /// Some word starts with a character that can belong to the one before it.
    pub(super) starts_with_mark: bool,
    /// How the parts of phrases end that a space follows.
    endings: OnceLock<HashSet<Vec<u8>>>,
}

/// How much text on each side of a chunk decides on its matches.
#[derive(Clone, Copy)]
pub(super) enum Margin {
    Bytes(usize),
    /// Any amount of text may be dropped before it is compared, so what is left of it counts.
    KeyBytes(usize),
}

impl Margins {
    pub(super) fn new(dictionary: Dictionary, lists: &Lists) -> Self {
        let overlap = dictionary.snapshot().overlap();
        let options = dictionary.options();
        let normalizes = options.normalize || options.ignore_accents;
        // In a class with white space, any other character may stand for a line end.
        let can_be_line_end =
            |chars: &str| chars.contains(['\n', '\r']) || (normalizes && chars.contains(char::is_whitespace));
        let skips_line_ends =
            can_be_line_end(&options.skip) || options.same.iter().any(|class| can_be_line_end(class));
        let mut margins = Self {
            dictionary,
            margin: Margin::Bytes(0),
            crosses_lines: skips_line_ends,
            collapses_spaces: normalizes,
            skips_line_ends,
            starts_with_mark: false,
            endings: OnceLock::new(),
        };
        if let Some(overlap) = overlap {
            margins.margin = Margin::Bytes(overlap.before.max(overlap.after));
            margins.crosses_lines |= lists.entries().any(|word| memchr2(b'\n', b'\r', word).is_some());
            return margins;
        }
        let mut longest = 0;
        for word in lists.entries() {
            let key = margins.dictionary.pattern(word);
            longest = longest.max(key.len());
            margins.crosses_lines |=
                memchr2(b'\n', b'\r', &key).is_some() || (normalizes && key.contains(&b' '));
            margins.starts_with_mark |= normalizes && key.chars().next().is_some_and(|c| !is_base(c));
        }
        margins.margin = Margin::KeyBytes(longest + UNSURE_BYTES);
        margins
    }

    /// A text in the form in which it is compared.
    pub(super) fn convert(&self, text: &[u8]) -> Vec<u8> {
        self.dictionary.convert(text)
    }

    /// The last offset, more than `after`, that has a whole margin behind it in `text`.
    pub(super) fn last_cut(&self, text: &[u8], after: usize) -> Option<usize> {
        let (Margin::Bytes(least) | Margin::KeyBytes(least)) = self.margin;
        // Moving to the start of a character takes up to three bytes off.
        let mut width = least + 3;
        loop {
            let cut = character_start(text, text.len().checked_sub(width).filter(|&cut| cut > after)?);
            if self.is_margin(&text[cut..]) {
                return Some(cut);
            }
            width += width / 2;
        }
    }

    /// Where the margin before `cut` starts. `text` starts with a margin, or where its file does.
    pub(super) fn margin_before(&self, text: &[u8], cut: usize) -> usize {
        let (Margin::Bytes(least) | Margin::KeyBytes(least)) = self.margin;
        let mut width = least + 3;
        while width < cut {
            let start = character_start(text, cut - width);
            let margin = &text[start..cut];
            let head = &margin[..character_start(margin, margin.len() / 8)];
            // A long run of marks is converted in groups, which are counted from the run's start.
            if self.is_margin(margin) && (!self.starts_with_mark || head.chars().any(is_base)) {
                return start;
            }
            width += width / 2;
        }
        0
    }

    fn is_margin(&self, text: &[u8]) -> bool {
        let least = match self.margin {
            Margin::Bytes(least) => return text.len() >= least,
            Margin::KeyBytes(least) => least,
        };
        let (mut rest, mut counted) = (text, 0);
        // The key's last bytes are converted again with the next piece, which may join them.
        let mut open = Vec::new();
        while !rest.is_empty() && counted + open.len() < least {
            let (piece, later) = rest.split_at(character_start(rest, rest.len().min(PIECE_BYTES)));
            open.extend_from_slice(piece);
            open = self.convert(&open);
            let closed = character_start(&open, open.len().saturating_sub(UNSURE_BYTES / 4));
            open.drain(..closed);
            counted += closed;
            rest = later;
        }
        counted + open.len() >= least
    }

    /// Whether nothing can reach over the line end that `text` ends with, whatever follows. That lets a
    /// slow writer's line be answered before the next one comes.
    pub(super) fn stops_at_end_of(&self, text: &[u8]) -> bool {
        /// More than a character with all its marks.
        const TAIL_BYTES: usize = 512;
        if !self.collapses_spaces || self.skips_line_ends {
            return false;
        }
        let start = character_start(text, text.len().saturating_sub(TAIL_BYTES));
        let key = self.convert(&text[start..]);
        let line = key.trim_ascii_end();
        if start > 0 && line.len() < TAIL_BYTES / 4 {
            return false;
        }
        let endings = self.endings.get_or_init(|| self.find_endings());
        !endings.contains(&b""[..])
            && (1..=ENDING_BYTES.min(line.len())).all(|len| !endings.contains(&line[line.len() - len..]))
    }

    fn find_endings(&self) -> HashSet<Vec<u8>> {
        let mut endings = HashSet::new();
        for (word, _) in self.dictionary.words().chain(self.dictionary.allowed()) {
            let key = self.dictionary.pattern(&word);
            for space in memchr::memchr_iter(b' ', &key) {
                endings.insert(key[space.saturating_sub(ENDING_BYTES)..space].to_vec());
            }
        }
        endings
    }
}

/// Whether `c` surely does not join the character before it, as marks and Hangul vowels do.
fn is_base(c: char) -> bool {
    const JOINING: GeneralCategoryGroup = GeneralCategoryGroup::Mark
        .union(GeneralCategoryGroup::Format)
        .union(GeneralCategoryGroup::ModifierLetter)
        .union(GeneralCategoryGroup::Unassigned);
    let is_jamo = matches!(c, '\u{1100}'..='\u{11FF}' | '\u{3130}'..='\u{318F}' | '\u{FFA0}'..='\u{FFDC}');
    c.is_ascii() || !(is_jamo || JOINING.contains(CodePointMapData::<GeneralCategory>::new().get(c)))
}
