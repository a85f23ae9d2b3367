//! Short queries share one block, so that their cache misses overlap as those of a long one do.

use super::{Block, Budget, Found, Searcher};
use crate::engine::index::{Engine, Index};
use crate::engine::text::Padded;
use crate::engine::words::Version;

/// A longer text fills the processor's queues by itself.
const SHORT: usize = 1024;
const PACK_BYTES: usize = 4096;

/// Texts joined by line ends, for a dictionary whose words hold none.
#[derive(Default)]
pub(crate) struct Pack {
    texts: Vec<u8>,
    /// Where each text ends, and its query's version.
    queries: Vec<(u32, Version)>,
}

impl Pack {
    pub(crate) fn clear(&mut self) {
        self.texts.clear();
        self.queries.clear();
    }

    /// Returns whether the text was taken.
    #[inline]
    pub(crate) fn push(&mut self, text: Padded<'_>, version: Version) -> bool {
        let fits = text.len() <= SHORT && self.texts.len() + text.len() < PACK_BYTES;
        if fits {
            self.texts.extend_from_slice(text.bytes());
            self.queries.push((self.texts.len() as u32, version));
            self.texts.push(b'\n');
        }
        fits
    }
}

impl Searcher {
    /// Calls `answer` for each query with the packed text and the first occurrence of each word. Returns
    /// false, without any call, if the queries have to be searched one by one.
    pub(crate) fn search_pack(
        &mut self,
        index: &Index,
        pack: &mut Pack,
        mut answer: impl FnMut(Padded<'_>, &[Found]),
    ) -> bool {
        debug_assert!(!index.settings.boundary.is_whole_words());
        let (engine, records) = (index.settings.engine, index.words.view());
        Padded::scope(&mut pack.texts, |text| {
            let mut budget = Budget::new(engine, text.len());
            let block = Block { text, starts: text.len(), known: None };
            if engine == Engine::Automaton || self.walk.block(index, block, &mut budget).is_err() {
                return false;
            }
            self.walk.sort();
            let mut hits = self.walk.hits.iter().peekable();
            for &(end, version) in &pack.queries {
                self.seen.reset(&index.words);
                self.found.clear();
                while let Some(hit) = hits.next_if(|hit| hit.start < end) {
                    if let Some(word) =
                        records.live_at(hit.word, version).filter(|&word| self.seen.insert(word))
                    {
                        self.found.push(Found {
                            start: hit.start as usize,
                            len: records.len(word) as u32,
                            word,
                        });
                    }
                }
                answer(text, &self.found);
            }
            true
        })
    }
}
