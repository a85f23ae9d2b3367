//! Classes of characters that match one another. Each member is matched as one representative.
//!
//! Classes apply to a text that is already converted, so they never part what case or normalising joins.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use super::fold::{self, Fold};
use super::member_prefilter::MemberPrefilter;
use super::unicode::Mode;

const PAGE_CHARS: usize = 64;

pub(crate) struct Classes {
    /// A two-level table of the representatives. The first page is empty.
    page_numbers: Vec<u16>,
    pages: Vec<[Option<char>; PAGE_CHARS]>,
    /// What each ASCII character is matched as.
    pub(super) ascii: [u8; 128],
    /// Each member that is not a representative, with its representative.
    members: Vec<(char, char)>,
    pub(super) prefilter: MemberPrefilter,
    shrinkage: usize,
}

impl Classes {
    /// `None` if no two characters become equal.
    pub(crate) fn new(mode: Mode, folds: &BTreeSet<Fold>, same: &[String]) -> Option<Arc<Self>> {
        const SETS: usize = 1 << Fold::ALL.len();
        // The look-alikes take milliseconds and some 100 KB, and a server may have thousands of dictionaries.
        static READY: [[OnceLock<Option<Arc<Classes>>>; SETS]; Mode::COUNT] =
            [const { [const { OnceLock::new() }; SETS] }; Mode::COUNT];
        if !same.is_empty() {
            return Self::build(mode, folds, same);
        }
        let set: usize = folds.iter().map(|&fold| 1 << fold as usize).sum();
        READY[mode.number()][set].get_or_init(|| Self::build(mode, folds, &[])).clone()
    }

    fn build(mode: Mode, folds: &BTreeSet<Fold>, same: &[String]) -> Option<Arc<Self>> {
        let mut sets = DisjointSets::default();
        for (a, b) in fold::pairs(mode, folds) {
            if let (Some(a), Some(b)) = (single_form(mode, a), single_form(mode, b))
                && !(sets.find(a).is_ascii_alphabetic() && sets.find(b).is_ascii_alphabetic())
            {
                sets.join(a, b);
            }
        }
        for class in same {
            let forms: String = class.chars().filter_map(|c| single_form(mode, c)).collect();
            for (a, b) in fold::pairs_of_class(&forms) {
                sets.join(a, b);
            }
        }
        let members = sets.into_members();
        (!members.is_empty()).then(|| Arc::new(Self::of_members(members)))
    }

    fn of_members(members: Vec<(char, char)>) -> Self {
        let (mut page_numbers, mut pages) = (Vec::new(), vec![[None; PAGE_CHARS]]);
        let mut ascii = std::array::from_fn(|byte| byte as u8);
        let mut shrinkage = 1;
        for &(member, representative) in &members {
            let page = member as usize / PAGE_CHARS;
            if page >= page_numbers.len() {
                page_numbers.resize(page, 0);
                page_numbers.push(pages.len() as u16);
                pages.push([None; PAGE_CHARS]);
            }
            pages[usize::from(page_numbers[page])][member as usize % PAGE_CHARS] = Some(representative);
            if member.is_ascii() {
                ascii[member as usize] = representative as u8;
            }
            shrinkage = member.len_utf8().div_ceil(representative.len_utf8()).max(shrinkage);
        }
        page_numbers.shrink_to_fit();
        pages.shrink_to_fit();
        let prefilter = MemberPrefilter::new(members.iter().map(|&(member, _)| member));
        Self { page_numbers, pages, ascii, members, prefilter, shrinkage }
    }

    /// What `c` is matched as, if that is another character. It is never longer.
    #[inline(always)]
    pub(crate) fn representative(&self, c: char) -> Option<char> {
        let page = *self.page_numbers.get(c as usize / PAGE_CHARS)?;
        self.pages[usize::from(page)][c as usize % PAGE_CHARS]
    }

    /// Each character that is matched as another, with that one.
    pub(crate) fn members(&self) -> &[(char, char)] {
        &self.members
    }

    /// No member is more than this many times as long as its representative.
    pub(crate) fn shrinkage(&self) -> usize {
        self.shrinkage
    }

    /// The characters that share a class of signs with one of `listed`. Letters and digits take no sign with
    /// them, nor the other way round.
    pub(crate) fn signs_like(&self, listed: &[char]) -> String {
        let mut classes: BTreeSet<char> =
            listed.iter().map(|&c| self.representative(c).unwrap_or(c)).collect();
        classes.retain(|representative| !representative.is_alphanumeric());
        let members = self.members.iter().filter(|(_, representative)| classes.contains(representative));
        members.map(|&(member, _)| member).chain(classes.iter().copied()).collect()
    }

    /// The memory that no other dictionary shares.
    pub(crate) fn own_bytes(self: &Arc<Self>) -> usize {
        if Arc::strong_count(self) > 1 {
            return 0;
        }
        size_of::<Self>()
            + size_of_val(&self.page_numbers[..])
            + size_of_val(&self.pages[..])
            + size_of_val(&self.members[..])
    }
}

/// What `c` becomes, if that is one character.
fn single_form(mode: Mode, c: char) -> Option<char> {
    mode.form_of(c).parse().ok()
}

/// Union-find, with each set's representative as its root.
#[derive(Default)]
struct DisjointSets {
    parents: BTreeMap<char, char>,
}

impl DisjointSets {
    fn find(&mut self, c: char) -> char {
        let mut root = c;
        while let Some(&parent) = self.parents.get(&root) {
            root = parent;
        }
        let mut on_path = c;
        while on_path != root {
            on_path = self.parents.insert(on_path, root).unwrap_or(root);
        }
        root
    }

    fn join(&mut self, a: char, b: char) {
        let mut roots = [self.find(a), self.find(b)];
        // Most of a text then stays as it is, and none of it grows.
        roots.sort_by_key(|&c| (!c.is_ascii_alphabetic(), !c.is_ascii_digit(), c));
        if roots[0] != roots[1] {
            self.parents.insert(roots[1], roots[0]);
        }
    }

    /// Each character that is not a root, in order, with its root.
    fn into_members(mut self) -> Vec<(char, char)> {
        let members = Vec::from_iter(self.parents.keys().copied());
        members.into_iter().map(|member| (member, self.find(member))).collect()
    }
}
