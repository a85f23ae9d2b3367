//! The careful path: converts one character together with the marks on it.

use super::char_form::CharForm;
use super::form::Form;
use super::output::Output;
use super::unicode::is_composed;
use crate::engine::first_char;

/// A longer run of marks is cut, which bounds time and memory. Unicode's stream-safe format allows 30.
pub(super) const MOST_CHARS: usize = 32;

/// Working memory.
#[derive(Default)]
pub(super) struct Clusters {
    /// The form of a whole cluster, and of one of its characters.
    whole: String,
    part: Part,
}

impl Clusters {
    /// Converts the cluster of `first`, the character that `text` starts with, and returns its length.
    /// Does nothing if the text that is still to come could add to it.
    pub(super) fn convert(
        &mut self,
        form: &Form,
        first: char,
        text: &[u8],
        is_last: bool,
        out: &mut Output,
    ) -> Option<usize> {
        let mut len = first.len_utf8();
        if form.skips(first) {
            out.skip(len, first);
            return Some(len);
        }
        let mut has_marks = false;
        if takes_marks(form, first) {
            for _ in 1..MOST_CHARS {
                if len == text.len() && !is_last {
                    return None;
                }
                let Some(next) = first_char(&text[len..]) else { break };
                let char_form = CharForm::of(next, form.mode);
                if !char_form.follows() || form.skips(next) {
                    break;
                }
                has_marks |= !char_form.is_ignorable();
                len += next.len_utf8();
            }
        }

        let cluster = &text[..len];
        if has_marks && self.marks_interact(form, cluster) {
            out.emit(form, cluster, self.whole.as_bytes());
        } else {
            for (c, original) in chars(cluster) {
                out.emit(form, original, self.part.form_of(form, c));
            }
        }
        Some(len)
    }

    /// Whether the cluster's form, which is left in `whole`, is more than its characters' forms in a row.
    /// A dropped accent counts as such, so that a match covers it.
    fn marks_interact(&mut self, form: &Form, cluster: &[u8]) -> bool {
        let text = str::from_utf8(cluster).expect("a cluster is whole characters");
        // Indic, Thai and Arabic text is full of marks that are in order already.
        if !text.chars().any(|c| CharForm::of(c, form.mode).is_changed()) && is_composed(text) {
            return false;
        }
        self.whole.clear();
        form.mode.write(text, &mut self.whole);
        let mut rest = self.whole.as_bytes();
        for (c, _) in chars(cluster) {
            let alone = self.part.form_of(form, c);
            match rest.strip_prefix(alone) {
                Some(later) if !alone.is_empty() || CharForm::of(c, form.mode).is_ignorable() => rest = later,
                _ => return true,
            }
        }
        !rest.is_empty()
    }
}

/// Whether the marks after `c`, which is not skipped, are converted with it.
#[inline]
pub(super) fn takes_marks(form: &Form, c: char) -> bool {
    form.mode.normalizes() && !c.is_whitespace()
}

/// Holds one character's form.
#[derive(Default)]
struct Part {
    short: [u8; 8],
    long: String,
}

impl Part {
    #[inline]
    fn form_of(&mut self, form: &Form, c: char) -> &[u8] {
        CharForm::of(c, form.mode).form(&mut self.short).unwrap_or_else(|| {
            self.long.clear();
            form.mode.write(c.encode_utf8(&mut [0; 4]), &mut self.long);
            self.long.as_bytes()
        })
    }
}

/// Each character with its bytes.
#[inline]
fn chars(mut text: &[u8]) -> impl Iterator<Item = (char, &[u8])> {
    std::iter::from_fn(move || {
        let c = first_char(text)?;
        Some((c, text.split_off(..c.len_utf8())?))
    })
}
