//! Short queries share one block, so that their cache misses overlap as those of a long one do.

use super::blocks::BandedScan;
use super::filtering::ScanBlock;
use crate::engine::index::Index;
use crate::engine::plan::Path;
use crate::engine::plan::tuning::PACKED_TEXT_BYTES;
use crate::engine::strategy::progress::Progress;
use crate::engine::strategy::query::Found;
use crate::engine::text::{PADDING, Padded};
use crate::engine::words::Version;

const PACK_BYTES: usize = 4096;

#[derive(Clone, Copy)]
struct Packed {
    /// Where the query's text ends.
    end: u32,
    version: Version,
}

/// Texts joined by line ends, for a dictionary whose words hold none.
pub(crate) struct Pack {
    texts: Box<[u8; PACK_BYTES + PADDING]>,
    len: usize,
    queries: Vec<Packed>,
}

impl Default for Pack {
    fn default() -> Self {
        Self { texts: bytemuck::zeroed_box(), len: 0, queries: Vec::new() }
    }
}

impl Pack {
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        self.queries.clear();
    }

    /// Returns whether the text was taken.
    #[inline]
    pub(crate) fn push(&mut self, text: &[u8], version: Version) -> bool {
        let end = self.len + text.len();
        let fits = end < PACK_BYTES && Path::Packing.is_taken(text.len() <= PACKED_TEXT_BYTES);
        if fits {
            self.texts[self.len..end].copy_from_slice(text);
            self.texts[end] = b'\n';
            self.queries.push(Packed { end: end as u32, version });
            self.len = end + 1;
        }
        fits
    }

    pub(in crate::engine::strategy) fn bytes(&self) -> usize {
        self.len
    }

    /// Returns false, without any call of `answer`, if the table runs over its budget.
    pub(in crate::engine::strategy) fn search(
        &self,
        index: &Index,
        banded: &mut BandedScan,
        progress: &mut Progress,
        mut answer: impl FnMut(Padded<'_>, &[Found]),
    ) -> bool {
        let records = index.words.view();
        let text = Padded::new(&self.texts[..], self.len);
        progress.budget.begin(index.settings.engine, text.len());
        let block = ScanBlock { text, starts: text.len(), reported: None };
        if banded.walk.block(index, block, &mut progress.budget).is_err() {
            return false;
        }
        banded.walk.sort();
        let mut hits = banded.walk.hits.iter().peekable();
        for &Packed { end, version } in &self.queries {
            progress.seen.reset(&index.words);
            banded.found.clear();
            while let Some(hit) = hits.next_if(|hit| hit.start < end) {
                let Some(word) = progress.budget.live_record(records, hit.word, version) else { continue };
                if progress.seen.insert(word) {
                    banded.found.push(Found {
                        start: hit.start as usize,
                        len: records.len(word) as u32,
                        word,
                    });
                }
            }
            answer(text, &banded.found);
        }
        true
    }
}
