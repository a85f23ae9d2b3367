//! The prefilters of one generation, as its plan combines them.

use crate::Kernel;
use crate::engine::plan::{PassPlan, Path};
use crate::engine::prefilter::{
    Bloom, Buckets, ByteClasses, LengthFilter, MAX_TEDDY_WORDS, Prefilter, PrefixFilter, PrefixView, ShiftOr,
    Supported, Teddy,
};
use crate::engine::text::Padded;

/// The filters for the words of a range of lengths: one pass over a text.
pub(crate) struct ScanPass {
    pub(crate) plan: PassPlan,
    pub(crate) teddy: Teddy,
    pub(crate) bloom: Bloom,
}

impl ScanPass {
    /// The cheapest prefilter for the words in `buckets`, or `None` if there are none.
    #[inline]
    pub(crate) fn prefilter(&self, cpu: Supported, buckets: Buckets) -> Option<Prefilter<'_>> {
        let count = self.teddy.count();
        if count == 0 || buckets == Buckets::NONE {
            return None;
        }
        if count == 1 && Path::RareBytes.is_taken(cpu.kernel() != Kernel::Portable) {
            return Some(Prefilter::RareBytes(self.teddy.first()));
        }
        if count <= MAX_TEDDY_WORDS {
            let banks = self.plan.teddy_banks(self.teddy.patterns());
            if Path::Teddy.is_taken(banks.is_some()) {
                return Some(Prefilter::Teddy { teddy: &self.teddy, banks: banks.unwrap_or(1), buckets });
            }
        }
        Some(Prefilter::Bloom(self.bloom.view()))
    }
}

/// How the table is entered, which decides the strategy.
pub(crate) enum Layout {
    /// By whole words, after these filters have named their starts and lengths.
    HashProbe(Box<ProbeFilters>),
    /// By the first bytes of words, with a band of the table for each pass.
    BandedScan,
}

/// What the words look like, for the hash probe.
pub(crate) struct ProbeFilters {
    pub(crate) shift_or: Option<Box<ShiftOr>>,
    pub(crate) classes: ByteClasses,
    pub(crate) prefixes: Option<PrefixFilter>,
    pub(crate) lengths: LengthFilter,
    /// The estimate for a byte of text. It is infinite if there are no passes.
    pub(crate) passes_cost: f64,
}

impl ProbeFilters {
    #[inline(always)]
    pub(crate) fn prefix_view(&self) -> Option<PrefixView<'_>> {
        self.prefixes.as_ref()?.view()
    }

    #[inline]
    pub(super) fn prefetch(&self, key: Padded<'_>) {
        if let Some(prefixes) = &self.prefixes {
            prefixes.prefetch(key);
        }
        self.lengths.prefetch(key);
    }

    #[inline]
    pub(super) fn insert(&self, key: Padded<'_>) {
        if let Some(shift_or) = &self.shift_or {
            shift_or.insert(key.bytes());
        }
        self.classes.insert(key.bytes());
        if let Some(prefixes) = &self.prefixes {
            prefixes.insert(key);
        }
        self.lengths.insert(key);
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.shift_or.as_deref().map_or(0, size_of_val)
            + self.prefixes.as_ref().map_or(0, PrefixFilter::heap_bytes)
            + self.lengths.heap_bytes()
    }
}
