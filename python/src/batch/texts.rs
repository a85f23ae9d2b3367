//! The input of a batch call, and its division among threads.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;

use arrow_buffer::NullBuffer;
use pyo3::prelude::*;

use super::rows::Rows;
use super::source::Source;
use crate::text::{Text, TextType};
use crate::workers::{self, Cancel, Workload};

/// Many more tasks than cores even out texts of unequal cost.
const MAX_TASKS: usize = 256;
/// What a row costs apart from its text, in bytes of text.
const ROW_OVERHEAD: usize = 32;
/// Work beyond this many bytes changes no decision about threads, so it is not counted.
const AMPLE_BYTES: usize = 16 << 20;
/// A smaller task is not worth buffers of its own.
const MIN_TASK_BYTES: usize = 16 << 10;

pub struct Texts {
    chunks: Arc<[Box<dyn Rows>]>,
    /// `Str` if any text is a `str`.
    pub text_type: TextType,
    pub is_column: bool,
    /// The missing rows of a column.
    pub nulls: Option<NullBuffer>,
    max_threads: Option<NonZeroUsize>,
}

struct Task {
    chunk: usize,
    rows: Range<usize>,
}

impl Texts {
    pub fn of(object: &Bound<'_, PyAny>, max_threads: Option<NonZeroUsize>) -> PyResult<Self> {
        let Source { chunks, text_type, is_column, nulls } = Source::of(object)?;
        Ok(Self { chunks: chunks.into(), text_type, is_column, nulls, max_threads })
    }

    pub fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.count()).sum()
    }

    pub fn rows(&self) -> impl Iterator<Item = Option<Text<'_>>> {
        self.chunks.iter().flat_map(|chunk| (0..chunk.count()).map(|index| chunk.row(index)))
    }

    /// Has `answer_row` add each row's answer to that of its task, and returns the tasks in order.
    pub fn answer<A: Default + Send + 'static>(
        &self,
        py: Python<'_>,
        answer_row: impl Fn(&mut A, Option<&[u8]>, &Cancel) + Send + Sync + 'static,
    ) -> PyResult<Vec<A>> {
        let bytes = self.work_in_bytes();
        let tasks = self.tasks((bytes / MIN_TASK_BYTES).clamp(1, MAX_TASKS));
        let workload = Workload { tasks: tasks.len(), bytes, max_threads: self.max_threads };
        let chunks = Arc::clone(&self.chunks);
        workers::run(py, &workload, move |task, cancel| {
            let Task { chunk, rows } = &tasks[task];
            let mut answer = A::default();
            for index in rows.clone().take_while(|_| cancel.flow().is_continue()) {
                answer_row(&mut answer, chunks[*chunk].row(index).map(|text| text.bytes), cancel);
            }
            answer
        })
    }

    fn work_in_bytes(&self) -> usize {
        let mut bytes = self.len().saturating_mul(ROW_OVERHEAD);
        for row in self.rows() {
            if bytes >= AMPLE_BYTES {
                break;
            }
            bytes += row.map_or(0, |text| text.bytes.len());
        }
        bytes
    }

    fn tasks(&self, wanted: usize) -> Vec<Task> {
        let rows_per_task = self.len().div_ceil(wanted).max(1);
        let mut tasks = Vec::new();
        for (chunk, rows) in self.chunks.iter().enumerate() {
            for start in (0..rows.count()).step_by(rows_per_task) {
                tasks.push(Task { chunk, rows: start..rows.count().min(start + rows_per_task) });
            }
        }
        tasks
    }
}
