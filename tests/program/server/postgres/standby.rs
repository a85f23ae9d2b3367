//! A synchronous standby that goes away, and is promoted in the end.

use super::*;

const WAITING: &str = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'";
const SYNCHRONOUS: &str = "-c synchronous_standby_names=*";

/// The reply to `line`, while every wait for the standby is cancelled.
fn with_waits_cancelled(primary: &Cluster, server: &Server, line: &str) -> String {
    std::thread::scope(|threads| {
        let reply = threads.spawn(|| server.exchange(line));
        wait_until("the reply comes", || {
            primary.sql(&format!("SELECT pg_cancel_backend(pid) {WAITING}"));
            reply.is_finished()
        });
        reply.join().unwrap()
    })
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn only_what_the_standby_has_is_acknowledged() {
    let primary = Cluster::new();
    let standby = Cluster::standby_of(&primary);
    primary.stop("fast");
    primary.start(SYNCHRONOUS);
    let is_streaming = || primary.sql("SELECT sync_state FROM pg_stat_replication") == "sync";
    wait_until("the standby streams", is_streaming);
    let both = url(primary.port).replace("127.0.0.1", &format!("127.0.0.1:{},127.0.0.1", standby.port));
    let (server, other) = (server_at(&both, ""), server_at(&both, ""));
    assert_eq!(server.exchange("A safe\n"), ":1\r\n");

    // The primary has the word, and says so to whoever asks again. That is no acknowledgement either.
    standby.stop("fast");
    let reply = with_waits_cancelled(&primary, &server, "A repeated\n");
    assert!(reply.starts_with("-ERR the outcome is unknown"), "{reply}");
    let reply = with_waits_cancelled(&primary, &other, "A repeated\n");
    assert!(reply.starts_with("-ERR"), "{reply}");
    standby.start("");
    wait_until("the repeat is acknowledged", || other.exchange("A repeated\n") == ":0\r\n");
    wait_until("both are well", || info(&server, "store_healthy") + info(&other, "store_healthy") == 2);

    standby.stop("fast");
    std::thread::scope(|threads| {
        let reply = threads.spawn(|| server.exchange("A lost\n"));
        wait_until("the commit waits", || primary.sql(&format!("SELECT count(*) {WAITING}")) == "1");
        primary.stop("fast");
        primary.start(SYNCHRONOUS);
        let reply = reply.join().unwrap();
        assert!(reply.starts_with("-ERR the outcome is unknown"), "{reply}");
    });
    assert_eq!(primary.sql("SELECT count(*) FROM wordsieve.words WHERE word = 'lost'"), "1");
    assert_eq!(info(&server, "store_healthy"), 0);

    primary.crash();
    standby.start("");
    standby.run("pg_ctl", &["promote", "-w", "-D", "data"]);
    for server in [&server, &other] {
        wait_until("it has the new primary", || server.exchange("D absent\n") == ":0\r\n");
        assert_eq!(query(&mut server.client(), "safe repeated lost"), ["safe", "repeated"]);
    }
}
