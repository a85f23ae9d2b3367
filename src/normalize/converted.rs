//! A text in the form in which it is matched, converted as it arrives.

use super::block::BLOCK;
use super::cluster::{Clusters, MOST_CHARS};
use super::conversion::Conversion;
use super::form::Form;
use super::offset_map::OffsetMap;
use super::output::Output;
use super::short;
use crate::Error;
use crate::engine::Padded;
use crate::engine::incomplete_tail;

/// This many more bytes end any cluster.
const CLUSTER_BYTES: usize = 4 * (MOST_CHARS + 1);
/// A long word is converted in pieces, so that its memory is asked for as it is needed.
const KEY_PIECE: usize = 4 << 10;

/// The latest part of a converted text. Where the chunks were cut does not show in it.
#[derive(Default)]
pub(crate) struct Converted {
    out: Output,
    /// Original bytes that wait, since the next ones may change them.
    held: Vec<u8>,
    clusters: Clusters,
    short: Option<Box<short::Room>>,
}

#[inline(always)]
fn convert_short<'a>(form: &Form, text: &[u8], room: &'a mut Option<Box<short::Room>>) -> Option<Padded<'a>> {
    if form.skips_any() {
        return None;
    }
    short::convert(form.mode, text, room.get_or_insert_with(bytemuck::zeroed_box))
}

impl Converted {
    /// Starts a text.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.restart_at(0);
    }

    /// Goes on at `offset` of a text that needs no conversion.
    #[inline]
    pub(crate) fn restart_at(&mut self, offset: usize) {
        self.out.bytes.clear();
        self.out.base = offset;
        self.out.offsets.clear();
        self.held.clear();
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.out.bytes
    }

    /// The offset of `bytes` in the whole converted text.
    #[inline]
    pub(crate) fn base(&self) -> usize {
        self.out.base
    }

    #[inline]
    pub(crate) fn offsets(&self) -> &OffsetMap {
        &self.out.offsets
    }

    #[inline]
    pub(crate) fn heap_bytes(&self) -> usize {
        self.out.bytes.capacity() + self.held.capacity() + self.out.offsets.heap_bytes()
    }

    /// Drops the first `len` bytes, which are not all.
    pub(crate) fn drop_front(&mut self, len: usize) {
        self.out.bytes.drain(..len);
        self.out.base += len;
        self.out.offsets.forget_before(self.out.base);
    }

    /// All of `text`, converted, if it is short and ordinary and keeps its offsets.
    #[inline(always)]
    pub(crate) fn quickly<'a>(&'a mut self, form: &Form, text: &'a [u8]) -> Option<Padded<'a>> {
        if form.is_exact() {
            return Some(Padded::bare(text));
        }
        convert_short(form, text, &mut self.short)
    }

    /// Takes the next chunk.
    pub(crate) fn push(&mut self, form: &Form, mut text: &[u8], is_last: bool) {
        if form.is_exact() {
            return self.out.bytes.extend_from_slice(text);
        }
        if !self.held.is_empty() {
            let Some(rest) = self.release(form, text, is_last) else { return };
            text = rest;
        }
        let done = self.convert(form, text, is_last);
        if done < text.len() {
            self.held.extend_from_slice(&text[done..]);
        }
    }

    /// Converts the held bytes with the start of `text`, and returns the rest of it if there is more.
    fn release<'t>(&mut self, form: &Form, text: &'t [u8], is_last: bool) -> Option<&'t [u8]> {
        let mut joined = std::mem::take(&mut self.held);
        let (held, is_all) = (joined.len(), text.len() <= 2 * CLUSTER_BYTES);
        joined.extend_from_slice(&text[..text.len().min(2 * CLUSTER_BYTES)]);
        let done = self.convert(form, &joined, is_last && is_all);
        joined.drain(..if is_all { done } else { joined.len() });
        self.held = joined;
        (!is_all).then(|| &text[done - held..])
    }

    #[inline]
    fn convert(&mut self, form: &Form, text: &[u8], is_last: bool) -> usize {
        let text = if is_last { text } else { &text[..text.len() - incomplete_tail(text)] };
        Conversion { form, text, is_last, clusters: &mut self.clusters, out: &mut self.out }.run()
    }

    /// `word` as it is matched.
    #[inline]
    pub(crate) fn key<'a>(&'a mut self, form: &Form, word: &'a [u8]) -> Result<&'a [u8], Error> {
        if form.is_exact() {
            return Ok(word);
        }
        if convert_short(form, word, &mut self.short).is_some() {
            return Ok(&self.short.as_ref().expect("the word was written there")[..word.len()]);
        }
        self.clear();
        let mut rest = word;
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rest.len().min(KEY_PIECE));
            let bytes = form.growth() * (self.held.len() + piece.len()) + BLOCK;
            self.out.bytes.try_reserve(bytes).map_err(|_| Error::OutOfMemory { bytes })?;
            self.out.offsets.clear();
            self.push(form, piece, later.is_empty());
            rest = later;
        }
        Ok(self.bytes())
    }
}
