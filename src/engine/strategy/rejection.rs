//! Most short texts have no match, and setting a search up would be most of their time.

use crate::engine::index::{Layout, View};
use crate::engine::plan::Path;
use crate::engine::plan::tuning::TINY_TEXT_TESTS;
use crate::engine::prefilter::GROUP;

impl View<'_> {
    /// Whether a test that needs no working memory shows that no word is in `text`.
    #[inline(always)]
    pub(crate) fn rules_out(self, text: &[u8]) -> bool {
        let Layout::HashProbe(filters) = &self.index.layout else { return false };
        if text.len() >= GROUP {
            return false;
        }
        if let Some(shift_or) = &filters.shift_or {
            return !shift_or.may_match(text);
        }
        let Some(prefixes) = filters.prefix_view() else { return false };
        let tests = if prefixes.has_two_lengths() { 2 * text.len() } else { text.len() };
        Path::TinyText.is_taken(tests <= TINY_TEXT_TESTS) && !prefixes.may_match(text)
    }
}
