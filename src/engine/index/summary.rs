//! A generation's plan in words, for `explain`.

use std::fmt;
use std::ops::RangeInclusive;

use super::filters::{Layout, ScanPass};
use super::view::Snapshot;
use crate::engine::plan::tuning::SPARSE_CLASSES_COST;
use crate::engine::prefilter::{Buckets, LONG_LENGTH, Prefilter};

/// Prints one line for each part of the plan.
pub(crate) struct PlanSummary(Snapshot);

impl Snapshot {
    pub(crate) fn plan(&self) -> PlanSummary {
        PlanSummary(self.clone())
    }
}

impl fmt::Display for PlanSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = &self.0.index;
        let strategy = match index.layout {
            Layout::HashProbe(_) => "hash probe",
            Layout::BandedScan => "banded scan",
        };
        writeln!(f, "  strategy:  {strategy}")?;
        writeln!(f, "  reason:    {}", index.reason)?;
        if let bytes @ [_, ..] = index.required_bytes.bytes() {
            writeln!(f, "  prefilter: memchr, since every word has one of \"{}\"", bytes.escape_ascii())?;
        }
        for pass in &index.passes {
            self.write_pass(pass, f)?;
        }
        match &index.layout {
            Layout::HashProbe(filters) => {
                let texts = if filters.passes_cost <= SPARSE_CLASSES_COST { ", in short texts" } else { "" };
                if filters.shift_or.is_some() {
                    writeln!(f, "  prefilter: shift-or, in short texts")?;
                }
                writeln!(f, "  prefilter: byte classes{texts}")?;
                if let Some(lengths) = filters.prefixes.as_ref().map(|prefixes| prefixes.lengths()) {
                    let shorter = if lengths.short < lengths.usual {
                        format!("{} or ", lengths.short)
                    } else {
                        String::new()
                    };
                    writeln!(f, "  prefilter: prefixes of {shorter}{} bytes", lengths.usual)?;
                }
                let levels = String::from_iter(filters.lengths.prefixes().map(|bytes| format!(", {bytes}")));
                writeln!(f, "  prefilter: lengths by the first 1{levels} bytes")?;
            }
            Layout::BandedScan => {
                if let Some(delimiter) = index.delimiter() {
                    writeln!(
                        f,
                        "  prefilter: every word starts and ends with \"{}\"",
                        delimiter.0.escape_ascii()
                    )?;
                }
            }
        }
        writeln!(f, "  memory:    {} bytes for {} words", self.0.heap_bytes(), self.0.len())
    }
}

impl PlanSummary {
    fn write_pass(&self, pass: &ScanPass, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(prefilter) = pass.prefilter(self.0.index.settings.cpu, Buckets::ALL) else { return Ok(()) };
        let name = match prefilter {
            Prefilter::RareBytes(_) => "rare bytes".to_owned(),
            Prefilter::Teddy { banks, .. } => format!("Teddy with {} buckets", 8 * banks),
            Prefilter::Bloom(_) => {
                let shape = pass.plan.shape;
                format!("Bloom filter on {} bytes at a stride of {}", shape.key_bytes, shape.stride as usize)
            }
        };
        writeln!(f, "  prefilter: {name}, for {}", lengths(pass.plan.shortest..=pass.plan.longest))
    }
}

fn lengths(range: RangeInclusive<usize>) -> String {
    match range.into_inner() {
        (shortest, LONG_LENGTH..) => format!("words of {shortest} bytes and more"),
        (shortest, longest) if shortest == longest => format!("words of length {shortest}"),
        (shortest, longest) => format!("words of {shortest} to {longest} bytes"),
    }
}
