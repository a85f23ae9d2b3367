//! The log, on standard error. No line may hold a password, or a client's words, texts or names.

use std::fmt;
use std::io;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

const WINDOW: Duration = Duration::from_secs(60);
const LINES_PER_WINDOW: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum LogFormat {
    Text,
    /// One object a line
    Json,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum LogLevel {
    Error,
    Warn,
    Info,
}

pub(crate) fn start_server_log(format: LogFormat, level: LogLevel) {
    let level = match level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
    };
    // A server whose log is closed still serves.
    let builder = tracing_subscriber::fmt().log_internal_errors(false);
    let builder = builder.with_writer(io::stderr).with_ansi(false).with_max_level(level).with_target(false);
    match format {
        LogFormat::Text => builder.init(),
        LogFormat::Json => builder.json().flatten_event(true).init(),
    }
}

/// For `dump` and `load`, which share the stores' code with the server.
pub(crate) fn start_command_log() {
    let builder = tracing_subscriber::fmt().log_internal_errors(false);
    builder.with_writer(io::stderr).with_ansi(false).event_format(CommandMessage).init();
}

/// A line like the program's other messages.
struct CommandMessage;

impl<S, N> FormatEvent<S, N> for CommandMessage
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        out.write_str("wordsieve: ")?;
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}

struct Window {
    start: Option<Instant>,
    lines: u32,
    suppressed: u64,
}

/// Lets so many lines pass in each window of time.
pub(super) struct RateLimit(Mutex<Window>);

impl RateLimit {
    pub(super) const fn new() -> Self {
        Self(Mutex::new(Window { start: None, lines: 0, suppressed: 0 }))
    }

    /// If a line may be written, the number that were not since the last.
    pub(super) fn admit(&self, now: Instant) -> Option<u64> {
        let mut window = self.0.lock();
        if window.start.is_none_or(|start| now.duration_since(start) >= WINDOW) {
            (window.start, window.lines) = (Some(now), 0);
        }
        if window.lines == LINES_PER_WINDOW {
            window.suppressed += 1;
            return None;
        }
        window.lines += 1;
        Some(std::mem::take(&mut window.suppressed))
    }
}

/// Logs what clients or failures can repeat without end. Each use has a rate limit of its own.
macro_rules! limited {
    ($level:ident, $($event:tt)+) => {{
        static LIMIT: $crate::program::server::log::RateLimit = $crate::program::server::log::RateLimit::new();
        if let Some(count) = LIMIT.admit(std::time::Instant::now()) {
            tracing::$level!(suppressed = (count > 0).then_some(count), $($event)+);
        }
    }};
}
pub(super) use limited;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_of_a_window_counts_those_that_were_left_out() {
        let (limit, start) = (RateLimit::new(), Instant::now());
        assert_eq!((0..25).filter_map(|_| limit.admit(start)).collect::<Vec<_>>(), [0; 10]);
        assert_eq!(limit.admit(start + WINDOW / 2), None);
        assert_eq!([limit.admit(start + WINDOW), limit.admit(start + WINDOW)], [Some(16), Some(0)]);
    }
}
