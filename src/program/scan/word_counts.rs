//! Each word's total over all files.

use std::io::{self, BufWriter, Write};

use parking_lot::Mutex;

use super::escape::{escape, write_number};
use super::options::Style;
use super::print::write_label;
use super::words::Labels;

/// A word's value is its index.
pub(super) struct WordCounts {
    words: Vec<Vec<u8>>,
    totals: Mutex<Vec<u64>>,
}

impl WordCounts {
    /// So many values are gathered before the lock is taken.
    pub(super) const BATCH: usize = 4096;

    pub(super) fn new(words: Vec<Vec<u8>>) -> Self {
        Self { totals: Mutex::new(vec![0; words.len()]), words }
    }

    /// Counts the values of some matches, and clears them.
    pub(super) fn add(&self, values: &mut Vec<u64>) {
        let mut totals = self.totals.lock();
        for value in values.drain(..) {
            totals[value as usize] += 1;
        }
    }

    /// In the order of the list.
    pub(super) fn print(&self, style: Style, labels: Option<&Labels>, sink: impl Write) -> io::Result<()> {
        let (mut sink, mut line) = (BufWriter::new(sink), Vec::new());
        let totals = self.totals.lock();
        for (value, (word, &total)) in (0..).zip(self.words.iter().zip(totals.iter())) {
            let word_labels = labels.map_or(vec![None], |labels| labels.of(value).iter().map(Some).collect());
            for label in word_labels {
                line.clear();
                if let Style::Json(_) = style {
                    line.extend_from_slice(br#"{"count":"#);
                    write_number(total, br#","word":""#, &mut line);
                    escape(style, word, &mut line);
                    line.push(b'"');
                    write_label(style, label, &mut line);
                    line.push(b'}');
                } else {
                    write_number(total, b"\t", &mut line);
                    escape(style, word, &mut line);
                    write_label(style, label, &mut line);
                }
                line.push(b'\n');
                sink.write_all(&line)?;
            }
        }
        sink.flush()
    }
}
