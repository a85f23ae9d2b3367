//! Servers that share a real PostgreSQL, which each test starts for itself. `.ci/server` runs these.

mod cluster;
mod connecting;
mod failures;
mod formats;
mod pooler;
mod sharing;
mod slowness;
mod standby;

use super::*;

use cluster::{Cluster, PASSWORD, url};

fn replica(port: u16, options: &str) -> Server {
    server_at(&url(port), options)
}

fn server_at(url: &str, options: &str) -> Server {
    let mut command = Folder::with(&[]).command(&format!("serve --listen 127.0.0.1:0 --threads 1 {options}"));
    Server::spawn(command.current_dir("/").env("WORDSIEVE_POSTGRES", url))
}

/// The replies to `lines`, once the server has all that was committed.
fn after_sync(server: &Server, lines: &str) -> String {
    wait_until("it is in step", || server.exchange("WS.SYNC\n") == "+OK\r\n");
    server.exchange(lines)
}

#[test]
fn a_bad_url_is_refused_without_showing_its_password() {
    let folder = Folder::with(&[]);
    for (url, cause) in [
        ("postgres://user:s3cret@127.0.0.1:port/db", "is malformed"),
        ("postgres://user:a@s3cret@127.0.0.1/db", "write it as %40"),
        ("postgres://user:s3cret@127.0.0.1/db?sslmode=s3cret", "sslmode is disable"),
        ("s3cret=s3cret", "is malformed"),
        ("postgres://127.0.0.1:1/db?sslcert=s3cret", "sslcert is not supported"),
    ] {
        let outcome = folder.run(&format!("dump --postgres {url}"));
        outcome.expect(2, "", cause);
        assert!(!outcome.err.contains("s3cret"), "{}", outcome.err);
    }
    let help = crate::run::feed(folder.command("serve --help").env("WORDSIEVE_POSTGRES", "s3cret"), "");
    assert!(help.out.contains("WORDSIEVE_POSTGRES") && !help.out.contains("s3cret"));
}
