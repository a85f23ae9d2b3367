//! The options that decide in which form words and texts are compared.

use super::char_form::CharForm;
use super::unicode::Mode;

#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub(super) mode: Mode,
    is_exact: bool,
    /// The characters to pass over, as they were listed and as they are matched. Sorted.
    skipped: Vec<char>,
    /// The bytes that those start with.
    pub(super) skipped_leads: Vec<u8>,
}

impl Form {
    pub(crate) fn new(mode: Mode, skip: &str) -> Self {
        let mut skipped = with_forms(mode, skip);
        skipped.sort_unstable();
        skipped.dedup();
        let mut skipped_leads = Vec::new();
        for c in &skipped {
            skipped_leads.push(c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        }
        skipped_leads.dedup();
        Self { mode, is_exact: mode == Mode::default() && skipped.is_empty(), skipped, skipped_leads }
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    /// Whether texts are compared byte for byte.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        self.is_exact
    }

    #[inline]
    pub(crate) fn skips_any(&self) -> bool {
        !self.skipped.is_empty()
    }

    #[inline]
    pub(crate) fn skips(&self, c: char) -> bool {
        self.skipped.binary_search(&c).is_ok()
    }

    pub(crate) fn skipped(&self) -> &[char] {
        &self.skipped
    }

    /// The characters of `listed`, and those that they are matched as.
    pub(crate) fn with_forms(&self, listed: &str) -> Vec<char> {
        with_forms(self.mode, listed)
    }

    /// Whether the conversion from some character of `text` on is the same whatever comes before it.
    pub(crate) fn starts_afresh_in(&self, text: &[u8]) -> bool {
        let mut chars = text.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        !self.mode.normalizes() || chars.any(|c| !CharForm::of(c, self.mode).follows())
    }

    /// The most bytes that one byte can become.
    pub(super) fn growth(&self) -> usize {
        // U+FDFA, of three bytes, stands for a phrase of 33.
        if self.mode.normalizes() { 11 } else { 2 }
    }
}

fn with_forms(mode: Mode, listed: &str) -> Vec<char> {
    let mut all = Vec::new();
    for c in listed.chars() {
        all.push(c);
        let form = mode.form_of(c);
        // Listing a line end does not list the space, nor an ellipsis the full stop.
        if form != " " && form.chars().count() == 1 {
            all.extend(form.chars());
        }
    }
    all
}
