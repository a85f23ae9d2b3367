//! `INFO` and `WS.INFO`.

use std::fmt::{Display, Write};
use std::sync::atomic::Ordering::Relaxed;

use super::resp::{Replies, Resp};
use super::shared::Server;
use super::state::{Catalog, DEFAULT, DictionaryState, MatchOptions};

fn switches(options: &MatchOptions) -> [(&'static str, usize); 4] {
    [
        ("ignore_case", options.ignore_case.into()),
        ("whole_words", options.whole_words.into()),
        ("normalize", options.normalize.into()),
        ("ignore_accents", options.ignore_accents.into()),
    ]
}

pub(super) fn describe(name: &[u8], dictionary: &DictionaryState, resp: Resp, replies: &mut Replies) {
    let options = &dictionary.header.options;
    let strings =
        [("name", name), ("skip", options.skip.as_bytes()), ("word_chars", options.word_chars.as_bytes())];
    let sizes = [
        ("words", dictionary.snapshot.len()),
        ("labels", dictionary.label_count()),
        ("allowed", dictionary.snapshot.allowed().len()),
        ("used_memory", dictionary.bytes()),
    ];
    let switches = switches(options);
    replies.map(resp, strings.len() + sizes.len() + switches.len());
    for (field, string) in strings {
        replies.string(field);
        replies.string(string);
    }
    for (field, number) in sizes.into_iter().chain(switches) {
        replies.string(field);
        replies.integer(number);
    }
}

/// It holds no text of a client or of the command line.
pub(super) fn text(server: &Server, catalog: &Catalog) -> String {
    let (limits, clients) = (&server.settings.limits, &server.clients);
    let status = server.published.status();
    let mut text = "# Wordsieve\r\n".to_owned();
    let mut field = |name: &str, value: &dyn Display| {
        let _ = write!(text, "{name}:{value}\r\n");
    };
    field("wordsieve_version", &env!("CARGO_PKG_VERSION"));
    field("uptime_in_seconds", &server.started.elapsed().as_secs());
    if let Some(default) = catalog.get(DEFAULT) {
        field("kernel", &default.kernel());
        field("words", &default.snapshot.len());
        for (name, value) in switches(&default.header.options) {
            field(name, &value);
        }
    }
    field("dictionaries", &catalog.len());
    field("max_dictionaries", &limits.dictionaries);
    field("used_memory", &catalog.bytes());
    field("max_memory", &limits.memory_bytes.unwrap_or(0));
    field("client_buffers", &clients.held());
    field("max_client_buffers", &limits.buffer_bytes);
    field("durable", &u8::from(server.settings.store.is_some()));
    if server.has_peers() {
        field("postgres_connected", &u8::from(status.is_reachable));
        field("postgres_commit", &status.health.version);
        field("postgres_lag_commits", &(status.health.newest_version - status.health.version));
        field("postgres_lag_ms", &status.current_at.elapsed().as_millis());
        field("postgres_reloads", &status.reloads);
    }
    field("connected_clients", &clients.len());
    field("total_connections_received", &clients.accepted.load(Relaxed));
    field("rejected_connections", &clients.refused.load(Relaxed));
    field("evicted_clients", &clients.dropped.load(Relaxed));
    field("total_commands_processed", &server.commands.sum());
    field("queries", &server.queries.sum());
    field("changed_words", &status.changed_words);
    field("commits", &status.commits);
    field("failed_commits", &status.failed_commits);
    text
}
