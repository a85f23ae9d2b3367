//! How a dictionary compares words and texts, worked out from its options.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::edges::Edges;
use super::list::Layout;
use super::options::Options;
use super::post_filter::EdgeMovers;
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
    /// Present where the engine can judge the edges alone, except near these characters.
    pub(super) edge_movers: Option<EdgeMovers>,
    /// The variants that a word can have.
    pub(super) variants: Variants,
    pub(super) options: Options,
    pub(super) threads: Option<NonZeroUsize>,
    /// Empty until a stream is rewritten.
    pub(super) sorted_words: PatternCache,
    pub(super) sorted_phrases: PatternCache,
}

impl Rules {
    /// The rules, and what they ask of the lists.
    pub(super) fn new(options: &Options, threads: Option<NonZeroUsize>) -> (Self, Layout) {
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

        let edge_movers = classes
            .as_ref()
            .zip(edges.as_ref())
            .map(|(classes, edges)| EdgeMovers::new(classes, &edges.boundary));
        let edge_movers = edge_movers.filter(|movers| !movers.is_empty());

        let exact = edges.as_ref().map(|edges| edges.boundary.clone()).unwrap_or_default();
        // The engine never sees skipped characters, and has one boundary for all its words.
        let lets_all_through = edges.is_some() && (form.skips_any() || variants.has_wildcards());
        let searched = match &classes {
            _ if lets_all_through => Boundary::default(),
            Some(classes) if edge_movers.is_some() => exact.after_substituting(classes.members()),
            _ => exact.clone(),
        };
        let checks_edges = lets_all_through || edge_movers.is_some() || options.domains;
        let only_classes_loosen = searched != exact && !lets_all_through && !options.domains;
        let edge_movers = edge_movers.filter(|_| only_classes_loosen && variants == Variants::PLAIN);
        let layout = if variants != Variants::PLAIN || edge_movers.is_some() {
            Layout { entries: exact, patterns: Some(searched), variants }
        } else {
            Layout { entries: searched, patterns: None, variants }
        };

        let rules = Self {
            is_plain: classes.is_none() && !checks_edges && variants == Variants::PLAIN,
            form,
            classes,
            edges,
            checks_edges,
            edge_movers,
            variants,
            options: options.clone(),
            threads,
            sorted_words: PatternCache::default(),
            sorted_phrases: PatternCache::default(),
        };
        (rules, layout)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let classes = self.classes.as_ref().map_or(0, Classes::own_bytes);
        let movers = self.edge_movers.as_ref().map_or(0, EdgeMovers::heap_bytes);
        let Options { skip, word_chars, same, .. } = &self.options;
        let listed: usize = same.iter().chain([skip, word_chars]).map(|chars| chars.len()).sum();
        size_of::<Self>()
            + listed
            + classes
            + movers
            + self.sorted_words.heap_bytes()
            + self.sorted_phrases.heap_bytes()
    }

    /// Whether a list has a set of patterns beside its entries.
    #[inline]
    pub(super) fn has_patterns(&self) -> bool {
        self.has_variants() || self.edge_movers.is_some()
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
