//! The parallel side of a scan: searches one chunk of a file.

use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_channel::{Receiver, Sender};

use super::position::Position;
use super::print::{Printer, line_start};
use super::{Report, Scan};
use crate::MatchKind;
use crate::dictionary::{Span, drop_overlaps};
use crate::program::input::{Buffer, Escaped, UTF_8_MARK};
use crate::program::pipeline::{Output, Task};

/// What the chunks of one file share.
pub(super) struct Tally {
    /// Safe to print.
    pub(super) name: String,
    pub(super) line_start: Vec<u8>,
    pub(super) matches: AtomicU64,
}

impl Tally {
    pub(super) fn new(scan: &Scan, path: &Path) -> Self {
        let path = if path == Path::new("-") { Path::new("(standard input)") } else { path };
        Self {
            name: Escaped::path(path).to_string(),
            line_start: line_start(&scan.options.report, path),
            matches: AtomicU64::new(0),
        }
    }
}

/// Where a chunk's bytes are in the file.
pub(super) enum FileOffsets {
    From(u64),
    /// One for each byte of decoded text, and one for its end.
    Listed(Vec<u64>),
}

impl FileOffsets {
    #[inline]
    pub(super) fn of(&self, at: usize) -> u64 {
        match self {
            Self::From(first) => first + at as u64,
            Self::Listed(offsets) => offsets[at],
        }
    }
}

/// Whole lines, or a part of a long line with some of the text on each side.
pub(super) struct Chunk {
    pub(super) scan: Arc<Scan>,
    pub(super) tally: Arc<Tally>,
    pub(super) buffer: Buffer,
    /// Where this chunk's matches start.
    pub(super) own: Range<usize>,
    /// The place of `own.start`.
    pub(super) position: Position,
    pub(super) offsets: FileOffsets,
    /// A UTF-8 byte-order mark came just before.
    pub(super) follows_mark: bool,
    pub(super) ends_file: bool,
    /// How far the previous chunk's last leftmost-longest match reaches into `own`.
    pub(super) overhang: Option<Receiver<usize>>,
    pub(super) tell_next: Option<Sender<usize>>,
}

impl Task for Chunk {
    type Scratch = Vec<Span>;

    fn bytes(&self) -> usize {
        self.buffer.bytes().len()
    }

    fn run(self, spans: &mut Vec<Span>, output: &mut Output<'_>) {
        let (scan, tally) = (&*self.scan, &*self.tally);
        let mut count = 0;
        match &scan.options.report {
            Report::Matches(style) => {
                let mut printer = Printer::new(&self, *style);
                self.each_match(spans, |spans| {
                    count += spans.len();
                    printer.print(spans, output);
                });
            }
            Report::Counts => {
                self.each_match(spans, |spans| count += spans.len());
                tally.matches.fetch_add(count as u64, Relaxed);
                if self.ends_file {
                    // The turn to write comes when the file's other chunks are done.
                    output.flush();
                    output.bytes.extend(format!("{}:{}\n", tally.name, tally.matches.load(Relaxed)).bytes());
                }
            }
            Report::Paths | Report::Nothing => {
                let stop = &mut |_: &[Span]| ControlFlow::Break(());
                count = usize::from(tally.matches.load(Relaxed) == 0 && self.search_all(stop).is_break());
                if count > 0 && tally.matches.swap(1, Relaxed) == 0 {
                    scan.matched.store(true, Relaxed);
                    match scan.options.report {
                        Report::Paths => output.bytes.extend(format!("{}\n", tally.name).bytes()),
                        _ => output.stop(),
                    }
                }
            }
            Report::Replaced(replacement) => {
                self.replace(replacement, spans, output);
                count = spans.len();
            }
        }
        if count > 0 {
            scan.matched.store(true, Relaxed);
        }
    }
}

impl Chunk {
    fn each_match(&self, spans: &mut Vec<Span>, mut each: impl FnMut(&[Span])) {
        if self.scan.options.longest {
            self.search_longest(spans);
            return each(spans);
        }
        let _ = self.search_all(&mut |spans| {
            each(spans);
            ControlFlow::Continue(())
        });
    }

    fn search_all(&self, sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>) -> ControlFlow<()> {
        let Scan { snapshot, .. } = &*self.scan;
        snapshot.search(MatchKind::All, self.buffer.bytes(), &mut |spans| match self.owned(spans) {
            [] => ControlFlow::Continue(()),
            spans => sink(spans),
        })
    }

    fn owned<'a>(&self, spans: &'a [Span]) -> &'a [Span] {
        let index = |start| spans.partition_point(|span| span.start < start);
        &spans[index(self.own.start)..index(self.own.end)]
    }

    /// Leaves the leftmost-longest matches in `spans`. Returns where the previous chunk's matches end.
    fn search_longest(&self, spans: &mut Vec<Span>) -> usize {
        spans.clear();
        let Scan { snapshot, .. } = &*self.scan;
        snapshot.longest_at_each_start(self.buffer.bytes(), |found| {
            spans.extend_from_slice(self.owned(&[found.span()]));
        });
        // Only this choice waits for the previous chunk; the search above ran beside it.
        let first = self.own.start + self.overhang.as_ref().and_then(|from| from.recv().ok()).unwrap_or(0);
        let mut resume = first;
        drop_overlaps(spans, &mut resume);
        if let Some(next) = &self.tell_next {
            let _ = next.send(resume.saturating_sub(self.own.end));
        }
        first
    }

    fn replace(&self, replacement: &[u8], spans: &mut Vec<Span>, output: &mut Output<'_>) {
        let (text, mut copied) = (self.buffer.bytes(), self.search_longest(spans));
        if self.follows_mark {
            output.bytes.extend_from_slice(UTF_8_MARK);
        }
        for span in spans {
            output.bytes.extend_from_slice(&text[copied..span.start]);
            output.bytes.extend_from_slice(replacement);
            output.relieve();
            copied = span.end;
        }
        output.bytes.extend_from_slice(&text[copied.min(self.own.end)..self.own.end]);
    }
}
