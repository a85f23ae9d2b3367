//! Rewrites a pipe's text as it arrives, without waiting for line ends.

use std::io::{self, Read};
use std::sync::Arc;

use super::buffer::CHUNK_BYTES;
use super::diagnostics::Diagnostic;
use super::options::Rewrite;
use super::rewrite::write_labels;
use super::shared::Scan;
use crate::Rewriter;
use crate::dictionary::incomplete_tail;
use crate::program::input::{Text, UTF_8_MARK};

pub(super) struct PipeRewriter {
    pub(super) text: Text,
    /// Taken at the end of the text.
    rewriter: Option<Rewriter<'static>>,
    buffer: Vec<u8>,
    /// The buffer starts with so many bytes of a character that the last read cut in two.
    carried: usize,
    /// The length of the text that has been rewritten.
    offset: u64,
    owes_mark: bool,
}

/// What one read gave.
#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) bytes: Vec<u8>,
    /// Those of the whole text, at its end.
    pub(super) replacements: usize,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl PipeRewriter {
    pub(super) fn new(scan: &Arc<Scan>, how: &Rewrite, text: Text, has_mark: bool) -> Self {
        let rewriter = match how {
            Rewrite::Mask(with) => scan.words.masker(*with),
            Rewrite::Redact(with) => scan.words.redactor(with),
            Rewrite::Replace(with) => {
                let with = Arc::<[u8]>::from(&with[..]);
                scan.words.replacer(move |_| Arc::clone(&with))
            }
            Rewrite::Labels => {
                let shared = Arc::clone(scan);
                scan.words.replacer(move |found| {
                    let mut labels = Vec::new();
                    write_labels(&shared, &found, &mut labels);
                    labels
                })
            }
        };
        let buffer = vec![0; CHUNK_BYTES];
        Self { text, rewriter: Some(rewriter), buffer, carried: 0, offset: 0, owes_mark: has_mark }
    }

    /// Reads once. The outcome is set if the text has ended or failed.
    pub(super) fn step(&mut self, scan: &Scan) -> (Rewritten, Option<io::Result<()>>) {
        let (len, outcome) = match self.text.read(&mut self.buffer[self.carried..]) {
            Ok(0) => (0, Some(Ok(()))),
            Ok(len) => (len, None),
            Err(error) => (0, Some(Err(error))),
        };
        let held = &self.buffer[..self.carried + len];
        // Half a character would be taken for a text that is not UTF-8.
        self.carried = if outcome.is_none() { incomplete_tail(held) } else { 0 };
        let whole = &held[..held.len() - self.carried];

        let mut rewritten =
            Rewritten { diagnostics: scan.diagnostics.raised_by(whole, self.offset), ..Rewritten::default() };
        if std::mem::take(&mut self.owes_mark) {
            rewritten.bytes.extend_from_slice(UTF_8_MARK);
        }
        if let Some(rewriter) = &mut self.rewriter {
            rewriter.push_into(whole, &mut rewritten.bytes);
        }
        if let Some(rewriter) = self.rewriter.take_if(|_| outcome.is_some()) {
            rewritten.replacements = rewriter.finish_into(&mut rewritten.bytes);
        }
        self.offset += whole.len() as u64;
        let tail = whole.len()..held.len();
        self.buffer.copy_within(tail, 0);
        (rewritten, outcome)
    }
}
