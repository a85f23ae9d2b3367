//! The report on one or more runs, for people and as JSON.

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use super::Script;
use super::difference::Difference;
use super::run::{Run, Verdict};

#[derive(Serialize)]
pub(crate) struct Summary<'a> {
    pass: bool,
    verdict: Verdict,
    message: &'a str,
    mismatch: Option<&'a Difference>,
    protocol: &'static str,
    runs: usize,
    commands: usize,
    queries: usize,
    work_bytes: usize,
    /// Times are medians over the runs.
    load_seconds: Option<f64>,
    work_seconds: Option<f64>,
    mb_per_second: Option<f64>,
    commands_per_second: Option<f64>,
    peak_memory_bytes: Option<u64>,
    spread: Spread,
    latency_seconds: Option<Latency>,
}

/// The least and the greatest.
#[derive(Serialize)]
struct Spread {
    load_seconds: Option<[f64; 2]>,
    work_seconds: Option<[f64; 2]>,
}

#[derive(Serialize)]
struct Latency {
    p50: f64,
    p90: f64,
    p99: f64,
    p999: f64,
    max: f64,
}

/// Seconds in ascending order.
struct Times(Vec<f64>);

impl Times {
    fn new(times: impl Iterator<Item = Duration>) -> Self {
        let mut seconds: Vec<_> = times.map(|time| time.as_secs_f64()).collect();
        seconds.sort_by(f64::total_cmp);
        Self(seconds)
    }

    fn median(&self) -> Option<f64> {
        Some((self.0.get(self.0.len() / 2)? + self.0[(self.0.len() - 1) / 2]) / 2.0)
    }

    fn range(&self) -> Option<[f64; 2]> {
        Some([*self.0.first()?, *self.0.last()?])
    }

    fn latency(&self) -> Option<Latency> {
        let max = *self.0.last()?;
        let per_mille = |rank: usize| self.0[(self.0.len() * rank).div_ceil(1000) - 1];
        Some(Latency {
            p50: per_mille(500),
            p90: per_mille(900),
            p99: per_mille(990),
            p999: per_mille(999),
            max,
        })
    }
}

impl<'a> Summary<'a> {
    /// `last` decides the verdict; the `earlier` runs have passed.
    pub(crate) fn new(script: &Script, earlier: &[Run], last: &'a Run) -> Self {
        let runs = || earlier.iter().chain([last]);
        let (load, work) =
            (Times::new(runs().filter_map(|run| run.load)), Times::new(runs().filter_map(|run| run.work)));
        let rate =
            |amount: f64| work.median().filter(|&seconds| seconds > 0.0).map(|seconds| amount / seconds);
        Self {
            pass: last.has_passed(),
            verdict: last.verdict,
            message: &last.message,
            mismatch: last.difference.as_ref(),
            protocol: script.protocol.name(),
            runs: runs().count(),
            commands: script.commands,
            queries: script.queries(),
            work_bytes: script.work.len(),
            load_seconds: load.median(),
            work_seconds: work.median(),
            mb_per_second: rate(script.work.len() as f64 / 1e6),
            commands_per_second: rate(script.commands as f64),
            peak_memory_bytes: runs().filter_map(|run| run.peak_memory).max(),
            spread: Spread { load_seconds: load.range(), work_seconds: work.range() },
            latency_seconds: Times::new(runs().flat_map(|run| run.latencies.iter().copied())).latency(),
        }
    }
}

fn time(seconds: f64) -> String {
    format!("{:.1?}", Duration::from_secs_f64(seconds))
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", if self.pass { "PASS" } else { "FAIL" }, self.message)?;
        if let Some(mismatch) = self.mismatch {
            writeln!(f, "{mismatch}")?;
        }
        let phases = [
            ("load", self.load_seconds, self.spread.load_seconds),
            ("work", self.work_seconds, self.spread.work_seconds),
        ];
        for (phase, median, range) in phases {
            let Some((median, [least, greatest])) = median.zip(range) else { continue };
            write!(f, "{phase:<12} {}", time(median))?;
            if self.runs > 1 {
                write!(f, " (median of {} runs, {} to {})", self.runs, time(least), time(greatest))?;
            }
            writeln!(f)?;
        }
        if let Some((megabytes, commands)) = self.mb_per_second.zip(self.commands_per_second) {
            writeln!(f, "throughput   {megabytes:.1} MB/s, {commands:.0} commands/s")?;
        }
        if let Some(Latency { p50, p90, p99, p999, max }) = self.latency_seconds {
            let [p50, p90, p99, p999, max] = [p50, p90, p99, p999, max].map(time);
            writeln!(f, "latency      p50 {p50}, p90 {p90}, p99 {p99}, p99.9 {p999}, max {max}")?;
        }
        if let Some(bytes) = self.peak_memory_bytes {
            writeln!(f, "peak memory  {:.1} MB", bytes as f64 / 1e6)?;
        }
        Ok(())
    }
}
