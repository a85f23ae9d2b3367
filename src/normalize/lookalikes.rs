//! The one-character confusables of UTS #39: characters that have the same skeleton.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use super::unicode::{Mode, is_composed, is_ignorable};

/// The pairs that hold in a text converted by `mode`.
pub(super) fn pairs(mode: Mode) -> impl Iterator<Item = (char, char)> {
    let keeping_case = Mode { ignore_case: false, ..mode };
    all_pairs().iter().copied().filter(move |&(model, member)| {
        // What normalising makes of a character mostly looks different, and would join unrelated classes.
        let form = keeping_case.form_of(member);
        let stays = form.chars().eq([member]) && keeping_case.form_of(model).chars().eq([model]);
        stays || (model.is_ascii_alphabetic() && form.chars().all(|c| c.is_alphabetic() && !c.is_ascii()))
    })
}

/// Each confusable character, after the one that it is taken for.
///
/// Pairs of small letters come first. Where case is ignored, Greek `ν` and `Ν` are one character, which
/// cannot be both `v` and `n`.
fn all_pairs() -> &'static [(char, char)] {
    static PAIRS: OnceLock<Vec<(char, char)>> = OnceLock::new();
    PAIRS.get_or_init(|| {
        let mut pairs = Vec::new();
        for group in by_skeleton().values() {
            pairs.extend(group.iter().map(|&member| (model_of(member, group), member)));
        }
        pairs.retain(|(model, member)| model != member);
        pairs.sort_by_key(|&(model, member)| (!model.is_ascii(), member.is_uppercase(), member));
        pairs
    })
}

/// The characters that have each skeleton, in order.
fn by_skeleton() -> BTreeMap<String, Vec<char>> {
    const UNUSED: GeneralCategoryGroup =
        GeneralCategoryGroup::Unassigned.union(GeneralCategoryGroup::PrivateUse);
    let mut groups: BTreeMap<String, Vec<char>> = BTreeMap::new();
    let mut skeleton = String::new();
    // The later planes hold only rare ideographs.
    for c in '\0'..='\u{2FA1F}' {
        if UNUSED.contains(CodePointMapData::<GeneralCategory>::new().get(c)) || is_ignorable(c) {
            continue;
        }
        skeleton.clear();
        skeleton.extend(unicode_security::skeleton(c.encode_utf8(&mut [0; 4])));
        if !skeleton.chars().eq([c]) {
            groups.entry(skeleton.clone()).or_default().push(c);
        }
    }
    for (skeleton, group) in &mut groups {
        if skeleton.chars().count() == 1 {
            group.extend(skeleton.chars());
            group.sort_unstable();
        }
    }
    groups
}

/// The character of `group` that `member` is taken for: an ASCII letter, if there is one.
fn model_of(member: char, group: &[char]) -> char {
    let drawbacks = |&c: &char| {
        // `I` and `l` share a skeleton, and must stay apart.
        let has_other_case = c.is_ascii_alphabetic() && c.is_uppercase() != member.is_uppercase();
        let is_normalized = c.is_ascii() || is_composed(c.encode_utf8(&mut [0; 4]));
        (!c.is_ascii(), !is_normalized, !c.is_alphabetic(), has_other_case)
    };
    group.iter().copied().min_by_key(drawbacks).unwrap_or(member)
}
