//! Converts words and texts to the form in which they are compared: case folding, Unicode normalisation,
//! skipped characters and classes, with a map from the converted offsets back to the original ones.

mod block;
mod char_form;
mod classes;
mod cluster;
mod conversion;
mod converted;
mod fold;
mod form;
mod letter_case;
mod lookalikes;
mod member_prefilter;
mod offset_map;
mod output;
mod short;
mod simd;
mod substitution;
mod unicode;

pub(crate) use classes::Classes;
pub(crate) use converted::Converted;
pub use fold::Fold;
pub(crate) use form::Form;
pub(crate) use letter_case::{CaseHistory, LetterCase, is_acronym};
pub(crate) use member_prefilter::MemberPrefilter;
pub(crate) use offset_map::{Cursor, OffsetMap};
pub(crate) use substitution::Substitution;
pub(crate) use unicode::{Mode, Normalization};
