//! One text that is rewritten while it arrives. The library decides what to hold back.

use pyo3::prelude::*;
use wordsieve::{Part, Rewriter, Splitter, Unit};

use crate::matches::Match;
use crate::objects::MatchBuffer;
use crate::rewrite::{Fixed, Varying};
use crate::store::{Hit, ReaderId, Store};
use crate::text::{Text, TextType};
use crate::workers::SHORT_BYTES;

/// The library's part, which needs no GIL.
enum Searcher {
    Fixed(Rewriter<'static>),
    Varying(Splitter),
}

pub struct Stream {
    pub text_type: TextType,
    /// `None` once the text has ended.
    searcher: Option<Searcher>,
    /// Keeps the values of the stream's first moment, if the replacement needs them.
    reader: Option<ReaderId>,
    safe: SafeText,
    /// The Python index at which the safe text starts.
    safe_start: usize,
}

/// Text that later chunks cannot change. It stays until it is returned, so a failed replacement loses nothing.
#[derive(Default)]
struct SafeText {
    bytes: Vec<u8>,
    /// The matches that are still to be replaced, with their ranges in `bytes`.
    hits: Vec<Hit>,
}

impl SafeText {
    fn push(&mut self, part: Part<'_>) {
        match part {
            Part::Text(text) => self.bytes.extend_from_slice(text),
            Part::Match(found, text) => {
                let mut hit = Hit::from(found);
                hit.range = self.bytes.len()..self.bytes.len() + text.len();
                self.hits.push(hit);
                self.bytes.extend_from_slice(text);
            }
        }
    }
}

impl Stream {
    /// Without a `fixed` rewrite, matches are left for the replacement that `take_safe_text` is given.
    pub fn open(py: Python<'_>, store: &Store, text_type: TextType, fixed: Option<Fixed>) -> PyResult<Self> {
        let words = store.snapshot(py, text_type)?;
        let (searcher, reader) = match fixed {
            Some(fixed) => (Searcher::Fixed(fixed.into_rewriter(&words)), None),
            None => (Searcher::Varying(words.splitter()), Some(store.add_reader(py))),
        };
        let safe = SafeText::default();
        Ok(Self { text_type, searcher: Some(searcher), reader, safe, safe_start: 0 })
    }

    pub fn close(self, py: Python<'_>, store: &Store) {
        if let Some(reader) = self.reader {
            store.remove_reader(py, reader);
        }
    }

    pub fn has_ended(&self) -> bool {
        self.searcher.is_none()
    }

    pub fn push(&mut self, py: Python<'_>, chunk: &[u8]) {
        let (Some(searcher), safe) = (&mut self.searcher, &mut self.safe) else { return };
        let mut push = || match searcher {
            Searcher::Fixed(rewriter) => rewriter.push_into(chunk, &mut safe.bytes),
            Searcher::Varying(splitter) => splitter.push(chunk, |part| safe.push(part)),
        };
        if chunk.len() > SHORT_BYTES { py.detach(push) } else { push() }
    }

    pub fn end(&mut self) {
        match self.searcher.take() {
            Some(Searcher::Fixed(rewriter)) => drop(rewriter.finish_into(&mut self.safe.bytes)),
            Some(Searcher::Varying(splitter)) => splitter.finish(|part| self.safe.push(part)),
            None => {}
        }
    }

    pub fn take_safe_text<'py>(
        &mut self,
        py: Python<'py>,
        store: &Store,
        varying: &Varying<'_, 'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let text = Text { bytes: &self.safe.bytes, text_type: self.text_type };
        let rewritten = match self.reader {
            None => self.text_type.new_object(py, text.bytes)?,
            Some(reader) => {
                let mut matches = MatchBuffer::new();
                let keep = |range, entry: &_| matches.push(Match::of(py, range, entry));
                store.for_each_hit(py, reader, &self.safe.hits, keep)?;
                let mut replaced = Vec::new();
                varying.write(py, text, self.safe_start, matches.drain(..), &mut replaced)?;
                let unit = if self.text_type == TextType::Str { Unit::Chars } else { Unit::Bytes };
                self.safe_start += unit.count(text.bytes);
                self.text_type.new_object(py, &replaced)?
            }
        };
        self.safe = SafeText::default();
        Ok(rewritten)
    }
}
