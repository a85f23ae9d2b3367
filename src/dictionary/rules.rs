//! How a dictionary compares words and texts, worked out from its options.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::edges::Edges;
use super::options::Options;
use super::rewrite::PatternCache;
use super::variant::Variants;
use crate::engine::Boundary;
use crate::normalize::{Classes, Form};

/// What a dictionary shares with its snapshots.
// The alignment keeps what queries read off the cache line of the reference count.
#[repr(align(64))]
pub(super) struct Rules {
    pub(super) form: Form,
    /// The engine's matches in the converted text are the answer, and a word's key is its converted form.
    pub(super) is_plain: bool,
    pub(super) classes: Option<Arc<Classes>>,
    /// Present for whole words and for domains.
    pub(super) edges: Option<Edges>,
    /// The engine cannot judge the edges alone, and lets more through.
    pub(super) checks_edges: bool,
    /// The variants that a word can have.
    pub(super) variants: Variants,
    pub(super) options: Options,
    pub(super) threads: Option<NonZeroUsize>,
    /// Empty until a stream is rewritten.
    pub(super) sorted_words: PatternCache,
    pub(super) sorted_phrases: PatternCache,
}

impl Rules {
    /// The rules, and the boundary for the engine to apply.
    pub(super) fn new(options: &Options, threads: Option<NonZeroUsize>) -> (Self, Boundary) {
        let classes = Classes::new(options.mode(), &options.fold, &options.same);
        let mut form = Form::new(options.mode(), &options.skip);
        if let Some(classes) = &classes {
            // Otherwise a word would lose its `-`, and a text keep the dash that stands for it.
            form = Form::new(options.mode(), &(classes.signs_like(form.skipped()) + &options.skip));
        }
        let variants = Variants::possible(
            options.wildcards && options.has_boundaries(),
            options.acronyms && options.ignore_case,
        );
        let edges = options
            .has_boundaries()
            .then(|| Edges::new(form.with_forms(&options.word_chars), options.domains));

        let (boundary, checks_edges) = match &edges {
            None => (Boundary::default(), false),
            // The engine never sees skipped characters, and has one boundary for all its words.
            Some(_) if form.skips_any() || variants.has_wildcards() => (Boundary::default(), true),
            Some(edges) => {
                let pairs = classes.as_ref().map_or(&[][..], |classes| classes.members());
                let moves_edges = pairs.iter().any(|&(a, b)| !edges.boundary.treats_alike(a, b));
                (edges.boundary.after_substituting(pairs), moves_edges || options.domains)
            }
        };
        let is_plain = classes.is_none() && !checks_edges && variants == Variants::PLAIN;
        let (sorted_words, sorted_phrases) = Default::default();
        let options = options.clone();
        let rules = Self {
            form,
            is_plain,
            classes,
            edges,
            checks_edges,
            variants,
            options,
            threads,
            sorted_words,
            sorted_phrases,
        };
        (rules, boundary)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let classes = self.classes.as_ref().map_or(0, Classes::own_bytes);
        size_of::<Self>() + classes + self.sorted_words.heap_bytes() + self.sorted_phrases.heap_bytes()
    }

    /// Whether every match is, byte for byte, its word as it was added.
    #[inline]
    pub(super) fn is_exact(&self) -> bool {
        self.form.is_exact() && self.is_plain
    }

    /// Whether several words can share one pattern.
    #[inline]
    pub(super) fn has_variants(&self) -> bool {
        self.variants != Variants::PLAIN
    }

    /// Whether the engine's matches are only candidates, even without allowed phrases.
    #[inline]
    pub(super) fn checks_matches(&self) -> bool {
        self.checks_edges || self.has_variants()
    }

    /// The most bytes of converted text that a pattern of `len` bytes can match.
    #[inline]
    pub(super) fn longest_match(&self, len: usize) -> usize {
        self.classes.as_ref().map_or(len, |classes| classes.shrinkage() * len)
    }
}
