//! Writes a chunk's text with something else in place of the matches.

use std::ops::Range;

use super::chunk::Chunk;
use super::escape::escape;
use super::handoff::Handoff;
use super::options::{Rewrite, Style};
use super::shared::Scan;
use crate::Unit;
use crate::program::pipeline::Output;

/// Returns the number of replacements.
pub(super) fn rewrite(
    scan: &Scan,
    chunk: &Chunk,
    how: &Rewrite,
    overhang: &Handoff<usize>,
    output: &mut Output<'_>,
) -> usize {
    let mut copier = Copier { chunk, copied: chunk.own.start };
    let replaced = match how {
        Rewrite::Replace(_) | Rewrite::Labels => {
            let (covered, matches) = chunk.longest(&scan.words, overhang);
            copier.copied = covered;
            for &span in &matches {
                let found = scan.words.resolve(span);
                copier.leave_out(found.range(), output);
                match (how, &scan.labels) {
                    (Rewrite::Replace(with), _) => output.bytes.extend_from_slice(with),
                    (_, labels) => {
                        let label = labels.as_ref().and_then(|labels| labels.of(&found));
                        escape(Style::Plain, label.unwrap_or_default(), output.bytes);
                    }
                }
            }
            matches.len()
        }
        Rewrite::Redact(with) => {
            let matched_spans = chunk.matched_spans(&scan.words, overhang);
            copier.copied = matched_spans.carried.end;
            for chain in &matched_spans.chains {
                copier.leave_out(chain.clone(), output);
                output.bytes.extend_from_slice(with);
            }
            matched_spans.chains.len()
        }
        Rewrite::Mask(with) => {
            let matched_spans = chunk.matched_spans(&scan.words, overhang);
            let with = with.to_string();
            for range in matched_spans.ranges() {
                copier.leave_out(range.clone(), output);
                for _ in 0..Unit::Chars.count(&chunk.text()[range]) {
                    output.bytes.extend_from_slice(with.as_bytes());
                }
            }
            matched_spans.chains.len()
        }
    };
    copier.leave_out(chunk.own.end..chunk.own.end, output);
    replaced
}

struct Copier<'a> {
    chunk: &'a Chunk,
    /// The text before this is written or left out. It may lie beyond the chunk's own.
    copied: usize,
}

impl Copier<'_> {
    /// Copies the text up to `range`, and passes over that.
    fn leave_out(&mut self, range: Range<usize>, output: &mut Output<'_>) {
        if self.copied < range.start {
            output.bytes.extend_from_slice(&self.chunk.text()[self.copied..range.start]);
        }
        output.relieve();
        self.copied = range.end;
    }
}
