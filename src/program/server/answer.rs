//! The replies to commands that look at the dictionary.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use super::Server;
use super::command::Read;
use super::reply::{Refusal, Replies};
use crate::MatchKind;
use crate::Snapshot;

/// A longer text is searched after the thread's other connections have been handed to another thread.
const QUICK_TEXT_BYTES: usize = 16 << 10;

impl Server {
    /// `word` is working memory.
    pub(super) fn answer(&self, read: &Read, snapshot: &Snapshot, replies: &mut Replies, word: &mut Vec<u8>) {
        let start = replies.bytes.len();
        let mut answer = || match *read {
            Read::Query(kind, ref text) => self.query(snapshot, kind, text, replies, word),
            Read::Words { cursor, count } => {
                self.listing.page(snapshot, cursor, count, self.options.limits.reply_bytes, replies)
            }
            Read::Info => {
                replies.string(self.info(snapshot));
                Ok(())
            }
        };
        let answered = match read {
            Read::Query(_, text) if text.len() <= QUICK_TEXT_BYTES => answer(),
            _ => tokio::task::block_in_place(answer),
        };
        if let Err(refusal) = answered {
            replies.bytes.truncate(start);
            replies.refusal(&refusal);
        }
    }

    fn query(
        &self,
        snapshot: &Snapshot,
        kind: MatchKind,
        text: &[u8],
        replies: &mut Replies,
        word: &mut Vec<u8>,
    ) -> Result<(), Refusal> {
        let limit = self.options.limits.reply_bytes;
        let (start, mut count) = (replies.bytes.len(), 0);
        let searched = snapshot.search(kind, text, &mut |spans| {
            for span in spans {
                if kind == MatchKind::All {
                    replies.array(3);
                    replies.integer(span.start);
                    replies.integer(span.end);
                }
                word.clear();
                snapshot.resolve(*span).write_word(word);
                replies.string(&word);
                if replies.bytes.len() - start > limit {
                    return ControlFlow::Break(());
                }
            }
            count += spans.len();
            ControlFlow::Continue(())
        });
        self.counters.queries.fetch_add(1, Relaxed);
        if searched.is_break() {
            return Err(Refusal::new(format_args!("the reply is over the limit of {limit} bytes")));
        }
        replies.insert(start, |replies| replies.array(count));
        Ok(())
    }

    fn info(&self, snapshot: &Snapshot) -> String {
        let (counters, options) = (&self.counters, &self.options);
        let fields: [(&str, &dyn std::fmt::Display); 16] = [
            ("wordsieve_version", &env!("CARGO_PKG_VERSION")),
            ("kernel", &self.dictionary.kernel()),
            ("uptime_in_seconds", &self.started.elapsed().as_secs()),
            ("words", &snapshot.len()),
            ("used_memory", &snapshot.heap_bytes()),
            ("ignore_case", &u8::from(options.matching.ignore_case)),
            ("whole_words", &u8::from(options.matching.whole_words)),
            ("durable", &u8::from(options.data.is_some())),
            ("connected_clients", &counters.clients.load(Relaxed)),
            ("total_connections_received", &counters.connections.load(Relaxed)),
            ("rejected_connections", &counters.refused_connections.load(Relaxed)),
            ("total_commands_processed", &counters.commands.load(Relaxed)),
            ("queries", &counters.queries.load(Relaxed)),
            ("changed_words", &counters.changed_words.load(Relaxed)),
            ("commits", &counters.commits.load(Relaxed)),
            ("failed_commits", &counters.failed_commits.load(Relaxed)),
        ];
        fields
            .iter()
            .fold("# Wordsieve\r\n".to_owned(), |text, (name, value)| format!("{text}{name}:{value}\r\n"))
    }
}
