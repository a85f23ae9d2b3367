//! `INFO` and `WS.INFO`.

use std::fmt::{Display, Write};
use std::sync::atomic::Ordering::Relaxed;

use super::resp::{Replies, Resp};
use super::shared::Server;
use super::state::{Catalog, DEFAULT, DictionaryState, OptionValues};
use crate::{OptionInfo, OptionKind, Options};

/// The Redis whose connection commands are followed. Clients choose what to send by it.
const REDIS_VERSION: &str = "7.0.0";

fn options_of_kind(kind: OptionKind) -> impl Iterator<Item = &'static OptionInfo> {
    Options::ALL.iter().filter(move |option| option.kind == kind)
}

pub(super) fn describe(name: &[u8], dictionary: &DictionaryState, resp: Resp, replies: &mut Replies) {
    let (values, start) = (OptionValues::new(&dictionary.header.options), replies.bytes.len());
    let mut fields = 0;
    let mut field = |name: &str, write_value: &dyn Fn(&mut Replies)| {
        fields += 1;
        replies.string(name);
        write_value(replies);
    };
    field("name", &|reply| reply.string(name));
    for option in options_of_kind(OptionKind::Chars) {
        field(option.name, &|reply| reply.string(values.of(option).concat()));
    }
    field("words", &|reply| reply.integer(dictionary.snapshot.len()));
    field("labels", &|reply| reply.integer(dictionary.label_count()));
    field("allowed", &|reply| reply.integer(dictionary.snapshot.allowed().len()));
    field("used_memory", &|reply| reply.integer(dictionary.bytes()));
    for option in options_of_kind(OptionKind::Switch) {
        field(option.name, &|reply| reply.integer(values.is_on(option).into()));
    }
    for option in options_of_kind(OptionKind::Folds) {
        field(option.name, &|reply| reply.string(values.of(option).concat()));
    }
    // Left out if there are none, for the clients that take the reply as a map of plain values.
    for option in options_of_kind(OptionKind::Classes) {
        let classes = values.of(option);
        if !classes.is_empty() {
            field(option.name, &|reply| {
                reply.array(classes.len());
                classes.iter().for_each(|class| reply.string(class));
            });
        }
    }
    replies.insert(start, |replies| replies.map(resp, fields));
}

struct Report<'a> {
    server: &'a Server,
    catalog: &'a Catalog,
    text: String,
}

/// All sections, whichever a client names, since programs read any field after naming one. It holds
/// no text of a client or of the command line.
///
/// `redis-cli --stat` takes the first place where a name occurs, so Redis's names come before longer ones.
pub(super) fn text(server: &Server, catalog: &Catalog) -> String {
    let sections: [(_, fn(&mut Report<'_>)); 8] = [
        ("Server", |report| report.server()),
        ("Clients", |report| report.clients()),
        ("Memory", |report| report.memory()),
        ("Persistence", |report| report.persistence()),
        ("Stats", |report| report.stats()),
        ("Replication", |report| report.replication()),
        ("Wordsieve", |report| report.dictionaries()),
        ("Keyspace", |report| report.keyspace()),
    ];
    let mut report = Report { server, catalog, text: String::new() };
    for (title, write_fields) in sections {
        let gap = if report.text.is_empty() { "" } else { "\r\n" };
        report.text += &format!("{gap}# {title}\r\n");
        write_fields(&mut report);
    }
    report.text
}

impl Report<'_> {
    fn field(&mut self, name: &str, value: impl Display) {
        let _ = write!(self.text, "{name}:{value}\r\n");
    }

    fn size(&mut self, name: &str, bytes: usize) {
        self.field(name, bytes);
        self.field(&format!("{name}_human"), human_size(bytes));
    }

    fn server(&mut self) {
        let uptime = self.server.started.elapsed().as_secs();
        self.field("redis_version", REDIS_VERSION);
        self.field("wordsieve_version", env!("CARGO_PKG_VERSION"));
        self.field("redis_mode", "standalone");
        self.field("os", std::env::consts::OS);
        self.field("arch_bits", usize::BITS);
        self.field("process_id", std::process::id());
        self.field("uptime_in_seconds", uptime);
        self.field("uptime_in_days", uptime / (24 * 60 * 60));
    }

    fn clients(&mut self) {
        let (limits, clients) = (&self.server.settings.limits, &self.server.clients);
        self.field("connected_clients", clients.len());
        self.field("maxclients", limits.connections);
        // There are no blocking commands.
        self.field("blocked_clients", 0);
        self.field("client_buffers", clients.held());
        self.field("max_client_buffers", limits.buffer_bytes);
    }

    fn memory(&mut self) {
        let limit = self.server.settings.limits.memory_bytes.unwrap_or(0);
        self.size("used_memory", self.catalog.bytes());
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        for (name, linux_name) in [("used_memory_rss", "VmRSS:"), ("used_memory_rss_peak", "VmHWM:")] {
            if let Some(kibibytes) = number_after(linux_name, &status) {
                self.size(name, kibibytes << 10);
            }
        }
        self.size("maxmemory", limit);
        self.field("maxmemory_policy", "noeviction");
        self.field("max_memory", limit);
    }

    fn persistence(&mut self) {
        let (store, status) = (self.server.settings.store.as_ref(), self.server.published.status());
        // A server listens only once it has loaded.
        self.field("loading", 0);
        self.field("durable", u8::from(store.is_some()));
        self.field("store", store.map_or("none", |store| store.kind()));
        self.field("store_healthy", u8::from(status.is_reachable && !status.is_failing));
        self.field("store_bytes", status.health.bytes);
        self.field("commits", status.commits);
        self.field("failed_commits", status.failed_commits);
        if self.server.has_peers() {
            self.field("postgres_connected", u8::from(status.is_reachable));
            self.field("postgres_commit", status.health.version);
            self.field("postgres_lag_commits", status.health.newest_version - status.health.version);
            self.field("postgres_lag_ms", status.current_at.elapsed().as_millis());
            self.field("postgres_reloads", status.reloads);
        }
    }

    fn stats(&mut self) {
        let clients = &self.server.clients;
        self.field("total_connections_received", clients.accepted.load(Relaxed));
        self.field("total_commands_processed", self.server.commands.sum());
        self.field("rejected_connections", clients.refused.load(Relaxed));
        self.field("evicted_clients", clients.dropped.load(Relaxed));
        self.field("acl_access_denied_auth", clients.wrong_passwords.load(Relaxed));
        self.field("queries", self.server.queries.sum());
    }

    fn replication(&mut self) {
        self.field("role", "master");
        self.field("connected_slaves", 0);
    }

    fn dictionaries(&mut self) {
        if let Some(default) = self.catalog.get(DEFAULT) {
            self.field("kernel", default.kernel());
            self.field("words", default.snapshot.len());
            let values = OptionValues::new(&default.header.options);
            for option in options_of_kind(OptionKind::Switch) {
                self.field(option.name, u8::from(values.is_on(option)));
            }
        }
        self.field("dictionaries", self.catalog.len());
        self.field("max_dictionaries", self.server.settings.limits.dictionaries);
        self.field("changed_words", self.server.published.status().changed_words);
    }

    /// Monitors draw the number of keys, so the words of all dictionaries stand in for them.
    fn keyspace(&mut self) {
        self.field("db0", format_args!("keys={},expires=0,avg_ttl=0", self.catalog.words()));
    }
}

fn number_after(label: &str, text: &str) -> Option<usize> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// As Redis writes it.
fn human_size(bytes: usize) -> String {
    for (unit, shift) in [('G', 30), ('M', 20), ('K', 10)] {
        if bytes >= 1 << shift {
            return format!("{:.2}{unit}", bytes as f64 / f64::from(1 << shift));
        }
    }
    format!("{bytes}B")
}
